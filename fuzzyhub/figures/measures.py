"""Figures that charts, tables and sentences all derive from a plan."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.choices.settings import Pair
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.networks.routing import Routing, route
from fuzzyhub.core.results.comparison import Baseline, Comparison, baseline_routing, baseline_unit_costs, compare
from fuzzyhub.core.results.decision import Decision, Rating
from fuzzyhub.core.results.service import DistanceShares, Service, Travel, service_of, today_service
from fuzzyhub.core.results.solution import Plan, Solution, network_of, routing_of
from fuzzyhub.core.whatif.variations import (
    Alternatives,
    Sweep,
    SweepCase,
    Variant,
    has_level,
    is_current,
)
from fuzzyhub.figures.labels import COST_TITLES, level_label, today_label
from fuzzyhub.figures.roles import plant_sites

Value = TypeVar("Value")

PLAN = "The plan"
_CURVE_POINTS = 200
_MOST_REMEMBERED = 16
_REMEMBERED: WeakKeyDictionary[Solution, dict[Hashable, Any]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Bill:
    """What one way of shipping costs at the expected flows, and its total with all flows low and high."""

    label: str
    transport_cost: float
    handling_cost: float
    opening_cost: float
    total_range: Pair

    @property
    def total_cost(self) -> float:
        return self.transport_cost + self.handling_cost + self.opening_cost


@dataclass(frozen=True)
class SolvedCase:
    """A case of a sweep that has a plan."""

    value: float
    solution: Solution
    plan: Plan

    @property
    def problem(self) -> Problem:
        return self.solution.problem


@dataclass(frozen=True)
class Offer:
    """Neighbouring levels that have the same hubs, bill and risk."""

    plan: Plan
    alphas: tuple[float | None, ...]

    @property
    def label(self) -> str:
        return level_label(self.alphas[0]) + (f" to {self.alphas[-1]:g}" if len(self.alphas) > 1 else "")


@dataclass(frozen=True)
class Step:
    """A bar of the bridge from today's bill to the plan's. It stands on `floor`."""

    label: str
    floor: float
    change: float


@dataclass(frozen=True)
class _CaseAtLevel(SweepCase):
    alpha: float | None = None

    @property
    def plan(self) -> Plan | None:
        plans = (self.solution.crisp, *self.solution.levels) if self.solution else ()
        return next((plan for plan in plans if plan.alpha == self.alpha), None)


def plan_routing(solution: Solution, plan: Plan) -> Routing:
    return _remembered(solution, ("routing", network_of(plan)), lambda: routing_of(solution, plan))


def today_routing(solution: Solution, today: Baseline | None) -> Routing | None:
    key = ("today's routing", repr(today or Baseline()))
    return _remembered(solution, key, lambda: baseline_routing(solution.problem, today or Baseline()))


def plan_service(solution: Solution, plan: Plan) -> Service:
    return _remembered(solution, ("service", network_of(plan)), lambda: service_of(plan_routing(solution, plan)))


def baseline_service(solution: Solution, today: Baseline | None) -> Service | None:
    key = ("today's service", repr(today or Baseline()))
    return _remembered(solution, key, lambda: today_service(solution.problem, today or Baseline()))


def comparison(solution: Solution, plan: Plan, today: Baseline | None) -> Comparison | None:
    key = ("comparison", network_of(plan), repr(today or Baseline()))
    return _remembered(solution, key, lambda: compare(solution, plan, today))


def _remembered(solution: Solution, key: Hashable, work: Callable[[], Value]) -> Value:
    """A page asks for the same routes many times. The last few are kept for as long as their solution lives."""
    if key in (known := _REMEMBERED.get(solution, {})):
        return known[key]
    value = work()
    # A new dict each time, since the dashboard's threads share solutions.
    _REMEMBERED[solution] = dict([*_REMEMBERED.get(solution, {}).items(), (key, value)][-_MOST_REMEMBERED:])
    return value


def bill_range(solution: Solution, plan: Plan) -> Pair:
    """The total cost with all flows low, and with all flows high."""
    routing, corners = plan_routing(solution, plan), solution.problem.flows.corners
    return routing.bill(corners[0]), routing.bill(corners[-1])


def bills(decision: Decision, today: Baseline | None) -> list[Bill]:
    """Today's network or direct shipping if that has a cost, the crisp plan, and any recommended plan."""
    solution, problem, rows = decision.solution, decision.solution.problem, []
    unit_costs = baseline_unit_costs(problem, today_routing(solution, today))
    if (change := comparison(solution, decision.plan, today)) and unit_costs is not None:
        low, high = (float(unit_costs @ problem.flows.corners[end]) + change.today_opening_cost for end in (0, -1))
        parts = change.today_transport_cost, change.today_handling_cost, change.today_opening_cost
        rows.append(Bill(today_label(change.direct), *parts, (low, high)))
    plans = {level_label(None) if solution.levels else PLAN: solution.crisp}
    if decision.chosen:
        plans[f"Recommended, {level_label(decision.chosen.alpha)}"] = decision.chosen
    return rows + [
        Bill(label, plan.transport_cost, plan.handling_cost, plan.opening_cost, bill_range(solution, plan))
        for label, plan in plans.items()
    ]


