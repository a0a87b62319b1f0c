"""The replay: a fixed network, and today's, costed in each real period."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from fuzzyhub.core.base.arrays import Mask, Matrix, Vector
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.networks.bill import bill
from fuzzyhub.core.networks.routing import Routing
from fuzzyhub.core.networks.today import today_routing
from fuzzyhub.core.results.solution import Plan, Solution, routing_of
from fuzzyhub.core.terms.capacities import LOAD_TOLERANCE


@dataclass(frozen=True, eq=False)
class Replay:
    """An entry for each of `periods`. `plan` and `today` are whole bills, and nothing is rerouted.

    `today` is None where it has no cost, and is direct shipping if `direct`. `loads[period, hub]` and the full
    `capacities` follow the order of the plan's hubs. `plant_uses` has, for each plant with a capacity, the share of
    its tightest one that it uses in each period.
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
    plant_uses: Mapping[str, Vector] = field(default_factory=dict)

    @property
    def overloaded(self) -> Mask:
        """[period, hub]: whether the load is above the capacity."""
        return self.loads > self.capacities * (1 + LOAD_TOLERANCE)

    @property
    def plants_overloaded(self) -> Mask:
        """For each period: whether any plant is above a capacity."""
        return np.max([np.zeros(len(self.periods)), *self.plant_uses.values()], axis=0) > 1 + LOAD_TOLERANCE

    @property
    def saving_shares(self) -> Vector | None:
        """What the plan saves in each period, as a share of today's bill."""
        if self.today is None:
            return None
        return np.divide(self.today - self.plan, self.today, out=np.zeros(len(self.plan)), where=self.today > 0)


def replay(solution: Solution, plan: Plan, today: Baseline | None = None) -> Replay | None:
    """Cost `plan`, one of the plans of `solution`, and `today` in each real period. None without a history."""
    if solution.problem.lanes.history is None:
        return None
    return replay_of(routing_of(solution, plan), today_routing(solution.problem.with_today(today)))


def replay_of(routing: Routing, today: Routing | None) -> Replay | None:
    """The same for networks that are routed already."""
    problem = routing.problem
    if (history := problem.lanes.history) is None:
        return None
    paid, names = bill(routing, history.flows), problem.dataset.sites.names
    return Replay(
        periods=history.labels,
        unit=history.unit,
        volume=history.flows.sum(axis=1),
        plan=paid.total,
        today=bill(today, history.flows).total if today else None,
        direct=today is None or not len(today.hubs),
        hub_names=tuple(names[hub] for hub in routing.hubs),
        loads=problem.capacities.loads(paid.traffic),
        capacities=routing.capacities.full[routing.hubs],
        plant_uses={names[plant]: uses for plant, uses in problem.plants.uses(paid.traffic).items()},
    )
