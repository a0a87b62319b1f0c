"""Distances, apart from costs."""

from io import BytesIO

import numpy as np
import pytest
import xlsxwriter

from fuzzyhub import InputError, ReadOptions, TableOptions, read_dataset
from fuzzyhub.io.reading import Source
from fuzzyhub.io.template import write_inputs

FLOWS = "from,to,flow\nA,B,1\nB,C,2\n"
SITES = "id,x,y\nA,0,0\nB,3,0\nC,3,4\n"
KM = [[0, 10, 30], [10, 0, 20], [30, 20, 0]]
MATRIX = ",A,B,C\nA,0,10,30\nB,10,0,20\nC,30,20,0\n"
LIST = "from,to,{}\nA,B,10\nB,C,20\nC,A,30\n"
MONEY = "from,to,cost\nA,B,1\nB,C,5\nC,A,7\n"


def read(costs=None, distances=None, sites=SITES, **options):
    texts = {"flows": FLOWS, "costs": costs, "sites": sites, "distances": distances}
    files = {kind: text and Source(f"{kind}.csv", text.encode()) for kind, text in texts.items()}
    return read_dataset(**files, options=ReadOptions(**options))


def km(dataset):
    return dataset.geography.distance(np.arange(3)[:, None], np.arange(3)).tolist()


@pytest.mark.parametrize("sites", [SITES, None])
@pytest.mark.parametrize("table", [MATRIX, LIST.format("km"), "from,to,cost,km\nA,B,1,10\nB,C,5,20\nC,A,7,30\n"])
def test_without_a_cost_table_a_unit_costs_the_rate_times_the_km(table, sites):
    dataset = read(distances=table, sites=sites, rate=0.5)
    assert (km(dataset), (2 * dataset.costs).tolist(), dataset.geography.source) == (KM, KM, "table")


def test_a_cost_table_keeps_the_costs_and_the_distances_keep_the_km():
    dataset = read(MONEY, MATRIX)
    assert (km(dataset), dataset.costs[1, 2]) == (KM, 5)


def test_a_cost_table_that_says_km_is_the_distances_too_and_its_costs_stay():
    dataset = read(LIST.format("Distance (km)"))
    assert km(dataset) == dataset.costs.tolist() == KM
    miles = read(LIST.format("miles"))
    assert (miles.costs[0, 1], km(miles)[0][1]) == (10, pytest.approx(16.09344))
    assert read(MATRIX).geography.source == read(MONEY).geography.source == "straight"


def test_a_rate_makes_a_cost_table_one_of_distances_unless_it_says_money():
    dataset = read(MATRIX, rate=2)
    assert (km(dataset), dataset.costs[0, 1], dataset.notices[0].weight) == (KM, 20, "warning")
    money = read(MONEY, rate=2)
    assert (money.distances, money.costs[0, 1]) == (None, 1)
    assert any("rate was not used" in notice for notice in money.notices)


def test_a_missing_distance_takes_the_straight_line_or_is_asked_about():
    gap = "from,to,km\nA,B,10\nB,C,20\n"
    dataset = read(distances=gap)
    assert km(dataset)[0] == [0, 10, 5]
    assert "no distance for 1 pair" in dataset.notices[0]
    with pytest.raises(InputError, match='the distance is missing between "A"'):
        read(distances=gap, sites=None)
    assert km(read(distances=gap, sites=None, fill_costs="shortest-path")) == KM
    with pytest.raises(InputError, match='"C" is not in the distances'):
        read(distances="from,to,km\nA,B,10\n")


def test_a_further_sheet_of_distances_is_offered_and_used_if_asked_for(xlsx):
    sheets = {"Flows": FLOWS, "Costs": MONEY, "Road km": MATRIX, "Sites": SITES}
    book = xlsx({name: [line.split(",") for line in text.splitlines()] for name, text in sheets.items()})
    assert read_dataset(book).distances is None
    assert "--sheet 'distances:Road km'" in read_dataset(book).notices[0]
    assert km(read_dataset(book, options=ReadOptions(distances=TableOptions(sheet="Road km")))) == KM


@pytest.mark.parametrize("given", [{"costs": MONEY}, {"rate": 0.5}, {}, {"distances": "from,to,km\nA,B,9\nB,C,8\n"}])
def test_the_workbook_of_a_dataset_reads_back_with_its_distances(given):
    dataset, file = read(**{"distances": MATRIX, **given}), BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        write_inputs(workbook, dataset)
    again = read_dataset(Source("book.xlsx", file.getvalue()))
    assert (km(again), again.costs.tolist()) == (km(dataset), dataset.costs.tolist())
