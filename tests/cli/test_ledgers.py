"""Ledgers, tariffs and distances on the command line."""

from pathlib import Path

import pytest
from pptx import Presentation

from tests.ledgers import made_ledger

FILES = "--flows ledger.csv --sites sites.csv --only-candidates --hubs 3"
LEDGER = f"solve {FILES} --ledger --no-origin"


@pytest.fixture
def made(run):
    made = made_ledger(0, 400, 12, 6)
    for source in (made.flows, made.sites):
        Path(source.name).write_bytes(source.data)
    return made


@pytest.mark.slow
def test_a_fitted_ledger_gives_its_figures_and_splits_the_saving(answer, run, made):
    result, charges = answer(f"{LEDGER} --fit-tariff --save s.fuzzyhub"), made.rows["Freight cost"]
    ledger = result["ledger"]
    assert ledger["paid"] == pytest.approx(charges[charges > 0].sum()) == ledger["modelled"]
    assert (list(ledger["tariff"]), ledger["factor"]) == (["a", "b", "e", "minimum"], 1)
    assert min(ledger["reassigning_saving"], ledger["rebuilding_saving"]) > 0
    assert ledger["reassigning_saving"] + ledger["rebuilding_saving"] == pytest.approx(result["today"]["saving"])
    assert answer("solve s.fuzzyhub")["ledger"] == ledger
    assert "Rebuilding saves a further" in " ".join(run("solve s.fuzzyhub")[1].split())
    assert run("report s.fuzzyhub --output deck.pptx")[0] == 0
    assert Presentation("deck.pptx").slides[1].shapes.title.text.startswith("The model matches what was paid")


def test_a_mismatch_stands_beside_the_saving_until_the_rates_are_calibrated(answer, run, made):
    assert "before you trust the saving" in " ".join(run(f"{LEDGER} --delivery-rate 2")[1].split())
    before, after = (answer(f"{LEDGER} --delivery-rate 2 {flag}")["ledger"] for flag in ("", "--calibrate"))
    assert after["factor"] == pytest.approx(before["paid"] / before["modelled"])
    assert after["modelled"] == pytest.approx(after["paid"])


def test_charges_count_as_a_cost_only_when_a_flag_says_so(answer, made):
    plain = answer(f"solve {FILES}")
    assert plain["ledger"] is None
    assert any("(--ledger)" in notice for notice in plain["notices"])
    assert answer(f"solve {FILES} --column charge=D")["ledger"]["paid"] > 0


def test_a_card_takes_the_place_of_a_studys_fit_but_cannot_come_with_one(answer, run, made):
    Path("card.csv").write_text("max_km,max_quantity,price\n2000,100,50\n")
    answer(f"{LEDGER} --fit-tariff --save s.fuzzyhub")
    result = answer("solve s.fuzzyhub --rate-card card.csv --save s.fuzzyhub")
    assert (result["crisp"]["total_cost"], result["ledger"]["tariff"]) == (pytest.approx(50 * 400), None)
    assert answer("solve s.fuzzyhub")["crisp"] == result["crisp"]
    assert "Choose one of the two" in run(f"{LEDGER} --fit-tariff --rate-card card.csv")[2]


def test_distances_price_the_legs_where_there_is_no_cost_table(answer, run):
    Path("flows.csv").write_text("customer,demand\nA,2\nB,1\n")
    Path("km.csv").write_text("from,to,km\nA,B,30\n")
    result = answer("solve --flows flows.csv --no-origin --distances km.csv --rate 2 --delta 1 --hubs 1")
    assert (result["distances"], result["crisp"]["hubs"], result["crisp"]["total_cost"]) == ("table", ["A"], 60)
