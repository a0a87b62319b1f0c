"""Raises the Lagrangian bound, and evaluates it safely.

With u[j, k] on "first hub k is open" and v[j, l, m] on "second hub l is open", both per unit of flow,

    bound = Σ_j min_k (fixed[j, k] + rank cost + mass[j]·(u[j, k] + unit cost through k, with v))
            + the rank constant − the sum of the `needed` largest of (Σ w·u + Σ w·v − opening cost).
"""

from typing import NamedTuple

import numpy as np

from fuzzyhub.core.arrays import Indices, Matrix, Vector
from fuzzyhub.solve.kernels.compile import kernel
from fuzzyhub.solve.kernels.counts import CountPrices, add_count_costs, step_count_prices
from fuzzyhub.solve.kernels.paths import (
    GROUP,
    Paths,
    Singles,
    pick_second_hubs,
    price_routes,
    step_multipliers,
    unit_costs,
)
from fuzzyhub.solve.kernels.ranks import RisePrices, add_rise_costs, fill_to_total, step_rise_prices
from fuzzyhub.solve.kernels.simd import WIDTH, load, splat, store, total

_SINGLE_ROUNDING = 2.0**-24


class Choices(NamedTuple):
    """Each row's choice of a first hub. Columns are the undecided hubs, then the open ones.

    `fixed` is infinite where a choice is ruled out. `unit` is the last unit cost seen through each hub.
    `own` is the column of a row's own site, or −1. `opened` estimates how far each undecided hub is open.
    """

    mass: Vector
    scales: Vector
    own: Indices
    legs: Matrix
    fixed: Matrix
    unit: Matrix
    multipliers: Matrix  # [row, undecided hub]
    usage: Matrix
    opening_costs: Vector
    opened: Vector
    needed: int


class Pace(NamedTuple):
    """Step sizes for v, u, μ and γ, and their decay from step to step.

    `memory` is the weight of the past in running averages. `leak` is the least `opened` that a step aims at,
    and `damping` holds `opened` back.
    """

    second: float
    first: float
    rise: float
    slope: float
    decay: float
    memory: float
    leak: float
    damping: float


@kernel
def ascend(
    choices: Choices,
    paths: Paths,
    rises: RisePrices,
    counts: CountPrices,
    pace: Pace,
    priced: Singles,
    sums: Singles,
    done: int,
    count: int,
) -> None:
    """Take `count` subgradient steps along running averages, after `done` earlier ones."""
    rows, hubs = choices.fixed.shape
    undecided, origins = len(choices.opened), len(choices.legs)
    costs, chosen, totals = np.empty(hubs), np.empty(origins), np.empty((3, undecided))
    firsts, units, targets = np.empty(GROUP, np.int64), np.empty(GROUP), np.empty(undecided)
    chosen_bins, scale, memory = np.empty(origins, np.int64), 1.0, pace.memory
    for turn in range(done, done + count):
        for hub in range(undecided):
            totals[0, hub] = totals[1, hub] = totals[2, hub] = 0.0
            targets[hub] = max(choices.opened[hub], pace.leak)
        for row in range(rows):
            _step_first_multipliers(choices, row, scale * pace.first, targets, totals)
            _row_costs(choices, rises, counts, row, costs)
            if len(paths.multipliers):
                step_multipliers(paths, row, choices.mass[row], scale * pace.second, memory, targets, priced, sums)
                first = _refresh_cheapest(choices, paths, row, priced, costs, turn + row, firsts, units)
                pick_second_hubs(paths, row, priced, first)
            else:
                first = 0
                for hub in range(hubs):
                    first = hub if costs[hub] < costs[first] else first
            for hub in range(hubs):
                choices.usage[row, hub] = choices.usage[row, hub] * memory + 1e-30
            choices.usage[row, first] += 1 - memory
            if row < origins:
                chosen[row], chosen_bins[row] = choices.legs[row, first], counts.bins[row, first]
        step_rise_prices(rises, chosen, choices.scales, choices.mass, scale * pace.rise, memory)
        if len(counts.slopes):
            step_count_prices(counts, chosen, chosen_bins, scale * pace.slope, memory)
        scale *= pace.decay
        if undecided:
            _open_hubs(choices, totals, sums, scale * pace.first, scale * pace.second, pace.damping)


@kernel
def _step_first_multipliers(choices: Choices, row: int, step: float, targets: Vector, totals: Matrix) -> None:
    """u ← max(0, u + step·(usage − opened)). A site's own u may be negative, since a hub serves itself."""
    multipliers, usage, mass, own = choices.multipliers, choices.usage, choices.mass[row], choices.own[row]
    for hub in range(len(targets)):
        value = multipliers[row, hub] + step * (usage[row, hub] - targets[hub])
        active = mass if value > 0 or hub == own else 0.0
        multipliers[row, hub] = value if active > 0 else 0.0
        totals[0, hub] += active * value
        totals[1, hub] += active
        totals[2, hub] += active * usage[row, hub]


