import json
import re
from dataclasses import replace
from io import BytesIO

import numpy as np
import openpyxl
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
from tests.report.opening import cells, deck_tables, hubs_in, open_offline, shapes, sheets


def solved(solution, **choices):
    return Study(
        solution.problem.dataset, (Scenario(settings=solution.problem.settings, solution=solution, **choices),)
    )


def prose(html):
    body = html.decode().partition("<h1")[2].partition("</main>")[0]
    return " ".join(re.sub(r"(?s)<script.*?</script>|<[^>]*>", " ", "<h1" + body).split())


def test_the_first_slide_says_that_a_saving_against_direct_shipping_is_assumed():
    slide = Presentation(BytesIO(build_report(solved(six_sites()), "pptx"))).slides[0]
    assert "less than direct shipping" in slide.shapes.title.text
    assert any("largely assumed" in shape.text for shape in slide.shapes)


def test_large_costs_are_rounded_on_slides_and_fit_their_columns_in_the_workbook():
    dataset = six_sites().problem.dataset
    study = solved(solve_network(replace(dataset, flows=dataset.flows * 1e8), Settings(hubs=2)))
    bars = next(shape.chart.plots[0] for shape in shapes(build_report(study, "pptx")) if shape.has_chart)
    assert bars.series[-1].points[2].data_label.text_frame.text == "232 billion"
    sheet = openpyxl.load_workbook(BytesIO(build_report(study, "xlsx")))["Methods"]
    assert (sheet["C2"].value, sheet["C2"].number_format) == (pytest.approx(232e9), "#,##0")
    assert sheet.column_dimensions["C"].width > len("232,000,000,000") + 1


def test_geojson_points_are_longitude_then_latitude():
    solution = solve_network(load_sample("iran-dairy").dataset, Settings(hubs=1))
    features = json.loads(build_report(solved(solution), "geojson"))["features"]
    tehran = next(one["geometry"] for one in features if one["properties"].get("id") == "Tehran")
    assert tehran["coordinates"] == pytest.approx([51.4, 35.7], abs=0.1)


def test_geojson_cuts_a_leg_at_the_antimeridian():
    sites = Sites(("A", "B"), coordinates=[[170, 0], [-170, 10]], geographic=True)
    solution = solve_network(Dataset(sites, [[0, 1], [0, 0]], sites.distances()), Settings(hubs=1))
    leg = json.loads(build_report(solved(solution), "geojson"))["features"][0]["geometry"]
    assert leg == {"type": "MultiLineString", "coordinates": [[[170, 0], [180, 5]], [[-180, 5], [-170, 10]]]}


def studies_to_upload():
    iran, six = load_sample("iran-dairy"), six_sites().problem.dataset
    cities = Sites(("Paris", "Lyon", "Lille", "Nice", "Nantes", "Brest"), opening_costs=np.arange(6) * 300.0)
    own_corners = replace(six, sites=cities, corners={"low": six.flows * 0.7, "high": six.flows * 1.1})
    return {
        "a sample": (iran.dataset, iran.scenario().settings),
        "hostile names": (hostile_study().dataset, hostile_study().scenario().settings),
        "corners, opening costs, no coordinates": (own_corners, Settings(hubs=2, opening_costs_from_sites=True)),
    }


@pytest.mark.slow
@pytest.mark.parametrize("case", ["a sample", "hostile names", "corners, opening costs, no coordinates"])
def test_the_workbooks_inputs_upload_again_and_give_the_same_answer(tmp_path, case):
    dataset, settings = studies_to_upload()[case]
    first = solve_network(dataset, settings)
    write_report(solved(first), tmp_path / "report.xlsx")
    second = solve_network(read_dataset(tmp_path / "report.xlsx"), settings)
    assert second.problem.dataset.sites.ids == dataset.sites.ids
    assert first.levels
    for before, again in zip(first.levels, second.levels, strict=True):
        assert again.first_hub == before.first_hub
        assert again.cost == pytest.approx(before.cost)


