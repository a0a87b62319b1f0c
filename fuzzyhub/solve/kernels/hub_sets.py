"""What a set of hubs costs: with each lane on its cheapest route, and with prices that keep loads within capacities."""

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.solve.kernels.allocation import RankSteps, allocate, allocation_value
from fuzzyhub.solve.kernels.compile import Whole, kernel
from fuzzyhub.solve.kernels.routes import CaseArrays, HubLegs, hub_legs, hub_options, route_lanes
from fuzzyhub.solve.kernels.settling import Seating, settle

# A price's first step, as a share of what the average unit pays. It grows while the load stays on one side.
_FIRST_PRICE_STEP = 0.03
_PRICE_GROWTH = 1.35
_PRICE_SHRINKAGE = 0.45


@kernel
def hub_set_values(
    case: CaseArrays,
    steps: RankSteps,
    hub_sets: Indices,
    guess: Vector,
    rounds: int,
    cutoff: float,
    best_prices: Matrix,
) -> Vector:
    """The objective of good ties for each row of `hub_sets`, or infinity where none are allowed.

    With `rounds`, it raises (the objective with priced loads − Σ price·capacity) from the given prices, until the
    cutoff. That estimates from below what the hubs cost within their capacities. `best_prices` gets those that earn it.
    """
    count, total_flow = hub_sets.shape[1], 0.0
    values, ties = np.empty(len(hub_sets)), np.empty(len(case.volumes), np.int64)
    slots = np.empty((2, len(case.flows) if rounds else 0), np.int64)
    prices, loads, moves = np.empty(count), np.empty(count), np.empty(count)
    for sent in case.sent:
        total_flow += sent
    for index in range(len(hub_sets)):
        hubs, values[index] = hub_sets[index], -np.inf
        for slot in range(count):
            prices[slot], moves[slot] = best_prices[index, slot], 0.0
        for _ in range(max(rounds, 1)):
            legs = hub_legs(case, hubs, prices)
            value = choose_ties(case, legs, steps, guess, np.int64(1), ties) if case.tied or not rounds else 0.0
            if not rounds or not value < np.inf:
                values[index] = value if value < np.inf else np.inf
                break
            value, balanced = tied_value(case, legs, steps, ties, slots, loads), True
            unit_cost = value / total_flow if value else 1.0
            for slot in range(count):
                value -= prices[slot] * case.capacities[hubs[slot]] if prices[slot] else 0.0
            for slot in range(count if value > values[index] else 0):
                best_prices[index, slot], values[index] = prices[slot], value
            for slot in range(count):
                side = 1.0 if loads[slot] > case.capacities[hubs[slot]] else -1.0
                if side > 0 or prices[slot]:
                    moves[slot] *= _PRICE_GROWTH if moves[slot] * side > 0 else -_PRICE_SHRINKAGE
                    moves[slot] = moves[slot] or side * _FIRST_PRICE_STEP * unit_cost
                    prices[slot], balanced = max(prices[slot] + moves[slot], 0.0), False
            if balanced or values[index] >= cutoff:
                break
    return values


@kernel
def choose_ties(
    case: CaseArrays, legs: HubLegs, steps: RankSteps, guess: Vector, rounds: Whole, ties: Indices
) -> float:
    """Write good ties, and return their objective. They are the best if ends are free and λ has at most one step."""
    rows, count = len(ties), len(legs.hubs)
    if case.tied:
        ranked, plain = np.empty((rows, count)), np.empty((rows, count))
        if not hub_options(case, legs, ranked, plain):
            return np.inf
        value = allocate(ranked, plain, steps, guess, rounds, ties)
        if not case.paired:
            for hub in legs.hubs:
                value += case.opening_costs[hub]
            return value
        settle(case, legs, seat_rows(case, legs, steps, ranked, plain, ties), np.bool_(False))
    return tied_value(case, legs, steps, ties, np.empty((2, len(case.flows)), np.int64), np.empty(count))


@kernel
def tied_value(
    case: CaseArrays, legs: HubLegs, steps: RankSteps, ties: Indices, slots: Indices, loads: Vector
) -> float:
    """The objective of given ties, with the prices that `legs` hold. It fills in the routes and the loads."""
    value = route_lanes(case, legs, ties, slots, loads)
    if value < np.inf and not steps.is_plain:
        # The near legs are taken out and summed anew, since a subtraction would lose the rest beside a huge one.
        chosen, rest = np.empty((len(ties), 1)), np.zeros((len(ties), 1))
        for row in range(len(ties)):
            chosen[row, 0] = case.volumes[row] * legs.near[ties[row], row]
        for lane in range(len(case.flows)):
            onward = legs.through[slots[0, lane], slots[1, lane]] + legs.far[slots[1, lane], case.ends[lane]]
            rest[case.rows[lane], 0] += case.flows[lane] * onward
        value = allocation_value(chosen, rest, steps.weights, np.zeros(len(ties), np.int64))[0]
    for hub in legs.hubs:
        value += case.opening_costs[hub]
    return value


@kernel
def seat_rows(
    case: CaseArrays, legs: HubLegs, steps: RankSteps, ranked: Matrix, plain: Matrix, ties: Indices
) -> Seating:
    """Rows with no limit on loads yet. A near leg is weighed by λ as if the other rows kept their ranks."""
    rows, count = ranked.shape
    own_costs, costs, weights = np.empty((rows, count)), np.empty((rows, count)), np.zeros((rows, count))
    ascending = np.zeros(rows) if steps.is_plain else allocation_value(ranked, plain, steps.weights, ties)[1]
    for row in range(rows):
        for slot in range(count):
            cost = steps.base * ranked[row, slot]
            for step in range(len(steps.sizes)):
                threshold = (ascending[rows - steps.counts[step]] + ascending[rows - steps.counts[step] - 1]) / 2
                cost += steps.sizes[step] * max(ranked[row, slot] - threshold, 0.0)
            if not case.paired or plain[row, slot] == np.inf:
                cost += plain[row, slot]
            elif len(case.direct):
                cost = 0.0
            else:
                cost += case.received[row] * legs.far[slot, row]
            own_costs[row, slot] = costs[row, slot] = cost
    return Seating(
        ties, own_costs, costs, weights, np.zeros(count), np.zeros(count), np.zeros(count), np.empty((2, count))
    )
