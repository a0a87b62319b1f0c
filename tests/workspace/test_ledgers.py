"""Ledgers, distances and rate cards, as they are dropped on the dashboard."""

import time

import pytest

from fuzzyhub import load_sample
from fuzzyhub.io.reading import Source
from fuzzyhub.report.ledger.baseline import reassigning_of
from fuzzyhub.workspace import runs
from tests.ledgers import as_file, made_ledger
from tests.workspace.files import dropped, use

CARD = Source("carrier.csv", b"km,up to 1 t,up to 5 t\n200,40,90\n> 200,90,300\n")


@pytest.fixture
def workspace(work_on):
    return work_on(load_sample("six-sites"))


@pytest.fixture
def made():
    made = made_ledger(0, 200, 10, 5)
    made.places.loc[4, "type"] = "plant"
    return made


def test_deliveries_from_todays_hubs_become_a_ledger_with_a_fitted_tariff_unless_told_otherwise(workspace, made):
    upload = dropped(workspace, made.flows, made.sites)
    scenario = upload.proposal().study.scenario()
    assert (scenario.settings.fit_tariff, set(scenario.today.hubs)) == (True, {"D0", "D1", "D2"})
    upload.set_charges(False, "revenue")
    dataset = upload.proposal().study.dataset
    assert (dataset.ledger, dataset.plants, dataset.spend) == (None, None, None)


def test_a_card_and_distances_are_known_among_the_dropped_files(workspace, made):
    rows = "".join(f"D{hub},C{site},{2 * km}\n" for hub, own in enumerate(made.km) for site, km in enumerate(own))
    upload = dropped(workspace, CARD, Source("table.csv", f"from,to,km\n{rows}".encode()), made.flows, made.sites)
    assert list(upload.files.values()) == ["rate card", "distances", "flows", "sites"]
    study = upload.proposal().study
    settings = study.scenario().settings
    assert (len(settings.rate_card.bands), settings.fit_tariff, study.dataset.geography.source) == (4, False, "table")


def test_a_newer_ledger_is_fitted_again_and_brings_its_new_hub(workspace, made):
    use(workspace, made.flows, made.sites)
    before = workspace.study.dataset.ledger.fits["straight"].formula
    made.rows["Freight cost"] *= 2
    made.rows.loc[:3, "From"] = "D3"
    use(workspace, as_file(made.rows, "next.csv"))
    assert workspace.study.dataset.ledger.fits["straight"].formula.b == pytest.approx(2 * before.b, rel=0.1)
    assert (workspace.scenario.settings.fit_tariff, "D3" in workspace.scenario.today.hubs) == (True, True)


@pytest.mark.slow
def test_a_solve_is_followed_by_the_reassignment_which_is_stored(workspace, made):
    use(workspace, made.flows, made.sites)
    runs.solve(workspace, "Base")
    deadline = time.monotonic() + 120
    while workspace.work.is_busy and time.monotonic() < deadline:
        time.sleep(0.05)
    assert reassigning_of(workspace.store.load().scenario()).saving > 0
