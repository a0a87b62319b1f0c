"""The cheapest routes within the capacities, for given hubs and ties: a linear programme, with routes added as needed.

Only routes that are cheapest at some prices of the capacities matter. So the programme starts with few, its dual
values are the next prices, and it ends when those bring no new route. A hub may be overloaded at a fine a little
above its last price, which keeps the prices from leaping about.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.core.networks.network import DIRECT
from fuzzyhub.core.terms.capacities import LOAD_TOLERANCE
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.kernels.routes import CaseArrays, HubLegs
from fuzzyhub.solve.models.program import Program

_FIRST_MARGIN = 0.05
_MARGIN_GROWTH = 6.0
_WIDEST_MARGIN = 1e9
_MOST_ROUNDS = 200
_SMALLEST_SHARE = 1e-13
_CLOSED = 1e-11


class Routes(NamedTuple):
    """Shares of lanes, each by a near and a far slot."""

    lanes: Indices
    near: Indices
    far: Indices
    shares: Vector


class Rerouting(NamedTuple):
    """Routes that fit and their objective, if any were found below the cutoff, and a bound on that of all."""

    routes: Routes | None
    value: float
    bound: float
    prices: Vector


def route_costs(arrays: CaseArrays, legs: HubLegs, lanes: Indices, near: Indices, far: Indices) -> Vector:
    with np.errstate(invalid="ignore"):
        costs = arrays.near_flows[lanes] * legs.near[near, arrays.rows[lanes]]
        costs += (
            arrays.flows[lanes] * legs.through[near, far] + arrays.far_flows[lanes] * legs.far[far, arrays.ends[lanes]]
        )
    return np.where(near == DIRECT, arrays.direct[lanes], costs) if len(arrays.direct) else costs


def route_loads(arrays: CaseArrays, lanes: Indices, near: Indices, far: Indices) -> tuple[Indices, Vector]:
    """[2, route]: the slots that each route loads, and by how much."""
    flows, is_alone = arrays.flows[lanes] * (near != DIRECT), near == far
    loads = flows * np.where(is_alone, 1.0, arrays.near_counts), flows * ~is_alone * arrays.far_counts
    return np.maximum([near, far], 0), np.array(loads)


def reroute(
    arrays: CaseArrays,
    legs: HubLegs,
    at_prices: Callable[[Vector], tuple[float, Indices, Vector]],
    prices: Vector,
    cutoff: float,
    stop: Stop,
) -> Rerouting:
    """`at_prices` gives the ties' objective with priced loads, each lane's slots, and the loads."""
    capacities, every_lane = arrays.capacities[legs.hubs], np.arange(len(arrays.flows))
    limited, total = np.flatnonzero(capacities < np.inf), arrays.sent.sum()
    value, base, base_loads = at_prices(prices)
    unit = value / total or 1.0
    base_value, base_costs = value - prices @ base_loads, route_costs(arrays, legs, every_lane, *base)
    bound, slots, margins = -np.inf, base, np.full(len(limited), _FIRST_MARGIN * unit)
    others, best, width = np.zeros(0, np.int64), Rerouting(None, np.inf, -np.inf, prices), len(legs.hubs) + 1
    fines, is_over = prices[limited] + margins, np.zeros(len(limited), dtype=bool)
    for _ in range(_MOST_ROUNDS):
        earned = prices[limited] @ capacities[limited] * (1 + LOAD_TOLERANCE / 2)
        bound = max(bound, float(value - earned - 1e-13 * earned))
        if bound >= cutoff or best.value - bound <= _CLOSED * bound or margins.max() > _WIDEST_MARGIN * unit:
            break
        moved = np.flatnonzero((slots != base).any(axis=0) & (arrays.flows > 0))
        known, others = (
            len(others),
            np.union1d(others, (moved * width + slots[0, moved] + 1) * width + slots[1, moved] + 1),
        )
        if best.routes and ((known == len(others) and not is_over.any()) or stop()):
            break
        lanes, near, far = others // width**2, others // width % width - 1, others % width - 1
        extras = route_costs(arrays, legs, lanes, near, far) - base_costs[lanes]
        program, scales = Program(), 1 / np.maximum(np.minimum(capacities, total), 1e-9 * total)
        # Costs are in units of the average lane's, since HiGHS's tolerances are absolute.
        money = unit * total / len(every_lane)
        shifts = program.add_columns(extras / money)
        overloads = program.add_columns(fines / scales[limited] / money, np.inf)
        within = program.add_rows(len(capacities), upper=(capacities - base_loads) * scales)
        program.add_entries(within[limited], overloads, -1.0)
        for sign, ends in ((1.0, (near, far)), (-1.0, base[:, lanes])):
            loaded, loads = route_loads(arrays, lanes, *ends)
            program.add_entries(within[loaded], shifts, sign * loads * scales[loaded])
        shared = np.flatnonzero(np.bincount(lanes)[lanes] > 1)
        split, place = np.unique(lanes[shared], return_inverse=True)
        program.add_entries(program.add_rows(len(split), upper=1.0)[place], shifts[shared])
        if (answer := program.solve(stop)).values is None:
            break
        prices = np.maximum(-answer.duals[within], 0.0) * scales * money * (capacities < np.inf)
        if (is_over := answer.values[overloads] > LOAD_TOLERANCE / 10).any():
            margins[is_over] *= _MARGIN_GROWTH if known == len(others) else 1.5
            fines = np.maximum(fines, prices[limited] + margins * is_over)
        else:
            routes = _merged(base, Routes(lanes, near, far, answer.values[shifts].clip(0, 1)))
            loaded, loads = route_loads(arrays, *routes[:3])
            totals = np.bincount(loaded.ravel(), (loads * routes.shares).ravel(), len(capacities))
            if (totals <= capacities * (1 + LOAD_TOLERANCE / 2)).all():
                best = Rerouting(routes, float(base_value + extras @ answer.values[shifts]), bound, prices)
        value, slots, _ = at_prices(prices)
    return best._replace(bound=bound, prices=prices)


def _merged(base: Indices, shifted: Routes) -> Routes:
    """The shifted shares, and the rest of every lane on its first route."""
    count = base.shape[1]
    rest = np.arange(count), base[0], base[1], 1 - np.bincount(shifted.lanes, shifted.shares, count)
    kept = np.concatenate([rest[3], shifted.shares]) > _SMALLEST_SHARE
    routes = Routes._make(np.concatenate(parts)[kept] for parts in zip(rest, shifted, strict=True))
    return routes._replace(shares=routes.shares / np.bincount(routes.lanes, routes.shares)[routes.lanes])
