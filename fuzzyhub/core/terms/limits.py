"""Limits on the first leg and on the last, by unit cost or by distance."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.geography import Geography
from fuzzyhub.core.terms.term import Breach, Inputs, Term
from fuzzyhub.core.terms.traffic import LegKind, Traffic


@dataclass(frozen=True, eq=False)
class LegLimit(Term):
    """The most that some kinds of leg may have of unit cost, before their factor, and of distance."""

    kinds: ClassVar[tuple[LegKind, ...]]
    # Names the kind of a breach, as in "leg_cost".
    prefix: ClassVar[str]
    geography: Geography
    cost: float | None
    distance: float | None

    @classmethod
    def within(cls, geography: Geography, cost: float | None, distance: float | None) -> Self | None:
        if distance is not None and geography.source is None:
            raise InputError("A limit on distance needs coordinates or a table of distances. Add either one.")
        return None if cost is None and distance is None else cls(geography, cost, distance)

    def forbids(self, kind: LegKind, starts: Indices, ends: Indices) -> Mask | bool:
        if kind not in self.kinds:
            return False
        too_dear = self.cost is not None and self.geography.cost(starts, ends) > self.cost
        # A leg of unknown length cannot be shown to keep to the limit.
        too_far = self.distance is not None and ~(self.geography.distance(starts, ends) <= self.distance)
        return np.logical_or(too_dear, too_far)

    def forbidden_legs(self, traffic: Traffic) -> Iterator[Breach]:
        links, ids = [traffic.links[kind] for kind in self.kinds], self.geography.sites.ids
        starts = np.concatenate([some.starts[some.are_trips] for some in links])
        ends = np.concatenate([some.ends[some.are_trips] for some in links])
        for what, limit, measure in (
            ("cost", self.cost, self.geography.cost),
            ("distance", self.distance, self.geography.distance),
        ):
            if limit is not None:
                longest = np.zeros(len(ids))
                np.fmax.at(longest, starts if "collection" in self.kinds else ends, measure(starts, ends))
                for site in np.flatnonzero(longest > limit):
                    yield Breach(f"{self.prefix}_{what}", ids[site], float(longest[site]), limit)

    @property
    def in_words(self) -> str:
        parts = [] if self.cost is None else [f"a unit cost of {self.cost:,.10g}"]
        if self.distance is not None:
            parts.append(f"{self.distance:,.10g} {'km' if self.geography.is_in_km else 'units'}")
        return " and ".join(parts)


class FirstLegLimit(LegLimit):
    name = "a limit on the first leg"
    kinds = ("collection",)
    prefix = "leg"

    @classmethod
    def of(cls, given: Inputs) -> Self | None:
        return cls.within(given.geography, given.settings.max_leg_cost, given.settings.max_leg_distance)


class DeliveryLimit(LegLimit):
    """A direct lane is its own last leg."""

    name = "a delivery limit"
    kinds = ("delivery", "direct")
    prefix = "delivery"

    @classmethod
    def of(cls, given: Inputs) -> Self | None:
        return cls.within(given.geography, given.settings.max_delivery_cost, given.settings.max_delivery_distance)
