"""Ways to test a recommendation: other hubs, other settings and other flows."""

import streamlit as st

from fuzzyhub.report.decision.sentences import recommendation, stability
from fuzzyhub.report.history.sentences import how_sure
from fuzzyhub.ui import shell, show, status
from fuzzyhub.ui.views.whatif import alternatives, firmness, ladder, roadmap, stress, sweeps
from fuzzyhub.workspace.workspace import Workspace

_TABS = {
    "Why these hubs?": alternatives.draw,
    "Why not this site?": alternatives.draw_why_not,
    "Sweep a setting": sweeps.draw,
    "Firmness": firmness.draw,
    "Stress test": stress.draw,
    "Fewer changes": ladder.draw,
    "Roadmap": roadmap.draw,
}


def draw(workspace: Workspace) -> None:
    status.banner(workspace)
    if (decision := shell.current_decision(workspace.scenario)) is None:
        return
    solution, units, today = decision.solution, workspace.study.units, workspace.scenario.today
    if decision.by_hand:
        show.lead(recommendation(decision, units, today))
    else:
        show.lead(stability(solution) or how_sure(solution, decision.plan, units, today))
    for tab, draw_tab in zip(st.tabs(list(_TABS), key="whatif", on_change="rerun"), _TABS.values(), strict=True):
        if tab.open:
            with tab:
                draw_tab(workspace, decision)
