"""A carrier's rate card: the price of one shipment, by bands of distance and quantity."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Notice

# A figure that is above a limit only by rounding still belongs to its band.
_ROUNDING = 1 - 1e-9


class Band(NamedTuple):
    """The price of a shipment up to and including both limits. An open band has an infinite limit."""

    max_km: float
    max_quantity: float
    price: float


def _checked(given: Iterable[Any]) -> tuple[Band, ...]:
    """From (max_km, max_quantity, price) entries in any order."""
    try:
        bands = sorted({Band(*map(float, entry)) for entry in given})
    except (TypeError, ValueError) as error:
        raise InputError("Each band of a rate card needs three numbers: max_km, max_quantity and price.") from error
    if not bands:
        raise InputError("A rate card needs at least one band.")
    for band in bands:
        if not (band.max_km >= 0 and band.max_quantity > 0 and 0 <= band.price < inf):
            raise InputError(f"The rate card has the band {tuple(band)}. It needs a positive quantity and a price.")
    for (km, quantity), count in Counter(band[:2] for band in bands).items():
        if count > 1:
            raise InputError(f"The rate card has {count} prices for up to {km:g} km and {quantity:g} units. Keep one.")
    return tuple(bands)


@dataclass(frozen=True)
class RateCard:
    """The price of one shipment. Each band of distance may have its own bands of quantity.

    `bands` are (max_km, max_quantity, price) entries. `name` is what reports call the card, and `notices` are the
    assumptions made in reading it.
    """

    bands: tuple[Band, ...]
    name: str = field(default="", repr=False, compare=False)
    notices: tuple[Notice, ...] = field(default=(), repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "bands", _checked(self.bands))

    @property
    def total(self) -> float:
        """The sum of its prices, by which a report tells two cards of one name apart."""
        return round(sum(band.price for band in self.bands), 6)

    @cached_property
    def distances(self) -> Vector:
        """The upper limit of each band of distance."""
        return np.unique([band.max_km for band in self.bands])

    def offers(self, km: Matrix) -> np.ndarray:
        return km * _ROUNDING <= self.distances[-1]

    def distance_band(self, km: Matrix) -> Indices:
        """A distance that is not offered counts as the last band, since today's network may still go that far."""
        return np.minimum(np.searchsorted(self.distances, km * _ROUNDING), len(self.distances) - 1)

    def prices_in(self, distance_band: int, quantities: Vector) -> Vector:
        """A quantity above the last band goes as full loads of that band, and a rest."""
        _, limits, prices = np.array([band for band in self.bands if band.max_km == self.distances[distance_band]]).T
        full_loads = np.maximum(np.ceil(quantities * _ROUNDING / limits[-1]) - 1, 0)
        rests = quantities - full_loads * limits[-1] if full_loads.any() else quantities
        of_rest = prices[np.searchsorted(limits[:-1], rests * _ROUNDING)]
        return np.where(quantities > 0, full_loads * prices[-1] + of_rest, 0.0)

    def price(self, km: Vector, quantities: Vector) -> Vector:
        bands, prices = self.distance_band(km), np.zeros(len(km))
        for band in np.unique(bands):
            prices[bands == band] = self.prices_in(band, quantities[bands == band])
        return np.where(np.isnan(km), np.nan, prices)
