"""Preparing the full report on the Report page."""

from dataclasses import replace

import pytest

from fuzzyhub import solve_network
from fuzzyhub.report.documents import build_report
from tests.report.opening import slide_texts
from tests.ui.support import endless_study, enter, press, six_sites, wait_until, widget, words


@pytest.mark.slow
def test_one_click_adds_the_what_ifs_to_the_deck_and_leaves_the_losses_untried(work_on, open_app):
    workspace = work_on(six_sites(opening_cost=300))
    press(app := open_app(workspace, "report"), "Prepare the full report", workspace)
    assert "ready for the meeting" in words(app)
    text = " ".join(slide_texts(build_report(workspace.study, "pptx")))
    assert all(topic in text for topic in ("How many hubs?", "Why these hubs?", "How firm is the choice?"))
    assert "Not yet run" in words(open_app(workspace, "whatif"))


@pytest.mark.slow
def test_preparing_shows_its_progress_and_can_be_cancelled(work_on, open_app):
    study = endless_study()
    found = solve_network(study.dataset, replace(study.scenario().settings, time_limit=0))
    workspace = work_on(study.with_scenario(replace(study.scenario(), solution=found)))
    widget(app := open_app(workspace, "report"), "Prepare the full report").click().run()
    wait_until(lambda: "other numbers of hubs" in str(app.run().get("progress")[0].proto))
    press(app, "Cancel", workspace)
    assert workspace.scenario.sweeps == ()


def test_the_scenarios_to_compare_it_with_are_remembered(work_on, open_app):
    workspace = work_on(six_sites())
    for name in ("Second", "Third"):
        workspace.copy("Base", name)
    enter(open_app(workspace, "report"), {"Compare it with": ["Second"]})
    assert widget(open_app(workspace, "report"), "Compare it with").value == ["Second"]
