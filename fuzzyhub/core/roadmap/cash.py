"""A roadmap's or a plan's cash flows against standing still, year by year."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.results.measures import comparison, net_present_value, one_off_cost
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.roadmap.roadmap import Roadmap
from fuzzyhub.core.terms.one_off_costs import discount_factors, periods_per_year


@dataclass(frozen=True, eq=False)
class Cash:
    """An entry for each year, the tail included. One-off costs fall at a year's start, and running costs at its end."""

    discount: float
    periods_per_year: float
    today: Vector
    planned: Vector
    one_off: Vector

    @property
    def savings(self) -> Vector:
        """`today` and `planned` are for one period. This is for the year."""
        return self.periods_per_year * (self.today - self.planned)

    @cached_property
    def present_values(self) -> Vector:
        factors = discount_factors(self.discount, len(self.today))
        return factors * (self.savings - (1 + self.discount) * self.one_off)

    @property
    def cumulative(self) -> Vector:
        """At the end of each year, with no interest."""
        return np.cumsum(self.savings - self.one_off)

    @property
    def pays_back_in(self) -> int | None:
        """The year from whose end on the cumulative cash stays at 0 or above."""
        behind = np.flatnonzero(self.cumulative < 0)
        first = int(behind[-1]) + 2 if len(behind) else 1
        return first if first <= len(self.today) else None


def roadmap_cash(roadmap: Roadmap) -> Cash | None:
    """None where standing still has no cost."""
    if roadmap.npv is None:
        return None
    figures = np.array([(one.today_objective, one.objective, one.one_off_cost) for one in roadmap.years])
    tail = np.tile(figures[-1] * (1, 1, 0), (roadmap.question.outlook.tail_years, 1))
    return Cash(roadmap.question.settings.discount, roadmap.frame.periods_per_year, *np.vstack([figures, tail]).T)


def plan_cash(solution: Solution, plan: Plan, today: Baseline | None) -> Cash | None:
    """Moving to the plan at once, at the expected flows. None without a net present value."""
    settings, change = solution.problem.settings, comparison(solution, plan, today)
    if net_present_value(solution, plan, today) is None or change is None:
        return None
    every, first = np.ones(settings.horizon or 1), np.eye(settings.horizon or 1)[0]
    costs = every * change.today_total_cost, every * plan.total_cost, first * (one_off_cost(solution, plan) or 0.0)
    return Cash(settings.discount, periods_per_year(solution.problem.tariff.given), *costs)
