"""Preparing the full report on the Report page."""

from dataclasses import replace

from playwright.sync_api import expect

from fuzzyhub import solve_network
from scripts import dashboard_driver as drive
from tests.report.opening import slide_texts
from tests.ui.support import download, endless_study, main_area, six_sites


def test_one_click_adds_the_what_ifs_to_the_deck(visit):
    page = visit(six_sites(opening_cost=300), "report")
    drive.button(page, "Prepare the full report").click()
    expect(main_area(page)).to_contain_text("ready for the meeting")
    text = " ".join(slide_texts(download(page, "Download PowerPoint").read_bytes()))
    assert all(topic in text for topic in ("How many hubs?", "Why these hubs?", "How firm is the choice?"))


def test_preparing_shows_its_progress_and_can_be_cancelled(visit):
    study = endless_study()
    scenario = study.scenario()
    found = solve_network(study.dataset, replace(scenario.settings, time_limit=0))
    page = visit(study.with_scenario(replace(scenario, solution=found)), "report")
    drive.button(page, "Prepare the full report").click()
    expect(main_area(page)).to_contain_text("Trying other numbers of hubs.")
    expect(page.get_by_role("progressbar")).to_be_visible()
    drive.button(page, "Cancel").click()
    expect(drive.button(page, "Prepare the full report")).to_be_visible()
    assert page.store.load().scenario().sweeps == ()
