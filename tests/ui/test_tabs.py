"""What a tab does when the work changes under it, and when a page fails."""

from dataclasses import replace

import pytest

from fuzzyhub.workspace.work import Work
from fuzzyhub.workspace.workspace import Workspace
from tests.ui.support import enter, six_sites, widget, words


def with_second(study):
    return study.with_scenario(replace(study.scenario(), name="Second"))


@pytest.mark.slow
def test_a_click_in_an_old_tab_changes_nothing_in_another_study(work_on, open_app):
    for label in ("Delete it for good", "Rename it", "Copy and edit"):
        old = work_on(with_second(six_sites()))
        app = open_app(old, "scenarios")
        Workspace(old.work).open(other := with_second(six_sites(hubs=3)))
        widget(app, label).click().run()
        assert old.study is other
        assert "Other data was opened" in words(app)


def test_solve_is_for_the_scenario_that_its_own_tab_shows(work_on, open_app):
    workspace = work_on(with_second(six_sites()))
    enter(app := open_app(workspace, "settings"), {"Number of hubs (p)": 3})
    Workspace(workspace.work).select("Second")
    widget(app, "Solve").click().run()
    assert "solve" in workspace.activity("Base").jobs and not workspace.activity("Second").jobs


def test_a_new_scenario_joins_the_comparison_however_many_there_are(work_on, open_app):
    workspace = work_on(six_sites())
    for name in "BCD":
        workspace.copy("Base", name)
    enter(app := open_app(workspace, "scenarios"), {"Scenarios to compare": ["D", "Base", "C"]})
    workspace.copy("Base", "Fifth")
    assert widget(app.run(), "Scenarios to compare").value == ["D", "Base", "C", "Fifth"]


def paste_flows(app):
    app.text_area(key="upload_cells").set_value("from\tto\tqty\nLyon\tMetz\t5")
    app.button(key="upload_paste_flows").click().run()


def test_a_file_that_a_lost_tab_never_used_is_named(work_on, open_app, store):
    paste_flows(app := open_app(work_on(six_sites()), "data"))
    assert "without using the data" not in words(app.run())
    assert "You added Pasted flows without using the data" in words(open_app(Workspace(Work(store)), "overview"))


def test_a_fault_in_the_page_leaves_the_files_and_the_rest_of_the_page(work_on, open_app, monkeypatch, hidden_errors):
    app = open_app(work_on(six_sites()), "data")
    monkeypatch.setattr("fuzzyhub.ui.upload.show_preview", lambda *_: 1 / 0)
    paste_flows(app)
    assert "a fault in FuzzyHub" in words(app) and not app.exception
    assert widget(app, "Remove") and widget(app, "Open this sample")
    hidden_errors.clear()
