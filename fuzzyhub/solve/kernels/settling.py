"""Better ties for fixed hubs, where the rows' choices meet: in lanes that are tied at both ends, and in capacities."""

from typing import NamedTuple

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.solve.kernels.compile import Flag, Whole, inner_kernel, kernel
from fuzzyhub.solve.kernels.routes import CaseArrays, HubLegs

_MOST_SWEEPS = 30
# With more rows, each is so small a part of a hub's load that moving two at once gains nothing.
_MOST_ROWS_TO_EJECT = 1500
_CLEARLY = 1e-11


class Seating(NamedTuple):
    """Rows tied to slots. `costs` and `weights` are what a row would pay and load at each, as last worked out.

    A unit of load above a hub's `room` pays its fine.
    """

    ties: Indices
    own_costs: Matrix
    costs: Matrix
    weights: Matrix
    loads: Vector
    room: Vector
    fines: Vector
    flows_by_hub: Matrix


@kernel
def settle(case: CaseArrays, legs: HubLegs, seating: Seating, eject: Flag) -> None:
    """Move one row at a time while that pays. With `eject`, a row may also push another out of a full hub."""
    ties, (rows, count), zero = seating.ties, seating.costs.shape, np.int64(0)
    for _ in range(_MOST_SWEEPS):
        moved = False
        for row in range(rows):
            _refresh_row(case, legs, seating, row)
            change, slot = _best_shift(seating, row, zero, count)
            if change < -_CLEARLY * min(abs(seating.costs[row, ties[row]]), 1e200):
                _shift(seating, row, slot)
                moved = True
        for row in range(rows if eject and not moved and rows <= _MOST_ROWS_TO_EJECT else 0):
            for slot in range(count):
                overloaded = seating.loads[ties[row]] > seating.room[ties[row]]
                if slot != ties[row] and (overloaded or seating.costs[row, slot] < seating.costs[row, ties[row]]):
                    moved |= _push_in(case, legs, seating, row, slot)
        if not moved:
            return


@inner_kernel
def _refresh_row(case: CaseArrays, legs: HubLegs, seating: Seating, row: Whole) -> None:
    """Work out a row's costs and weights from the ties at the other ends of its lanes."""
    if not case.paired:
        return
    ties, costs, by_hub, through = seating.ties, seating.costs, seating.flows_by_hub, legs.through
    count, local, outbound = len(through), 0.0, case.starts[row + 1] - case.starts[row]
    for slot in range(count):
        by_hub[0, slot] = by_hub[1, slot] = 0.0
        costs[row, slot] = seating.own_costs[row, slot]
    if len(case.direct):
        for index in range(outbound + case.inbound_starts[row + 1] - case.inbound_starts[row]):
            inward = case.inbound_starts[row] + index - outbound
            lane = case.starts[row] + index if index < outbound else case.inbound[inward]
            origin, end = case.rows[lane], case.ends[lane]
            for slot in range(count):
                first, second = slot if origin == row else ties[origin], slot if end == row else ties[end]
                cost = case.flows[lane] * (through[first, second] + legs.far[second, end])
                cost += case.near_flows[lane] * legs.near[first, origin]
                costs[row, slot] += min(cost if cost < case.direct[lane] else case.direct[lane], 1e250)
        return
    for lane in range(case.starts[row], case.starts[row + 1]):
        if case.ends[lane] == row:
            local = case.flows[lane]
        else:
            by_hub[0, ties[case.ends[lane]]] += case.flows[lane]
    for index in range(case.inbound_starts[row], case.inbound_starts[row + 1]):
        by_hub[1, ties[case.rows[case.inbound[index]]]] += case.flows[case.inbound[index]]
    for slot in range(count):
        cost = local * through[slot, slot]
        for other in range(count):
            cost += by_hub[0, other] * min(through[slot, other], 1e200)
            cost += by_hub[1, other] * min(through[other, slot], 1e200)
        costs[row, slot] += cost
        seating.weights[row, slot] = case.sent[row] + case.far_counts * (
            case.received[row] - local - by_hub[0, slot] - by_hub[1, slot]
        )


@inner_kernel
def _best_shift(seating: Seating, row: Whole, first: Whole, end: int) -> tuple[float, int]:
    """The least that moving a row to another slot of this range adds to the costs and fines, and that slot."""
    now, loads, room, weights = seating.ties[row], seating.loads, seating.room, seating.weights
    over = loads[now] - room[now]
    leaving = seating.fines[now] * (max(over - weights[row, now], 0.0) - max(over, 0.0)) - seating.costs[row, now]
    least, best = np.inf, now
    for slot in range(first, end):
        over = loads[slot] - room[slot]
        cost = seating.costs[row, slot] + seating.fines[slot] * (max(over + weights[row, slot], 0.0) - max(over, 0.0))
        if slot != now and cost < least:
            least, best = cost, slot
    return least + leaving, best


@inner_kernel
def _shift(seating: Seating, row: Whole, slot: int) -> None:
    seating.loads[seating.ties[row]] -= seating.weights[row, seating.ties[row]]
    seating.loads[slot] += seating.weights[row, slot]
    seating.ties[row] = slot


@inner_kernel
def _push_in(case: CaseArrays, legs: HubLegs, seating: Seating, row: int, slot: int) -> bool:
    """Move a row to a slot, and the row that leaves it most cheaply out. Undo it unless the two moves pay."""
    if seating.own_costs[row, slot] == np.inf:
        return False
    _refresh_row(case, legs, seating, row)
    home, change = seating.ties[row], _best_shift(seating, row, slot, slot + 1)[0]
    _shift(seating, row, slot)
    least, zero, count = np.inf, np.int64(0), len(seating.loads)
    leaver: Whole = np.int64(-1)
    for other in range(len(seating.ties)):
        if other != row and seating.ties[other] == slot:
            relief = _best_shift(seating, other, zero, count)[0]
            if relief < least:
                least, leaver = relief, other
    if leaver >= 0 and change + least < 0:
        _refresh_row(case, legs, seating, leaver)
        least, target = _best_shift(seating, leaver, zero, count)
        if change + least < -_CLEARLY * (abs(change) + abs(seating.costs[row, slot])):
            _shift(seating, leaver, target)
            return True
    _shift(seating, row, home)
    return False
