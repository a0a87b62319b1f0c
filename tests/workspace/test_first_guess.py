"""The scenario with which an upload starts, and what newer figures keep of it."""

from dataclasses import replace

import numpy as np
import pytest

from fuzzyhub import Baseline, Dataset, Scenario, Settings, Sites, Study, Units, load_sample
from fuzzyhub.core.data.costs import Costs
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.workspace import runs
from fuzzyhub.workspace.first_guess import first_scenario, guessed_kind
from fuzzyhub.workspace.new_figures import is_update, updated_study

MONTHLY = Units(currency="€", flow="pallets", period="month")


def depots(ids="ABCDE", **columns):
    sites = Sites(tuple(ids), coordinates=[(ord(id_), ord(id_) % 3) for id_ in ids], **columns)
    return Dataset(sites, 1 - np.eye(len(ids)), Costs(rate=1.0))


def new_study(dataset):
    return Study(dataset, (first_scenario(dataset),))


@pytest.mark.parametrize(
    ("sample", "kind"),
    [("carrier", "single"), ("manufacturer", "destination"), ("us-flights", "multiple"), ("iran-dairy", "origin")],
)
def test_the_kind_of_network_is_guessed_from_the_data(sample, kind):
    assert guessed_kind(load_sample(sample).dataset) == kind


def test_the_columns_of_the_files_turn_on_by_themselves():
    dataset = depots(
        opening_costs=[1200, 3600, np.nan, np.nan, np.nan],
        capacities=[240, 480, np.nan, np.nan, np.nan],
        handling=[1, 1, 2, 2, 2],
        candidates=[True, True, True, False, False],
        hubs_today=[True, False, False, True, False],
        per={"opening_costs": "year", "capacities": "year", "flows": "month"},
    )
    scenario = first_scenario(dataset)
    problem = build_problem(dataset, scenario.settings)
    assert scenario.today.hubs == ("A", "D")
    assert problem.rules.candidates.tolist() == [0, 1, 2]
    assert problem.tariff.fixed_costs[:3].tolist() == [100, 300, 200]
    assert problem.capacities.full[:3].tolist() == [20, 40, 30]
    assert problem.tariff.handling.tolist() == [1, 1, 2, 2, 2]
    assert (scenario.settings.hubs, problem.alphas[-1]) == ("auto", 1)


def test_money_in_the_files_is_not_added_to_kilometres_unasked(work_on):
    workspace = work_on(load_sample("six-sites"))
    workspace.open(new_study(depots("VWXYZ", opening_costs=[900] * 5)))
    runs.catch_up(workspace, "Base")
    assert not workspace.activity().jobs
    workspace.open(new_study(depots("VWXYZ", capacities=[900] * 5, per={"capacities": "year"})))
    runs.catch_up(workspace, "Base")
    assert not workspace.activity().jobs
    workspace.open(new_study(depots("PQRST")))
    runs.catch_up(workspace, "Base")
    assert "solve" in workspace.activity().jobs


def test_newer_figures_keep_scenarios_units_and_todays_hubs_less_the_sites_that_have_gone():
    settings = Settings(hubs=2, beta=0.2, closed=("B", "E"), site_capacities={"A": 50, "E": 9}, scale={"E": 2, "C": 3})
    scenarios = [Scenario(name=name, settings=settings, today=Baseline(("A", "E"))) for name in ("Base", "Other")]
    old, new = Study(depots(), scenarios, MONTHLY), depots("ABCDF", handling=[2] * 5)
    assert is_update(old.dataset, new) and not is_update(old.dataset, depots("ABXYZ"))
    study = updated_study(old, new, Units())
    kept = replace(settings, closed=("B",), site_capacities={"A": 50}, scale={"C": 3}, handling_from_sites=True)
    assert [(one.name, one.settings, one.today.hubs) for one in study.scenarios] == [
        (name, kept, ("A",)) for name in ("Base", "Other")
    ]
    assert study.units == MONTHLY
    assert "lack E" in study.dataset.notices[-1]


def test_figures_with_ranges_of_their_own_end_a_guessed_spread():
    old = new_study(depots())
    with_ranges = replace(old.dataset, corners={"high": 2 * old.dataset.flows})
    assert old.scenario().settings.spread and not updated_study(old, with_ranges, Units()).scenario().settings.spread


def test_a_sample_passes_its_rates_on_to_no_other_network():
    assert is_update(depots().labelled(source="flows.csv"), depots("ABCDF"))
    assert not is_update(depots().labelled(source=load_sample("six-sites").dataset.source), depots("ABCDF"))


@pytest.mark.parametrize(
    ("places", "kind", "roads"),
    [
        ([(11.79, 48.35), (8.57, 50.03), (9.99, 53.63)], "multiple", False),
        ([(11.58, 48.14), (8.68, 50.11), (9.99, 53.55)], "single", True),
    ],
    ids=["at the airports", "in the towns"],
)
def test_airport_codes_mean_airports_only_at_those_airports(work_on, places, kind, roads):
    workspace = work_on(load_sample("six-sites"))
    sites = Sites(("MUC", "FRA", "HAM"), coordinates=places, geographic=True)
    dataset = Dataset(sites, 1 - np.eye(3), Costs(rate=1.0))
    workspace.open(Study(dataset, (first_scenario(dataset),)))
    settings = workspace.scenario.settings
    assert (settings.allocation, settings.roads) == (kind, roads)
    assert build_problem(workspace.study.dataset, settings).geography.source == ("roads" if roads else "straight")
