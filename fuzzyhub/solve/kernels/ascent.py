"""Raises the Lagrangian bound where rows are tied, and evaluates it safely.

With u[j, k] on "near hub k is open" and v on each lane's far hub, both per unit of flow,

    bound = Σ_j min_k (fixed[j, k] + rank cost + load[j]·price[k] + mass[j]·(u[j, k] + unit cost through k) − credit[j, k])
            + the rank constant − what the hubs that open earn.

What lanes pay in v is earned by the hub. If their end is tied, it is a credit to that end's row instead.
"""

from typing import NamedTuple

import numpy as np

from fuzzyhub.core.arrays import Indices, Matrix, Vector
from fuzzyhub.solve.kernels.compile import kernel, lean_kernel
from fuzzyhub.solve.kernels.counts import CountPrices, add_count_costs, step_count_prices
from fuzzyhub.solve.kernels.opening import Opening, Pace, open_hubs, start_step
from fuzzyhub.solve.kernels.paths import GROUP, Paths, pick_far_hubs, price_routes, step_multipliers, unit_costs
from fuzzyhub.solve.kernels.ranks import RisePrices, add_rise_costs, fill_to_total, step_rise_prices
from fuzzyhub.solve.kernels.simd import WIDTH, load, splat, store, total

SINGLE_ROUNDING = 2.0**-24


class Choices(NamedTuple):
    """Each row's choice of a hub. Columns are the undecided hubs, then the open ones.

    `fixed` is infinite where a choice is ruled out. `unit` is the last unit cost seen through each hub, and `own` the
    column of a row's own site, or −1. With tied ends, `usage` is a blend that the row's picks follow, `owed` how far
    they lag, and `credits` has the three sums of `Paths` by row.
    """

    mass: Vector
    loads: Vector
    scales: Vector
    own: Indices
    legs: Matrix
    fixed: Matrix
    unit: Matrix
    multipliers: Matrix  # [row, undecided hub]
    usage: Matrix
    owed: Matrix
    credits: Matrix  # [3, row, hub]
    paired: bool
    near_counts: float
    far_counts: float


@kernel
def ascend(
    choices: Choices,
    paths: Paths,
    opening: Opening,
    rises: RisePrices,
    counts: CountPrices,
    pace: Pace,
    done: int,
    count: int,
) -> None:
    """Take `count` subgradient steps along running averages, after `done` earlier ones."""
    (rows, hubs), ranked = choices.fixed.shape, len(choices.legs)
    costs, chosen, targets = np.empty(hubs), np.empty(ranked), np.empty(hubs)
    firsts, units = np.empty(GROUP, np.int64), np.empty(GROUP)
    chosen_bins, scale, memory = np.empty(ranked, np.int64), 1.0, pace.memory
    for turn in range(done, done + count):
        start_step(opening, scale * pace.price, pace, targets)
        price_transfers(choices, paths, opening)
        _set_targets(choices, paths, targets, pace.leak)
        for row in range(rows):
            _step_first_multipliers(choices, row, scale * pace.first, targets, opening.outlook)
            row_costs(choices, opening, rises, counts, row, costs)
            has_lanes, first = paths.starts[row] < paths.starts[row + 1], 0
            if has_lanes:
                step_multipliers(paths, row, choices.mass[row], scale * pace.second, memory, choices.paired)
                first = _refresh_cheapest(choices, paths, opening.prices, row, costs, turn + row, firsts, units)
            else:
                for hub in range(hubs):
                    first = hub if costs[hub] < costs[first] else first
            first = _note_pick(choices, row, first, memory)
            if has_lanes:
                pick_far_hubs(paths, row, opening.prices, first)
            if opening.is_limited:
                _add_loads(choices, paths, row, first, 1 - memory, opening.loads)
            if row < ranked:
                chosen[row], chosen_bins[row] = choices.legs[row, first], counts.bins[row, first]
        step_rise_prices(rises, chosen, choices.scales, choices.mass, scale * pace.rise, memory)
        if len(counts.slopes):
            step_count_prices(counts, chosen, chosen_bins, scale * pace.slope, memory)
        scale *= pace.decay
        _collect_sums(choices, paths, opening, scale * pace.second)
        if choices.paired:
            _blend_ties(choices, opening, rises, counts, scale * pace.second, pace.inertia)
        open_hubs(opening, pace.damping * scale * (pace.first + pace.second))


