"""Bounds between solved levels.

A network's objective is linear in the planned flows, so the optimum is concave in them, and it grows with them.
Between two levels the flows follow a quadratic curve, so the optimum is at least the same curve through the
bounds at its three control points. For type I that curve is the chord.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.fuzzy.flows import along_levels
from fuzzyhub.core.model.problem import Case, Problem
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.networks.routing import route
from fuzzyhub.core.results.curve import CostCurve, cheapest, cost_curve, fine_grid, lower_envelope
from fuzzyhub.core.results.solution import Findings, Outcome

_ROUNDING = 1e-12


@dataclass(frozen=True)
class Span:
    """From one solved level to the next, with bounds at its first, middle and last control point."""

    start: float
    end: float
    bounds: tuple[float, float, float]

    def bound(self, alphas: ArrayLike) -> Vector:
        progress = (np.asarray(alphas) - self.start) / ((self.end - self.start) or 1.0)
        return along_levels(self.bounds, progress)


class Chords:
    """What the networks and bounds found at some levels say about all levels."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._curves: dict[Network, CostCurve] = {}
        self._middle_shares: dict[tuple[float, float], float] = {}

    def curves(self, networks: Sequence[Network]) -> list[CostCurve]:
        known = self._curves
        self._curves = {one: known.get(one) or cost_curve(route(self.problem, one)) for one in networks}
        return list(self._curves.values())

    def spans(self, bounds: Mapping[float, float], middle_bounds: Mapping[tuple[float, float], float]) -> list[Span]:
        alphas, spans = sorted(bounds), []
        for start, end in list(pairwise(alphas)) or [(alphas[0], alphas[0])]:
            middle = bounds[start] + self._middle_share(start, end) * (bounds[end] - bounds[start])
            middle = max(middle * (1 - 10 * _ROUNDING), middle_bounds.get((start, end), 0.0))
            spans.append(Span(start, end, (bounds[start], middle, bounds[end])))
        return spans

    def middle_case(self, start: float, end: float) -> Case:
        """The case at the middle control point. It is no level's, but its optimum bounds those of the span."""
        flows = _middle_control(self.problem.flows.controls, start, end)
        return replace(self.problem.case(start), flows=np.maximum(flows, 0))

    def widest_gap(self, span: Span, curves: Sequence[CostCurve]) -> tuple[float, float]:
        """The widest relative gap between the best network and the bound in a span, and its α."""
        changes = [part.start for part in lower_envelope(curves, span.start, span.end)]
        levels = [alpha for alpha in self.problem.alphas if span.start <= alpha <= span.end]
        alphas = np.concatenate([changes, levels, fine_grid(span.start, span.end)])
        values = np.min([curve.objective(alphas) for curve in curves], axis=0)
        gaps = np.divide(values - span.bound(alphas), values, out=np.zeros(len(alphas)), where=values > 0)
        return max(float(gaps.max()), 0.0), float(alphas[gaps.argmax()])

    def findings(self, crisp: Outcome, networks: Sequence[Network], spans: Sequence[Span]) -> Findings:
        """The best network and the bound at every level."""
        alphas, curves = self.problem.alphas, self.curves(networks)
        levels = []
        for alpha, best in zip(alphas, cheapest(curves, alphas), strict=True):
            span = next(span for span in spans if span.start <= alpha <= span.end)
            levels.append(Outcome(curves[best].network, float(span.bound(alpha))))
        between = tuple(part.curve.network for part in lower_envelope(curves, alphas[0], alphas[-1]))
        return Findings(crisp, tuple(levels), between, max(self.widest_gap(span, curves)[0] for span in spans))

    def _middle_share(self, start: float, end: float) -> float:
        """The largest s such that, on every lane, the middle control point ≥ (1 − s)·first + s·last."""
        if not self.problem.flows.is_type_two:
            return 0.5
        if (start, end) not in self._middle_shares:
            first, middle, last = self.problem.flows.controls
            early, late = ((1 - alpha) * (middle - first) + alpha * (last - middle) for alpha in (start, end))
            moves = early + late > _ROUNDING * first
            self._middle_shares[start, end] = float((early[moves] / (early + late)[moves]).min(initial=1.0))
        return self._middle_shares[start, end]


def best_at_middle(curves: Sequence[CostCurve], start: float, end: float) -> float:
    """The objective of the best of these networks at a span's middle control point."""
    return min(curve.collection + float(_middle_control(curve.onward_and_opening, start, end)) for curve in curves)


def proportion(case: Case, other: Case) -> float | None:
    """The ρ such that `case` is `other` with every flow times ρ, if any. Then one optimum serves both."""
    is_fixed = case.problem.tariff.fixed_costs.any() or not other.first_flows.any()
    ratio = 1.0 if is_fixed else float(case.first_flows.sum() / other.first_flows.sum())
    pairs = (case.first_flows, other.first_flows), (case.flows, other.flows)
    alike = all(np.allclose(mine, ratio * theirs, rtol=_ROUNDING, atol=0) for mine, theirs in pairs)
    return ratio * (1 - 2 * _ROUNDING) if alike and ratio > 0 else None


def _middle_control(controls: tuple[ArrayLike, ArrayLike, ArrayLike], start: float, end: float) -> Vector:
    first, middle, last = map(np.asarray, controls)
    return first + (start + end) * (middle - first) + start * end * ((last - middle) - (middle - first))
