"""Fixed costs: what a hub costs in each period, whatever it handles."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fuzzyhub.core.base.arrays import Mask, Vector
from fuzzyhub.core.terms.site_figures import by_site, site_column
from fuzzyhub.core.terms.term import Inputs, Term


@dataclass(frozen=True, eq=False)
class FixedCosts(Term):
    """A cost is blank (NaN) where the sites file has none, and there is none for any other hub."""

    name = "fixed costs"
    costs: Vector

    @classmethod
    def of(cls, given: Inputs) -> Self | None:
        sites, settings = given.dataset.sites, given.settings
        column, otherwise = None, settings.opening_cost
        if settings.opening_costs_from_sites:
            column, otherwise = site_column(sites.opening_costs, "fixed costs", "opening_cost"), otherwise or np.nan
        costs = by_site(sites, otherwise, column, settings.site_opening_costs, "Fixed costs")
        return cls(costs / settings.opening_cost_periods) if costs.any() else None

    @property
    def are_blank(self) -> Mask:
        return np.isnan(self.costs)

    def fixed_costs(self) -> Vector:
        return np.nan_to_num(self.costs)
