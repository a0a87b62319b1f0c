"""What is typed into a table, or clicked, must count however the timing falls."""

import pytest
from playwright.sync_api import expect

from fuzzyhub.ui import status
from scripts import dashboard_driver as drive
from tests.ui.support import six_sites, widget

# Streamlit waits 150 ms before it takes a table's edits. With this, every click comes sooner than that.
SLOW_TIMERS = """() => {
    const wait = window.setTimeout;
    window.setTimeout = (action, ms, ...more) => wait(action, ms === 150 ? 600000 : ms, ...more);
}"""


def type_in_the_last_cell(page, tab, text):
    """Of the first row. Returns the cell's field, still open."""
    drive.open_last_cell(page.get_by_role("tabpanel", name=tab))
    page.evaluate(SLOW_TIMERS)
    page.locator("#portal input").fill(text)
    return page.locator("#portal input")


def handling_typed_for_f(visit):
    page = visit(six_sites(), "settings")
    drive.open_tab(page, "Sites and lanes")
    drive.enter(page, "Search the sites", "F")
    type_in_the_last_cell(page, "Sites and lanes", "2.5")
    return page


@pytest.mark.parametrize(("leaves_the_cell", "button"), [(True, "Apply the table"), (False, "Solve")])
def test_an_edit_counts_when_a_click_follows_at_once(visit, leaves_the_cell, button):
    page = visit(six_sites(), "settings")
    drive.open_tab(page, "Uncertainty")
    drive.click(page.get_by_text("Another spread for single sites"))
    editor = type_in_the_last_cell(page, "Uncertainty", "40")
    if leaves_the_cell:
        editor.press("Enter")
        expect(editor).to_have_count(0)
    drive.press(page, button)
    assert page.store.load().scenario().settings.site_spreads["A"][1] == 0.4


def test_an_edit_in_the_table_of_sites_is_solved_without_apply_and_can_be_undone(visit):
    page = handling_typed_for_f(visit)
    drive.solve(page)
    assert page.store.load().scenario().solution.problem.settings.site_handling == {"F": 2.5}
    drive.press(page, "Undo")
    assert page.store.load().scenario().settings == six_sites().scenario().settings


def test_an_edit_counts_when_another_page_is_opened_next(visit):
    page = handling_typed_for_f(visit)
    drive.open_page(page, "Overview")
    assert page.store.load().scenario().settings.site_handling == {"F": 2.5}


def test_a_click_counts_when_a_job_ends_while_the_page_is_drawn(work_on, open_app, monkeypatch):
    workspace, message, ended = work_on(six_sites()), status.message, []
    app = open_app(workspace, "settings")
    workspace.change("Base", settings=six_sites(hubs=3).scenario().settings)

    def message_after_a_job_has_ended(workspace):
        if not ended:
            ended.append(True)
            workspace.work.jobs_ended += 1
            status.follow(workspace)
        return message(workspace)

    monkeypatch.setattr(status, "message", message_after_a_job_has_ended)
    widget(app, "Solve").click().run()
    assert ended
    assert "solve" in workspace.activity().jobs
