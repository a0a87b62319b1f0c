"""The relaxation where no tie binds: each lane takes its cheapest route, in float32 packs of 16 lanes.

With v[h] ≥ 0 on "hub h is open", paid once for each hub that a lane passes,

    bound = Σ over lanes of share·min(direct, alone[k] + v[k], near[k] + v[k] + through[k, l] + far[l] + v[l])
            − what the hubs that open earn,     with the hubs' prices added to the routes that load them.
"""

from typing import NamedTuple

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.solve.kernels.compile import inner_kernel, kernel
from fuzzyhub.solve.kernels.opening import Opening, StepSizes, open_hubs, start_step
from fuzzyhub.solve.kernels.paths import FAR, Singles
from fuzzyhub.solve.kernels.simd import (
    WIDTH,
    add,
    any_less,
    divide,
    if_equal,
    if_less,
    load,
    maximum,
    minimum,
    multiply,
    splat,
    store,
    subtract,
    total,
)

_NEWTON_STEPS = 8
_NEAR_ENOUGH = 0.2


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
    usage: Singles  # [pack, hub, lane]
    picked: Singles  # [pack, near or far, lane]
    sums: Singles  # [hub, 4, lane]: the parts of its outlook, and its load
    tails: Singles  # [hub, lane]
    near_counts: float
    far_counts: float


@kernel
def spread_legs(legs: Singles, sites: Indices, ratios: Singles, out: Singles) -> None:
    """out[pack, hub, lane] += ratios[pack, lane]·legs[the lane's site, hub]."""
    for pack in range(len(out)):
        for lane in range(WIDTH):
            site, ratio = np.uintp(sites[pack, lane]), ratios[pack, lane]
            for hub in range(out.shape[1]):
                out[pack, hub, lane] += ratio * legs[site, hub]


@kernel
def ascend_lanes(lanes: FreeLanes, opening: Opening, step_sizes: StepSizes, count: int) -> None:
    """Take `count` steps v ← max(0, v + step·(usage − opened)). Lanes may blend only if they pass one hub each."""
    sums, undecided, targets, scale = lanes.sums, len(opening.opened), np.empty(len(opening.prices)), 1.0
    aims, prices = np.empty(len(targets), np.float32), np.empty(len(targets), np.float32)
    for _ in range(count):
        start_step(opening, scale * step_sizes.price, step_sizes, targets)
        for hub in range(len(targets)):
            prices[hub], aims[hub] = opening.prices[hub], targets[hub]
        for pack in range(len(lanes.shares)):
            if step_sizes.blends:
                _blend_hubs(lanes, prices, aims, scale * step_sizes.second, pack)
            else:
                _follow_picks(lanes, aims, scale * step_sizes.second, step_sizes.memory, pack)
                _pick_routes(lanes, prices, pack)
                _add_loads(lanes, opening, 1 - step_sizes.memory, pack)
        scale *= step_sizes.decay
        for hub in range(len(targets)):
            opening.loads[hub] += (1 - step_sizes.memory) * total(load(sums, (4 * hub + 3) * WIDTH))
            for part in range(4):
                slot = (4 * hub + part) * WIDTH
                if hub < undecided and part < 3:
                    opening.outlook[part, hub] += total(load(sums, slot)) * (scale * step_sizes.second if part else 1.0)
                store(sums, slot, splat(0.0))
        open_hubs(opening, step_sizes.damping * scale * step_sizes.second)


