"""Plants: what each makes, at what premium and fixed cost, and up to what quantity."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.core.base.errors import InputError, raise_faults
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.data.lanes import POOL
from fuzzyhub.core.data.products import Products
from fuzzyhub.core.terms.capacities import LOAD_TOLERANCE
from fuzzyhub.core.terms.term import Breach, Inputs, Term
from fuzzyhub.core.terms.traffic import Amount, Traffic


@dataclass(frozen=True, eq=False)
class Plants(Term):
    """The plants are at `sites`, which ascend. Tables are by [plant, product], and `mix` is by [site, product].

    A unit's premium is its plant's unit cost less the lowest for that product, and is infinite where it is not made.
    No network can change the rest, so it is in no bill. Capacities are for one period, and may be infinite.
    """

    name = "plants' capacities, costs or products"
    sites: Indices
    ids: tuple[str, ...]
    products: tuple[str, ...]
    mix: Matrix
    premiums: Matrix
    fixed: Vector
    capacities: Vector
    product_capacities: Matrix
    reserve: float

    @classmethod
    def of(cls, given: Inputs) -> Self | None:
        dataset, settings = given.dataset, given.settings
        if not (settings.plants_from_sites or dataset.products):
            return None
        if not dataset.plants:
            cause = "Plants' capacities, costs and products need demand that any of some plants may supply. Name those."
            raise InputError(Notice(cause, options=["factory"]))
        sites, plants = dataset.sites, dataset.plant_sites

        def column(values: Vector | None, blank: float) -> Vector:
            if values is None or not settings.plants_from_sites:
                return np.full(len(plants), blank)
            return np.where(np.isnan(values[plants]), blank, values[plants])

        unit_costs = column(sites.unit_costs, 0.0)[:, None]
        mix, limits = np.ones((len(sites), 1)), np.full(unit_costs.shape, np.inf)
        products: tuple[str, ...] = ("",)
        if dataset.products:
            products, mix = dataset.products.names, dataset.products.mix(sites)
            unit_costs, limits = _makings(given, dataset.products)
        lowest = unit_costs.min(axis=0)
        return cls(
            plants,
            dataset.plants,
            products,
            mix,
            unit_costs - np.where(np.isfinite(lowest), lowest, 0.0),
            column(sites.opening_costs, 0.0) / settings.opening_cost_periods,
            column(sites.capacities, np.inf) / settings.capacity_periods,
            limits / settings.capacity_periods,
            settings.reserve,
        )

    @classmethod
    def unlimited(cls, given: Inputs) -> Self:
        """One product, which every plant makes freely. Demand with no origin has the `POOL` as its one plant."""
        sites = given.dataset.plant_sites if given.dataset.plants else np.array([POOL])
        mix, free, endless = np.ones((len(given.dataset.sites), 1)), np.zeros(len(sites)), np.full(len(sites), np.inf)
        return cls(
            sites, given.dataset.plants or ("",), ("",), mix, free[:, None], free, endless, endless[:, None], 0.0
        )

    @cached_property
    def limits(self) -> Vector:
        """Each plant's full capacity, and then each plant's for each product."""
        return np.append(self.capacities, self.product_capacities)

    def loads(self, traffic: Traffic) -> Matrix:
        """What counts against each of the `limits`."""
        made = traffic.made
        return np.concatenate([made.sum(axis=-1), made.reshape(*made.shape[:-2], -1)], axis=-1)

    def uses(self, traffic: Traffic) -> dict[int, Vector]:
        """By the site of each plant that has a limit: the share of its tightest one that each row of flows takes."""
        shares = self.loads(traffic) / np.maximum(self.limits, 1e-300)
        uses: dict[int, Vector] = {}
        for place in np.flatnonzero(np.isfinite(self.limits)).tolist():
            site = int(self.sites[self.limited(place)[0]])
            uses[site] = np.maximum(uses.get(site, 0.0), shares[..., place])
        return uses

    def items(self, traffic: Traffic) -> Mapping[str, Amount]:
        premiums = traffic.made * np.where(np.isfinite(self.premiums), self.premiums, 0.0)
        return {"production": premiums.sum(axis=(-2, -1)) + traffic.made.any(axis=-1) @ self.fixed}

    def breaches(self, traffic: Traffic, is_planned: bool) -> Iterator[Breach]:
        loads, limits = self.loads(traffic), self.limits * (1 - self.reserve * is_planned)
        for place in np.flatnonzero(loads > limits * (1 + LOAD_TOLERANCE)):
            plant, product = self.limited(int(place))
            yield Breach("plant", self.ids[plant], float(loads[place]), float(limits[place]), product)

    def limited(self, place: int) -> tuple[int, str]:
        """The plant of one of the `limits`, and its product if it is for one."""
        if place < len(self.sites):
            return place, ""
        plant, product = divmod(place - len(self.sites), len(self.products))
        return plant, self.products[product]


def _makings(given: Inputs, products: Products) -> tuple[Matrix, Matrix]:
    """Unit costs and capacities by [plant, product]."""
    plants = {plant: row for row, plant in enumerate(given.dataset.plants or ())}
    raise_faults(
        Notice(f'The products name "{plant}", which is not one of the plants.', options=["factory"])
        for plant in dict.fromkeys(one.plant for one in products.makings)
        if plant not in plants
    )
    costs, limits = np.full((2, len(plants), len(products.names)), np.inf)
    for one in products.makings:
        if one.product in products.names:
            place = plants[one.plant], products.names.index(one.product)
            costs[place], limits[place] = one.unit_cost, np.inf if one.capacity is None else one.capacity
    return costs, limits
