"""The Lagrangian relaxation of one region: its arrays, and the bound that they certify."""

from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.kernels.ascent import Choices, Pace, ascend, certify
from fuzzyhub.solve.kernels.paths import Paths, Singles
from fuzzyhub.solve.kernels.ranks import RankPrices, rank_constant
from fuzzyhub.solve.kernels.simd import WIDTH
from fuzzyhub.solve.region import Region
from fuzzyhub.solve.scaling import FAR, Scaled, aligned_zeros
from fuzzyhub.solve.tune import T

# Origins × hubs × destinations. Beyond it, a destination has one multiplier for each hub, not one for each lane.
MOST_PATH_CELLS = 44_000_000
_CELLS_BETWEEN_STOP_CHECKS = 100_000_000
# Far above what float64 sums of this length can lose, relative to the sizes of their terms.
_DOUBLE_ROUNDING = 1e-11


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
    ranks: RankPrices

    @property
    def nbytes(self) -> int:
        return self.second.nbytes + self.second_usage.nbytes + 3 * self.unit.nbytes + 2 * self.ranks.seen.nbytes


@dataclass(frozen=True, eq=False)
class Certificate:
    """A valid bound, and at least how much it rises with each first leg, and with each hub open or closed."""

    bound: float
    leg_penalties: Matrix
    open_penalties: Vector
    close_penalties: Vector
    prices: Vector


