"""The kinds of network, and the scenario with which a planner's own data starts."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fuzzyhub.core.base.arrays import Mask, Vector
from fuzzyhub.core.choices.settings import Allocation, Preferences, Settings, alpha_grid
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.roads import FALLBACK_FACTOR
from fuzzyhub.core.data.sites import Sites
from fuzzyhub.core.model.rules import allocation_for
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.studies.converting import period_doubts
from fuzzyhub.core.studies.study import Scenario, Study
from fuzzyhub.io.reading.places import gazetteer
from fuzzyhub.workspace.pricing import has_tariff, suits_a_fit
from fuzzyhub.workspace.supplying import with_supply

DEFAULT_SPREAD = (0.1, 0.1)
# A depot may well bear its town's airport code, but it does not stand on the runway.
_AT_AN_AIRPORT_KM, _SHARE_OF_AIRPORTS = 4.0, 0.7


@dataclass(frozen=True)
class Kind:
    """`factors` are first guesses of χ, β and δ."""

    title: str
    rule: str
    factors: tuple[float, float, float]


KINDS: dict[Allocation, Kind] = {
    "single": Kind("A carrier's depots", "Each depot works with one hub.", (1.0, 0.6, 1.0)),
    "destination": Kind("Plants, warehouses, customers", "One warehouse serves each customer.", (0.4, 0.4, 1.0)),
    "multiple": Kind("Free routing", "Each lane takes its best hubs.", (1.0, 0.6, 1.0)),
    "origin": Kind("The paper's model", "Each site sends through one hub.", (1.0, 0.3, 0.5)),
}


def are_airports(sites: Sites) -> bool:
    """Whether most sites have an airport's code, and lie at that airport."""
    coded = [site for site, id_ in enumerate(sites.ids) if len(id_) == 3 and id_.isalpha()]
    if sites.coordinates is None or not sites.geographic or len(coded) < _SHARE_OF_AIRPORTS * len(sites):
        return False
    found = gazetteer.look_up(sites.ids[site] for site in coded)
    at_airports = sum(
        gazetteer.km_between(sites.coordinates[site], np.array([place.lon, place.lat])) < _AT_AN_AIRPORT_KM
        for site in coded
        for place in found[sites.ids[site]]
        if place.kind == "airport"
    )
    return bool(at_airports >= _SHARE_OF_AIRPORTS * len(sites))


def guessed_kind(dataset: Dataset) -> Allocation:
    sites, lanes = dataset.sites, dataset.lanes
    sent, received = lanes.sent(lanes.flows, len(sites)), lanes.received(lanes.flows, len(sites))
    if dataset.plants is not None or (sent > 0).sum() <= (received > 0).sum() / 4:
        return "destination"
    if are_airports(sites):
        return "multiple"
    # What a carrier's depots send, they get back, more or less. A factory among its branches does not.
    return "single" if np.minimum(sent, received).sum() >= 0.6 * sent.sum() else "origin"


def first_scenario(dataset: Dataset) -> Scenario:
    sites = dataset.sites
    today = () if sites.hubs_today is None else tuple(sites.ids[site] for site in np.flatnonzero(sites.hubs_today))
    preferences = Preferences(one_off_costs_from_sites=sites.has_one_off_costs)
    return Scenario(settings=first_settings(dataset), preferences=preferences, today=Baseline(today))


def first_settings(dataset: Dataset) -> Settings:
    """Plain total cost, a few hubs, a modest spread, and every column that the files give."""
    sites, kind = dataset.sites, guessed_kind(dataset)
    only_candidates = sites.candidates is not None and bool(sites.candidates.any())
    allowed = sites.candidates if only_candidates and sites.candidates is not None else np.ones(len(sites), bool)
    count = min(int(allowed.sum()), 10, max(2, round(math.sqrt(allowed.sum())) - 1))
    if sites.hubs_today is not None and sites.hubs_today.any():
        count = min(int(allowed.sum()), int(sites.hubs_today.sum()))
    by_road = sites.geographic and not are_airports(sites)
    settings = Settings(
        hubs=count,
        allocation=kind,
        **factors_of(kind),
        roads=by_road and dataset.distances is None,
        road_factor=FALLBACK_FACTOR if by_road and dataset.unit_costs.rate is not None else 1.0,
        spread=None if dataset.lanes.corners else DEFAULT_SPREAD,
        only_candidates=only_candidates,
        fit_tariff=suits_a_fit(dataset),
    )
    changes = _from_columns(dataset, allowed)
    if "opening_cost" in changes:
        changes["hubs"] = "auto"
    settings = with_supply(replace(settings, **changes), dataset)
    return replace(settings, **covering()) if settings.hub_sizes or settings.plants_from_sites else settings


def costs_are_distances(dataset: Dataset) -> bool:
    return dataset.unit_costs.rate == 1 and not len(dataset.unit_costs.values)


def awaits_answers(study: Study, scenario: Scenario) -> bool:
    """Whether a first solve would rest on a guess that only the planner can settle, under Settings."""
    has_doubts = any(period_doubts(scenario.settings, study.dataset.sites, study.units))
    return has_doubts or awaits_rates(study.dataset, scenario)


def awaits_rates(dataset: Dataset, scenario: Scenario) -> bool:
    """Whether the files' money would be added to plain kilometres, which no network should rest on."""
    settings = scenario.settings
    has_money = has_tariff(settings) or settings.opening_costs_from_sites or settings.handling_from_sites
    return has_money and costs_are_distances(dataset) and factors_are_guesses(dataset, scenario)


def factors_are_guesses(dataset: Dataset, scenario: Scenario) -> bool:
    settings = scenario.settings
    if has_tariff(settings) and dataset.plants == ():
        return False  # No leg is left that has a factor.
    guesses = KINDS[allocation_for(dataset, settings)].factors
    return scenario.preferences.rates is None and (settings.chi, settings.beta, settings.delta) == guesses


def factors_of(kind: Allocation) -> dict[str, Any]:
    return dict(zip(("chi", "beta", "delta"), KINDS[kind].factors, strict=True))


def covering() -> dict[str, Any]:
    """The levels that go with capacities. Each takes a solve of its own, so there are fewer."""
    return {"cover": True, "alphas": alpha_grid(0.1, 1.0, 0.1)}


def _from_columns(dataset: Dataset, allowed: Mask) -> dict[str, Any]:
    """A site that a column leaves blank starts with the median of the others."""
    sites, changes = dataset.sites, dict[str, Any]()
    if (for_any := _usual(sites.opening_costs, allowed)) is not None:
        periods = sites.periods_covered("opening_costs")
        changes |= {"opening_costs_from_sites": True, "opening_cost": for_any}
        changes |= {"opening_cost_periods": periods, "capacity_periods": periods}
    if (for_any := _usual(sites.handling, allowed)) is not None:
        changes |= {"handling_from_sites": True, "handling": for_any}
    may_hold = allowed.copy()
    may_hold[dataset.plant_sites] = False
    if (for_any := _usual(sites.capacities, may_hold)) is not None:
        periods = sites.periods_covered("capacities")
        changes |= {"capacities_from_sites": True, "capacity": for_any or None, "capacity_periods": periods}
        changes |= covering()
    return changes


def _usual(column: Vector | None, among: Mask) -> float | None:
    """The figure for a blank: 0 where there is no blank, and None where there is nothing else."""
    if column is None or not np.isfinite(given := column[among]).any():
        return None
    return float(np.median(given[np.isfinite(given)])) if np.isnan(given).any() else 0.0
