"""The figures of one network, on cases that are small enough to work by hand."""

import pytest

from fuzzyhub import Baseline, Dataset, Preferences, Settings, Sites, compare
from fuzzyhub.report.cells import text_rows
from fuzzyhub.report.network import sentences as words
from fuzzyhub.report.network import service_tables
from fuzzyhub.report.network import tables as network_tables
from tests.figures.cases import BEST, DOLLARS, given, six_sites, supply_network, tight_network

TODAY, ASKED = Baseline(("V",)), Preferences(service_distance=20, co2=0.5)


def test_customers_are_listed_under_the_hub_that_serves_them_with_their_cost():
    solution = supply_network()
    table = network_tables.allocations_table(solution, solution.crisp, TODAY).frame()
    assert table[["Site", "Served from", "Reassigned from"]].to_numpy().tolist() == [
        ["x", "V", ""], ["y", "V", ""], ["z", "W", "V"]
    ]  # fmt: skip
    assert table["Cost per unit"].tolist() == pytest.approx([50 + 2 + 10, 50 + 2 + 30, 25 + 2 + 30])


def test_each_hub_has_its_plant_and_a_plant_above_its_capacity_is_named():
    solution = supply_network()
    hubs = network_tables.hubs_table(solution, solution.crisp).frame()
    assert hubs[["Hub", "Supplied by", "Customers served"]].to_numpy().tolist() == [["W", "Q", 1], ["V", "P", 2]]
    assert network_tables.plants_table(solution, solution.crisp).frame()["Expected use"][0] == pytest.approx(30 / 25)
    assert words.supply_summary(solution, solution.crisp, DOLLARS).startswith(
        "The supply comes 57% from Q and 43% from P. P would supply 30 pallets per week, above its capacity of 25"
    )


def test_the_bill_by_part_beside_todays():
    solution = supply_network()
    assert service_tables.costs_table(solution, solution.crisp, TODAY).frame().to_numpy().tolist() == [
        ["From plants", 3500, 2500, -1000],
        ["Delivery", 31500, 1900, -29600],
        ["Handling", 140, 140, 0],
        ["Fixed cost", 100, 200, 100],
        ["Total", 35240, 4740, -30500],
    ]
    assert words.cost_summary(solution, solution.crisp, DOLLARS, TODAY) == (
        "Each week, the plan saves $29,600 on delivery and $1,000 on the legs from plants, and spends a further $100 "
        "on fixed costs."
    )


def test_service_and_carbon_beside_todays():
    solution = supply_network()
    service = service_tables.service_table(solution, solution.crisp, ASKED, DOLLARS, TODAY)
    table = {name: figures for name, *figures in text_rows(service.for_page())}
    assert table["Delivered within 20"] == ["14%", "14%"]
    assert table["Longest last leg"] == ["770", "30"]
    assert table["Units × distance per week"] == ["38,500", "6,900"]
    text = words.carbon_summary(solution, solution.crisp, ASKED, DOLLARS, TODAY)
    assert text.startswith("The plan emits 3.45 t of CO₂ per week, 82% less than today's network.")


def test_loads_against_capacity_and_the_size_to_build():
    solution, supply = tight_network(), supply_network()
    assert words.loads_summary(solution, solution.levels[1], DOLLARS) == (
        "B is the fullest hub, at 87% of its capacity on the expected flows. "
        "B reaches 113% in its worst month (April 2024)."
    )
    assert words.loads_summary(supply, supply.crisp, DOLLARS) == (
        "Build W for 40 pallets per week. The smallest hub, V, needs 30."
    )


def test_todays_overload_is_given_with_its_numbers():
    solution = given(tight_network().problem.dataset, Settings(hubs=2, site_capacities={"A": 100}), [BEST])
    breaches = compare(solution, solution.crisp, Baseline(("A",))).breaches
    text = words.breaches_summary(solution, breaches, DOLLARS)
    assert text == "Today, A takes 140 pallets per week against a capacity of 100."


def test_a_table_of_distances_is_in_km_without_any_coordinates():
    six = six_sites().problem.dataset
    dataset = Dataset(Sites(six.sites.ids), six.flows, six.costs, distances=six.costs * 10)
    solution = given(dataset, Settings(hubs=2), [BEST])
    assert words.service_summary(solution, solution.crisp, ASKED).endswith("the longest is 100 km.")
