"""The workbench: a network on the map, to change by hand, with its loads, costs and service beside today's."""

from pathlib import Path

import streamlit as st

from fuzzyhub.core.results.decision import Decision
from fuzzyhub.core.results.solution import Plan
from fuzzyhub.figures.labels import level_label, plan_source
from fuzzyhub.report.decision import sentences
from fuzzyhub.report.decision.caveats import caveats
from fuzzyhub.report.network.trial_sentences import broken_rules, network_figures, trial_summary
from fuzzyhub.ui import shell, show, status
from fuzzyhub.ui.form import Form
from fuzzyhub.ui.views.network import controls, details, live_map, today
from fuzzyhub.workspace.workspace import Workspace


def draw(workspace: Workspace) -> None:
    scenario, units = workspace.scenario, workspace.study.units
    st.html(Path(__file__).with_name("style.css"))
    with st.container(key="bench_banner"):
        status.banner(workspace)
    if (decision := shell.current_decision(scenario)) is None:
        return
    plans = _plans(decision)
    # The picker starts afresh for each scenario, and after a reload with the plan that has a trial.
    picker, activity = f"plan_shown_{workspace.edition}_{hash(scenario.name)}", workspace.activity()
    tried = (name for name, plan in plans.items() if activity.has_trial(decision.solution, plan))
    if st.session_state.get(picker) not in plans:
        st.session_state[picker] = next(tried, next(iter(plans)))
    plan = plans[st.session_state[picker]]
    bench, form = activity.bench_for(decision.solution, plan), Form(workspace, "today")
    with st.container(key="bench_lead"):
        if bench.trial:
            name = "the recommendation" if plan is decision.plan and not decision.by_hand else "the plan on show"
            show.lead(trial_summary(bench.trial, plan, name, units))
        else:
            show.lead(sentences.against_today(*bench.shown, units, scenario.today))
    left, right = st.columns([2, 1], gap="medium")
    with left:
        live_map.draw(bench, units, scenario.today, streets=st.session_state.get("streets", False))
    with right, st.container(key="bench_panel"):
        show.key_figures(network_figures(*bench.shown, scenario.preferences, units, scenario.today))
        if bench.trial and (broken := broken_rules(bench.trial, units)):
            show.faults(broken)
        controls.draw(workspace, bench)
        # Hidden during a trial, not left out: a widget that is not drawn forgets its value.
        with st.container(key="bench_hidden" if bench.trial else "bench_options", gap="xsmall"):
            today.hubs(form)
            _map_options(decision, list(plans), picker)
    remarks = caveats(decision, units, scenario.today)
    direct = remarks.get("direct") if bench.shown[1] is decision.plan else None
    show.note("Below, “the plan” is this trial." if bench.trial else None, remarks.get("left_out"), direct)
    details.draw(workspace, *bench.shown, form)


def _plans(decision: Decision) -> dict[str, Plan]:
    plans = {level_label(plan.alpha): plan for plan in (decision.solution.crisp, *decision.solution.levels)}
    if decision.chosen is None:
        return plans
    return {plan_source(decision): decision.chosen, **plans}


def _map_options(decision: Decision, plans: list[str], picker: str) -> None:
    if len(plans) > 1:
        labels = {plan: plan for plan in plans}
        if decision.chosen:
            labels[plans[0]] += f", {level_label(decision.plan.alpha)}"
        about = "The crisp plan is made for the likely flows alone. Each level α plans for another share of the flows."
        st.selectbox("Plan to show", plans, format_func=labels.__getitem__, key=picker, help=about)
    if decision.solution.problem.dataset.sites.geographic:
        about = "It fetches tiles from OpenStreetMap, which then sees what area you look at. It needs the internet."
        st.toggle("Show a street map", key="streets", help=about)
