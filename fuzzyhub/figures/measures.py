"""Figures that charts, tables and sentences all derive from a plan."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from fuzzyhub.core.baseline import Baseline, Comparison, baseline_routing, baseline_unit_costs, compare
from fuzzyhub.core.decision import Decision, Rating
from fuzzyhub.core.problem import Problem
from fuzzyhub.core.routing import Routing, route
from fuzzyhub.core.service import Service, service_of, today_service
from fuzzyhub.core.settings import Pair
from fuzzyhub.core.solution import Plan, Solution, network_of, routing_of
from fuzzyhub.core.whatif import Alternatives, Sweep, Variant
from fuzzyhub.figures.labels import level_label, today_label

Value = TypeVar("Value")

_MOST_REMEMBERED = 12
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
    plans = {level_label(None) if solution.levels else "The plan": solution.crisp}
    if decision.chosen:
        plans[f"Recommended, {level_label(decision.chosen.alpha)}"] = decision.chosen
    return rows + [
        Bill(label, plan.transport_cost, plan.handling_cost, plan.opening_cost, bill_range(solution, plan))
        for label, plan in plans.items()
    ]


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
        return group, 0 if group < 2 else -variant.plan.total_cost if variant.plan else -np.inf

    return sorted(alternatives.variants, key=rank)


def worst_collection(problem: Problem, plan: Plan) -> float:
    """The most that any one site pays to reach its first hub, at the expected flows."""
    routing = route(problem, network_of(plan))
    paid = np.bincount(routing.lane, routing.carried(problem.flows.expected) * routing.collection)
    return float(problem.lanes.sent(paid, len(problem.dataset.sites)).max())


def relative_change(value: float, base: float) -> float:
    """How far a value is above a base, as a share of the base. NaN where a base of zero grows."""
    return value / base - 1 if base else 0.0 if value == base else float("nan")


def differs(first: float, second: float) -> bool:
    """Whether two costs differ by more than rounding."""
    return abs(first - second) > 1e-9 * max(abs(first), abs(second))
