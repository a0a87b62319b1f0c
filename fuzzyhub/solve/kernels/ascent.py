"""Raises the Lagrangian bound where rows are tied, and evaluates it safely.

With u[j, k] on "near hub k is open" and v on each lane's far hub, both per unit of flow,

    bound = Σ_j min_k (fixed[j, k] + rank cost + load[j]·price[k] + mass[j]·(u[j, k] + unit cost via k) − credit[j, k])
            + the rank constant − what the hubs that open earn.

What lanes pay in v is earned by the hub. If their end is tied, it is a credit to that end's row instead.
"""

from typing import NamedTuple

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.solve.kernels.compile import inner_kernel, kernel
from fuzzyhub.solve.kernels.counts import CountPrices, add_count_costs, step_count_prices
from fuzzyhub.solve.kernels.opening import Opening, StepSizes, open_hubs, start_step
from fuzzyhub.solve.kernels.paths import GROUP, Paths, pick_far_hubs, price_routes, step_multipliers, unit_costs
from fuzzyhub.solve.kernels.ranks import RisePrices, add_rise_costs, fill_to_total, step_rise_prices
from fuzzyhub.solve.kernels.simd import WIDTH, load, splat, store, total

SINGLE_ROUNDING = 2.0**-24


class Choices(NamedTuple):
    """Each row's choice of a hub. Columns are the undecided hubs, then the open ones.

    `fixed` is infinite where a choice is ruled out. `unit` is the last unit cost seen through each hub, and `own` the
    column of a row's own site, or −1. `usage` is the average of the row's picks, or a blend of hubs that they follow,
    and `owed` how far they lag. With tied ends, `credits` has the three sums of `Paths` by row.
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
    held: Matrix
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
    step_sizes: StepSizes,
    done: int,
    count: int,
) -> None:
    """Take `count` subgradient steps along running averages, after `done` earlier ones."""
    (rows, hubs), ranked = choices.fixed.shape, len(choices.legs)
    costs, targets = np.empty(hubs), np.empty(hubs)
    chosen, chosen_bins = np.empty(ranked), np.empty(ranked, np.int64)
    firsts, units = np.empty(GROUP, np.int64), np.empty(GROUP)
    scratch, rivals = np.empty((3, hubs)), np.empty(hubs, np.int64)
    scale, memory = 1.0, step_sizes.memory
    for turn in range(done, done + count):
        start_step(opening, scale * step_sizes.price, step_sizes, targets)
        price_transfers(choices, paths, opening)
        _set_targets(choices, paths, targets, step_sizes.leak)
        for row in range(rows):
            _step_first_multipliers(
                choices,
                row,
                scale * step_sizes.first,
                opening.opened if step_sizes.blends else targets[: len(opening.opened)],
            )
            row_costs(choices, opening, rises, counts, row, costs)
            has_lanes = paths.starts[row] < paths.starts[row + 1]
            if has_lanes:
                step_multipliers(paths, row, choices.mass[row], scale * step_sizes.second, memory, choices.paired)
                _refresh_cheapest(choices, paths, opening.prices, row, costs, turn + row, firsts, units)
            if step_sizes.blends:
                if not choices.paired:
                    _blend_hubs(choices, row, costs, step_sizes, scale, scratch, rivals)
                first = _pick_from_blend(choices, row)
            else:
                first = _pick_cheapest(choices, row, costs, memory)
            if not choices.paired:
                _add_outlook(choices, opening, row, scale * step_sizes.first)
            if has_lanes:
                pick_far_hubs(paths, row, opening.prices, first)
            if opening.is_limited:
                _add_loads(choices, paths, row, first, 1 - memory, opening.loads)
            if row < ranked:
                chosen[row], chosen_bins[row] = choices.legs[row, first], counts.bins[row, first]
        step_rise_prices(rises, chosen, choices.scales, choices.mass, scale * step_sizes.rise, memory)
        if len(counts.slopes):
            step_count_prices(counts, chosen, chosen_bins, scale * step_sizes.slope, memory)
        scale *= step_sizes.decay
        _collect_sums(choices, paths, opening, scale * step_sizes.second)
        for row in range(rows if choices.paired else 0):
            row_costs(choices, opening, rises, counts, row, costs)
            _blend_hubs(choices, row, costs, step_sizes, scale, scratch, rivals)
            _add_outlook(choices, opening, row, scale * step_sizes.first)
        open_hubs(opening, step_sizes.damping * scale * (step_sizes.first + step_sizes.second))


@kernel
def price_transfers(choices: Choices, paths: Paths, opening: Opening) -> None:
    """A row pays its own hub's price for all its flow. A transfer corrects that, and adds the far hub's."""
    prices = opening.prices
    for near in range(len(paths.through) if opening.is_limited else 0):
        for far in range(len(paths.through)):
            extra = choices.far_counts * prices[far] + (choices.near_counts - 1) * prices[near]
            paths.transfer[near, far] = paths.through[near, far] + (extra if far != near else 0.0)


@inner_kernel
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


@inner_kernel
def _set_targets(choices: Choices, paths: Paths, targets: Vector, leak: float) -> None:
    for hub in range(paths.targets.shape[1]):
        for table in range(len(paths.targets) if choices.paired else 0):
            for lane in range(WIDTH):
                share = choices.usage[paths.ends[table, lane], hub]
                paths.targets[table, hub, lane] = max(share, leak) if paths.floor == 0 else share
        if not choices.paired:
            store(paths.targets, hub * WIDTH, splat(targets[hub]))


@inner_kernel
def _step_first_multipliers(choices: Choices, row: int, step: float, opened: Vector) -> None:
    """u ← max(0, u + step·(usage − opened)), and `held` ← the usage that is left when that change is taken off.

    A site's own u may be negative, since a hub serves itself.
    """
    multipliers, usage, held, own, softness = (
        choices.multipliers,
        choices.usage,
        choices.held,
        choices.own[row],
        1 / step,
    )
    for hub in range(len(opened)):
        value = multipliers[row, hub] + step * (usage[row, hub] - opened[hub])
        value = value if value > 0 or hub == own else 0.0
        held[row, hub] = usage[row, hub] + softness * (multipliers[row, hub] - value)
        multipliers[row, hub] = value
    for hub in range(len(opened), usage.shape[1]):
        held[row, hub] = usage[row, hub]


@inner_kernel
def _refresh_cheapest(
    choices: Choices, paths: Paths, prices: Vector, row: int, costs: Vector, turn: int, firsts: Indices, units: Vector
) -> None:
    """Recompute the costs of only the three near hubs that look cheapest, and of one more in rotation."""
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
        return
    firsts[0], firsts[1], firsts[2], firsts[3] = best, second, third, turn % len(costs)
    unit_costs(paths, row, prices, firsts, units)
    # The hubs that were skipped are taken to have drifted like the favourite.
    unit, drift = choices.unit, units[0] - choices.unit[row, best]
    for hub in range(len(costs)):
        unit[row, hub] += drift
    for slot in range(GROUP):
        costs[firsts[slot]] += choices.mass[row] * (units[slot] - unit[row, firsts[slot]])
        unit[row, firsts[slot]] = units[slot]


@inner_kernel
def _blend_hubs(
    choices: Choices, row: int, costs: Vector, step_sizes: StepSizes, scale: float, scratch: Matrix, rivals: Indices
) -> None:
    """A Douglas-Rachford step: usage ← the blend nearest to `held` − cost / step.

    A tied end also foresees how the next step will move its credits, so that its hubs' costs come out level.
    """
    usage, credits, mass = choices.usage, choices.credits, choices.mass[row]
    step, credit_step = scale * step_sizes.first, scale * step_sizes.second
    inertia, full, count = step * mass + 1e-100, -np.inf, 0
    for hub in range(len(costs)):
        wish, response = inertia * choices.held[row, hub] - costs[hub], inertia
        if choices.paired:
            wish, response = wish + credit_step * credits[2, row, hub], inertia + credit_step * credits[1, row, hub]
        costs[hub], usage[row, hub] = wish, 0.0
        full = wish - response if wish - response > full else full
    high = full
    for hub in range(len(costs)):
        if costs[hub] >= full:
            rate = 1 / (inertia + credit_step * credits[1, row, hub] if choices.paired else inertia)
            scratch[0, count], scratch[1, count], rivals[count] = (costs[hub] - full) * rate, rate, hub
            high, count = max(high, costs[hub]), count + 1
    fill_to_total(scratch[0, :count], scratch[1, :count], 1.0, 0.0, high - full, 0.0, scratch[2, :count])
    for index in range(count):
        usage[row, rivals[index]] = scratch[2, index] if count > 1 else 1.0


@inner_kernel
def _pick_cheapest(choices: Choices, row: int, costs: Vector, memory: float) -> int:
    """usage ← its average with this pick."""
    usage, pick = choices.usage, 0
    for hub in range(len(costs)):
        pick = hub if costs[hub] < costs[pick] else pick
    for hub in range(len(costs)):
        usage[row, hub] = usage[row, hub] * memory + 1e-30
    usage[row, pick] += 1 - memory
    return pick


@inner_kernel
def _add_outlook(choices: Choices, opening: Opening, row: int, step: float) -> None:
    usage, mass, own = choices.usage, choices.mass[row], choices.own[row]
    for hub in range(len(opening.opened)):
        toll, used = choices.multipliers[row, hub], usage[row, hub]
        active = mass if toll + step * (used - opening.opened[hub]) > 0 or hub == own else 0.0
        opening.outlook[0, hub] += active * toll
        opening.outlook[1, hub] += active * step
        opening.outlook[2, hub] += active * step * used


@inner_kernel
def _pick_from_blend(choices: Choices, row: int) -> int:
    """The hub to which the row's picks owe most, so that over the steps they follow its blend."""
    usage, owed, pick, most = choices.usage, choices.owed, 0, -np.inf
    for hub in range(usage.shape[1]):
        if usage[row, hub] > 0:
            owed[row, hub] += usage[row, hub]
            if owed[row, hub] > most:
                pick, most = hub, owed[row, hub]
    owed[row, pick] -= 1 if most > -np.inf else 0
    return pick


@inner_kernel
def _add_loads(choices: Choices, paths: Paths, row: int, first: int, weight: float, loads: Vector) -> None:
    near, mass = choices.loads[row], weight * choices.mass[row]
    for pack in range(paths.starts[row], paths.starts[row + 1] if choices.far_counts or len(paths.direct) else 0):
        for lane in range(WIDTH):
            far, share = int(paths.picked[pack, lane]), paths.shares[pack, lane]
            if far != first:
                near -= choices.mass[row] * share * (1 - choices.near_counts if far >= 0 else 1.0)
                loads[max(far, 0)] += mass * share * (choices.far_counts if far >= 0 else 0.0)
    loads[first] += weight * near


@inner_kernel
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


@kernel
def all_row_costs(choices: Choices, opening: Opening, rises: RisePrices, counts: CountPrices, costs: Matrix) -> None:
    for row in range(len(costs)):
        row_costs(choices, opening, rises, counts, row, costs[row])
