"""What a network costs under whole trucks.

    objective = Σ_j tie_costs[j, its hub] + Σ_k (fixed[k] + handling[k]·throughput[k]) + Σ the lines' trucks

Sites are the *rows*, and hubs are given by their place among the candidates. A network keeps its hubs in *slots*.
"""

from typing import NamedTuple

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.core.terms.fleet_mix import ROOM_TOLERANCE, cheapest_mix
from fuzzyhub.solve.kernels.compile import inner_kernel, kernel

NO_RELAY = -1
# In place of a relay: the pair's flow is on no line yet.
UNDECIDED = -2
_mix = inner_kernel(cheapest_mix)


class LineArrays(NamedTuple):
    """A case in the form that the kernel takes. What is forbidden has a cost that no good network pays."""

    starts: Indices  # [row]: its first partner
    partners: Indices  # The other rows that it trades with.
    to_partner: Vector
    from_partner: Vector
    own_flows: Vector  # [row]: what it sends to itself
    tie_costs: Matrix  # [row, hub]
    prices: Matrix  # [hub, hub, kind of truck]
    by_the_unit: Matrix  # [hub, hub]: a unit's cost in the fullest truck
    rooms: Vector
    fixed: Vector  # [hub]
    handling: Vector
    capacities: Vector
    own_rows: Indices
    is_required: Mask
    neighbours: Indices  # [hub, rank]: the nearest other candidates
    least: float
    nothing: float  # A volume below this is only what rounding left over.
    round_trips: bool
    has_relays: bool
    counts_throughput: bool


class Layout(NamedTuple):
    """A network: the hub in each slot, each row's slot, and the slot that relays each pair of slots."""

    hubs: Indices
    ties: Indices
    via: Indices


class Sums(NamedTuple):
    sends: Matrix  # [row, slot]: to the other rows of that slot
    gets: Matrix
    between: Matrix  # [slot, slot]
    volumes: Matrix  # [slot, slot]: on the line
    loads: Matrix  # [collected or throughput, slot]
    counts: Matrix  # Scratch space for a mix of trucks.
    old_via: Indices


@kernel
def new_sums(case: LineArrays, layout: Layout) -> Sums:
    rows, count = len(layout.ties), len(layout.hubs)
    return Sums(
        np.zeros((rows, count)), np.zeros((rows, count)), np.zeros((count, count)), np.zeros((count, count)),
        np.zeros((2, count)), np.zeros((2, len(case.rooms))), np.zeros((count, count), np.int64),
    )  # fmt: skip


@inner_kernel
def add_up(case: LineArrays, now: Layout, sums: Sums) -> float:
    """Fill the sums, and return the cost of the ties."""
    local, count = 0.0, len(now.hubs)
    for start in range(count):
        for end in range(count):
            sums.between[start, end] = 0.0
        for row in range(len(now.ties)):
            sums.sends[row, start], sums.gets[row, start] = 0.0, 0.0
    for row in range(len(now.ties)):
        slot = now.ties[row]
        local += case.tie_costs[row, now.hubs[slot]]
        sums.between[slot, slot] += case.own_flows[row]
        for entry in range(case.starts[row], case.starts[row + 1]):
            other = now.ties[case.partners[entry]]
            sums.sends[row, other] += case.to_partner[entry]
            sums.gets[row, other] += case.from_partner[entry]
            sums.between[slot, other] += case.to_partner[entry]
    return local


@inner_kernel
def line_costs(case: LineArrays, now: Layout, sums: Sums) -> tuple[float, float]:
    """What the hubs and the lines between them cost, and the load above the capacities."""
    count, volumes, loads, hubs = len(now.hubs), sums.volumes, sums.loads, now.hubs
    for start in range(count):
        loads[0, start], loads[1, start] = 0.0, 0.0
        for end in range(count):
            volumes[start, end] = 0.0
    for start in range(count):
        for end in range(count):
            flow, relay = sums.between[start, end], now.via[start, end]
            loads[0, start] += flow
            if start != end:
                loads[1, end] += flow
                if relay == NO_RELAY:
                    volumes[start, end] += flow
                elif relay != UNDECIDED:
                    volumes[start, relay] += flow
                    volumes[relay, end] += flow
                    loads[1, relay] += flow
    cost, overload, least, per_truck = 0.0, 0.0, max(case.least, 1.0), 1 / case.rooms[0]
    for start in range(count):
        hub, throughput = hubs[start], loads[0, start] + loads[1, start]
        cost += case.fixed[hub] + case.handling[hub] * throughput
        overload += max((throughput if case.counts_throughput else loads[0, start]) - case.capacities[hub], 0.0)
        for end in range(start if case.round_trips else count):
            volume = max(volumes[start, end], volumes[end, start]) if case.round_trips else volumes[start, end]
            if volume > case.nothing and len(case.rooms) == 1:
                cost += max(np.ceil(volume * per_truck - ROOM_TOLERANCE), least) * case.prices[hub, hubs[end], 0]
            elif volume > case.nothing:
                cost += _mix(volume, least, case.rooms, case.prices[hub, hubs[end]], sums.counts[0], sums.counts[1])
    return cost, overload


@inner_kernel
def copy_layout(source: Layout, target: Layout) -> None:
    for row in range(len(source.ties)):
        target.ties[row] = source.ties[row]
    for start in range(len(source.hubs)):
        target.hubs[start] = source.hubs[start]
        for end in range(len(source.hubs)):
            target.via[start, end] = source.via[start, end]
