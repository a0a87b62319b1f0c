"""λ taken apart, into steps for allocating origins and into layers for bounding."""

from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.solve.kernels.allocation import RankSteps
from fuzzyhub.solve.kernels.routes import CaseArrays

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


def rank_steps(weights: Vector) -> RankSteps:
    lower = _with_few_steps(weights)
    changes = np.flatnonzero(np.diff(lower))
    counts, is_plain = len(weights) - 1 - changes, bool((weights == 1).all())
    return RankSteps(weights, float(lower[0]), counts, np.diff(lower)[changes], is_plain)


def rank_layers(weights: Vector, zero_legs: int) -> RankLayers:
    rising = _with_few_steps(np.minimum.accumulate(weights[::-1])[::-1])
    ups = np.flatnonzero((np.diff(weights) > 0) | (np.diff(rising) > 0))
    rest_totals = np.concatenate([[0.0], np.cumsum((weights - rising)[::-1])])
    size = len(weights)
    return RankLayers(float(rising[0]), size - 1 - ups, np.diff(rising)[ups], rest_totals, size - zero_legs)


def row_weights(weights: Vector, arrays: CaseArrays, fewest_hubs: int) -> tuple[Vector, int]:
    """λ for the rows alone, and how many of their legs are sure to be zero. Other sites take the lowest ranks.

    The weights of those zeros may be whatever needs no step.
    """
    rows, senders = len(arrays.volumes), arrays.volumes > 0
    idle_candidates = int((~np.append(senders, False)[arrays.own_rows]).sum())
    zeros = min(rows - int(senders.sum()) + max(fewest_hubs - idle_candidates, 0), rows - 1)
    weights = np.array(weights[-rows:], dtype=np.float64)
    weights[:zeros] = weights[zeros]
    return weights, zeros


def step_thresholds(ranked_legs: Vector, counts: Indices) -> Vector:
    """For each step with so many ranks above it, a value between the two legs on either side of it."""
    return (ranked_legs[-counts] + ranked_legs[-counts - 1]) / 2


def _with_few_steps(weights: Vector) -> Vector:
    most_steps = max(_RANK_WORK // len(weights) ** 2, 8)
    if np.count_nonzero(np.diff(weights)) <= most_steps:
        return weights
    return np.concatenate([np.full(len(block), block.min()) for block in np.array_split(weights, most_steps)])
