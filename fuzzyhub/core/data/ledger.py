"""The shipments behind the flows, one by one, with what was paid for each."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from hashlib import sha256

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector, frozen_array
from fuzzyhub.core.data.geography import DistanceSource, Geography
from fuzzyhub.core.data.lanes import POOL, lane_keys

_HELD_OUT_SHARE = 0.2
_COLUMNS = {"origins": np.int64, "destinations": np.int64, "quantities": float, "charges": float, "rows": np.int64}


@dataclass(frozen=True)
class Formula:
    """charge = max(minimum, (a + b·km)·q^e) for one shipment of quantity q, with a, b, minimum ≥ 0 and 0 ≤ e ≤ 1."""

    a: float
    b: float
    e: float
    minimum: float

    def price(self, km: Matrix, quantities: Matrix) -> Matrix:
        charges = np.maximum(self.minimum, (self.a + self.b * km) * quantities**self.e)
        return np.where(quantities > 0, charges, 0.0)

    def times(self, factor: float) -> "Formula":
        return Formula(self.a * factor, self.b * factor, self.e, self.minimum * factor)


@dataclass(frozen=True)
class Fit:
    """The `formula` for a ledger whose priced shipments went `mean_km` on average, or the `fault` if it has none."""

    formula: Formula | None = None
    mean_km: float = 0.0
    fault: str = ""


@dataclass(frozen=True, eq=False)
class Pairs:
    """The distinct pairs of sites that a ledger's rows join, with their whole `volumes`, and the pair of each row."""

    origins: Indices
    destinations: Indices
    keys: Indices
    volumes: Vector
    of_rows: Indices


@dataclass(frozen=True, eq=False)
class Ledger:
    """Shipments over so many `periods` of the flows. Sites are given by position, and `rows` are those of the file.

    A charge is NaN where none is known. A ledger `of_deliveries` has today's hubs as its origins. Its transfers
    to other hubs and to plants are not among the shipments, and only their totals are kept.
    `fits` has a tariff for each kind of distance. They follow from the rest, and are no part of the fingerprint.
    """

    origins: Indices
    destinations: Indices
    quantities: Vector
    charges: Vector
    rows: Indices
    periods: float = 1.0
    of_deliveries: bool = False
    transfer_volume: float = 0.0
    transfer_cost: float = 0.0
    fits: Mapping[DistanceSource, Fit] = field(default_factory=dict)

    def __post_init__(self) -> None:
        shape = (np.size(self.quantities),)
        for name, kind in _COLUMNS.items():
            object.__setattr__(self, name, frozen_array(getattr(self, name), shape, f"ledger's {name}", kind))

    def __len__(self) -> int:
        return len(self.quantities)

    def only(self, kept: Mask) -> "Ledger":
        return replace(self, **{name: getattr(self, name)[kept] for name in _COLUMNS})

    def is_within(self, site_count: int) -> bool:
        ends = np.concatenate([np.maximum(self.origins, 0), self.destinations])
        return bool(self.origins.min() >= POOL and ends.min() >= 0 and ends.max() < site_count)

    @cached_property
    def fingerprint(self) -> str:
        digest = sha256(repr((float(self.periods), self.of_deliveries)).encode())
        for values in (self.origins, self.destinations, self.quantities, self.charges):
            digest.update(values.tobytes())
        return digest.hexdigest()

    @cached_property
    def priced(self) -> Mask:
        """The shipments that can be set against a model: those with a positive charge."""
        return self.charges > 0

    @property
    def paid(self) -> float:
        """In one period."""
        return float(self.charges[self.priced].sum()) / self.periods

    @property
    def has_origins(self) -> bool:
        return bool((self.origins != POOL).all())

    @cached_property
    def pairs(self) -> Pairs:
        all_keys = lane_keys(self.origins, self.destinations)
        keys, firsts, of_rows = np.unique(all_keys, return_index=True, return_inverse=True)
        volumes = np.bincount(of_rows, self.quantities).astype(np.float64)
        return Pairs(self.origins[firsts], self.destinations[firsts], keys, volumes, of_rows)

    def distances(self, geography: Geography) -> Vector:
        """From each row's origin to its destination, or NaN where that is not known."""
        if geography.source is None or not self.has_origins:
            return np.full(len(self), np.nan)
        return geography.distance(self.pairs.origins, self.pairs.destinations)[self.pairs.of_rows]

    @cached_property
    def hubs(self) -> Indices:
        """The hubs that deliver today."""
        return np.flatnonzero(np.bincount(self.origins)) if self.of_deliveries else self.origins[:0]

    @cached_property
    def held_out(self) -> Mask:
        """The shipments that a fit may not see, so that its error can be measured on them.

        Steps of the golden ratio spread them evenly, in step with no pattern of the file, and alike on every machine.
        """
        return np.arange(1, len(self) + 1) * (np.sqrt(5) - 1) / 2 % 1 < _HELD_OUT_SHARE
