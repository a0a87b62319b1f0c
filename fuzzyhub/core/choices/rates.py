"""Rates in the planner's words, from which the cost factors χ, β and δ follow."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.values import Pair, finite_number, snapped
from fuzzyhub.core.data.dataset import Dataset

LEG_FACTORS = {"collection": "chi", "transfer": "beta", "delivery": "delta", "direct": "direct"}


@dataclass(frozen=True)
class Rate:
    """What a kind of leg costs.

    Args:
        cost: For each unit and km or, with a `size`, for each km of one truck.
        size: The units that a truck holds.
        fill: The share of its size that a truck carries on average, above 0 and at most 1.
    """

    cost: float
    size: float | None = None
    fill: float = 1.0

    def __post_init__(self) -> None:
        for name, label in {"cost": "rate", "size": "truck's size", "fill": "truck's fill"}.items():
            if name != "size" or self.size is not None:
                object.__setattr__(self, name, finite_number(getattr(self, name), label))
        object.__setattr__(self, "cost", snapped(self.cost, low=0))
        object.__setattr__(self, "fill", snapped(self.fill, high=1))
        if self.cost < 0:
            raise InputError(f"The rate is {self.cost:g}. It cannot be negative.")
        if self.size is not None and self.size <= 0:
            raise InputError(f"The truck's size is {self.size:g}. It must be above 0.")
        if not 0 < self.fill <= 1:
            raise InputError(f"The truck's fill is {self.fill:g}. It must be above 0 and at most 1; 85% is 0.85.")

    @property
    def per_unit(self) -> float:
        """cost / (size × fill)."""
        return self.cost if self.size is None else self.cost / (self.size * self.fill)


@dataclass(frozen=True)
class Rates:
    """A `Rate` for each kind of leg. A plain number is a cost for each unit and km. None leaves a factor as it is.

    Args:
        collection: From an origin to its first hub. It sets `chi`.
        transfer: Between hubs. It sets `beta`.
        delivery: From the last hub to a destination. It sets `delta`.
        direct: For a lane that bypasses the hubs. It sets `direct`, and so allows such lanes.
    """

    collection: Rate | None = None
    transfer: Rate | None = None
    delivery: Rate | None = None
    direct: Rate | None = None

    def __post_init__(self) -> None:
        for leg in LEG_FACTORS:
            given = getattr(self, leg)
            if given is not None and not isinstance(given, Rate):
                parts: Any = (given,) if isinstance(given, Real) else given
                object.__setattr__(self, leg, Rate(**parts) if isinstance(parts, Mapping) else Rate(*parts))

    def factors(self, dataset: Dataset) -> dict[str, Any]:
        """The fields of `Settings` that follow for this `dataset`. The costs of a table are taken as distances."""
        factors: dict[str, Any] = self._factors(dataset)
        if factors and dataset.unit_costs.is_table:
            factors["costs_are_distances"] = True
        return factors

    @property
    def truck_sizes(self) -> dict[str, Pair]:
        """The size and the fill of each leg's truck, for the setting of this name."""
        rates = {leg: getattr(self, leg) for leg in LEG_FACTORS}
        return {leg: (rate.size, rate.fill) for leg, rate in rates.items() if rate and rate.size}

    def _factors(self, dataset: Dataset) -> dict[str, float]:
        rates = {factor: getattr(self, leg) for leg, factor in LEG_FACTORS.items()}
        return {factor: rate.per_unit / (dataset.unit_costs.rate or 1.0) for factor, rate in rates.items() if rate}

    def explain(self, dataset: Dataset, settings: object) -> bool:
        """Whether the settings' factors are still those of these rates, and have not been set directly since."""
        factors = self._factors(dataset)
        return bool(factors) and all(math.isclose(getattr(settings, k) or 0.0, v) for k, v in factors.items())
