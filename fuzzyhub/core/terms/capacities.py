"""Capacities: at the planned flows, a hub's load may not be above its capacity less the reserve."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.core.choices.settings import CapacityBasis
from fuzzyhub.core.terms.site_figures import by_site, site_column
from fuzzyhub.core.terms.term import Breach, Inputs, Term
from fuzzyhub.core.terms.traffic import Traffic

# What rounding may add to a load, as a share of the capacity.
LOAD_TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class Capacities(Term):
    """`full` has each site's capacity in one period, and is infinite where it has none.

    With hub sizes it is the most that a site can have: its `own`, which is NaN where it has none, and the largest
    size. `added` has what each size holds, and ends with the nothing that `NO_SIZE` adds.
    """

    name = "capacities"
    ids: tuple[str, ...]
    full: Vector
    reserve: float
    basis: CapacityBasis
    own: Vector
    added: Vector

    @classmethod
    def of(cls, given: Inputs) -> Self | None:
        sites, settings = given.dataset.sites, given.settings
        column = site_column(sites.capacities, "capacities", "capacity") if settings.capacities_from_sites else None
        otherwise = np.inf if settings.capacity is None else settings.capacity
        full = by_site(sites, otherwise, column, settings.site_capacities, "Capacities") / settings.capacity_periods
        own = np.where(np.isfinite(full), full, np.nan)
        added = np.array([*(size.capacity for size in settings.hub_sizes), 0.0]) / settings.capacity_periods
        if settings.hub_sizes:
            full = np.nan_to_num(own) + added.max()
        if not np.isfinite(full).any():
            return None
        return cls(sites.ids, full, settings.reserve, settings.capacity_basis, own, added)

    @classmethod
    def unlimited(cls, given: Inputs) -> Self:
        ids, settings = given.dataset.sites.ids, given.settings
        full, own = np.full(len(ids), np.inf), np.full(len(ids), np.nan)
        return cls(ids, full, settings.reserve, settings.capacity_basis, own, np.zeros(1))

    def built(self, hubs: Sequence[int] | Indices, sizes: Sequence[int] | Indices) -> Self:
        """The capacities once these hubs have these sizes. Sizes that are not decided leave the most."""
        if len(self.added) == 1 or not len(sizes):
            return self
        full, hubs = self.full.copy(), np.asarray(hubs)
        full[hubs] = np.nan_to_num(self.own[hubs]) + self.added[np.asarray(sizes)]
        return replace(self, full=full)

    @property
    def usable(self) -> Vector:
        return (1 - self.reserve) * self.full

    def loads(self, traffic: Traffic) -> Matrix:
        return traffic.throughput if self.basis == "throughput" else traffic.collected

    def breaches(self, traffic: Traffic, is_planned: bool) -> Iterator[Breach]:
        """Real flows may use the reserve."""
        built = self.built(traffic.hubs, traffic.sizes)
        loads, limits = self.loads(traffic), (built.usable if is_planned else built.full)[traffic.hubs]
        for slot in np.flatnonzero(loads > limits * (1 + LOAD_TOLERANCE)):
            yield Breach("capacity", self.ids[traffic.hubs[slot]], float(loads[slot]), float(limits[slot]))
