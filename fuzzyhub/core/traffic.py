"""What moves over each leg of a network, at the expected flows."""

from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.arrays import Matrix, Vector
from fuzzyhub.core.network import Network, Routing, route
from fuzzyhub.core.problem import Problem


@dataclass(frozen=True, eq=False)
class Traffic:
    """Volumes from row to column on each kind of leg, with a zero diagonal, and their costs.

    `throughput` counts a unit once at each hub that it passes. The three costs add up to the transport cost.
    """

    routing: Routing
    collection: Matrix
    transfer: Matrix
    delivery: Matrix
    throughput: Vector
    collection_cost: float
    transfer_cost: float
    delivery_cost: float


def traffic(problem: Problem, network: Network) -> Traffic:
    case = problem.case(0.5)
    routing = route(case, network)
    count = len(case.volumes)
    origin, destination = np.indices((count, count))
    first, second = routing.first_hub[origin], routing.second_hub
    collection, transfer, delivery = (
        np.bincount((start * count + end).ravel(), case.flows.ravel(), count * count)
        .reshape(count, count)
        .astype(float)
        for start, end in ((origin, first), (first, second), (second, destination))
    )
    collected = collection.sum(axis=0)
    for volumes in (collection, transfer, delivery):
        np.fill_diagonal(volumes, 0)
    return Traffic(
        routing,
        collection,
        transfer,
        delivery,
        throughput=collected + transfer.sum(axis=0),
        collection_cost=float((collection * case.costs).sum()),
        transfer_cost=case.beta * float((transfer * case.costs).sum()),
        delivery_cost=case.delta * float((delivery * case.costs).sum()),
    )


def local_share(problem: Problem) -> float:
    """The share of the expected volume that stays at its own site, and so makes a round trip to a hub."""
    expected = problem.flows.expected
    return float(np.trace(expected) / expected.sum()) if expected.any() else 0.0
