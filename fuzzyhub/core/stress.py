"""The stress test: flows drawn at random from their fuzzy numbers, costed on fixed networks."""

from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.arrays import Matrix, Vector
from fuzzyhub.core.baseline import Baseline, baseline_network, baseline_unit_costs
from fuzzyhub.core.errors import InputError
from fuzzyhub.core.fuzzy import FuzzyFlows
from fuzzyhub.core.network import route
from fuzzyhub.core.solution import Plan, Solution, network_of

MAX_DRAWS = 100_000
_NUMBERS_PER_BATCH = 500_000


@dataclass(frozen=True, eq=False)
class Stress:
    """Transport costs of the plan at level `alpha` and of today's network, one for each draw.

    `short_share` is the share of draws whose total volume is above the planned total, and
    `lane_short_share` the average share of lanes that carry more than was planned for them.
    """

    alpha: float | None
    today: Baseline
    together: bool
    seed: int
    plan_costs: Vector
    today_costs: Vector
    short_share: float
    lane_short_share: float


def stress_test(
    solution: Solution,
    plan: Plan,
    today: Baseline | None = None,
    *,
    together: bool = True,
    draws: int = 1000,
    seed: int = 0,
) -> Stress:
    """Draw flows, with all lanes moving `together` or each on its own. The same seed gives the same draws."""
    problem, today = solution.problem, today or Baseline()
    if problem.flows.kind == "crisp":
        raise InputError("The stress test needs uncertain flows. Give a spread, or low and high flows.")
    if not 1 <= draws <= MAX_DRAWS or seed < 0:
        raise InputError(f"The stress test takes from 1 to {MAX_DRAWS:,} draws, and a seed of at least 0.")
    case, lanes = problem.case(plan.alpha), problem.flows.corners[-1] > 0
    corners, planned = problem.flows.corners[:, lanes], case.flows[lanes] * (1 + 1e-12)
    plan_units = route(case, network_of(plan)).unit_costs[lanes]
    today_units = baseline_unit_costs(problem, baseline_network(problem, today))[lanes]
    random = np.random.default_rng(seed)
    batch = max(1, _NUMBERS_PER_BATCH // len(planned))
    figures = []
    for done in range(0, draws, batch):
        shape = (min(batch, draws - done), 1 if together else len(planned))
        flows = _draw(problem.flows, corners, random, shape)
        short = flows.sum(axis=1) > planned.sum()
        figures.append([flows @ plan_units, flows @ today_units, short, (flows > planned).mean(axis=1)])
    plan_costs, today_costs, short, lanes_short = np.hstack(figures)
    return Stress(
        plan.alpha,
        today,
        together,
        seed,
        plan_costs,
        today_costs,
        float(short.mean()),
        float(lanes_short.mean()),
    )


def _draw(flows: FuzzyFlows, corners: Matrix, random: np.random.Generator, shape: tuple[int, int]) -> Matrix:
    """Pick a height evenly, then a point of that height's cut evenly. The mean is then the expected value.

    A type II flow first picks a slice by its weight, and its feet evenly between that slice's two.
    """
    low, high = corners[0], corners[-1]
    top_low, top_high = corners[(len(corners) - 1) // 2], corners[len(corners) // 2]
    if flows.is_type_two:
        slices = random.choice(len(flows.slice_weights), shape, p=flows.slice_weights)
        place = random.uniform(flows.slice_places[slices, 0], flows.slice_places[slices, 1])
        low, high = corners[1] + place * (low - corners[1]), corners[3] + place * (high - corners[3])
    height, along = random.random((2, *shape))
    left, right = low + height * (top_low - low), high + height * (top_high - high)
    return left + along * (right - left)
