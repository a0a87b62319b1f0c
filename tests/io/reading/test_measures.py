"""What a number means: invoices, rival measures, units, codes for no route, and sums among the parts."""

import pytest

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.io.reading import Question, ReadOptions, Source, TableOptions, read_dataset

INVOICES = "from,to,pallets,{}\nA,B,10,500\nA,B,30,700\nA,C,2,90\nB,C,5,200\n"


@pytest.mark.parametrize(
    "header",
    ["Total cost", "Invoice amount", "Freight (EUR)", "Charges", "Spend USD", "Cost per load", "Freight cost w/ fuel"],
)
def test_an_invoice_is_divided_by_its_quantity(read, header):
    dataset = read(INVOICES.format(header), INVOICES.format(header))
    assert dataset.costs[0, 1] == 30
    assert (dataset.flows * dataset.costs).sum() == dataset.spend == 1490


@pytest.mark.parametrize("header", ["Cost", "Transport cost", "Price", "Freight rate"])
def test_a_cost_that_may_be_either_is_a_question(read, header):
    with pytest.raises(Question, match="--costs-are total"):
        read(INVOICES.format(header), INVOICES.format(header))
    dataset = read(INVOICES.format(header), INVOICES.format(header), costs_are="total")
    assert (dataset.costs[0, 1], dataset.spend) == (30, 1490)


@pytest.mark.parametrize("header", ["cost", "Freight rate", "Cost per pallet", "Total distance"])
def test_rates_and_distances_are_not_divided(read, header):
    table = f"from,to,pallets,{header}\nA,B,10,5\nA,C,2,3\nB,C,5,4\n"
    dataset = read(table, table)
    assert (dataset.costs[0, 1], dataset.spend) == (5, None)


def test_invoices_follow_the_measure_and_the_filter_of_the_flows():
    book = Source("a.csv", b"from,to,kg,pallets,mode,freight cost\nLyon,Paris,900,2,road,80\nLyon,Paris,5,1,air,700\n")
    options = ReadOptions(flows=TableOptions(columns={"flow": "pallets"}, where={"mode": "road"}))
    assert read_dataset(book, book, options=options).costs[0, 1] == 40


@pytest.mark.parametrize(
    "text",
    [
        "from,to,pax,cargo\nA,B,0,70\nB,A,9,1\n",
        "from,to,parcels,crates\nA,B,0,70\nA,C,0,20\nB,A,9,1\n",
        "from,to,qty,Einh.\nA,B,4,ST\nB,A,9,KAR\n",
        "from,to,pack,qty\nA,B,Cases,4\nB,A,Pallets,9\nA,C,Eaches,1\n",
        "from,to,Gebinde,qty\nA,B,FL,4\nB,A,KI,9\nA,C,PAL,1\n",
        "from,to,qty,UM\nA,B,4,FL\nB,A,9,KI\n",
        "from,to,qty\nCA,TX,5\nCA,NY,6\nCA,United States,11\n",
        "from,to,qty,uom\nA,B,4,Kiste\nB,A,9,Fass\n",
    ],
)
def test_rival_measures_and_mixed_units_are_a_question(flows_of, text):
    with pytest.raises(Question):
        flows_of(text)


@pytest.mark.parametrize(
    "cells", [("Unit", "6x330ml", "24x500ml"), ("UoM", "12", "24"), ("unit", "kg", "KGS"), ("to country", "PL", "MT")]
)
def test_pack_sizes_and_spellings_are_no_rival_units(flows_of, cells):
    assert sum(flows_of("from,to,qty,{}\nA,B,4,{}\nB,A,9,{}\n".format(*cells)).values()) == 13


LINE = "from,to,t\nA,B,1\nB,C,1\nC,D,1\nA,D,1\n"


@pytest.mark.parametrize("code", ["99999", "9999.99", "1e9", "1000000", "4294967295", "3.4e38", "0"])
@pytest.mark.parametrize("form", ["matrix", "list"])
def test_a_code_for_no_route_is_no_distance(read, code, form):
    costs = {
        "matrix": f",A,B,C,D\nA,0,100,210,{code}\nB,100,0,120,200\nC,210,120,0,90\nD,{code},200,90,0\n",
        "list": f"from,to,km\nA,B,100\nA,C,210\nA,D,{code}\nB,C,120\nB,D,200\nC,D,90\n",
    }[form]
    with pytest.raises(Question, match="no route"):
        read(LINE, costs)
    assert read(LINE, costs, fill_costs="shortest-path").costs[0, 3] == 300


def test_true_zeros_and_long_hauls_stay(read):
    twins = ",A,B,C,D\nA,0,0,210,9000\nB,0,0,210,9000\nC,210,210,0,8900\nD,9000,9000,8900,0\n"
    assert read(LINE, twins).costs[0].tolist() == [0, 0, 210, 9000]
    assert read(LINE, twins.replace("8900", "1e9"), no_route="keep").costs[2, 3] == 1e9


TRADE = {("DE", "FR"): 10, ("DE", "IT"): 6, ("DE", "US"): 3, ("FR", "IT"): 4, ("FR", "US"): 2}
ROWS = "exporter,importer,t\n" + "".join(f"{a},{b},{t}\n" for (a, b), t in TRADE.items())


@pytest.mark.parametrize(
    "text",
    [
        ROWS + "DE,World,19\nFR,World,6\n",
        ROWS + "DE,World,25\nFR,World,9\nDE,Extra-EU27,9\n",
        ROWS + "DE,European Union,16\nFR,European Union,4\n",
        ROWS + "EU28,US,5\nEU28,IT,10\n",
        ",FR,IT,US,EU27,World\nDE,10,6,3,16,19\nFR,,4,2,4,6\n",
    ],
)
def test_sums_among_the_parts_are_left_out(flows_of, text):
    assert flows_of(text) == TRADE
    assert "twice" in flows_of.notices


