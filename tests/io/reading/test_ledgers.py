"""Deliveries from today's hubs, with what was paid for them."""

import numpy as np
import pytest

from fuzzyhub import InputError, Question

SITES = "id,type,x,y\nNorth,current depot,0,9\nSouth,current depot,0,0\nWorks,plant,9,9\nA,,1,8\nB,,2,1\nC,,5,5\n"
HEADER = "Date,From,To,Tonnes,Freight cost"
ROWS = [
    "2025-01-05,North,A,2,100",
    "2025-01-09,South,A,1,90",
    "2025-01-28,North,South,20,400",
    "2025-02-03,South,B,4,150",
    "2025-02-11,South,Works,6,200",
    "2025-02-15,North,C,3,",
    "2025-02-27,North,C,1,-30",
]


def ledger_of(rows=ROWS, header=HEADER):
    return "\n".join([header, *rows]) + "\n"


def said(dataset, words):
    return [notice for notice in dataset.notices if words in notice]


def test_hubs_demand_history_and_transfers_all_come_from_the_one_file(read):
    dataset = read(ledger_of(), sites=SITES, ledger=True, history="type1", period="month")
    ids, lanes, ledger = np.array(dataset.sites.ids), dataset.lanes, dataset.ledger
    assert (dataset.plants, set(ids[dataset.sites.hubs_today])) == (("Works",), {"North", "South"})
    by_customer = dict(zip(ids[lanes.destinations], lanes.history.flows.T.tolist(), strict=True))
    assert by_customer == {"A": [3, 0], "B": [0, 4], "C": [0, 4]}
    assert (ledger.paid, dataset.spend, ledger.transfer_volume, ledger.transfer_cost) == (170, 170, 13, 300)
    assert ledger.rows.tolist() == [2, 3, 5, 7, 8]
    assert said(dataset, "blank in 1 row and negative in 1 row")[0].weight == "warning"


def test_without_the_option_the_flows_stay_as_they_are_and_a_warning_names_it(read):
    dataset = read(ledger_of([row for row in ROWS if "North,South" not in row]), sites=SITES)
    assert (dataset.plants, dataset.ledger) == (None, None)
    assert said(dataset, "--ledger")[0].weight == "warning"
    assert said(dataset, "--calibrate")
    assert not said(read(ledger_of(), sites=SITES, ledger=False), "--ledger")


def test_the_supply_is_asked_for_where_no_plant_is_listed(read):
    sites = SITES.replace("plant", "")
    with pytest.raises(Question, match="Which plants supply the hubs"):
        read(ledger_of(), sites=sites, ledger=True)
    named = read(ledger_of(), sites=sites, ledger=True, factory="Works")
    assert (named.plants, named.ledger.transfer_volume) == (("Works",), 26)
    assert read(ledger_of(), sites=sites, ledger=True, no_origin=True).plants == ()


def test_a_depot_and_a_customer_may_share_a_number(read):
    sites = "id,type,x,y\n1,warehouse,0,0\n2,warehouse,9,0\n1,customer,3,3\n2,customer,8,8\n"
    dataset = read("Warehouse,Customer,Qty\n1,2,5\n2,1,7\n1,1,1\n", sites=sites, ledger=True, no_origin=True)
    assert (dataset.lanes.flows.sum(), dataset.ledger.transfer_volume) == (13, 0)


def test_a_sheet_of_sizes_lists_no_depots_and_a_cost_to_open_is_no_fixed_cost(read, xlsx):
    sheets = {
        "Customers": [["id", "x", "y"], ["A", 1, 8], ["B", 2, 1]],
        "Current depots": [["Name", "x", "y", "Cost to open", "Fixed cost per year"], ["North", 0, 9, 900, 40]],
        "Depot sizes": [["Size", "Capacity"], ["Small", 10]],
    }
    sites = read(ledger_of(["2025-01-05,North,A,2,100"]), sites=xlsx(sheets), ledger=True, no_origin=True).sites
    assert (sites.ids, sites.opening_costs[0]) == (("North", "A"), 40)


INVOICES = ["I1,North,A,1,120", "I1,North,A,3,120", "I2,South,B,2,80", "I3,South,C,1,90", "I3,South,C,2,90"]


def test_an_invoice_total_on_each_of_its_rows_counts_once(read):
    flows = ledger_of(INVOICES, "Invoice no,From,To,Tonnes,Freight cost")
    dataset = read(flows, sites=SITES, ledger=True)
    assert dataset.ledger.charges == pytest.approx([30, 90, 80, 30, 60])
    assert said(dataset, "--repeated-charges each")[0].weight == "warning"
    assert read(flows, sites=SITES, ledger=True, repeated_charges="each").ledger.paid == 500


def test_without_invoice_numbers_a_repeated_total_is_named(read):
    flows = ledger_of([row[3:] for row in INVOICES], "From,To,Tonnes,Freight cost")
    assert said(read(flows, sites=SITES, ledger=True), "--repeated-charges once")[0].weight == "warning"
    assert read(flows, sites=SITES, ledger=True, repeated_charges="once").ledger.paid == 290


def test_a_minimum_charge_is_no_repeated_total(read):
    rows = [f"2025-01-0{day},North,A,0.{day + size},45" for day in (1, 2, 3) for size in (0, 1)]
    assert not said(read(ledger_of(rows), sites=SITES, ledger=True), "repeat the")


@pytest.mark.parametrize(
    ("header", "rows", "words"),
    [
        ("From,To,Tonnes,Freight cost,Currency", ["North,A,1,90,EUR", "North,B,1,900,TRY"], '"Currency" mixes'),
        ("From,To,Tonnes,Freight cost", ["North,A,1,€90", "North,B,1,$95"], "mix the units"),
        ("From,To,Tonnes,Freight cost", ["North,A,1,90", "North,B,1,tbc", "North,C,1,9"], "row 3, column D"),
        ("From,To,Tonnes,Freight cost", ["North,A,1,0", "North,B,1,0"], "no positive charge"),
        ("From,To,Tonnes,Freight cost", ["North,South,1,9", "South,North,1,9"], "not deliveries to customers"),
        ("Customer,Tonnes", ["A,1", "B,2"], "a row for each delivery"),
    ],
)
def test_a_ledger_that_cannot_be_trusted_is_refused(read, header, rows, words):
    with pytest.raises(InputError, match=words):
        read(ledger_of(rows, header), sites=SITES, ledger=True)


def test_revenue_is_no_spend(read):
    assert read(ledger_of(), sites=SITES, charges_are="revenue").spend is None
    assert not read(ledger_of(), sites=SITES, charges_are="revenue", ledger=True).ledger.priced.any()
