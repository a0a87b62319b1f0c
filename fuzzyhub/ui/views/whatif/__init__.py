"""Three ways to test a recommendation: other hubs, other settings and other flows."""

import streamlit as st

from fuzzyhub.report.sentences import how_sure, stability
from fuzzyhub.ui import shell, show, status
from fuzzyhub.ui.views.whatif import adopting, alternatives, stress, sweeps
from fuzzyhub.ui.workspace import Workspace

_TABS = {
    "Why these hubs?": alternatives.draw,
    "Why not this site?": alternatives.draw_why_not,
    "Sweep a setting": sweeps.draw,
    "Stress test": stress.draw,
}


def draw(workspace: Workspace) -> None:
    status.banner(workspace)
    adopting.way_back(workspace)
    if (decision := shell.current_decision(workspace.scenario)) is None:
        return
    show.lead(stability(decision.solution) or how_sure(decision.plan, workspace.study.units))
    for tab, draw_tab in zip(st.tabs(list(_TABS), key="whatif", on_change="rerun"), _TABS.values(), strict=True):
        if tab.open:
            with tab:
                draw_tab(workspace, decision)
