"""Everything that a solve depends on, under a bar that says where the result stands."""

from contextlib import suppress

import streamlit as st

from fuzzyhub.core.errors import InputError
from fuzzyhub.core.problem import build_problem
from fuzzyhub.solve.processes.jobs import SolveJob
from fuzzyhub.ui import runs, shell, show, status
from fuzzyhub.ui.form import Form
from fuzzyhub.ui.views.goal import recommend
from fuzzyhub.ui.views.settings import flows, hubs, rules, solver
from fuzzyhub.ui.workspace import Workspace

_TABS = {"Hubs and costs": hubs.draw, "Uncertainty": flows.draw, "Rules": rules.draw, "Solver": solver.draw}


def draw(workspace: Workspace) -> None:
    form = Form(workspace, "settings")
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="medium", key="solve_bar"):
        with st.container(gap="xsmall"):
            _standing(workspace, form)
        status.solve_button(workspace, disabled=bool(form.faults))
    for tab, draw_tab in zip(st.tabs(list(_TABS)), _TABS.values(), strict=True):
        with tab:
            draw_tab(form)
    with suppress(InputError):  # The bar has said so.
        for notice in build_problem(form.dataset, workspace.scenario.settings).notices:
            show.warning(notice)


def _standing(workspace: Workspace, form: Form) -> None:
    scenario = workspace.scenario
    job = runs.running(workspace, scenario.name, "solve")
    form.show_faults()
    if isinstance(job, SolveJob):
        status.follow(workspace, lambda: status.solve_progress(workspace, job))
    elif not form.faults and not status.message(workspace) and (decision := shell.current_decision(scenario)):
        recommend(workspace, decision)
