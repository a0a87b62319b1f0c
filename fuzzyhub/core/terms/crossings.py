"""Ferries and rail shuttles: their fare, and the ban on them between a site and its hub."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Notice, Option
from fuzzyhub.core.choices.rates import LEG_FACTORS
from fuzzyhub.core.data.geography import Geography
from fuzzyhub.core.terms.term import Breach, Inputs, Term
from fuzzyhub.core.terms.traffic import LegKind, Traffic


@dataclass(frozen=True, eq=False)
class CrossingFares(Term):
    """A truck pays the fare at each crossing, and the units on it share that."""

    name = "fares for crossings"
    geography: Geography
    unit_fares: Mapping[str, float]

    @classmethod
    def of(cls, given: Inputs) -> Self | None:
        """A kind of leg with no truck of its own takes the largest."""
        fare, sizes = given.settings.crossing_cost, given.settings.truck_sizes
        loads = {leg: size * fill for leg, (size, fill) in sizes.items()}
        if not fare or not given.geography.roads:
            return None
        further = [(truck.size or 0.0) * truck.fill for truck in given.settings.trucks]
        if not (largest := max([0.0, *loads.values(), *further])):
            cause = "The fare for a crossing is for one truck, but no rate says what a truck holds. Give such a rate."
            raise InputError(Notice(cause, options=[Option("transfer_rate", "COST,SIZE,FILL")]))
        return cls(given.geography, {leg: fare / loads.get(leg, largest) for leg in LEG_FACTORS})

    def unit_costs(self, kind: LegKind, starts: Indices, ends: Indices, costs: Matrix) -> Matrix:
        return np.asarray(costs + self.unit_fares[kind] * self.geography.crossings(starts, ends))


@dataclass(frozen=True, eq=False)
class NoLocalCrossings(Term):
    """No first or last leg has a crossing. Where plants supply warehouses, their first legs are trunk lines."""

    name = "a ban on local crossings"
    in_words = "reach by land"
    geography: Geography
    kinds: tuple[LegKind, ...]

    @classmethod
    def of(cls, given: Inputs) -> Self | None:
        if given.settings.local_crossings or not given.geography.roads:
            return None
        is_supplied = given.dataset.plants is not None or given.settings.allocation == "destination"
        return cls(given.geography, ("delivery",) if is_supplied else ("collection", "delivery"))

    def forbids(self, kind: LegKind, starts: Indices, ends: Indices) -> Mask | bool:
        return kind in self.kinds and self.geography.crossings(starts, ends) > 0

    def forbidden_legs(self, traffic: Traffic) -> Iterator[Breach]:
        most = np.zeros(len(self.geography.sites))
        for kind in self.kinds:
            links = traffic.links[kind]
            starts, ends = links.starts[links.are_trips], links.ends[links.are_trips]
            np.maximum.at(most, starts if kind == "collection" else ends, self.geography.crossings(starts, ends))
        for site in np.flatnonzero(most):
            yield Breach("crossing", self.geography.sites.ids[site], float(most[site]), 0.0)
