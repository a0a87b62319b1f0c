"""The bill in whole trucks, on a case small enough to work by hand, and today's relays against an enumeration."""

from dataclasses import replace

import numpy as np
import pytest

import fuzzyhub as fh
from fuzzyhub.core.data.lanes import History
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.core.networks.bill import bill
from fuzzyhub.core.networks.today import today_routing
from fuzzyhub.core.results.solution import network_of
from fuzzyhub.core.terms.fleet_mix import cheapest_mix
from tests.truck_cases import as_it_runs, truck_case, truck_model_of, value_of
from tests.truck_model import cheapest_trucks

# A, B and C lie 100 km apart on a line. A truck costs 2 a km, and takes 10 of the 20 that it could hold.
SITES = fh.Sites(("A", "B", "C"), coordinates=[(0, 0), (100, 0), (200, 0)])
DATASET = fh.Dataset(SITES, [[0, 25, 3], [0, 0, 4], [0, 0, 0]], fh.Costs(rate=1))
RATES = fh.Rates(fh.Rate(1, 5), fh.Rate(2, 20, 0.5), fh.Rate(1, 5))


def settings_with(**more):
    given = {"hubs": 3, "allocation": "single", "whole_trucks": "between", "truck_sizes": RATES.truck_sizes}
    return fh.Settings(**given | RATES.factors(DATASET) | more)


def lines_of(plan):
    return [(line.start, line.end, line.volume, line.trucks, line.cost) for line in plan.lines]


def test_a_small_flow_rides_along_and_is_handled_where_it_changes_trucks():
    plan = fh.solve_network(DATASET, settings_with(handling=1)).crisp
    assert plan.relays == (("A", "C", "B"),)
    assert lines_of(plan) == [("A", "B", 28, 3, 600), ("B", "C", 7, 1, 200)]
    assert [line.fill for line in plan.lines] == pytest.approx([28 / 60, 7 / 20])
    assert plan.loads == {"A": 28, "B": 32, "C": 7}
    assert (plan.transport_cost, plan.total_cost, plan.status) == (800, 867, "optimal")


def test_without_relays_each_line_makes_its_departures_and_pays_for_each():
    plan = fh.solve_network(DATASET, settings_with(relays=False, departures=2, departure_cost=10)).crisp
    assert lines_of(plan) == [("A", "B", 25, 3, 630), ("A", "C", 3, 2, 820), ("B", "C", 4, 2, 420)]


def test_a_round_trip_has_an_entry_each_way_also_where_it_comes_back_empty():
    plan = fh.solve_network(DATASET, settings_with(round_trips=True)).crisp
    assert lines_of(plan) == [
        ("A", "B", 28, 3, 600),
        ("B", "A", 0, 3, 600),
        ("B", "C", 7, 1, 200),
        ("C", "B", 0, 1, 200),
    ]
    assert plan.total_cost == pytest.approx(1600)


def test_the_replay_rounds_each_period_and_keeps_the_relays():
    periods = np.array([[25, 3, 4], [28, 3, 0], [0, 0, 0]])
    lanes = replace(DATASET.lanes, history=History(("one", "two", "three"), "period", periods))
    solution = fh.solve_network(fh.Dataset(SITES, lanes, fh.Costs(rate=1)), settings_with())
    assert fh.replay(solution, solution.crisp).plan.tolist() == pytest.approx([800, 1000, 0])


def test_each_draw_of_the_stress_test_pays_for_whole_trucks():
    solution = fh.solve_network(DATASET, settings_with(spread=0.5))
    stress = fh.stress_test(solution, solution.crisp, fh.Baseline(("A", "B", "C")), together=False, draws=200)
    assert {round(cost, 6) % 200 for cost in (*stress.plan_costs, *stress.today_costs)} == {0}
    assert len(set(stress.plan_costs.round())) > 1


def test_a_study_keeps_the_relays(tmp_path):
    scenario = fh.Scenario(settings=settings_with(trucks=[(1.5, 4)], spread=0.2))
    solved = scenario.with_solution(fh.solve_network(DATASET, scenario.settings))
    fh.save_study(fh.Study(DATASET, [solved]), tmp_path / "trucks.fuzzyhub")
    opened = fh.load_study(tmp_path / "trucks.fuzzyhub").scenario()
    assert not opened.is_stale
    assert opened.solution.levels == solved.solution.levels
    assert network_of(opened.solution.crisp).relays


@pytest.mark.parametrize(
    ("change", "advice"),
    [
        ({"allocation": "multiple"}, r"one hub.*--allocation single"),
        ({"weights": "center"}, r"Use median weights"),
        ({"direct": 2}, "cannot go with direct lanes"),
        ({"truck_sizes": {}}, r"size of the truck between hubs.*--transfer-rate"),
        ({"whole_trucks": "all", "truck_sizes": {"transfer": (20, 1)}}, r"for collection.*\n.*for delivery"),
        ({"trucks": [(1,)]}, "needs its size"),
        ({"engine": "highs"}, r"without whole trucks\. Use auto"),
    ],
)
def test_what_cannot_go_with_whole_trucks_says_what_to_change(change, advice):
    with pytest.raises(fh.InputError, match=advice):
        fh.solve_network(DATASET, settings_with(**change))


@pytest.mark.parametrize("seed", range(40))
def test_a_line_runs_the_cheapest_mix(seed):
    random = np.random.default_rng(seed)
    kinds, least, volume = int(random.integers(1, 5)), int(random.integers(5)), float(random.integers(1, 60))
    rooms, prices = random.integers(6, 30, kinds).astype(float), random.integers(0, 20, kinds).astype(float)
    counts = np.zeros(kinds)
    cost = cheapest_mix(volume, least, rooms, prices, np.zeros(kinds), counts)
    assert cost == counts @ prices == cheapest_trucks(tuple(zip(prices, rooms, strict=True)), volume, least)
    assert counts @ rooms >= volume and counts.sum() >= least


@pytest.mark.parametrize("seed", range(10))
def test_today_gets_the_cheapest_relays_for_its_hubs_and_ties(seed):
    dataset, settings, rates = truck_case(seed, size=6, relays=True, trucks=())
    problem = build_problem(dataset, settings, fh.Baseline(tuple("ABCD"), {"E": "A", "F": "C"}))
    routing, model = today_routing(problem), as_it_runs(truck_model_of(dataset, settings, rates))
    hubs, ties = routing.network.hubs, dict(enumerate(routing.network.ties))
    cheapest = model.local_cost(hubs, ties) + model.transfers(hubs, ties).min()
    assert bill(routing, problem.flows.likely).total == pytest.approx(cheapest)
    assert value_of(model, routing.network) == pytest.approx(cheapest)
