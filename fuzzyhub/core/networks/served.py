"""Who serves whom in a network, at the expected flows."""

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.core.data.lanes import POOL
from fuzzyhub.core.networks.routing import Routing

NO_HUB = -1


def main_hubs(routing: Routing) -> tuple[Indices, Indices]:
    """For each site, the hub that collects most of what it sends, and the one that delivers most of what it gets.

    It is `NO_HUB` where no hub does. Where origins are tied, every site has its tie as its first hub.
    """
    problem, links = routing.problem, routing.traffic(routing.problem.flows.expected).links
    collected, delivered = links["collection"], links["delivery"]

    def main(sites: Indices, hubs: Indices, volumes: Vector) -> Indices:
        by_site = np.full(len(problem.dataset.sites) + 1, NO_HUB)
        largest_first = np.lexsort((hubs, -volumes, sites))
        listed, first = np.unique(sites[largest_first], return_index=True)
        by_site[listed] = hubs[largest_first[first]]
        return by_site[:POOL]

    last = main(delivered.ends, delivered.starts, delivered.volumes)
    if problem.rules.ties_origins and len(routing.hubs):
        return np.array(routing.network.ties), last
    return main(collected.starts, collected.ends, collected.volumes), last


def served_by(routing: Routing) -> Indices:
    """Each site's hub on the side that the allocation is about, or `NO_HUB` if it has no flow on that side."""
    problem = routing.problem
    first, last = main_hubs(routing)
    if not problem.rules.ties_origins:
        return last
    sends = problem.lanes.sent(problem.flows.expected, len(first)) > 0
    return np.where(sends, first, last if problem.rules.ties_destinations else NO_HUB)


def supplied_volumes(routing: Routing) -> Vector:
    """What each site sends, with pooled supply counted at the plant that it leaves from."""
    links, count = routing.traffic(routing.problem.flows.expected).links, len(routing.problem.dataset.sites)
    first_legs = links["collection"], links["direct"]
    by_kind = [np.bincount(some.starts - POOL, some.volumes, count + 1) for some in first_legs]
    return np.array(by_kind, dtype=np.float64)[:, 1:].sum(axis=0)


def route_origins(routing: Routing) -> Indices:
    """The site that each route leaves from: its plant if supply is pooled, or `POOL` for demand with no origin."""
    first_legs = routing.legs["collection"], routing.legs["direct"]
    return np.sum([legs.along_routes(legs.starts.astype(float)) for legs in first_legs], axis=0).astype(np.int64)
