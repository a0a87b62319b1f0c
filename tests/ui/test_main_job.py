"""From files to a recommendation, a map and the reports, in Chromium."""

import json
import re
import zipfile
from dataclasses import replace

import pandas as pd
import pytest
from playwright.sync_api import expect

from fuzzyhub import Preferences, Scenario, Study, decide, load_sample, load_study, read_dataset
from fuzzyhub.figures.numbers import money
from fuzzyhub.figures.palette import palette
from fuzzyhub.io.reading.loading import load
from fuzzyhub.io.samples import ready_sample
from fuzzyhub.report.decision.sentences import chosen_level
from fuzzyhub.resources import SAMPLE_FOLDER
from fuzzyhub.workspace import runs
from fuzzyhub.workspace.first_guess import first_settings
from scripts import dashboard_driver as drive
from tests.ui.planner import Planner
from tests.ui.support import download, expect_hubs_on_map, main_area, sentence, six_sites, solved, words
from tests.workspace.files import use


def read_folder(folder):
    return read_dataset(*(folder / f"{kind}.csv" for kind in ("flows", "costs", "sites")))


def test_the_first_screen_is_a_solved_sample(visit):
    page, study = visit(), ready_sample("carrier-trucks")
    scenario = study.scenario()
    expect(page.locator(".lead")).to_have_text(sentence(study))
    expect(main_area(page)).to_contain_text("illustrative")
    for part in (page.locator("iframe"), page.locator(".js-plotly-plot").first):
        expect(part).to_be_in_viewport(ratio=0.9)
    expect_hubs_on_map(page, decide(scenario.solution, scenario.preferences).plan.hubs)


def test_upload_solve_move_the_goal_and_see_the_map(visit):
    folder = SAMPLE_FOLDER / "iran-dairy"
    dataset = read_folder(folder)
    study = solved(Study(dataset, (Scenario(settings=replace(first_settings(dataset), hubs=3, beta=0.2)),)))
    solution = study.scenario().solution
    page = visit(six_sites())
    drive.upload(page, folder)
    expect(main_area(page)).to_contain_text("This rests on first guesses")
    drive.open_page(page, "Settings")
    drive.enter(page, "Number of hubs (p)", 3)
    drive.enter(page, "Cost factor between hubs (β)", 0.2)
    assert drive.solve(page) == sentence(study)
    before = page.store.load().scenario().solution.findings

    drive.open_page(page, "Decision")
    goal = round(solution.levels[0].cost[0]), round(solution.levels[2].cost[1])
    drive.enter(page, "Fully met up to", goal[0])
    drive.enter(page, "Not met at all beyond", goal[1])
    decision = decide(solution, Preferences(goal=goal))
    assert decision.chosen.alpha != decide(solution).chosen.alpha
    expect(page.locator(".lead")).to_contain_text(chosen_level(decision, study.units))
    drive.open_tab(page, "All levels")
    expect(page.locator("tr.marked td").nth(1)).to_have_text(re.compile(f"^{decision.chosen.alpha:g}0?$"))
    levels = pd.read_csv(download(page, "Download as CSV"))
    assert levels["Decision (μ_D)"].tolist() == pytest.approx([rating.score for rating in decision.ratings])
    assert levels["Objective"].tolist() == pytest.approx([plan.objective for plan in solution.levels])
    assert page.store.load().scenario().solution.findings == before

    drive.open_page(page, "Network")
    expect_hubs_on_map(page, decision.plan.hubs)
    expect(page.frame_locator("iframe").locator(".land")).not_to_have_count(0)


@pytest.mark.parametrize(
    ("name", "entries"),
    [
        (
            "carrier",
            {"Farthest from a hub": 750, "Fixed cost": 720_000, "Capacity": 96_000, "Handling": 1.5}
            | {"Collection: per km": 1.3, "Collection: % full": 60, "Between hubs: % full": 90},
        ),
        ("manufacturer", {"Number of hubs": 4, "From a plant": 0.05, "To a customer": 0.16}),
    ],
)
def test_the_guides_steps_lead_from_a_samples_files_to_that_sample(visit, name, entries):
    page, sample = visit(six_sites(), "data"), load_sample(name)
    drive.add_files(page, SAMPLE_FOLDER / name / "flows.csv", SAMPLE_FOLDER / name / "sites.csv")
    drive.press(page, "Use this data")
    expect(page).to_have_title("Settings · FuzzyHub")
    drive.enter(page, "Currency", sample.units.currency)
    planner = Planner(page)
    for label, value in entries.items():
        planner.fill(label, value)
    drive.click(page.get_by_text("Distances by road"))
    study, wanted = page.store.load(), sample.scenario().settings
    assert study.units == sample.units
    assert study.dataset.lanes.flows == pytest.approx(sample.dataset.lanes.flows)
    assert replace(study.scenario().settings, spread=wanted.spread) == wanted


