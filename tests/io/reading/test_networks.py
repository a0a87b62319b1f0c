"""Plants, candidates and customers in several tables, and the formats that bring them."""

from io import BytesIO

import numpy as np
import pytest
import xlsxwriter

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.io.reading import Question, ReadOptions, Source, read_dataset
from fuzzyhub.io.reading.sorting import sort_files
from fuzzyhub.io.template import write_inputs

BOOK = {
    "Stores": [["Store no", "Segment", "X", "Y", "Weekly demand"], [1, "big", 3, 4, 50], [2, "small", 6, 8, 20]],
    "Factories": [["Factory", "X", "Y"], ["North", 0, 9], ["South", 0, 0]],
    "Potential depots": [
        ["No", "Name", "X", "Y", "Rent per year", "Capacity per month", "Handling cost per unit"],
        [1, "Mill", 1, 1, 5200, 400, 0.5],
        [2, "Dock", 5, 5, 2600, None, 0.7],
    ],
}
DEMAND = "customer,demand\nA,5\nB,7\n"
SITES = "id,x,y,candidate,capacity\nA,0,0,no,\nB,3,4,no,\nH,3,0,yes,9\nK,0,4,Yes,\nP,9,9,no,\nQ,8,8,,\n"


def named(sites, mask):
    return [sites.names[site] for site in np.flatnonzero(mask)]


def test_sheets_give_their_roles_and_figures(xlsx):
    dataset = read_dataset(xlsx(BOOK))
    sites = dataset.sites
    assert (dataset.plants, dataset.flows.sum()) == (("North", "South"), 70)
    assert named(sites, sites.candidates) == ["Mill", "Dock"]
    mill = sites.index("Mill")
    assert (sites.opening_costs[mill], sites.capacities[mill], sites.handling[mill]) == (5200, 400, 0.5)
    assert sites.periods_covered("opening_costs") == 52
    assert sites.columns["Segment"][:2] == ("big", "small")


def test_files_give_their_roles_as_sheets_do(xlsx):
    files = [
        Source(f"{name}.csv", "\n".join(",".join(str(cell or 0) for cell in row) for row in rows).encode())
        for name, rows in BOOK.items()
    ]
    assert sort_files(files) == ["flows", "sites", "sites"]
    assert read_dataset(files[0], sites=files[1:]).sites.ids == read_dataset(xlsx(BOOK)).sites.ids


@pytest.mark.parametrize(
    ("texts", "kinds"),
    [
        (["id,lat,lon\nA,1,2\n", "from,to,km\nA,B,1\n", "from,to,t\nA,B,1\n"], ["sites", "distances", "flows"]),
        ([",A,B\nA,0,1\nB,1,0\n", ",A,B\nA,0,9\nB,9,0\n", "name\nA\nB\n"], ["flows", "costs", "sites"]),
        ([DEMAND, "from,to,t\nA,B,1\n"], ["sites", "flows"]),
    ],
)
def test_files_are_sorted_by_what_they_hold(texts, kinds):
    assert sort_files([Source("export.csv", text.encode()) for text in texts]) == kinds


def test_several_factories_are_pooled_and_one_is_an_origin(read):
    pooled = read(DEMAND, sites=SITES, factory=["P", "Q"])
    assert (pooled.plants, pooled.flows.tolist()) == (("P", "Q"), [[0, 0, 5, 7]])
    assert read(DEMAND, sites=SITES, factory="P").plants is None
    with pytest.raises(Question, match="--no-origin"):
        read(DEMAND, sites=SITES)


def test_only_the_candidates_among_the_sites_without_flows_are_kept(read):
    assert read(DEMAND, sites=SITES, no_origin=True).sites.ids == ("A", "B")
    dataset = read(DEMAND, sites=SITES, no_origin=True, only_candidates=True)
    assert (dataset.plants, named(dataset.sites, dataset.sites.candidates)) == ((), ["H", "K"])
    np.testing.assert_array_equal(dataset.sites.capacities, [np.nan, np.nan, 9, np.nan])