class Relaxation:
    def __init__(self, scaled: Scaled, region: Region, start: Multipliers | None, stop: Stop) -> None:
        self.scaled, self.region, self.steps = scaled, region, scaled.instance.steps
        self._stop, self._done = stop, 0
        size, free = scaled.instance.size, len(region.undecided)
        self.by_lane = size * free * scaled.padded <= MOST_PATH_CELLS
        self.choices = _choices(scaled, region) if self.by_lane else _coarse_choices(scaled, region, stop)
        self._paths = (
            _paths(scaled, region)
            if self.by_lane
            else Paths(*[aligned_zeros(0, 0)] * 5, *[aligned_zeros(0, 0, 0)] * 2, aligned_zeros(0, 0))
        )
        self._priced, self._sums = aligned_zeros(free * scaled.padded), aligned_zeros(3 * WIDTH * free)
        self.resumed = start is not None and len(start.first) == len(self.choices.mass)
        self.ranks = _rank_prices(scaled, region, start.ranks if start else None)
        if start and self.resumed:
            self._resume(start)

    @property
    def cells(self) -> int:
        """The work of one step, in units of one multiplier's update."""
        return (
            self._paths.multipliers.size
            + self.choices.fixed.size * (20 + len(self.steps.sizes))
            + 400 * len(self.choices.mass)
        )

    def multipliers(self) -> Multipliers:
        choices, paths = self.choices, self._paths
        first = choices.multipliers, choices.usage, choices.unit
        return Multipliers(self.region.hubs, *first, paths.multipliers, paths.usage, choices.opened, self.ranks)

    def restricted(self, region: Region) -> "Relaxation":
        """The relaxation of a part of this region, from the same multipliers. This one is spent."""
        if len(region.undecided) < len(self.region.undecided):
            return Relaxation(self.scaled, region, self.multipliers(), self._stop)
        self.region = region
        self.choices.fixed[: len(region.live)][~region.live] = np.inf
        return self

    def ascend(self, step: float, count: int, decay: float, leak: float) -> None:
        """Take `count` steps, each `decay` times as long as the one before."""
        batch, end = max(1, _CELLS_BETWEEN_STOP_CHECKS // self.cells), self._done + count
        while self._done < end and not self._stop():
            turns = min(batch, end - self._done)
            down = T.down / self.scaled.instance.size**2
            pace = Pace(step, step * T.first, step * T.up, step * down, T.memory, leak, T.damping, decay)
            ascend(self.choices, self._paths, self.steps, self.ranks, pace, self._priced, self._sums, self._done, turns)
            self._done += turns
            step *= decay**turns

    def certify(self) -> Certificate:
        choices, needed = self.choices, self.region.needed
        costs, prices = np.empty(choices.fixed.shape), np.empty(len(choices.opened))
        certify(choices, self._paths, self.steps, self.ranks, self._priced, costs, prices)
        least = costs.min(axis=1)
        constant, magnitude = rank_constant(self.steps, self.ranks)
        ranked = np.sort(prices)[::-1]
        opening = self.scaled.opening_costs[self.region.open].sum()
        magnitude += np.abs(least).sum() + np.abs(ranked[: needed + 1]).sum() + opening
        bound = least.sum() + constant + opening - ranked[:needed].sum() - _DOUBLE_ROUNDING * magnitude
        last_in, first_out = ranked[needed - 1 : needed + 1] if needed else (0.0, 0.0)
        penalties = (costs - least[:, None])[: len(choices.legs)]
        return Certificate(
            float(bound), penalties, np.maximum(last_in - prices, 0), np.maximum(prices - first_out, 0), prices
        )

    def _resume(self, start: Multipliers) -> None:
        place = np.empty(self.scaled.instance.size, np.int64)
        place[start.hubs] = np.arange(len(start.hubs))
        columns, choices = place[self.region.hubs], self.choices
        undecided = columns[: len(self.region.undecided)]
        copies = [
            (start.first, undecided, choices.multipliers),
            (start.first_usage, columns, choices.usage),
            (start.unit, columns, choices.unit),
        ]
        if self.by_lane:
            copies.append((start.second, undecided, self._paths.multipliers))
            if T.keep_usage:
                copies.append((start.second_usage, undecided, self._paths.usage))
        for source, kept, target in copies:
            source.take(kept, axis=1, out=target, mode="clip")
        choices.opened[:] = start.opened[undecided]


def _choices(scaled: Scaled, region: Region) -> Choices:
    hubs, free = region.hubs, len(region.undecided)
    own = np.full(scaled.instance.size, -1)
    own[hubs] = np.arange(len(hubs))
    legs, steps = scaled.legs.take(hubs, axis=1), scaled.instance.steps
    cancellation = 1e-15 * len(steps.sizes) * (steps.base + np.abs(steps.sizes).sum())
    return Choices(
        mass=scaled.mass,
        scales=scaled.leg_scales,
        own=own,
        legs=legs,
        fixed=np.where(region.live, (steps.base - cancellation) * legs, np.inf),
        unit=np.zeros(legs.shape),
        multipliers=np.zeros((len(legs), free)),
        usage=np.zeros(legs.shape),
        opening_costs=scaled.opening_costs[region.undecided],
        opened=np.full(free, region.needed / max(free, 1)),
        needed=region.needed,
    )


def _coarse_choices(scaled: Scaled, region: Region, stop: Stop) -> Choices:
    """A second row for each site, in which it picks a hub to be delivered from, whoever sends to it.

    With b = min(β, δ): d(k, m) ≥ min over all sites l of (β·c[k, l] + b·c[l, m]) + (δ − b)·min over hubs c[l, m].
    """
    origins, case, hubs = _choices(scaled, region), scaled.instance.case, region.hubs
    received = scaled.flows.sum(axis=0)
    deliveries = max(case.delta - case.beta, 0) * received[:, None] * scaled.costs[hubs].T
    fixed = np.ascontiguousarray(np.vstack([origins.fixed + scaled.open_road(stop)[:, hubs], deliveries]))
    return origins._replace(
        mass=np.concatenate([origins.mass, received * max(case.delta - case.beta, 0)]),
        own=np.tile(origins.own, 2),
        fixed=fixed,
        unit=np.zeros(fixed.shape),
        multipliers=np.zeros((len(fixed), len(region.undecided))),
        usage=np.zeros(fixed.shape),
    )


def _paths(scaled: Scaled, region: Region) -> Paths:
    size, free, padded = scaled.instance.size, len(region.undecided), scaled.padded
    transfer = scaled.transfer[region.hubs]
    delivery = scaled.packed(scaled.delivery[region.undecided])
    settled = aligned_zeros(len(transfer), padded)
    settled[:] = 4 * FAR
    for hub in region.open:
        np.minimum(settled, transfer[:, hub, None] + scaled.delivery[hub], out=settled)
    # Flow for an open hub has that hub as its second hub.
    settled[:, region.open], delivery[:, region.open] = transfer[:, region.open], 4 * FAR
    floor, picked = aligned_zeros(free, padded), aligned_zeros(size, padded)
    floor[np.arange(free), region.undecided] = -FAR
    picked[:] = -1
    multipliers, usage = aligned_zeros(size, free, padded), aligned_zeros(size, free, padded)
    return Paths(
        scaled.shares, transfer.take(region.undecided, axis=1), delivery, settled, floor, multipliers, usage, picked
    )


def _rank_prices(scaled: Scaled, region: Region, start: RankPrices | None) -> RankPrices:
    steps, size = scaled.instance.steps, scaled.instance.size
    up = steps.sizes[:, None] > 0
    if start is None:
        even = np.repeat(steps.counts[:, None] / size, size, axis=1)
        start = RankPrices(
            region.low, region.high, scaled.thresholds, even, np.where(up, scaled.thresholds[:, None], even)
        )
    seen = np.where(up, start.seen.clip(region.low[:, None], region.high[:, None]), start.seen)
    return RankPrices(region.low, region.high, start.thresholds.copy(), start.multipliers.copy(), seen)
