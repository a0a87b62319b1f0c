"""Settings that are allowed, but that the planner may not mean, and data that the settings leave unused."""

from collections.abc import Iterator

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.choices.weights import weights_notice
from fuzzyhub.core.data.roads import FALLBACK
from fuzzyhub.core.data.sites import name_list
from fuzzyhub.core.fuzzy.flows import FuzzyFlows
from fuzzyhub.core.model.coverage import has_transfers
from fuzzyhub.core.model.engines import engine_notices
from fuzzyhub.core.model.rules import Rules
from fuzzyhub.core.model.shortlist import MAX_CANDIDATES
from fuzzyhub.core.model.tariff import Tariff
from fuzzyhub.core.terms.capacities import Capacities
from fuzzyhub.core.terms.delivery_tariff import DeliveryTariff


def problem_notices(
    settings: Settings, flows: FuzzyFlows, weights: Vector, tariff: Tariff, rules: Rules
) -> Iterator[str]:
    yield from tariff.given.dataset.edit_notices
    yield from _road_notices(settings, tariff, rules)
    if rules.is_shortlisted:
        yield Notice(
            f"{rules.allowed.sum():,} sites could be hubs, which is more than {MAX_CANDIDATES:,}. So the search keeps "
            f"to a shortlist of {len(rules.candidates):,}, chosen by volume, place and capacity, and proves nothing "
            "about the others. You can add sites to it.",
            weight="warning",
            options=["extra_candidates"],
        )
    if notice := weights_notice(weights, rules.fewest):
        yield notice
    if tariff.term(DeliveryTariff):
        yield from _tariff_doubts(settings, tariff)
    elif settings.beta >= settings.delta and not settings.whole_trucks and rules.allocation == "origin":
        yield (
            f"The cost factor between hubs (β = {settings.beta:g}) is not below the one for delivery "
            f"(δ = {settings.delta:g}), so a second hub seldom pays. The paper assumes β < δ."
        )
    elif settings.beta >= settings.delta and not settings.whole_trucks and tariff.given.dataset.plants != ():
        yield (
            f"The cost factor between hubs (β = {settings.beta:g}) is not below the one for delivery "
            f"(δ = {settings.delta:g}), so moving flow between hubs is no cheaper than delivering it."
        )
    if tariff.given.dataset.plants != () and not has_transfers(tariff, rules):
        yield "The cost table has no cost between two candidates, so no flow moves from hub to hub."
    if tariff.term(Capacities) and flows.kind != "crisp" and not settings.cover:
        yield Notice(
            "No level (α) up to 0.5 plans for more than the expected flow. To see what a network that copes with "
            "more would cost, turn on cover mode.",
            options=["cover"],
        )
    yield from _unused_columns(settings, tariff)
    yield from engine_notices(tariff, rules, flows.lanes)


def _road_notices(settings: Settings, tariff: Tariff, rules: Rules) -> Iterator[str]:
    geography, lanes = tariff.given.geography, tariff.given.dataset.lanes
    if geography.roads is None:
        if settings.crossing_cost or not settings.local_crossings:
            cause = "Only roads tell where a ferry is needed, so the fare and the ban on crossings have no effect."
            yield Notice(cause, weight="warning", options=["roads"])
        return
    yield from geography.roads.notices
    if geography.source == "table":
        yield "Distances come from your table. Roads only fill its gaps, and tell where a ferry is needed."
    is_measured = geography.roads.is_measured
    if len(hubs := rules.candidates[~is_measured[rules.candidates]]):
        cause = f"The roads from {name_list(geography.sites, hubs)} were not measured. Their distances are {FALLBACK}."
        yield Notice(cause, weight="warning")
    if tariff.given.dataset.plants is None and not (is_measured[lanes.origins] | is_measured[lanes.destinations]).all():
        yield f"With so many origins, only the roads to possible hubs are measured. A direct lane is {FALLBACK}."


def _tariff_doubts(settings: Settings, tariff: Tariff) -> Iterator[str]:
    ledger = tariff.given.dataset.ledger
    assert ledger is not None
    if settings.rate_card:
        yield from settings.rate_card.notices
    if settings.rate_card and len(ledger) == len(ledger.pairs.keys):
        cause = "The flows have one row for each lane, and the rate card prices each row as one shipment."
        yield Notice(f"{cause} If a row adds up several, give them one by one.", weight="warning")
    if settings.fit_tariff and not ledger.of_deliveries:
        cause = "The tariff was fitted to whole journeys, and prices the last leg. The other legs keep their rates."
        yield Notice(cause, weight="warning", options=["ledger"])


def _unused_columns(settings: Settings, tariff: Tariff) -> Iterator[str]:
    sites, plants = tariff.given.dataset.sites, tariff.given.dataset.plant_sites
    has_capacity = np.zeros(len(sites), dtype=bool) if sites.capacities is None else np.isfinite(sites.capacities)
    limited = plants[has_capacity[plants]]
    of_hubs = sites.capacities if has_capacity.sum() > len(limited) else None
    for what, column, is_used, option in (
        ("candidates", sites.candidates, settings.only_candidates, "only_candidates"),
        ("capacities", of_hubs, settings.capacities_from_sites, "capacities_from_sites"),
        ("handling costs", sites.handling, settings.handling_from_sites, "handling_from_sites"),
    ):
        if column is not None and not is_used:
            yield Notice(f"The sites file lists {what}, which are not used unless you ask for them.", options=[option])
    if len(limited) and not settings.plants_from_sites:
        cause = f"Plants have no capacity unless you ask for it, so the figures given ({name_list(sites, limited)})"
        yield Notice(f"{cause} do not limit what is supplied.", options=["plants_from_sites"])
