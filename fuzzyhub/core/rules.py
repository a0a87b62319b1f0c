"""The planner's rules as arrays: which sites must or may be hubs, what they cost, and how far they reach."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.arrays import Mask, Vector
from fuzzyhub.core.dataset import Dataset
from fuzzyhub.core.errors import InputError, raise_faults
from fuzzyhub.core.settings import Settings
from fuzzyhub.core.sites import Sites, name_list, site_mask

_SITES_NAMED = 8


@dataclass(frozen=True, eq=False)
class Rules:
    """`reachable[j, k]` says whether site j may have k as its first hub; `reach` says that in words."""

    required: Mask
    allowed: Mask
    opening_costs: Vector
    reachable: Mask
    reach: str = ""


def build_rules(dataset: Dataset, settings: Settings, sends: Mask) -> Rules:
    """Rules for a dataset, or an error for those that plainly cannot be met.

    A limit on the first leg binds only the sites that send something.
    """
    sites = dataset.sites
    required = site_mask(sites, settings.open, "Sites that must be hubs")
    allowed = ~site_mask(sites, settings.closed, "Sites that may not be hubs")
    reachable = np.ones(dataset.costs.shape, dtype=bool)
    limits = []
    if settings.max_leg_cost is not None:
        reachable &= dataset.costs <= settings.max_leg_cost
        limits.append(f"a unit cost of {settings.max_leg_cost:,.10g}")
    if settings.max_leg_distance is not None:
        reachable &= sites.distances() <= settings.max_leg_distance
        limits.append(f"{settings.max_leg_distance:,.10g} {'km' if sites.geographic else 'units'}")
    reachable[~sends] = True
    rules = Rules(required, allowed, _opening_costs(sites, settings), reachable, " and ".join(limits))
    raise_faults(rule_faults(rules, dataset, settings.hubs))
    return rules


def rule_faults(rules: Rules, dataset: Dataset, hub_count: int) -> Iterator[str]:
    """What counting alone shows to be impossible. Whether p hubs can reach everyone takes a solver."""
    sites = dataset.sites
    if hub_count > len(sites):
        yield f"The number of hubs (p) is {hub_count}, but there are only {len(sites)} sites."
    elif hub_count > rules.allowed.sum():
        yield (
            f"The number of hubs (p) is {hub_count}, but only {rules.allowed.sum()} of the {len(sites)} "
            "sites may be hubs. Allow more sites, or ask for fewer hubs."
        )
    for site in np.flatnonzero(rules.required & ~rules.allowed):
        yield f"{sites.names[site]} is listed both as a site that must be a hub and as one that may not."
    if hub_count < rules.required.sum():
        yield (
            f"{rules.required.sum()} sites must be hubs ({name_list(sites, np.flatnonzero(rules.required))}), "
            f"but the number of hubs (p) is {hub_count}."
        )
    if rules.allowed.any():
        stranded = np.flatnonzero(~rules.reachable[:, rules.allowed].any(axis=1))
        for site in stranded[:_SITES_NAMED]:
            nearest = np.where(rules.allowed, dataset.costs[site], np.inf).argmin()
            yield (
                f"No allowed hub is within {rules.reach} of {sites.names[site]}. The cheapest to reach is "
                f"{sites.names[nearest]}, at a unit cost of {dataset.costs[site, nearest]:,.6g}."
            )
        if len(stranded) > _SITES_NAMED:
            yield f"The same holds for {len(stranded) - _SITES_NAMED} more sites."


def _opening_costs(sites: Sites, settings: Settings) -> Vector:
    """A site's own cost in the settings, else the sites file's if asked for, else the cost for any site."""
    costs = np.full(len(sites), settings.opening_cost)
    if settings.opening_costs_from_sites:
        if sites.opening_costs is None:
            raise InputError("The sites have no opening costs. Add an opening_cost column to the sites file.")
        costs[:] = sites.opening_costs
    site_mask(sites, settings.site_opening_costs, "Opening costs")
    for site, cost in settings.site_opening_costs.items():
        costs[sites.index(site)] = cost
    return costs
