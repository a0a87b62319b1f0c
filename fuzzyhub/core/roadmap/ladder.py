"""The ladder: the best network with at most 0, 1, 2 … changes. It is read off a sweep of the most for changes."""

from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.results.comparison import Comparison
from fuzzyhub.core.results.measures import comparison, net_present_value
from fuzzyhub.core.results.payback import Payback, payback
from fuzzyhub.core.results.solution import Plan, Solution, full_cost, relative_gap
from fuzzyhub.core.studies.study import Scenario, Units
from fuzzyhub.core.whatif.summaries import SolvedCase, at_level, solved_cases
from fuzzyhub.core.whatif.variations import Sweep, is_current


@dataclass(frozen=True, eq=False)
class Rung:
    """The best network found with at most so many changes. It may take fewer. `npv` needs a horizon."""

    most: int
    solution: Solution
    plan: Plan
    change: Comparison
    payback: Payback
    npv: float | None
    gap: float


def ladder(sweep: Sweep, scenario: Scenario, units: Units) -> list[Rung]:
    """At the level of the scenario's plan, if the sweep has that. A most that allows no network has no rung."""
    decision, rungs = scenario.decision, list[Rung]()
    cases = solved_cases((decision and at_level(sweep, decision.plan.alpha)) or sweep)
    if decision and is_current(sweep, decision.solution.problem.settings, decision.solution):
        cases.append(SolvedCase(np.inf, decision.solution, decision.plan))
    compared = [(case, change) for case in cases if (change := comparison(case.solution, case.plan, scenario.today))]
    for most in (round(case.value) for case in sweep.cases):
        # Where time ran out, another search may have found a better network that keeps this most.
        if within := [(case, change) for case, change in compared if change.changes <= most]:
            case, change = min(within, key=lambda pair: (float(f"{full_cost(pair[0].plan):.9g}"), pair[0].value))
            back, npv = payback(change, scenario.preferences, units), net_present_value(case.solution, case.plan)
            bound = max((other.plan.bound for other in cases if most <= other.value < np.inf), default=0.0)
            gap = relative_gap(case.plan.objective, bound)
            rungs.append(Rung(most, case.solution, case.plan, change, back, npv, gap))
    return rungs
