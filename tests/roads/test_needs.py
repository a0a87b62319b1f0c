"""What is measured for a question, and that a study keeps it."""

from dataclasses import replace

import numpy as np
import pytest

from fuzzyhub import (
    Costs,
    Dataset,
    Scenario,
    Settings,
    Study,
    load_study,
    road_distances,
    save_study,
    solve_network,
    try_hubs,
)
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.roads import measuring, needs
from fuzzyhub.roads.needs import with_roads
from tests.roads.places import PLACES, dataset_at, sites_at

NAMES = "Paris", "Lille", "London", "Manchester", "Glasgow"
BY_ROAD = Settings(hubs=2, roads=True)


def km_of(dataset, settings):
    geography = build_problem(dataset, settings).geography
    every = np.arange(len(geography.sites))
    return geography.distance(every[:, None], every)


def test_roads_replace_the_straight_line_and_its_factor_only_where_asked():
    dataset = with_roads(dataset_at(*NAMES), BY_ROAD)
    assert km_of(dataset, replace(BY_ROAD, road_factor=2)) == pytest.approx(road_distances(dataset.sites).km)
    assert km_of(dataset, Settings(hubs=2, road_factor=2)) == pytest.approx(2 * dataset.sites.distances())
    assert with_roads(dataset, BY_ROAD) is dataset


def test_a_table_of_distances_comes_before_the_roads():
    dataset = with_roads(replace(dataset_at(*NAMES), distances=7 * (1 - np.eye(5))), BY_ROAD)
    assert km_of(dataset, BY_ROAD).max() == 7
    assert build_problem(dataset, BY_ROAD).geography.source == "table"


def test_an_added_candidate_is_measured_as_if_it_had_been_listed():
    added = replace(BY_ROAD, added_sites={"Dublin": PLACES["Dublin"]})
    dataset = with_roads(with_roads(dataset_at(*NAMES), BY_ROAD), added)
    assert km_of(dataset, added) == pytest.approx(road_distances(sites_at(*NAMES, "Dublin")).km)
    assert build_problem(dataset, added).geography.crossings([3, 5], [5, 3]).tolist() == [1, 1]


def test_a_large_case_measures_only_its_possible_hubs_and_more_when_asked(monkeypatch):
    monkeypatch.setattr(needs, "ALL_UP_TO", 2)
    sites = replace(sites_at(*NAMES), candidates=[True, False, True, False, False])
    settings, whole = replace(BY_ROAD, only_candidates=True), road_distances(sites).km
    dataset = with_roads(Dataset(sites, np.ones(5), Costs(rate=1), plants=()), settings)
    km = km_of(dataset, settings)
    assert dataset.roads.km.shape == (2, 5)
    assert km[[0, 2]] == pytest.approx(whole[[0, 2]]) and (km == km.T).all()
    wider = replace(settings, extra_candidates=["Glasgow"])
    assert any("Glasgow were not measured" in notice for notice in build_problem(dataset, wider).notices)
    assert km_of(with_roads(dataset, wider), wider)[4] == pytest.approx(whole[4])


def test_a_trial_measures_a_hub_that_is_no_candidate(monkeypatch):
    monkeypatch.setattr(needs, "ALL_UP_TO", 2)
    sites = replace(sites_at(*NAMES), candidates=[True, False, False, False, False])
    solution = solve_network(
        Dataset(sites, np.ones(5), Costs(rate=1), plants=()), replace(BY_ROAD, hubs=1, delta=1, only_candidates=True)
    )
    trial = try_hubs(solution, solution.crisp, ["Glasgow"])
    assert trial.plan.total_cost == pytest.approx(road_distances(sites).km[4].sum())


def test_newer_data_with_other_sites_measures_only_its_possible_hubs(monkeypatch):
    monkeypatch.setattr(needs, "ALL_UP_TO", 2)
    old = with_roads(dataset_at("Paris", "Rome"), BY_ROAD).roads
    sites = replace(sites_at(*NAMES), candidates=[True, False, False, False, False])
    newer = Dataset(sites, np.ones(5), Costs(rate=1), plants=(), roads=old)
    assert with_roads(newer, replace(BY_ROAD, hubs=1, only_candidates=True)).roads.km.shape == (1, 5)


@pytest.mark.slow
def test_a_study_keeps_its_distances_and_those_of_scenarios_without_roads(tmp_path, monkeypatch):
    dataset = dataset_at(*NAMES)
    choices = {
        "Straight": Settings(hubs=2),
        "Roads": BY_ROAD,
        "Dublin": replace(BY_ROAD, added_sites={"Dublin": PLACES["Dublin"]}, open=["Dublin"]),
    }
    scenarios = [
        Scenario(name=name, settings=one, solution=solve_network(dataset, one)) for name, one in choices.items()
    ]
    save_study(Study(dataset, scenarios), tmp_path / "plan.fuzzyhub")
    monkeypatch.setattr(measuring, "_rows", lambda *_: pytest.fail("The roads were measured again."))
    again = load_study(tmp_path / "plan.fuzzyhub")
    costs = [one.solution.crisp.total_cost for one in again.scenarios]
    assert costs == [one.solution.crisp.total_cost for one in scenarios] and len(set(costs)) == 3
    assert solve_network(again.dataset, BY_ROAD).crisp.total_cost == pytest.approx(costs[1])
