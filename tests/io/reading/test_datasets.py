import numpy as np
import pytest

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.io.reading import Question, ReadOptions, read_dataset

FLOWS = "from,to,qty\nB,A,5\nA,C,7\n"
SITES = "id,x,y\nA,0,0\nB,3,4\nC,3,0\n"
COSTS = [[0, 5, 4], [5, 0, 3], [4, 3, 0]]


def noted(dataset, words):
    return any(words in notice for notice in dataset.notices)


def test_sites_keep_the_order_of_the_flows_and_costs_come_from_distance(read):
    dataset = read(FLOWS, sites=SITES, rate=2)
    assert dataset.sites.ids == ("B", "A", "C")
    assert (dataset.costs / 2).tolist() == COSTS


@pytest.mark.parametrize(
    ("costs", "notice"),
    [
        (",A,B,C\nA,0,5,3\nB,,0,4\nC,,,0\n", "mirrored"),
        (",A,B,C\nA\nB,5\nC,3,4\n", "mirrored"),
        (",A,B,C\nA,0,5,3\nB,0,0,4\nC,0,0,0\n", "all zeros"),
        ("from,to,km\n a ,b,5\nC,A,3\nB,C,4\nB,C,4\n", "mirrored"),
        (",A,B,C\nA,9,5,3\nB,5,9,4\nC,3,4,9\n", "diagonal was ignored"),
        (",A,B,C,D\nA,0,5,3,\nB,5,0,4,\nC,3,4,0,\nD,,,,0\n", 'ignored: "D"'),
        ("0,5,3\n5,0,4\n3,4,0\n", "order of the sites"),
        ("from,to,Cost (€/km),Distance\nA,B,1.2,5\nA,C,1.3,3\nB,C,1.1,4\n", "Cost (€/km)"),
        (",A,B,C,Supply\nA,0,5,3,90\nB,5,0,4,80\nC,3,4,0,70\nDemand,6,7,8,\n", 'rows not used: "Demand"'),
    ],
)
def test_forms_of_the_same_costs(read, costs, notice):
    dataset = read(FLOWS, costs, SITES)
    assert dataset.costs.tolist() == COSTS
    assert noted(dataset, notice)


def test_costs_without_labels_need_an_order(read):
    with pytest.raises(InputError, match="Label its rows"):
        read(FLOWS, "0,5,3\n5,0,4\n3,4,0\n")


def test_flows_without_labels_take_those_of_the_sites(read):
    dataset = read("0,5,0\n0,0,7\n1,0,0\n", sites=SITES)
    assert (dataset.sites.ids, dataset.flows[1, 2]) == (("A", "B", "C"), 7)


def test_a_blank_cost_is_asked_about_and_filled(read):
    costs = "from,to,cost\nA,B,10\nA,C,6\n"
    with pytest.raises(Question, match=r'"B".*"C".*--fill-costs shortest-path.*--fill-costs coordinates'):
        read(FLOWS, costs, SITES)
    assert read(FLOWS, costs, fill_costs="shortest-path").costs[0, 2] == 16
    assert read(FLOWS, costs, SITES, fill_costs="coordinates").costs[0, 2] == 8
    assert read(FLOWS, costs, SITES, fill_costs="coordinates", rate=3).costs[0, 2] == 12


@pytest.mark.parametrize(
    ("costs", "sites", "cause"),
    [
        ("from,to,cost\nA,B,1\nA,B,2\n", None, "row 3.*conflicts with 1 in row 2"),
        ("from,to,cost\nA,B,1\n", None, 'flows.csv, row 3: "C" is not in the costs'),
        (None, SITES + "A,1,1\n", "row 5.*listed twice"),
        (None, SITES.replace("B,3,4", "B,3,"), "row 3.*blank"),
        (None, SITES.replace("B,3,4", "B,,"), 'no x and y for "B"'),
        (None, "id,lat,lon\nA,95,120\nB,1,1\nC,2,2\n", "row 2.*latitude 95"),
        (None, "id,x,y,opening_cost\nA,0,0,1\nB,3,4,\nC,3,0,-1\n", r"(?s)row 3.*blank.*row 4.*negative"),
        (None, None, "no costs and no coordinates"),
    ],
)
def test_faults_between_the_tables(read, costs, sites, cause):
    with pytest.raises(InputError, match=cause):
        read(FLOWS, costs, sites)


def test_the_faults_of_all_files_come_together(read):
    with pytest.raises(InputError) as raised:
        read(FLOWS + "A,B,-1\n", "from,to,cost\nA,B,x\nA,C,2\n", SITES + "A,1,1\n")
    assert {fault.split(",")[0] for fault in raised.value.faults} == {"flows.csv", "costs.csv", "sites.csv"}


