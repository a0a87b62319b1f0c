"""Good ties for given hubs, within their room and the service floor."""

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.solve.supply import kernels
from fuzzyhub.solve.supply.tables import SupplyTables

_PRICING_PASSES = 40
_STIFFENING = 1.12
_LAST_PASSES = 30
_MOST_SWAPPING = 250


def good_ties(
    tables: SupplyTables, hubs: Indices, rooms: Vector, costs: Matrix, prices: Vector, random: np.random.Generator
) -> tuple[Indices, float] | None:
    """Each row's slot, and the cost with stock, or None if none was found that fit.

    `prices` are a guess of what the hubs' room and far volume are worth. They are corrected while a penalty on
    overload stiffens, so that a full hub passes rows on to make room for another's.
    """
    costs, far, weights = costs.T.copy(), tables.far[hubs].T.copy(), tables.weights
    own = tables.owners[:, None] == hubs
    costs[own.any(axis=1)[:, None] & ~own] = np.inf
    if np.isinf(costs.min(axis=1)).any():
        return None
    every, rooms = np.arange(len(costs)), np.append(rooms, tables.far_room)
    ties = (costs + weights[:, None] * prices[:-1] + far * prices[-1]).argmin(axis=1)
    loads = np.append(np.bincount(ties, weights, len(hubs)), far[every, ties].sum())
    usual = tables.total / len(costs) or 1.0
    unit_cost = (costs[every, ties].sum() + prices @ loads) / (usual * len(costs)) or 1.0
    stiffness = 0.1 * unit_cost / (rooms + usual)
    tying = kernels.Tying(costs, far, weights, rooms, tables.stock_rate, ties, loads, prices.copy(), stiffness)
    least_gain = 1e-10 * unit_cost * usual
    for _ in range(_PRICING_PASSES):
        moves = kernels.improve_ties(tying, random.permutation(every), 0, least_gain)
        tying.prices[:] = np.maximum(tying.prices + stiffness * (loads - rooms), 0.0)
        stiffness *= _STIFFENING
        if not (moves or tying.prices.any()):
            break
    priced = np.sort(costs + weights[:, None] * tying.prices[:-1] + far * tying.prices[-1], axis=1)
    undecided_first = np.argsort(priced[:, min(1, len(hubs) - 1)] - priced[:, 0], kind="stable")
    tying.prices[:] = 0.0
    for hardness in (1e2, 1e12):
        stiffness[:] = hardness * unit_cost / usual
        for _ in range(_LAST_PASSES):
            if not kernels.improve_ties(tying, undecided_first, min(len(costs), _MOST_SWAPPING), least_gain):
                break
    if (loads > rooms + 1e-12 * tables.total).any():
        return None
    return ties, float(costs[every, ties].sum() + tables.stock_rate * np.sqrt(np.maximum(loads[:-1], 0)).sum())
