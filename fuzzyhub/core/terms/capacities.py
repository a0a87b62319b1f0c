"""Capacities: at the planned flows, a hub's load may not be above its capacity less the reserve."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.core.choices.settings import CapacityBasis
from fuzzyhub.core.terms.site_figures import by_site, site_column
from fuzzyhub.core.terms.term import Breach, Inputs, Term
from fuzzyhub.core.terms.traffic import Traffic

# What rounding may add to a load, as a share of the capacity.
LOAD_TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class Capacities(Term):
    """`full` has each site's capacity in one period, and is infinite where it has none."""

    name = "capacities"
    ids: tuple[str, ...]
    full: Vector
    reserve: float
    basis: CapacityBasis

    @classmethod
    def of(cls, given: Inputs) -> Self | None:
        sites, settings = given.dataset.sites, given.settings
        column = site_column(sites.capacities, "capacities", "capacity") if settings.capacities_from_sites else None
        otherwise = np.inf if settings.capacity is None else settings.capacity
        full = by_site(sites, otherwise, column, settings.site_capacities, "Capacities") / settings.capacity_periods
        return cls(sites.ids, full, settings.reserve, settings.capacity_basis) if np.isfinite(full).any() else None

    @classmethod
    def unlimited(cls, given: Inputs) -> Self:
        ids = given.dataset.sites.ids
        return cls(ids, np.full(len(ids), np.inf), given.settings.reserve, given.settings.capacity_basis)

    @property
    def usable(self) -> Vector:
        return (1 - self.reserve) * self.full

    def loads(self, traffic: Traffic) -> Matrix:
        return traffic.throughput if self.basis == "throughput" else traffic.collected

    def are_exceeded(self, hubs: Indices, loads: Matrix) -> Mask:
        """Whether each load is above its hub's full capacity."""
        return loads > self.full[hubs] * (1 + LOAD_TOLERANCE)

    def breaches(self, traffic: Traffic, is_planned: bool) -> Iterator[Breach]:
        """Real flows may use the reserve."""
        loads, limits = self.loads(traffic), (self.usable if is_planned else self.full)[traffic.hubs]
        for slot in np.flatnonzero(loads > limits * (1 + LOAD_TOLERANCE)):
            yield Breach("capacity", self.ids[traffic.hubs[slot]], float(loads[slot]), float(limits[slot]))
