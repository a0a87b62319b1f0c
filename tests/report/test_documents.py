import json
import re
import subprocess
import sys
from dataclasses import replace
from io import BytesIO

import numpy as np
import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect
from pptx import Presentation

from fuzzyhub import (
    Baseline,
    Dataset,
    InputError,
    Preferences,
    Scenario,
    Settings,
    Sites,
    Study,
    load_sample,
    read_dataset,
    solve_network,
)
from fuzzyhub.report.documents import MEDIA_TYPES, build_report, write_report
from tests.figures.cases import HOSTILE, hostile_study, six_sites, with_what_ifs


@pytest.fixture(scope="module")
def study():
    sample = load_sample("iran-dairy")
    scenario = sample.scenario()
    return sample.with_scenario(scenario.with_solution(solve_network(sample.dataset, scenario.settings)))


@pytest.fixture(scope="module")
def answer():
    """The command line's JSON, with the chosen level's keys at the top."""
    command = [sys.executable, "-m", "fuzzyhub", "solve", "--sample", "iran-dairy", "--json"]
    result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return result | next(level for level in result["levels"] if level["alpha"] == result["chosen_alpha"])


def solved(solution, **choices):
    return Study(
        solution.problem.dataset, (Scenario(settings=solution.problem.settings, solution=solution, **choices),)
    )


def open_html(page, folder, study, scenarios=None):
    write_report(study, folder / "report.html", scenarios)
    page.context.set_offline(True)
    page.goto((folder / "report.html").as_uri())


def shapes(data):
    return [shape for slide in Presentation(BytesIO(data)).slides for shape in slide.shapes]


def deck_tables(data):
    grids = ([[cell.text for cell in row.cells] for row in one.table.rows] for one in shapes(data) if one.has_table)
    return [pd.DataFrame(rows[1:], columns=rows[0]) for rows in grids]


def cells(data):
    return [cell for sheet in openpyxl.load_workbook(BytesIO(data)) for row in sheet.iter_rows() for cell in row]


def test_html_draws_offline_with_the_command_lines_figures(page, tmp_path, study, answer):
    open_html(page, tmp_path, study)
    labels = page.frame_locator("iframe").locator(".hub-label")
    expect(labels).to_have_count(10)
    assert sorted(labels.all_text_contents()) == sorted(answer["hubs"])
    expect(page.locator("h1")).to_contain_text(f"${answer['transport_cost']:,.0f} per day")
    expect(page.locator(".chart:has(.trace)")).to_have_count(3)
    best = page.locator("tr.best td").all_text_contents()
    assert best[1:5] == [f"{answer['alpha']:.2f}", *(f"{corner:,.0f}" for corner in answer["cost"])]


def test_html_prints_to_a4_with_the_decision_on_one_page(page, tmp_path, study):
    open_html(page, tmp_path, study)
    page.emulate_media(media="print")
    millimetre = 96 / 25.4
    assert page.locator(".decision").bounding_box()["height"] < (297 - 28) * millimetre
    assert page.locator("main").evaluate("node => node.scrollWidth") < (210 - 28) * millimetre
    assert re.search(rb"/MediaBox \[0 0 59[45][.\d]* 84[12]", page.pdf(prefer_css_page_size=True))


def test_the_deck_has_the_command_lines_figures_in_editable_shapes(study, answer):
    data = build_report(study, "pptx")
    hubs, methods = deck_tables(data)[:2]
    costs, trade_off = (shape.chart.plots[0] for shape in shapes(data) if shape.has_chart)
    assert sorted(hubs["Hub"]) == sorted(answer["hubs"])
    assert sorted(shape.text for shape in shapes(data) if shape.name == "Hub label") == sorted(answer["hubs"])
    assert methods["Objective"].tolist() == [f"{plan['objective']:,.0f}" for plan in (answer["crisp"], answer)]
    assert costs.series[0].values[-1] == pytest.approx(answer["transport_cost"])
    assert trade_off.series[1].values == pytest.approx([level["decision"] for level in answer["levels"]])


