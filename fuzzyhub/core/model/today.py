"""Today's network, as the planner gives it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from fuzzyhub.core.base.arrays import Indices
from fuzzyhub.core.base.errors import InputError, raise_faults
from fuzzyhub.core.base.values import site_list
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.sites import Sites, site_mask


@dataclass(frozen=True)
class Baseline:
    """Today's network.

    `hubs` are the ids or names of today's hubs, or none for direct shipping. `first_hub` maps a site to its one hub,
    whichever end of its lanes the allocation ties. A site that it does not list uses its cheapest hub.
    With a ledger of deliveries, the hubs are by default those that sent them, and such a site is served as it was.
    """

    hubs: tuple[str, ...] = ()
    first_hub: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "hubs", site_list(self.hubs))
        object.__setattr__(self, "first_hub", dict(self.first_hub))


def with_ledger_hubs(dataset: Dataset, today: Baseline) -> Baseline:
    """A ledger of deliveries knows today's hubs, unless others are named."""
    ledger, sites = dataset.ledger, dataset.sites
    if today.hubs or ledger is None or not ledger.of_deliveries:
        return today
    hubs = ledger.hubs if sites.hubs_today is None else np.union1d(ledger.hubs, np.flatnonzero(sites.hubs_today))
    return Baseline(tuple(sites.ids[hub] for hub in hubs), today.first_hub)


def today_by_position(sites: Sites, today: Baseline) -> tuple[Indices, dict[int, int]]:
    """Today's hubs and the ties that are given, or an error for those that contradict each other."""
    is_hub = site_mask(sites, today.hubs, "Today's hubs")
    site_mask(sites, [*today.first_hub, *today.first_hub.values()], "Today's allocations")
    if today.first_hub and not today.hubs:
        raise InputError("Today's allocations need today's hubs. List the hubs too.")
    ties = {sites.index(site): sites.index(hub) for site, hub in today.first_hub.items()}
    faults = []
    for site, hub in ties.items():
        if not is_hub[hub]:
            faults.append(f"Today, {sites.names[site]} sends to {sites.names[hub]}, which is not one of today's hubs.")
        elif is_hub[site] and site != hub:
            faults.append(f"Today, {sites.names[site]} is a hub, so it cannot send to {sites.names[hub]} first.")
    raise_faults(faults)
    return np.flatnonzero(is_hub), ties
