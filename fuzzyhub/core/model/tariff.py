"""The linear part of all the terms: what a unit pays on each leg and at each hub, and which legs it may take."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.core.data.lanes import POOL
from fuzzyhub.core.terms.term import Inputs, Term
from fuzzyhub.core.terms.traffic import LegKind

SomeTerm = TypeVar("SomeTerm", bound=Term)


@dataclass(frozen=True, eq=False)
class Tariff:
    """A unit pays its first leg, handling, any transfer and handling again, and its last leg. Or it goes direct.

    Sites are given by position, in arrays that broadcast. A leg from the `POOL` leaves from its best plant.
    A network that is costed as it runs, such as today's, has a tariff that is not `enforced`.
    """

    given: Inputs
    terms: tuple[Term, ...]
    enforced: bool = True

    def term(self, kind: type[SomeTerm]) -> SomeTerm | None:
        return next((term for term in self.terms if isinstance(term, kind)), None)

    @property
    def has_direct_lanes(self) -> bool:
        return self.given.settings.direct is not None

    @cached_property
    def can_forbid(self) -> bool:
        return self.enforced and any(type(term).forbids is not Term.forbids for term in self.terms)

    @cached_property
    def handling(self) -> Vector:
        return self._by_site(sum(term.handling_costs() for term in self.terms))

    @cached_property
    def fixed_costs(self) -> Vector:
        return self._by_site(sum(term.fixed_costs() for term in self.terms))

    def first_legs(self, origins: ArrayLike, hubs: ArrayLike) -> Matrix:
        return self.legs("collection", origins, hubs)

    def last_legs(self, hubs: ArrayLike, destinations: ArrayLike) -> Matrix:
        return self.legs("delivery", hubs, destinations)

    def direct_legs(self, origins: ArrayLike, destinations: ArrayLike) -> Matrix:
        if not self.has_direct_lanes:
            return np.full(np.broadcast(origins, destinations).shape, np.inf)
        return self.legs("direct", origins, destinations)

    def through_hubs(self, hubs: Indices) -> Matrix:
        """[k, l]: the transfer and the handling from arriving at the first hub to leaving the second."""
        handling, transfers = self.handling[hubs], self.legs("transfer", hubs[:, None], hubs)
        return transfers + handling[:, None] + handling * ~np.eye(len(hubs), dtype=bool)

    def legs(self, kind: LegKind, starts: ArrayLike, ends: ArrayLike) -> Matrix:
        """What a unit pays. It is infinite on a leg that is forbidden, or that has no cost in the data."""
        starts = self.senders(kind, starts, ends)
        prices = np.fmin(self.prices(kind, starts, ends), np.inf)  # Infinity takes the place of NaN.
        return np.where(self.forbids(kind, starts, ends), np.inf, prices) if self.can_forbid else prices

    def prices(self, kind: LegKind, starts: Indices, ends: ArrayLike) -> Matrix:
        """The same from real sites, whatever the rules say, and NaN where the data has no cost.

        Demand with no origin has no first leg, and a hub pays nothing to reach itself. It may pay to deliver in its
        own town.
        """
        sites, ends = np.maximum(starts, 0), np.asarray(ends)
        costs = np.zeros(())
        for term in self.terms:
            costs = term.unit_costs(kind, sites, ends, costs)
        if kind in ("collection", "transfer"):
            return np.where((starts == ends) | (starts == POOL), 0.0, costs)
        return costs

    def forbids(self, kind: LegKind, starts: Indices, ends: ArrayLike) -> Mask:
        """No rule forbids a site its own hub, or demand with no origin any hub."""
        forbidden = np.zeros((), dtype=bool)
        if not self.can_forbid:
            return forbidden
        for term in self.terms:
            forbidden = forbidden | term.forbids(kind, np.maximum(starts, 0), np.asarray(ends))
        return forbidden & (starts != ends) & (starts != POOL)

    def senders(self, kind: LegKind, starts: ArrayLike, ends: ArrayLike) -> Indices:
        """The starts, with the pool replaced by the cheapest plant that the rules allow for each end, if any."""
        starts, plants = np.asarray(starts), self.given.dataset.plant_sites[:, None]
        if not len(plants) or not (starts == POOL).any():
            return starts
        reached, place = np.unique(ends, return_inverse=True)
        prices = np.nan_to_num(self.prices(kind, plants, reached), nan=np.inf, posinf=np.inf)
        unusable = np.isinf(prices) | self.forbids(kind, plants, reached)
        # A factor of zero makes every plant free. The nearest one then supplies.
        unit_costs = self.given.geography.cost(plants, reached)
        best = plants[np.lexsort((unit_costs, prices, unusable), axis=0)[0], 0]
        return np.where(starts == POOL, best[place].reshape(np.shape(ends)), starts)

    def _by_site(self, amounts: Vector | float) -> Vector:
        return np.zeros(len(self.given.dataset.sites)) + amounts
