"""Figures that charts, tables and sentences all derive from a plan. The costly ones are remembered."""

from collections.abc import Callable, Hashable
from itertools import groupby
from typing import Any, TypeVar, get_args
from weakref import WeakKeyDictionary

import numpy as np

from fuzzyhub.core.base.values import Pair
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.networks.bill import bill
from fuzzyhub.core.networks.loads import mean_overflow
from fuzzyhub.core.networks.routing import Routing, route
from fuzzyhub.core.networks.shares import trips
from fuzzyhub.core.networks.today import today_routing
from fuzzyhub.core.results.comparison import Comparison, compare
from fuzzyhub.core.results.reassigning import Reassigning, reassigning
from fuzzyhub.core.results.reconciling import Reconciliation, reconciliation
from fuzzyhub.core.results.service import Service, service_of
from fuzzyhub.core.results.solution import Plan, Solution, network_of, routing_of
from fuzzyhub.core.terms.one_off_costs import OneOffCosts
from fuzzyhub.core.terms.traffic import LegKind

Value = TypeVar("Value")

_MOST_REMEMBERED = 32
_REMEMBERED: WeakKeyDictionary[Solution, dict[Hashable, Any]] = WeakKeyDictionary()


def plan_routing(solution: Solution, plan: Plan) -> Routing:
    return _remembered(solution, ("routing", network_of(plan)), lambda: routing_of(solution, plan))


def baseline_routing(solution: Solution, today: Baseline | None) -> Routing | None:
    """Today's network or direct shipping, unless the data has no cost for that."""
    return _remembered(
        solution, ("today's routing", repr(today)), lambda: today_routing(solution.problem.with_today(today))
    )


def today_hub_routing(solution: Solution, today: Baseline | None) -> Routing | None:
    """Today's network, if it has hubs."""
    return baseline_routing(solution, today) if today and today.hubs else None


def plan_service(solution: Solution, plan: Plan) -> Service:
    return _remembered(solution, ("service", network_of(plan)), lambda: service_of(plan_routing(solution, plan)))


def baseline_service(solution: Solution, today: Baseline | None) -> Service | None:
    if (routing := baseline_routing(solution, today)) is None:
        return None
    return _remembered(solution, ("today's service", repr(today)), lambda: service_of(routing))


def comparison(solution: Solution, plan: Plan, today: Baseline | None) -> Comparison | None:
    key = ("comparison", network_of(plan), repr(today))
    return _remembered(solution, key, lambda: compare(solution, plan, today))


def one_off_cost(solution: Solution, plan: Plan) -> float | None:
    """As a horizon counts it, or None without one."""
    term = solution.problem.tariff.term(OneOffCosts)
    return term.paid(network_of(plan)) if term else None


def net_present_value(solution: Solution, plan: Plan, today: Baseline | None = None) -> float | None:
    """What `plan`, one of the plans of `solution`, saves against today over the horizon, less its one-off costs.

    It is None without a horizon, or where today has no cost.
    """
    term = solution.problem.tariff.term(OneOffCosts)
    if term is None or (change := comparison(solution, plan, today)) is None:
        return None
    start, sites = solution.problem.settings.starting_point, solution.problem.dataset.sites
    solved_for = {sites.ids[sites.index(hub)] for hub in start.hubs} if start else set()
    is_same_today = solved_for == {*change.kept, *change.closed}
    return term.periods * change.saving - term.paid(network_of(plan)) if is_same_today else None


def overflow_of(solution: Solution, plan: Plan) -> float:
    return _remembered(solution, ("overflow", network_of(plan)), lambda: mean_overflow(routing_of(solution, plan)))


def today_overflow(solution: Solution, today: Baseline | None) -> float | None:
    if (routing := today_hub_routing(solution, today)) is None:
        return None
    return _remembered(solution, ("today's overflow", repr(today)), lambda: mean_overflow(routing))


