"""The far hubs of a tied row's lanes, in float32 packs of 16 lanes.

With multipliers v[l] on "this lane's far hub l is open", or "is its end's hub", the unit cost through near hub k is

    Σ over lanes of share·min(direct − the near leg and its price, min over l of transfer[k, l] + ratio·far[l] + v[l])
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.solve.kernels.compile import inner_kernel
from fuzzyhub.solve.kernels.simd import (
    WIDTH,
    add,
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

Singles = NDArray[np.float32]

GROUP = 4
# Dearer unit costs are lowered to this, which keeps every bound valid and every float32 sum finite.
FAR = 1e20


class Paths(NamedTuple):
    """Each row has some packs. Packs with the same ends share a table of far legs.

    v is at least `floor`, but free for the hub in `own`, which must serve that end if it opens. `usage` is the running
    average of how often each lane picks each far hub, and `picked` its last pick. With tied ends, `targets` and
    `sums` have a block for each table, and otherwise one for all.
    """

    starts: Indices  # [row]
    tables: Indices  # [pack]
    ends: Indices  # [table, lane]
    shares: Singles  # [pack, lane]
    far_ratios: Singles
    near_ratios: Singles
    direct: Singles  # [pack, lane], or empty
    near: Matrix  # [row, k], with direct lanes
    through: Singles  # [k, l]
    transfer: Singles  # the same with prices
    far: Singles  # [table, l, lane]
    own: Singles  # [table, lane]
    floor: float
    multipliers: Singles  # [pack, l, lane]
    usage: Singles
    picked: Singles  # [pack, lane]
    targets: Singles  # [block, l, lane]
    sums: Singles  # [block, l, 3, lane]
    priced: Singles  # [a row's pack, l, lane]


@inner_kernel
def step_multipliers(paths: Paths, row: int, mass: float, step: float, memory: float, paired: bool) -> None:
    """usage ← average with the last pick; v ← max(floor, v + step·(usage − target)); priced ← ratio·far + v.

    Adds to `sums`: what is paid, Σ w·v, and Σ w and Σ w·usage over the v that can move.
    """
    far, multipliers, usage, sums, priced = paths.far, paths.multipliers, paths.usage, paths.sums, paths.priced
    hubs, moving = far.shape[1], multipliers.shape[1]
    keep, fresh, stride, one = splat(memory), splat(1 - memory), splat(step), splat(1.0)
    zero, trace = splat(0.0), splat(1e-12)  # The trace keeps usage from decaying into slow subnormal numbers.
    floor, no_floor = splat(paths.floor), splat(-FAR)
    for pack in range(paths.starts[row], paths.starts[row + 1]):
        table, name = paths.tables[pack], zero
        weight, ratio = multiply(load(paths.shares, pack * WIDTH), splat(mass)), load(paths.far_ratios, pack * WIDTH)
        picked, own = load(paths.picked, pack * WIDTH), load(paths.own, table * WIDTH)
        legs, out, block = table * hubs, (pack - paths.starts[row]) * hubs, table * moving if paired else 0
        for hub in range(moving):
            cell, slot, lowest = (
                (pack * moving + hub) * WIDTH,
                3 * (block + hub) * WIDTH,
                if_equal(own, name, no_floor, floor),
            )
            used = add(multiply(load(usage, cell), keep), if_equal(picked, name, fresh, trace))
            excess = subtract(used, load(paths.targets, (block + hub) * WIDTH))
            value = maximum(add(load(multipliers, cell), multiply(stride, excess)), lowest)
            store(usage, cell, used)
            store(multipliers, cell, value)
            store(priced, (out + hub) * WIDTH, add(multiply(ratio, load(far, (legs + hub) * WIDTH)), value))
            active, name = if_less(lowest, value, weight, zero), add(name, one)
            store(sums, slot, add(load(sums, slot), multiply(weight, value)))
            store(sums, slot + WIDTH, add(load(sums, slot + WIDTH), active))
            store(sums, slot + 2 * WIDTH, add(load(sums, slot + 2 * WIDTH), multiply(active, used)))
        for hub in range(moving, hubs):
            store(priced, (out + hub) * WIDTH, multiply(ratio, load(far, (legs + hub) * WIDTH)))


@inner_kernel
def price_routes(paths: Paths, row: int, mass: float, paired: bool, paid: Matrix) -> float:
    """priced ← ratio·far + v, and paid[block and l, lane] += w·v in float64. Returns Σ share·|the most negative v|."""
    far, multipliers, shares, priced = paths.far, paths.multipliers, paths.shares, paths.priced
    hubs, moving, zero = far.shape[1], multipliers.shape[1], splat(0.0)
    negative = zero
    for pack in range(paths.starts[row], paths.starts[row + 1]):
        table, ratio, lowest = paths.tables[pack], load(paths.far_ratios, pack * WIDTH), zero
        for hub in range(hubs):
            value = load(multipliers, (pack * moving + hub) * WIDTH) if hub < moving else zero
            leg = multiply(ratio, load(far, (table * hubs + hub) * WIDTH))
            store(priced, ((pack - paths.starts[row]) * hubs + hub) * WIDTH, add(leg, value))
            lowest = minimum(lowest, value)
        negative = subtract(negative, multiply(load(shares, pack * WIDTH), lowest))
        block, line = np.uintp(table * moving if paired else 0), np.uintp(pack)
        for hub in range(moving):
            for lane in range(shares.shape[1]):
                paid[block + np.uintp(hub), lane] += mass * shares[line, lane] * multipliers[line, hub, lane]
    return total(negative)


@inner_kernel
def unit_costs(paths: Paths, row: int, prices: Vector, firsts: Indices, out: Vector) -> None:
    """The module's formula for four near hubs at once, so that each load of `priced` serves four sums."""
    transfer, priced, hubs = paths.transfer, paths.priced, paths.far.shape[1]
    a, b, c, d = np.uintp(firsts[0]), np.uintp(firsts[1]), np.uintp(firsts[2]), np.uintp(firsts[3])
    sum_a = sum_b = sum_c = sum_d = splat(0.0)
    for pack in range(paths.starts[row], paths.starts[row + 1]):
        min_a = min_b = min_c = min_d = splat(FAR)
        if len(paths.direct):
            direct, ratio = load(paths.direct, pack * WIDTH), load(paths.near_ratios, pack * WIDTH)
            min_a = subtract(direct, add(multiply(ratio, splat(paths.near[row, a])), splat(prices[a])))
            min_b = subtract(direct, add(multiply(ratio, splat(paths.near[row, b])), splat(prices[b])))
            min_c = subtract(direct, add(multiply(ratio, splat(paths.near[row, c])), splat(prices[c])))
            min_d = subtract(direct, add(multiply(ratio, splat(paths.near[row, d])), splat(prices[d])))
        legs = (pack - paths.starts[row]) * hubs
        for hub in range(hubs):
            far_leg = load(priced, (legs + hub) * WIDTH)
            min_a = minimum(min_a, add(far_leg, splat(transfer[a, hub])))
            min_b = minimum(min_b, add(far_leg, splat(transfer[b, hub])))
            min_c = minimum(min_c, add(far_leg, splat(transfer[c, hub])))
            min_d = minimum(min_d, add(far_leg, splat(transfer[d, hub])))
        share = load(paths.shares, pack * WIDTH)
        sum_a, sum_b = add(sum_a, multiply(share, min_a)), add(sum_b, multiply(share, min_b))
        sum_c, sum_d = add(sum_c, multiply(share, min_c)), add(sum_d, multiply(share, min_d))
    out[0], out[1], out[2], out[3] = total(sum_a), total(sum_b), total(sum_c), total(sum_d)


@inner_kernel
def pick_far_hubs(paths: Paths, row: int, prices: Vector, first: int) -> None:
    """picked ← the far hub that attains the minimum, or −1 for a direct lane."""
    transfer, priced, hubs = paths.transfer, paths.priced, paths.far.shape[1]
    near, one = np.uintp(first), splat(1.0)
    for pack in range(paths.starts[row], paths.starts[row + 1]):
        least, picked, name = splat(FAR), splat(-1.0), splat(0.0)
        if len(paths.direct):
            near_leg = multiply(load(paths.near_ratios, pack * WIDTH), splat(paths.near[row, near]))
            least = subtract(load(paths.direct, pack * WIDTH), add(near_leg, splat(prices[near])))
        legs = (pack - paths.starts[row]) * hubs
        for hub in range(hubs):
            cost = add(load(priced, (legs + hub) * WIDTH), splat(transfer[near, hub]))
            picked, least, name = if_less(cost, least, name, picked), minimum(cost, least), add(name, one)
        store(paths.picked, pack * WIDTH, picked)
