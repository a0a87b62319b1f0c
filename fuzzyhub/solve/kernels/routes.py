"""The lanes' cheapest routes through given hubs, seen from the side that the allocation ties.

A *row* is a site on that side, and an *end* a site on the other. A lane goes by a hub k near its row and a hub l near
its end, and costs   near_flow·near[k, row] + flow·through[k, l] + far_flow·far[l, end],   or `direct`.

A forbidden leg is infinite. Times a flow of zero it is NaN, which no comparison prefers.
"""

from typing import NamedTuple

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.core.networks.network import DIRECT
from fuzzyhub.solve.kernels.compile import inner_kernel, kernel


class CaseArrays(NamedTuple):
    """A case in the form that kernels take. Hubs are given by their place among the candidates.

    Where the ends are tied too (`paired`), they are rows, and `inbound` lists each one's lanes. On a route through
    two hubs, `near_counts` and `far_counts` say whose load it adds to.
    """

    starts: Indices  # [row]: its first lane
    rows: Indices  # [lane]
    ends: Indices  # [lane]
    flows: Vector
    near_flows: Vector
    far_flows: Vector
    direct: Vector  # [lane], or empty
    near: Matrix  # [hub, row]
    through: Matrix
    far: Matrix  # [hub, end]
    volumes: Vector  # [row]: its near flows
    sent: Vector  # [row]: its flows
    received: Vector  # [end]: its far flows
    inbound_starts: Indices
    inbound: Indices
    own_rows: Indices  # [hub], or −1
    own_ends: Indices
    opening_costs: Vector
    capacities: Vector  # [hub], or empty
    far_ratio: float  # far_flow / flow if all lanes have the same, else 0
    tied: bool
    paired: bool
    near_counts: float
    far_counts: float


class HubLegs(NamedTuple):
    """The legs through some hubs, by their slot. `onward[k, end]` is the cheapest way on, by the hub in `seconds`."""

    hubs: Indices
    near: Matrix
    through: Matrix
    far: Matrix
    onward: Matrix
    seconds: Indices


@kernel
def hub_legs(case: CaseArrays, hubs: Indices, prices: Vector) -> HubLegs:
    """A site that is a hub uses no other for its own leg. Each unit of a hub's load pays its price."""
    count, rows, ends = len(hubs), case.near.shape[1], case.far.shape[1]
    near, through, far = np.empty((count, rows)), np.empty((count, count)), np.empty((count, ends))
    for slot in range(count):
        hub = hubs[slot]
        for row in range(rows):
            near[slot, row] = case.near[hub, row]
        for end in range(ends):
            far[slot, end] = case.far[hub, end]
        for other in range(count):
            price = prices[slot] if other == slot else case.near_counts * prices[slot] + case.far_counts * prices[other]
            through[slot, other] = case.through[hub, hubs[other]] + price
            if other != slot and case.own_rows[hubs[other]] >= 0:
                near[slot, case.own_rows[hubs[other]]] = np.inf
            if other != slot and case.own_ends[hubs[other]] >= 0:
                far[slot, case.own_ends[hubs[other]]] = np.inf
    onward, seconds, ratio = np.empty((count, ends)), np.empty((count, ends), np.int64), case.far_ratio
    for slot in range(count if ratio else 0):
        for end in range(ends):
            onward[slot, end], seconds[slot, end] = through[slot, slot] + ratio * far[slot, end], slot
        for other in range(0 if case.paired else count):
            transfer = through[slot, other]
            for end in range(ends):
                cost, least, second = transfer + ratio * far[other, end], onward[slot, end], seconds[slot, end]
                onward[slot, end], seconds[slot, end] = (
                    cost if cost < least else least,
                    other if cost < least else second,
                )
    return HubLegs(hubs, near, through, far, onward, seconds)


