"""What adding up says of the capacities: the least that each row, and all flow together, puts on the hubs."""

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Vector
from fuzzyhub.core.terms.capacities import LOAD_TOLERANCE
from fuzzyhub.solve.kernels.routes import CaseArrays

_MOST_ROWS_TO_PAIR = 1000
_REFINEMENTS = 4


class LeastLoads:
    """A hub's load is at least the sum of its rows' `weights`, and the loads add up to at least `need`."""

    def __init__(self, arrays: CaseArrays) -> None:
        is_limited, rows = len(arrays.capacities) > 0, len(arrays.sent)
        self.capacities = arrays.capacities * (1 + LOAD_TOLERANCE) if is_limited else np.full(len(arrays.near), np.inf)
        self.binds = is_limited and not len(arrays.direct)
        self.weights = self.alone = arrays.sent * arrays.near_counts if self.binds and arrays.tied else np.zeros(rows)
        if self.binds and arrays.paired and arrays.far_counts:
            self.weights, self.alone = _paired_weights(arrays, self.capacities.max())
        self.need = max(self.weights.sum(), arrays.sent.sum()) * (1 - LOAD_TOLERANCE) * self.binds

    def holds(self, hub_sets: Indices) -> Mask:
        return self.capacities[hub_sets].sum(axis=-1) >= self.need

    def hubs_needed(self, kept: Indices, spare: Indices) -> int:
        """How many spare hubs it takes beside those kept. One more than there are, if all of them are too few."""
        held = self.capacities[kept].sum() + np.cumsum(np.append(0.0, -np.sort(-self.capacities[spare])))
        return int(np.searchsorted(held, self.need))

    def possible_ties(self, own_rows: Indices) -> Mask:
        """[row, hub]: whether the row fits, alone and beside the hub's own site."""
        own_weights = np.append(self.weights, 0.0)[own_rows]
        is_own = own_rows == np.arange(len(self.weights))[:, None]
        together = self.weights[:, None] + own_weights * ~is_own
        return np.maximum(together, self.alone[:, None]) <= self.capacities


def _paired_weights(arrays: CaseArrays, largest: float) -> tuple[Vector, Vector]:
    """A site loads its hub with all it sends and receives, less half of what it trades with others of the same hub.

    Those others must fit the largest hub too, which limits that trade as in a knapsack.
    """
    rows, is_local = len(arrays.sent), arrays.rows == arrays.ends
    alone = arrays.sent + arrays.received - np.bincount(arrays.rows, arrays.flows * is_local, rows)
    weights = (arrays.sent + arrays.received) / 2
    if rows > _MOST_ROWS_TO_PAIR or largest == np.inf:
        return weights, alone
    trade = np.zeros((rows, rows))
    trade[arrays.rows, arrays.ends] = arrays.flows * ~is_local
    trade = trade + trade.T
    for _ in range(_REFINEMENTS):
        sizes = np.maximum(weights, 1e-300)
        order = np.argsort(-trade / sizes, axis=1)
        sizes, gains = sizes[order], np.take_along_axis(trade, order, axis=1)
        left = (largest - weights)[:, None] - (np.cumsum(sizes, axis=1) - sizes)
        weights = np.maximum(weights, alone - (gains * left.clip(0, sizes) / sizes).sum(axis=1) / 2)
    return weights, alone
