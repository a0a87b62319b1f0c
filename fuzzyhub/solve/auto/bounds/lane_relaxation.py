"""The relaxation of a region in which each lane chooses its whole route alone."""

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.solve.auto.bounds import step_sizes as paces
from fuzzyhub.solve.auto.bounds.packs import aligned_zeros
from fuzzyhub.solve.auto.bounds.region import Region
from fuzzyhub.solve.auto.bounds.relaxation import Certificate, Multipliers, Relaxation
from fuzzyhub.solve.auto.case.scaling import Scaled
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.kernels.ascent import SINGLE_ROUNDING
from fuzzyhub.solve.kernels.free_lanes import FreeLanes, ascend_lanes, certify_lanes, spread_legs
from fuzzyhub.solve.kernels.opening import StepSizes
from fuzzyhub.solve.kernels.paths import FAR, Singles
from fuzzyhub.solve.kernels.routes import shortest_onward
from fuzzyhub.solve.kernels.simd import WIDTH

# No term of a route's cost is negative, so each rounding is a share of the cost itself.
_ROUNDINGS = 16


class LaneRelaxation(Relaxation):
    kind = "lanes"

    def __init__(self, scaled: Scaled, region: Region, start: Multipliers | None, stop: Stop) -> None:
        super().__init__(scaled, region, stop)
        self._lanes = (_whole_rows if scaled.by_whole_row else _single_lanes)(scaled, region)
        self.step_sizes = paces.PICKING_LANES if len(self._lanes.far) or len(scaled.direct) else paces.BLENDING_LANES
        self._resume(start)

    @property
    def cells(self) -> int:
        return self._lanes.alone.size * (4 if len(self._lanes.far) else 1) + 2000

    def served(self) -> Vector:
        return np.einsum("pl,phl->h", self._lanes.shares, self._lanes.usage[:, : len(self.region.undecided)]).astype(
            np.float64
        )

    def certify(self) -> Certificate | None:
        if self.stop():
            return None
        earnings = np.zeros(len(self.region.undecided))
        paid = certify_lanes(self._lanes, self.opening.prices.astype(np.float32), earnings)
        no_ties = np.zeros(self.region.live.shape)
        return self._certificate(paid * (1 - _ROUNDINGS * SINGLE_ROUNDING), paid, earnings, no_ties)

    def _by_hub(self) -> tuple[np.ndarray, ...]:
        return self._lanes.multipliers, self._lanes.usage

    def _step(self, step_sizes: StepSizes, count: int) -> None:
        ascend_lanes(self._lanes, self.opening, step_sizes, count)


def own_legs_only(legs: Singles, owners: Indices, free: int) -> Singles:
    """legs[hub, site], where a site that is an open hub uses no other. The open hubs follow `free` undecided ones."""
    columns = free + np.flatnonzero(owners[free:] >= 0)
    own = legs[columns, owners[columns]]
    legs[:, owners[columns]] = FAR
    legs[columns, owners[columns]] = own
    return legs


def _whole_rows(scaled: Scaled, region: Region) -> FreeLanes:
    rows, hubs = scaled.instance.rows, region.hubs
    count, loads = -(-rows // WIDTH), np.maximum(scaled.loads, 1e-300)[:, None]
    units = np.minimum((scaled.legs.take(hubs, axis=1) + scaled.staying_costs(region)) / loads, FAR)
    own_legs_only(units.T, scaled.instance.arrays.own_rows[hubs], len(region.undecided))
    alone, shares, direct = (
        aligned_zeros(count, len(hubs), WIDTH),
        aligned_zeros(count, WIDTH),
        aligned_zeros(count, WIDTH),
    )
    shares.ravel()[:rows], direct[:] = np.where(scaled.loads > 1e-20, scaled.loads, 0.0), FAR
    places = np.minimum(np.arange(count * WIDTH), rows - 1).reshape(count, WIDTH)
    spread_legs(units.astype(np.float32), places, np.ones(shares.shape, np.float32), alone)
    return _with_state(region, shares, direct, alone, *[aligned_zeros(0, 0, 0)] * 3, aligned_zeros(0, 0))


def _single_lanes(scaled: Scaled, region: Region) -> FreeLanes:
    arrays, packs, hubs, free = scaled.instance.arrays, scaled.lane_packs, region.hubs, len(region.undecided)
    near_legs = own_legs_only(scaled.near[hubs], arrays.own_rows[hubs], free)
    far_legs = own_legs_only(scaled.far[hubs], arrays.own_ends[hubs], free)
    through, count = scaled.through[hubs].take(hubs, axis=1), len(packs.shares)

    def spread(legs: Singles, sites: Indices, ratios: Singles, out: Singles | None = None) -> Singles:
        out = aligned_zeros(count, len(hubs), WIDTH) if out is None else out
        spread_legs(np.ascontiguousarray(legs.T, dtype=np.float32), sites, ratios, out)
        return out

    alone, near, onward, far = aligned_zeros(count, len(hubs), WIDTH), *[aligned_zeros(0, 0, 0)] * 3
    alone[:] = through.diagonal()[:, None]
    np.fill_diagonal(through, FAR)
    if scaled.instance.sides.has_transfers:
        shortest = np.empty(far_legs.shape)
        shortest_onward(through.astype(np.float64), far_legs.astype(np.float64), shortest)
        near, far = spread(near_legs, packs.rows, packs.near_ratios), spread(far_legs, packs.ends, packs.far_ratios)
        onward = spread(shortest.astype(np.float32), packs.ends, np.minimum(packs.far_ratios, np.float32(1)))
        alone += far
        frees_room = scaled.instance.is_limited and not arrays.near_counts
        second_hubs_pay = frees_room or (onward < alone).any()
        alone += near
        if not second_hubs_pay:
            near = onward = far = aligned_zeros(0, 0, 0)
    else:
        spread(far_legs, packs.ends, packs.far_ratios, spread(near_legs, packs.rows, packs.near_ratios, alone))
    return _with_state(region, packs.shares, packs.direct, alone, near, onward, far, through)


def _with_state(region: Region, *tables: Singles) -> FreeLanes:
    arrays, count, hubs = region.instance.arrays, len(tables[0]), len(region.hubs)
    picked = aligned_zeros(count, 2, WIDTH)
    picked[:] = -1
    state = aligned_zeros(count, len(region.undecided), WIDTH), aligned_zeros(count, hubs, WIDTH), picked
    scratch = aligned_zeros(hubs, 4, WIDTH), aligned_zeros(hubs, WIDTH)
    return FreeLanes._make((*tables, *state, *scratch, arrays.near_counts, arrays.far_counts))