def test_the_workbook_has_the_command_lines_figures_as_numbers(study, answer):
    data = build_report(study, "xlsx")
    sheets = pd.read_excel(BytesIO(data), sheet_name=None)
    summary = dict(sheets["Summary"].iloc[:, :2].to_numpy().tolist())
    assert (summary["Objective"], summary["Transport cost"]) == pytest.approx(
        (answer["objective"], answer["transport_cost"])
    )
    assert sorted(sheets["Hubs"]["Id"]) == sorted(answer["hubs"])
    assert sheets["Allocations"].set_index("Id")["First hub"].to_dict() == answer["first_hub"]
    assert sheets["Levels"]["Objective"].tolist() == pytest.approx([level["objective"] for level in answer["levels"]])
    assert sheets["Routes"]["Transport cost"].sum() == pytest.approx(answer["transport_cost"])
    assert openpyxl.load_workbook(BytesIO(data))["Levels"]["C2"].number_format == "#,##0"


def test_geojson_has_the_command_lines_hubs_and_legs_that_add_up_to_its_cost(study, answer):
    features = json.loads(build_report(study, "geojson"))["features"]
    hubs = {one["properties"]["id"]: one["geometry"] for one in features if one["properties"]["kind"] == "hub"}
    assert list(hubs) == answer["hubs"]
    assert hubs["Tehran"]["coordinates"] == pytest.approx([51.4, 35.7], abs=0.1)
    assert sum(one["properties"].get("cost", 0) for one in features) == pytest.approx(answer["transport_cost"])


def test_geojson_cuts_a_leg_at_the_antimeridian():
    sites = Sites(("A", "B"), coordinates=[[170, 0], [-170, 10]], geographic=True)
    solution = solve_network(Dataset(sites, [[0, 1], [0, 0]], sites.distances()), Settings(hubs=1))
    leg = json.loads(build_report(solved(solution), "geojson"))["features"][0]["geometry"]
    assert leg == {"type": "MultiLineString", "coordinates": [[[170, 0], [180, 5]], [[-180, 5], [-170, 10]]]}


@pytest.mark.parametrize("hostile", [False, True])
def test_the_workbooks_inputs_upload_again_and_give_the_same_answer(tmp_path, study, hostile):
    study = hostile_study() if hostile else study
    write_report(study, tmp_path / "report.xlsx")
    dataset, scenario = read_dataset(tmp_path / "report.xlsx"), study.scenario()
    assert dataset.sites.ids == study.dataset.sites.ids
    for again, before in zip(solve_network(dataset, scenario.settings).levels, scenario.solution.levels, strict=True):
        assert again.first_hub == before.first_hub
        assert again.cost == pytest.approx(before.cost)


def test_names_stay_text_in_html(page, tmp_path):
    study = hostile_study()
    open_html(page, tmp_path, study, [scenario.name for scenario in study.scenarios])
    labels = page.frame_locator("iframe").first.locator(".hub-label")
    expect(labels).to_have_count(len(HOSTILE))
    expect(page.locator(".chart:not(:has(.trace))")).to_have_count(0)
    assert sorted(labels.all_text_contents()) == sorted(HOSTILE)
    assert set(page.locator("td").all_text_contents()) >= {*HOSTILE, "=2+2", "<i>{{7*7}}"}
    assert page.title() == "<script> · =2+2"
    assert "Transport cost (<b>$ per {{7*7}})" in page.locator("svg text").all_text_contents()


def test_names_stay_text_in_the_workbook_the_deck_and_geojson():
    study = hostile_study()
    names = [scenario.name for scenario in study.scenarios]
    workbook, deck, geojson = (build_report(study, kind, names) for kind in ("xlsx", "pptx", "geojson"))
    chart_sheets = [shape.chart.part.chart_workbook.xlsx_part.blob for shape in shapes(deck) if shape.has_chart]
    for found in (cells(workbook), [cell for sheet in chart_sheets for cell in cells(sheet)]):
        assert {cell.value for cell in found} >= set(HOSTILE)
        assert not [cell.value for cell in found if cell.data_type == "f"]
    assert set(deck_tables(deck)[0]["Hub"]) == set(HOSTILE)
    assert {one["properties"].get("name") for one in json.loads(geojson)["features"]} >= set(HOSTILE)