@pytest.mark.parametrize("costs", [",A,B\nH,1,2\nK,3,4\n", "from,to,cost\nH,A,1\nH,B,2\nK,A,3\nK,B,4\n"])
def test_costs_from_candidates_to_customers_are_enough(read, costs):
    dataset = read(DEMAND, costs, SITES, no_origin=True, only_candidates=True)
    assert dataset.costs[2:, :2].tolist() == [[1, 2], [3, 4]]
    assert np.isnan(dataset.costs[0, 1])


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Current hubs.csv", "City\nLyon\nDijon\n"),
        ("list.csv", "Depot,Open today\nLyon,x\nDijon,x\n"),
        ("list.csv", "Name,Status\nLyon,existing\nDijon,Existing\n"),
    ],
)
def test_a_short_list_of_today_s_hubs_adds_to_the_sites(name, text):
    flows = Source("f.csv", b"from,to,t\nLyon,Paris,1\nParis,Lille,2\n")
    sites = read_dataset(flows, sites=Source(name, text.encode())).sites
    assert (sites.ids, named(sites, sites.hubs_today)) == (("Lyon", "Paris", "Lille", "Dijon"), ["Lyon", "Dijon"])
    assert sites.candidates is None


def test_a_faulty_capacity_matters_only_if_it_is_used(read):
    sites = SITES.replace("yes,9", "yes,lots")
    assert read(DEMAND, sites=sites, no_origin=True, only_candidates=True).sites.capacities is None
    with pytest.raises(InputError, match='row 4, column E: "lots"'):
        read(DEMAND, sites=sites, no_origin=True, only_candidates=True, site_figures=("capacity",))


def test_a_pooled_dataset_is_written_and_read_back(xlsx):
    dataset, file = read_dataset(xlsx(BOOK)), BytesIO()
    with xlsxwriter.Workbook(file) as book:
        write_inputs(book, dataset)
    again = read_dataset(Source("report.xlsx", file.getvalue()), options=ReadOptions(only_candidates=True))
    assert (again.sites.names, again.sites.per) == (dataset.sites.names, dataset.sites.per)
    assert (again.plants, again.flows.tolist()) == (dataset.plants, dataset.flows.tolist())
    for name in ("coordinates", "candidates", "opening_costs", "capacities", "handling"):
        np.testing.assert_array_equal(getattr(again.sites, name), getattr(dataset.sites, name))


def test_twenty_thousand_customers_need_no_matrix(read):
    rows = "".join(f"c{n},{n % 200},{n // 200},1\n" for n in range(19_999))
    dataset = read("customer,x,y,demand\n" + rows, sites="plant,x,y\nP,0,0\n")
    assert (len(dataset.sites), len(dataset.lanes), len(dataset.unit_costs.values)) == (20_000, 19_999, 0)


FLOWS = [[1.5, 2, 3], [4, 0, 6], [7, 8.125, 0]]


@pytest.mark.parametrize(
    "text",
    [
        "3\n0.000 0.000\n3.000 4.000\n3.000 0.000\n1.5 2 3\n4 0 6\n7 8.125 0\n2\n3.0\n0.75\n2.0\n",
        " 3\r\n 0 0\r\n 3 4\r\n 3 0\r\n 1.5 2 3 4\r\n 0 6 7 8.125\r\n 0\r\n",
        "3\n1.5 2 3\n4 0 6\n7 8.125 0\n0 5 3\n5 0 4\n3 4 0\n",
    ],
)
def test_the_or_library_s_hub_format(read, text):
    dataset = read(text)
    assert (dataset.flows.tolist(), dataset.costs.tolist()) == (FLOWS, [[0, 5, 3], [5, 0, 4], [3, 4, 0]])


