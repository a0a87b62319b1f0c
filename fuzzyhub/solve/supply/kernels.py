"""The compiled loops: the relaxation at one set of multipliers, and the ties of given hubs.

They are compiled when a problem first needs them, and call no kernel in another file.
"""

from typing import NamedTuple

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.solve.kernels.compile import inner_kernel, kernel

# The cost of what no plant can bring. Unlike infinity, it may be multiplied by zero.
UNREACHABLE = 1e150


class Sources(NamedTuple):
    """`first_costs[plant, product, candidate]`, and the pairs of candidates that goods may pass, at `onward` a unit.

    A pair that `passes` loads its first hub. A commodity has a `product`, and the share `first` on its first leg.
    """

    first_costs: Matrix
    firsts: Indices
    seconds: Indices
    onward: Vector
    passes: Mask
    product: Indices
    first: Vector


class Inbound(NamedTuple):
    """By [candidate, commodity]: the least cost to receive it and its `plant`, and to have it ready and its `pair`."""

    received: Matrix
    plant: Indices
    ready: Matrix
    pair: Indices


class Hubs(NamedTuple):
    """`least[candidate, row]` is a row's cost with no prices, which has the inbound costs `floor`.

    `passing[candidate, product]` is the most that could pass on to other hubs.
    """

    least: Matrix
    floor: Matrix
    amounts: Matrix
    far: Matrix
    weights: Vector
    owners: Indices
    passing: Matrix
    option_costs: Matrix
    rooms: Matrix
    stock_rate: float


class Packed(NamedTuple):
    """Each option's value. It has the first `taken` of its candidate's `items`, and `parts` of the next one.

    An item is a row, or after the rows a product that passes. `margins` is what one more unit of room would gain.
    """

    values: Matrix
    items: Indices
    taken: Indices
    parts: Matrix
    margins: Matrix


@kernel
def cheapest_inbound(sources: Sources, alive: Mask, may: Mask, prices: Matrix, tolls: Matrix, out: Inbound) -> None:
    """With `prices[plant, product]` on what is made, and `tolls[candidate, product]` on what passes."""
    for hub in range(len(alive)):
        for commodity in range(len(sources.product)):
            product, first = sources.product[commodity], sources.first[commodity]
            least, best = UNREACHABLE, 0
            for plant in range(len(may) if alive[hub] else 0):
                if may[plant] and sources.first_costs[plant, product, hub] < np.inf:
                    cost = first * sources.first_costs[plant, product, hub] + (1 - first) * prices[plant, product]
                    if cost < least:
                        least, best = cost, plant
            out.received[hub, commodity], out.plant[hub, commodity] = least, best
            out.ready[hub, commodity], out.pair[hub, commodity] = UNREACHABLE, 0
    for pair in range(len(sources.firsts)):
        start, end = sources.firsts[pair], sources.seconds[pair]
        for commodity in range(len(sources.product) if alive[start] and alive[end] else 0):
            onward = sources.onward[pair] + sources.passes[pair] * tolls[start, sources.product[commodity]]
            cost = out.received[start, commodity] + (1 - sources.first[commodity]) * onward
            if cost < out.ready[end, commodity]:
                out.ready[end, commodity], out.pair[end, commodity] = cost, pair


@inner_kernel
def _sort(keys: Vector, order: Indices, count: int) -> None:
    """Shell's sort of both arrays by the first. It compiles far sooner than NumPy's."""
    gap = count // 3 + 1
    while gap:
        for place in range(gap, count):
            key, item, hole = keys[place], order[place], place
            while hole >= gap and keys[hole - gap] > key:
                keys[hole], order[hole] = keys[hole - gap], order[hole - gap]
                hole -= gap
            keys[hole], order[hole] = key, item
        gap = gap // 3 + 1 if gap > 1 else 0


