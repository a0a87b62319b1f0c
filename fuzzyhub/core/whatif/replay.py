"""The replay: a fixed network, and today's, costed in each real period."""

from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.base.arrays import Mask, Matrix, Vector
from fuzzyhub.core.networks.routing import LOAD_TOLERANCE, Routing
from fuzzyhub.core.results.comparison import Baseline, baseline_routing, baseline_unit_costs
from fuzzyhub.core.results.solution import Plan, Solution, routing_of


@dataclass(frozen=True, eq=False)
class Replay:
    """An entry for each of `periods`. `plan` and `today` are whole bills, and nothing is rerouted.

    `today` is None where it has no cost, and is direct shipping if `direct`. `loads[period, hub]` and the full
    `capacities` follow the order of the plan's hubs.
    """

    periods: tuple[str, ...]
    unit: str
    volume: Vector
    plan: Vector
    today: Vector | None
    direct: bool
    hub_names: tuple[str, ...]
    loads: Matrix
    capacities: Vector

    @property
    def overloaded(self) -> Mask:
        """[period, hub]: whether the load is above the capacity."""
        return self.loads > self.capacities * (1 + LOAD_TOLERANCE)

    @property
    def saving_shares(self) -> Vector | None:
        """What the plan saves in each period, as a share of today's bill."""
        if self.today is None:
            return None
        return np.divide(self.today - self.plan, self.today, out=np.zeros(len(self.plan)), where=self.today > 0)


def replay(solution: Solution, plan: Plan, today: Baseline | None = None) -> Replay | None:
    """None unless the data has a history."""
    if solution.problem.lanes.history is None:
        return None
    return replay_of(routing_of(solution, plan), baseline_routing(solution.problem, today or Baseline()))


def replay_of(routing: Routing, today: Routing | None) -> Replay | None:
    """The same for networks that are routed already."""
    problem = routing.problem
    if (history := problem.lanes.history) is None:
        return None
    unit_costs, fixed = baseline_unit_costs(problem, today), today.opening_cost if today else 0.0
    return Replay(
        periods=history.labels,
        unit=history.unit,
        volume=history.flows.sum(axis=1),
        plan=np.einsum("pl,l", history.flows, routing.unit_costs) + routing.opening_cost,
        today=None if unit_costs is None else np.einsum("pl,l", history.flows, unit_costs) + fixed,
        direct=today is None,
        hub_names=tuple(problem.dataset.sites.names[hub] for hub in routing.hubs),
        loads=routing.loads_of_each(history.flows),
        capacities=problem.rules.capacities[routing.hubs],
    )
