"""What a unit of flow pays on each kind of leg, and which legs the limits allow."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.lanes import POOL


@dataclass(frozen=True)
class Limit:
    """The most that a leg may have of unit cost, before its factor, and of distance."""

    cost: float | None = None
    distance: float | None = None

    def __bool__(self) -> bool:
        return self.cost is not None or self.distance is not None


@dataclass(frozen=True, eq=False)
class Tariff:
    """A unit pays χ·c[j, k] + β·c[k, l] + δ·c[l, m] + handling[k] + (handling[l] if l ≠ k), or γ·c[j, m] direct.

    Sites are given by position, in arrays that broadcast. A leg that has no cost, or breaks a limit, is infinite.
    """

    dataset: Dataset
    chi: float
    beta: float
    delta: float
    direct: float | None
    handling: Vector
    road_factor: float = 1.0
    first_limit: Limit = field(default_factory=Limit)
    last_limit: Limit = field(default_factory=Limit)

    @property
    def shipping_factor(self) -> float:
        """What shipping without any hub is taken to pay for each unit of c: γ, or else the dearer local leg's."""
        return max(self.chi, self.delta) if self.direct is None else self.direct

    def first_legs(self, origins: ArrayLike, hubs: ArrayLike) -> Matrix:
        return self._legs(origins, hubs, self.chi, self.first_limit)

    def transfers(self, firsts: ArrayLike, seconds: ArrayLike) -> Matrix:
        return self._legs(firsts, seconds, self.beta, Limit())

    def last_legs(self, hubs: ArrayLike, destinations: ArrayLike) -> Matrix:
        return self._legs(hubs, destinations, self.delta, self.last_limit)

    def direct_legs(self, origins: ArrayLike, destinations: ArrayLike) -> Matrix:
        if self.direct is None:
            return np.full(np.broadcast(origins, destinations).shape, np.inf)
        return self._legs(origins, destinations, self.direct, self.last_limit)

    def through_hubs(self, hubs: Indices) -> Matrix:
        """[k, l]: the transfer and the handling from arriving at the first hub to leaving the second."""
        handling = self.handling[hubs]
        return self.transfers(hubs[:, None], hubs) + handling[:, None] + handling * ~np.eye(len(hubs), dtype=bool)

    def cost(self, starts: ArrayLike, ends: ArrayLike) -> Matrix:
        """c, or NaN where the data has none. From the pool it is the least from any plant, or zero."""
        starts = self.senders(starts, ends)
        costs = self.dataset.unit_costs.between(self.dataset.sites, np.maximum(starts, 0), ends, self.road_factor)
        return np.where(starts == POOL, 0.0, costs) if self.dataset.plants == () else costs

    def distance(self, starts: ArrayLike, ends: ArrayLike) -> Matrix:
        """From the coordinates, times the road factor."""
        starts = self.senders(starts, ends)
        return self.road_factor * self.dataset.sites.distance(starts, ends) * (starts != POOL)

    def senders(self, starts: ArrayLike, ends: ArrayLike) -> Indices:
        """The starts, with the pool replaced by the plant that supplies each end most cheaply, if there are plants."""
        starts, dataset = np.asarray(starts), self.dataset
        if not dataset.plants or not (starts == POOL).any():
            return starts
        plants = dataset.plant_sites
        reached, place = np.unique(ends, return_inverse=True)
        costs = dataset.unit_costs.between(dataset.sites, plants[:, None], reached, self.road_factor)
        cheapest = plants[np.nan_to_num(costs, nan=np.inf).argmin(axis=0)]
        return np.where(starts == POOL, cheapest[place].reshape(np.shape(ends)), starts)

    def is_too_far(self, starts: ArrayLike, ends: ArrayLike, limit: Limit) -> Mask:
        if limit.distance is None:
            return np.zeros((), dtype=bool)
        return self.distance(starts, ends) > limit.distance

    def in_words(self, limit: Limit) -> str:
        parts = [] if limit.cost is None else [f"a unit cost of {limit.cost:,.10g}"]
        if limit.distance is not None:
            parts.append(f"{limit.distance:,.10g} {'km' if self.dataset.sites.geographic else 'units'}")
        return " and ".join(parts)

    def _legs(self, starts: ArrayLike, ends: ArrayLike, factor: float, limit: Limit) -> Matrix:
        costs = self.cost(starts, ends)
        allowed = costs <= (np.inf if limit.cost is None else limit.cost)
        return np.where(allowed & ~self.is_too_far(starts, ends, limit), factor * costs, np.inf)
