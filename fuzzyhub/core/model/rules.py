"""The planner's rules as arrays: how many hubs, which sites must or may be one, and what each costs and holds."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Vector
from fuzzyhub.core.base.errors import InputError, raise_faults
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.choices.settings import Allocation, CapacityBasis, Settings
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.sites import Sites, name_list, site_mask
from fuzzyhub.core.model.candidates import MAX_CANDIDATES, proposed_candidates
from fuzzyhub.core.model.tariff import Limit, Tariff


@dataclass(frozen=True, eq=False)
class Rules:
    """`allowed` sites may be hubs. `candidates` are those that are searched: all of them, unless they are too many.

    `capacities` are the full ones, and infinite where there is none.
    """

    allocation: Allocation
    fewest: int
    most: int
    required: Mask
    allowed: Mask
    candidates: Indices
    opening_costs: Vector
    capacities: Vector
    reserve: float
    basis: CapacityBasis

    @property
    def ties_origins(self) -> bool:
        return self.allocation in ("origin", "single")

    @property
    def ties_destinations(self) -> bool:
        return self.allocation in ("destination", "single")

    @property
    def usable_capacities(self) -> Vector:
        return (1 - self.reserve) * self.capacities

    @property
    def has_capacities(self) -> bool:
        return bool(np.isfinite(self.capacities[self.candidates]).any())

    @property
    def candidates_are_proposed(self) -> bool:
        return len(self.candidates) < self.allowed.sum()

    def without_capacities(self) -> "Rules":
        return replace(self, capacities=np.full(len(self.capacities), np.inf))


def build_tariff(dataset: Dataset, settings: Settings) -> Tariff:
    sites = dataset.sites
    own = _column(sites.handling, "handling costs", "handling") if settings.handling_from_sites else None
    handling = _by_site(sites, settings.handling, own, settings.site_handling, "Handling costs")
    first = Limit(settings.max_leg_cost, settings.max_leg_distance)
    last = Limit(settings.max_delivery_cost, settings.max_delivery_distance)
    factors = settings.chi, settings.beta, settings.delta, settings.direct
    return Tariff(dataset, *factors, handling, settings.road_factor, first, last)


def build_rules(dataset: Dataset, settings: Settings) -> Rules:
    """Rules for a dataset, or an error for those that counting alone shows cannot be met."""
    sites = dataset.sites
    required = site_mask(sites, settings.open, "Sites that must be hubs")
    closed = site_mask(sites, settings.closed, "Sites that may not be hubs")
    listed = np.ones(len(sites), dtype=bool)
    if settings.only_candidates:
        if sites.candidates is None:
            raise InputError("No site is marked as a candidate. Add a candidate column, with yes, to the sites file.")
        listed = sites.candidates | site_mask(sites, settings.extra_candidates, "Further candidates")
    allowed = (listed | required) & ~closed
    searched = allowed
    if allowed.sum() > MAX_CANDIDATES:
        searched = (proposed_candidates(dataset, listed, settings.hub_count or 1) | required) & ~closed
    rules = Rules(
        allocation=allocation_for(dataset, settings),
        fewest=settings.hub_count or max(int(required.sum()), 1),
        most=settings.hub_count or int(searched.sum()),
        required=required,
        allowed=allowed,
        candidates=np.flatnonzero(searched),
        opening_costs=_opening_costs(sites, settings, allowed),
        capacities=_capacities(sites, settings),
        reserve=settings.reserve,
        basis=settings.capacity_basis,
    )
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
        elif not rules.opening_costs[rules.allowed].any():
            yield Notice(
                "A free number of hubs (auto) needs fixed costs, or every site would be one. "
                "Give the number of hubs, or a fixed cost.",
                options=["opening_cost"],
            )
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


def _opening_costs(sites: Sites, settings: Settings, allowed: Mask) -> Vector:
    own = _column(sites.opening_costs, "fixed costs", "opening_cost") if settings.opening_costs_from_sites else None
    otherwise = settings.opening_cost or (0.0 if own is None else np.nan)
    costs = _by_site(sites, otherwise, own, settings.site_opening_costs, "Fixed costs")
    if len(blank := np.flatnonzero(np.isnan(costs) & allowed)):
        cause = (
            f"There is no fixed cost for {name_list(sites, blank)}. Add it to the sites file, give a cost for "
            "any other hub, or allow only the candidates."
        )
        raise InputError(Notice(cause, options=["opening_cost", "only_candidates"]))
    return np.nan_to_num(costs) / settings.opening_cost_periods


def _capacities(sites: Sites, settings: Settings) -> Vector:
    own = _column(sites.capacities, "capacities", "capacity") if settings.capacities_from_sites else None
    otherwise = np.inf if settings.capacity is None else settings.capacity
    return _by_site(sites, otherwise, own, settings.site_capacities, "Capacities") / settings.capacity_periods


def _column(values: Vector | None, what: str, header: str) -> Vector:
    if values is None:
        raise InputError(f"The sites have no {what}. Add a column named {header} to the sites file.")
    return values


def _by_site(sites: Sites, otherwise: float, column: Vector | None, own: Mapping[str, float], purpose: str) -> Vector:
    """A site's own figure in the settings, else the sites file's unless it is blank, else the one for any site."""
    values = np.full(len(sites), otherwise) if column is None else np.where(np.isnan(column), otherwise, column)
    site_mask(sites, own, purpose)
    for site, value in own.items():
        values[sites.index(site)] = value
    return values
