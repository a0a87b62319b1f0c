"""A figure keeps its own period, whatever that of the flows, and in whichever order they were set."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from fuzzyhub import Dataset, Preferences, Scenario, Settings, Sites, Study, Units, solve_network
from fuzzyhub.core.data.periods import periods_in_a_year
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.core.studies.converting import for_other_data, period_doubts, using_column, with_units
from tests.new_settings import NewSettings

FROM_FILE = Settings(hubs=1, opening_costs_from_sites=True, capacities_from_sites=True)


def data(**per):
    sites = Sites(("A", "B"), coordinates=[(0, 0), (9, 0)], opening_costs=[1e6, 2e6], capacities=[400, 500], per=per)
    return Dataset(sites, np.ones((2, 2)), sites.distances())


def study_of(settings, period, goal=None, **per):
    return Study(data(**per), [Scenario(settings=settings, preferences=Preferences(goal=goal))], Units(period=period))


def yearly(study):
    """Site A's fixed cost and capacity."""
    problem = build_problem(study.dataset, study.scenario().settings)
    return np.array([problem.tariff.fixed_costs[0], problem.capacities.full[0]]) * study.units.periods_per_year


@pytest.mark.parametrize("order", list(permutations(["week", "day", "quarter"])))
def test_yearly_figures_depend_on_neither_the_period_nor_the_order(order):
    typed = NewSettings(hubs=1, opening_cost=1e6, opening_cost_periods=12, capacity=500, washes=21)
    study = first = study_of(typed, "month", goal=(100, 130))
    for period in order:
        study = with_units(study, Units(period=period))
        scenario, in_a_year = study.scenario(), study.units.periods_per_year
        assert yearly(study) == pytest.approx([1e6, 6000])
        assert (scenario.settings.opening_cost, scenario.settings.capacity) == (1e6, 500)
        assert np.array([scenario.settings.washes, *scenario.preferences.goal]) * in_a_year == pytest.approx(
            [252, 1200, 1560]
        )
    assert with_units(study, first.units).scenario() == first.scenario()


@pytest.mark.parametrize("period", ["day", "week", "month"])
def test_a_yearly_column_is_a_doubt_until_the_period_is_set_and_then_comes_back_whole(period):
    study = study_of(FROM_FILE, "", opening_costs="year", capacities="year")
    assert len(list(period_doubts(FROM_FILE, study.dataset.sites, study.units))) == 2
    study = with_units(study, Units(period=period))
    assert yearly(study) == pytest.approx([1e6, 400], rel=1e-12)
    assert not list(period_doubts(study.scenario().settings, study.dataset.sites, study.units))
    assert study.dataset.sites.periods_covered("opening_costs") == periods_in_a_year(period)


def test_another_period_makes_a_result_stale_only_if_a_figure_is_converted():
    for settings, is_stale in ((Settings(hubs=1), False), (Settings(hubs=1, opening_cost=5), True)):
        study = study_of(settings, "month")
        study = study.with_scenario(replace(study.scenario(), solution=solve_network(study.dataset, settings)))
        assert with_units(study, Units(period="week")).scenario().is_stale == is_stale
        assert not with_units(study, Units(period="monthly", currency="€")).scenario().is_stale


def test_a_corrected_lane_follows_the_flows():
    study, units = study_of(Settings(hubs=1, lane_flows=[("A", "B", 520)]), "year"), Units(period="week")
    assert with_units(study, units).scenario().settings.lane_flows[0].flow == 520
    assert for_other_data(study.scenario(), study, study.dataset, units).settings.lane_flows[0].flow == 10


def test_typed_figures_keep_their_worth_beside_a_column_for_another_period():
    typed = Settings(hubs=1, opening_cost=10, site_opening_costs={"A": 20})
    settings = using_column(typed, "opening_costs", data(opening_costs="year").sites, Units(period="month"))
    assert (settings.opening_cost, settings.site_opening_costs, settings.opening_cost_periods) == (120, {"A": 240}, 12)
    study = study_of(settings, "month", opening_costs="year")
    settings = for_other_data(study.scenario(), study, data(opening_costs="quarter"), Units(period="week")).settings
    assert (settings.opening_cost, settings.site_opening_costs, settings.opening_cost_periods) == (30, {"A": 60}, 13)


def test_a_period_that_is_cleared_on_the_way_loses_nothing():
    study = study_of(Settings(hubs=1, opening_cost=1e6, opening_cost_periods=12, capacity=500), "month")
    for period in ("", "mnth", "week"):
        study = with_units(study, study.units.with_period(period))
        assert yearly(study) == pytest.approx([1e6, 6000])
    assert study.units == Units(period="week")


def test_fewer_working_days_raise_a_days_rent_and_leave_a_days_capacity():
    study = study_of(Settings(hubs=1, opening_cost=1e6, opening_cost_periods=252, capacity=500), "working day")
    assert yearly(with_units(study, replace(study.units, per_year=250))) == pytest.approx([1e6, 250 * 500])


def test_a_mere_label_converts_only_what_has_a_period_of_its_own():
    study = study_of(Settings(hubs=1, opening_cost=1e6, opening_cost_periods=12, capacity=500), "month", goal=(1, 2))
    scenario = with_units(study, Units(period="week"), as_label=True).scenario()
    assert (scenario.settings.opening_cost_periods, scenario.settings.capacity_periods) == (52, 1)
    assert scenario.preferences.goal == (1, 2)


@pytest.mark.parametrize(("flows", "nights"), [("month", 21), ("year", 252), ("working day", 1), ("day", 1)])
def test_a_capacity_for_a_night(flows, nights):
    assert data(flows=flows, capacities="night").sites.periods_covered("capacities") == pytest.approx(1 / nights)


def test_the_labels_of_periods():
    labels = ["per week", "Monthly", "working-days", "nightly", "annual", "daily", "4-week period", "shift", ""]
    assert list(map(periods_in_a_year, labels)) == [52, 12, 252, 252, 1, 365, 13, None, None]
