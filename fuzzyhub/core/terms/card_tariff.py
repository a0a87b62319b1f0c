"""Deliveries priced by a rate card, which offers no distance beyond its last band."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.core.choices.rate_card import RateCard
from fuzzyhub.core.terms.delivery_tariff import DeliveryTariff, shipments_for
from fuzzyhub.core.terms.limits import DeliveryLimit
from fuzzyhub.core.terms.term import Breach, Inputs
from fuzzyhub.core.terms.traffic import LegKind, Traffic


@dataclass(frozen=True, eq=False)
class CardTariff(DeliveryTariff):
    name = "a rate card"
    card: RateCard

    @classmethod
    def of(cls, given: Inputs) -> Self | None:
        if (card := given.settings.rate_card) is None:
            return None
        ledger = shipments_for(given, "A rate card", "rate_card")
        return cls(given.geography, ledger, given.settings.direct is None and ledger.has_origins, False, card)

    def price(self, km: Vector, quantities: Vector) -> Vector:
        return self.card.price(km, quantities)

    def mix_prices(self, mixes: Indices, km: Matrix) -> Matrix:
        return self._by_band[self.card.distance_band(km), mixes]

    def forbids(self, kind: LegKind, starts: Indices, ends: Indices) -> Mask | bool:
        return kind == "delivery" and ~self.card.offers(self.geography.distance(starts, ends))

    def forbidden_legs(self, traffic: Traffic) -> Iterator[Breach]:
        return self.reach.forbidden_legs(traffic)

    @property
    def reach(self) -> DeliveryLimit:
        return DeliveryLimit(self.geography, None, float(self.card.distances[-1]))

    @cached_property
    def _by_band(self) -> Matrix:
        """[band of distance, mix]."""
        bands = range(len(self.card.distances))
        return np.array([self.mixes.sums(self.card.prices_in(band, self.mixes.quantities)) for band in bands])
