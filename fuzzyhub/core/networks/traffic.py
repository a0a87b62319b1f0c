"""What moves over each leg of a network, at the expected flows."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.core.data.lanes import POOL
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.networks.routing import Routing

LegKind = Literal["collection", "transfer", "delivery", "direct"]
NO_HUB = -1


@dataclass(frozen=True, eq=False)
class Links:
    """The pairs of sites that one kind of leg joins, each with its volume and that volume's cost."""

    starts: Indices
    ends: Indices
    volumes: Vector
    costs: Vector


def traffic(routing: Routing) -> dict[LegKind, Links]:
    """The costs add up to the transport cost. Pooled supply leaves from its plants. A site has no link to itself."""
    problem, tariff = routing.problem, routing.problem.tariff
    count, carried = len(problem.dataset.sites), routing.carried(problem.flows.expected)
    factors = {"collection": tariff.chi, "transfer": tariff.beta, "delivery": tariff.delta, "direct": tariff.direct}
    links = {}
    for kind, routes, starts, ends in route_legs(routing):
        moves = (starts != ends) & (starts != POOL) & (carried[routes] > 0)
        pairs, place = np.unique(starts[moves] * count + ends[moves], return_inverse=True)
        volumes = np.bincount(place, carried[routes[moves]], len(pairs)).astype(np.float64)
        starts, ends = np.divmod(pairs, count)
        links[kind] = Links(starts, ends, volumes, (factors[kind] or 0.0) * volumes * tariff.cost(starts, ends))
    return links


def route_legs(routing: Routing) -> Iterator[tuple[LegKind, Indices, Indices, Indices]]:
    """For each kind of leg: the routes that have one, and the site where each starts and ends."""
    lanes, tariff = routing.problem.lanes, routing.problem.tariff
    routes, bypass = np.flatnonzero(routing.by_hubs), np.flatnonzero(~routing.by_hubs)
    first, second = routing.hubs[routing.first[routes]], routing.hubs[routing.second[routes]]
    yield "collection", routes, tariff.senders(lanes.origins[routing.lane[routes]], first), first
    yield "transfer", routes, first, second
    yield "delivery", routes, second, lanes.destinations[routing.lane[routes]]
    destinations = lanes.destinations[routing.lane[bypass]]
    yield "direct", bypass, tariff.senders(lanes.origins[routing.lane[bypass]], destinations), destinations


def main_hubs(routing: Routing) -> tuple[Indices, Indices]:
    """For each site, the hub that collects most of what it sends, and the one that delivers most of what it gets.

    It is `NO_HUB` where no hub does. Where origins are tied, every site has its tie as its first hub.
    """
    problem, hubs, ties = routing.problem, routing.hubs, np.array(routing.network.ties)
    count, routes = len(problem.dataset.sites), np.flatnonzero(routing.by_hubs)
    # A lane that has flow only in some period or corner still has its hub.
    carried = routing.carried(problem.flows.expected)[routes] + 1e-300

    def main(sites: Indices, slots: Indices) -> Indices:
        volumes = np.bincount((sites - POOL) * len(hubs) + slots, carried, (count + 1) * len(hubs))
        by_site = volumes.reshape(count + 1, len(hubs))[1:]
        return np.where(by_site.any(axis=1), hubs[by_site.argmax(axis=1)], NO_HUB)

    lanes, first = routing.lane[routes], routing.first[routes]
    last = main(problem.lanes.destinations[lanes], routing.second[routes])
    if problem.rules.ties_origins:
        return ties, last
    return main(problem.tariff.senders(problem.lanes.origins[lanes], hubs[first]), first), last


def local_share(problem: Problem) -> float:
    """The share of the expected volume that stays at its own site, and so makes a round trip to a hub."""
    expected, lanes = problem.flows.expected, problem.lanes
    return float(expected[lanes.origins == lanes.destinations].sum() / expected.sum()) if expected.any() else 0.0
