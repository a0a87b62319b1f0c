"""The stress test: flows drawn at random from their fuzzy numbers, costed on fixed networks."""

from dataclasses import dataclass, field

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.fuzzy.draws import draw_by_site, draw_flows
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.networks.bill import bill
from fuzzyhub.core.networks.loads import is_overloaded
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.networks.today import today_routing
from fuzzyhub.core.results.solution import Plan, Solution, routing_of

MAX_DRAWS = 100_000
_NUMBERS_PER_BATCH = 500_000


@dataclass(frozen=True, eq=False)
class Stress:
    """The bills, less the fixed costs, of the plan at level `alpha` and of today's network, one for each draw.

    `today_costs` is empty where today has no cost, as for demand with no origin and no hubs.

    `short_share` is the share of draws whose total volume is above the planned total, and
    `lane_short_share` the average share of lanes that carry more than was planned for them.
    `overload_share` is the share of draws with a hub above its full capacity, or None without capacities.
    `fixed_costs` are the plan's and today's, which the draws leave out. A study of format 1 does not have them.
    """

    alpha: float | None
    today: Baseline
    together: bool
    seed: int
    plan_costs: Vector
    today_costs: Vector
    short_share: float
    lane_short_share: float
    by_site: bool = False
    overload_share: float | None = None
    fixed_costs: tuple[float, float] | None = None
    _network: Network | None = field(default=None, repr=False)

    @property
    def cheaper_share(self) -> float | None:
        """The share of the draws in which the plan costs less than today, with the fixed costs if they are known."""
        plan, today = self.fixed_costs or (0.0, 0.0)
        if not len(self.today_costs):
            return None
        return float((self.plan_costs + plan < (self.today_costs + today) * (1 - 1e-9)).mean())


def check_stress_test(problem: Problem, draws: int, seed: int) -> None:
    if problem.flows.kind == "crisp":
        raise InputError("The stress test needs uncertain flows. Give a spread, or low and high flows.")
    if not 1 <= draws <= MAX_DRAWS or seed < 0:
        raise InputError(f"The stress test takes from 1 to {MAX_DRAWS:,} draws, and a seed of at least 0.")


def tested_network(stress: Stress) -> Network | None:
    """For use inside the package. Formats 1 and 2 did not keep it."""
    return stress._network


def stress_test(
    solution: Solution,
    plan: Plan,
    today: Baseline | None = None,
    *,
    together: bool = True,
    by_site: bool = False,
    draws: int = 1000,
    seed: int = 0,
) -> Stress:
    """Cost `plan`, one of the plans of `solution`, and `today` at so many `draws` of the flows.

    All lanes move `together`, or else each on its own. `by_site` overrules that: each site moves on its own, and a lane
    with its two ends. The same `seed` gives the same draws.
    """
    problem = solution.problem.with_today(today)
    check_stress_test(problem, draws, seed)
    routing, planned = routing_of(solution, plan), problem.case(plan.alpha).flows * (1 + 1e-12)
    old = today_routing(problem)
    random = np.random.default_rng(seed)
    batch = max(1, _NUMBERS_PER_BATCH // max(len(routing.lane), len(problem.dataset.sites) * by_site))
    figures = []
    for done in range(0, draws, batch):
        count = min(batch, draws - done)
        if by_site:
            flows = draw_by_site(problem.flows, random, count)
        else:
            flows = draw_flows(problem.flows, problem.flows.corners, random, (count, 1 if together else len(planned)))
        paid, paid_today = bill(routing, flows), bill(old, flows) if old else None
        short = flows.sum(axis=1) > planned.sum()
        overloaded = is_overloaded(routing, paid.traffic)
        costs = paid.total - paid.fixed, paid_today.total - paid_today.fixed if paid_today else np.zeros(count)
        figures.append([*costs, short, (flows > planned).mean(axis=1), overloaded])
    plan_costs, today_costs, short, lanes_short, overloaded = np.hstack(figures)
    return Stress(
        plan.alpha,
        problem.today,
        together and not by_site,
        seed,
        plan_costs,
        today_costs if old else np.zeros(0),
        float(short.mean()),
        float(lanes_short.mean()),
        by_site,
        float(overloaded.mean()) if problem.has_capacities else None,
        (plan.opening_cost, paid_today.fixed if paid_today else 0.0),
        routing.network,
    )
