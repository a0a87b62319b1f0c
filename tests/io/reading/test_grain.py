"""Rows are added up only where they are parts of one whole."""

import pytest

from fuzzyhub.io.reading import Question, ReadOptions

LINES = "{},From,To,{}\n7,A,B,50\n7,A,B,50.0\n8,A,B,50\n9,A,B,20\n9,A,B,20\n9,A,B,20\n10,A,B,5\n10,A,B,5\n"


def answered(flows_of, text, answer, **options):
    with pytest.raises(Question) as asked:
        flows_of(text, ReadOptions(**options))
    assert answer in asked.value.choices
    return flows_of(text, asked.value.answered(answer, ReadOptions(**options)))


@pytest.mark.parametrize("headers", [("Order No", "Order weight"), ("Sendungsnummer", "Sendungsgewicht")])
def test_a_documents_total_counts_once(flows_of, headers):
    assert flows_of(LINES.format(*headers)) == {("A", "B"): pytest.approx(125)}
    assert flows_of(LINES.format(*headers), ReadOptions(repeated_flows="each")) == {("A", "B"): 220}


def test_a_repeat_that_no_header_explains_is_a_question(flows_of):
    assert answered(flows_of, LINES.format("Delivery no", "Weight"), "once") == {("A", "B"): pytest.approx(125)}


@pytest.mark.parametrize(
    ("text", "total"),
    [
        (LINES.format("Order", "Line weight"), 220),
        (LINES.format("Order", "Weight") + "11,A,B,1\n11,A,B,2\n", 223),
        ("Order,From,To,Pallets\n1,A,B,1\n1,A,B,1\n2,A,B,1\n2,A,B,1\n3,A,B,1\n3,A,B,1\n", 6),
        ("Shipment,From,To,Shipment weight\n1,A,B,9\n1,B,C,9\n", 18),
        ("From,To,Carrier,Product,Value\nA,B,X,Milk,1\nA,B,Y,Milk,2\nA,B,Y,Cream,4\n", 7),
        ("From,To,Month,Version,Qty\nA,B,Jan,Actual,1\nA,B,Feb,Forecast,2\n", 3),
        ("From,To,Direction,Qty\nA,B,Inbound,1\nA,B,Outbound,2\n", 3),
        ("From,To,VAT,Qty\nA,B,Excluded,1\nA,B,Included,2\n", 3),
        ("From,To,Average weekly pallets\nA,B,6\n", 6),
    ],
)
def test_ordinary_rows_add_up(flows_of, text, total):
    assert sum(flows_of(text).values()) == total


def test_a_charge_on_each_line_is_paid_once(read):
    text = "Invoice no,From,To,kg,Invoice amount\n1,A,B,30,80\n1,A,B,10,80\n2,A,B,60,120\n"
    dataset = read(text, text)
    assert dataset.spend == 200
    assert dataset.unit_costs.listed(2, 0, 1) == 2


@pytest.mark.parametrize(
    "rows", ["1,A,B,40,80\n1,A,B,40,80\n2,A,B,60,120\n", "1,A,B,-30,60\n2,A,B,-10,20\n3,A,B,-60,120\n"]
)
def test_costs_are_divided_by_the_flows_as_they_were_read(read, rows):
    text = "Shipment,From,To,Shipment weight,Shipment charge\n" + rows
    dataset = read(text, text)
    assert (dataset.flows[0, 1], dataset.costs[0, 1]) == (100, 2)


def test_a_billing_amount_is_a_charge(read):
    assert read("From,To,kg,Billing Amount\nA,B,3,80\n", sites="id,x,y\nA,0,0\nB,1,1\n").spend == 80


@pytest.mark.parametrize(
    ("header", "value", "kinds"),
    [
        ("Kennzahl", "Value", ("Gewicht", "Umsatz")),
        ("Attribute", "Amount", ("Pallets", "Sales EUR")),
        ("Scenario", "Qty", ("Base", "Growth")),
        ("Type", "Qty", ("Ist", "Plan")),
        ("Active", "Qty", ("yes", "no")),
    ],
)
def test_stacked_kinds_are_a_question(flows_of, header, value, kinds):
    text = f"From,To,{header},{value}\nA,B,{kinds[0]},3\nA,B,{kinds[1]},40\n"
    assert answered(flows_of, text, kinds[0]) == {("A", "B"): 3}
    assert answered(flows_of, text, "*") == {("A", "B"): 43}


def test_inbound_rows_run_to_the_warehouse(flows_of):
    text = "Warehouse,Store,In/Out,Cases\nW,S,OUT,9\nW,S,IN,2\n"
    assert flows_of(text) == {("W", "S"): 9, ("S", "W"): 2}
    assert answered(flows_of, text.replace("Warehouse", "Supplier"), "IN") == {("W", "S"): 2}


def test_a_list_of_stops_carries_each_load_twice(flows_of):
    text = "Stop type,City,kg\nCollection,A,5\nDelivery,B,5\n"
    assert answered(flows_of, text, "Delivery", no_origin=True) == {(None, "B"): 5}


@pytest.mark.parametrize(
    ("header", "on", "off"), [("Status", "", "Excluded"), ("Include", "1", "0"), ("Exclude?", "", "x")]
)
def test_excluded_rows_are_left_out(flows_of, read, header, on, off):
    text = f"From,To,Qty,{header}\nA,B,3,{on}\nA,B,40,{off}\n"
    assert flows_of(text) == {("A", "B"): 3}
    assert flows_of(text, where={header: "*"}) == {("A", "B"): 43}
    sites = f"id,x,y,{header}\nA,0,0,{on}\nB,1,1,{on}\nC,2,2,{off}\nD,3,3,{on}\n"
    assert read(text, sites=sites, candidates=True).sites.ids == ("A", "B", "D")


@pytest.mark.parametrize("headers", ["Avg kg,No of orders", "Weight per delivery,Deliveries"])
def test_an_average_is_multiplied_by_its_count(flows_of, headers):
    assert flows_of(f"From,To,{headers}\nA,B,50,3\nA,C,7,2\n") == {("A", "B"): 150, ("A", "C"): 14}


@pytest.mark.parametrize(
    ("answer", "flows"),
    [("drop", {"B": 10, "C": 1}), ("net", {"B": 7}), ("issues", {"B": 3, "C": 2})],
)
def test_negative_rows_have_three_ways_on(flows_of, answer, flows):
    found = answered(flows_of, "From,To,Qty\nA,B,10\nA,B,-3\nA,C,1\nA,C,-2\n", answer)
    assert {end: flow for (_, end), flow in found.items()} == pytest.approx(flows)


def test_a_stock_ledger_writes_issues_as_negative(flows_of):
    assert flows_of("From,To,Qty\nA,B,10-\nA,B,3-\nA,C,2-\n") == {("A", "B"): 13, ("A", "C"): 2}


def test_columns_in_one_unit_can_be_added_up(flows_of):
    text = "Store,Qty dry,Qty chilled\nA,1,20\nB,,300\n"
    assert answered(flows_of, text, "Qty dry+Qty chilled", no_origin=True) == {(None, "A"): 21, (None, "B"): 300}
    with pytest.raises(Question) as asked:
        flows_of("From,To,Pallets,Weight\nA,B,1,20\n")
    assert list(asked.value.choices) == ["Pallets", "Weight"]
