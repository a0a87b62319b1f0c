"""Hub sizes: the fixed cost of the size in which each hub is built. What it holds is among the capacities."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from fuzzyhub.core.base.arrays import Matrix
from fuzzyhub.core.terms.capacities import Capacities
from fuzzyhub.core.terms.term import Inputs, Term
from fuzzyhub.core.terms.traffic import Amount, Traffic


@dataclass(frozen=True, eq=False)
class HubSizes(Term):
    """`costs[site, size]` are for one period, and end with `NO_SIZE`. They are infinite where a size is not offered.

    Only a site with a capacity of its own can do without a size.
    """

    name = "hub sizes"
    costs: Matrix

    @classmethod
    def of(cls, given: Inputs) -> Self | None:
        sizes, periods = given.settings.hub_sizes, given.settings.opening_cost_periods
        if not sizes or (capacities := Capacities.of(given)) is None:
            return None
        costs = np.tile([size.cost / periods for size in sizes], (len(capacities.own), 1))
        return cls(np.column_stack([costs, np.where(np.isnan(capacities.own), np.inf, 0.0)]))

    def items(self, traffic: Traffic) -> Mapping[str, Amount]:
        return {"fixed": self.costs[traffic.hubs, traffic.sizes].sum()}