def test_a_comparison_is_led_by_the_first_named():
    study, names = hostile_study(), ["<i>{{7*7}}", "=2+2"]
    sheets = pd.read_excel(BytesIO(build_report(study, "xlsx", names)), sheet_name=None)
    assert sheets["Hubs"]["Scenario"].tolist() == [names[0]] * 3 + [names[1]] * len(HOSTILE)
    assert shapes(build_report(study, "pptx", names))[1].text.startswith("Put the 3 hubs")
    assert [one["name"] for one in json.loads(build_report(study, "geojson", names))["scenarios"]] == names


def test_what_ifs_that_were_run_for_something_else_say_so():
    study = hostile_study()
    scenario = study.scenario()
    outdated = replace(scenario.sweeps[0], settings=replace(scenario.settings, beta=0.1))
    moved = replace(scenario, today=Baseline(), preferences=Preferences(goal=(0, 1)), sweeps=(outdated,))
    before, after = (build_report(one, "html").decode() for one in (study, study.with_scenario(moved)))
    for note in (
        "not the plan in this report",
        "network was last changed",
        "with other settings",
        "Nothing is recommended",
    ):
        assert (note in before, note in after) == (False, True)


def unusual_studies():
    six = six_sites().problem.dataset
    bare = replace(six, sites=Sites(("A\x01", *"BCDE", "F" * 400)))
    alone = Dataset(Sites(("A",), coordinates=[[0, 0]], geographic=True), [[1]], [[0]])
    return {
        "crisp": (six, Settings(hubs=1)),
        "general type II": (six, Settings(hubs=2, spread=0.2, inner_spread=0.1, secondary=(0.2, 0.4), cover=True)),
        "trapezoids at one level": (six, Settings(hubs=2, spread=0.2, top_spread=0.1, alphas=(0.3,), opening_cost=9)),
        "no coordinates, odd names": (bare, Settings(hubs=6, spread=0.1, weights="center")),
        "free transport": (replace(six, costs=np.zeros((6, 6))), Settings(hubs=2, spread=0.1)),
        "huge figures": (replace(six, flows=six.flows * 1e30), Settings(hubs=2, spread=0.1)),
        "one site": (alone, Settings(hubs=1, spread=0)),
    }


@pytest.mark.parametrize("case", unusual_studies())
def test_unusual_studies_give_all_four_reports(case):
    dataset, settings = unusual_studies()[case]
    scenario = Scenario(settings=settings, solution=solve_network(dataset, settings))
    study = Study(dataset, (with_what_ifs(scenario, dataset) if len(dataset.sites) > 1 else scenario,))
    reports = {kind: build_report(study, kind) for kind in MEDIA_TYPES}
    assert len(deck_tables(reports["pptx"])[0]) == settings.hubs
    assert len(pd.read_excel(BytesIO(reports["xlsx"]), "Hubs")) == settings.hubs
    assert len(json.loads(reports["geojson"])["scenarios"][0]["hubs"]) == settings.hubs
    prose = " ".join(re.findall(r"<(?:h1|p|li|td|b)\b[^>]*>([^<]*)", reports["html"].decode().partition("</main>")[0]))
    assert prose.startswith("Put the")
    assert not re.search(r"\b(nan|inf|None)\b", prose)


def test_unsolved_and_stale_scenarios_are_refused_by_name_and_the_old_file_stays(tmp_path):
    study = solved(six_sites())
    base, file = study.scenario(), tmp_path / "report.html"
    study = study.with_scenario(replace(base, name="New", solution=None))
    study = study.with_scenario(replace(base, name="Moved", settings=replace(base.settings, hubs=3)))
    file.write_text("old")
    with pytest.raises(InputError, match=r'(?s)"New" has not been solved.*"Moved" is stale'):
        write_report(study, file, ["Base", "New", "Moved"])
    assert file.read_text() == "old"


def test_an_unknown_suffix_lists_the_known_ones(tmp_path):
    with pytest.raises(InputError, match=r"report\.pdf must end in one of \.html, \.pptx, \.xlsx, \.geojson"):
        write_report(solved(six_sites()), tmp_path / "report.pdf")
