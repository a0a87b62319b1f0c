"""The deck and the web page as a board would read them."""

import re
from dataclasses import replace
from html import unescape
from io import BytesIO
from zipfile import ZipFile

import pytest
from PIL import Image
from pptx import Presentation

from fuzzyhub import Baseline, InputError, Look, Preferences, Scenario, Study, alternatives, prepare, stress_test
from fuzzyhub.io.samples import ready_sample
from fuzzyhub.report.documents import build_report
from fuzzyhub.report.documents.briefing import briefings
from tests.figures.cases import DOLLARS, six_sites, supply_network, swept, tight_network
from tests.report.opening import sheets, slide_texts, slide_titles


def study_of(solution, **choices):
    scenario = Scenario(settings=solution.problem.settings, solution=solution, **choices)
    return Study(solution.problem.dataset, (scenario,), DOLLARS)


def picture(kind):
    Image.new("RGB", (300, 100), "teal").save(file := BytesIO(), kind)
    return file.getvalue()


@pytest.fixture(scope="module")
def carrier():
    preferences = Preferences(goal=(2000, 2400), co2=0.1, cost_to_open=1000)
    return study_of(tight_network(), today=Baseline(("A", "F")), preferences=preferences)


@pytest.mark.slow
def test_the_titles_tell_the_story_in_order_and_the_page_has_the_same(carrier):
    titles = slide_titles(build_report(carrier, "pptx"))
    starts = [
        "Put the 2 hubs at B and D",
        "Open B and D; close A and F",
        "The bill falls by",
        "The hubs fit the expected flows, but B would overflow in the worst month",
        "The plan is cheaper than today's network in 4 of 4 past months",
        "A hub would have been overloaded in 1 of the 4 past months",
        "A safer network would cost $",
        "90% of the volume is delivered within",
        "The bill leaves out handling",
    ]
    assert [title[: len(start)] for title, start in zip(titles, starts, strict=False)] == starts
    headings = re.findall(r"<h1[^>]*>(.*?)</h1>|</small>(.*?)</h2>", build_report(carrier, "html").decode())
    assert [unescape("".join(parts)).replace("\xa0", " ") for parts in headings] == titles


def test_the_first_slide_has_the_yearly_saving_the_payback_and_the_safer_network(carrier):
    first = slide_texts(build_report(carrier, "pptx"))[0]
    for words in ("per year against today's network", "one-off costs of $2,000 are paid back in", "a safer network"):
        assert words in first


def test_a_slide_with_nothing_to_say_is_left_out():
    text = " ".join(slide_texts(build_report(study_of(supply_network()), "pptx")))
    assert "The hubs" in text
    assert not re.search("How sure is it|What the safety costs|Appendix: the levels|How many hubs", text)


def test_the_first_slide_agrees_with_the_sweep():
    solution = six_sites(hubs=3, opening_cost=500)
    study = study_of(solution, sweeps=(swept(solution, "hubs", [2, 3]),))
    assert "for 3 hubs, but 2 would cost" in slide_texts(build_report(study, "pptx"))[0]


@pytest.mark.slow
def test_no_slide_quotes_an_error_and_the_methods_terms_wait_for_the_appendix():
    solution = six_sites(hubs=3, opening_cost=500, open=("A",), capacity=100)
    plan = solution.levels[-1]
    found = alternatives(solution, plan, runners_up=1)
    reasons = [variant.reason for variant in found.variants if variant.reason]
    sweep = swept(solution, "hubs", [2, 3])
    goal = Preferences(goal=(9000, 9001))
    study = study_of(
        solution, preferences=goal, alternatives=found, sweeps=(sweep,), stress=stress_test(solution, plan)
    )
    texts = slide_texts(build_report(study, "pptx"))
    assert reasons
    assert not [reason for reason in reasons if reason[:40] in " ".join(texts)]
    before_appendix = " ".join(text for text in texts if "Appendix" not in text)
    assert "Stress test" in before_appendix
    assert "If a hub is lost" in before_appendix
    assert not re.search("t-norm|membership|μ_D|fuzzy|λ", before_appendix)


@pytest.mark.slow
def test_the_full_report_follows_the_number_of_hubs_until_the_bill_turns():
    study = study_of(six_sites(hubs=6, opening_cost=500))
    study = study.with_scenario(prepare(study.scenario()))
    assert [case.value for case in study.scenario().sweeps[0].cases] == [1, 2, 3, 4, 5, 6]
    assert any(title.startswith("2 hubs would cost") for title in slide_titles(build_report(study, "pptx")))


@pytest.mark.slow
def test_a_long_table_of_levels_goes_on_over_further_slides():
    solution = six_sites(alphas=[step / 100 for step in range(51)])
    slides = Presentation(BytesIO(build_report(study_of(solution), "pptx"))).slides
    tables = [shape.table for slide in slides for shape in slide.shapes if getattr(shape, "has_table", False)]
    assert sum(len(table.rows) - 1 for table in tables if table.cell(0, 0).text == "Best") == 51


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["PNG", "JPEG"])
def test_the_title_the_logo_and_the_accent_reach_each_document(carrier, kind):
    study = replace(carrier, look=Look(title="=Next <year>", logo=picture(kind), accent="7A1F3D"))
    page, deck, book = (build_report(study, suffix) for suffix in ("html", "pptx", "xlsx"))
    for words in ("<title>=Next &lt;year&gt;", "--accent: #7a1f3d", "data:image/png;base64"):
        assert words in page.decode()
    assert "=Next <year>" in slide_texts(deck)[0]
    assert all("Logo" in [shape.name for shape in slide.shapes] for slide in Presentation(BytesIO(deck)).slides)
    assert b"7a1f3d" in ZipFile(BytesIO(deck)).read("ppt/theme/theme1.xml")
    assert sheets(book)["Summary"].columns[0].startswith("=Next <year>")
    assert "xl/media/image1.png" in ZipFile(BytesIO(book)).namelist()


def test_a_pale_accent_is_darkened_and_a_broken_logo_is_refused(carrier):
    page = build_report(replace(carrier, look=Look(accent="#ffff00")), "html").decode()
    assert re.search(r"--accent: #(7.){2}00", page)
    with pytest.raises(InputError, match="logo cannot be read"):
        build_report(replace(carrier, look=Look(logo=picture("PNG")[:60])), "pptx")


def test_the_workbook_opens_on_a_summary_with_charts(carrier):
    book = build_report(carrier, "xlsx")
    found = sheets(book)
    assert next(iter(found)) == "Summary"
    assert found.keys() >= {"Levels", "Methods", "Hubs", "Allocations", "Routes", "Settings", "Flows", "Sites"}
    assert found["Replay"]["The plan"].tolist() == pytest.approx([2320 * share for share in (0.8, 0.9, 1, 1.3)])
    assert ZipFile(BytesIO(book)).read("xl/drawings/drawing1.xml").count(b"<c:chart ") == 6


def test_the_datas_own_rate_is_a_notice_only_where_no_truck_rates_take_its_place():
    study = ready_sample("carrier")
    without = replace(study.scenario(), preferences=replace(study.scenario().preferences, rates=None))
    with_rates, plain = (briefings(one, None)[0].data_notices for one in (study, study.with_scenario(without)))
    assert [notice.endswith("a rate of 1.") for notice in plain if notice not in with_rates] == [True]
