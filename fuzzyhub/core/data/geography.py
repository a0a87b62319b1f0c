"""How far apart two sites are, and what a unit costs between them before any factor."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fuzzyhub.core.base.arrays import Indices, Matrix
from fuzzyhub.core.data.costs import Costs
from fuzzyhub.core.data.roads import SiteRoads
from fuzzyhub.core.data.sites import Sites

DistanceSource = Literal["table", "roads", "straight"]


@dataclass(frozen=True, eq=False)
class Geography:
    """Sites are given by position, in arrays that broadcast. What the data does not say is NaN.

    A distance comes from `distances`, else from the cost table if `costs_are_distances`, else from `roads`, else
    from the straight line times `road_factor`. A unit cost comes from the cost table, else from its rate times
    the distance.
    """

    sites: Sites
    costs: Costs
    distances: Costs | None = None
    road_factor: float = 1.0
    costs_are_distances: bool = False
    roads: SiteRoads | None = None

    @property
    def source(self) -> DistanceSource | None:
        """Where the distances come from, or None if there are none."""
        if self.distances or self._reads_cost_table:
            return "table"
        if self.roads:
            return "roads"
        return None if self.sites.coordinates is None else "straight"

    @property
    def is_in_km(self) -> bool:
        """Otherwise distances are in the units of x and y."""
        return self.sites.geographic or (self.source is not None and self.sites.coordinates is None)

    def distance(self, starts: ArrayLike, ends: ArrayLike) -> Matrix:
        if self.distances:
            listed = self.distances.listed(len(self.sites), starts, ends)
        elif self._reads_cost_table:
            listed = self.costs.listed(len(self.sites), starts, ends) / (self.costs.rate or 1.0)
        else:
            return self._unlisted(starts, ends)
        if self.sites.coordinates is None or not np.isnan(listed).any():
            return listed
        return np.where(np.isnan(listed), self._unlisted(starts, ends), listed)

    def crossings(self, starts: ArrayLike, ends: ArrayLike) -> Indices:
        """How many ferries and rail shuttles the road takes. Without roads, none is known."""
        return (
            self.roads.crossings(starts, ends) if self.roads else np.zeros(np.broadcast(starts, ends).shape, np.int64)
        )

    def cost(self, starts: ArrayLike, ends: ArrayLike) -> Matrix:
        if self.costs.rate is None:
            return self.costs.listed(len(self.sites), starts, ends)
        by_rate = self.costs.rate * self.distance(starts, ends)
        if not self.costs.is_table:
            return by_rate
        listed = self.costs.listed(len(self.sites), starts, ends)
        return np.where(np.isnan(listed), by_rate, listed)

    def _unlisted(self, starts: ArrayLike, ends: ArrayLike) -> Matrix:
        return self.roads.km(starts, ends) if self.roads else self.road_factor * self.sites.distance(starts, ends)

    @property
    def _reads_cost_table(self) -> bool:
        return self.costs_are_distances and self.costs.is_table
