"""Settings that are allowed, but that the planner may not mean, and data that the settings leave unused."""

from collections.abc import Iterator

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.choices.weights import weights_notice
from fuzzyhub.core.data.sites import name_list
from fuzzyhub.core.fuzzy.flows import FuzzyFlows
from fuzzyhub.core.model.candidates import MAX_CANDIDATES
from fuzzyhub.core.model.coverage import has_transfers
from fuzzyhub.core.model.rules import Rules
from fuzzyhub.core.model.tariff import Tariff

# The sizes past which HiGHS cannot be expected to finish, and past which the model is not even built.
ENGINE_SITE_LIMITS = {"paper": (10, 60), "highs": (30, 110)}


def problem_notices(
    settings: Settings, flows: FuzzyFlows, weights: Vector, tariff: Tariff, rules: Rules
) -> Iterator[str]:
    site_count = len(tariff.dataset.sites)
    yield from tariff.dataset.edit_notices
    if rules.candidates_are_proposed:
        yield (
            f"{rules.allowed.sum():,} sites could be hubs, and the search takes up to {MAX_CANDIDATES:,}. So "
            f"{len(rules.candidates):,} well-spread candidates were proposed by volume, and the proof is for those."
        )
    if notice := weights_notice(weights, rules.fewest):
        yield notice
    if settings.beta >= settings.delta and rules.allocation == "origin":
        yield (
            f"The cost factor between hubs (β = {settings.beta:g}) is not below the one for delivery "
            f"(δ = {settings.delta:g}), so a second hub seldom pays. The paper assumes β < δ."
        )
    elif settings.beta >= settings.delta and tariff.dataset.plants != ():
        yield (
            f"The cost factor between hubs (β = {settings.beta:g}) is not below the one for delivery "
            f"(δ = {settings.delta:g}), so moving flow between hubs is no cheaper than delivering it."
        )
    if tariff.dataset.plants != () and not has_transfers(tariff, rules):
        yield "The cost table has no cost between two candidates, so no flow moves from hub to hub."
    if rules.has_capacities and flows.kind != "crisp" and not settings.cover:
        yield Notice(
            "No level (α) up to 0.5 plans for more than the expected flow. To see what a network that copes with "
            "more would cost, turn on cover mode.",
            options=["cover"],
        )
    yield from _unused_columns(settings, tariff)
    if settings.engine != "auto" and site_count > (limit := ENGINE_SITE_LIMITS[settings.engine][0]):
        yield (
            f"The {settings.engine} engine is unlikely to finish beyond {limit} sites, and there are "
            f"{site_count}. It will stop at the time limit. The auto engine finds the same optimum."
        )


def _unused_columns(settings: Settings, tariff: Tariff) -> Iterator[str]:
    sites, plants = tariff.dataset.sites, tariff.dataset.plant_sites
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
    if len(limited):
        yield (
            f"Plants have no capacity in the model, so the figures given ({name_list(sites, limited)}) do not limit "
            "what is supplied. Compare them with each plant's volume."
        )
