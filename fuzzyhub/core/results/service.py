"""Where a network's bill goes, how far its goods travel, and what each site costs to serve, at the expected flows."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.data.lanes import POOL
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.networks.routing import Routing
from fuzzyhub.core.networks.traffic import route_legs, traffic
from fuzzyhub.core.results.comparison import Baseline, baseline_routing, baseline_unit_costs

CostPart = Literal["collection", "transfer", "delivery", "direct", "handling", "fixed"]


@dataclass(frozen=True, eq=False)
class DistanceShares:
    """Distances in ascending order, each with the share of the volume that travels no further."""

    distances: Vector
    shares: Vector

    @classmethod
    def of(cls, distances: Vector, volumes: Vector) -> "DistanceShares":
        steps, place = np.unique(distances[volumes > 0], return_inverse=True)
        carried = np.cumsum(np.bincount(place, volumes[volumes > 0]))
        return cls(steps, carried / carried[-1]) if len(steps) else cls(np.zeros(1), np.ones(1))

    @property
    def mean(self) -> float:
        return float(self.distances @ np.diff(self.shares, prepend=0))

    @property
    def longest(self) -> float:
        return float(self.distances[-1])

    def within(self, distance: float) -> float:
        steps = int(np.searchsorted(self.distances, distance, side="right"))
        return float(self.shares[steps - 1]) if steps else 0.0

    def covering(self, share: float) -> float:
        """The least distance within which this share of the volume travels."""
        return float(self.distances[np.searchsorted(self.shares, share - 1e-12)])


@dataclass(frozen=True, eq=False)
class Travel:
    """Distances come from the coordinates, times the road factor. A direct lane is its own last leg."""

    last_leg: DistanceShares
    door_to_door: DistanceShares
    unit_distance: float


@dataclass(frozen=True, eq=False)
class Service:
    """`costs` add up to the bill. `travel` is None without coordinates.

    `site_costs` are the legs and the handling of all that each site receives, and add up to the bill less the
    fixed costs.
    """

    costs: Mapping[CostPart, float]
    site_costs: Vector
    travel: Travel | None

    def within(self, distance: float | None) -> float | None:
        """The share of the volume whose last leg is within a distance."""
        return None if distance is None or self.travel is None else self.travel.last_leg.within(distance)

    def emissions(self, factor: float | None) -> float | None:
        """Kilograms of CO₂, for a factor in kg for each unit and km."""
        return None if factor is None or self.travel is None else factor * self.travel.unit_distance


def service_of(routing: Routing) -> Service:
    problem, expected = routing.problem, routing.problem.flows.expected
    costs: dict[CostPart, float] = {kind: float(links.costs.sum()) for kind, links in traffic(routing).items()}
    costs |= {"handling": routing.handling_cost(expected), "fixed": routing.opening_cost}
    travel = None
    if problem.dataset.sites.coordinates is not None:
        last, whole = np.zeros((2, len(routing.lane)))
        for kind, routes, starts, ends in route_legs(routing):
            distances = problem.tariff.distance(starts, ends)
            whole[routes] += distances
            if kind in ("delivery", "direct"):
                last[routes] = distances
        travel = _travel(last, whole, routing.carried(expected))
    return Service(costs, _site_costs(problem, routing.unit_costs), travel)


def today_service(problem: Problem, today: Baseline) -> Service | None:
    """The same for today's network or for direct shipping, unless the data has no cost for that."""
    if routing := baseline_routing(problem, today):
        return service_of(routing)
    if (unit_costs := baseline_unit_costs(problem, None)) is None:
        return None
    site_costs, travel = _site_costs(problem, unit_costs), None
    if problem.dataset.sites.coordinates is not None:
        distances = problem.tariff.distance(problem.lanes.origins, problem.lanes.destinations)
        travel = _travel(distances, distances, problem.flows.expected)
    costs = {part: float(site_costs.sum()) if part == "direct" else 0.0 for part in get_args(CostPart)}
    return Service(costs, site_costs, travel)


def supplied_volumes(routing: Routing) -> Vector:
    """What each site sends, with pooled supply counted at the plant that it leaves from."""
    carried, count = routing.carried(routing.problem.flows.expected), len(routing.problem.dataset.sites)
    first_legs = (leg for leg in route_legs(routing) if leg[0] in ("collection", "direct"))
    by_kind = [np.bincount(starts - POOL, carried[routes], count + 1) for _, routes, starts, _ in first_legs]
    return np.array(by_kind, dtype=np.float64)[:, 1:].sum(axis=0)


def _site_costs(problem: Problem, unit_costs: Vector) -> Vector:
    return problem.lanes.received(unit_costs * problem.flows.expected, len(problem.dataset.sites))


def _travel(last: Vector, whole: Vector, volumes: Vector) -> Travel:
    return Travel(
        DistanceShares.of(last, volumes), DistanceShares.of(whole, volumes), float(np.einsum("i,i", whole, volumes))
    )
