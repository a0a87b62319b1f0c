"""The frame of every page: the menu, the scenario picker and the messages. Any page may be the first one opened."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import streamlit as st

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.results.decision import Decision
from fuzzyhub.core.studies.study import Scenario
from fuzzyhub.figures.frame import SAVING_SCRIPT
from fuzzyhub.figures.labels import listed
from fuzzyhub.solve.processes.jobs import warm_up_soon
from fuzzyhub.ui import inputs, recovery, show, status, table_edits
from fuzzyhub.ui.tab import this_tab
from fuzzyhub.ui.visitor import current_workspace, set_cookie
from fuzzyhub.workspace import runs
from fuzzyhub.workspace.workspace import OUTDATED, Workspace

_HERE = Path(__file__).parent


@dataclass(frozen=True)
class Page:
    script: str
    label: str
    icon: str
    question: str
    needs_ledger: bool = False


PAGES = {
    "overview": Page("app.py", "Overview", "home", "Where should the hubs go?"),
    "data": Page("pages/1_data.py", "Data", "table", "What has to be moved?"),
    "baseline": Page("pages/8_baseline.py", "Baseline", "receipt_long", "Does the model match what you paid?", True),
    "settings": Page("pages/2_settings.py", "Settings", "tune", "What are your rates and rules?"),
    "decision": Page("pages/3_decision.py", "Decision", "target", "How much flow should you plan for?"),
    "network": Page("pages/4_network.py", "Network", "hub", "What changes from today?"),
    "whatif": Page("pages/5_whatif.py", "What if", "experiment", "How firm is the answer?"),
    "scenarios": Page("pages/6_scenarios.py", "Scenarios", "compare_arrows", "Which scenario is best?"),
    "report": Page("pages/7_report.py", "Report", "description", "What will you take to the meeting?"),
}


def run_page(name: str, draw: Callable[[Workspace], None]) -> None:
    page = PAGES[name]
    st.set_page_config(f"{page.label} · FuzzyHub", _HERE / "icon.svg", layout="wide", initial_sidebar_state=210)
    workspace, tab = current_workspace(), this_tab()
    table_edits.take()
    if not workspace.refresh():
        # Drawing anew drops any click that was meant for what this tab showed before.
        tab.complaint = (OUTDATED,)
        st.rerun()
    with status.following_jobs(workspace):
        with st.sidebar:
            _menu(workspace)
        st.title(page.question, anchor=False)
        with st.container(key="alerts"):
            show.attempt(lambda: runs.catch_up(workspace, workspace.scenario.name))
            _alerts(workspace)
        revision = workspace.work.revision
        show.attempt(lambda: draw(workspace))
        tab.drawing.count += 1
        with st.sidebar.container(key="runs"):
            # Whoever drives the page in a browser can tell from this that it has been drawn again.
            st.html(f'<i class="runs">{tab.drawing.count}</i>')
            script = (_HERE / "other_tabs.js").read_text()
            st.html(f"<script>({script})({revision});</script>", unsafe_allow_javascript=True)
    warm_up_soon()


def pages_for(dataset: Dataset) -> list[Page]:
    return [page for page in PAGES.values() if dataset.ledger or not page.needs_ledger]


def link(name: str, label: str) -> None:
    st.page_link(PAGES[name].script, label=label, icon=":material/arrow_forward:", icon_position="right")


def go_to(name: str) -> None:
    st.switch_page(PAGES[name].script)


def current_decision(scenario: Scenario) -> Decision | None:
    """The scenario's decision, if it is solved. It never solves."""
    try:
        return scenario.decision
    except InputError as error:
        show.warning(f"{error} It is left out here.")
        return replace(scenario, preferences=replace(scenario.preferences, lenient_goal=None)).decision


def _menu(workspace: Workspace) -> None:
    st.html(_HERE / "style.css")
    st.logo(_HERE / "icon.svg")
    with st.container(key="scripts"):
        set_cookie()
        for script in ("redraw.js", "table_edits.js"):
            st.html(f"<script>{(_HERE / script).read_text()}</script>", unsafe_allow_javascript=True)
        st.html(f"<script>{SAVING_SCRIPT}</script>", unsafe_allow_javascript=True)
        st.button("Redraw", key="redraw")
    with st.container(gap="xxsmall", key="menu"):
        for page in pages_for(workspace.study.dataset):
            st.page_link(page.script, label=page.label, icon=f":material/{page.icon}:", width="stretch")
    names = {name: name for name in workspace.names}
    explanation = "A scenario is a set of settings with its result. Every page shows the one chosen here."
    inputs.choice("Scenario", "scenario", workspace.scenario.name, workspace.select, names, help=explanation)
    show.note(workspace.study.dataset.name)
    recovery.draw()


def _alerts(workspace: Workspace) -> None:
    work, tab = workspace.work, this_tab()
    if work.load_fault:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            advice = "The file is kept under Data, Earlier work."
            show.faults([f"{work.load_fault} {advice}"], "Your stored work could not be opened.")
            st.button("Dismiss", on_click=setattr, args=(work, "load_fault", ""))
    if work.save_fault:
        advice = "FuzzyHub keeps trying. To be safe, download the study under Report."
        show.faults([f"{work.save_fault} {advice}"], "Your work is not being saved.")
    if not (tab.upload.files or tab.noted_files) and (names := workspace.store.unused_files()):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            show.warning(
                f"You added {listed(names, 4)} without using the data. Files stay only in their own tab, and not after "
                "a reload or a long break in the connection. Add them again under Data."
            )
            st.button("Dismiss", key="dismiss_unused", on_click=workspace.note_unused_files, args=((),))
    if tab.complaint:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            show.faults(tab.complaint)
            st.button("Dismiss", key="dismiss_complaint", on_click=setattr, args=(tab, "complaint", ()))