@kernel
def pack_hubs(
    hubs: Hubs, options: Mask, ready: Matrix, worth: Vector, far_price: float, tolls: Matrix, out: Packed, spare: Matrix
) -> None:
    """What each option is worth if every row pays its `worth`, and rows may be taken in part.

    The cost of stock is concave, so the best rows are the first few in the order of their gain for each unit.
    """
    rows, gains, extra = len(worth), spare[0], spare[1]
    for hub in range(len(options)):
        smallest, largest, last_margin = np.inf, 0.0, np.inf
        for option in range(hubs.rooms.shape[1]):
            out.values[hub, option] = np.inf
            if options[hub, option]:
                smallest, largest = min(smallest, hubs.rooms[hub, option]), max(largest, hubs.rooms[hub, option])
                last_margin = min(last_margin, out.margins[hub, option])
        if smallest == np.inf:
            continue
        for commodity in range(ready.shape[1]):
            extra[commodity] = ready[hub, commodity] - hubs.floor[hub, commodity]
        items, count, own_cost, own_load, offered = out.items[hub], 0, 0.0, 0.0, 0.0
        for row in range(rows):
            cost = hubs.least[hub, row] - worth[row]
            if cost < 0 or hubs.owners[row] == hub:
                cost += far_price * hubs.far[hub, row]
                for commodity in range(ready.shape[1]):
                    cost += hubs.amounts[row, commodity] * extra[commodity]
                weight = hubs.weights[row]
                if hubs.owners[row] == hub or (cost < 0 and weight == 0):
                    own_cost, own_load = own_cost + cost, own_load + weight
                    items[count], gains[count] = row, -np.inf
                    count += 1
                elif cost < 0:
                    items[count], gains[count] = row, cost / weight
                    count, offered = count + 1, offered + weight
        for product in range(tolls.shape[1]):
            if tolls[hub, product] > 0 and hubs.passing[hub, product] > 0:
                items[count], gains[count] = rows + product, -tolls[hub, product]
                count, offered = count + 1, offered + hubs.passing[hub, product]
        if own_load + offered > largest and last_margin > 0:
            # The margin moves little from call to call. If the items above it fill the hub, the rest need no sorting.
            leading, filled = 0, own_load
            for place in range(count):
                if gains[place] < -0.9 * last_margin:
                    item, gain = items[place], gains[place]
                    items[place], gains[place], items[leading], gains[leading] = (
                        items[leading],
                        gains[leading],
                        item,
                        gain,
                    )
                    leading += 1
                    if gain > -np.inf:
                        filled += hubs.weights[item] if item < rows else hubs.passing[hub, item - rows]
            count = leading if filled > largest else count
        if hubs.stock_rate > 0 or own_load + offered > smallest:
            _sort(gains, items, count)
        for option in range(hubs.rooms.shape[1]):
            room = hubs.rooms[hub, option]
            if not options[hub, option] or own_load > room * (1 + 1e-9):
                continue
            cost, load, taken, part, margin = own_cost, own_load, 0, 0.0, 0.0
            best = cost + hubs.stock_rate * np.sqrt(load)
            for place in range(count):
                if gains[place] == -np.inf:
                    taken = max(taken, place + 1)
                    continue
                item = items[place]
                weight = hubs.weights[item] if item < rows else hubs.passing[hub, item - rows]
                fitting = min(weight, max(room - load, 0.0))
                cost, load = cost + fitting * gains[place], load + fitting
                value = cost + hubs.stock_rate * np.sqrt(load)
                if value <= best:
                    best, taken, part = value, place + (fitting == weight), fitting / weight * (fitting < weight)
                if fitting < weight:
                    margin = -gains[place]
                    break
            out.values[hub, option] = best + hubs.option_costs[hub, option]
            out.taken[hub, option], out.parts[hub, option], out.margins[hub, option] = taken, part, margin


@kernel
def choose_options(values: Matrix, options: Mask, fewest: int, most: int, chosen: Indices, spare: Matrix) -> float:
    """The cheapest options with a number of hubs in the range, or -1 for no hub, and their sum."""
    keys, best, total, count, free = spare[0], spare[1], 0.0, 0, 0
    order = np.empty(len(chosen), np.int64)
    for hub in range(len(chosen)):
        least, chosen[hub], best[hub] = np.inf, -1, 0
        for option in range(values.shape[1]):
            if values[hub, option] < least:
                least, best[hub] = values[hub, option], option
        if not options[hub, -1]:
            chosen[hub], total, count = int(best[hub]), total + least, count + 1
        elif least < np.inf:
            keys[free], order[free] = least, hub
            free += 1
    _sort(keys, order, free)
    for place in range(free):
        if count < fewest or (count < most and keys[place] < 0):
            chosen[order[place]], total, count = int(best[order[place]]), total + keys[place], count + 1
    return total if fewest <= count <= most else np.inf


