"""Simulated annealing of the ties, the relays and the places of a fixed number of hubs, under whole trucks.

    objective = Σ_j tie_costs[j, its hub] + Σ_k (fixed[k] + handling[k]·throughput[k]) + Σ the lines' trucks

Sites are the *rows*, and hubs are given by their place among the candidates. A network keeps its hubs in *slots*.
"""

import math
from typing import NamedTuple

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.core.terms.fleet_mix import ROOM_TOLERANCE, cheapest_mix
from fuzzyhub.solve.kernels.compile import inner_kernel, kernel

NO_RELAY = -1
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


class _Sums(NamedTuple):
    sends: Matrix  # [row, slot]: to the other rows of that slot
    gets: Matrix
    between: Matrix  # [slot, slot]
    volumes: Matrix  # [slot, slot]: on the line
    loads: Matrix  # [collected or throughput, slot]
    counts: Matrix  # Scratch space for a mix of trucks.
    old_via: Indices


@kernel
def anneal(
    case: LineArrays, now: Layout, best: Layout, steps: int, heat: Vector, fines: Vector, seed: int
) -> tuple[float, float]:
    """Change `now` for so many steps, and leave the best network seen in `best`. Returns its overload and objective.

    The temperature runs from `heat[0]` to `heat[1]`, and likewise the fine for each unit of overload.
    """
    np.random.seed(seed)
    rows, count = len(now.ties), len(now.hubs)
    sums = _Sums(
        np.zeros((rows, count)), np.zeros((rows, count)), np.zeros((count, count)), np.zeros((count, count)),
        np.zeros((2, count)), np.zeros((2, len(case.rooms))), np.zeros((count, count), np.int64),
    )  # fmt: skip
    local = _add_up(case, now, sums)
    lines, overload = _line_costs(case, now, sums)
    lowest, least_overload = local + lines, overload
    _copy(now, best)
    temperature, fine = heat[0], fines[0]
    cooling, hardening = (heat[1] / heat[0]) ** (1 / max(steps, 1)), (fines[1] / fines[0]) ** (1 / max(steps, 1))
    relay_share = min(0.5, count * count / (count * count + rows)) if case.has_relays and count > 2 else 0.0
    for _ in range(steps):
        temperature, fine = temperature * cooling, fine * hardening
        allowed = local + lines + fine * overload - temperature * math.log(1.0 - np.random.random())
        pick = np.random.random()
        if pick < 0.04:
            change = _try_a_place(case, now, sums, allowed - local, fine)
        elif pick < 0.04 + relay_share:
            change = _try_relays(case, now, sums, allowed - local, fine)
        else:
            change = _try_ties(case, now, sums, allowed - local, fine)
        if change[1] < np.inf:
            local, lines, overload = local + change[0], change[1], change[2]
            if overload < least_overload or (overload == least_overload and local + lines < lowest):
                lowest, least_overload = local + lines, overload
                _copy(now, best)
    return least_overload, lowest


@inner_kernel
def _add_up(case: LineArrays, now: Layout, sums: _Sums) -> float:
    """Fill the sums, and return the cost of the ties."""
    local = 0.0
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
def _line_costs(case: LineArrays, now: Layout, sums: _Sums) -> tuple[float, float]:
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
                else:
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
def _try_ties(case: LineArrays, now: Layout, sums: _Sums, allowed: float, fine: float) -> tuple[float, float, float]:
    """Move a row to another hub, and sometimes one of that hub's rows the other way.

    Like the other moves, it returns the change in the ties' cost, the lines' cost and the overload. The lines' cost is
    infinite if the move would cost more than is `allowed`, and was taken back.
    """
    rows, count, hubs = len(now.ties), len(now.hubs), now.hubs
    row = _below(rows)
    old = new = now.ties[row]
    if count == 1 or case.own_rows[hubs[old]] == row:
        return 0.0, np.inf, 0.0
    for _ in range(min(count - 1, 4)):
        slot = (old + 1 + _below(count - 1)) % count
        if new == old or case.tie_costs[row, hubs[slot]] < case.tie_costs[row, hubs[new]]:
            new = slot
    extra, partner = case.tie_costs[row, hubs[new]] - case.tie_costs[row, hubs[old]], -1
    if np.random.random() < 0.25:
        back = np.inf
        for _ in range(3 * count):
            other = _below(rows)
            if now.ties[other] == new and case.own_rows[hubs[new]] != other:
                cost = case.tie_costs[other, hubs[old]] - case.tie_costs[other, hubs[new]]
                partner, back = (other, cost) if cost < back else (partner, back)
        extra += back if partner >= 0 else 0.0
    _shift(case, sums, row, old, new)
    if partner >= 0:
        _retie(case, now, sums, row, new)
        _shift(case, sums, partner, new, old)
    lines, overload = _line_costs(case, now, sums)
    if extra + lines + fine * overload <= allowed:
        _retie(case, now, sums, partner if partner >= 0 else row, old if partner >= 0 else new)
        return extra, lines, overload
    if partner >= 0:
        _shift(case, sums, partner, old, new)
        _retie(case, now, sums, row, old)
    _shift(case, sums, row, new, old)
    return 0.0, np.inf, 0.0


