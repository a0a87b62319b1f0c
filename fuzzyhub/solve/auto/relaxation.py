"""The Lagrangian relaxation of one region: its multipliers, and the bound that they certify."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.arrays import Indices, Matrix, Vector
from fuzzyhub.solve.auto.layout import coarse_choices, first_hub_choices, no_paths, second_hub_paths
from fuzzyhub.solve.auto.rank_prices import count_prices, rank_constant, rise_prices
from fuzzyhub.solve.auto.region import Region
from fuzzyhub.solve.auto.scaling import Scaled, aligned_zeros
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.kernels.ascent import Pace, ascend, certify
from fuzzyhub.solve.kernels.paths import Singles
from fuzzyhub.solve.kernels.ranks import RisePrices
from fuzzyhub.solve.kernels.simd import WIDTH

# Origins × hubs × destinations. Beyond it, a destination has one multiplier for each hub, not one for each lane.
_MOST_PATH_CELLS = 44_000_000
_CELLS_BETWEEN_STOP_CHECKS = 100_000_000
_CELLS_PER_BLOCK = 2_000_000
# Far above what float64 sums of this length can lose, relative to the sizes of their terms.
_DOUBLE_ROUNDING = 1e-11
# The steps in u, μ and γ, for a step of 1 in v.
_FIRST_STEP = 2.3
_RISE_STEP = 5.0
_COUNT_STEP = 80.0
_MEMORY = 0.85
_DAMPING = 0.1
_DECAY = 0.96


@dataclass(frozen=True, eq=False)
class Multipliers:
    """Where an ascent ended, for a part of its region to start from."""

    hubs: Indices
    first: Matrix
    first_usage: Matrix
    unit: Matrix
    second: Singles
    second_usage: Singles
    opened: Vector
    rises: RisePrices
    slopes: Vector
    seen_counts: Vector

    @property
    def nbytes(self) -> int:
        """With an allowance for the node that holds them."""
        return 2 * self.second.nbytes + 4 * self.unit.nbytes + 2 * self.rises.seen.nbytes + 8000


@dataclass(frozen=True, eq=False)
class Certificate:
    """A valid bound, and at least how much it rises with each first leg, and with each hub open or closed."""

    bound: float
    leg_penalties: Matrix
    open_penalties: Vector
    close_penalties: Vector


class Relaxation:
    def __init__(self, scaled: Scaled, region: Region, start: Multipliers | None, stop: Stop) -> None:
        self.scaled, self.region = scaled, region
        self._stop, self._done = stop, 0
        free = len(region.undecided)
        self.by_lane = scaled.instance.size * free * scaled.padded <= _MOST_PATH_CELLS
        self.choices = first_hub_choices(scaled, region) if self.by_lane else coarse_choices(scaled, region, stop)
        self._paths = second_hub_paths(scaled, region) if self.by_lane else no_paths()
        self._priced, self._sums = aligned_zeros(free * scaled.padded), aligned_zeros(3 * WIDTH * free)
        self.rises = rise_prices(scaled, region, start.rises if start else None)
        self.counts = count_prices(scaled, region, *((start.slopes, start.seen_counts) if start else (None, None)))
        self.resumed = start is not None and len(start.first) == len(self.choices.mass)
        if start and self.resumed:
            self._resume(start)
        elif self.by_lane:
            for origins in self._blocks_of_origins():
                self._paths.multipliers[origins] = self._paths.usage[origins] = 0

    @property
    def cells(self) -> int:
        """The work of one step, in units of one multiplier's update."""
        first_hubs = self.choices.fixed.size * (20 + len(self.rises.sizes))
        return self._paths.multipliers.size + first_hubs + 400 * len(self.choices.mass)

    def multipliers(self) -> Multipliers:
        choices, paths = self.choices, self._paths
        first = choices.multipliers, choices.usage, choices.unit
        ranks = self.rises, self.counts.slopes, self.counts.seen
        return Multipliers(self.region.hubs, *first, paths.multipliers, paths.usage, choices.opened, *ranks)

    def restricted(self, region: Region) -> "Relaxation":
        """The relaxation of a part of this region, from the same multipliers. This one is spent."""
        if len(region.undecided) < len(self.region.undecided):
            return Relaxation(self.scaled, region, self.multipliers(), self._stop)
        self.region = region
        self.choices.fixed[: len(region.live)][~region.live] = np.inf
        if len(self.counts.slopes):
            self.counts = count_prices(self.scaled, region, self.counts.slopes, self.counts.seen)
        return self

    def ascend(self, step: float, count: int, leak: float) -> None:
        """Take `count` steps, each a little shorter than the one before."""
        batch, end = max(1, _CELLS_BETWEEN_STOP_CHECKS // self.cells), self._done + count
        arrays = self.choices, self._paths, self.rises, self.counts
        while self._done < end and not self._stop():
            turns = min(batch, end - self._done)
            steps = step, step * _FIRST_STEP, step * _RISE_STEP, step * _COUNT_STEP / self.scaled.instance.size
            ascend(*arrays, Pace(*steps, _DECAY, _MEMORY, leak, _DAMPING), self._priced, self._sums, self._done, turns)
            self._done += turns
            step *= _DECAY**turns

    def certify(self) -> Certificate | None:
        """The bound at the present multipliers, or None if the stop came first."""
        choices, needed = self.choices, self.region.needed
        costs, prices = np.empty(choices.fixed.shape), -choices.opening_costs
        rows, hubs = choices.fixed.shape
        batch = max(1, 10 * _CELLS_BETWEEN_STOP_CHECKS * rows // (self.cells * hubs))
        for row in range(0, rows, batch):
            if self._stop():
                return None
            span = row, min(row + batch, rows)
            certify(choices, self._paths, self.rises, self.counts, self._priced, *span, costs, prices)
        least, ranked = costs.min(axis=1), np.sort(prices)[::-1]
        constant, magnitude = rank_constant(self.rises, self.counts)
        opening = self.scaled.opening_costs[self.region.open].sum()
        magnitude += np.abs(least).sum() + np.abs(ranked[: needed + 1]).sum() + opening
        bound = least.sum() + constant + opening - ranked[:needed].sum() - _DOUBLE_ROUNDING * magnitude
        last_in, first_out = (ranked[needed - 1], ranked[needed]) if needed else (0.0, 0.0)
        penalties = (costs - least[:, None])[: len(choices.legs)]
        return Certificate(float(bound), penalties, np.maximum(last_in - prices, 0), np.maximum(prices - first_out, 0))

    def _resume(self, start: Multipliers) -> None:
        place = np.empty(self.scaled.instance.size, np.int64)
        place[start.hubs] = np.arange(len(start.hubs))
        columns, choices = place[self.region.hubs], self.choices
        undecided = columns[: len(self.region.undecided)]
        start.first.take(undecided, axis=1, out=choices.multipliers, mode="clip")
        start.first_usage.take(columns, axis=1, out=choices.usage, mode="clip")
        start.unit.take(columns, axis=1, out=choices.unit, mode="clip")
        choices.opened[:] = start.opened[undecided]
        for origins in self._blocks_of_origins():
            start.second[origins].take(undecided, axis=1, out=self._paths.multipliers[origins], mode="clip")
            start.second_usage[origins].take(undecided, axis=1, out=self._paths.usage[origins], mode="clip")

    def _blocks_of_origins(self) -> Iterator[slice]:
        """The first touch of a large array is slow, so it is done in blocks that heed the stop."""
        size = len(self._paths.multipliers)
        block = max(1, _CELLS_PER_BLOCK * size // max(self._paths.multipliers.size, 1))
        for first in range(0, size, block):
            if first and self._stop():
                return
            yield slice(first, first + block)
