"""What sweeps and alternatives say beside a plan."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.results.solution import Plan, Solution, full_cost
from fuzzyhub.core.whatif.variations import Alternatives, Sweep, SweepCase, Variant, has_level, is_current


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
class _CaseWithPlan(SweepCase):
    own_plan: Plan | None = None

    @property
    def plan(self) -> Plan | None:
        return self.own_plan


def at_level(sweep: Sweep, alpha: float | None) -> Sweep | None:
    """The sweep with each case's plan at this level, so that it can stand beside a plan. None if it lacks the level."""

    def narrowed(case: SweepCase) -> SweepCase:
        if case.solution is None:
            return case
        return _CaseWithPlan(case.value, case.solution, own_plan=case.solution.plan_at(alpha)).lacking(alpha)

    return replace(sweep, cases=tuple(map(narrowed, sweep.cases))) if has_level(sweep, alpha) else None


def hub_count_sweep(solution: Solution, plan: Plan, sweeps: Sequence[Sweep]) -> Sweep | None:
    """The sweep of the number of hubs that asks the plan's own question, at the plan's level."""
    own = (one for one in sweeps if one.parameter == "hubs" and is_current(one, solution.problem.settings, solution))
    if (sweep := next(filter(None, (at_level(one, plan.alpha) for one in own)), None)) is None:
        return None
    # The plan answers for its own number, or two solves of one question would show two bills.
    itself = _CaseWithPlan(len(plan.hubs), solution, own_plan=plan)
    cases = sorted({case.value: case for case in (*sweep.cases, itself)}.values(), key=lambda case: case.value)
    return replace(sweep, cases=tuple(cases))


def cheaper_count(solution: Solution, plan: Plan, sweeps: Sequence[Sweep]) -> Plan | None:
    """The cheapest plan with another number of hubs that a sweep has found, if it is cheaper than this one."""
    sweep = hub_count_sweep(solution, plan, sweeps)
    best = sweep.cheapest.plan if sweep and sweep.cheapest else None
    is_cheaper = best and best.total_cost < plan.total_cost * (1 - max(solution.problem.settings.gap, 1e-9))
    is_cheaper = is_cheaper and best and full_cost(best) < full_cost(plan)
    return best if best and is_cheaper and len(best.hubs) != len(plan.hubs) else None


def solved_cases(sweep: Sweep) -> list[SolvedCase]:
    plans = ((case, case.plan) for case in sweep.cases)
    return [SolvedCase(case.value, case.solution, plan) for case, plan in plans if case.solution and plan]


def hubs_vary(cases: Sequence[SolvedCase]) -> bool:
    return len({case.plan.hubs for case in cases}) > 1


def ranked_variants(alternatives: Alternatives) -> list[Variant]:
    """Runners-up from the cheapest, forced sites as they come, then lost and replaced hubs from the dearest."""

    def rank(variant: Variant) -> tuple[int, float]:
        group = ("runner_up", "forced", "lost", "replaced").index(variant.kind)
        if variant.kind == "runner_up" and variant.plan:
            return group, full_cost(variant.plan)
        if group < 2 or variant.plan is None:
            return group, 0 if group < 2 else -np.inf
        return group, variant.plan.opening_cost * (group == 2) - variant.plan.total_cost

    return sorted(alternatives.variants, key=rank)
