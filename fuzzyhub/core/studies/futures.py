"""Scenarios as futures: what two of them assume differently, and which networks to try in which."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from hashlib import sha256
from typing import Any

import numpy as np

from fuzzyhub.core.base.values import Pair
from fuzzyhub.core.choices.declaring import declared, names_of, renamed
from fuzzyhub.core.choices.kinds import BySite
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.edits import Scaling, lane_factors
from fuzzyhub.core.model.problem import Problem, build_problem, content_key
from fuzzyhub.core.networks.bill import bill
from fuzzyhub.core.networks.checks import breaches
from fuzzyhub.core.networks.routing import route
from fuzzyhub.core.results.solution import Plan, Solution, network_of
from fuzzyhub.core.studies.study import Scenario, Study
from fuzzyhub.core.whatif.regret import Regrets
from fuzzyhub.core.whatif.variations import settings_with_hubs

# A hub's id, with its place if a scenario added it. Two scenarios may give one name to different places.
PlacedHub = tuple[str, Pair | None]


@dataclass(frozen=True)
class Difference:
    """One plan's bill less a first one's. Only `network` may be called a saving.

    It is the difference with both networks under the first one's flows and rates, or None if the other cannot be
    costed there, as when it `overloads` a hub. `changed` names what else differs: "flows", "rates", both or neither.
    """

    total: float
    network: float | None
    changed: tuple[str, ...]
    overloads: bool = False

    @property
    def same_assumptions(self) -> bool:
        return not self.changed

    @property
    def assumptions(self) -> float | None:
        """What the changed assumptions add."""
        return None if self.network is None else self.total - self.network


@dataclass(frozen=True, eq=False)
class Contender:
    """A solved scenario, with the plan that it shows."""

    name: str
    solution: Solution
    plan: Plan

    @property
    def placed_hubs(self) -> tuple[PlacedHub, ...]:
        added = self.solution.problem.settings.added_sites
        return tuple((hub, added.get(hub)) for hub in self.plan.hubs)


def difference(first: Solution, first_plan: Plan, other: Solution, other_plan: Plan) -> Difference:
    base, own = first.problem.settings, other.problem.settings
    total = other_plan.total_cost - first_plan.total_cost
    assumed = with_sites_of(base, own)
    at_own_sites = renamed(assumed, dict.fromkeys(assumed.added_sites.keys() - own.added_sites.keys()))
    flows = {name: getattr(assumed, name) for name in names_of(base, "flow")}
    rates = {name: getattr(at_own_sites, name) for name in names_of(base, "rate")}
    if base.direct is not None and own.direct is not None:  # To allow direct lanes is a rule, and their price a rate.
        rates["direct"] = base.direct
    differing = {
        "flows": not _same_flows(first.problem, other.problem),
        "rates": any(value != getattr(own, name) for name, value in rates.items()),
    }
    if not (changed := tuple(name for name, differs in differing.items() if differs)):
        return Difference(total, total, ())
    try:
        kept = settings_with_hubs(own, other.problem.dataset.sites, other_plan.hubs)
        data = other.problem.dataset.unedited
        data = data if own.roads else data.labelled(roads=first.problem.dataset.roads)
        problem = build_problem(data, replace(kept, **flows, **rates))
        routing = route(problem, network_of(other_plan))
        paid = bill(routing, problem.flows.expected).total
    except ValueError:  # The network has no route for some lane of the first one's, or a hub has no fixed cost there.
        return Difference(total, None, changed)
    if differing["flows"] and any(breach.kind == "capacity" for breach in breaches(routing)):
        return Difference(total, None, changed, overloads=True)
    return Difference(total, paid - first_plan.total_cost if np.isfinite(paid) else None, changed)


def future_of(scenario: Scenario, scaling: Scaling) -> Scenario:
    """The scenario with its flows scaled. Its goals move as its plan's bill would, so that a like level wins."""
    future = replace(scenario, settings=replace(scenario.settings, scale=(*scenario.settings.scale, scaling)))
    preferences, solved = scenario.preferences, contenders([scenario])
    if not (preferences.goal and solved and solved[0].plan.total_cost):
        return future
    problem, plan = solved[0].solution.problem, solved[0].plan
    flows = problem.flows.expected * lane_factors(problem.lanes, problem.dataset.sites, [scaling])
    growth = bill(route(problem, network_of(plan)), flows).total / plan.total_cost

    def moved(goal: Pair | None) -> Pair | None:
        return goal and (float(f"{goal[0] * growth:.4g}"), float(f"{goal[1] * growth:.4g}"))

    goals = replace(preferences, goal=moved(preferences.goal), lenient_goal=moved(preferences.lenient_goal))
    return replace(future, preferences=goals)


