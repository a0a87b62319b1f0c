"""The general network, histories and futures on the command line."""

from pathlib import Path

import pytest

from fuzzyhub import load_study
from tests.report.opening import slide_texts

SIX = "solve --sample six-sites"
SUPPLY = "solve --flows demand.csv --sites sites.csv --factory P --factory Q --only-candidates --hubs 2"


@pytest.fixture
def files(run):
    """The network of `tests.figures.cases.supply_network`, and four months of one lane."""
    Path("demand.csv").write_text("customer,demand\nx,10\ny,20\nz,40\n")
    Path("sites.csv").write_text(
        "id,x,y,candidate,region\nP,0,0,no,west\nV,100,0,yes,west\nx,110,0,no,west\ny,130,0,no,west\n"
        "z,870,0,no,east\nW,900,0,yes,east\nQ,950,0,no,east\n"
    )
    months = (f"2024-0{month}-01,P,z,{flow}\n" for month, flow in enumerate((8, 9, 10, 13), start=1))
    Path("history.csv").write_text("date,origin,destination,flow\n" + "".join(months))


def test_pooled_supply_as_worked_by_hand(answer, files):
    rates = "--collection-rate 0.5 --delivery-rate 15,20,0.75 --handling 2 --opening-cost 100"
    result = answer(f"{SUPPLY} {rates} --service-distance 20 --co2 0.5 --today V --cost-to-open 61000")
    plan, today = result["crisp"], result["today"]
    assert plan["last_hub"] == {"x": "V", "y": "V", "z": "W"}
    assert (plan["transport_cost"], plan["handling_cost"], plan["total_cost"]) == pytest.approx((4400, 140, 4740))
    assert (plan["loads"], plan["overload_risk"], result["expected_volume"]) == ({"V": 30, "W": 40}, None, 70)
    assert (plan["within_service"], plan["co2_kg"]) == pytest.approx((1 / 7, 3450))
    assert (today["today_total_cost"], today["payback"]["periods"]) == pytest.approx((35240, 2))
    assert answer(SUPPLY)["crisp"]["co2_kg"] is None


def test_futures_multiply_and_corrections_apply(answer, files):
    assert answer(f"{SUPPLY} --scale region:east=1.5 --scale *=2")["expected_volume"] == 2 * (30 + 60)
    assert answer(f"{SUPPLY} --lane-flow x=50")["expected_volume"] == 110
    assert "New" in answer(f"{SUPPLY} --add-site New=870,0 --chi 0.1")["crisp"]["hubs"]


def test_a_history_gives_the_replay_the_risk_and_firmness(answer, run, files):
    line = "solve --flows history.csv --sites sites.csv --history --hubs 1 --capacity 12 --cover --alphas 0.5,1"
    result = answer(f"{line} --open P --firmness 3")
    assert result["replay"]["volume"] == [8, 9, 10, 13]
    assert result["replay"]["plan"] == pytest.approx([0.5 * 870 * flow for flow in (8, 9, 10, 13)])
    assert result["replay"]["today"] == pytest.approx([870 * flow for flow in (8, 9, 10, 13)])
    assert result["levels"][0]["overload_risk"] == 0.25
    assert result["firmness"]["hub_share"] == {"P": 1}
    assert len(result["firmness"]["regret"]) == result["firmness"]["solves"] > 0
    assert "overloaded in 1 of 4 months" in " ".join(run(line)[1].split())


def test_levels_that_do_not_fit_are_listed(answer, run):
    line = f"{SIX} --hubs 1 --capacity 145 --cover --alphas 0.5,1"
    result = answer(line)
    assert (result["infeasible_alphas"], [level["alpha"] for level in result["levels"]]) == ([1], [0.5])
    assert "No network exists for α = 1" in " ".join(run(line)[1].split())


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--capacity 10", "at most 20"),
        ("--delivery-rate 1 --delta 1", "Give one of the two"),
        ("--delivery-rate 1,33,85", "85% is 0.85"),
        ("--scale A=x", "not a number"),
        ("--scale Z=2", '"Z" is not in the site list'),
        ("--lane-flow A,B,C=1", "ORIGIN,DESTINATION=FLOW"),
        ("--today-from-sites", "marks no hub"),
        ("--hubs auto", "needs"),
    ],
)
def test_bad_flags_name_the_cause(run, flags, cause):
    code, out, error = run(f"{SIX} {flags}")
    assert (code, out, cause in error) == (2, "", True), error


@pytest.mark.slow
def test_the_full_report_runs_what_is_missing_and_compare_gives_the_regret(answer, run):
    answer(f"{SIX} --opening-cost 300 --save a.fuzzyhub")
    grown = answer("solve a.fuzzyhub --scale E=9 --name Growth --save a.fuzzyhub")
    assert "must end in" in run("report a.fuzzyhub --full --output a.pdf")[2]
    assert "cannot be read" in run("report a.fuzzyhub --logo absent.png --output a.pptx")[2]
    assert run("report a.fuzzyhub --full --title Next --output a.pptx --save a.fuzzyhub")[0] == 0
    text = " ".join(slide_texts(Path("a.pptx").read_bytes()))
    assert all(topic in text for topic in ("Next ·", "How many hubs?", "Why these hubs?", "How firm is the choice?"))
    assert load_study("a.fuzzyhub").scenario().firmness.is_whole
    regrets = answer("compare a.fuzzyhub")
    assert regrets["best_bills"] == pytest.approx([2920, grown["crisp"]["total_cost"]])
    assert regrets["regret"][0][0] == pytest.approx(0)
    assert regrets["regret"][0][1] > 0
