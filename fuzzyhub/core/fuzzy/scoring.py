"""K for a fuzzy cost that comes from anywhere, such as a published table."""

from collections.abc import Iterable

import numpy as np

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.settings import Pair, Preferences
from fuzzyhub.core.fuzzy.satisfaction import satisfaction, satisfaction_interval


def goal_met(cost: Iterable[float], goal: Pair, lenient_goal: Pair | None = None) -> float | Pair:
    """K = ∫μ_z·μ_G / ∫μ_z: how well a fuzzy cost meets a goal, from 0 to 1.

    Args:
        cost: Its corners, ascending. Type I has three (a triangle) or four (a trapezoid). Type II has five: low,
            inner low, likely, inner high and high.
        goal: (low, high). A cost up to the low end meets it fully, and one beyond the high end not at all.
        lenient_goal: For type II, the goal under which the upper K is taken. By default it is `goal`.

    Returns:
        K for type I, and (lower K, upper K) for type II.
    """
    try:
        corners = np.array(list(cost), dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"A fuzzy cost is a list of numbers, not {cost!r}.") from None
    if corners.shape not in ((3,), (4,), (5,)):
        raise InputError(f"A fuzzy cost has 3 or 4 corners for type I, and 5 for type II, not {corners.size}.")
    if not np.isfinite(corners).all() or (np.diff(corners) < 0).any():
        raise InputError(f"A fuzzy cost's corners must be finite and ascending, not {corners.tolist()}.")
    checked = Preferences(goal=goal, lenient_goal=lenient_goal)
    if checked.goal is None:
        raise InputError("Give the goal as (low, high).")
    if len(corners) == 5:
        lower, upper = satisfaction_interval(corners, checked.goal, checked.lenient_goal or checked.goal)
        return float(lower), float(upper)
    if lenient_goal is not None:
        raise InputError("A lenient goal is for a type II cost, which has five corners.")
    return float(satisfaction(corners, checked.goal))