@kernel
def hub_options(case: CaseArrays, legs: HubLegs, ranked: Matrix, plain: Matrix) -> bool:
    """Fill what each row pays through each slot: its near leg, which λ ranks, and the rest, infinite if forbidden.

    Tied ends are taken to share the row's hub. Returns whether every row has a hub that it may use.
    """
    (count, rows), ends, flows = legs.near.shape, case.ends, case.flows
    near, onward, direct = legs.near, legs.onward, case.direct
    for row in range(rows):
        first, last = case.starts[row], case.starts[row + 1]
        for slot in range(count):
            leg, cost = case.volumes[row] * near[slot, row], 0.0
            if case.paired:
                cost = case.sent[row] * legs.through[slot, slot] + case.received[row] * legs.far[slot, row]
            elif len(direct) or not case.far_ratio:
                for lane in range(first, last):
                    rest = flows[lane] * onward[slot, ends[lane]]
                    if not case.far_ratio:
                        rest = _far_hub(legs.through, legs.far, slot, ends[lane], flows[lane], case.far_flows[lane])[0]
                    if len(direct):
                        rest += case.near_flows[lane] * near[slot, row]
                        leg, rest = 0.0, rest if rest < direct[lane] else direct[lane]
                    cost += rest
            elif last - first == onward.shape[1]:
                for end in range(last - first):
                    cost += flows[np.uintp(first + end)] * onward[slot, end]
            else:
                for lane in range(first, last):
                    cost += flows[lane] * onward[slot, ends[lane]]
            if leg + cost < np.inf:
                ranked[row, slot], plain[row, slot] = leg, cost
            else:
                # Direct lanes may still spare a tied site its forbidden leg.
                ranked[row, slot], plain[row, slot] = 0.0, 1e300 if case.paired and len(direct) else np.inf
    for slot in range(count):
        for other in range(count if case.own_rows[legs.hubs[slot]] >= 0 else 0):
            if other != slot:
                plain[case.own_rows[legs.hubs[slot]], other] = np.inf
    for row in range(rows):
        usable = False
        for slot in range(count):
            usable |= plain[row, slot] < np.inf
        if not usable:
            return False
    return True


@inner_kernel
def route_lanes(case: CaseArrays, legs: HubLegs, ties: Indices, slots: Indices, loads: Vector) -> float:
    """Fill slots[near or far, lane] with each lane's cheapest route given the ties, and the loads. Returns the cost."""
    near, through, far, count, total = legs.near, legs.through, legs.far, len(legs.hubs), 0.0
    for slot in range(count):
        loads[slot] = 0.0
    for lane in range(len(case.flows)):
        row, end, flow = case.rows[lane], case.ends[lane], case.flows[lane]
        least, best_near, best_far = case.direct[lane] if len(case.direct) else np.inf, DIRECT, DIRECT
        for slot in range(ties[row] if case.tied else 0, ties[row] + 1 if case.tied else count):
            if case.paired:
                cost, other = flow * (through[slot, ties[end]] + far[ties[end], end]), ties[end]
            elif case.far_ratio:
                cost, other = flow * legs.onward[slot, end], legs.seconds[slot, end]
            else:
                cost, other = _far_hub(through, far, slot, end, flow, case.far_flows[lane])
            cost += case.near_flows[lane] * near[slot, row]
            if cost < least:
                least, best_near, best_far = cost, slot, other
        slots[0, lane], slots[1, lane] = best_near, best_far
        total += least
        if best_near != best_far:
            loads[best_near] += case.near_counts * flow
            loads[best_far] += case.far_counts * flow
        elif best_near != DIRECT:
            loads[best_near] += flow
    return total


@kernel
def shortest_onward(through: Matrix, far: Matrix, onward: Matrix) -> None:
    """onward[k, end] ← the least through[k, l] + far[l, end] over l."""
    for hub in range(len(through)):
        for end in range(far.shape[1]):
            onward[hub, end] = np.inf
        for other in range(len(far)):
            transfer = through[hub, other]
            for end in range(far.shape[1]):
                cost, least = transfer + far[other, end], onward[hub, end]
                onward[hub, end] = cost if cost < least else least


@kernel
def add_open_road(
    case: CaseArrays,
    flows: Vector,
    near_ratios: Vector,
    far_ratios: Vector,
    direct: Vector,
    near: Matrix,
    onward: Matrix,
    costs: Matrix,
) -> None:
    """costs[row, k] += flow·min(direct, near_ratio·near[row, k] + far_ratio·onward[end, k]), or its least if untied."""
    units = np.empty(costs.shape[1])
    for lane in range(len(flows)):
        row, end, most = np.uintp(case.rows[lane]), np.uintp(case.ends[lane]), direct[lane] if len(direct) else np.inf
        for hub in range(len(units)):
            units[hub] = near_ratios[lane] * near[row, hub] + far_ratios[lane] * onward[end, hub]
        for hub in range(0 if case.tied else len(units)):
            most = units[hub] if units[hub] < most else most
        for hub in range(len(units)):
            costs[row, hub] += flows[lane] * (units[hub] if units[hub] < most else most)


@inner_kernel
def _far_hub(through: Matrix, far: Matrix, slot: int, end: int, flow: float, far_flow: float) -> tuple[float, int]:
    least, best = np.inf, slot
    for other in range(len(far)):
        cost = flow * through[slot, other] + far_flow * far[other, end]
        if cost < least or (cost == least and other == slot):
            least, best = cost, other
    return least, best
