"""Fuzzy flows that keep a history's mean, lane by lane, and the range of its totals."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector


@dataclass(frozen=True, eq=False)
class HistoryFlows:
    """`feet` has a row for each percentile. If `is_skewed`, their totals had to leave those percentiles."""

    likely: Vector
    feet: Matrix
    is_skewed: bool


def history_flows(
    periods: Matrix, origins: Indices, destinations: Indices, percentiles: Sequence[float]
) -> HistoryFlows:
    """From `periods[period, lane]` and two or four ascending percentiles.

    foot = mean + share·(that percentile of the totals − their mean), and likely = 2·mean − (the mean of the feet).
    So a lane's expected value is its mean, and each foot adds up to its percentile.
    """
    means, totals = periods.mean(axis=0), periods.sum(axis=1)
    stated = np.percentile(totals, percentiles) - totals.mean()
    offsets, peak = _in_order(stated)
    # No total may fall below zero.
    shrink = min(1.0, totals.mean() / -offsets[0]) if offsets[0] < 0 else 1.0
    offsets, peak = shrink * offsets, shrink * peak
    variation = (_variation(periods, origins) + _variation(periods, destinations)) / 2
    shares = _shares(means, variation, -offsets[0])
    likely, feet = np.maximum(means + peak * shares, 0), np.maximum(means + np.outer(offsets, shares), 0)
    return HistoryFlows(likely, feet, not np.allclose(offsets, stated, rtol=0, atol=1e-9 * totals.mean()))


def _in_order(offsets: Vector) -> tuple[Vector, float]:
    """The feet and the peak as distances from the mean total. A foot that the peak would pass moves out with it."""
    half = len(offsets) // 2

    def feet(peak: float) -> Vector:
        return np.append(np.minimum(offsets[:half], peak), np.maximum(offsets[half:], peak))

    reach = np.abs(offsets).max() + 1
    bends = np.array([-reach, *offsets, reach])
    peak = float(np.interp(0, [bend + feet(bend).mean() for bend in bends], bends))
    return feet(peak), peak


def _variation(periods: Matrix, ends: Indices) -> Vector:
    """For each lane, the coefficient of variation of the total of all lanes that share this end with it."""
    _, site = np.unique(ends, return_inverse=True)
    totals = np.array([np.bincount(site, flows) for flows in periods])
    return (totals.std(axis=0) / np.maximum(totals.mean(axis=0), 1e-300))[site]


def _shares(means: Vector, variation: Vector, drop: float) -> Vector:
    """In proportion to mean × variation. What would take a lane below zero goes to the others."""
    weights = means * np.maximum(variation, 1e-12)
    most = means / drop if drop > 0 else np.full(len(means), np.inf)
    is_full = np.zeros(len(means), dtype=bool)
    while True:
        rest = max(1 - most[is_full].sum(), 0.0) / (weights[~is_full].sum() or 1.0)
        shares = np.where(is_full, most, weights * rest)
        if not (over := shares > most).any():
            return shares
        is_full |= over