def test_a_cost_that_is_marked_unknown_is_a_blank_one(read):
    assert read(FLOWS, "from,to,km\nA,B,5\nA,C,3\nB,C,n/a\n", fill_costs="shortest-path").costs[0, 2] == 8


def test_a_missing_cost_points_to_a_misspelt_site(read):
    with pytest.raises(Question, match=r'Row 4 has "Tabirz". Did you mean "Tabriz"'):
        read("from,to,qty\nA,B,1\nA,Tabriz,1\n", "from,to,km\nA,B,1\nA,Tabriz,1\nB,Tabirz,1\n")


def test_distances_beside_the_flows_are_offered_as_the_costs(read):
    table = "from,to,qty,km\nB,A,5,5\nA,C,7,3\nB,C,0,4\n"
    assert noted(read(table, sites=SITES), 'to use "km" as the costs')
    assert read(table, table).costs.tolist() == COSTS


@pytest.mark.parametrize(
    ("typed", "listed"),
    [("7.0", "7"), ("Afyon", "Afyonkarahisar"), ("Tabirz", "Tabriz"), ("Zurich", "Zürich"), ("601", "00601")],
)
def test_a_near_miss_is_suggested_and_never_merged(read, typed, listed):
    with pytest.raises(InputError, match=f'row 2: "{typed}" is not in the site list.*Did you mean "{listed}"'):
        read(f"from,to,qty\n{typed},A,1\n", sites=f"id,x,y\nA,0,0\n{listed},1,1\n")


def test_extra_sites_are_ignored_or_become_candidates(read):
    sites = "Code,Site name,X,Y,Opening cost\nD,Dd,9,9,4\nA,Aa,0,0,1\nB,Bb,3,4,2\nC,Cc,3,0,3\nTotal,,,,10\n"
    assert noted(read(FLOWS, sites=sites), '1 site without flows ("D") ignored')
    dataset = read(FLOWS, sites=sites, candidates=True)
    assert dataset.sites.names == ("Bb", "Aa", "Cc", "Dd")
    assert (dataset.sites.opening_costs.tolist(), dataset.flows.sum()) == ([2, 1, 3, 4], 12)


@pytest.mark.parametrize("codes", [("", "", ""), ("A", "", "C")])
def test_a_site_with_a_blank_code_goes_by_its_name(read, codes):
    assert read(FLOWS, sites="code,name,x,y\n{},A,0,0\n{},B,3,4\n{},C,3,0\n".format(*codes)).costs.tolist() == COSTS


def test_flows_may_use_the_names_and_costs_the_ids(read):
    dataset = read(FLOWS, "from,to,km\n1,2,5\n1,3,3\n2,3,4\n", "id,name\n1,A\n2,B\n3,C\n")
    assert dataset.costs.tolist() == COSTS


def test_corner_columns_add_up_and_leave_other_lanes_open(read):
    flows = "from,to,flow,low,inner_low,inner_high,high\nA,B,10,6,8,11,14\nA,B,5,,,,\nA,B,2,1,,,4\nB,C,3,,,,\n"
    corners = read(flows, sites=SITES).corners
    assert {name: values[0, 1] for name, values in corners.items()} == {
        "low": 12,
        "inner_low": 14,
        "inner_high": 20,
        "high": 23,
    }
    assert np.isnan(corners["low"][1, 2])


def test_a_trapezoid_is_likely_at_the_middle_of_its_top(read):
    assert read("from,to,low,top_low,top_high,high\nA,B,1,2,6,9\n", sites=SITES).flows[0, 1] == 4


@pytest.mark.parametrize(
    ("row", "cause"), [("5,9,7", r"low \(9\) above high \(7\)"), ("5,6,7", r"low \(6\) above flow")]
)
def test_corners_out_of_order_name_the_flow(read, row, cause):
    with pytest.raises(InputError, match=f'row 2: the flow from "A" to "B" has {cause}'):
        read(f"from,to,flow,min,max\nA,B,{row}\n", sites=SITES)


def test_a_missing_file_and_bad_options_are_input_errors(tmp_path):
    with pytest.raises(InputError, match="cannot be opened"):
        read_dataset(tmp_path / "absent.csv")
    for options in ({"rate": -1}, {"history": "yes"}, {"percentiles": (60, 70, 80, 90)}):
        with pytest.raises(InputError):
            ReadOptions(**options)
