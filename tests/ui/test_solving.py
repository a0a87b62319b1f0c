"""Stale results, and jobs under way."""

import pytest
from playwright.sync_api import expect

from fuzzyhub.workspace import runs, whatifs
from scripts import dashboard_driver as drive
from tests.ui.support import (
    endless_study,
    enter,
    main_area,
    press,
    run,
    sentence,
    six_sites,
    solved,
    wait_until,
    widget,
    words,
)

HUBS = "Number of hubs (p)"


@pytest.mark.slow
def test_an_old_result_is_stale_on_every_page_until_the_change_is_undone(work_on, open_app):
    workspace = work_on(six_sites())
    enter(open_app(workspace, "settings"), {HUBS: 3})
    for name in ("overview", "decision", "network", "whatif", "scenarios", "report"):
        assert "Stale" in words(app := open_app(workspace, name))
    assert widget(app, "Download HTML").disabled
    app = open_app(workspace, "settings")
    assert widget(app, HUBS).value == 3
    press(app, "Undo", workspace)
    assert sentence(six_sites()) in words(app)


def test_a_value_that_is_typed_but_not_entered_counts(visit):
    page = visit(six_sites(), "settings")
    drive.field(page, HUBS).fill("3")
    drive.button(page, "Solve").click()
    expect(page.locator(".lead")).to_have_text(sentence(six_sites(hubs=3)))
    drive.field(page, HUBS).fill("4")
    drive.click(page.get_by_role("heading", level=1))
    expect(main_area(page)).to_contain_text("Stale")
    assert page.store.load().scenario().settings.hubs == 4


def test_clicks_during_a_solve_break_nothing_and_cancel_keeps_the_best_network(visit):
    page = visit(endless_study(), "settings")
    expect(main_area(page)).to_contain_text("Best so far: Put the 15 hubs")
    drive.press(page, "Solve")
    drive.open_tab(page, "Sites and lanes")
    drive.open_page(page, "Network")
    page.reload()
    drive.open_page(page, "Overview")
    expect(page.frame_locator("iframe").locator(".hub-marker")).to_have_count(15)
    drive.button(page, "Cancel").click()
    expect(main_area(page)).to_contain_text("The search was cancelled")
    study = page.store.load()
    assert study.scenario().solution.status == "cancelled"
    expect(page.locator(".lead")).to_have_text(sentence(study))
    expect(page.locator(".key-figures")).to_contain_text("best found, not proven")
    expect(page.frame_locator("iframe").locator(".hub-marker")).to_have_count(15)


@pytest.mark.slow
def test_a_sweep_fills_in_as_it_goes_and_a_cancelled_one_is_unfinished(work_on, open_app):
    workspace, tab = work_on(solved(endless_study(), hubs=1, weights="median")), {"whatif": "Sweep a setting"}
    app = open_app(workspace, "whatif", **tab)
    whatifs.sweep(workspace, "hubs", [1, 20])  # One hub is solved at once, and twenty never are.
    job = runs.running(workspace, "Base", "sweep")
    wait_until(lambda: job.latest)
    run(app, **tab)
    assert "At 1 hub, the" in words(app)
    press(app, "Cancel", workspace, **tab)
    run(app, **tab)
    assert "Unfinished" in words(app) and "No network" not in words(app)
