"""The ranked part of the relaxation: a lower bound on Σ λ[i]·z(i) that is a sum over origins.

A step up has its threshold t in a box [a, b], and a multiplier μ[j] in [0, 1] for each origin:

    max(z − t, 0) ≥ μ·clip(z, a, b) + max(z − b, 0) − μ·t,    exact once the box is a point.

A step down may use any threshold τ: −(the sum of the K largest z) ≥ −K·τ − Σ max(z − τ, 0).
"""

from typing import NamedTuple

import numpy as np

from fuzzyhub.core.arrays import Matrix, Vector
from fuzzyhub.solve.kernels.allocation import RankSteps
from fuzzyhub.solve.kernels.compile import kernel


class RankPrices(NamedTuple):
    """For each step: its box, its τ or its current estimate of t, and for each origin its μ.

    `seen` is a running average of each origin's clip(z, a, b) for a step up, and of [z > τ] for a step down.
    """

    low: Vector
    high: Vector
    thresholds: Vector
    multipliers: Matrix  # [step, origin]
    seen: Matrix  # [step, origin]


@kernel
def add_rank_costs(steps: RankSteps, ranks: RankPrices, legs: Matrix, origin: int, costs: Vector) -> None:
    """Add an origin's share of the bound, for each of its first hubs."""
    for step in range(len(steps.sizes)):
        size = steps.sizes[step]
        low, high, multiplier = ranks.low[step], ranks.high[step], ranks.multipliers[step, origin]
        if size < 0:
            high, multiplier = ranks.thresholds[step], 0.0
        for hub in range(len(costs)):
            leg = legs[origin, hub]
            within = low if leg < low else (high if leg > high else leg)
            costs[hub] += size * (multiplier * within + (leg - high if leg > high else 0.0))


@kernel
def rank_constant(steps: RankSteps, ranks: RankPrices) -> tuple[float, float]:
    """The part of the bound that no origin pays, and the size of the terms that cancel in it."""
    constant = magnitude = 0.0
    for step in range(len(steps.sizes)):
        size, unclaimed = steps.sizes[step], float(steps.counts[step])
        threshold = ranks.thresholds[step]
        if size > 0:
            for origin in range(ranks.multipliers.shape[1]):
                unclaimed -= ranks.multipliers[step, origin]
            threshold = ranks.low[step] if unclaimed >= 0 else ranks.high[step]
        constant += size * unclaimed * threshold
        magnitude += abs(size * threshold) * ranks.multipliers.shape[1]
    return constant, magnitude


@kernel
def step_rank_prices(
    steps: RankSteps,
    ranks: RankPrices,
    chosen: Vector,
    scales: Vector,
    mass: Vector,
    step_up: float,
    step_down: float,
    memory: float,
) -> None:
    """Move μ towards the origins with the larger chosen legs, and τ towards having K legs above it.

    `scales[j]` is the size of a typical leg of origin j, which turns a step in cost into a step in μ.
    """
    origins = len(chosen)
    start, rates = np.empty(origins), np.empty(origins)
    for step in range(len(steps.sizes)):
        size, count, low, high = steps.sizes[step], steps.counts[step], ranks.low[step], ranks.high[step]
        multipliers, seen = ranks.multipliers[step], ranks.seen[step]
        if size < 0:
            above = 0.0
            for origin in range(origins):
                seen[origin] += (1 - memory) * ((chosen[origin] > ranks.thresholds[step]) - seen[origin])
                above += seen[origin]
            ranks.thresholds[step] = max(ranks.thresholds[step] + step_down * (above - count) / -size, 0.0)
        elif high > low:
            for origin in range(origins):
                seen[origin] += (1 - memory) * (min(max(chosen[origin], low), high) - seen[origin])
                rates[origin] = step_up * mass[origin] / (size * min(high - low, scales[origin]) ** 2 + 1e-100)
                start[origin] = multipliers[origin] + rates[origin] * seen[origin]
            ranks.thresholds[step] = fill_to_total(
                start, rates, float(count), low, high, ranks.thresholds[step], multipliers
            )


@kernel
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
        if abs(excess) < 1e-9 or low >= high:
            break
        level += excess / (slope + 1e-300)
        if level <= low:
            level = (low + high) / 2 if low_tried else low
        elif level >= high:
            level = (low + high) / 2 if high_tried else high
    return level
