"""The figures of `core`, under the labels that charts, tables and sentences all give them."""

from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.base.values import Pair
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.networks.bill import Bill, bill
from fuzzyhub.core.networks.routing import Routing
from fuzzyhub.core.results.decision import Decision
from fuzzyhub.core.results.measures import (
    alike_levels,
    baseline_routing,
    baseline_service,
    bill_range_of,
    changes_by_item,
    paid_items,
    plan_routing,
    plan_service,
)
from fuzzyhub.core.results.service import DistanceShares, Travel
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.figures.labels import Part, bill_part, level_label, plan_source, today_label
from fuzzyhub.figures.roles import plant_sites

PLAN = "The plan"
_CURVE_POINTS = 200


@dataclass(frozen=True)
class NamedBill:
    """What one way of shipping costs at the expected flows, and its total with all flows low and high."""

    label: str
    bill: Bill
    total_range: Pair


@dataclass(frozen=True)
class Offer:
    """Neighbouring levels that have the same hubs, bill and risk. One offer `is_the_plan`, unless the plan is crisp."""

    plan: Plan
    alphas: tuple[float | None, ...]
    is_the_plan: bool = False

    @property
    def label(self) -> str:
        if self.plan.status == "chosen":
            return f"By hand, {level_label(self.plan.alpha)}"
        return level_label(self.alphas[0]) + (f" to {self.alphas[-1]:g}" if len(self.alphas) > 1 else "")


@dataclass(frozen=True)
class Step:
    """A bar of the bridge from today's bill to the plan's. It stands on `floor`."""

    label: str
    floor: float
    change: float


def bills(decision: Decision, today: Baseline | None) -> list[NamedBill]:
    """Today's network or direct shipping if that has a cost, the crisp plan, and any recommended plan."""
    solution = decision.solution
    routings: dict[str, Routing] = {}
    if old := baseline_routing(solution, today):
        routings[today_label(not len(old.hubs))] = old
    routings[level_label(None) if solution.levels else PLAN] = plan_routing(solution, solution.crisp)
    if decision.chosen:
        routings[f"{plan_source(decision)}, {level_label(decision.chosen.alpha)}"] = plan_routing(
            solution, decision.chosen
        )
    expected = solution.problem.flows.expected
    return [NamedBill(label, bill(routing, expected), bill_range_of(routing)) for label, routing in routings.items()]


def cost_parts(
    solution: Solution, plan: Plan, today: Baseline | None
) -> tuple[dict[Part, float] | None, dict[Part, float]]:
    """Today's bill, if it has one, and the plan's, by each part that either pays for."""
    before, after = paid_items(solution, plan, today)
    return None if before is None else _by_part(solution, before), _by_part(solution, after)


def bill_changes(solution: Solution, plan: Plan, today: Baseline | None) -> dict[Part, float]:
    return _by_part(solution, changes_by_item(solution, plan, today))


def _by_part(solution: Solution, items: dict[str, float]) -> dict[Part, float]:
    has_plants = plant_sites(solution.problem) is not None
    return {bill_part(item, has_plants): amount for item, amount in items.items()}


def bridge(solution: Solution, plan: Plan, today: Baseline | None) -> list[Step]:
    """Today's bill, each part's change with the savings first, and the plan's bill. Empty if today has no bill."""
    if (before := cost_parts(solution, plan, today)[0]) is None:
        return []
    total, is_direct = sum(before.values()), not (today and today.hubs)
    steps = [Step(today_label(is_direct), 0.0, total)]
    for part, change in sorted(bill_changes(solution, plan, today).items(), key=lambda step: step[1] > 0):
        if change:
            steps.append(Step(part.title, max(min(total, total + change), 0.0), change))
        total += change
    return [*steps, Step(PLAN, 0.0, plan.total_cost)]


def travels(solution: Solution, plan: Plan, today: Baseline | None) -> dict[str, Travel]:
    """How far goods travel today and then under the plan, by name. Empty where no distances are known."""
    before, after = baseline_service(solution, today), plan_service(solution, plan)
    services = {today_label(not (today and today.hubs)): before, PLAN: after}
    return {name: service.travel for name, service in services.items() if service and service.travel}


def reach_steps(reach: DistanceShares) -> tuple[Vector, Vector]:
    """Few enough of a curve's distances and shares to draw, from a distance of zero."""
    kept = np.unique(np.searchsorted(reach.shares, np.linspace(0, 1 - 1e-12, _CURVE_POINTS)))
    return np.append(0.0, reach.distances[kept]), np.append(reach.within(0), reach.shares[kept])


def level_offers(decision: Decision) -> list[Offer]:
    """A network that was chosen by hand, and is no level's own, comes last."""
    plan = decision.plan
    runs = [*alike_levels(decision.solution), *([[plan]] if plan.status == "chosen" else [])]
    return [Offer(plans[0], tuple(one.alpha for one in plans), any(one is plan for one in plans)) for plans in runs]