def cost_parts(
    solution: Solution, plan: Plan, today: Baseline | None
) -> tuple[dict[str, float] | None, dict[str, float]]:
    """Today's bill, if it has one, and the plan's, by the title of each part that either pays for."""
    before, after = baseline_service(solution, today), plan_service(solution, plan).costs
    titles = COST_TITLES | ({} if plant_sites(solution.problem) is None else {"collection": "From plants"})
    paid = [part for part in after if after[part] or (before and before.costs[part])] or ["delivery"]
    old = {titles[part]: before.costs[part] for part in paid} if before else None
    return old, {titles[part]: after[part] for part in paid}


def bill_changes(solution: Solution, plan: Plan, today: Baseline | None) -> dict[str, float]:
    """What the plan adds to each part of today's bill. Direct shipping has no legs to compare, so they count as one."""
    before, after = cost_parts(solution, plan, today)
    changes: dict[str, float] = {}
    for part, old in (before or {}).items():
        is_own = (today and today.hubs) or part in (COST_TITLES["handling"], COST_TITLES["fixed"])
        name = part if is_own else "Transport"
        changes[name] = changes.get(name, 0.0) + (after[part] - old) * differs(after[part], old)
    return changes


def bridge(solution: Solution, plan: Plan, today: Baseline | None) -> list[Step]:
    """Today's bill, each part's change with the savings first, and the plan's bill. Empty if today has no bill."""
    if (before := cost_parts(solution, plan, today)[0]) is None:
        return []
    total, is_direct = sum(before.values()), not (today and today.hubs)
    steps = [Step(today_label(is_direct), 0.0, total)]
    for part, change in sorted(bill_changes(solution, plan, today).items(), key=lambda step: step[1] > 0):
        steps += [Step(part, max(min(total, total + change), 0.0), change)] if change else []
        total += change
    return [*steps, Step(PLAN, 0.0, plan.total_cost)]


def travels(solution: Solution, plan: Plan, today: Baseline | None) -> dict[str, Travel]:
    """How far goods travel today and under the plan, by name. Empty without coordinates."""
    before, after = baseline_service(solution, today), plan_service(solution, plan)
    services = {today_label(not (today and today.hubs)): before, PLAN: after}
    return {name: service.travel for name, service in services.items() if service and service.travel}


def reach_steps(reach: DistanceShares) -> tuple[Vector, Vector]:
    """Few enough of a curve's distances and shares to draw, from a distance of zero."""
    kept = np.unique(np.searchsorted(reach.shares, np.linspace(0, 1 - 1e-12, _CURVE_POINTS)))
    return np.append(0.0, reach.distances[kept]), np.append(reach.within(0), reach.shares[kept])


def level_offers(solution: Solution) -> list[Offer]:
    runs = groupby(solution.levels, lambda plan: (plan.hubs, f"{plan.total_cost:.9g}", plan.overload_risk))
    return [Offer(plans[0], tuple(plan.alpha for plan in plans)) for plans in (list(run) for _, run in runs)]


