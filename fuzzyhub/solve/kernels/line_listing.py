"""Every tie and every relay of a few fixed hubs, as far as the cost so far allows a better network."""

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.solve.kernels.compile import inner_kernel, kernel
from fuzzyhub.solve.kernels.lines import (
    NO_RELAY,
    UNDECIDED,
    Layout,
    LineArrays,
    Sums,
    add_up,
    copy_layout,
    line_costs,
    new_sums,
)


@kernel
def list_networks(
    case: LineArrays, now: Layout, best: Layout, free: Indices, first: int, end: int, cutoff: float
) -> float:
    """The lowest objective below the cutoff, or else the cutoff. Its network is left in `best`.

    It tries the ties of the `free` rows from `first` up to `end`, which are numbers with a digit for each such row.
    """
    count, sums = len(now.hubs), new_sums(case, now)
    pairs, ways, floors = (
        np.zeros((2, count * count), np.int64),
        np.zeros(count * count, np.int64),
        np.zeros(count * count + 1),
    )
    for number in range(first, end):
        for row in free:
            number, now.ties[row] = divmod(number, count)
        local = add_up(case, now, sums)
        if local < cutoff:
            cutoff = _list_relays(case, now, best, sums, pairs, ways, floors, local, cutoff)
    return cutoff


@inner_kernel
def _list_relays(
    case: LineArrays,
    now: Layout,
    best: Layout,
    sums: Sums,
    pairs: Indices,
    ways: Indices,
    floors: Vector,
    local: float,
    cutoff: float,
) -> float:
    """Depth first, the largest pair first. `ways` has the hub that each goes by, where its end stands for no relay.

    A further pair never lowers the lines' cost. Nor is that below `floors`, the cost with fractions of trucks.
    """
    count, listed = len(now.hubs), _largest_first(now, sums, pairs)
    cost, overload = line_costs(case, now, sums)
    if overload > 0 or local + cost >= cutoff:
        return cutoff
    if not listed:
        copy_layout(now, best)
        return local + cost
    floors[0] = local + cost
    for place in range(listed):
        floors[0] += sums.between[pairs[0, place], pairs[1, place]] * _cheapest_way(
            case, now, pairs[0, place], pairs[1, place]
        )
    depth, ways[0] = 0, -1
    while depth >= 0:
        start, end = pairs[0, depth], pairs[1, depth]
        ways[depth] += 1
        if ways[depth] == count:
            now.via[start, end] = UNDECIDED
            depth -= 1
            continue
        dearer = _by_the_unit(case, now, start, end, ways[depth]) - _cheapest_way(case, now, start, end)
        floors[depth + 1] = floors[depth] + sums.between[start, end] * dearer
        if floors[depth + 1] * (1 - 1e-8) < cutoff:
            now.via[start, end] = NO_RELAY if ways[depth] == end else ways[depth]
            cost, overload = line_costs(case, now, sums)
            if overload == 0 and local + cost < cutoff and depth + 1 < listed:
                depth += 1
                ways[depth] = -1
            elif overload == 0 and local + cost < cutoff:
                cutoff = local + cost
                copy_layout(now, best)
    return cutoff


@inner_kernel
def _largest_first(now: Layout, sums: Sums, pairs: Indices) -> int:
    """List the pairs of slots that have flow, and leave their ways undecided. Returns their number."""
    listed = 0
    for start in range(len(now.hubs)):
        for end in range(len(now.hubs)):
            now.via[start, end] = NO_RELAY
            if start != end and sums.between[start, end] > 0:
                now.via[start, end], place = UNDECIDED, listed
                while place and sums.between[pairs[0, place - 1], pairs[1, place - 1]] < sums.between[start, end]:
                    pairs[0, place], pairs[1, place] = pairs[0, place - 1], pairs[1, place - 1]
                    place -= 1
                pairs[0, place], pairs[1, place] = start, end
                listed += 1
    return listed


@inner_kernel
def _by_the_unit(case: LineArrays, now: Layout, start: int, end: int, by: int) -> float:
    hubs = now.hubs
    if by == end:
        return case.by_the_unit[hubs[start], hubs[end]]
    if by == start or not case.has_relays:
        return np.inf
    return case.by_the_unit[hubs[start], hubs[by]] + case.handling[hubs[by]] + case.by_the_unit[hubs[by], hubs[end]]


@inner_kernel
def _cheapest_way(case: LineArrays, now: Layout, start: int, end: int) -> float:
    cheapest = np.inf
    for by in range(len(now.hubs)):
        cheapest = min(cheapest, _by_the_unit(case, now, start, end, by))
    return cheapest
