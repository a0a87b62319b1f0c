"""Fuzzy flows, and the crisp flows that each feasibility level α plans for."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fuzzyhub.core.base.arrays import Matrix, Vector
from fuzzyhub.core.choices.settings import Pair
from fuzzyhub.core.data.lanes import Lanes

Kind = Literal["crisp", "triangle", "trapezoid", "interval", "general"]

SLICE_HEIGHTS = np.arange(1, 11) / 10


def along_levels(controls: tuple[ArrayLike, ArrayLike, ArrayLike], alpha: ArrayLike) -> Matrix:
    """(1 − α)²·first + 2α(1 − α)·middle + α²·last, in a form that is exact when the three are equal."""
    first, middle, last = map(np.asarray, controls)
    (slope, bend), alpha = _slope_and_bend(first, middle, last), np.asarray(alpha)
    return first + alpha * (slope + alpha * bend)


def _slope_and_bend(first: Matrix, middle: Matrix, last: Matrix) -> tuple[Matrix, Matrix]:
    return 2 * (middle - first), (last - middle) - (middle - first)


@dataclass(frozen=True, eq=False)
class FuzzyFlows:
    """The fuzzy number of each of `lanes`. `corners` ascend along their first axis.

    crisp: (flow); triangle: (low, likely, high); trapezoid: (low, top low, top high, high);
    interval and general type-2: (low, inner low, likely, inner high, high).
    """

    kind: Kind
    corners: Matrix
    lanes: Lanes
    secondary: Pair = (0.0, 1.0)

    @property
    def is_type_two(self) -> bool:
        return self.kind in ("interval", "general")

    @cached_property
    def likely(self) -> Matrix:
        """The flows of the crisp plan: the peak, or the middle of a trapezoid's top."""
        count = len(self.corners)
        return (self.corners[(count - 1) // 2] + self.corners[count // 2]) / 2

    @cached_property
    def slice_weights(self) -> Vector:
        """The share of each slice: ζ / Σζ for general type-2, and one whole slice otherwise."""
        return SLICE_HEIGHTS / SLICE_HEIGHTS.sum() if self.kind == "general" else np.ones(1)

    @cached_property
    def slice_places(self) -> Matrix:
        """Each slice's two feet, ζ·A and 1 − ζ·(1 − B), measured from the inner foot (0) to the outer (1)."""
        if self.kind != "general":
            return np.array([[0.0, 1.0]])
        start, end = self.secondary
        return np.column_stack([SLICE_HEIGHTS * start, 1 - SLICE_HEIGHTS * (1 - end)])

    def sliced(self, corners: Matrix, places: Vector) -> Matrix:
        """The corners of one slice, for the flows or for anything that is linear in them."""
        if self.kind != "general":
            return corners
        low, inner_low, likely, inner_high, high = corners
        below, above = low - inner_low, high - inner_high
        near, far = places
        feet = [inner_low + far * below, inner_low + near * below]
        return np.array([*feet, likely, inner_high + near * above, inner_high + far * above])

    @cached_property
    def controls(self) -> tuple[Matrix, Matrix, Matrix]:
        """Planned flows as a quadratic curve in α: (E1, EV, E2), or (E11, (E12 + E21)/2, E22) for type II."""
        if self.is_type_two:
            low, inner_low, likely, inner_high, high = self.sliced(self.corners, self.slice_weights @ self.slice_places)
            return (low + likely) / 2, ((inner_low + inner_high) / 2 + likely) / 2, (likely + high) / 2
        top = self.corners[1:-1] if self.kind != "crisp" else self.corners
        lower, upper = (self.corners[0] + top[0]) / 2, (top[-1] + self.corners[-1]) / 2
        return lower, (lower + upper) / 2, upper

    def planned(self, alpha: float) -> Matrix:
        """Least flows that meet demand at level α: (1 − α)·E1 + α·E2, or equation 49 for type II."""
        # `along_levels`, in place: at a thousand sites, its temporary arrays would hold up a cancel.
        slope, bend = self._slope_and_bend
        flows = alpha * bend
        flows += slope
        flows *= alpha
        flows += self.controls[0]
        return np.maximum(flows, 0, out=flows)

    @cached_property
    def _slope_and_bend(self) -> tuple[Matrix, Matrix]:
        return _slope_and_bend(*self.controls)

    @cached_property
    def expected(self) -> Matrix:
        """EV, or the midpoint of the EV interval for type II. Level 0.5 plans for exactly this."""
        return self.planned(0.5)