@lean_kernel
def price_transfers(choices: Choices, paths: Paths, opening: Opening) -> None:
    """A row pays its own hub's price for all its flow. A transfer corrects that, and adds the far hub's."""
    prices = opening.prices
    for near in range(len(paths.through) if opening.is_limited else 0):
        for far in range(len(paths.through)):
            extra = choices.far_counts * prices[far] + (choices.near_counts - 1) * prices[near]
            paths.transfer[near, far] = paths.through[near, far] + (extra if far != near else 0.0)


@lean_kernel
def row_costs(
    choices: Choices, opening: Opening, rises: RisePrices, counts: CountPrices, row: int, costs: Vector
) -> None:
    mass, carried = choices.mass[row], choices.loads[row]
    for hub in range(len(costs)):
        costs[hub] = choices.fixed[row, hub] + mass * choices.unit[row, hub] + carried * opening.prices[hub]
    for hub in range(len(opening.opened)):
        costs[hub] += mass * choices.multipliers[row, hub]
    for hub in range(len(costs) if choices.paired else 0):
        costs[hub] -= choices.credits[0, row, hub]
    if row < len(choices.legs):
        add_rise_costs(rises, choices.legs, row, costs)
        add_count_costs(counts, choices.legs, row, costs)


@lean_kernel
def _set_targets(choices: Choices, paths: Paths, targets: Vector, leak: float) -> None:
    for hub in range(paths.targets.shape[1]):
        for table in range(len(paths.targets) if choices.paired else 0):
            for lane in range(WIDTH):
                share = choices.usage[paths.ends[table, lane], hub]
                paths.targets[table, hub, lane] = max(share, leak) if paths.floor == 0 else share
        if not choices.paired:
            store(paths.targets, hub * WIDTH, splat(targets[hub]))


@lean_kernel
def _step_first_multipliers(choices: Choices, row: int, step: float, targets: Vector, outlook: Matrix) -> None:
    """u ← max(0, u + step·(usage − opened)). A site's own u may be negative, since a hub serves itself."""
    multipliers, usage, mass, own = choices.multipliers, choices.usage, choices.mass[row], choices.own[row]
    for hub in range(multipliers.shape[1]):
        value = multipliers[row, hub] + step * (usage[row, hub] - targets[hub])
        active = mass if value > 0 or hub == own else 0.0
        multipliers[row, hub] = value if active > 0 else 0.0
        outlook[0, hub] += active * value
        outlook[1, hub] += active * step
        outlook[2, hub] += active * step * usage[row, hub]


@lean_kernel
def _refresh_cheapest(
    choices: Choices, paths: Paths, prices: Vector, row: int, costs: Vector, turn: int, firsts: Indices, units: Vector
) -> int:
    """Recompute only the three near hubs that look cheapest, and one more in rotation. Return the best."""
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
    unit_costs(paths, row, prices, firsts, units)
    unit, least = choices.unit, np.inf
    for slot in range(GROUP):
        cost = costs[firsts[slot]] + choices.mass[row] * (units[slot] - unit[row, firsts[slot]])
        if cost < least:
            best, least = firsts[slot], cost
    # The hubs that were skipped are taken to have drifted like the favourite.
    drift = units[0] - unit[row, firsts[0]]
    for hub in range(len(costs)):
        unit[row, hub] += drift
    for slot in range(GROUP):
        unit[row, firsts[slot]] = units[slot]
    return best


@lean_kernel
def _note_pick(choices: Choices, row: int, cheapest: int, memory: float) -> int:
    """A row picks its cheapest hub, or with tied ends the hub to which its blend owes most."""
    usage, owed, pick = choices.usage, choices.owed, cheapest
    if choices.paired:
        most = -np.inf
        for hub in range(usage.shape[1]):
            owed[row, hub] = owed[row, hub] + usage[row, hub] if usage[row, hub] > 0 else 0.0
            if usage[row, hub] > 0 and owed[row, hub] > most:
                pick, most = hub, owed[row, hub]
        owed[row, pick] -= 1
    else:
        for hub in range(usage.shape[1]):
            usage[row, hub] = usage[row, hub] * memory + 1e-30
        usage[row, pick] += 1 - memory
    return pick