@kernel
def _row_costs(choices: Choices, rises: RisePrices, counts: CountPrices, row: int, costs: Vector) -> None:
    mass = choices.mass[row]
    for hub in range(len(costs)):
        costs[hub] = choices.fixed[row, hub] + mass * choices.unit[row, hub]
    for hub in range(len(choices.opened)):
        costs[hub] += mass * choices.multipliers[row, hub]
    if row < len(choices.legs):
        add_rise_costs(rises, choices.legs, row, costs)
        add_count_costs(counts, choices.legs, row, costs)


@kernel
def _refresh_cheapest(
    choices: Choices, paths: Paths, row: int, priced: Singles, costs: Vector, turn: int, firsts: Indices, units: Vector
) -> int:
    """Recompute only the three first hubs that look cheapest, and one more in rotation. Return the best."""
    best = second = third = 0
    least = next_least = third_least = np.inf
    for hub in range(len(costs)):
        if costs[hub] < third_least:
            if costs[hub] < least:
                best, second, third, least, next_least, third_least = hub, best, second, costs[hub], least, next_least
            elif costs[hub] < next_least:
                second, third, next_least, third_least = hub, second, costs[hub], next_least
            else:
                third, third_least = hub, costs[hub]
    if next_least == np.inf:
        return best
    firsts[0], firsts[1], firsts[2], firsts[3] = best, second, third, turn % len(costs)
    unit_costs(paths, row, priced, firsts, units)
    unit, least = choices.unit, np.inf
    for slot in range(GROUP):
        cost = costs[firsts[slot]] + choices.mass[row] * (units[slot] - unit[row, firsts[slot]])
        if cost < least:
            best, least = firsts[slot], cost
    # The first hubs that were skipped are taken to have drifted like the favourite.
    drift = units[0] - unit[row, firsts[0]]
    for hub in range(len(costs)):
        unit[row, hub] += drift
    for slot in range(GROUP):
        unit[row, firsts[slot]] = units[slot]
    return best


@kernel
def _open_hubs(
    choices: Choices, totals: Matrix, sums: Singles, first_step: float, second_step: float, damping: float
) -> None:
    """Choose `opened` so that the next step levels the prices of the hubs that are partly open.

    Opening the dearest hubs outright, as a subgradient would, makes all multipliers swing together.
    """
    undecided = len(choices.opened)
    start, rates = np.empty(undecided), np.empty(undecided)
    low, high, guess = np.inf, -np.inf, 0.0
    for hub in range(undecided):
        slot = 3 * WIDTH * hub
        price = totals[0, hub] + total(load(sums, slot)) - choices.opening_costs[hub]
        response = first_step * totals[1, hub] + second_step * total(load(sums, slot + WIDTH))
        pull = first_step * totals[2, hub] + second_step * total(load(sums, slot + 2 * WIDTH))
        for part in range(3):
            store(sums, slot + part * WIDTH, splat(0.0))
        inertia = damping * (first_step + second_step) / choices.needed + 1e-100
        rates[hub] = 1 / (response + inertia)
        start[hub] = (price + pull + inertia * choices.opened[hub]) * rates[hub]
        low, high = min(low, (start[hub] - 1) / rates[hub]), max(high, start[hub] / rates[hub])
        guess += price * choices.opened[hub] / choices.needed
    fill_to_total(start, rates, float(choices.needed), low, high, guess, choices.opened)


@kernel
def certify(
    choices: Choices,
    paths: Paths,
    rises: RisePrices,
    counts: CountPrices,
    priced: Singles,
    first_row: int,
    end_row: int,
    costs: Matrix,
    prices: Vector,
) -> None:
    """Fill these rows' costs, and add their part to each undecided hub's price. Rounding cannot raise the bound.

    A float32 unit cost is off by at most one rounding for each pack and a dozen more, relative to the sum of
    its terms' sizes. That much is taken off.
    """
    hubs = choices.fixed.shape[1]
    firsts, units = np.empty(GROUP, np.int64), np.empty(GROUP)
    rounding = (paths.shares.shape[1] // WIDTH + 12) * _SINGLE_ROUNDING
    for row in range(first_row, end_row):
        for hub in range(len(prices)):
            prices[hub] += choices.mass[row] * choices.multipliers[row, hub]
        if len(paths.multipliers):
            negative = price_routes(paths, row, choices.mass[row], priced, prices)
            waiting = 0
            for hub in range(hubs):
                if choices.fixed[row, hub] < np.inf:
                    for slot in range(waiting, GROUP):
                        firsts[slot] = hub
                    waiting += 1
                if waiting == GROUP or (waiting and hub == hubs - 1):
                    unit_costs(paths, row, priced, firsts, units)
                    for slot in range(waiting):
                        choices.unit[row, firsts[slot]] = units[slot] - rounding * (abs(units[slot]) + 4 * negative)
                    waiting = 0
        _row_costs(choices, rises, counts, row, costs[row])
