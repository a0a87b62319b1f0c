"""The best ties for a fixed set of hubs, where each row chooses for its own lanes alone.

Origin j through hub h pays a ranked `legs[j, h]` and a plain `onward[j, h]`. With z the chosen legs,

    Σ_i λ[i]·z(i) = base·Σ z + Σ_s size[s]·(the sum of the count[s] largest z),
    the sum of the K largest z = min over t of K·t + Σ max(z − t, 0).

So once each step s has a threshold t, every origin chooses alone.
"""

from typing import NamedTuple

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.solve.kernels.compile import Whole, inner_kernel, kernel
from fuzzyhub.solve.kernels.sorting import ascending_order

_MOST_STEPS_TO_SWEEP = 6


class RankSteps(NamedTuple):
    """λ as a base and signed steps, in the order of their ranks. The steps never add up to more than λ.

    `is_plain` says that λ is all ones.
    """

    weights: Vector
    base: float
    counts: Indices
    sizes: Vector
    is_plain: bool


@kernel
def allocate(legs: Matrix, onward: Matrix, steps: RankSteps, guess: Vector, rounds: Whole, best: Indices) -> float:
    """Write a good allocation to `best`, starting from thresholds `guess`. It is optimal with at most one step."""
    sites, hubs = legs.shape
    if steps.is_plain:
        least = 0.0
        for site in range(sites):
            best[site] = _cheapest(onward, legs, site, 1.0, 0.0, 0.0)
            least += legs[site, best[site]] + onward[site, best[site]]
        return least
    thresholds, choice, costs = np.empty(len(guess)), np.empty(sites, np.int64), np.empty((sites, hubs))
    for step in range(len(guess)):
        thresholds[step] = guess[step]
    sweep = 0 < len(guess) <= _MOST_STEPS_TO_SWEEP
    least = np.inf
    for turn in range(rounds * len(guess) if sweep else rounds):
        free = turn % len(guess) if sweep else -1
        _costs_at_thresholds(legs, onward, steps, thresholds, free, costs)
        if not sweep:
            for site in range(sites):
                choice[site] = _cheapest(costs, legs, site, steps.base, 0.0, 0.0)
        elif steps.sizes[free] > 0:
            thresholds[free] = _choose_for_step_up(legs, costs, steps, free, choice)
        else:
            thresholds[free] = _choose_for_step_down(legs, costs, steps, free, choice)
        value, ranked = allocation_value(legs, onward, steps.weights, choice)
        if value < least:
            least = value
            for site in range(sites):
                best[site] = choice[site]
        if len(guess) <= 1:
            break
        if not sweep:
            for step in range(len(guess)):
                thresholds[step] = (ranked[sites - steps.counts[step]] + ranked[sites - steps.counts[step] - 1]) / 2
    return least


@kernel
def allocation_value(legs: Matrix, onward: Matrix, weights: Vector, choice: Indices) -> tuple[float, Vector]:
    """Σ_i λ[i]·z(i) + Σ_j onward[j, choice[j]], and the chosen legs z in ascending order."""
    chosen, ranked = np.empty(len(choice)), np.empty(len(choice))
    value = 0.0
    for site in range(len(choice)):
        chosen[site] = legs[site, choice[site]]
        value += onward[site, choice[site]]
    order = ascending_order(chosen)
    for rank in range(len(choice)):
        ranked[rank] = chosen[order[rank]]
        value += weights[rank] * ranked[rank]
    return value, ranked


@kernel
def reassign_singly(legs: Matrix, onward: Matrix, weights: Vector, choice: Indices) -> float:
    """Move one origin at a time while that pays, and return the value."""
    value, ranked = allocation_value(legs, onward, weights, choice)
    improved = True
    while improved:
        improved = False
        for site in range(len(choice)):
            for hub in range(legs.shape[1]):
                old, new = legs[site, choice[site]], legs[site, hub]
                change = onward[site, hub] - onward[site, choice[site]]
                if change >= max(old - new, 0.0):
                    continue
                # Replacing `old` by `new` shifts every ranked value between the two by one place.
                low, high = min(old, new), max(old, new)
                for rank in range(len(choice)):
                    if new > old and ranked[rank] >= low:
                        above = ranked[rank + 1] if rank + 1 < len(choice) else np.inf
                        change += weights[rank] * max(min(above, high) - ranked[rank], 0.0)
                    elif new < old and ranked[rank] <= high:
                        below = ranked[rank - 1] if rank else 0.0
                        change -= weights[rank] * max(ranked[rank] - max(below, low), 0.0)
                if change < -1e-12 * value:
                    choice[site] = hub
                    value, ranked = allocation_value(legs, onward, weights, choice)
                    improved = True
    return value