def test_names_stay_text_in_html(page, tmp_path):
    study = hostile_study()
    write_report(study, tmp_path / "report.html", [scenario.name for scenario in study.scenarios])
    open_offline(page, tmp_path / "report.html")
    labels = page.frame_locator("iframe").nth(1).locator(".hub-label")
    expect(labels).to_have_count(len(HOSTILE))
    expect(page.locator(".chart:not(:has(.trace))")).to_have_count(0)
    assert sorted(labels.all_text_contents()) == sorted(HOSTILE)
    assert set(page.locator("td").all_text_contents()) >= {*HOSTILE, "=2+2", "<i>{{7*7}}"}
    assert page.title() == "<script> · =2+2"
    assert "Transport cost (<b>$ per {{7*7}})" in page.locator("svg text").all_text_contents()
    for kind, content in (("SVG", b"(&#60;b&#62;$ per {{7*7}})"), ("PNG", b"\x89PNG")):
        with page.expect_download() as saved:
            page.get_by_role("button", name=f"Save {kind}").first.click()
        assert content in saved.value.path().read_bytes()


@pytest.mark.slow
def test_names_stay_text_in_the_workbook_the_deck_and_geojson():
    study = hostile_study()
    names = [scenario.name for scenario in study.scenarios]
    workbook, deck, geojson = (build_report(study, kind, names) for kind in ("xlsx", "pptx", "geojson"))
    chart_sheets = [shape.chart.part.chart_workbook.xlsx_part.blob for shape in shapes(deck) if shape.has_chart]
    for found in (cells(workbook), [cell for sheet in chart_sheets for cell in cells(sheet)]):
        assert {cell.value for cell in found} >= set(HOSTILE)
        assert not [cell.value for cell in found if cell.data_type == "f"]
    assert set(hubs_in(deck)) == set(HOSTILE)
    assert {one["properties"].get("name") for one in json.loads(geojson)["features"]} >= set(HOSTILE)


@pytest.mark.slow
def test_a_comparison_is_led_by_the_first_named():
    study, names = hostile_study(), ["<i>{{7*7}}", "=2+2"]
    hubs = sheets(build_report(study, "xlsx", names))["Hubs"]
    assert hubs["Scenario"].tolist() == [names[0]] * 3 + [names[1]] * len(HOSTILE)
    assert shapes(build_report(study, "pptx", names))[1].text.startswith("Put the 3 hubs")
    assert [one["name"] for one in json.loads(build_report(study, "geojson", names))["scenarios"]] == names
    assert re.search("“=2\\+2” has [^.]*, and saves", prose(build_report(study, "html", names)))


@pytest.mark.slow
def test_a_comparison_of_many_scenarios_cuts_none_from_the_deck():
    study = hostile_study()
    names = [f"Scenario {number}" for number in range(7)]
    study = replace(study, scenarios=tuple(replace(study.scenario(), name=name) for name in names))
    table = next(table for table in deck_tables(build_report(study, "pptx", names)) if "Scenario" in table)
    assert table["Scenario"].tolist() == names


def test_what_ifs_that_were_run_for_something_else_are_left_out_and_named():
    study = hostile_study()
    scenario = study.scenario()
    outdated = replace(scenario.sweeps[0], settings=replace(scenario.settings, beta=0.1))
    moved = replace(scenario, today=Baseline(), preferences=Preferences(goal=(0, 1)), sweeps=(outdated,))
    before, after = (build_report(one, "html").decode() for one in (study, study.with_scenario(moved)))
    for note in ("The stress test was left out", "(p)” was left out", "Nothing is recommended"):
        assert (note in before, note in after) == (False, True)
    for topic in ("Stress test", "How many hubs?"):
        assert (topic in before, topic in after) == (True, False)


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


@pytest.mark.slow
@pytest.mark.parametrize("case", unusual_studies())
def test_unusual_studies_give_all_four_reports(case):
    dataset, settings = unusual_studies()[case]
    scenario = Scenario(settings=settings, solution=solve_network(dataset, settings))
    study = Study(dataset, (with_what_ifs(scenario, dataset) if len(dataset.sites) > 1 else scenario,))
    reports = {kind: build_report(study, kind) for kind in MEDIA_TYPES}
    assert len(deck_tables(reports["pptx"])[0]) == settings.hubs
    assert len(sheets(reports["xlsx"])["Hubs"]) == settings.hubs
    assert len(json.loads(reports["geojson"])["scenarios"][0]["hubs"]) == settings.hubs
    assert prose(reports["html"]).startswith("Put the")
    assert not re.search(r"\b(nan|inf|None)\b", prose(reports["html"]))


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
