"""Bad settings, bad files and hostile names, in Chromium."""

import re
from dataclasses import replace

import pandas as pd
import pytest
from playwright.sync_api import expect

from scripts import dashboard_driver as drive
from tests.figures.cases import HOSTILE, hostile_study
from tests.ui.support import download, enter, expect_hubs_on_map, main_area, press, sentence, six_sites, widget, words

BAD_FLOWS = {
    "origin,destination,flow\nA,B,-5\nB,A,1\n": "negative",
    "origin,destination,flow\nA,B,5\nB,Q,1\n": '"Q"',
    "origin,destination,flow,low,high\nA,B,5,9,2\nB,A,1,1,1\n": "low (9) above high (2)",
    "origin,destination,flow\nA,B,5\nB,C,1\n": '"C" is not in the costs',
}


def test_bad_files_get_a_message_and_the_data_stays(visit, tmp_path):
    study = six_sites()
    page = visit(study, "data")

    def add(kind, text):
        (tmp_path / f"{kind}.csv").write_text(text)
        drive.add_file(page, kind, tmp_path / f"{kind}.csv")

    add("sites", "id,x,y\nA,0,0\nB,3,4\nC,6,8\n")
    add("costs", "origin,destination,cost\nA,B,5\n")
    for flows, cause in BAD_FLOWS.items():
        add("flows", flows)
        expect(page.get_by_role("tabpanel", name="Your files")).to_contain_text(cause)
        expect(drive.button(page, "Use this data")).to_be_disabled()
        drive.click(page.locator(".st-key-upload_remove_flows button"))
    drive.open_tab(page, "Open a study")
    file = {"name": "cut.fuzzyhub", "mimeType": "application/octet-stream", "buffer": b"PK\x03\x04 cut short"}
    page.locator(".st-key-study_file input").set_input_files(file)
    drive.press(page, "Open this study")
    expect(page.get_by_role("alert")).to_contain_text("cut.fuzzyhub is damaged")
    drive.open_page(page, "Overview")
    expect(page.locator(".lead")).to_have_text(sentence(study))


@pytest.mark.slow
def test_a_refused_value_is_explained_and_can_be_undone(work_on, open_app):
    workspace = work_on(six_sites())
    enter(app := open_app(workspace, "settings"), {"Number of hubs (p)": 7})
    assert "is 7, but there are only 6 sites" in words(app) and widget(app, "Solve").disabled
    press(app, "Undo", workspace)
    assert widget(app, "Number of hubs (p)").value == 2
    enter(app := open_app(workspace, "decision"), {"Fully met up to": 9000.0})
    assert "is reversed" in words(app)
    enter(app, {"Not met at all beyond": 9500.0})
    assert "$9,000 to $9,500" in words(app)


def test_hostile_names_show_as_typed_on_every_page(visit):
    study = hostile_study()
    page = visit(study)

    def expect_as_typed(place, names=HOSTILE):
        for name in names:
            # Markdown is kept from making dashes and links by invisible word joiners.
            expect(place).to_contain_text(re.compile("\u2060?".join(map(re.escape, name))))
        expect(main_area(page).locator(".katex, script, r, td b, td i, .lead *, li strong")).to_have_count(0)

    expect(page.locator(".lead")).to_have_text(sentence(study))
    expect(page.get_by_test_id("stSidebar")).to_contain_text(study.dataset.name)
    expect_hubs_on_map(page, HOSTILE)
    drive.open_page(page, "Data")
    drive.open_tab(page, "Present data and units")
    expect_as_typed(main_area(page), [study.dataset.name, study.dataset.source, *study.dataset.notices])
    drive.open_page(page, "Decision")
    for tab in ("All levels", "Against the crisp plan"):
        drive.open_tab(page, tab)
        expect_as_typed(page.get_by_role("tabpanel", name=tab))
    drive.open_page(page, "Network")
    expect_as_typed(page.locator(".table").first)
    assert "'=1+1" in pd.read_csv(download(page, "Download as CSV"))["Hub"].tolist()
    drive.open_page(page, "What if")
    expect_as_typed(page.locator(".st-key-lost"))
    drive.open_page(page, "Scenarios")
    expect_as_typed(page.locator(".table").first, [*HOSTILE, *(scenario.name for scenario in study.scenarios)])
    drive.open_page(page, "Report")
    expect(page.locator(".lead")).to_have_text(sentence(study))


def test_a_hostile_name_shows_as_typed_in_an_error(visit):
    study, name = hostile_study(), "$5 and $6"
    closed = (
        replace(own.with_solution(None), settings=replace(own.settings, closed=(name,))) for own in study.scenarios
    )
    page = visit(replace(study, scenarios=tuple(closed)), "settings")
    drive.wait_for_recommendation(page)
    drive.pick(page, "Must be hubs", name)
    expect(page.get_by_role("alert").filter(has_text=re.compile("\u2060?".join(map(re.escape, name))))).to_be_visible()
    expect(main_area(page).locator(".katex")).to_have_count(0)
    # The solve ended while the page was still loading, which must leave no field blank.
    expect(drive.field(page, "Number of hubs (p)")).to_have_value(str(study.scenario().settings.hubs))
