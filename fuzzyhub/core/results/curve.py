"""Costs as functions of α. A fixed network's objective is a quadratic in α (a line for type I)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.core.fuzzy.flows import along_levels
from fuzzyhub.core.networks.bill import bill, ranked
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.networks.routing import Routing

ALPHA_TOLERANCE = 0.001
_TIE = 1e-12


@dataclass(frozen=True, eq=False)
class CostCurve:
    """One network at every level. Only the onward cost moves with α, and only collection is fuzzy."""

    network: Network
    collection: float
    collection_corners: Vector
    onward_and_opening: tuple[float, float, float]

    def objective(self, alpha: ArrayLike) -> Vector:
        return self.collection + along_levels(self.onward_and_opening, alpha)

    def corners(self, alpha: ArrayLike) -> Matrix:
        """The fuzzy cost (equation 33), with its corners along the first axis."""
        return np.add.outer(self.collection_corners, along_levels(self.onward_and_opening, alpha))


@dataclass(frozen=True)
class Segment:
    """A stretch of α over which one network is the best known."""

    start: float
    end: float
    curve: CostCurve


def cost_curve(routing: Routing) -> CostCurve:
    """It holds only where the bill is linear in the flows."""
    flows = routing.problem.flows
    first_flows = ranked(routing, routing.problem.case(0.5), np.array([flows.expected, *flows.corners]))
    paid = bill(routing, np.array(flows.controls), first_flows)
    collection, *corners = paid.first_legs.tolist()
    first, middle, last = (paid.beyond_first_legs + paid.beside).tolist()
    return CostCurve(routing.network, collection, np.array(corners), (first, middle, last))


def fine_grid(start: float, end: float) -> Vector:
    """Values of α from start to end, half the tolerance apart at most."""
    return np.linspace(start, end, math.ceil(round(2 * (end - start) / ALPHA_TOLERANCE, 6)) + 1)


def cheapest(curves: Sequence[CostCurve], alphas: ArrayLike) -> Indices:
    """Which curve is lowest at each α. Ties go to the earlier one, so that rounding makes no change."""
    values = np.array([curve.objective(alphas) for curve in curves])
    return (values <= values.min(axis=0) * (1 + _TIE)).argmax(axis=0)


def lower_envelope(curves: Sequence[CostCurve], start: float, end: float) -> tuple[Segment, ...]:
    """The best of the given networks over [start, end], with the values of α at which it changes."""
    alphas = fine_grid(start, end)
    best = cheapest(curves, alphas)
    segments = []
    for step in np.flatnonzero(best[1:] != best[:-1]):
        pair = curves[best[step]], curves[best[step + 1]]
        before, after = float(alphas[step]), float(alphas[step + 1])
        while after - before > _TIE:
            middle = (before + after) / 2
            before, after = (middle, after) if cheapest(pair, middle) == 0 else (before, middle)
        segments.append(Segment(start, after, pair[0]))
        start = after
    return (*segments, Segment(start, end, curves[best[-1]]))