@kernel
def tally(
    hubs: Hubs,
    sources: Sources,
    inbound: Inbound,
    packed: Packed,
    chosen: Indices,
    unserved: Vector,
    made: Matrix,
    passed: Matrix,
    drawn: Vector,
) -> float:
    """Takes the chosen options' rows off `unserved`, adds what is `made`, and what is `passed` beyond the room for it.

    It returns the volume that is far.
    """
    rows, far = len(unserved), 0.0
    for hub in range(len(chosen)):
        option = chosen[hub]
        if option < 0:
            continue
        for commodity in range(len(sources.product)):
            drawn[commodity] = 0.0
        count, last = packed.taken[hub, option], packed.parts[hub, option]
        for place in range(count + 1 if last > 0 else count):
            item, part = packed.items[hub, place], 1.0 if place < count else last
            if item >= rows:
                passed[hub, item - rows] -= part * hubs.passing[hub, item - rows]
                continue
            unserved[item] -= part
            far += part * hubs.far[hub, item]
            for commodity in range(len(sources.product)):
                drawn[commodity] += part * hubs.amounts[item, commodity]
        for commodity in range(len(sources.product)):
            pair, product = inbound.pair[hub, commodity], sources.product[commodity]
            start, volume = sources.firsts[pair], drawn[commodity] * (1 - sources.first[commodity])
            made[inbound.plant[start, commodity], product] += volume
            passed[start, product] += volume * sources.passes[pair]
    return far


class Tying(NamedTuple):
    """Rows to tie to hubs, at `costs[row, hub]`. `rooms` and `loads` end with the volume that is far.

    A load pays max(0, price + stiffness·(load − room))² / (2·stiffness), besides the stock.
    """

    costs: Matrix
    far: Matrix
    weights: Vector
    rooms: Vector
    stock_rate: float
    ties: Indices
    loads: Vector
    prices: Vector
    stiffness: Vector


@inner_kernel
def _change(tying: Tying, limit: int, added: float) -> float:
    """What adding to one load costs."""
    load, stiffness = tying.loads[limit], tying.stiffness[limit]
    before = tying.prices[limit] + stiffness * (load - tying.rooms[limit])
    change = (max(before + stiffness * added, 0.0) ** 2 - max(before, 0.0) ** 2) / (2 * stiffness)
    if tying.stock_rate > 0 and limit < len(tying.rooms) - 1:
        change += tying.stock_rate * (np.sqrt(max(load + added, 0.0)) - np.sqrt(max(load, 0.0)))
    return change


@inner_kernel
def _move(tying: Tying, row: int, hub: int) -> None:
    old = tying.ties[row]
    tying.loads[old] -= tying.weights[row]
    tying.loads[hub] += tying.weights[row]
    tying.loads[-1] += tying.far[row, hub] - tying.far[row, old]
    tying.ties[row] = hub


@kernel
def improve_ties(tying: Tying, rows: Indices, swapping: int, least_gain: float) -> int:
    """One pass in which each of the rows may move, and any two of the first `swapping` may trade hubs."""
    costs, far, ties, weights, hubs, moves = tying.costs, tying.far, tying.ties, tying.weights, len(tying.rooms) - 1, 0
    for row in rows:
        old, best, gain = ties[row], ties[row], least_gain
        leaving = _change(tying, old, -weights[row]) - costs[row, old]
        relief = _change(tying, hubs, -far[row, old])
        for hub in range(hubs):
            if hub != old and leaving + costs[row, hub] + relief < -gain:
                change = leaving + costs[row, hub] + _change(tying, hub, weights[row])
                change += _change(tying, hubs, far[row, hub] - far[row, old])
                if change < -gain:
                    best, gain = hub, -change
        if best != old:
            _move(tying, row, best)
            moves += 1
    for place in range(swapping):
        for later in range(place + 1, swapping):
            one, other = rows[place], rows[later]
            here, there = ties[one], ties[other]
            change = costs[one, there] + costs[other, here] - costs[one, here] - costs[other, there]
            if here != there and change < np.inf:
                added = weights[other] - weights[one]
                change += _change(tying, here, added) + _change(tying, there, -added)
                change += _change(tying, hubs, far[one, there] + far[other, here] - far[one, here] - far[other, there])
                if change < -least_gain:
                    _move(tying, one, there)
                    _move(tying, other, here)
                    moves += 1
    return moves


@kernel
def step_from(best: Vector, direction: Vector, scales: Vector, free: int, length: float, out: Vector) -> float:
    """A step that would gain `length` on a plane. All but the first `free` multipliers stay at or above zero."""
    norm = 0.0
    for place in range(len(best)):
        if place < free or best[place] > 0 or direction[place] > 0:
            norm += scales[place] * direction[place] ** 2
    for place in range(len(best)):
        moved = best[place] + (length / norm * scales[place] * direction[place] if norm > 0 else 0.0)
        out[place] = moved if place < free else max(moved, 0.0)
    return norm


@kernel
def blend(direction: Vector, slope: Vector, scales: Vector, weight: float) -> float:
    """Moves the direction towards the slope. It returns how far the two agreed."""
    agreement = 0.0
    for place in range(len(slope)):
        agreement += scales[place] * direction[place] * slope[place]
        direction[place] += weight * (slope[place] - direction[place])
    return agreement
