"""Carries a study's scenarios, units and today's hubs over to newer figures for the same network."""

from dataclasses import replace
from typing import Any

from fuzzyhub.core.choices.declaring import declared, renamed
from fuzzyhub.core.choices.kinds import BySite
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.choices.site_columns import SITE_COLUMNS
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.lanes import POOL
from fuzzyhub.core.data.periods import period_named
from fuzzyhub.core.data.sites import Sites, name_list
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.studies.converting import for_other_data, using_column
from fuzzyhub.core.studies.study import Scenario, Study, Units
from fuzzyhub.io.reading.joining.rereading import SITES_IN_COMMON
from fuzzyhub.io.samples import is_sample
from fuzzyhub.workspace.first_guess import first_scenario


def is_update(old: Dataset, new: Dataset) -> bool:
    """Most sites of the new flows are known, and at least half the old ones recur. A sample needs its very own."""
    earlier, named = _with_flows(old), _with_flows(new)
    if (old.plants is None) != (new.plants is None):
        return False
    if is_sample(old):
        return earlier == named
    return len(named & set(old.sites.ids)) >= SITES_IN_COMMON * len(named) and 2 * len(named & earlier) >= len(earlier)


def updated_study(study: Study, dataset: Dataset, units: Units) -> Study:
    """What the scenarios say about sites that have gone is dropped, and so are results for other figures."""
    timed = units if units.period and period_named(units.period) != period_named(study.units.period) else study.units
    units = replace(timed, currency=study.units.currency or units.currency, flow=study.units.flow or units.flow)
    old, fresh = study.dataset, first_scenario(dataset)
    listed_before = first_scenario(old).today
    if old.name not in (Dataset.name, dataset.name) and old.name not in old.source and not is_sample(old):
        dataset = dataset.labelled(name=old.name)  # The planner gave it, and no file.
    present = set(dataset.sites.ids)
    gone = [site for site, id_ in enumerate(old.sites.ids) if id_ not in present]
    lost = {label for site in gone for label in (old.sites.ids[site], old.sites.names[site])}
    lost -= {*present, *dataset.sites.names}
    scenarios = []
    for scenario in study.scenarios:
        scenario = without_sites(for_other_data(scenario, study, dataset, units), lost)
        if dataset.fingerprint != old.fingerprint:
            scenario = replace(scenario.with_solution(None), sweeps=())
        today = _today(scenario.today, listed_before, fresh.today)
        scenarios.append(
            replace(scenario, settings=_carried(scenario, fresh.settings, old, dataset, units), today=today)
        )
    if gone:
        notice = f"These figures lack {name_list(old.sites, gone)}, which the scenarios now leave out too."
        dataset = dataset.labelled(notices=(*dataset.notices, notice))
    return replace(study, dataset=dataset, scenarios=tuple(scenarios), units=units)


def without_sites(scenario: Scenario, lost: set[str]) -> Scenario:
    """The scenario less all that it says about some sites."""
    today = scenario.today
    hubs = tuple(hub for hub in today.hubs if hub not in lost)
    ties = {site: hub for site, hub in today.first_hub.items() if not lost & {site, hub}}
    choice = scenario.choice if scenario.choice and not lost & set(scenario.choice.hubs) else None
    settings = renamed(scenario.settings, dict.fromkeys(lost))
    outlook = scenario.outlook.renamed(dict.fromkeys(lost))
    return replace(scenario, settings=settings, today=Baseline(hubs, ties), choice=choice, outlook=outlook)


def _with_flows(dataset: Dataset) -> set[str]:
    return {dataset.sites.ids[site] for site in (*dataset.lanes.senders, *dataset.lanes.receivers) if site != POOL}


def _today(own: Baseline, listed_before: Baseline, listed_now: Baseline) -> Baseline:
    """The planner's own, unless the files now name other hubs than they did."""
    if not listed_now.hubs or set(listed_now.hubs) == set(listed_before.hubs):
        return own
    hubs = listed_now.hubs
    return Baseline(hubs, {site: hub for site, hub in own.first_hub.items() if hub in hubs and site not in hubs})


def _carried(scenario: Scenario, fresh: Settings, old: Dataset, new: Dataset, units: Units) -> Settings:
    settings, rates = (
        _with_new_columns(scenario.settings, fresh, old.sites, new.sites, units),
        scenario.preferences.rates,
    )
    changes: dict[str, Any] = {}
    changes["added_sites"] = {name: place for name, place in settings.added_sites.items() if name not in new.sites.ids}
    changes["roads"] = settings.roads and new.sites.geographic
    if old.lanes.corners.keys() != new.lanes.corners.keys():
        # Settings made for one kind of fuzzy flow could hide the corners that the new data brings.
        for name, one in declared(settings).items():
            if one.group == "uncertainty" and one.role == "flow" and not isinstance(one.kind, BySite):
                changes[name] = getattr(fresh, name)
    if rates and rates.explain(old, settings):
        changes |= rates.factors(new)
    return replace(settings, **changes)


def _with_new_columns(settings: Settings, fresh: Settings, old: Sites, new: Sites, units: Units) -> Settings:
    """A column that the sites did not have is turned on, as for any upload."""
    for column, names in SITE_COLUMNS.items():
        if getattr(old, column) is not None or not getattr(fresh, names.switch):
            continue
        settings = using_column(settings, column, new, units)
        if names.for_any and not getattr(settings, names.for_any):
            settings = replace(settings, **{names.for_any: getattr(fresh, names.for_any)})
        if column == "capacities" and settings.alphas is None:
            settings = replace(settings, cover=fresh.cover, alphas=fresh.alphas)
    return settings
