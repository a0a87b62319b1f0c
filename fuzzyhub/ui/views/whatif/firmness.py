"""How often each site is a hub when the network is chosen again for each real period, or for drawn flows."""

import streamlit as st

from fuzzyhub.core.results.decision import Decision
from fuzzyhub.core.studies.standing import firmness_standing
from fuzzyhub.core.whatif.firmness import flows_vary
from fuzzyhub.report import columns as col
from fuzzyhub.report.history.sentences import firmness_method, firmness_summary
from fuzzyhub.report.history.tables import firmness_table
from fuzzyhub.solve.processes.jobs import Job
from fuzzyhub.solve.whatif.firmness import DEFAULT_SOLVES, MOST_SOLVES
from fuzzyhub.ui import shell, show, show_table, status
from fuzzyhub.workspace import whatifs
from fuzzyhub.workspace.workspace import Workspace

_MOST_LISTED = 12


def draw(workspace: Workspace, decision: Decision) -> None:
    scenario, solution = workspace.scenario, decision.solution
    if not flows_vary(solution.problem):
        show.say("Firmness chooses the hubs again for other flows, and these flows have no range and no history.")
        shell.link("settings", "Say how uncertain they are, under Settings")
        return
    _controls(workspace, decision)
    if status.task(workspace, "firmness", _doing):
        return
    if (firmness := scenario.firmness) is None:
        history = solution.problem.lanes.history
        flows = f"each past {history.unit}" if history else "flows drawn from their ranges"
        show.note(f"It chooses the hubs again for {flows}, and tells a hub that is needed from a free choice.")
        return
    status.caution(firmness_standing(scenario))
    show.say(firmness_summary(firmness, solution))
    if firmness.solves:
        left, right = st.columns([3, 2], gap="medium")
        with left:
            show.network(solution, decision.plan, workspace.study.units, height=460, shares=firmness.hub_share)
        with right:
            table = firmness_table(firmness, solution)
            if len(table) > _MOST_LISTED:
                show_table.long(table, workspace.study.units, "firmness", col.SHARE_OF_SOLVES)
            else:
                show_table.short(table, workspace.study.units, "firmness")
    show.note(firmness_method(firmness, solution))


def _controls(workspace: Workspace, decision: Decision) -> None:
    scenario, history = workspace.scenario, decision.solution.problem.lanes.history
    most = min(len(history.labels), MOST_SOLVES) if history else MOST_SOLVES
    label, about = "Draws", "Each is one more solve."
    if history:
        label, about = f"{history.unit.capitalize()}s to solve", "Fewer than all are spread evenly over the history."
    with st.container(horizontal=True, vertical_alignment="bottom"):
        first = min(scenario.firmness.asked if scenario.firmness else DEFAULT_SOLVES, most)
        solves = st.number_input(label, 1, most, first, key=f"firmness_solves_{most}", help=about, width=180)
        if st.button("Test the hubs", key="firmness", type="primary"):
            whatifs.firmness(workspace, solves)


def _doing(job: Job) -> tuple[str, float]:
    if job.latest is None:
        return "Choosing the hubs again.", 0.0
    return f"{job.latest.done} of {job.latest.asked} are solved.", job.latest.done / job.latest.asked
