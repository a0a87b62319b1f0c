"""The second-hub part of the relaxation, in float32 packs over the destinations m.

For one origin, with multipliers v[l, m] on "second hub l is open", the unit cost through first hub k is

    Σ_m share[m]·min(settled[k, m], min over undecided hubs l of transfer[k, l] + delivery[l, m] + v[l, m])

where `settled` is the best route through the hubs that are already open.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzyhub.core.arrays import Indices, Vector
from fuzzyhub.solve.kernels.compile import kernel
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


class Paths(NamedTuple):
    """Rows are padded to whole packs. `floor` is v's lower limit: zero, except that v[l, l] may be negative.

    `usage` is the running average of how often each lane picks each second hub, and `picked` its last pick.
    """

    shares: Singles  # [origin, m]
    transfer: Singles  # [k, l]
    delivery: Singles  # [l, m]
    settled: Singles  # [k, m]
    floor: Singles  # [l, m]
    multipliers: Singles  # [origin, l, m]
    usage: Singles  # [origin, l, m]
    picked: Singles  # [origin, m]


@kernel
def step_multipliers(
    paths: Paths, origin: int, mass: float, step: float, memory: float, opened: Vector, priced: Singles, sums: Singles
) -> None:
    """usage ← average with the last pick; v ← max(floor, v + step·(usage − opened[l])); priced ← delivery + v.

    Adds to each hub's three packs in `sums`: its price Σ w·v, and Σ w and Σ w·usage over the v that can move.
    """
    shares, delivery, floor, picked = paths.shares, paths.delivery, paths.floor, paths.picked
    multipliers, usage = paths.multipliers, paths.usage
    hubs, padded = delivery.shape
    keep, fresh, stride, weight = splat(memory), splat(1 - memory), splat(step), splat(mass)
    zero, trace = splat(0.0), splat(1e-12)  # The trace keeps usage from decaying into slow subnormal numbers.
    for hub in range(hubs):
        name, target = splat(hub), splat(opened[hub])
        price, moving, pull = zero, zero, zero
        for column in range(0, padded, WIDTH):
            lane, route = origin * padded + column, hub * padded + column
            cell = origin * hubs * padded + route
            share, lowest = load(shares, lane), load(floor, route)
            used = add(multiply(load(usage, cell), keep), if_equal(load(picked, lane), name, fresh, trace))
            value = maximum(add(load(multipliers, cell), multiply(stride, subtract(used, target))), lowest)
            store(usage, cell, used)
            store(multipliers, cell, value)
            store(priced, column * hubs + hub * WIDTH, add(load(delivery, route), value))
            active = if_less(lowest, value, share, zero)
            price, moving = add(price, multiply(share, value)), add(moving, active)
            pull = add(pull, multiply(active, used))
        slot = 3 * WIDTH * hub
        store(sums, slot, add(load(sums, slot), multiply(weight, price)))
        store(sums, slot + WIDTH, add(load(sums, slot + WIDTH), multiply(weight, moving)))
        store(sums, slot + 2 * WIDTH, add(load(sums, slot + 2 * WIDTH), multiply(weight, pull)))


@kernel
def price_routes(paths: Paths, origin: int, mass: float, priced: Singles, prices: Vector) -> float:
    """priced ← delivery + v, and prices[l] += Σ_m w·v in float64. Returns Σ share·|v| over the negative v."""
    shares, delivery, multipliers = paths.shares, paths.delivery, paths.multipliers
    hubs, padded = delivery.shape
    negative = 0.0
    for hub in range(hubs):
        for column in range(0, padded, WIDTH):
            value = load(multipliers, (origin * hubs + hub) * padded + column)
            store(priced, column * hubs + hub * WIDTH, add(load(delivery, hub * padded + column), value))
        price = 0.0
        for column in range(padded):
            term = np.float64(shares[origin, column]) * np.float64(multipliers[origin, hub, column])
            price += term
            negative -= term if term < 0 else 0.0
        prices[hub] += mass * price
    return negative


@kernel
def unit_costs(paths: Paths, origin: int, priced: Singles, firsts: Indices, out: Vector) -> None:
    """The module's formula for four first hubs at once, so that each load of `priced` serves four sums."""
    shares, transfer, settled = paths.shares, paths.transfer, paths.settled
    hubs, padded = paths.delivery.shape
    a, b, c, d = np.uintp(firsts[0]), np.uintp(firsts[1]), np.uintp(firsts[2]), np.uintp(firsts[3])
    sum_a = sum_b = sum_c = sum_d = splat(0.0)
    for column in range(0, padded, WIDTH):
        min_a, min_b = load(settled, firsts[0] * padded + column), load(settled, firsts[1] * padded + column)
        min_c, min_d = load(settled, firsts[2] * padded + column), load(settled, firsts[3] * padded + column)
        for hub in range(hubs):
            last_leg = load(priced, column * hubs + hub * WIDTH)
            min_a = minimum(min_a, add(last_leg, splat(transfer[a, hub])))
            min_b = minimum(min_b, add(last_leg, splat(transfer[b, hub])))
            min_c = minimum(min_c, add(last_leg, splat(transfer[c, hub])))
            min_d = minimum(min_d, add(last_leg, splat(transfer[d, hub])))
        share = load(shares, origin * padded + column)
        sum_a, sum_b = add(sum_a, multiply(share, min_a)), add(sum_b, multiply(share, min_b))
        sum_c, sum_d = add(sum_c, multiply(share, min_c)), add(sum_d, multiply(share, min_d))
    out[0], out[1], out[2], out[3] = total(sum_a), total(sum_b), total(sum_c), total(sum_d)


@kernel
def pick_second_hubs(paths: Paths, origin: int, priced: Singles, first: int) -> None:
    """picked[origin, m] ← the undecided hub that attains the minimum, or −1 for a settled route."""
    transfer = paths.transfer
    hubs, padded = paths.delivery.shape
    row, one = np.uintp(first), splat(1.0)
    for column in range(0, padded, WIDTH):
        least, picked, name = load(paths.settled, first * padded + column), splat(-1.0), splat(0.0)
        for hub in range(hubs):
            cost = add(load(priced, column * hubs + hub * WIDTH), splat(transfer[row, hub]))
            picked, least, name = if_less(cost, least, name, picked), minimum(cost, least), add(name, one)
        store(paths.picked, origin * padded + column, picked)
