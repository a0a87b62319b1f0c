"""Hubs' loads against their capacities, and the risk of overload."""

from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.fuzzy.draws import draw_flows
from fuzzyhub.core.networks.routing import Routing

_RISK_DRAWS = 1000


@dataclass(frozen=True, eq=False)
class HubLoads:
    """An entry for each hub. `planned` is the size to build. `worst` is the worst period, or all flows high."""

    expected: Vector
    planned: Vector
    worst: Vector
    capacities: Vector


def hub_loads(routing: Routing, alpha: float | None) -> HubLoads:
    problem = routing.problem
    extremes = problem.lanes.history.flows if problem.lanes.history else problem.flows.corners[-1:]
    expected, planned = routing.loads(problem.flows.expected), routing.loads(problem.case(alpha).flows)
    worst = routing.loads(extremes).max(axis=0)
    return HubLoads(expected, planned, worst, problem.capacities.full[routing.hubs])


def overload_risk(routing: Routing) -> float | None:
    """The share of the real periods, else of draws with lanes together, in which a hub is above its full capacity."""
    problem = routing.problem
    if problem.flows.kind == "crisp" or not problem.has_capacities:
        return None
    if problem.lanes.history:
        loads = routing.loads(problem.lanes.history.flows)
    else:
        # A draw is linear in the corners, so the corners' loads give the draws' loads.
        corners = routing.loads(problem.flows.corners)
        loads = draw_flows(problem.flows, corners, np.random.default_rng(0), (_RISK_DRAWS, 1))
    return float(problem.capacities.are_exceeded(routing.hubs, loads).any(axis=1).mean())
