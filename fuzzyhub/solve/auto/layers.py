"""λ taken apart, into steps for allocating origins and into layers for bounding."""

from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.arrays import Indices, Vector
from fuzzyhub.core.problem import Case
from fuzzyhub.solve.kernels.allocation import RankSteps

# Steps × sites² is the work of pricing the ranks once. Past this, λ is rounded down to fewer steps.
_RANK_WORK = 16_000_000


@dataclass(frozen=True, eq=False)
class RankLayers:
    """λ = `base` + a part that only rises + a rest, whose N highest ranks weigh `rest_totals[N]`.

    `counts` has the number of ranks above each step up, and `rises` how much the rising part steps there.
    No more than `most_legs` collection costs are ever above zero.
    """

    base: float
    counts: Indices
    rises: Vector
    rest_totals: Vector
    most_legs: int


def rank_steps(case: Case) -> RankSteps:
    weights = plain_weights(case)
    lower = _with_few_steps(weights)
    changes = np.flatnonzero(np.diff(lower))
    return RankSteps(weights, float(lower[0]), len(weights) - 1 - changes, np.diff(lower)[changes])


def rank_layers(case: Case) -> RankLayers:
    weights = plain_weights(case)
    rising = _with_few_steps(np.minimum.accumulate(weights[::-1])[::-1])
    ups = np.flatnonzero((np.diff(weights) > 0) | (np.diff(rising) > 0))
    rest_totals = np.concatenate([[0.0], np.cumsum((weights - rising)[::-1])])
    size = len(weights)
    return RankLayers(float(rising[0]), size - 1 - ups, np.diff(rising)[ups], rest_totals, size - _zero_count(case))


def plain_weights(case: Case) -> Vector:
    """λ with the same effect. The lowest ranks always hold zeros, so their weights may be whatever needs no step."""
    weights, zeros = np.array(case.weights, dtype=np.float64), _zero_count(case)
    weights[:zeros] = weights[zeros]
    return weights


def step_thresholds(ranked_legs: Vector, counts: Indices) -> Vector:
    """For each step with so many ranks above it, a value between the two legs on either side of it."""
    return (ranked_legs[-counts] + ranked_legs[-counts - 1]) / 2


def _zero_count(case: Case) -> int:
    return min(max(case.hub_count, int((case.volumes == 0).sum())), len(case.volumes) - 1)


def _with_few_steps(weights: Vector) -> Vector:
    most_steps = max(_RANK_WORK // len(weights) ** 2, 8)
    if np.count_nonzero(np.diff(weights)) <= most_steps:
        return weights
    return np.concatenate([np.full(len(block), block.min()) for block in np.array_split(weights, most_steps)])
