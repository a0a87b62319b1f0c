"""Where a network's bill goes, how far its goods travel, and what each site costs to serve, at the expected flows."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.data.lanes import POOL
from fuzzyhub.core.networks.bill import bill
from fuzzyhub.core.networks.routing import Routing
from fuzzyhub.core.networks.shares import route_costs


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
    """A direct lane is its own last leg."""

    last_leg: DistanceShares
    door_to_door: DistanceShares
    unit_distance: float


@dataclass(frozen=True, eq=False)
class Service:
    """`costs` are the items of the bill. `travel` is None where the distances are not known.

    `site_costs` are the legs and the handling of all that each site receives.
    """

    costs: Mapping[str, float]
    site_costs: Vector
    travel: Travel | None

    def within(self, distance: float | None) -> float | None:
        """The share of the volume whose last leg is within a distance."""
        return None if distance is None or self.travel is None else self.travel.last_leg.within(distance)

    def emissions(self, factor: float | None) -> float | None:
        """Kilograms of CO₂, for a factor in kg for each unit and km."""
        return None if factor is None or self.travel is None else factor * self.travel.unit_distance


def service_of(routing: Routing) -> Service:
    problem, expected, unit_costs = routing.problem, routing.problem.flows.expected, route_costs(routing)
    paid = np.bincount(routing.lane, routing.carried(expected) * (unit_costs.transport + unit_costs.handling))
    site_costs = problem.lanes.received(paid.astype(np.float64), len(problem.dataset.sites))
    return Service(bill(routing, expected).items, site_costs, _travel(routing))


def _travel(routing: Routing) -> Travel | None:
    geography, volumes = routing.problem.geography, routing.carried(routing.problem.flows.expected)
    if geography.source is None:
        return None
    lengths = {}
    for kind, legs in routing.legs.items():
        distances = geography.distance(np.maximum(legs.starts, 0), legs.ends)
        lengths[kind] = legs.along_routes(np.where(legs.starts == POOL, 0.0, distances))
    last, whole = lengths["delivery"] + lengths["direct"], np.sum(list(lengths.values()), axis=0)
    if np.isnan(whole).any():
        return None
    return Travel(
        DistanceShares.of(last, volumes), DistanceShares.of(whole, volumes), float(np.einsum("i,i", whole, volumes))
    )
