"""Who makes what for which hub, at the expected flows, and the size in which each hub is built."""

from typing import NamedTuple

import numpy as np

from fuzzyhub.core.networks.routing import Routing
from fuzzyhub.core.terms.traffic import NO_SIZE


class Supply(NamedTuple):
    """What a plant sends of a product to a hub. Sites are given by id. Demand that is not by product has None."""

    plant: str
    product: str | None
    hub: str
    volume: float


def supply_plan(routing: Routing) -> tuple[Supply, ...]:
    """It is empty unless plants supply the demand."""
    problem, ids = routing.problem, routing.problem.dataset.sites.ids
    if not problem.dataset.plants:
        return ()
    plants, carried = problem.plants, routing.carried(problem.flows.expected)
    if routing.plant is None or routing.product is None:
        links = routing.traffic(problem.flows.expected).links["collection"]
        listed = sorted(zip(links.starts.tolist(), links.ends.tolist(), links.volumes.tolist(), strict=True))
        return tuple(Supply(ids[plant], None, ids[hub], volume) for plant, hub, volume in listed if volume > 0)
    volumes = np.zeros((*plants.premiums.shape, len(routing.hubs)))
    np.add.at(volumes, (routing.plant, routing.product, routing.first), carried)
    return tuple(
        Supply(
            plants.ids[plant],
            plants.products[product] or None,
            ids[routing.hubs[slot]],
            float(volumes[plant, product, slot]),
        )
        for plant, product, slot in np.argwhere(volumes > 0)
    )


def sizes_built(routing: Routing) -> dict[str, float]:
    """The capacity of each hub's size, as the settings give it. A hub with only its own capacity is left out."""
    ids, sizes = routing.problem.dataset.sites.ids, routing.problem.settings.hub_sizes
    built = zip(routing.network.hubs, routing.network.sizes, strict=False)
    return {ids[hub]: sizes[size].capacity for hub, size in built if size != NO_SIZE}
