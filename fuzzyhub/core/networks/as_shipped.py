"""Today's network as a ledger of deliveries shows it: each shipment from the hub that sent it."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fuzzyhub.core.base.arrays import Indices, positions_in
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.model.today import today_by_position
from fuzzyhub.core.networks.network import LegTable, Network
from fuzzyhub.core.networks.routing import Routing, rerouted, route
from fuzzyhub.core.networks.sourcing import equipped
from fuzzyhub.core.terms.delivery_tariff import DeliveryTariff


def runs_as_shipped(problem: Problem) -> bool:
    """Whether the data is a ledger of deliveries, and all its hubs are among today's."""
    ledger = problem.dataset.ledger
    if ledger is None or not ledger.of_deliveries:
        return False
    return bool(np.isin(ledger.hubs, today_by_position(problem.dataset.sites, problem.today)[0]).all())


def as_shipped(problem: Problem, hubs: Indices, ties: Mapping[int, int]) -> Routing:
    """A customer's demand is split over the hubs as its volume was, unless `ties` gives it one hub."""
    ledger, lanes = problem.dataset.ledger, problem.lanes
    assert ledger is not None
    terms = [replace(t, as_shipped=True) if isinstance(t, DeliveryTariff) else t for t in problem.tariff.terms]
    tariff = replace(problem.tariff, terms=tuple(terms))
    problem = replace(problem, tariff=tariff, rules=replace(problem.rules, allocation="multiple"))

    pairs = ledger.pairs
    is_free = ~np.isin(pairs.destinations, [*ties, *hubs]) | (pairs.origins == pairs.destinations)
    kept = is_free & (pairs.volumes > 0)
    senders = np.append(pairs.origins[kept], np.array([hub for site, hub in ties.items() if site != hub], np.int64))
    customers = np.append(pairs.destinations[kept], np.array([s for s, hub in ties.items() if s != hub], np.int64))
    volumes = np.append(pairs.volumes[kept], np.ones(len(customers) - kept.sum()))
    lane, has_demand = positions_in(lanes.destinations, customers)
    lane, volumes, second = lane[has_demand], volumes[has_demand], np.searchsorted(hubs, senders[has_demand])

    cheapest = route(problem, Network(tuple(hubs.tolist())))
    legs = LegTable(problem, hubs, None)
    # Each hub gets its cheapest supply, and on a tie takes it straight from the plant.
    supply = legs.first[-1][:, None] + legs.through
    first = np.where(supply.diagonal() <= supply.min(axis=0), np.arange(len(hubs)), supply.argmin(axis=0))
    shares = volumes / np.bincount(lane, volumes)[lane]
    network = rerouted(cheapest, lane, first[second], second, shares)
    return route(problem, equipped(problem.case(0.5), network, may_extend=False))
