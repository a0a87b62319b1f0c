"""Hubs' loads against their capacities, and the risk of overload."""

from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.base.arrays import Mask, Matrix, Vector
from fuzzyhub.core.fuzzy.draws import draw_flows
from fuzzyhub.core.networks.routing import Routing
from fuzzyhub.core.terms.capacities import LOAD_TOLERANCE
from fuzzyhub.core.terms.traffic import Traffic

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
    return HubLoads(expected, planned, worst, routing.capacities.full[routing.hubs])


def plant_loads(routing: Routing, flows: Matrix) -> Matrix:
    """What counts against each of the plants' limits."""
    return routing.problem.plants.loads(routing.traffic(flows))


def overload_risk(routing: Routing) -> float | None:
    """The share of the real periods, else of draws with lanes together, that overload a hub or a plant."""
    problem = routing.problem
    if problem.flows.kind == "crisp" or not problem.has_capacities:
        return None
    if problem.lanes.history:
        loads = _limited_loads(routing, routing.traffic(problem.lanes.history.flows))
    else:
        # A draw is linear in the corners, so the corners' loads give the draws' loads.
        corners = _limited_loads(routing, routing.traffic(problem.flows.corners))
        loads = draw_flows(problem.flows, corners, np.random.default_rng(0), (_RISK_DRAWS, 1))
    return float(_exceed_a_limit(routing, loads).mean())


def overflow(routing: Routing, loads: Matrix) -> Matrix:
    """For each row of the hubs' loads, the units above their full capacities."""
    full = routing.capacities.full[routing.hubs]
    return np.where(loads > full * (1 + LOAD_TOLERANCE), loads - full, 0.0).sum(axis=-1)


def mean_overflow(routing: Routing) -> float:
    """Over the real periods, else over draws with lanes together."""
    flows, history = routing.problem.flows, routing.problem.lanes.history
    loads = routing.loads(history.flows if history else flows.corners)
    if not history and flows.kind != "crisp":
        loads = draw_flows(flows, loads, np.random.default_rng(0), (_RISK_DRAWS, 1))
    return float(overflow(routing, loads).mean())


def is_overloaded(routing: Routing, traffic: Traffic) -> Mask:
    """For each row of flows: whether a hub or a plant is above its full capacity."""
    return _exceed_a_limit(routing, _limited_loads(routing, traffic))


def _limited_loads(routing: Routing, traffic: Traffic) -> Matrix:
    return np.concatenate([routing.capacities.loads(traffic), routing.problem.plants.loads(traffic)], axis=-1)


def _exceed_a_limit(routing: Routing, loads: Matrix) -> Mask:
    limits = np.append(routing.capacities.full[routing.hubs], routing.problem.plants.limits)
    return np.asarray((loads > limits * (1 + LOAD_TOLERANCE)).any(axis=-1))
