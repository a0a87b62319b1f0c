"""Keeps what each figure means when the flows' period changes.

Fixed costs and capacities stay as they were given, and the number of periods that they cover changes. Figures for
one of the flows' periods, such as a goal, are multiplied. Each setting's declaration says which it is.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.choices.declaring import for_period, names_of
from fuzzyhub.core.choices.kinds import scaled
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.choices.site_columns import SITE_COLUMNS
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.periods import period_named, periods_covered
from fuzzyhub.core.data.sites import HUB_FIGURES, Sites
from fuzzyhub.core.studies.study import Scenario, Study, Units

_PERIODIC_COLUMNS = {column: names for column, names in SITE_COLUMNS.items() if names.periods}


def with_units(study: Study, units: Units, *, as_label: bool = False) -> Study:
    """The study with the same flows said to be for another period. Scenarios whose settings change become stale.

    `as_label` leaves what was given for the flows' period, whatever its name, and converts only the rest.
    """
    sites, dataset = study.dataset.sites, study.dataset
    if units.periods_per_year is None and not as_label:
        # Were the count forgotten, the next period that is set would have nothing to convert from.
        units = replace(units, per_year=study.units.periods_per_year)
    if (units.period, units.periods_per_year) == (study.units.period, study.units.periods_per_year):
        return replace(study, units=units)
    dataset = dataset.labelled(sites=replace(sites, per=_with_flows_period(sites, units)))
    scenarios = []
    for scenario in study.scenarios:
        converted = for_other_data(scenario, study, dataset, units, as_label=as_label)
        # The data's flows stay as they are, and so do corrections to them.
        flows = {name: getattr(scenario.settings, name) for name in names_of(scenario.settings, "flow")}
        scenarios.append(replace(converted, settings=replace(converted.settings, **flows)))
    return replace(study, dataset=dataset, scenarios=tuple(scenarios), units=units)


def for_other_data(
    scenario: Scenario, study: Study, dataset: Dataset, units: Units, *, as_label: bool = False
) -> Scenario:
    """A scenario of `study` with the same choices, for data whose flows or columns may be for other periods."""
    old, settings, preferences = study.units, scenario.settings, scenario.preferences
    if old.periods_per_year and units.periods_per_year:
        times = old.periods_per_year / units.periods_per_year
        # With 250 working days for 252, a figure for a working day stays, and only those for longer periods change.
        is_other_period = period_named(old.period) != period_named(units.period) and not as_label
        covered = {
            names.periods: _covered(settings, column, times, is_other_period)
            for column, names in _PERIODIC_COLUMNS.items()
        }
        if is_other_period:
            settings, preferences = for_period(settings, times), for_period(preferences, times)
        settings = _changed(settings, covered)
    for column, names in _PERIODIC_COLUMNS.items():
        if getattr(settings, names.switch) and (stated := stated_periods(dataset.sites, column, units)):
            if study.dataset.sites.per.get(column) == dataset.sites.per[column]:
                settings = _changed(settings, {names.periods: stated})
            else:
                settings = using_column(settings, column, dataset.sites, units)
    return replace(scenario, settings=settings, preferences=preferences)


def using_column(settings: Settings, column: str, sites: Sites, units: Units) -> Settings:
    """The settings with a column of the sites in use, for the period that its header names.

    Figures that were typed for another period are given for that one too, so that they keep their worth.
    """
    names = SITE_COLUMNS[column]
    changes: dict[str, Any] = {names.switch: True}
    if names.periods and (stated := stated_periods(sites, column, units)):
        settings = for_period(settings, stated / getattr(settings, names.periods), per=names.periods)
        changes[names.periods] = stated
    return _changed(settings, changes)


def stated_periods(sites: Sites, column: str, units: Units) -> float | None:
    """How many of the flows' periods a column covers, if its header names a period and that of the flows is known."""
    return periods_covered(sites.per.get(column, ""), units.period, units.periods_per_year)


def period_doubts(settings: Settings, sites: Sites, units: Units) -> Iterator[Notice]:
    """A warning for each column in use that is for a period of its own, while that of the flows is not known."""
    for column, names in _PERIODIC_COLUMNS.items():
        is_taken_as_it_stands = getattr(settings, names.switch) and getattr(settings, names.periods) == 1
        if is_taken_as_it_stands and column in sites.per and units.periods_per_year is None:
            own = sites.per[column]
            cause = (
                f"Each {HUB_FIGURES[column]} in the sites file is per {own}, but the flows' period is not known. "
                f"Until you say what it is, the flows count as those of one {own}."
            )
            yield Notice(cause, weight="warning", options=["period_label", "periods_per_year"])


def _covered(settings: Settings, column: str, times: float, is_other_period: bool) -> float:
    """Where no figure has been given, the next one is for the flows' period, whichever that is."""
    names = SITE_COLUMNS[column]
    periods = getattr(settings, names.periods)
    has_typed_figures = for_period(settings, 0.5, per=names.periods) != settings
    has_figures = has_typed_figures or getattr(settings, names.switch) or settings.plants_from_sites
    return periods if periods == 1 and not (has_figures and is_other_period) else scaled(periods, 1 / times)


def _with_flows_period(sites: Sites, units: Units) -> dict[str, str]:
    per = {name: period for name, period in sites.per.items() if name != "flows"}
    return per | {"flows": period_named(units.period)} if units.periods_per_year and units.period else per


def _changed(settings: Settings, changes: dict[str, Any]) -> Settings:
    return replace(settings, **changes)
