"""A lower bound, as a sum over origins, on the part of Σ λ[i]·z(i) where λ only rises.

Each rise pays for the K largest z, which is K·t + Σ max(z − t, 0) with t the K-th largest. If t is known to be
in a box [a, b], then with any multiplier μ[j] in [0, 1] for each origin

    max(z − t, 0) ≥ μ·clip(z, a, b) + max(z − b, 0) − μ·t,    exact once the box is a point.
"""

from typing import NamedTuple

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.solve.kernels.compile import inner_kernel, kernel

_TOTAL_TOLERANCE = 1e-9


class RisePrices(NamedTuple):
    """For each rise: its size, its K, its box, the current estimate of t, and each origin's μ.

    `seen` is a running average of each origin's clip(z, a, b).
    """

    sizes: Vector
    counts: Indices
    low: Vector
    high: Vector
    thresholds: Vector
    multipliers: Matrix  # [rise, origin]
    seen: Matrix  # [rise, origin]


@inner_kernel
def add_rise_costs(rises: RisePrices, legs: Matrix, origin: int, costs: Vector) -> None:
    """costs[h] += Σ size·(μ·clip(z, a, b) + max(z − b, 0)), where z = legs[origin, h]."""
    for rise in range(len(rises.sizes)):
        size, low, high = rises.sizes[rise], rises.low[rise], rises.high[rise]
        multiplier = rises.multipliers[rise, origin]
        for hub in range(len(costs)):
            leg = legs[origin, hub]
            within = low if leg < low else (high if leg > high else leg)
            costs[hub] += size * (multiplier * within + (leg - high if leg > high else 0.0))


@kernel
def step_rise_prices(
    rises: RisePrices, chosen: Vector, scales: Vector, mass: Vector, step: float, memory: float
) -> None:
    """Move μ towards the origins with the larger chosen legs, keeping Σ μ = K unless t is at an end of its box.

    `scales[j]` is the size of a typical leg of origin j, which turns a step in cost into a step in μ.
    """
    origins = len(chosen)
    start, rates = np.empty(origins), np.empty(origins)
    for rise in range(len(rises.sizes)):
        size, low, high = rises.sizes[rise], rises.low[rise], rises.high[rise]
        multipliers, seen = rises.multipliers[rise], rises.seen[rise]
        if high > low:
            for origin in range(origins):
                seen[origin] += (1 - memory) * (min(max(chosen[origin], low), high) - seen[origin])
                rates[origin] = step * mass[origin] / (size * min(high - low, scales[origin]) ** 2 + 1e-100)
                start[origin] = multipliers[origin] + rates[origin] * seen[origin]
            # Any excess over K is charged at the top of the box, which can be far away.
            target = rises.counts[rise] - _TOTAL_TOLERANCE
            rises.thresholds[rise] = fill_to_total(start, rates, target, low, high, rises.thresholds[rise], multipliers)


@inner_kernel
def fill_to_total(
    start: Vector, rates: Vector, target: float, low: float, high: float, guess: float, out: Vector
) -> float:
    """out ← clip(start − rates·t, 0, 1), with the t in [low, high] that brings its sum nearest to the target.

    Newton's method on a falling, piecewise linear sum, kept inside a bracket. Returns t.
    """
    level, low_tried, high_tried = min(max(guess, low), high), False, False
    for _ in range(60):
        excess, slope = -target, 0.0
        for index in range(len(start)):
            value = start[index] - rates[index] * level
            out[index] = 0.0 if value < 0 else (1.0 if value > 1 else value)
            excess += out[index]
            slope += rates[index] if 0 < value < 1 else 0.0
        if excess > 0:
            low, low_tried = level, True
        else:
            high, high_tried = level, True
        if abs(excess) < _TOTAL_TOLERANCE or low >= high:
            break
        level += excess / (slope + 1e-300)
        if level <= low:
            level = (low + high) / 2 if low_tried else low
        elif level >= high:
            level = (low + high) / 2 if high_tried else high
    return level
