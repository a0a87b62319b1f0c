from dataclasses import replace
from itertools import product
from math import inf

import numpy as np
import pytest

from fuzzyhub import Baseline, Dataset, InputError, Rates, Scenario, Settings, Units, compare, solve_network
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.report import columns as col
from fuzzyhub.report.network.sentences import breaches_summary
from fuzzyhub.report.network.tables import allocations_table
from fuzzyhub.roads.needs import with_roads
from tests.general_cases import ALLOCATIONS, assert_solved
from tests.roads.places import dataset_at

NAMES = "Paris", "Lille", "London", "Manchester", "Dublin", "Belfast"
# How many crossings from the continent each site lies. From Paris, a ferry sails straight to Ireland.
SEAS = np.array([0, 0, 1, 1, 2, 2])
RATES = Rates(collection=(1.0, 10, 0.5), transfer=(1.4, 33, 0.9), delivery=(1.2, 20, 0.5))
LOADS = {"collection": 5, "transfer": 29.7, "delivery": 10, "direct": 29.7}


def settings_for(dataset, **more):
    return Settings(
        **{
            "hubs": 3,
            "roads": True,
            "allocation": "single",
            "truck_sizes": RATES.truck_sizes,
            **RATES.factors(dataset),
            **more,
        }
    )


@pytest.mark.slow
@pytest.mark.parametrize("allocation", ALLOCATIONS)
@pytest.mark.parametrize(("seed", "fare", "may_cross"), [(0, 400, True), (1, 0, False), (2, 90, False)])
def test_fares_and_the_ban_give_the_enumerated_optimum(allocation, seed, fare, may_cross):
    dataset = dataset_at(*NAMES, seed=seed)
    direct = 0.2 if seed == 2 else None
    settings = settings_for(
        dataset, allocation=allocation, crossing_cost=fare, local_crossings=may_cross, direct=direct
    )
    solution = solve_network(dataset, settings)
    every, geography = np.arange(6), solution.problem.geography
    crossings = geography.crossings(every[:, None], every)
    assert (crossings[1:, 1:] == abs(SEAS[1:, None] - SEAS[1:])).all()
    banned = [] if may_cross else ["delivery"] if allocation == "destination" else ["collection", "delivery"]
    tolls = {
        (kind, start, end): inf if kind in banned else fare * crossings[start, end] / load
        for (kind, load), start, end in product(LOADS.items(), range(6), range(6))
        if crossings[start, end]
    }
    as_table = Dataset(dataset.sites, dataset.flows, geography.distance(every[:, None], every))
    assert_solved(solution, as_table, settings, [1] * 6, tolls=tolls)


def test_the_table_of_sites_counts_the_crossings_from_their_hub():
    dataset = dataset_at(*NAMES)
    solution = solve_network(dataset, settings_for(dataset, hubs=1, open=["Lille"]))
    assert list(allocations_table(solution, solution.crisp)[col.CROSSINGS]) == SEAS.tolist()


def test_three_shores_need_three_hubs():
    dataset = dataset_at(*NAMES)
    with pytest.raises(InputError, match="reach by land"):
        solve_network(dataset, settings_for(dataset, hubs=2, local_crossings=False))
    with pytest.raises(InputError, match="reach by land of Dublin"):
        solve_network(dataset, settings_for(dataset, local_crossings=False, closed=["Dublin", "Belfast"]))


def test_today_is_told_where_it_takes_a_ferry():
    dataset = dataset_at(*NAMES)
    solution = solve_network(dataset, settings_for(dataset, local_crossings=False))
    breaches = compare(solution, solution.crisp, Baseline(("Paris", "London"), {"Lille": "Paris"})).breaches
    assert {breach.site for breach in breaches} == {"Dublin", "Belfast"}
    assert "reaches its hub by ferry" in breaches_summary(solution, breaches, Units())


def test_a_fare_needs_a_truck_which_earlier_rates_can_give():
    dataset, settings = dataset_at(*NAMES), Settings(hubs=2, roads=True, crossing_cost=100)
    with pytest.raises(InputError, match=r"what a truck holds.*--transfer-rate"):
        build_problem(with_roads(dataset, settings), settings)
    earlier = Scenario(settings=Settings(hubs=2)).with_rates(dataset, RATES)
    assert replace(earlier, settings=settings).settings.truck_sizes["transfer"] == (33, 0.9)


def test_without_roads_a_fare_is_said_to_be_idle():
    notices = build_problem(dataset_at(*NAMES), Settings(hubs=2, crossing_cost=100)).notices
    assert [notice.weight for notice in notices if notice.is_settled_by("roads")] == ["warning"]
