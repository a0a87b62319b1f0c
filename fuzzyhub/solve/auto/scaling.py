"""An instance in the units and the layout that the relaxation's kernels need."""

from math import prod

import numpy as np

from fuzzyhub.core.arrays import Matrix, Vector
from fuzzyhub.solve.auto.instance import Candidate, Instance
from fuzzyhub.solve.auto.layers import rank_layers
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.kernels.paths import Singles
from fuzzyhub.solve.kernels.simd import WIDTH

# Dearer unit costs are lowered to this, which keeps every bound valid and every float32 sum finite.
FAR = 1e25
# Likewise for collection costs, in objectives. The terms of the ranked part cancel on them, which costs precision.
LONGEST_LEG = 1e4
_SMALLEST_SHARE = 1e-20
_DENSE_BINS = 96
_TAIL_BINS = 16


class Scaled:
    """Units in which the total flow and a good network's objective are 1, whatever the scale of the input."""

    def __init__(self, instance: Instance, good: Candidate) -> None:
        case, size = instance.case, instance.size
        self.instance, self.objective = instance, good.value
        sent = np.maximum(case.flows.sum(axis=1), case.volumes)
        total = sent.sum() or 1.0
        # A site that sends nothing still needs multipliers, if a limit on its first leg binds it.
        self.mass = np.maximum(sent / total, 1e-3 / size)
        self.costs = np.minimum(case.costs / good.value * total, FAR)
        self.flows = case.flows / total
        self.legs = np.minimum((case.volumes / total)[:, None] * self.costs, LONGEST_LEG)
        self.opening_costs = np.minimum(case.rules.opening_costs / good.value, FAR)
        typical_leg = self.mass @ self.costs[np.arange(size), good.network.first_hub]
        self.leg_scales = self.mass * max(min(typical_leg, 10.0), 1e-3)
        self.layers, self.guess = rank_layers(case), instance.thresholds(good.network)
        self.good_legs = np.sort(self.legs[np.arange(size), good.network.first_hub])
        self.edges = self._bin_edges() if self.layers.rest_totals.any() else np.zeros(1)
        self.bins = np.searchsorted(self.edges[1:-1], self.legs)
        self.padded = -(-size // WIDTH) * WIDTH
        shares = self.flows / self.mass[:, None]
        self.shares = self.packed(np.where(shares < _SMALLEST_SHARE, 0, shares))
        self.transfer = (case.beta * self.costs).astype(np.float32)
        self.delivery = self.packed(case.delta * self.costs)
        self._open_road: Matrix | None = None

    def packed(self, rows: Matrix | Singles) -> Singles:
        """Rows over the destinations, padded with zeros to whole packs."""
        packed = aligned_zeros(len(rows), self.padded)
        packed[:, : rows.shape[1]] = rows
        return packed

    def _bin_edges(self) -> Vector:
        """Bins that are narrow where a good network has many legs, and then widen up to the longest leg of all."""
        longest = self.legs.max() or 1.0
        legs = np.unique([0.0, *self.good_legs])
        dense = np.quantile(legs, np.linspace(0, 1, _DENSE_BINS + 1))
        return np.unique([*dense, *np.geomspace(legs[-1] or longest / 1e3, longest, _TAIL_BINS + 1)])

    def open_road(self, stop: Stop) -> Matrix:
        """Σ_m w[j, m]·min over all sites l of β·c[k, l] + min(β, δ)·c[l, m]. Rows not reached in time stay 0."""
        if self._open_road is None:
            case = self.instance.case
            last_legs, unit = min(case.beta, case.delta) * self.costs, np.zeros(self.costs.shape)
            for first in range(len(unit)):
                if stop():
                    break
                unit[first] = (last_legs + case.beta * self.costs[first, :, None]).min(axis=0)
            self._open_road = self.flows @ unit.T
        return self._open_road


def aligned_zeros(*shape: int) -> Singles:
    """A float32 array whose packs never straddle two cache lines."""
    size = prod(shape)
    buffer = np.zeros(size + WIDTH, np.float32)
    offset = -buffer.ctypes.data % (4 * WIDTH) // 4
    return buffer[offset : offset + size].reshape(shape)