def at_level(sweep: Sweep, alpha: float | None) -> Sweep | None:
    """The sweep with each case's plan at this level, so that it can stand beside a plan. None if it lacks the level."""

    def narrowed(case: SweepCase) -> SweepCase:
        if case.solution is None:
            return case
        reasons = {level.alpha: level.reason for level in case.solution.missing_levels}
        return _CaseAtLevel(case.value, case.solution, None if alpha is None else reasons.get(alpha), alpha)

    return replace(sweep, cases=tuple(map(narrowed, sweep.cases))) if has_level(sweep, alpha) else None


def hub_count_sweep(solution: Solution, plan: Plan, sweeps: Sequence[Sweep]) -> Sweep | None:
    """The sweep of the number of hubs that asks the plan's own question, at the plan's level."""
    own = (one for one in sweeps if one.parameter == "hubs" and is_current(one, solution.problem.settings, solution))
    if (sweep := next(filter(None, (at_level(one, plan.alpha) for one in own)), None)) is None:
        return None
    # The plan answers for its own number, or two solves of one question would show two bills.
    itself = _CaseAtLevel(len(plan.hubs), solution, None, plan.alpha)
    cases = sorted({case.value: case for case in (*sweep.cases, itself)}.values(), key=lambda case: case.value)
    return replace(sweep, cases=tuple(cases))


def cheaper_count(solution: Solution, plan: Plan, sweeps: Sequence[Sweep]) -> Plan | None:
    """The cheapest plan with another number of hubs that a sweep has found, if it is cheaper than this one."""
    sweep = hub_count_sweep(solution, plan, sweeps)
    best = sweep.cheapest.plan if sweep and sweep.cheapest else None
    is_cheaper = best and best.total_cost < plan.total_cost * (1 - max(solution.problem.settings.gap, 1e-9))
    return best if best and is_cheaper and len(best.hubs) != len(plan.hubs) else None


def chosen_rating(decision: Decision) -> Rating | None:
    return next((rating for rating in decision.ratings if rating.plan is decision.chosen), None)


def solved_cases(sweep: Sweep) -> list[SolvedCase]:
    plans = ((case, case.plan) for case in sweep.cases)
    return [SolvedCase(case.value, case.solution, plan) for case, plan in plans if case.solution and plan]


def hubs_vary(cases: Sequence[SolvedCase]) -> bool:
    return len({case.plan.hubs for case in cases}) > 1


def ranked_variants(alternatives: Alternatives) -> list[Variant]:
    """Runners-up and forced sites as they come, then lost and replaced hubs, each with the dearest first."""

    def rank(variant: Variant) -> tuple[int, float]:
        group = ("runner_up", "forced", "lost", "replaced").index(variant.kind)
        if group < 2 or variant.plan is None:
            return group, 0 if group < 2 else -np.inf
        return group, variant.plan.opening_cost * (group == 2) - variant.plan.total_cost

    return sorted(alternatives.variants, key=rank)


def fullest_hub(solution: Solution, plan: Plan) -> tuple[str, float] | None:
    """The hub whose planned load takes the largest share of its capacity, and that share."""
    sites, capacities = solution.problem.dataset.sites, solution.problem.rules.capacities
    limits = {hub: float(capacities[sites.index(hub)]) for hub in plan.hubs}
    uses = {hub: plan.loads[hub] / limit for hub, limit in limits.items() if 0 < limit < np.inf}
    return max(uses.items(), key=lambda use: use[1], default=None)


def worst_collection(problem: Problem, plan: Plan) -> float:
    """The most that any one site pays to reach its first hub, at the expected flows."""
    routing = route(problem, network_of(plan))
    paid = np.bincount(routing.lane, routing.carried(problem.flows.expected) * routing.collection).astype(float)
    return float(problem.lanes.sent(paid, len(problem.dataset.sites)).max())


def relative_change(value: float, base: float) -> float:
    """How far a value is above a base, as a share of the base. NaN where a base of zero grows."""
    return value / base - 1 if base else 0.0 if value == base else float("nan")


def differs(first: float, second: float) -> bool:
    """Whether two costs differ by more than rounding."""
    return abs(first - second) > 1e-9 * max(abs(first), abs(second))
