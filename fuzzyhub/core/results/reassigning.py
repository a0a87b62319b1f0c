"""What re-assigning the customers among today's hubs would save. It needs no building."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.model.problem import Problem, content_key
from fuzzyhub.core.networks.as_shipped import runs_as_shipped
from fuzzyhub.core.networks.bill import bill
from fuzzyhub.core.networks.routing import Routing
from fuzzyhub.core.networks.served import served_by
from fuzzyhub.core.networks.today import today_routing
from fuzzyhub.core.results.solution import Plan, Solution, routing_of

_LONGEST_SOLVE = 20.0


@dataclass(frozen=True, eq=False)
class Reassigning:
    """Today's hubs with the best `plan` for them, beside `today` as it was shipped. Costs are at the expected flows."""

    solution: Solution
    plan: Plan
    today: Routing
    today_cost: float

    @property
    def saving(self) -> float:
        """Nothing need change, so a plan that costs more than today saves nothing."""
        return max(self.today_cost - self.plan.total_cost, 0.0)

    @cached_property
    def routing(self) -> Routing:
        return routing_of(self.solution, self.plan)

    @cached_property
    def moves(self) -> tuple[Indices, Indices, Indices, Vector]:
        """Each delivery of today that would stop: its customer, its hub, the customer's new main hub, its volume."""
        links = self.today.traffic(self.today.problem.flows.expected).links["delivery"]
        new = served_by(self.routing)[links.ends]
        moved = (links.starts != new) & (links.volumes > 0)
        return links.ends[moved], links.starts[moved], new[moved], links.volumes[moved]

    @property
    def moved_share(self) -> float:
        return float(self.moves[3].sum() / self.today.problem.flows.expected.sum())


def reassigning_settings(problem: Problem) -> Settings | None:
    """Today's hubs and no others, at the expected flows. None unless today is known as it was shipped.

    A hub may take its capacity, or today's load if that is more. Like today, it need not keep to limits on legs.
    """
    if not runs_as_shipped(problem) or (today := today_routing(problem)) is None:
        return None
    ids, settings = tuple(problem.dataset.sites.ids[hub] for hub in today.hubs), problem.settings
    room = np.maximum(today.capacities.full[today.hubs], today.loads(problem.flows.expected) * (1 + 1e-9))
    # Rounded, so that the same question has the same settings on every machine.
    capacities = {hub: float(f"{most:.11g}") for hub, most in zip(ids, room, strict=True) if np.isfinite(most)}
    return replace(
        settings,
        hubs=len(ids),
        open=ids,
        closed=(),
        horizon=None,
        discount=0.0,
        max_changes=None,
        starting_point=None,
        capacity=None,
        capacities_from_sites=False,
        site_capacities=capacities,
        capacity_periods=1.0,
        reserve=0.0,
        hub_sizes=(),
        min_service=None,
        max_leg_cost=None,
        max_leg_distance=None,
        max_delivery_cost=None,
        max_delivery_distance=None,
        alphas=(0.5,),
        cover=False,
        weights="median",
        engine="auto",
        fuzzy_ordering=False,
        time_limit=min(settings.time_limit, _LONGEST_SOLVE),
    )


def reassigning(problem: Problem, solution: Solution | None) -> Reassigning | None:
    """What `solution` says of re-assigning, if it was solved for this problem's `reassigning_settings`."""
    if solution is None or (wanted := reassigning_settings(problem)) is None:
        return None
    if content_key(problem.dataset, wanted) != content_key(solution.problem.dataset, solution.problem.settings):
        return None
    today = today_routing(problem)
    assert today is not None
    plan = solution.levels[0] if solution.levels else solution.crisp
    return Reassigning(solution, plan, today, bill(today, problem.flows.expected).total)
