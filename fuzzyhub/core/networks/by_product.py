"""A network's routes once its supply is followed back to the plants: one for each lane, product and source."""

from typing import NamedTuple

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector, positions_in
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.networks.network import Network


class Deliveries(NamedTuple):
    """A `share` of a `lane` is of a `product`, and is delivered from the hub in the slot `second`."""

    lane: Indices
    share: Vector
    second: Indices
    product: Indices


def deliveries_by_product(
    problem: Problem, network: Network, lane: Indices, share: Vector, second: Indices
) -> Deliveries:
    """Each route's share of each product that its customer takes, unless the network `splits` that product."""
    mix, width = problem.plants.mix[problem.lanes.destinations], len(problem.plants.products)
    routes, product = np.nonzero(mix[lane])
    whole = Deliveries(lane[routes], share[routes] * mix[lane[routes], product], second[routes], product)
    if not network.splits:
        return whole
    table = np.array(network.splits)
    (customers, products, hubs), shares = table[:, :3].astype(np.int64).T, table[:, 3]
    lanes, are_lanes = positions_in(problem.lanes.destinations, customers)
    slots, are_hubs = positions_in(np.array(network.hubs), hubs)
    keys = lanes * width + products
    are_sound = are_lanes & are_hubs & (shares > 0) & (products >= 0) & (products < width)
    if problem.rules.ties_destinations or not (are_sound.all() and _add_up_to_one(keys, shares)):
        raise ValueError("A network's splits must share out an untied customer's product among its hubs.")
    kept = ~np.isin(whole.lane * width + product, keys)
    split = Deliveries(lanes, shares * mix[lanes, products], slots, products)
    return Deliveries(*(np.append(old[kept], new) for old, new in zip(whole, split, strict=True)))


def from_sources(problem: Problem, network: Network, deliveries: Deliveries) -> tuple[Deliveries, Indices, Indices]:
    """Each delivery once for each source of its hub and product. Then the slot of its first hub, and its plant.

    The first route of each lane comes first, in the lanes' order.
    """
    keys, shares, firsts, plants = _sources(problem, network)
    wanted = deliveries.second * len(problem.plants.products) + deliveries.product
    starts = np.searchsorted(keys, wanted)
    counts = np.searchsorted(keys, wanted, side="right") - starts
    if not counts.all():
        raise ValueError("A network's supply must have a source for each product that a hub delivers.")
    rows = np.repeat(np.arange(len(wanted)), counts)
    sources = np.arange(len(rows)) + (starts - (np.cumsum(counts) - counts))[rows]
    leading = np.unique(deliveries.lane[rows], return_index=True)[1]
    order = np.append(leading, np.delete(np.arange(len(rows)), leading))
    rows, sources = rows[order], sources[order]
    routes = Deliveries._make(column[rows] for column in deliveries)
    return routes._replace(share=routes.share * shares[sources]), firsts[sources], plants[sources]


def _sources(problem: Problem, network: Network) -> tuple[Indices, Vector, Indices, Indices]:
    """In the order of their keys, which are by slot and product."""
    table, hubs, plants = np.array(network.supply), np.array(network.hubs), problem.plants
    (delivering, products, sites, receiving), shares = table[:, :4].astype(np.int64).T, table[:, 4]
    (seconds, firsts), are_hubs = positions_in(hubs, np.array([delivering, receiving]))
    makers, are_plants = positions_in(plants.sites, sites)
    keys = seconds * len(plants.products) + products
    are_known = are_hubs.all() and are_plants.all() and ((products >= 0) & (products < len(plants.products))).all()
    if not (are_known and np.isfinite(plants.premiums[makers, products]).all() and _add_up_to_one(keys, shares)):
        raise ValueError("A network's supply must share out each hub's product among plants that make it.")
    order = np.argsort(keys, kind="stable")
    return keys[order], shares[order], firsts[order], makers[order]


def _add_up_to_one(keys: Indices, shares: Vector) -> bool:
    return bool((shares > 0).all() and np.allclose(np.bincount(keys, shares)[keys], 1, rtol=0, atol=1e-9))