@pytest.mark.slow
@pytest.mark.parametrize("name", ["cab25", "tr81"])
def test_benchmark_files_reach_a_recommendation(shared_data, work_on, open_app, name):
    dataset, workspace = read_folder(shared_data / name), work_on(six_sites())
    use(workspace, *(load(shared_data / name / f"{kind}.csv") for kind in ("flows", "costs", "sites")))
    runs.catch_up(workspace, "Base")
    study = solved(Study(dataset, (Scenario(settings=first_settings(dataset)),)))
    assert sentence(study) in words(open_app(workspace, "overview"))


def test_every_download_of_the_report_page(visit):
    study = solved(load_sample("us-flights"))
    plan = decide(study.scenario().solution, study.scenario().preferences).plan
    page = visit(study, "report")
    total = money(plan.total_cost, study.units)
    page.get_by_text("Title, logo and colour").click()
    drive.field(page, "Title").fill("Typed, and not entered")
    report = download(page, "Download HTML").read_text(encoding="utf-8")
    assert total in report and "Typed, and not entered" in report
    with zipfile.ZipFile(download(page, "Download PowerPoint")) as deck:
        assert any(total in deck.read(name).decode() for name in deck.namelist() if name.endswith(".xml"))
    assert set(pd.read_excel(download(page, "Download Excel"), "Hubs", engine="calamine")["Id"]) == set(plan.hubs)
    features = json.loads(download(page, "Download GeoJSON").read_bytes())["features"]
    assert {one["properties"]["id"] for one in features if one["properties"]["kind"] == "hub"} == set(plan.hubs)
    saved = download(page, "Download the study")
    assert sentence(load_study(saved)) == sentence(study)

    other = visit(six_sites(), "data")
    drive.open_tab(other, "Open a study")
    file = {"name": "shared.fuzzyhub", "mimeType": "application/octet-stream", "buffer": saved.read_bytes()}
    other.locator(".st-key-study_file input").set_input_files(file)
    drive.press(other, "Open this study")
    expect(other.locator(".lead")).to_have_text(sentence(study))


def test_todays_network_is_compared_on_the_map(visit):
    study = six_sites()
    assert study.scenario().solution.crisp.hubs == ("B", "D")
    page = visit(study.with_scenario(replace(study.scenario(), preferences=Preferences())), "network")
    for hub in "AD":
        drive.pick(page, "Today's hubs", hub)
    expect(page.locator(".lead")).to_contain_text("It opens B; closes A")
    frame = page.frame_locator("iframe")
    expect(frame.locator(".closed-label")).to_have_text("A")
    expect(frame.locator(".hub-marker.opened")).to_have_count(1)
    expect(frame.locator(".reassigned")).not_to_have_count(0)


def test_history_gives_the_ranges_and_one_site_gets_its_own(visit, tmp_path):
    rows = (f"{week},{lane},{10 + week * week}" for week in range(1, 7) for lane in ("Berlin,Munich", "Hamburg,Berlin"))
    (tmp_path / "flows.csv").write_text("\n".join(["week,from,to,pallets", *rows]))
    page = visit(six_sites(), "data")
    drive.add_file(page, "flows", tmp_path / "flows.csv")
    drive.pick(page, "Dated shipments", "type II")
    drive.press(page, "Use this data")
    expect(page.locator(".lead")).to_contain_text("Put the")
    drive.open_page(page, "Settings")
    drive.open_tab(page, "Uncertainty")
    expect(page.get_by_role("radio", name="Even the range is uncertain")).to_be_checked()
    drive.click(page.get_by_text("Another spread for single sites"))
    drive.open_last_cell(page.get_by_role("tabpanel", name="Uncertainty"))
    editor = page.locator("#portal input")
    editor.fill("400")
    editor.press("Enter")
    expect(page.get_by_test_id("glide-cell-2-0").first).to_have_text("400")
    drive.press(page, "Apply the table")
    drive.solve(page)
    solution = page.store.load().scenario().solution
    assert (solution.problem.flows.kind, solution.problem.settings.site_spreads) == ("interval", {"Berlin": (0, 4)})


def test_the_charts_and_the_map_follow_a_change_of_theme(visit):
    page = visit(six_sites())
    paper = page.frame_locator("iframe").locator("html")
    expect(paper).to_have_css("--paper", palette(False).paper)
    page.get_by_role("button", name="Main menu").click()
    page.get_by_role("menuitemradio", name="Dark").click()
    expect(paper).to_have_css("--paper", palette(True).paper)
