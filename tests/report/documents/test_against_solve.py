"""Each output of `fuzzyhub report` holds the hubs and costs that `fuzzyhub solve --json` prints."""

import json
import re
import shlex
from contextlib import redirect_stdout
from dataclasses import dataclass
from io import StringIO
from pathlib import Path

import pytest
from playwright.sync_api import expect

from fuzzyhub import load_study
from fuzzyhub.cli import main
from fuzzyhub.figures.labels import site_names
from tests.report.opening import hubs_in, open_offline, shapes, sheets

FILES = "--flows {0}/flows.csv --costs {0}/costs.csv --sites {0}/sites.csv"
# The flags of each scenario. Those after the first change the first, and make the report a comparison.
CASES = {
    "crisp": ["--sample six-sites --flow-type crisp"],
    "type I": ["--sample iran-dairy"],
    "type II comparison": [
        "--sample us-flights --hubs 3 --inner-spread 0.05 --today ATL,DEN --opening-cost 1e8 --goal 4e9,5e9 "
        "--alternatives 1 --stress together",
        "--hubs 2 --closed ATL",
    ],
    "tr81": [f"{FILES} --hubs 4 --spread 0.1,0.3 --time-limit 2"],
    "ap200": [f"{FILES} --hubs 8 --time-limit 1"],
}
MILLIMETRE = 96 / 25.4


@dataclass
class Solved:
    """A saved study, and the JSON of each of its scenarios with the recommended plan's keys at the top."""

    study: Path
    answers: dict[str, dict]

    @property
    def answer(self):
        return next(iter(self.answers.values()))

    def hub_names(self, answer):
        names = site_names(load_study(self.study).dataset.sites)
        return sorted(names[hub] for hub in answer["hubs"])

    def report(self, suffix):
        file = self.study.with_suffix(suffix)
        run("report", self.study, "--output", file, *(f"--scenario={name}" for name in self.answers))
        return file


def run(*arguments):
    with redirect_stdout(StringIO()) as output:
        assert main(list(map(str, arguments))) == 0
    return output.getvalue()


def figure(text):
    """The first number in a text, as closely as three digits give it."""
    digits, scale = re.search(r"(\d[\d,.]*)( [mb]illion)?", text).groups()
    return pytest.approx(float(digits.replace(",", "")) * {None: 1, " million": 1e6, " billion": 1e9}[scale], rel=5e-3)


@pytest.fixture(scope="module", params=CASES)
def solved(request, tmp_path_factory):
    study, answers = tmp_path_factory.mktemp("report") / "study.fuzzyhub", {}
    for name, flags in zip(("Base", "Other"), CASES[request.param], strict=False):
        folder = request.getfixturevalue("shared_data") / request.param if FILES in flags else None
        arguments = [*([study] if answers else []), *(flag.format(folder) for flag in shlex.split(flags))]
        result = json.loads(run("solve", *arguments, "--name", name, "--save", study, "--json"))
        chosen = (level for level in result["levels"] if level["alpha"] == result["chosen_alpha"])
        answers[name] = result | next(chosen, result["crisp"])
    return Solved(study, answers)


def test_html_draws_offline_and_prints_the_decision_and_the_map_on_one_a4_page(page, solved):
    answer, file = solved.answer, solved.report(".html")
    open_offline(page, file)
    labels = page.frame_locator('iframe[title^="Map: The plan"]').locator(".hub-label")
    expect(labels).to_have_count(len(answer["hubs"]))
    assert sorted(labels.all_text_contents()) == solved.hub_names(answer)
    assert answer["total_cost"] == figure(page.locator(".figures b").first.text_content())
    assert page.locator(".chart").count() >= (3 if answer["levels"] else 1)
    expect(page.locator(".chart:not(:has(.trace))")).to_have_count(0)
    if answer["levels"]:
        assert answer["alpha"] == figure(page.locator("tr.marked:has-text('★') td").nth(1).text_content())
    page.emulate_media(media="print")
    assert page.locator("section").nth(1).evaluate("node => node.getBoundingClientRect().bottom") < 269 * MILLIMETRE
    assert page.locator("main").evaluate("node => node.scrollWidth") < (210 - 28) * MILLIMETRE
    assert re.search(rb"/MediaBox \[0 0 59[45][.\d]* 84[12]", page.pdf(prefer_css_page_size=True))


@pytest.mark.slow
def test_the_deck_has_them_in_editable_shapes(solved):
    answer, deck = solved.answer, solved.report(".pptx").read_bytes()
    labels = {shape.text for shape in shapes(deck) if shape.name == "Hub label"}
    charts = [
        {one.name: one.values for one in shape.chart.plots[0].series} for shape in shapes(deck) if shape.has_chart
    ]
    assert sorted(hubs_in(deck)) == solved.hub_names(answer)
    assert labels >= set(solved.hub_names(answer))
    assert charts[0]["Amount"][0] == pytest.approx(answer["today"]["today_total_cost"])
    assert charts[0]["Amount"][-1] == pytest.approx(answer["total_cost"])
    if answer["levels"]:
        index = [level["satisfaction"] for level in answer["levels"]]
        assert next(iter(charts[-1].values())) == pytest.approx([k[0] if isinstance(k, list) else k for k in index])


@pytest.mark.slow
def test_the_workbook_has_them_as_numbers(solved):
    book = sheets(solved.report(".xlsx").read_bytes())
    summary = dict(book["Summary"].iloc[:, :2].to_numpy().tolist())
    assert summary["Objective"] == pytest.approx(solved.answer["objective"])
    assert summary["Transport cost"] == pytest.approx(solved.answer["transport_cost"])
    assert book["Routes"]["Transport cost"].sum() == pytest.approx(solved.answer["transport_cost"])
    for name, answer in solved.answers.items():
        own = {
            title: sheet[sheet["Scenario"] == name] if "Scenario" in sheet else sheet for title, sheet in book.items()
        }
        id_of = own["Hubs"].astype({"Hub": str}).set_index("Hub")["Id"]
        assert sorted(id_of) == sorted(answer["hubs"])
        assert own["Allocations"].set_index("Id")["First hub"].map(id_of).to_dict() == answer["first_hub"]
        if answer["levels"]:
            assert list(own["Levels"]["Objective"]) == pytest.approx([level["objective"] for level in answer["levels"]])


def test_geojson_has_the_hubs_and_legs_that_add_up_to_the_cost(solved):
    features = [one["properties"] for one in json.loads(solved.report(".geojson").read_bytes())["features"]]
    for name, answer in solved.answers.items():
        own = [one for one in features if one["scenario"] == name]
        assert [one["id"] for one in own if one["kind"] == "hub"] == answer["hubs"]
        assert sum(one.get("cost", 0) for one in own) == pytest.approx(answer["transport_cost"])
