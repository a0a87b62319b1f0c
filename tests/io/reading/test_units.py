"""Weights, distances, rates and periods are converted where that is exact, and asked about where it is not."""

import pytest

from fuzzyhub import Rate, Rates
from fuzzyhub.io.reading import Question, ReadOptions, Source
from fuzzyhub.io.reading.check import check_table

POUND = 0.45359237


def cost_of(dataset):
    return float(dataset.unit_costs.listed(2, 0, 1))


@pytest.mark.parametrize(
    ("flow", "rate", "cost"),
    [
        ("Weight (kg)", "Rate per 100 kg", 0.4),
        ("Gewicht kg", "Kosten je 1.000 kg", 0.04),
        ("Tonnes", "Rate EUR/100kg", 400),
        ("weight_lbs", "rate_per_cwt", 0.4),
        ("kg", "CWT rate", 0.4 / POUND),
        ("kg", "Preis pro 100 kg", 0.4),
        ("Tons", "Cost per lb", 80_000),
        ("Weight (lb)", "Cost per kg", 40 * POUND),
        ("Volume (litres)", "Cost per m3", 0.04),
        ("Loads", "Rate per truck", 40),
        ("Pallets", "Cost per unit", 40),
        ("Quantity", "Cost per kg", 40),
    ],
)
def test_a_rate_becomes_the_cost_of_one_unit_of_the_flows(read, flow, rate, cost):
    assert cost_of(read(f"From,To,{flow}\nA,B,7\n", f"From,To,{rate}\nA,B,40\n")) == pytest.approx(cost)


def test_a_matrix_names_its_basis_in_a_title(read):
    assert cost_of(read("From,To,kg\nA,B,7\n", "Rates per tonne,,\n,A,B\nA,0,40\nB,40,0\n")) == pytest.approx(0.04)


@pytest.mark.parametrize(
    ("flow", "rate"), [("kg", "Rate per truck"), ("Pallets", "Cost per tonne"), ("Weight", "Rate per 100 kg")]
)
def test_units_that_do_not_convert_are_a_question(read, flow, rate):
    files = f"From,To,{flow}\nA,B,7\n", f"From,To,{rate}\nA,B,600\n"
    with pytest.raises(Question, match="--units-per-cost NUMBER") as asked:
        read(*files)
    assert cost_of(read(*files, units_per_cost=asked.value.answered("24").units_per_cost)) == 25


@pytest.mark.parametrize(("headers", "cells"), [("UoM", "100KG"), ("Per,Unit", "100,kg")])
def test_the_basis_may_stand_in_columns(read, headers, cells):
    assert cost_of(read("From,To,Tonnes\nA,B,1\n", f"From,To,Price,{headers}\nA,B,5,{cells}\n")) == pytest.approx(50)


def test_each_rate_may_have_its_own_basis(read):
    dataset = read("From,To,Tonnes\nA,B,1\nA,C,1\n", "From,To,Per,Rate\nA,B,kg,2\nA,C,100 kg,30\nB,C,t,5\n")
    assert dataset.unit_costs.listed(3, [0, 0, 1], [1, 2, 2]) == pytest.approx([2000, 300, 5])


@pytest.mark.parametrize(
    ("text", "flow"),
    [
        ("From,To,Qty,UoM\nA,B,2,TO\nA,B,500,KG\n", 2500),
        ("From,To,Weight unit,Weight (t)\nA,B,t,2\nA,B,kg,500\n", 2.5),
        ("From,To,Weight\nA,B,2 t\nA,B,100 lb\n", 2000 + 100 * POUND),
    ],
)
def test_mixed_weights_are_converted(flows_of, text, flow):
    assert flows_of(text) == {("A", "B"): pytest.approx(flow)}
    assert "converted" in flows_of.notices


@pytest.mark.parametrize(("column", "flow"), [("Pallets", 5), ("Qty", 30), ("Weight", 2500)])
def test_a_column_of_units_belongs_to_its_own_quantity(flows_of, column, flow):
    text = "From,To,Pallets,Qty,Weight,Unit\nA,B,4,10,2,t\nA,B,1,20,500,kg\n"
    assert flows_of(text, columns={"flow": column}) == {("A", "B"): flow}


def test_a_header_that_names_its_unit_is_not_overruled_by_that_of_another_quantity(flows_of):
    assert flows_of("From,To,Qty,Weight (kg),Unit\nA,B,2,2000,t\n", columns={"flow": "D"}) == {("A", "B"): 2000}


@pytest.mark.parametrize(("header", "km"), [("Miles", 1609.344), ("distance_m", 1), ("Distance (metres)", 1)])
def test_a_rate_for_each_km_is_charged_for_km(read, header, km):
    dataset = read("From,To,Pallets\nA,B,1\n", f"From,To,{header}\nA,B,1000\n")
    unit_cost = float(dataset.geography.cost(0, 1))
    assert unit_cost == pytest.approx(1000)
    assert unit_cost * next(iter(Rates(direct=Rate(2)).factors(dataset).values())) == pytest.approx(2 * km)


def test_a_sites_figures_are_put_into_the_unit_of_the_flows(read):
    sites = "id,x,y,Capacity (t),Handling per 100 kg\nA,0,0,3,2\nB,1,1,4,5\n"
    dataset = read("From,To,kg\nA,B,7\n", sites=sites)
    assert dataset.sites.capacities.tolist() == [3000, 4000]
    assert dataset.sites.handling == pytest.approx([0.02, 0.05])


@pytest.mark.parametrize(
    ("header", "dates", "years"),
    [
        ("Year", ["2019", "2020"], 2),
        ("Month", ["2024-01", "2024-02", "2024-06"], 0.5),
        ("Date", ["2023-01-16", "2023-07-03", "2024-01-15"], 1),
    ],
)
def test_a_cost_per_year_counts_for_the_time_that_the_flows_cover(read, header, dates, years):
    flows = f"{header},From,To,Pallets\n" + "".join(f"{date},A,B,1\n" for date in dates)
    sites = read(flows, sites="id,x,y,Fixed cost per year\nA,0,0,10\nB,1,1,10\n").sites
    assert sites.periods_covered("opening_costs") == pytest.approx(1 / years)


def test_the_volume_of_a_history_is_its_mean():
    flows = "Month,From,To,Pallets\n2024-01,A,B,1\n2024-02,A,B,2\n2024-03,A,B,3\n2024-04,A,B,34\n"
    options = ReadOptions(history="type1")
    assert check_table(Source("flows.csv", flows.encode()), "flows", options)["total"] == 10