@kernel
def _costs_at_thresholds(
    legs: Matrix, onward: Matrix, steps: RankSteps, thresholds: Vector, free: int, costs: Matrix
) -> None:
    """onward + Σ size[s]·max(z − t[s], 0), over every step but `free`."""
    flat_legs, flat_onward, flat_costs = legs.ravel(), onward.ravel(), costs.ravel()
    for cell in range(costs.size):
        flat_costs[cell] = flat_onward[cell]
    for step in range(len(thresholds)):
        if step != free:
            size, threshold = steps.sizes[step], thresholds[step]
            for cell in range(costs.size):
                flat_costs[cell] += size * max(flat_legs[cell] - threshold, 0.0)


@inner_kernel
def _cheapest(costs: Matrix, legs: Matrix, site: int, slope: float, size: float, threshold: float) -> int:
    """The hub with the least cost + slope·z + size·max(z − threshold, 0); the shorter leg on a tie."""
    best, least = 0, np.inf
    for hub in range(costs.shape[1]):
        cost = costs[site, hub] + slope * legs[site, hub] + size * max(legs[site, hub] - threshold, 0.0)
        if cost < least or (cost == least and legs[site, hub] < legs[site, best]):
            best, least = hub, cost
    return best


@kernel
def _choose_for_step_up(legs: Matrix, costs: Matrix, steps: RankSteps, step: int, choice: Indices) -> float:
    """Minimise size·count·t + Σ_j min_h (cost + base·z + size·max(z − t, 0)) over t, exactly, and return t.

    As t grows, each origin's term falls at rate `size` or stays level. The sweep visits every switch.
    """
    (sites, hubs), count, size = legs.shape, steps.counts[step], steps.sizes[step]
    times, turns = np.empty(2 * sites * hubs), np.empty(2 * sites * hubs)
    events = 0
    for site in range(sites):
        level = np.inf
        while True:
            following, start, next_level = -1, np.inf, np.inf
            for hub in range(hubs):
                cost = costs[site, hub] + steps.base * legs[site, hub]
                if cost < level and cost + size * legs[site, hub] < start:
                    following, start, next_level = hub, cost + size * legs[site, hub], cost
            if following < 0:
                break
            if level < np.inf:
                times[events], turns[events] = min(max((start - level) / size, 0.0), legs[site, following]), -1.0
                events += 1
            times[events], turns[events] = legs[site, following], 1.0
            events += 1
            level = next_level
    slope, now, value, least, threshold = float(count - sites), 0.0, 0.0, 0.0, 0.0
    for event in ascending_order(times[:events]):
        value += slope * (times[event] - now)
        now = times[event]
        slope += turns[event]
        if value < least:
            least, threshold = value, now
    for site in range(sites):
        choice[site] = _cheapest(costs, legs, site, steps.base, size, threshold)
    return threshold


@kernel
def _choose_for_step_down(legs: Matrix, costs: Matrix, steps: RankSteps, step: int, choice: Indices) -> float:
    """Give the discount size·z (size < 0) to the `count` origins that gain most, and return the margin's z."""
    sites, count, size = len(choice), steps.counts[step], steps.sizes[step]
    full, reduced = steps.base, steps.base + size
    gains, discounted = np.empty(sites), np.empty(sites, np.int64)
    for site in range(sites):
        plain, cheap = _cheapest(costs, legs, site, full, 0.0, 0.0), _cheapest(costs, legs, site, reduced, 0.0, 0.0)
        choice[site], discounted[site] = plain, cheap
        gains[site] = (
            costs[site, cheap] + reduced * legs[site, cheap] - costs[site, plain] - full * legs[site, plain]
        ) / size
    order = ascending_order(gains)
    for rank in range(sites - count, sites):
        choice[order[rank]] = discounted[order[rank]]
    return (gains[order[sites - count]] + gains[order[sites - count - 1]]) / 2
