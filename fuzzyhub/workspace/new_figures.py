"""Carries a study's scenarios, units and today's hubs over to newer figures for the same network."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.sites import Sites, name_list
from fuzzyhub.core.results.comparison import Baseline
from fuzzyhub.core.studies.study import Scenario, Study, Units
from fuzzyhub.io.samples import is_sample
from fuzzyhub.workspace.first_guess import first_scenario

_SITES_IN_COMMON = 0.8
_UNCERTAINTY = ("spread", "inner_spread", "top_spread", "secondary", "flow_type")
_BY_SITE = (
    "open",
    "closed",
    "extra_candidates",
    "added_sites",
    "site_spreads",
    "site_opening_costs",
    "site_handling",
    "site_capacities",
)
# Each column of the sites, the setting that turns it on, and those that go with it.
_COLUMNS = {
    "candidates": ("only_candidates",),
    "opening_costs": ("opening_costs_from_sites", "opening_cost", "opening_cost_periods"),
    "handling": ("handling_from_sites", "handling"),
    "capacities": ("capacities_from_sites", "capacity", "capacity_periods", "cover", "alphas"),
}


def is_update(old: Dataset, new: Dataset) -> bool:
    """Most sites must be the same. A sample only passes its settings on to its very own sites."""
    common = len(set(old.sites.ids) & set(new.sites.ids))
    same_shape = (old.plants is None) == (new.plants is None)
    return same_shape and common >= (1 if is_sample(old) else _SITES_IN_COMMON) * max(len(old.sites), len(new.sites))


def updated_study(study: Study, dataset: Dataset, units: Units) -> Study:
    """The results are dropped, and so is what the scenarios say about sites that have gone."""
    kept = {name: label or getattr(units, name) for name, label in asdict(study.units).items()}
    units = Units(**kept | {"period": units.period or kept["period"]})
    old, fresh = study.dataset, first_scenario(dataset)
    present = set(dataset.sites.ids)
    gone = [site for site, id_ in enumerate(old.sites.ids) if id_ not in present]
    lost = {label for site in gone for label in (old.sites.ids[site], old.sites.names[site])}
    lost -= {*present, *dataset.sites.names}
    scenarios = tuple(_carried(scenario, fresh, old, dataset, lost) for scenario in study.scenarios)
    if gone:
        notice = f"These figures lack {name_list(old.sites, gone)}, which the scenarios now leave out too."
        dataset = dataset.labelled(notices=(*dataset.notices, notice))
    return Study(dataset, scenarios, units, study.look)


def without_sites(scenario: Scenario, lost: set[str]) -> Scenario:
    """The scenario less all that it says about some sites."""
    settings, today = scenario.settings, scenario.today
    changes = {name: _without(getattr(settings, name), lost) for name in _BY_SITE}
    changes["lane_flows"] = [lane for lane in settings.lane_flows if not lost & {lane.origin, lane.destination}]
    scale = (one if one.column else one._replace(sites=_without(one.sites, lost)) for one in settings.scale)
    changes["scale"] = [one for one in scale if one.sites]
    ties = {site: hub for site, hub in _without(today.first_hub, lost).items() if hub not in lost}
    return replace(scenario, settings=replace(settings, **changes), today=Baseline(_without(today.hubs, lost), ties))


def _carried(scenario: Scenario, fresh: Scenario, old: Dataset, new: Dataset, lost: set[str]) -> Scenario:
    scenario = replace(without_sites(scenario, lost).with_solution(None), sweeps=())
    settings, rates = scenario.settings, scenario.preferences.rates
    changes = _column_changes(settings, fresh.settings, old.sites, new.sites)
    changes["added_sites"] = _without(settings.added_sites, set(new.sites.ids))
    if old.lanes.corners.keys() != new.lanes.corners.keys():
        # Settings made for one kind of fuzzy flow could hide the corners that the new data brings.
        changes |= {name: getattr(fresh.settings, name) for name in _UNCERTAINTY}
    if rates and rates.explain(old, settings):
        changes |= rates.factors(new)
    today = scenario.today if scenario.today.hubs else fresh.today
    return replace(scenario, settings=replace(settings, **changes), today=today)


def _column_changes(settings: Settings, fresh: Settings, old: Sites, new: Sites) -> dict[str, Any]:
    """A column that has gone is turned off. A new one is turned on, as for any upload."""
    changes: dict[str, Any] = {}
    for column, (switch, *others) in _COLUMNS.items():
        if getattr(new, column) is None:
            changes[switch] = False
        elif getattr(old, column) is None and getattr(fresh, switch):
            changes |= {name: getattr(fresh, name) for name in (switch, *others)}
            changes |= {name: getattr(settings, name) for name in others[:1] if getattr(settings, name)}
    return changes


def _without(by_site: Any, lost: set[str]) -> Any:
    if isinstance(by_site, Mapping):
        return {site: value for site, value in by_site.items() if site not in lost}
    return tuple(site for site in by_site if site not in lost)
