"""The goal, the level that meets it best, and how that compares with the crisp plan and with today."""

import streamlit as st

from fuzzyhub.core.results.decision import Decision
from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures import decision_charts as charts
from fuzzyhub.figures.network_charts import risk_chart
from fuzzyhub.report import columns as col
from fuzzyhub.report.decision import level_sentences, sentences, tables
from fuzzyhub.report.decision.caveats import caveats
from fuzzyhub.report.decision.choice_sentences import overload_note
from fuzzyhub.report.decision.overflow_sentences import overflow_summary
from fuzzyhub.ui import shell, show, show_table, status
from fuzzyhub.ui.form import Form
from fuzzyhub.ui.views.goal import TRADE_OFF_TITLE, goal_controls, offer_another_level, offer_to_release
from fuzzyhub.workspace import runs
from fuzzyhub.workspace.workspace import Workspace

_HEIGHT = 330
_OFTEN_THE_SAME = (col.TRANSPORT_COST, col.TOTAL_COST, col.HUBS)


def draw(workspace: Workspace) -> None:
    scenario, units = workspace.scenario, workspace.study.units
    status.banner(workspace)
    if (decision := shell.current_decision(scenario)) is None:
        return
    if not decision.ratings:
        missing = level_sentences.missing_levels(decision.solution)
        show.lead(
            missing
            or "You are sure of the flows, so the plan is made for exactly those, and there is no level to choose."
        )
        shell.link("settings", "Say how uncertain they are, under Settings")
        show.say(overflow_summary(decision, units, scenario.today))
        _comparison(workspace, decision)
        return
    buys, chosen = level_sentences.what_a_level_buys(decision, units), sentences.chosen_level(decision, units)
    answer = sentences.recommendation(decision, units, scenario.today)
    if decision.by_hand or decision.misfit:
        buys = None
    elif chosen:
        overload = overload_note(decision.solution, decision.plan)
        answer = " ".join(filter(None, [level_sentences.goal_missed(decision, units), buys or chosen, overload]))
    with st.container(key="long_lead" if buys else None):
        show.lead(answer)
    offer_to_release(workspace, decision)
    goal_controls(Form(workspace, "preferences"), decision)
    show.note(chosen if buys or decision.by_hand else None)
    offer_another_level(workspace, decision)
    show.say(overflow_summary(decision, units, scenario.today))
    views = {"Trade-off": _trade_off, "All levels": _levels, "If the goal moves": _goal_moves}
    views["Against the crisp plan"] = _comparison
    # Only the open tab is drawn, so that moving the goal stays quick.
    tabs = st.tabs(list(views), key="decision", on_change="rerun")
    tab, view = next((pair for pair in zip(tabs, views.values(), strict=True) if pair[0].open), (tabs[0], _trade_off))
    with tab:
        view(workspace, decision)


def _trade_off(workspace: Workspace, decision: Decision) -> None:
    scenario, units = workspace.scenario, workspace.study.units
    left, right = st.columns(2, gap="medium")
    has_risk = decision.plan.overload_risk is not None
    with right if has_risk else left:
        show.heading(TRADE_OFF_TITLE)
        show.chart(charts.trade_off_chart, decision, height=_HEIGHT)
    if has_risk:
        with left:
            show.heading("What a higher level (α) buys")
            show.chart(risk_chart, decision, units, height=_HEIGHT)
    else:
        with right:
            _fuzzy_costs(decision, units)
    warnings = caveats(decision, units, scenario.today, scenario.plain)
    found = [warnings.get("goal"), sentences.stability(decision.solution), sentences.optimism_effect(decision)]
    found += [sentences.best_alpha(decision), warnings.get("unplanned"), warnings.get("weights"), warnings.get("risk")]
    show.bullets(filter(None, found))


def _fuzzy_costs(decision: Decision, units: Units) -> None:
    show.heading("Each level's fuzzy cost, over the goal")
    show.chart(charts.fuzzy_cost_chart, decision, units, height=_HEIGHT)


def _goal_moves(workspace: Workspace, decision: Decision) -> None:
    show.note("The level that wins as the goal slides up or down and keeps its width.")
    show.chart(charts.goal_chart, decision, workspace.study.units)
    if decision.plan.overload_risk is not None:
        _fuzzy_costs(decision, workspace.study.units)


def _levels(workspace: Workspace, decision: Decision) -> None:
    units = workspace.study.units
    show_table.short(tables.levels_table(decision), units, "levels", _OFTEN_THE_SAME)
    show.note(
        "K is how well a level's fuzzy cost meets the goal, and μ_D combines K with α. The highest score wins.",
        None if decision.solution.problem.objective_is_money else "The fuzzy cost and the objective are not money.",
        sentences.proof_status(decision.solution),
    )


def _comparison(workspace: Workspace, decision: Decision) -> None:
    scenario, units = workspace.scenario, workspace.study.units
    show.say(
        sentences.against_crisp(decision, units),
        sentences.against_today(decision.solution, decision.plan, units, scenario.today),
    )
    show.chart(charts.comparison_chart, decision, units, scenario.today)
    if decision.ratings:
        show_table.short(tables.methods_table(decision, scenario.type_one), units, "methods")
    if runs.running(workspace, scenario.name, "type_one"):
        show.note("The same case with type I flows is being solved, and will appear in the table.")
    status.failure(workspace, scenario.name, "type_one")
    warnings = caveats(decision, units, scenario.today, scenario.plain)
    show.bullets(
        text
        for topic, text in warnings.items()
        if topic in ("unplanned", "direct", "left_out", "empty_trucks", "weights")
    )