def test_a_group_that_may_be_a_sum_is_a_question_and_continents_are_sites(flows_of):
    with pytest.raises(Question, match=r'"OECD".*--totals drop'):
        flows_of(ROWS + "DE,OECD,18\nFR,OECD,5.5\n")
    with pytest.raises(Question, match='"Überall" is the sum'):
        flows_of(
            "from,to,t\n"
            + "".join(f"{a},X,{n}\n{a},Y,{n + 3}\n{a},Überall,{2 * n + 3}\n" for n, a in enumerate("ABC", 1))
        )
    assert len(flows_of("from,to,t\nEurope,Asia,5\nAsia,Europe,9\nAsia,Africa,1\nUS,Europe,4\n")) == 4
    assert len(flows_of(ROWS + "DE,Rest of world,7\nFR,South Africa,1\n")) == 7


ORDERS = """date,from,to,status,mode,qty
2023-05-02,A,B,Done,road,1
2024-01-09,A,B,Cancelled,road,2
2024-03-01,A,B,,"sea, deep",4
"""


@pytest.mark.parametrize(
    ("filters", "total"),
    [
        ({"where_not": {"status": "cancelled"}}, 5),
        ({"where": {"Status": "done,(blank)"}}, 5),
        ({"where": {"mode": "sea, deep"}}, 4),
        ({"where": {"year": "2024"}}, 6),
        ({"where": {"date": ["2024"], "E": "road"}}, 2),
        ({"where_not": {"mode": "air"}}, 7),
    ],
)
def test_filters_keep_or_drop_rows(flows_of, filters, total):
    assert flows_of(ORDERS, **filters) == {("A", "B"): total}


def test_cancelled_rows_are_pointed_out_and_a_wrong_filter_is_named(flows_of):
    flows_of(ORDERS)
    assert "--where 'status!=Cancelled'" in flows_of.notices
    for where, cause in (({"mode": "raod"}, 'Did you mean "road"'), ({"staus": "x"}, 'Did you mean "status"')):
        with pytest.raises(InputError, match=cause):
            flows_of(ORDERS, where=where)
    with pytest.raises(InputError, match="no columns to filter"):
        flows_of(",A,B\nA,0,1\nB,2,0\n", where={"A": "1"})


def test_a_row_that_is_filtered_out_may_be_faulty(flows_of):
    assert flows_of("from,to,status,qty\nA,B,ok,3\nA,,void,-1\n", where_not={"status": "void"}) == {("A", "B"): 3}


def test_a_cost_per_load_is_a_unit_cost_where_the_flows_are_loads(read):
    lanes = "from,to,loads,cost per load\nA,B,10,500\n"
    assert read(lanes, lanes).costs[0, 1] == 500


@pytest.mark.parametrize(
    ("headers", "rows", "spend"),
    [
        ("Invoice value,Freight cost", ("9000,10", "500,20", "700,30"), 60),
        ("Freight charge,Total charge", ("9,10", "15,20", "27,30"), 60),
        ("Mode,Shipping cost", ("road,10", "road,90", "rail,900"), 1000),
        ("Freight cost,Currency", ("10,EUR", "90,PLN", "900,EUR"), None),
    ],
)
def test_the_real_spend_is_all_that_was_paid_for_carriage(read, headers, rows, spend):
    flows = "from,to,kg,{}\nLyon,Metz,1,{}\nLyon,Nice,10,{}\nMetz,Nice,100,{}\n".format(headers, *rows)
    assert read(flows).spend == spend


@pytest.mark.parametrize("column", ["Einh,Stück,Palette", "Measure,Litres,Gallons", "St,KG,PAL", "ISO,KGM,PCE"])
def test_mixed_units_are_known_in_words_and_codes(flows_of, column):
    with pytest.raises(Question, match="mixes"):
        flows_of("from,to,qty,{}\nA,B,1,{}\nB,C,2,{}\n".format(*column.split(",")))


def test_a_flow_column_of_words_is_not_the_measure(flows_of):
    assert flows_of("from,to,flow,tonnes\nA,B,Export,4\n") == {("A", "B"): 4}


@pytest.mark.parametrize("code", [999, 88888])
def test_a_value_far_above_the_rest_on_several_lanes_is_no_route(read, code):
    costs = f"from,to,km\nA,B,10\nB,C,20\nC,D,30\nA,C,{code}\nA,D,{code}\nB,D,{code}\n"
    assert read("from,to,qty\nA,D,1\nB,C,1\n", costs, fill_costs="shortest-path").costs[0, 1] == 60


UNNAMED_SUMS = {
    "a country among its states": (",Texas,Utah,United States\nA,10,5,40\nB,4,3,30\n", 22),
    "a code among its parts": (",DE1,DE2,DE\nA,10,5,15\nB,4,3,7\n", 22),
    "subtotals": (",a,b,North,c,d,South\nP,10,5,15,2,4,6\nQ,7,1,8,9,3,12\nR,17,11,28,19,13,32\n", 101),
}


@pytest.mark.parametrize(("matrix", "total"), UNNAMED_SUMS.values(), ids=UNNAMED_SUMS)
def test_a_sum_with_an_ordinary_name_is_a_question(flows_of, matrix, total):
    with pytest.raises(Question, match="--totals drop"):
        flows_of(matrix)
    assert sum(flows_of(matrix, totals="drop").values()) == total
