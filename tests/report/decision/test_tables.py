import csv
from dataclasses import replace
from io import StringIO

import pytest

from fuzzyhub import Baseline, Preferences, Scenario, alternatives, decide
from fuzzyhub.core.whatif.variations import SweepCase
from fuzzyhub.report import columns as col
from fuzzyhub.report.cells import csv_bytes, in_millions, texts
from fuzzyhub.report.decision import tables
from fuzzyhub.report.network import tables as network_tables
from fuzzyhub.report.settings_tables import differences_table
from fuzzyhub.report.table import Column, Table
from tests.figures.cases import six_sites, swept

GOAL = Preferences(goal=(2200, 2400))


def test_the_levels_table_marks_the_winner():
    table = tables.levels_table(decide(six_sites(), GOAL)).frame()
    assert table.loc[table["Best"] == "★", "Level (α)"].tolist() == [0.4]
    assert table.loc[4, ["Cost low", "Cost likely", "Cost high"]].tolist() == pytest.approx([2180, 2320, 2460])
    assert table["Decision (μ_D)"].tolist() == pytest.approx((table["Level (α)"] * table["Goal met (K)"]).tolist())


def test_the_methods_stand_side_by_side():
    decision = decide(six_sites(inner_spread=0.1), GOAL)
    table = tables.methods_table(decision, six_sites()).frame()
    assert table["Method"].tolist() == ["Crisp", "Type I", "Type II"]
    assert table["Level (α)"].tolist()[1:] == [0.4, decision.chosen.alpha]


def test_the_methods_are_costed_at_one_set_of_flows():
    lopsided = {"spread": (0.0, 0.4), "alphas": (0.5,)}
    type_two, type_one = six_sites(**lopsided, inner_spread=(0.0, 0.1)), six_sites(**lopsided)
    assert type_two.levels[0].total_cost < type_one.levels[0].total_cost
    table = tables.methods_table(decide(type_two), type_one)
    assert len(set(table[col.HUBS])) == 1
    assert table[col.TRANSPORT_COST] == pytest.approx([type_two.levels[0].total_cost] * 3)
    assert table[col.OBJECTIVE][1] == type_one.levels[0].objective


def test_hubs_allocations_and_routes_agree_with_the_hand_calculation():
    solution, today = six_sites(), Baseline(("B", "E"))
    hubs = network_tables.hubs_table(solution, solution.crisp, today).frame().set_index("Hub")
    assert hubs["Throughput"].to_dict() == pytest.approx({"B": 130, "D": 120})
    assert hubs["Against today"].to_dict() == {"B": "Stays", "D": "Opens"}
    allocations = network_tables.allocations_table(solution, solution.crisp, today).frame()
    assert allocations["Collection cost"].sum() == pytest.approx(700)
    assert allocations["Reassigned from"].tolist() == ["", "", "", "E", "E", "E"]
    routes = network_tables.routes_table(solution, solution.levels[0]).frame()
    assert routes.iloc[3].tolist() == pytest.approx(["C", "B", "D", "E", 20, 18.4, 27, 540])
    assert routes["Transport cost"].sum() == pytest.approx(2320)


def test_unsolved_and_stale_scenarios_have_no_figures():
    solution = six_sites()
    base = Scenario(settings=solution.problem.settings, solution=solution)
    stale = replace(base, name="Setting", settings=replace(base.settings, hubs=3))
    table = tables.scenarios_table([base, stale, replace(base, name="New", solution=None)])
    assert table[col.STATUS].tolist() == ["Optimal", "Stale", "Not solved"]
    assert texts(table, col.TRANSPORT_COST) == ["2,320", "", ""]
    assert differences_table([base, stale]).frame().to_numpy().tolist() == [["Number of hubs (p)", "2", "3"]]


def test_cases_and_variants_without_a_network_keep_their_row_and_reason():
    solution = six_sites(hubs=1)
    sweep = swept(solution, "hubs", [2])
    table = tables.sweep_table(
        replace(sweep, cases=(*sweep.cases, SweepCase(3, None), SweepCase(7, None, "Too many.")))
    )
    assert table[col.STATUS].tolist() == ["Optimal", "Waiting", "Too many."]
    table = tables.alternatives_table(solution, alternatives(solution, solution.crisp, runners_up=1))
    assert table[col.ADDED_TO_BILL][0] == pytest.approx(table[col.TRANSPORT_COST][0] - solution.crisp.transport_cost)
    assert "only hub" in table[col.STATUS][1]


def test_csv_guards_names_that_look_like_formulas_and_leaves_numbers_alone():
    names = ["=1+1", "+1", "-1", "@a", " =1", "\tx", "a=b", "01", "تهران", None]
    rows = list(
        csv.reader(
            StringIO(csv_bytes(Table({Column("=x"): names, col.TOTAL_COST: [-1.5] * len(names)})).decode("utf-8-sig"))
        )
    )
    assert [row[0] for row in rows] == ["'=x", "'=1+1", "'+1", "'-1", "'@a", "' =1", "'\tx", "a=b", "01", "تهران", ""]
    assert {row[1] for row in rows[1:]} == {"-1.5"}


def test_a_column_is_written_by_its_kind_whatever_its_heading():
    cells = {
        Column("Gap", "number"): [12.3456, 7],
        Column("a", "gap"): [0.0041, 0],
        Column("b", "change"): [-1e-12, 0.25],
        Column("Big", "difference"): [2.5e9, -3e9],
    }
    table = in_millions(Table(cells))
    assert {column.heading: texts(table, column) for column in table.columns} == {
        "Gap": ["12.35", "7.00"], "a": ["0.41%", "0%"], "b": ["0%", "+25%"],
        "Big (million)": ["+2,500", "−3,000"],
    }  # fmt: skip


def test_a_page_leaves_out_what_a_download_keeps():
    table = tables.levels_table(decide(six_sites(handling=1), GOAL))
    assert set(table.columns) - set(table.for_page().columns) == {
        col.TRANSPORT_COST, col.HANDLING_COST, col.STATUS, col.GAP
    }  # fmt: skip
