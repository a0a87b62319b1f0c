"""The kinds of truck that may run one kind of line: what one costs there, and how many a volume takes."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fuzzyhub.core.base.arrays import Matrix, Vector
from fuzzyhub.core.choices.rates import Rate
from fuzzyhub.core.data.geography import Geography
from fuzzyhub.core.terms.fleet_mix import ROOM_TOLERANCE, cheapest_mix


def whole_departures(departures: float) -> int:
    """Rounded up, but not from just above a whole number: five a week are 1.03 on each of 252 working days."""
    return math.ceil(departures - 0.1)


@dataclass(frozen=True, eq=False)
class Fleet:
    """A line that runs makes at least `least` departures. With `round_trips`, each truck comes back as well.

    A truck pays for its km, its departure and any crossings, all times the `calibration`. Figures of the
    `kinds` lie along the last axis. The kind that is cheapest for each unit and km comes last.
    """

    geography: Geography
    kinds: tuple[Rate, ...]
    least: float
    round_trips: bool = False
    departure_cost: float = 0.0
    crossing_cost: float = 0.0
    calibration: float = 1.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "kinds", tuple(sorted(self.kinds, key=lambda kind: -kind.per_unit)))

    @cached_property
    def sizes(self) -> Vector:
        return np.array([kind.size for kind in self.kinds])

    @cached_property
    def rooms(self) -> Vector:
        """The most that a truck is loaded on average."""
        return self.sizes * [kind.fill for kind in self.kinds]

    def one_way(self, starts: ArrayLike, ends: ArrayLike) -> Matrix:
        """What one truck costs from one site to another. It is NaN where the distance is not known."""
        km, crossings = self.geography.distance(starts, ends), self.geography.crossings(starts, ends)
        besides = np.asarray(self.departure_cost + self.crossing_cost * crossings)
        return self.calibration * (np.multiply.outer(km, [kind.cost for kind in self.kinds]) + besides[..., None])

    def prices(self, starts: ArrayLike, ends: ArrayLike) -> Matrix:
        """What one truck on a line costs, with its way back if it makes round trips."""
        there = self.one_way(starts, ends)
        return there + self.one_way(ends, starts) if self.round_trips else there

    def hire(self, volumes: Matrix, prices: Matrix) -> Matrix:
        """The cheapest numbers of trucks for lines with these volumes. A line that carries nothing does not run."""
        if len(self.kinds) == 1:
            needed = np.maximum(np.ceil(volumes / self.rooms[0] - ROOM_TOLERANCE), max(self.least, 1.0))
            return np.where(volumes > 0, needed, 0.0)[..., None]
        prices, volumes = np.broadcast_arrays(np.nan_to_num(prices), volumes[..., None])
        counts, scratch = np.zeros(prices.shape), np.zeros(len(self.kinds))
        for line in zip(*np.nonzero(volumes[..., 0] > 0), strict=True):
            cheapest_mix(volumes[line][0], self.least, self.rooms, prices[line], scratch, counts[line])
        return counts
