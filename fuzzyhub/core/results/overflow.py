"""The price of overload: what each level, and today, would pay for the units that their hubs cannot hold."""

from dataclasses import dataclass, replace

from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.networks.loads import hub_loads
from fuzzyhub.core.results.measures import overflow_of, plan_routing, today_overflow
from fuzzyhub.core.results.solution import Plan, Solution, full_cost
from fuzzyhub.core.whatif.variations import one_level_settings

_LARGEST_RESERVE = 0.5
_LONGEST_SOLVE = 30.0


@dataclass(frozen=True)
class OverflowCosts:
    """Mean costs for one period. `cheapest` is the plan whose cost is least with its overflow."""

    by_level: dict[float | None, float]
    today: float | None
    cheapest: Plan


def overflow_cost(solution: Solution, plan: Plan, price: float | None) -> float | None:
    return None if price is None else price * overflow_of(solution, plan)


def overflow_costs(solution: Solution, price: float | None, today: Baseline | None) -> OverflowCosts | None:
    """None unless overflow has a price, and a hub can overflow. Of equal levels, the highest is the cheapest."""
    if price is None or not solution.problem.has_capacities:
        return None
    plans = solution.levels or (solution.crisp,)
    costs = {plan.alpha: price * overflow_of(solution, plan) for plan in plans}
    cheapest = min(reversed(plans), key=lambda plan: float(f"{full_cost(plan) + costs[plan.alpha]:.9g}"))
    before = today_overflow(solution, today)
    return OverflowCosts(costs, None if before is None else price * before, cheapest)


def safer_settings(solution: Solution) -> Settings | None:
    """Where every level overloads: the highest alone, with a reserve that leaves room for its hubs' worst loads."""
    settings = solution.problem.settings
    if not (solution.levels and settings.cover and all(plan.overload_risk for plan in solution.levels)):
        return None
    top = solution.levels[-1]
    loads = hub_loads(plan_routing(solution, top), top.alpha)
    are_over = loads.worst > loads.capacities
    if not are_over.any():  # Only a plant is overloaded.
        return None
    needed = 1 - loads.planned[are_over].sum() / loads.worst[are_over].sum()
    reserve = round(min(max(float(needed), settings.reserve) + 0.01, _LARGEST_RESERVE), 2)
    if reserve <= settings.reserve:
        return None
    seconds = min(settings.time_limit, _LONGEST_SOLVE)
    return replace(one_level_settings(settings, top.alpha), reserve=reserve, time_limit=seconds)


def safer_plan(solution: Solution, safer: Solution | None) -> Plan | None:
    """The plan that the `safer` solve found, if it overloads less often than every level."""
    plans = (*safer.levels, safer.crisp) if safer and solution.levels else ()
    best = min(plans, key=lambda plan: (plan.overload_risk or 0.0, full_cost(plan)), default=None)
    least = min((plan.overload_risk or 0.0 for plan in solution.levels), default=0.0)
    return best if best and (best.overload_risk or 0.0) < least else None
