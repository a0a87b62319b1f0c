"""The relaxation where no tie binds: each lane takes its cheapest route, in float32 packs of 16 lanes.

With v[h] ≥ 0 on "hub h is open", paid once for each hub that a lane passes,

    bound = Σ over lanes of share·min(direct, alone[k] + v[k], near[k] + v[k] + through[k, l] + far[l] + v[l])
            − what the hubs that open earn,     with the hubs' prices added to the routes that load them.
"""

from typing import NamedTuple

import numpy as np

from fuzzyhub.core.arrays import Indices, Matrix, Vector
from fuzzyhub.solve.kernels.compile import kernel, lean_kernel
from fuzzyhub.solve.kernels.opening import Opening, Pace, open_hubs, start_step
from fuzzyhub.solve.kernels.paths import FAR, Singles
from fuzzyhub.solve.kernels.simd import (
    WIDTH,
    add,
    any_less,
    if_equal,
    if_less,
    load,
    maximum,
    minimum,
    multiply,
    splat,
    store,
    total,
)


class FreeLanes(NamedTuple):
    """`onward[k]` is the least that a second hub adds to `near[k]`. Where one never pays, those and `far` are empty."""

    shares: Singles  # [pack, lane]
    direct: Singles
    alone: Singles  # [pack, hub, lane]
    near: Singles
    onward: Singles
    far: Singles
    through: Singles  # [k, l], forbidden for k = l
    multipliers: Singles  # [pack, undecided hub, lane]
    usage: Singles
    picked: Singles  # [pack, near or far, lane]
    sums: Singles  # [undecided hub, 3, lane]
    tails: Singles  # [hub, lane]
    near_counts: float
    far_counts: float


@lean_kernel
def spread_legs(legs: Matrix, sites: Indices, ratios: Matrix, out: Singles) -> None:
    """out[pack, hub, lane] += ratios[pack, lane]·legs[the lane's site, hub]."""
    for pack in range(len(out)):
        for lane in range(WIDTH):
            site, ratio = np.uintp(sites[pack, lane]), ratios[pack, lane]
            for hub in range(out.shape[1]):
                out[pack, hub, lane] += ratio * legs[site, hub]


@kernel
def ascend_lanes(lanes: FreeLanes, opening: Opening, pace: Pace, count: int) -> None:
    """Take `count` steps: usage ← average with the last picks; v ← max(0, v + step·(usage − opened))."""
    multipliers, usage, sums, picked = lanes.multipliers, lanes.usage, lanes.sums, lanes.picked
    undecided, targets, step, scale = len(opening.opened), np.empty(len(opening.prices)), pace.second, 1.0
    keep, fresh, one = splat(pace.memory), splat(1 - pace.memory), splat(1.0)
    zero, trace = splat(0.0), splat(1e-12)  # The trace keeps usage from decaying into slow subnormal numbers.
    falls, prices = np.empty(undecided, np.float32), np.empty(len(targets), np.float32)
    for _ in range(count):
        start_step(opening, scale * pace.price, pace, targets)
        for hub in range(len(targets)):
            prices[hub] = opening.prices[hub]
        for hub in range(undecided):
            falls[hub] = -scale * step * targets[hub]
        stride = splat(scale * step)
        for pack in range(len(lanes.shares)):
            share, name = load(lanes.shares, pack * WIDTH), zero
            near, far = load(picked, 2 * pack * WIDTH), load(picked, (2 * pack + 1) * WIDTH)
            for hub in range(undecided):
                cell, slot = (pack * undecided + hub) * WIDTH, 3 * hub * WIDTH
                taken = if_equal(near, name, fresh, if_equal(far, name, fresh, trace))
                used = add(multiply(load(usage, cell), keep), taken)
                value = maximum(add(add(load(multipliers, cell), splat(falls[hub])), multiply(stride, used)), zero)
                store(usage, cell, used)
                store(multipliers, cell, value)
                active, name = if_less(zero, value, share, zero), add(name, one)
                store(sums, slot, add(load(sums, slot), multiply(share, value)))
                store(sums, slot + WIDTH, add(load(sums, slot + WIDTH), active))
                store(sums, slot + 2 * WIDTH, add(load(sums, slot + 2 * WIDTH), multiply(active, used)))
            _pick_routes(lanes, prices, pack)
            for lane in range(WIDTH if opening.is_limited else 0):
                first, second = int(picked[pack, 0, lane]), int(picked[pack, 1, lane])
                flow = (1 - pace.memory) * lanes.shares[pack, lane]
                if first != second:
                    opening.loads[first] += lanes.near_counts * flow
                    opening.loads[second] += lanes.far_counts * flow
                elif first >= 0:
                    opening.loads[first] += flow
        scale *= pace.decay
        for hub in range(undecided):
            for part in range(3):
                slot = (3 * hub + part) * WIDTH
                opening.outlook[part, hub] += total(load(sums, slot)) * (scale * step if part else 1.0)
                store(sums, slot, zero)
        open_hubs(opening, pace.damping * scale * step)


