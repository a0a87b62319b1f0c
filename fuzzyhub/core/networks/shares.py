"""A network's bill at the expected flows, shared out over its trips and its routes. Nothing here prices anything."""

from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.core.networks.bill import bill
from fuzzyhub.core.networks.routing import Routing
from fuzzyhub.core.terms.traffic import LegKind


@dataclass(frozen=True, eq=False)
class Trips:
    """The pairs of sites between which one kind of leg moves something, each with its volume and its cost."""

    starts: Indices
    ends: Indices
    volumes: Vector
    costs: Vector


@dataclass(frozen=True, eq=False)
class RouteCosts:
    """What a unit pays on each route: for its first leg to a hub, for all its legs, and for handling."""

    collection: Vector
    transport: Vector
    handling: Vector


def trips(routing: Routing) -> dict[LegKind, Trips]:
    """Pooled supply leaves from its plants."""
    paid, by_kind = bill(routing, routing.problem.flows.expected), {}
    for kind, links in paid.traffic.links.items():
        order = np.lexsort((links.ends, links.starts))
        moving = order[(links.are_trips & (links.volumes > 0))[order]]
        by_kind[kind] = Trips(
            links.starts[moving], links.ends[moving], links.volumes[moving], paid.link_costs[kind][moving]
        )
    return by_kind


def route_costs(routing: Routing) -> RouteCosts:
    """The units on a link share its cost equally. A link that carries nothing is shown at the tariff's price."""
    paid, legs, rates = bill(routing, routing.problem.flows.expected), routing.legs, routing.problem.tariff.handling
    by_kind = {}
    for kind, links in paid.traffic.links.items():
        unit_costs = np.divide(
            paid.link_costs[kind], links.volumes, out=routing.prices[kind].copy(), where=links.volumes > 0
        )
        by_kind[kind] = legs[kind].along_routes(unit_costs)
    arrivals = legs["collection"], legs["transfer"]
    handling = np.sum([some.along_routes(rates[some.ends]) for some in arrivals], axis=0)
    return RouteCosts(by_kind["collection"], np.sum(list(by_kind.values()), axis=0), handling)
