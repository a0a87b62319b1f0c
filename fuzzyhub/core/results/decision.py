"""From solved levels and a goal to a recommendation. Pure and instant: nothing here solves."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.settings import Pair, Preferences, TNorm
from fuzzyhub.core.fuzzy.flows import FuzzyFlows
from fuzzyhub.core.fuzzy.satisfaction import Goal, satisfaction, satisfaction_interval
from fuzzyhub.core.results.choice import Choice, chosen_plan
from fuzzyhub.core.results.solution import Plan, Solution, corners_of

_TIE = 1e-12


@dataclass(frozen=True)
class Rating:
    """A level against the goal: K and μ_D as (lower, upper), which are equal for type I, and its score."""

    plan: Plan
    satisfaction: Pair
    decision: Pair
    score: float


@dataclass(frozen=True, eq=False)
class Decision:
    """`goal` and `lenient_goal` are the ones in force. `chosen` is None with no levels, or if all score 0.

    Where a network was chosen `by_hand`, that is `chosen`. `misfit` says why such a network had to be left aside.
    """

    solution: Solution = field(repr=False)
    preferences: Preferences
    goal: Pair | None
    lenient_goal: Pair | None
    ratings: tuple[Rating, ...] = field(repr=False)
    chosen: Plan | None
    by_hand: bool = False
    misfit: str = ""

    @property
    def winner(self) -> Rating | None:
        """The level that the goal picks, whatever was chosen by hand."""
        best = int(winner(np.array([rating.score for rating in self.ratings]))) if self.ratings else -1
        return self.ratings[best] if best >= 0 else None

    @property
    def plan(self) -> Plan:
        """The plan to show: the chosen level, or the crisp plan when there is none."""
        return self.chosen or self.solution.crisp


@dataclass(frozen=True, eq=False)
class Scores:
    """K and μ_D, each with its lower and upper end along the first axis, and the ranking score."""

    satisfaction: Matrix
    decision: Matrix
    score: Matrix


def decide(solution: Solution, preferences: Preferences | None = None) -> Decision:
    """Rank the levels by μ_D = T(α, K).

    Arguments:
        solution: What `solve_network` gave.
        preferences: The goal, the t-norm and the optimism. Without a goal, it runs from the lowest cost corner to the
            highest.
    """
    preferences = preferences or Preferences()
    if not solution.levels:
        return Decision(solution, preferences, None, None, (), None)
    goal = preferences.goal or default_goal(solution)
    flows = solution.problem.flows
    lenient = goal
    if flows.is_type_two and preferences.lenient_goal:
        # Replacing checks the lenient goal against a default goal too.
        lenient = replace(preferences, goal=goal).lenient_goal or goal
    scores = score_costs(flows, level_corners(solution), solution.alphas, goal, lenient, preferences)
    ratings = tuple(
        Rating(plan, _ends(scores.satisfaction[:, i]), _ends(scores.decision[:, i]), float(scores.score[i]))
        for i, plan in enumerate(solution.levels)
    )
    best = int(winner(scores.score))
    return Decision(solution, preferences, goal, lenient, ratings, solution.levels[best] if best >= 0 else None)


def overruled(decision: Decision, choice: Choice) -> Decision:
    """The decision with a network that was chosen by hand, as long as that keeps to the solution's settings."""
    try:
        return replace(decision, chosen=chosen_plan(decision.solution, choice), by_hand=True)
    except InputError as error:
        return replace(decision, misfit=error.text)


def default_goal(solution: Solution) -> Pair:
    return min(plan.cost[0] for plan in solution.levels), max(plan.cost[-1] for plan in solution.levels)


def level_corners(solution: Solution) -> Matrix:
    """The levels' fuzzy costs before slicing, with corners along the first axis."""
    return np.array([corners_of(plan) for plan in solution.levels]).T


def score_costs(
    flows: FuzzyFlows, corners: Matrix, alphas: ArrayLike, goal: Goal, lenient: Goal, preferences: Preferences
) -> Scores:
    """Score fuzzy costs at their levels. For general type-2, each figure is the ζ-weighted mean of the slices'."""
    slices = np.stack([flows.sliced(corners, places) for places in flows.slice_places], axis=1)
    if flows.is_type_two:
        indices = np.array(satisfaction_interval(slices, goal, lenient))
    else:
        indices = np.array([satisfaction(slices, goal)] * 2)
    decisions = t_norm(preferences.t_norm, np.asarray(alphas), indices)
    index, decision = (np.average(part, axis=1, weights=flows.slice_weights) for part in (indices, decisions))
    return Scores(np.minimum(index, 1), decision, ranking_score(decision, preferences.optimism))


def ranking_score(decision: Matrix, optimism: ArrayLike) -> Matrix:
    """optimism·upper + (1 − optimism)·lower."""
    return decision[0] + np.asarray(optimism) * (decision[1] - decision[0])


def t_norm(name: TNorm, alpha: Vector, index: Matrix) -> Matrix:
    """μ_D = T(α, K)."""
    match name:
        case "product":
            return alpha * index
        case "minimum":
            return np.minimum(alpha, index)
        case "lukasiewicz":
            return np.maximum(alpha - (1 - index), 0)
        case "drastic":
            return np.where(np.maximum(alpha, index) >= 1, np.minimum(alpha, index), 0.0)


def winner(scores: Matrix) -> Indices:
    """The position of the highest score along the last axis, the later one on a tie, or −1 if all are 0."""
    best = scores.max(axis=-1, keepdims=True)
    last_best = scores.shape[-1] - 1 - (scores >= best - _TIE)[..., ::-1].argmax(axis=-1)
    return np.where(best[..., 0] > _TIE, last_best, -1)


def _ends(values: Any) -> Pair:
    return float(values[0]), float(values[1])