@inner_kernel
def _shift(case: LineArrays, sums: _Sums, row: int, old: int, new: int) -> None:
    """Move a row's flows between the slots."""
    between = sums.between
    for slot in range(len(between)):
        between[old, slot] -= sums.sends[row, slot]
        between[new, slot] += sums.sends[row, slot]
        between[slot, old] -= sums.gets[row, slot]
        between[slot, new] += sums.gets[row, slot]
    between[old, old] -= case.own_flows[row]
    between[new, new] += case.own_flows[row]


@inner_kernel
def _retie(case: LineArrays, now: Layout, sums: _Sums, row: int, new: int) -> None:
    """Tell a row's partners of its new slot."""
    old, now.ties[row] = now.ties[row], new
    for entry in range(case.starts[row], case.starts[row + 1]):
        partner = case.partners[entry]
        sums.gets[partner, old] -= case.to_partner[entry]
        sums.gets[partner, new] += case.to_partner[entry]
        sums.sends[partner, old] -= case.from_partner[entry]
        sums.sends[partner, new] += case.from_partner[entry]


@inner_kernel
def _try_a_place(case: LineArrays, now: Layout, sums: _Sums, allowed: float, fine: float) -> tuple[float, float, float]:
    """Move a hub to a site nearby that it serves. Its ties and its relays move with it."""
    slot, rank = _below(len(now.hubs)), _below(max(case.neighbours.shape[1], 1))
    old = now.hubs[slot]
    if case.is_required[old] or not case.neighbours.shape[1]:
        return 0.0, np.inf, 0.0
    new, extra = case.neighbours[old, rank], 0.0
    if now.ties[case.own_rows[new]] != slot:
        return 0.0, np.inf, 0.0
    for row in range(len(now.ties)):
        if now.ties[row] == slot:
            extra += case.tie_costs[row, new] - case.tie_costs[row, old]
    now.hubs[slot] = new
    lines, overload = _line_costs(case, now, sums)
    if extra + lines + fine * overload <= allowed:
        return extra, lines, overload
    now.hubs[slot] = old
    return 0.0, np.inf, 0.0


@inner_kernel
def _try_relays(case: LineArrays, now: Layout, sums: _Sums, allowed: float, fine: float) -> tuple[float, float, float]:
    """Give a pair another way, or close its line or open it for all who gain. Often the way back changes too."""
    count, via = len(now.hubs), now.via
    for start in range(count):
        for end in range(count):
            sums.old_via[start, end] = via[start, end]
    start = _below(count)
    end = (start + 1 + _below(count - 1)) % count
    relay, changes_the_line = _below(count), np.random.random() < 0.4
    closes = via[start, end] == NO_RELAY
    for _ in range(2 if np.random.random() < (0.8 if case.round_trips else 0.5) else 1):
        if changes_the_line:
            _switch_line(case, now, start, end, closes)
        else:
            via[start, end] = NO_RELAY if relay in (start, end) else relay
        start, end = end, start
    lines, overload = _line_costs(case, now, sums)
    if lines + fine * overload <= allowed:
        return 0.0, lines, overload
    for start in range(count):
        for end in range(count):
            via[start, end] = sums.old_via[start, end]
    return 0.0, np.inf, 0.0


@inner_kernel
def _switch_line(case: LineArrays, now: Layout, start: int, end: int, closes: bool) -> None:
    """A line is taken to run if its own pair rides it. The pairs that could ride it choose again among those lines."""
    via = now.via
    via[start, end] = _best_relay(case, now, start, end) if closes else NO_RELAY
    for other in range(len(via)):
        if other != start and other != end:
            if via[start, other] == end or (via[start, other] != NO_RELAY and not closes):
                via[start, other] = _best_relay(case, now, start, other)
            if via[other, end] == start or (via[other, end] != NO_RELAY and not closes):
                via[other, end] = _best_relay(case, now, other, end)


@inner_kernel
def _best_relay(case: LineArrays, now: Layout, start: int, end: int) -> int:
    hubs, best, lowest = now.hubs, NO_RELAY, np.inf
    for relay in range(len(hubs)):
        if relay != start and relay != end and now.via[start, relay] == NO_RELAY and now.via[relay, end] == NO_RELAY:
            hub = hubs[relay]
            cost = case.by_the_unit[hubs[start], hub] + case.handling[hub] + case.by_the_unit[hub, hubs[end]]
            best, lowest = (relay, cost) if cost < lowest else (best, lowest)
    return best


@inner_kernel
def _copy(source: Layout, target: Layout) -> None:
    for row in range(len(source.ties)):
        target.ties[row] = source.ties[row]
    for start in range(len(source.hubs)):
        target.hubs[start] = source.hubs[start]
        for end in range(len(source.hubs)):
            target.via[start, end] = source.via[start, end]


@inner_kernel
def _below(count: int) -> int:
    return int(np.random.random() * count)
