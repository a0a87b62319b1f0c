"""How well a fuzzy cost meets the goal (equation 35), integrated exactly.

Costs have their corners along the first axis, and everything broadcasts over the other axes.
"""

import numpy as np
from numpy.typing import ArrayLike

from fuzzyhub.core.base.arrays import Mask, Matrix

Goal = tuple[ArrayLike, ArrayLike]

# A cost narrower than this share of its size is one number, blurred by rounding.
_NO_WIDTH = 1e-12
_MAX_SWITCH_STEPS = 100


def goal_membership(cost: ArrayLike, goal: Goal) -> Matrix:
    """μ_G: 1 up to and including the goal's low end, 0 beyond its high end, and linear between."""
    value, low, high = np.asarray(cost), np.asarray(goal[0]), np.asarray(goal[1])
    return np.where(value <= low, 1.0, np.clip(_ratio(high - value, high - low), 0, 1))


def satisfaction(corners: Matrix, goal: Goal) -> Matrix:
    """K = ∫μ_z·μ_G / ∫μ_z for a triangle or a trapezoid, and μ_G(z) for a cost of no width."""
    area, met = _integrals(corners, goal, -np.inf, np.inf)
    index = np.where(_has_width(corners), _ratio(met, area), goal_membership(corners[1], goal))
    return _within_feet(index, corners, goal)


def satisfaction_interval(corners: Matrix, strict: Goal, lenient: Goal) -> tuple[Matrix, Matrix]:
    """(K1, K2) of a five-corner cost: the least K under the strict goal, the greatest under the lenient."""
    outer, inner = corners[[0, 2, 4]], corners[1:4]
    lower = _extreme_index(cheap_side=inner, dear_side=outer, outer=outer, goal=strict)
    upper = _extreme_index(cheap_side=outer, dear_side=inner, outer=outer, goal=lenient)
    # An inner triangle of no width lets all the weight sit at one outer foot.
    thin = ~_has_width(inner)
    lower = np.where(thin, goal_membership(outer[2], strict), lower)
    upper = np.where(thin, goal_membership(outer[0], lenient), upper)
    return np.minimum(lower, upper), upper


def _extreme_index(cheap_side: Matrix, dear_side: Matrix, outer: Matrix, goal: Goal) -> Matrix:
    """Karnik–Mendel: the extreme set switches between the two memberships where μ_G equals its own K."""
    low, high = np.asarray(goal[0]), np.asarray(goal[1])
    index = satisfaction(outer, goal)
    for _ in range(_MAX_SWITCH_STEPS):
        switch = high - index * (high - low)
        cheap_area, cheap_met = _integrals(cheap_side, goal, -np.inf, switch)
        dear_area, dear_met = _integrals(dear_side, goal, switch, np.inf)
        area = cheap_area + dear_area
        previous, index = index, np.where(area > 0, _ratio(cheap_met + dear_met, area), index)
        if np.all(np.abs(index - previous) < 1e-11):
            break
    return _within_feet(index, outer, goal)


def _integrals(corners: Matrix, goal: Goal, start: ArrayLike, end: ArrayLike) -> tuple[Matrix, Matrix]:
    """∫μ_z and ∫μ_z·μ_G over [start, end]. On each piece both are linear, so the product rule is exact."""
    low, high = np.asarray(goal[0]), np.asarray(goal[1])
    pieces = [(corners[0], corners[1], 0, 1), (corners[-2], corners[-1], 1, 0)]
    if len(corners) == 4:
        pieces.append((corners[1], corners[2], 1, 1))
    area = met = np.zeros(())
    for left, right, left_height, right_height in pieces:
        first, last = np.clip(start, left, right), np.clip(end, left, right)
        cuts = [first, np.clip(low, first, last), np.clip(high, first, last), last]
        heights = [left_height + (right_height - left_height) * _ratio(cut - left, right - left) for cut in cuts]
        areas = [(cuts[i + 1] - cuts[i]) * (heights[i] + heights[i + 1]) / 2 for i in range(3)]
        before, after = (np.clip(_ratio(high - cut, high - low), 0, 1) for cut in cuts[1:3])
        sloped = (cuts[2] - cuts[1]) * (heights[1] * (2 * before + after) + heights[2] * (before + 2 * after)) / 6
        area, met = area + sum(areas), met + areas[0] + sloped
    return area, met


def _within_feet(index: Matrix, corners: Matrix, goal: Goal) -> Matrix:
    """K lies between μ_G at the two feet. That makes a goal that is fully met exactly 1, despite rounding."""
    return np.clip(index, goal_membership(corners[-1], goal), goal_membership(corners[0], goal))


def _has_width(corners: Matrix) -> Mask:
    return corners[-1] - corners[0] > _NO_WIDTH * np.abs(corners[-1])


def _ratio(top: Matrix, bottom: Matrix) -> Matrix:
    top, bottom = np.broadcast_arrays(top, bottom)
    return np.divide(top, bottom, out=np.zeros(top.shape), where=bottom > 0)