@lean_kernel
def certify_lanes(lanes: FreeLanes, prices: Singles, earnings: Vector) -> float:
    """What the lanes pay in all, summed in float64. Adds what they pay to each hub to its earnings."""
    shares, paid = lanes.shares, 0.0
    for pack in range(len(shares)):
        _pick_routes(lanes, prices, pack)
        for lane in range(WIDTH):
            paid += np.float64(shares[pack, lane]) * lanes.tails[0, lane]
        for hub in range(len(earnings)):
            earned = 0.0
            for lane in range(WIDTH):
                earned += np.float64(shares[pack, lane]) * lanes.multipliers[pack, hub, lane]
            earnings[hub] += earned
    return paid


@lean_kernel
def _pick_routes(lanes: FreeLanes, prices: Singles, pack: int) -> None:
    """picked ← the hubs of each lane's cheapest route, or −1 for a direct lane. Its cost is left in tails[0]."""
    multipliers, through, tails = lanes.multipliers, lanes.through, lanes.tails
    hubs, undecided, zero, one = len(prices), multipliers.shape[1], splat(0.0), splat(1.0)
    least, near, name = load(lanes.direct, pack * WIDTH), splat(-1.0), zero
    for hub in range(hubs):
        toll = load(multipliers, (pack * undecided + hub) * WIDTH) if hub < undecided else zero
        cost = add(add(load(lanes.alone, (pack * hubs + hub) * WIDTH), toll), splat(prices[hub]))
        near, least, name = if_less(cost, least, name, near), minimum(cost, least), add(name, one)
        if len(lanes.far):
            toll = add(toll, splat(lanes.far_counts * prices[hub]))
            store(tails, hub * WIDTH, add(load(lanes.far, (pack * hubs + hub) * WIDTH), toll))
    far, hub = near, max(int(lanes.picked[pack, 0, 0]), 0)
    # The last pick comes first, so that the bound on the onward cost rules out most of the others.
    for _ in range(hubs if len(lanes.far) else 0):
        toll = load(multipliers, (pack * undecided + hub) * WIDTH) if hub < undecided else zero
        head = add(add(load(lanes.near, (pack * hubs + hub) * WIDTH), toll), splat(lanes.near_counts * prices[hub]))
        if any_less(add(head, load(lanes.onward, (pack * hubs + hub) * WIDTH)), least):
            rest, second, name, line = splat(FAR), zero, zero, np.uintp(hub)
            for other in range(hubs):
                cost = add(load(tails, other * WIDTH), splat(through[line, other]))
                second, rest, name = if_less(cost, rest, name, second), minimum(cost, rest), add(name, one)
            cost = add(head, rest)
            near, far = if_less(cost, least, splat(hub), near), if_less(cost, least, second, far)
            least = minimum(cost, least)
        hub = hub + 1 if hub + 1 < hubs else 0
    store(lanes.picked, 2 * pack * WIDTH, near)
    store(lanes.picked, (2 * pack + 1) * WIDTH, far)
    store(tails, 0, least)
