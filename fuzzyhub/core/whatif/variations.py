"""The results of what-if questions: sweeps, and alternatives to a plan."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.lanes import Lanes
from fuzzyhub.core.data.sites import Sites
from fuzzyhub.core.model.problem import Problem, content_key
from fuzzyhub.core.results.solution import Plan, Solution, full_cost, network_of

Parameter = Literal[
    "hubs",
    "beta",
    "delta",
    "spread",
    "k",
    "fairness",
    "chi",
    "capacity",
    "reserve",
    "handling",
    "service",
    "max_changes",
]
MOST_RUNNERS_UP = 20
VariantKind = Literal["runner_up", "lost", "replaced", "forced"]
# A question was never put, was cut off before an answer, or is proven to have none.
NoAnswer = Literal["untried", "unfinished", "impossible"]


@dataclass(frozen=True)
class SweepCase:
    """One value of a sweep: its solution, or why it has none. `no_answer` tells the kind of that `error`."""

    value: float
    solution: Solution | None
    error: str | None = None
    no_answer: NoAnswer | None = field(default=None, kw_only=True)

    @classmethod
    def of(cls, value: float, solution: Solution) -> "SweepCase":
        """With the reason, if the level to compare has no network."""
        compared = min(solution.problem.alphas, key=lambda alpha: abs(alpha - 0.5), default=0.5)
        return cls(value, solution).lacking(compared)

    def lacking(self, alpha: float | None) -> Self:
        """The case with the reason why this level has no network, or with none if it has."""
        for level in self.solution.missing_levels if self.solution else ():
            if level.alpha == alpha:
                return replace(self, error=level.reason, no_answer="impossible" if level.proven else "unfinished")
        return self

    @property
    def plan(self) -> Plan | None:
        """The plan to compare: the level nearest to 0.5, which plans for the expected flows, else the crisp one.

        A goal set for one case says nothing about another, so it plays no part here. Where that level has no
        network, a lower one would be cheaper only by coping with less, so there is no plan.
        """
        if self.solution is None or self.error:
            return None
        return min(self.solution.levels, key=lambda plan: abs((plan.alpha or 0) - 0.5), default=self.solution.crisp)


@dataclass(frozen=True)
class Sweep:
    """Cases that differ from `settings` in one parameter, in the order of their values.

    It is not whole while it runs, or if it was cancelled.
    """

    parameter: Parameter
    settings: Settings
    cases: tuple[SweepCase, ...]
    is_whole: bool = True

    @property
    def cheapest(self) -> SweepCase | None:
        """The case with the least total cost, counting any one-off costs over a horizon."""
        totals = [(full_cost(case.plan), position) for position, case in enumerate(self.cases) if case.plan]
        return self.cases[min(totals)[1]] if totals else None


@dataclass(frozen=True)
class Variant:
    """The best plan under one change, or the reason why there is none.

    runner_up: another set of hubs. lost: `site` closes and the other hubs carry on. replaced: `site` closes
    and all p hubs are chosen anew. forced: `site` must be a hub.
    """

    kind: VariantKind
    site: str | None
    plan: Plan | None
    reason: str | None = None


@dataclass(frozen=True)
class Alternatives:
    """Variants of `base`, all at its level α. The `unfinished` kinds were asked for, and cancelled."""

    base: Plan
    variants: tuple[Variant, ...]
    unfinished: tuple[VariantKind, ...] = ()

    def is_about(self, plan: Plan) -> bool:
        return (self.base.alpha, network_of(self.base)) == (plan.alpha, network_of(plan))

    def updated(self, new: "Alternatives") -> "Alternatives":
        """The new answers, with the earlier ones to other questions. A part never replaces a whole."""
        if not self.is_about(new.base):
            return self if new.unfinished and not self.unfinished else new
        whole = {one.kind for one in self.variants} - set(self.unfinished)
        refused = whole & set(new.unfinished)
        taken = [one for one in new.variants if one.kind not in refused]
        answered = {(one.kind, one.site) for one in taken}
        kept = [one for one in self.variants if (one.kind, one.site) not in answered]
        unfinished = (set(self.unfinished) - {one.kind for one in taken}) | (set(new.unfinished) - refused)
        return Alternatives(new.base, (*kept, *taken), tuple(sorted(unfinished)))


@dataclass(frozen=True)
class Loss:
    """What a variant adds to the running costs, and apart from that to the fixed costs, which mostly fall."""

    running: float
    running_share: float | None
    fixed: float


def check_runners_up(runners_up: int) -> None:
    if not 0 <= runners_up <= MOST_RUNNERS_UP:
        raise InputError(f"Ask for from 0 to {MOST_RUNNERS_UP} next best hub sets, not {runners_up}.")


def loss_of(base: Plan, variant: Variant) -> Loss | None:
    """None where the variant has no network. Its `reason` then says which capacity or limit is in the way."""
    if variant.plan is None:
        return None
    before, after = (plan.total_cost - plan.opening_cost for plan in (base, variant.plan))
    return Loss(after - before, after / before - 1 if before else None, variant.plan.opening_cost - base.opening_cost)


def swept_settings(settings: Settings, parameter: Parameter, value: float) -> Settings:
    return replace(settings, **swept_changes(settings, parameter, value))


def swept_changes(settings: Settings, parameter: str, value: Any) -> dict[str, Any]:
    """`k` is the K of k-centrum. `fairness` runs from median (0) to center (1), as centdian:(1 − value).

    A swept capacity or handling cost holds for every hub, in place of the sites' own. `service` is the share of the
    settings' service floor.
    """
    match parameter:
        case "capacity":
            return {"capacity": value, "capacities_from_sites": False, "site_capacities": {}}
        case "handling":
            return {"handling": value, "handling_from_sites": False, "site_handling": {}}
        case "service":
            if settings.min_service is None:
                raise InputError("A sweep of the service floor needs its distance. Set a floor first.")
            return {"min_service": (value, settings.min_service.distance)}
        case "k":
            return {"weights": f"k-centrum:{swept_number(parameter, value):g}"}
        case "fairness":
            return {"weights": f"centdian:{1 - swept_number(parameter, value):.10g}"}
    return {parameter: value}


def swept_number(parameter: str, value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        raise InputError(f'A sweep of "{parameter}" takes numbers, not {value!r}.') from None


def settings_with_hubs(settings: Settings, sites: Sites, hubs: Sequence[str]) -> Settings:
    """Exactly these hubs, whatever the planner's rules say of them. Ties and routes are left to a solve."""
    closed = tuple(site for site in settings.closed if sites.ids[sites.index(site)] not in hubs)
    return replace(settings, hubs=len(hubs), open=tuple(hubs), closed=closed, max_changes=None)


