"""Figures that charts, tables and sentences all derive from a plan."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.baseline import Baseline, baseline_network, baseline_unit_costs, compare
from fuzzyhub.core.decision import Decision, Rating
from fuzzyhub.core.problem import Problem
from fuzzyhub.core.settings import Pair
from fuzzyhub.core.solution import Plan, network_of
from fuzzyhub.core.whatif import Alternatives, Sweep, Variant
from fuzzyhub.figures.labels import level_label, today_label


@dataclass(frozen=True)
class Bill:
    """What one way of shipping costs at the expected flows, and its transport cost with all flows low and high."""

    label: str
    transport_cost: float
    opening_cost: float
    transport_range: Pair

    @property
    def total_cost(self) -> float:
        return self.transport_cost + self.opening_cost


@dataclass(frozen=True)
class SolvedCase:
    """A case of a sweep that has a plan."""

    value: float
    problem: Problem
    plan: Plan


def bills(decision: Decision, today: Baseline | None) -> list[Bill]:
    """Today's network or direct shipping, the crisp plan, and the recommended plan if there is one."""
    solution, problem = decision.solution, decision.solution.problem
    change = compare(solution, decision.plan, today)
    unit_costs = baseline_unit_costs(problem, baseline_network(problem, today or Baseline()))
    low, high = (float((unit_costs * problem.flows.corners[end]).sum()) for end in (0, -1))
    plans = {level_label(None): solution.crisp}
    if decision.chosen:
        plans[f"Recommended, {level_label(decision.chosen.alpha)}"] = decision.chosen
    return [
        Bill(today_label(change.direct), change.today_transport_cost, change.today_opening_cost, (low, high)),
        *(Bill(label, plan.transport_cost, plan.opening_cost, plan.transport_range) for label, plan in plans.items()),
    ]


def chosen_rating(decision: Decision) -> Rating | None:
    return next((rating for rating in decision.ratings if rating.plan is decision.chosen), None)


def solved_cases(sweep: Sweep) -> list[SolvedCase]:
    plans = ((case, case.plan) for case in sweep.cases)
    return [SolvedCase(case.value, case.solution.problem, plan) for case, plan in plans if case.solution and plan]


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
    first_hub = np.array(network_of(plan).first_hub)
    legs = problem.dataset.costs[np.arange(len(first_hub)), first_hub]
    return float((problem.flows.expected.sum(axis=1) * legs).max())


def relative_change(value: float, base: float) -> float:
    """How far a value is above a base, as a share of the base. NaN where a base of zero grows."""
    return value / base - 1 if base else 0.0 if value == base else float("nan")


def differs(first: float, second: float) -> bool:
    """Whether two costs differ by more than rounding."""
    return abs(first - second) > 1e-9 * max(abs(first), abs(second))