@inner_kernel
def _blend_hubs(lanes: FreeLanes, prices: Singles, aims: Singles, step: float, pack: int) -> None:
    """A Douglas-Rachford step: usage ← the nearest blend to (what of it the hubs let in − cost / step).

    It settles in far fewer steps than an average of picks. Newton's method finds the level from the last blend's hubs.
    """
    multipliers, usage, sums, wishes = lanes.multipliers, lanes.usage, lanes.sums, lanes.tails
    hubs, undecided, zero, one = len(prices), multipliers.shape[1], splat(0.0), splat(1.0)
    stride, softness, share = splat(step), splat(1 / step), load(lanes.shares, pack * WIDTH)
    wished, members, keenest = zero, splat(1e-9), splat(-np.inf)
    for hub in range(hubs):
        used = held = load(usage, (pack * hubs + hub) * WIDTH)
        cost = add(load(lanes.alone, (pack * hubs + hub) * WIDTH), splat(prices[hub]))
        if hub < undecided:
            before = load(multipliers, (pack * undecided + hub) * WIDTH)
            toll = maximum(add(before, multiply(stride, subtract(used, splat(aims[hub])))), zero)
            store(multipliers, (pack * undecided + hub) * WIDTH, toll)
            held, cost = add(used, multiply(softness, subtract(before, toll))), add(cost, toll)
        wish = subtract(held, multiply(softness, cost))
        store(wishes, hub * WIDTH, wish)
        wished, members = add(wished, if_less(zero, used, wish, zero)), add(members, if_less(zero, used, one, zero))
        keenest = maximum(keenest, wish)
    level = minimum(divide(subtract(one, wished), members), subtract(one, keenest))
    for _ in range(_NEWTON_STEPS):
        excess, members = splat(-1.0), splat(1e-9)
        for hub in range(hubs):
            used = add(load(wishes, hub * WIDTH), level)
            excess, members = add(excess, maximum(used, zero)), add(members, if_less(zero, used, one, zero))
        level = subtract(level, divide(maximum(excess, zero), members))
        if not any_less(splat(_NEAR_ENOUGH), excess):
            break
    for hub in range(hubs):
        used, slot = minimum(maximum(add(load(wishes, hub * WIDTH), level), zero), one), 4 * hub * WIDTH
        store(usage, (pack * hubs + hub) * WIDTH, used)
        store(sums, slot + 3 * WIDTH, add(load(sums, slot + 3 * WIDTH), multiply(share, used)))
        if hub < undecided:
            toll = load(multipliers, (pack * undecided + hub) * WIDTH)
            active = if_less(splat(aims[hub]), add(used, multiply(softness, toll)), share, zero)
            store(sums, slot, add(load(sums, slot), multiply(active, toll)))
            store(sums, slot + WIDTH, add(load(sums, slot + WIDTH), active))
            store(sums, slot + 2 * WIDTH, add(load(sums, slot + 2 * WIDTH), multiply(active, used)))


@inner_kernel
def _follow_picks(lanes: FreeLanes, aims: Singles, step: float, memory: float, pack: int) -> None:
    """usage ← its average with the last picks, and v follows."""
    multipliers, usage, sums, undecided = lanes.multipliers, lanes.usage, lanes.sums, lanes.multipliers.shape[1]
    keep, fresh, stride, one = splat(memory), splat(1 - memory), splat(step), splat(1.0)
    zero, trace = splat(0.0), splat(1e-12)  # The trace keeps usage from decaying into slow subnormal numbers.
    share, name = load(lanes.shares, pack * WIDTH), zero
    near, far = load(lanes.picked, 2 * pack * WIDTH), load(lanes.picked, (2 * pack + 1) * WIDTH)
    for hub in range(undecided):
        cell, line, slot = (pack * undecided + hub) * WIDTH, (pack * len(aims) + hub) * WIDTH, 4 * hub * WIDTH
        used = add(multiply(load(usage, line), keep), if_equal(near, name, fresh, if_equal(far, name, fresh, trace)))
        value = maximum(add(load(multipliers, cell), multiply(stride, subtract(used, splat(aims[hub])))), zero)
        store(usage, line, used)
        store(multipliers, cell, value)
        active, name = if_less(zero, value, share, zero), add(name, one)
        store(sums, slot, add(load(sums, slot), multiply(share, value)))
        store(sums, slot + WIDTH, add(load(sums, slot + WIDTH), active))
        store(sums, slot + 2 * WIDTH, add(load(sums, slot + 2 * WIDTH), multiply(active, used)))


@inner_kernel
def _add_loads(lanes: FreeLanes, opening: Opening, weight: float, pack: int) -> None:
    for lane in range(WIDTH if opening.is_limited else 0):
        first, second = int(lanes.picked[pack, 0, lane]), int(lanes.picked[pack, 1, lane])
        flow = weight * lanes.shares[pack, lane]
        if first != second:
            opening.loads[first] += lanes.near_counts * flow
            opening.loads[second] += lanes.far_counts * flow
        elif first >= 0:
            opening.loads[first] += flow


@kernel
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


@inner_kernel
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
            line, rest, rest_of_odd = np.uintp(hub), splat(FAR), splat(FAR)
            for other in range(0, hubs, 2):
                odd = np.uintp(min(other + 1, hubs - 1))
                rest = minimum(rest, add(load(tails, other * WIDTH), splat(through[line, other])))
                rest_of_odd = minimum(rest_of_odd, add(load(tails, np.int64(odd) * WIDTH), splat(through[line, odd])))
            cost = add(head, minimum(rest, rest_of_odd))
            if any_less(cost, least):
                rest, second, name = minimum(rest, rest_of_odd), zero, zero
                for other in range(hubs):
                    onward = add(load(tails, other * WIDTH), splat(through[line, other]))
                    second, name = if_equal(onward, rest, name, second), add(name, one)
                near, far = if_less(cost, least, splat(hub), near), if_less(cost, least, second, far)
                least = minimum(cost, least)
        hub = hub + 1 if hub + 1 < hubs else 0
    store(lanes.picked, 2 * pack * WIDTH, near)
    store(lanes.picked, (2 * pack + 1) * WIDTH, far)
    store(tails, 0, least)