FIRST, SECOND = "A,0,5,7\nB,3,0,0\nC,0,11,0\n", "A,0,1,1\nB,1,0,0\nC,0,1,0\n"


def dated(period, rows, everywhere):
    return "".join(f"{period if everywhere or not n else ''},{row}\n" for n, row in enumerate(rows.splitlines()))


@pytest.mark.parametrize(
    "text",
    [
        f"2023\n,A,B,C\n{FIRST}\n2024\n,A,B,C\n{SECOND}",
        f"2023,A,B,C\n{FIRST}2024,A,B,C\n{SECOND}",
        f"site,A,B,C\n2023\n{FIRST}2024\n{SECOND}",
        "Year,From,A,B,C\n" + dated(2023, FIRST, True) + dated(2024, SECOND, True),
        ",,A,B,C\n" + dated(2023, FIRST, False) + dated(2024, SECOND, False),
    ],
)
def test_matrices_stacked_by_period(read, flows_of, text):
    sites = "id,x,y\nA,0,0\nB,3,4\nC,3,0\n"
    assert read(text, sites=sites).flows.sum(axis=1).tolist() == [14, 4, 12]
    history = read(text, sites=sites, history="type1").lanes.history
    assert (history.labels, history.flows.sum(axis=1).tolist()) == (("2023", "2024"), [26, 4])
    assert sum(flows_of(text, where={"year": "2024"}).values()) == 4


def test_figures_in_thousands_are_scaled_and_another_unit_is_pointed_out(read):
    sites = "Hub,Fixed cost (k€/year),Capacity ('000 t per year)\nLyon,750,120\n"
    dataset = read("from,to,pallets\nLyon,Metz,5\n", sites=sites)
    assert (dataset.sites.opening_costs[0], dataset.sites.capacities[0]) == (750_000, 120_000)
    assert any("names tonnes" in notice for notice in dataset.notices)


def test_a_status_beside_a_type_marks_todays_hubs(read):
    sites = "id,Status,Type\nLyon,Existing,DC\nMetz,Existing,Store\nNice,Potential,DC\n"
    found = read("from,to,qty\nLyon,Metz,5\nNice,Metz,5\n", sites=sites).sites
    assert (named(found, found.hubs_today), named(found, found.candidates)) == (["Lyon"], ["Lyon", "Nice"])


def test_french_sheets_give_their_roles(xlsx):
    book = {
        "Clients": [["Ville", "Demande"], ["Lyon", 5], ["Nice", 3]],
        "Usines": [["Ville"], ["Lille"]],
        "Entrepôts": [["Ville", "Coût fixe annuel", "Capacité annuelle"], ["Dijon", 900, 50]],
    }
    dataset = read_dataset(xlsx(book))
    assert (dataset.plants, named(dataset.sites, dataset.sites.candidates)) == (("Lille",), ["Dijon"])
    assert dataset.sites.per == {"opening_costs": "year", "capacities": "year"}


def test_a_short_list_without_a_role_is_told_how_to_get_one(read):
    with pytest.raises(InputError, match="--role today"):
        read("from,to,qty\nLyon,Metz,5\nNice,Metz,5\n", sites="Name\nMetz\n")


def test_a_whole_rate_gives_the_fingerprint_of_its_float(read):
    whole, exact = (read("from,to,qty\nLyon,Metz,5\n", rate=rate) for rate in (2, 2.0))
    assert whole.fingerprint == exact.fingerprint


def test_the_demand_of_other_customers_replaces_the_present_flows():
    present = Source("lanes.csv", b"from,to,qty\nLyon,Metz,5\nLyon,Nice,2\n")
    same, other = (
        Source("customers.csv", f"Customer,Country,Demand\n{first},FR,5\n{second},FR,7\n".encode())
        for first, second in (("Metz", "Nice"), ("Brest", "Pau"))
    )
    assert (sort_files([same], present), sort_files([other], present)) == (["sites"], ["flows"])
