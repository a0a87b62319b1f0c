"""A service floor: at least a share of the expected volume has a last leg within a distance."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.geography import Geography
from fuzzyhub.core.terms.term import Breach, Inputs, Term
from fuzzyhub.core.terms.traffic import Traffic

# What rounding may take from the share.
SHARE_TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class MinService(Term):
    name = "a service floor"
    geography: Geography
    share: float
    distance: float

    @classmethod
    def of(cls, given: Inputs) -> Self | None:
        floor = given.settings.min_service
        if floor is None or not floor.share:
            return None
        if given.geography.source is None:
            raise InputError("A service floor needs coordinates or a table of distances. Add either one.")
        return cls(given.geography, floor.share, floor.distance)

    def are_near(self, starts: Indices, ends: Indices) -> Mask:
        """A leg of unknown length cannot be shown to be near."""
        return np.asarray(self.geography.distance(starts, ends) <= self.distance)

    def share_served(self, traffic: Traffic) -> float:
        """A direct lane is its own last leg."""
        last_legs = [links for links in (traffic.links["delivery"], traffic.links["direct"]) if len(links.starts)]
        near = sum(links.volumes[self.are_near(links.starts, links.ends)].sum() for links in last_legs)
        whole = sum(links.volumes.sum() for links in last_legs)
        return float(near / whole) if whole else 1.0

    def broken_promises(self, traffic: Traffic) -> Iterator[Breach]:
        """The breach is in the share that lies beyond the distance."""
        if (served := self.share_served(traffic)) < self.share - SHARE_TOLERANCE:
            yield Breach("service", "", 1 - served, 1 - self.share)

    @property
    def in_words(self) -> str:
        return f"within {self.distance:,.10g} {'km' if self.geography.is_in_km else 'units'}"
