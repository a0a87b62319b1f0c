"""Carries a study's scenarios, units and today's hubs over to newer figures for the same network."""

from dataclasses import replace
from typing import Any

from fuzzyhub.core.choices.declaring import declared, renamed
from fuzzyhub.core.choices.kinds import BySite
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.choices.site_columns import SITE_COLUMNS
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.periods import period_named
from fuzzyhub.core.data.sites import Sites, name_list
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.studies.converting import for_other_data
from fuzzyhub.core.studies.study import Scenario, Study, Units
from fuzzyhub.io.samples import is_sample
from fuzzyhub.workspace.first_guess import first_scenario

_SITES_IN_COMMON = 0.8


def is_update(old: Dataset, new: Dataset) -> bool:
    """Most sites must be the same. A sample only passes its settings on to its very own sites."""
    common = len(set(old.sites.ids) & set(new.sites.ids))
    same_shape = (old.plants is None) == (new.plants is None)
    return same_shape and common >= (1 if is_sample(old) else _SITES_IN_COMMON) * max(len(old.sites), len(new.sites))


def updated_study(study: Study, dataset: Dataset, units: Units) -> Study:
    """The results are dropped, and so is what the scenarios say about sites that have gone."""
    timed = units if units.period and period_named(units.period) != period_named(study.units.period) else study.units
    units = replace(timed, currency=study.units.currency or units.currency, flow=study.units.flow or units.flow)
    old, fresh = study.dataset, first_scenario(dataset)
    present = set(dataset.sites.ids)
    gone = [site for site, id_ in enumerate(old.sites.ids) if id_ not in present]
    lost = {label for site in gone for label in (old.sites.ids[site], old.sites.names[site])}
    lost -= {*present, *dataset.sites.names}
    converted = (for_other_data(scenario, study, dataset, units) for scenario in study.scenarios)
    scenarios = tuple(_carried(scenario, fresh, old, dataset, lost) for scenario in converted)
    if gone:
        notice = f"These figures lack {name_list(old.sites, gone)}, which the scenarios now leave out too."
        dataset = dataset.labelled(notices=(*dataset.notices, notice))
    return Study(dataset, scenarios, units, study.look)


def without_sites(scenario: Scenario, lost: set[str]) -> Scenario:
    """The scenario less all that it says about some sites."""
    today = scenario.today
    hubs = tuple(hub for hub in today.hubs if hub not in lost)
    ties = {site: hub for site, hub in today.first_hub.items() if not lost & {site, hub}}
    return replace(scenario, settings=renamed(scenario.settings, dict.fromkeys(lost)), today=Baseline(hubs, ties))


def _carried(scenario: Scenario, fresh: Scenario, old: Dataset, new: Dataset, lost: set[str]) -> Scenario:
    scenario = replace(without_sites(scenario, lost).with_solution(None), sweeps=())
    settings, rates = scenario.settings, scenario.preferences.rates
    changes = _column_changes(settings, fresh.settings, old.sites, new.sites)
    changes["added_sites"] = {name: place for name, place in settings.added_sites.items() if name not in new.sites.ids}
    if old.lanes.corners.keys() != new.lanes.corners.keys():
        # Settings made for one kind of fuzzy flow could hide the corners that the new data brings.
        for name, one in declared(settings).items():
            if one.group == "uncertainty" and one.role == "flow" and not isinstance(one.kind, BySite):
                changes[name] = getattr(fresh.settings, name)
    if rates and rates.explain(old, settings):
        changes |= rates.factors(new)
    today = scenario.today if scenario.today.hubs else fresh.today
    return replace(scenario, settings=replace(settings, **changes), today=today)


def _column_changes(settings: Settings, fresh: Settings, old: Sites, new: Sites) -> dict[str, Any]:
    """A column that has gone is turned off. A new one is turned on, as for any upload."""
    changes: dict[str, Any] = {}
    for column, names in SITE_COLUMNS.items():
        if getattr(new, column) is None:
            changes[names.switch] = False
        elif getattr(old, column) is None and getattr(fresh, names.switch):
            changes[names.switch] = True
            if names.periods:
                changes[names.periods] = getattr(fresh, names.periods)
            if names.for_any and not getattr(settings, names.for_any):
                changes[names.for_any] = getattr(fresh, names.for_any)
    if changes.get("capacities_from_sites"):
        changes |= {"cover": fresh.cover, "alphas": fresh.alphas}
    return changes
