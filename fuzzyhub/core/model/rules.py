"""Which hubs a network may have: how many, which sites must or may be one, and which end of a lane keeps to one."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask
from fuzzyhub.core.base.errors import InputError, raise_faults
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.choices.settings import Allocation, Settings
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.sites import Sites, name_list, site_mask
from fuzzyhub.core.model.shortlist import MAX_CANDIDATES, shortlist
from fuzzyhub.core.model.tariff import Tariff
from fuzzyhub.core.terms.capacities import Capacities
from fuzzyhub.core.terms.fixed_costs import FixedCosts


@dataclass(frozen=True, eq=False)
class Rules:
    """`allowed` sites may be hubs. `candidates` are those that are searched: all of them, unless they are too many."""

    allocation: Allocation
    fewest: int
    most: int
    required: Mask
    allowed: Mask
    candidates: Indices

    @property
    def ties_origins(self) -> bool:
        return self.allocation in ("origin", "single")

    @property
    def ties_destinations(self) -> bool:
        return self.allocation in ("destination", "single")

    @property
    def is_shortlisted(self) -> bool:
        """Whether the search leaves out sites that could be hubs. Then it proves nothing about all networks."""
        return bool(len(self.candidates) < self.allowed.sum() and self.required.sum() < self.most)

    def allow(self, hubs: Indices) -> bool:
        has_required = self.required[hubs].sum() == self.required.sum()
        return bool(self.fewest <= len(hubs) <= self.most and self.allowed[hubs].all() and has_required)


def build_rules(tariff: Tariff) -> Rules:
    """The rules, or an error for those that counting alone shows cannot be met."""
    dataset, settings, sites = tariff.given.dataset, tariff.given.settings, tariff.given.dataset.sites
    required = site_mask(sites, settings.open, "Sites that must be hubs")
    closed = site_mask(sites, settings.closed, "Sites that may not be hubs")
    listed = np.ones(len(sites), dtype=bool)
    if settings.only_candidates:
        if sites.candidates is None:
            raise InputError("No site is marked as a candidate. Add a candidate column, with yes, to the sites file.")
        listed = sites.candidates | site_mask(sites, settings.extra_candidates, "Further candidates")
    searched = allowed = (listed | required) & ~closed
    if allowed.sum() > MAX_CANDIDATES:
        capacities = tariff.term(Capacities) or Capacities.unlimited(tariff.given)
        named = required | site_mask(sites, [*settings.extra_candidates, *settings.added_sites], "Further candidates")
        if settings.starting_point:
            named |= site_mask(sites, settings.starting_point.hubs, "Today's hubs") & listed
        searched = (
            shortlist(dataset, listed, settings.hub_count, np.where(closed, 0, capacities.full)) | named
        ) & ~closed
    rules = Rules(
        allocation=allocation_for(dataset, settings),
        fewest=settings.hub_count or max(int(required.sum()), 1),
        most=settings.hub_count or int(searched.sum()),
        required=required,
        allowed=allowed,
        candidates=np.flatnonzero(searched),
    )
    raise_faults(_fixed_cost_faults(rules, tariff))
    raise_faults([*_count_faults(rules, sites, settings), *_pool_faults(rules, dataset, settings)])
    return rules


def allocation_for(dataset: Dataset, settings: Settings) -> Allocation:
    """The rule that is asked for, else the paper's, or `destination` for pooled supply."""
    return settings.allocation or ("origin" if dataset.plants is None else "destination")


def _count_faults(rules: Rules, sites: Sites, settings: Settings) -> Iterator[str]:
    count = settings.hub_count
    if count is None:
        if not rules.allowed.any():
            yield "No site may be a hub. Allow at least one."
    elif count > len(sites):
        yield f"The number of hubs (p) is {count}, but there are only {len(sites)} sites."
    elif count > MAX_CANDIDATES:
        yield f"The number of hubs (p) is {count:,}. FuzzyHub takes up to {MAX_CANDIDATES:,} candidates."
    elif count > len(rules.candidates):
        yield (
            f"The number of hubs (p) is {count}, but only {len(rules.candidates)} of the {len(sites)} "
            "sites may be hubs. Allow more sites, or ask for fewer hubs."
        )
    for site in np.flatnonzero(rules.required & ~rules.allowed):
        yield f"{sites.names[site]} is listed both as a site that must be a hub and as one that may not."
    if count is not None and count < rules.required.sum():
        yield (
            f"{rules.required.sum()} sites must be hubs ({name_list(sites, np.flatnonzero(rules.required))}), "
            f"but the number of hubs (p) is {count}."
        )


def _pool_faults(rules: Rules, dataset: Dataset, settings: Settings) -> Iterator[str]:
    if dataset.plants is not None and rules.ties_origins:
        yield (
            f'The allocation "{rules.allocation}" ties each origin to one hub, but this demand has '
            f"{'pooled supply' if dataset.plants else 'no origin'}. Use destination or multiple."
        )
    if dataset.plants == () and settings.direct is not None:
        yield "Direct lanes need an origin, and this demand has none. Name the plants, or leave direct lanes out."


def _fixed_cost_faults(rules: Rules, tariff: Tariff) -> Iterator[str]:
    fixed, sites, settings = tariff.term(FixedCosts), tariff.given.dataset.sites, tariff.given.settings
    sizes_cost = any(size.cost for size in settings.hub_sizes)
    hubs_cost_something = tariff.fixed_costs[rules.allowed].any() or sizes_cost or settings.stock_cost
    if fixed and len(blank := np.flatnonzero(fixed.are_blank & rules.allowed)):
        yield Notice(
            f"There is no fixed cost for {name_list(sites, blank)}. Add it to the sites file, give a cost for "
            "any other hub, or allow only the candidates.",
            options=["opening_cost", "only_candidates"],
        )
    elif settings.hub_count is None and rules.allowed.any() and not hubs_cost_something:
        yield Notice(
            "A free number of hubs (auto) needs fixed costs, or every site would be one. "
            "Give the number of hubs, or a fixed cost.",
            options=["opening_cost"],
        )