def settings_as_today(settings: Settings, sites: Sites, hubs: Sequence[str]) -> Settings:
    """Exactly these hubs, as they run today: with no reserve, no service floor, and no limits on their legs."""
    limits: dict[str, Any] = dict.fromkeys(
        ("max_leg_cost", "max_leg_distance", "max_delivery_cost", "max_delivery_distance", "min_service")
    )
    return replace(settings_with_hubs(settings, sites, hubs), reserve=0.0, local_crossings=True, **limits)


def one_level_settings(settings: Settings, alpha: float | None) -> Settings:
    """For a quick solve of one level, or of the crisp plan alone."""
    settings = replace(settings, engine="auto", fuzzy_ordering=False)
    return replace(settings, flow_type="crisp") if alpha is None else replace(settings, alphas=(alpha,), cover=True)


def is_current(sweep: Sweep, settings: Settings, solution: Solution) -> bool:
    """Whether a sweep differs from these settings only in its parameter and its levels."""
    if sweep.parameter == "service" and settings.min_service is None:
        return False
    if sweep.parameter == "capacity" and settings.hub_sizes:
        return False
    value, crisp = 0 if sweep.parameter == "reserve" else 1, sweep.settings.flow_type == "crisp"
    if sweep.parameter == "max_changes" and settings.starting_point is None:
        settings = replace(settings, starting_point=sweep.settings.starting_point)
    swept = (swept_settings(one, sweep.parameter, value) for one in (sweep.settings, settings))
    alike = (one_level_settings(one_level_settings(one, 0.5), None if crisp else 0.5) for one in swept)
    return len({content_key(solution.problem.dataset, one) for one in alike}) == 1


def has_level(sweep: Sweep, alpha: float | None) -> bool:
    """Whether its cases were solved at this level. The crisp plan always is."""
    return alpha is None or (alpha in sweep.settings.levels and sweep.settings.flow_type != "crisp")


def at_flows(problem: Problem, flows: Vector) -> tuple[Dataset, Settings]:
    """The same question, among the same candidates, for one crisp flow on each of the problem's lanes."""
    old, rules, sites = problem.dataset, problem.rules, problem.dataset.sites
    settings = replace(one_level_settings(problem.settings, None), added_sites={}, lane_flows=(), scale=())
    if len(rules.candidates) < rules.allowed.sum():
        sites = replace(sites, candidates=np.isin(np.arange(len(sites)), rules.candidates))
        settings = replace(settings, only_candidates=True, extra_candidates=())
    lanes = Lanes(problem.lanes.origins, problem.lanes.destinations, flows)
    dataset = Dataset(
        sites,
        lanes,
        old.unit_costs,
        products=old.products,
        plants=old.plants,
        distances=old.distances,
        roads=old.roads,
        ledger=old.ledger,
    )
    return dataset, settings


def variant_settings(problem: Problem, base: Plan, kind: VariantKind, site: str | None) -> Settings:
    """The rules of a variant. The question overrides any rule of the planner's about that same site."""
    settings = replace(problem.settings, engine="auto", fuzzy_ordering=False)
    if site is None:
        return settings
    sites = problem.dataset.sites
    must, may_not = (
        [one for one in named if sites.ids[sites.index(one)] != site] for named in (settings.open, settings.closed)
    )
    if kind == "forced":
        return replace(settings, open=(*must, site), closed=tuple(may_not))
    if kind == "replaced":
        return replace(settings, open=tuple(must), closed=(*may_not, site))
    if len(base.hubs) == 1:
        raise InputError("It is the only hub, so no network is left without it.")
    others = tuple(hub for hub in base.hubs if hub != site)
    return replace(settings, hubs=len(others), open=others, max_changes=None)