def reconciled(solution: Solution, today: Baseline | None) -> Reconciliation | None:
    return _remembered(solution, ("paid", repr(today)), lambda: reconciliation(solution.problem.with_today(today)))


def reassigned(solution: Solution, today: Baseline | None, twin: Solution | None) -> Reassigning | None:
    """What `twin` says of re-assigning, if it answers that question for the solution's problem."""
    key = ("re-assigned", repr(today), twin)
    return _remembered(solution, key, lambda: reassigning(solution.problem.with_today(today), twin))


def _remembered(solution: Solution, key: Hashable, work: Callable[[], Value]) -> Value:
    """A page asks for the same routes many times. The last few are kept for as long as their solution lives."""
    if key in (known := _REMEMBERED.get(solution, {})):
        return known[key]
    value = work()
    # A new dict each time, since the dashboard's threads share solutions.
    _REMEMBERED[solution] = dict([*_REMEMBERED.get(solution, {}).items(), (key, value)][-_MOST_REMEMBERED:])
    return value


def bill_range(solution: Solution, plan: Plan) -> Pair:
    return bill_range_of(plan_routing(solution, plan))


def bill_range_of(routing: Routing) -> Pair:
    """The total cost with all flows low, and with all flows high."""
    low, high = bill(routing, routing.problem.flows.corners[[0, -1]]).total.tolist()
    return low, high


def paid_items(
    solution: Solution, plan: Plan, today: Baseline | None
) -> tuple[dict[str, float] | None, dict[str, float]]:
    """The items of today's bill, if it has one, and of the plan's, as far as either pays for them."""
    before, after = baseline_service(solution, today), plan_service(solution, plan).costs
    paid = [name for name in after if after[name] or (before and before.costs[name])] or ["delivery"]
    return {name: before.costs[name] for name in paid} if before else None, {name: after[name] for name in paid}


def changes_by_item(solution: Solution, plan: Plan, today: Baseline | None) -> dict[str, float]:
    """What the plan adds to each item of today's bill. Against direct shipping, all legs count as "transport"."""
    before, after = paid_items(solution, plan, today)
    is_direct = not (today and today.hubs)
    changes: dict[str, float] = {}
    for item, old in (before or {}).items():
        name = "transport" if is_direct and item in get_args(LegKind) else item
        changes[name] = changes.get(name, 0.0) + (after[item] - old if differs(after[item], old) else 0.0)
    return changes


def alike_levels(solution: Solution) -> list[list[Plan]]:
    """Runs of neighbouring levels that have the same hubs, bill and risk."""
    runs = groupby(solution.levels, lambda plan: (plan.hubs, f"{plan.total_cost:.9g}", plan.overload_risk))
    return [list(run) for _, run in runs]


def fullest_hub(solution: Solution, plan: Plan) -> tuple[str, float] | None:
    """The hub whose planned load takes the largest share of its capacity, and that share."""
    sites, capacities = solution.problem.dataset.sites, plan_routing(solution, plan).capacities.full
    limits = {hub: float(capacities[sites.index(hub)]) for hub in plan.hubs}
    uses = {hub: plan.loads[hub] / limit for hub, limit in limits.items() if 0 < limit < np.inf}
    return max(uses.items(), key=lambda use: use[1], default=None)


def worst_collection(problem: Problem, plan: Plan) -> float:
    """The most that any one site pays to reach its first hub, at the expected flows."""
    collected = trips(route(problem, network_of(plan)))["collection"]
    return float(np.bincount(collected.starts, collected.costs, 1).max())


def relative_change(value: float, base: float) -> float:
    """How far a value is above a base, as a share of the base. NaN where a base of zero grows."""
    return value / base - 1 if base else 0.0 if value == base else float("nan")


def differs(first: float, second: float) -> bool:
    """Whether two costs differ by more than rounding."""
    return abs(first - second) > 1e-9 * max(abs(first), abs(second))
