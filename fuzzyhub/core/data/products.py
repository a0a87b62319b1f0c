"""Demand by product, and which plant makes which. Sites are given by id, so that this outlives a change of the list."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from typing import NamedTuple

import numpy as np

from fuzzyhub.core.base.arrays import Matrix, frozen_array
from fuzzyhub.core.base.errors import raise_faults
from fuzzyhub.core.data.sites import Sites


class Making(NamedTuple):
    """A plant makes a product at a cost for each unit, and up to a `capacity` if it has one."""

    plant: str
    product: str
    unit_cost: float = 0.0
    capacity: float | None = None


@dataclass(frozen=True, eq=False)
class Products:
    """`demand[customer, product]` for the `customers`' ids and the products' `names`, and the `makings` that meet it.

    Only each customer's mix counts: its volume is in the dataset's flows, and its mix stays the same at other flows.
    """

    names: tuple[str, ...]
    customers: tuple[str, ...]
    demand: Matrix
    makings: tuple[Making, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "names", tuple(map(str, self.names)))
        object.__setattr__(self, "customers", tuple(map(str, self.customers)))
        object.__setattr__(self, "makings", tuple(Making(*one) for one in self.makings))
        shape = len(self.customers), len(self.names)
        object.__setattr__(self, "demand", frozen_array(self.demand, shape, "demand by product"))
        raise_faults(self._faults())

    def mix(self, sites: Sites) -> Matrix:
        """[site, product]: the shares of each site's demand. One that has had none takes the mix of all."""
        demand, rows = np.zeros((len(sites), len(self.names))), {site: row for row, site in enumerate(self.customers)}
        listed = [place for place, site in enumerate(sites.ids) if site in rows]
        demand[listed] = self.demand[[rows[sites.ids[place]] for place in listed]]
        demand[~demand.any(axis=1)] = self.demand.sum(axis=0)
        return demand / demand.sum(axis=1, keepdims=True)

    @cached_property
    def fingerprint(self) -> str:
        makings = [(*one[:2], float(one.unit_cost), one.capacity and float(one.capacity)) for one in self.makings]
        return sha256(repr((self.names, self.customers, makings)).encode() + self.demand.tobytes()).hexdigest()

    def _faults(self) -> Iterator[str]:
        if not (np.isfinite(self.demand).all() and (self.demand >= 0).all() and self.demand.any()):
            yield "The demand by product must be finite and not negative, and some of it above zero."
        for (plant, product), seen in Counter(one[:2] for one in self.makings).items():
            if seen > 1:
                yield f'The products list "{product}" at "{plant}" {seen} times. Keep one row.'
        for one in self.makings:
            if not (0 <= one.unit_cost < np.inf and (one.capacity is None or one.capacity >= 0)):
                yield f'The cost or the capacity of "{one.product}" at "{one.plant}" is negative or not a number.'
        made = {one.product for one in self.makings}
        for name, wanted in zip(self.names, self.demand.sum(axis=0), strict=True):
            if wanted > 0 and name not in made:
                yield (
                    f'No plant makes "{name}", which is {wanted / self.demand.sum():.1%} of the demand. '
                    "Add a row for it to the products, or leave its demand out."
                )


class ListedSize(NamedTuple):
    """A size in which the planner's workbook says that a hub can be built, with the period of each figure, if any."""

    capacity: float
    cost: float
    one_off: float = 0.0
    capacity_per: str = ""
    cost_per: str = ""
