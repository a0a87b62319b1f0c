"""How the decision moves with α between the levels, with the goal, and with optimism. Nothing here solves."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.core.results.curve import fine_grid
from fuzzyhub.core.results.decision import Decision, Scores, level_corners, ranking_score, score_costs, winner

_STEPS = 201


@dataclass(frozen=True, eq=False)
class AlphaCurve:
    """The decision at every α from the first level to the last. A change of network appears on both sides."""

    alphas: Vector
    objectives: Vector
    scores: Scores
    changes: tuple[float, ...]
    best_alpha: float | None
    best_score: float


@dataclass(frozen=True)
class Stretch:
    """A range of some setting over which one level wins. `alpha` is None where no level does."""

    start: float
    end: float
    alpha: float | None


def alpha_curve(decision: Decision) -> AlphaCurve | None:
    """Continuous α under the decision's goal, good to 0.001. None where there is no curve."""
    solution, segments = decision.solution, decision.solution.segments
    if not segments or decision.goal is None or decision.lenient_goal is None:
        return None
    levels = np.array(solution.alphas)
    grids = [
        np.union1d(fine_grid(part.start, part.end).round(12), levels[(levels >= part.start) & (levels <= part.end)])
        for part in segments
    ]
    corners = np.hstack([part.curve.corners(grid) for part, grid in zip(segments, grids, strict=True)])
    objectives = np.hstack([part.curve.objective(grid) for part, grid in zip(segments, grids, strict=True)])
    alphas = np.hstack(grids)
    scores = score_costs(
        solution.problem.flows, corners, alphas, decision.goal, decision.lenient_goal, decision.preferences
    )
    best = int(winner(scores.score))
    changes = tuple(part.start for part in segments[1:])
    best_alpha = float(alphas[best]) if best >= 0 else None
    return AlphaCurve(alphas, objectives, scores, changes, best_alpha, float(scores.score.max()))


def winners_by_goal(decision: Decision) -> tuple[Stretch, ...]:
    """Which level wins as the goal slides, keeping its width. Stretches are in terms of the goal's middle."""
    if decision.goal is None or decision.lenient_goal is None:
        return ()
    problem, alphas, corners = decision.solution.problem, decision.solution.alphas, level_corners(decision.solution)
    low, high = decision.goal
    middle, half_width = (low + high) / 2, (high - low) / 2
    start, end = min(corners.min() - half_width, middle), max(corners.max() + half_width, middle)
    margin = 0.05 * (end - start) or 0.01 * abs(middle) or 1.0
    middles = np.union1d(np.linspace(start - margin, end + margin, _STEPS), [middle])
    shifts = (middles - middle)[:, None]
    goal, lenient = ((ends[0] + shifts, ends[1] + shifts) for ends in (decision.goal, decision.lenient_goal))
    scores = score_costs(problem.flows, corners[:, None, :], alphas, goal, lenient, decision.preferences)
    return _stretches(middles, winner(scores.score), alphas)


def winners_by_optimism(decision: Decision) -> tuple[Stretch, ...]:
    """Which level wins as optimism runs from 0 to 1. One stretch means that optimism changes nothing."""
    if not decision.ratings:
        return ()
    optimisms = np.union1d(np.linspace(0, 1, _STEPS), [decision.preferences.optimism])
    scores = ranking_score(np.array([rating.decision for rating in decision.ratings]).T, optimisms[:, None])
    return _stretches(optimisms, winner(scores), decision.solution.alphas)


def _stretches(values: Vector, winners: Indices, alphas: tuple[float, ...]) -> tuple[Stretch, ...]:
    edges = np.concatenate([values[:1], (values[1:] + values[:-1]) / 2, values[-1:]]).tolist()
    stretches, start = [], 0
    for level, run in groupby(winners.tolist()):
        end = start + len(list(run))
        stretches.append(Stretch(edges[start], edges[end], alphas[level] if level >= 0 else None))
        start = end
    return tuple(stretches)
