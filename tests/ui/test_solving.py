"""Stale results, and jobs under way, in Chromium."""

from playwright.sync_api import expect

from fuzzyhub.solve.whatif.sweeps import NOT_RUN
from scripts import dashboard_driver as drive
from tests.ui.support import endless_study, main_area, sentence, six_sites, solved

HUBS = "Number of hubs (p)"


def test_settings_survive_a_page_switch_and_the_old_result_is_stale(visit):
    page = visit(six_sites(), "settings")
    drive.enter(page, HUBS, 3)
    for label in ("Overview", "Decision", "Network", "What if", "Scenarios", "Report"):
        drive.open_page(page, label)
        expect(main_area(page)).to_contain_text("Stale")
    expect(drive.button(page, "Download HTML")).to_be_disabled()
    drive.open_page(page, "Settings")
    expect(drive.field(page, HUBS)).to_have_value("3")
    drive.enter(page, HUBS, 2)
    expect(page.locator(".lead")).to_have_text(sentence(six_sites()))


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


def test_a_sweep_fills_in_as_it_goes(visit):
    study = solved(endless_study(), hubs=1, weights="median")
    page = visit(study, "whatif")
    drive.open_tab(page, "Sweep a setting")
    # One hub is solved at once, and twenty never are.
    drive.enter(page, "To", 20)
    drive.enter(page, "Step", 19)
    drive.press(page, "Run the sweep")
    expect(main_area(page)).to_contain_text("Solved 1 of 2 cases")
    ticks = page.locator(".st-key-sweep_hubs_chart .xtick")
    expect(ticks).to_have_text(["1"])
    drive.button(page, "Cancel").click()
    expect(ticks).to_have_text(["1", "20"])
    drive.wait_for_job(page)
    solved_case, cancelled_case = page.store.load().scenario().sweeps[0].cases
    assert len(solved_case.plan.hubs) == 1
    # On a busy machine, the cancel can come while the second worker is still starting.
    assert cancelled_case.error == NOT_RUN or len(cancelled_case.plan.hubs) == 20