def with_sites_of(settings: Settings, other: Settings) -> Settings:
    """The settings with the candidates that only `other` adds, and with its figures for those.

    Where both give one name to different places, it is `other`'s site that keeps the name.
    """
    for name, place in other.added_sites.items():
        if settings.added_sites.get(name, place) != place:
            apart = name
            while apart in settings.added_sites or apart in other.added_sites:
                apart += "′"
            settings = renamed(settings, {name: apart})
    new = other.added_sites.keys() - settings.added_sites.keys()
    merged: dict[str, Any] = {
        name: {
            **getattr(settings, name),
            **{site: value for site, value in getattr(other, name).items() if site in new},
        }
        for name, one in declared(settings).items()
        if isinstance(one.kind, BySite) and one.role != "flow"
    }
    return replace(settings, **merged)


def contenders(scenarios: Sequence[Scenario]) -> list[Contender]:
    """The scenarios that are solved, and not stale."""
    decided = ((one.name, one.decision) for one in scenarios if not one.is_stale)
    return [Contender(name, decision.solution, decision.plan) for name, decision in decided if decision]


def distinct_networks(among: Sequence[Contender]) -> list[Contender]:
    """The first scenario with each set of hubs."""
    networks: dict[tuple[PlacedHub, ...], Contender] = {}
    for one in among:
        networks.setdefault(one.placed_hubs, one)
    return list(networks.values())


def distinct_futures(scenarios: Sequence[Scenario]) -> list[tuple[str, Problem]]:
    """The first of the solved scenarios with each set of expected flows, rates and conditions."""
    futures: list[tuple[str, Problem]] = []
    for one in contenders(scenarios):
        if not any(_same_future(one.solution.problem, known) for _, known in futures):
            futures.append((one.name, one.solution.problem))
    return futures


def known_plans(scenarios: Sequence[Scenario], future: Problem) -> list[Contender]:
    """The plans of the scenarios with this future that are sure to hold its expected flows."""
    own = [one for one in contenders(scenarios) if _same_future(one.solution.problem, future)]
    return [
        replace(one, plan=plan)
        for one in own
        for plan in (one.solution.crisp, *one.solution.levels)
        if not (one.solution.problem.has_capacities and one.solution.problem.alphas) or (plan.alpha or 0) >= 0.5
    ]


def regret_key(scenarios: Sequence[Scenario]) -> str:
    """Changes whenever a table of regret for these scenarios would."""
    parts = [
        (one.name, one.plan.hubs, content_key(one.solution.problem.dataset, one.solution.problem.settings))
        for one in contenders(scenarios)
    ]
    return sha256(repr(parts).encode()).hexdigest()


def regrets_among(regrets: Regrets, study: Study, scenarios: Sequence[Scenario]) -> Regrets | None:
    """A current table with only these scenarios' rows and columns, under their names. None if it lacks one."""
    if not {one.name for one in scenarios} <= set(regrets.scenarios):
        return None
    networks, futures = distinct_networks(contenders(scenarios)), distinct_futures(scenarios)
    every = [study.scenario(name) for name in regrets.scenarios]
    all_networks, all_futures = distinct_networks(contenders(every)), distinct_futures(every)
    rows = [
        next(i for i, old in enumerate(all_networks) if len(distinct_networks([old, one])) == 1) for one in networks
    ]
    columns = [next(i for i, (_, old) in enumerate(all_futures) if _same_future(old, one)) for _, one in futures]
    return replace(
        regrets,
        scenarios=tuple(one.name for one in scenarios),
        networks=tuple(one.name for one in networks),
        hubs=tuple(regrets.hubs[row] for row in rows),
        futures=tuple(name for name, _ in futures),
        bills=tuple(tuple(regrets.bills[row][column] for column in columns) for row in rows),
        proven=tuple(tuple(regrets.proven[row][column] for column in columns) for row in rows),
        best_bills=tuple(regrets.best_bills[column] for column in columns),
        best_hubs=tuple(regrets.best_hubs[column] for column in columns),
    )


def current_regrets(study: Study) -> Regrets | None:
    """The study's table of regret, unless a scenario in it has changed since."""
    if (regrets := study.regrets) is None:
        return None
    by_name = {one.name: one for one in study.scenarios}
    compared = [by_name[name] for name in regrets.scenarios if name in by_name]
    return regrets if regrets.key == regret_key(compared) else None


def _same_flows(one: Problem, other: Problem) -> bool:
    ours, theirs = one.flows.expected, other.flows.expected
    same_lanes = np.array_equal(one.lanes.keys[ours > 0], other.lanes.keys[theirs > 0])
    return same_lanes and bool(np.allclose(ours[ours > 0], theirs[theirs > 0], rtol=1e-9, atol=0))


def _same_future(one: Problem, other: Problem) -> bool:
    """What either says of a candidate that it alone adds belongs to its network, and not to its future."""
    unshared = {name: None for name, _ in one.settings.added_sites.items() ^ other.settings.added_sites.items()}
    ours, theirs = renamed(one.settings, unshared), renamed(other.settings, unshared)
    same_settings = all(getattr(ours, name) == getattr(theirs, name) for name in names_of(ours, "rate", "rule"))
    return same_settings and _same_flows(one, other)