@lean_kernel
def _add_loads(choices: Choices, paths: Paths, row: int, first: int, weight: float, loads: Vector) -> None:
    near, mass = choices.loads[row], weight * choices.mass[row]
    for pack in range(paths.starts[row], paths.starts[row + 1] if choices.far_counts or len(paths.direct) else 0):
        for lane in range(WIDTH):
            far, share = int(paths.picked[pack, lane]), paths.shares[pack, lane]
            if far != first:
                near -= choices.mass[row] * share * (1 - choices.near_counts if far >= 0 else 1.0)
                loads[max(far, 0)] += mass * share * (choices.far_counts if far >= 0 else 0.0)
    loads[first] += weight * near


@lean_kernel
def _collect_sums(choices: Choices, paths: Paths, opening: Opening, step: float) -> None:
    """Hand the lanes' sums to the hubs, or to the rows at their tied ends, and clear them."""
    sums, credits = paths.sums, choices.credits
    for row in range(credits.shape[1]):
        for hub in range(credits.shape[2]):
            credits[0, row, hub] = credits[1, row, hub] = credits[2, row, hub] = 0.0
    for block in range(len(sums)):
        for hub in range(sums.shape[1]):
            for part in range(3):
                slot = ((block * sums.shape[1] + hub) * 3 + part) * WIDTH
                for lane in range(WIDTH if choices.paired else 0):
                    credits[part, paths.ends[block, lane], hub] += sums[block, hub, part, lane]
                if not choices.paired:
                    opening.outlook[part, hub] += total(load(sums, slot)) * (step if part else 1.0)
                store(sums, slot, splat(0.0))


@kernel
def _blend_ties(
    choices: Choices, opening: Opening, rises: RisePrices, counts: CountPrices, step: float, inertia: float
) -> None:
    """Blend each row's hubs so that the next step levels their costs, as `open_hubs` does for the hubs."""
    (rows, hubs), credits = choices.fixed.shape, choices.credits
    costs, start, rates = np.empty(hubs), np.empty(hubs), np.empty(hubs)
    blend, rivals = np.empty(hubs), np.empty(hubs, np.int64)
    for row in range(rows):
        row_costs(choices, opening, rises, counts, row, costs)
        held, full, count = inertia * step * choices.mass[row] + 1e-100, -np.inf, 0
        for hub in range(hubs):
            costs[hub] = step * credits[2, row, hub] + held * choices.usage[row, hub] - costs[hub]
            full = max(full, costs[hub] - step * credits[1, row, hub] - held)
        high = full
        for hub in range(hubs):
            choices.usage[row, hub] = 0.0
            if costs[hub] >= full:
                rates[count], rivals[count] = 1 / (step * credits[1, row, hub] + held), hub
                start[count], high = (costs[hub] - full) * rates[count], max(high, costs[hub])
                count += 1
        fill_to_total(start[:count], rates[:count], 1.0, 0.0, high - full, 0.0, blend[:count])
        for index in range(count):
            choices.usage[row, rivals[index]] = blend[index]


@kernel
def certify_units(choices: Choices, paths: Paths, opening: Opening, first_row: int, end_row: int, paid: Matrix) -> None:
    """Work out these rows' unit costs afresh, and add up what their lanes pay. Rounding cannot raise the bound.

    A float32 unit cost is off by at most one rounding for each pack and a dozen more, relative to the sum of
    its terms' sizes. That much is taken off.
    """
    hubs, prices = choices.fixed.shape[1], opening.prices
    firsts, units = np.empty(GROUP, np.int64), np.empty(GROUP)
    for row in range(first_row, end_row):
        packs, waiting = paths.starts[row + 1] - paths.starts[row], 0
        negative = price_routes(paths, row, choices.mass[row], choices.paired, paid)
        for hub in range(hubs if packs else 0):
            if choices.fixed[row, hub] < np.inf:
                for slot in range(waiting, GROUP):
                    firsts[slot] = hub
                waiting += 1
            if waiting == GROUP or (waiting and hub == hubs - 1):
                unit_costs(paths, row, prices, firsts, units)
                for slot in range(waiting):
                    refund = choices.legs[row, firsts[slot]] / choices.mass[row] if len(paths.direct) else 0.0
                    sizes = abs(units[slot]) + 4 * (negative + refund + prices[firsts[slot]])
                    choices.unit[row, firsts[slot]] = units[slot] - (packs + 12) * SINGLE_ROUNDING * sizes
                waiting = 0


@lean_kernel
def all_row_costs(choices: Choices, opening: Opening, rises: RisePrices, counts: CountPrices, costs: Matrix) -> None:
    for row in range(len(costs)):
        row_costs(choices, opening, rises, counts, row, costs[row])
