"""Simulated annealing of the ties, the relays and the places of a fixed number of hubs, under whole trucks."""

import math

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.solve.kernels.compile import inner_kernel, kernel
from fuzzyhub.solve.kernels.lines import (
    NO_RELAY,
    Layout,
    LineArrays,
    Sums,
    add_up,
    copy_layout,
    line_costs,
    new_sums,
)


@kernel
def anneal(
    case: LineArrays, now: Layout, best: Layout, steps: int, heat: Vector, fines: Vector, seed: int
) -> tuple[float, float]:
    """Change `now` for so many steps, and leave the best network seen in `best`. Returns its overload and objective.

    The temperature runs from `heat[0]` to `heat[1]`, and likewise the fine for each unit of overload.
    """
    np.random.seed(seed)
    rows, count = len(now.ties), len(now.hubs)
    sums = new_sums(case, now)
    local = add_up(case, now, sums)
    lines, overload = line_costs(case, now, sums)
    lowest, least_overload = local + lines, overload
    copy_layout(now, best)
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
                copy_layout(now, best)
    return least_overload, lowest


@inner_kernel
def _try_ties(case: LineArrays, now: Layout, sums: Sums, allowed: float, fine: float) -> tuple[float, float, float]:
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
    lines, overload = line_costs(case, now, sums)
    if extra + lines + fine * overload <= allowed:
        _retie(case, now, sums, partner if partner >= 0 else row, old if partner >= 0 else new)
        return extra, lines, overload
    if partner >= 0:
        _shift(case, sums, partner, old, new)
        _retie(case, now, sums, row, old)
    _shift(case, sums, row, new, old)
    return 0.0, np.inf, 0.0


@inner_kernel
def _shift(case: LineArrays, sums: Sums, row: int, old: int, new: int) -> None:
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
def _retie(case: LineArrays, now: Layout, sums: Sums, row: int, new: int) -> None:
    """Tell a row's partners of its new slot."""
    old, now.ties[row] = now.ties[row], new
    for entry in range(case.starts[row], case.starts[row + 1]):
        partner = case.partners[entry]
        sums.gets[partner, old] -= case.to_partner[entry]
        sums.gets[partner, new] += case.to_partner[entry]
        sums.sends[partner, old] -= case.from_partner[entry]
        sums.sends[partner, new] += case.from_partner[entry]


@inner_kernel
def _try_a_place(case: LineArrays, now: Layout, sums: Sums, allowed: float, fine: float) -> tuple[float, float, float]:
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
    lines, overload = line_costs(case, now, sums)
    if extra + lines + fine * overload <= allowed:
        return extra, lines, overload
    now.hubs[slot] = old
    return 0.0, np.inf, 0.0


@inner_kernel
def _try_relays(case: LineArrays, now: Layout, sums: Sums, allowed: float, fine: float) -> tuple[float, float, float]:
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
    lines, overload = line_costs(case, now, sums)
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
def _below(count: int) -> int:
    return int(np.random.random() * count)
