"""Everything that a solve depends on, under a bar that says where the result stands."""

from contextlib import suppress

import streamlit as st

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.report.decision.sentences import proof_status
from fuzzyhub.solve.processes.jobs import SolveJob
from fuzzyhub.ui import inputs, period, shell, show, status
from fuzzyhub.ui.form import Form
from fuzzyhub.ui.text import plain
from fuzzyhub.ui.views.goal import recommend
from fuzzyhub.ui.views.settings import flows, network, sites, solver
from fuzzyhub.workspace import runs
from fuzzyhub.workspace.workspace import Workspace


def draw(workspace: Workspace) -> None:
    form = Form(workspace, "settings")
    with st.container(horizontal=True, vertical_alignment="top", gap="small", key="solve_bar"):
        with st.container(gap="xsmall"):
            _standing(workspace, form)
        _undo_button(workspace, form)
        status.solve_button(workspace, disabled=bool(form.faults))
    period.question(workspace)
    tabs = st.tabs(["Network and rates", "Sites and lanes", "Uncertainty", "Solver"], key="settings", on_change="rerun")
    with tabs[0]:
        network.draw(form, Form(workspace, "preferences"))
    if tabs[1].open:  # Its table may have 20,000 rows.
        with tabs[1]:
            sites.draw(form)
    with tabs[2]:
        flows.draw(form)
    with tabs[3]:
        solver.draw(form)
    with suppress(InputError):  # The bar has said so.
        for notice in build_problem(form.dataset, workspace.scenario.settings).notices:
            show.warning(notice.text)


def _standing(workspace: Workspace, form: Form) -> None:
    scenario = workspace.scenario
    job = runs.running(workspace, scenario.name, "solve")
    if form.faults:
        show.faults(form.faults, "Not applied.")
    if isinstance(job, SolveJob):
        status.follow(workspace, lambda: status.solve_progress(workspace, job))
    elif not form.faults:
        has_message = status.message(workspace)
        if not scenario.is_stale and (decision := shell.current_decision(scenario)):
            recommend(workspace, decision)
            if decision.solution.status != "optimal" and not has_message:
                show.note(proof_status(decision.solution))


def _undo_button(workspace: Workspace, form: Form) -> None:
    scenario, edits = workspace.scenario, workspace.activity().edits
    effect = edits[-1].effect(scenario, workspace.study.units) if edits else None

    def undo() -> None:
        workspace.undo(scenario.name)
        st.toast(plain(f"Undone. {effect}"))

    about = "Go back to the last good values." if form.faults else effect and plain(effect)
    st.button(
        "Undo",
        key="undo_settings",
        icon=":material/undo:",
        on_click=form.undo if form.faults else inputs.action(undo),
        disabled=not (form.faults or edits),
        help=about,
    )
