"""The goal, the level that meets it best, and how that compares with the crisp plan and with today."""

import streamlit as st

from fuzzyhub.core.decision import Decision
from fuzzyhub.core.study import Scenario, Units
from fuzzyhub.figures import decision_charts as charts
from fuzzyhub.report import sentences, tables
from fuzzyhub.report.caveats import caveats
from fuzzyhub.ui import runs, shell, show, show_table, status
from fuzzyhub.ui.form import Form
from fuzzyhub.ui.views.goal import goal_controls
from fuzzyhub.ui.workspace import Workspace

_HEIGHT = 330
_OFTEN_THE_SAME = ("Transport cost", "Opening cost", "Total cost", "Hubs")


def draw(workspace: Workspace) -> None:
    scenario, units = workspace.scenario, workspace.study.units
    status.banner(workspace)
    if (decision := shell.current_decision(scenario)) is None:
        return
    if not decision.ratings:
        show.lead("You are sure of the flows, so the plan is made for exactly those, and there is no level to choose.")
        shell.link("settings", "Say how uncertain they are, under Settings")
        _comparison(workspace, decision)
        return
    show.lead(sentences.chosen_level(decision, units) or sentences.recommendation(decision, units))
    goal_controls(Form(workspace, "preferences"), decision)
    trade_off, levels, moves, comparison = st.tabs(
        ["Trade-off", "All levels", "If the goal moves", "Against the crisp plan"], key="decision", on_change="rerun"
    )
    # Only the open tab is drawn, so that moving the goal stays quick.
    if levels.open:
        with levels:
            _levels(decision, units)
    elif moves.open:
        with moves:
            show.note("The level that wins as the goal slides up or down and keeps its width.")
            show.chart(charts.goal_chart, decision, units)
    elif comparison.open:
        with comparison:
            _comparison(workspace, decision)
    else:
        with trade_off:
            _trade_off(decision, units, scenario)


def _trade_off(decision: Decision, units: Units, scenario: Scenario) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        show.heading("Planning for more flow meets the goal less well")
        show.chart(charts.trade_off_chart, decision, height=_HEIGHT)
    with right:
        show.heading("Each level's fuzzy cost, over the goal")
        show.chart(charts.fuzzy_cost_chart, decision, units, height=_HEIGHT)
    warnings = caveats(decision, units, scenario.today, scenario.plain)
    found = [warnings.get("goal"), sentences.stability(decision.solution), sentences.optimism_effect(decision)]
    found += [sentences.best_alpha(decision), warnings.get("unplanned"), warnings.get("weights"), warnings.get("risk")]
    show.bullets(filter(None, found))


def _levels(decision: Decision, units: Units) -> None:
    marked = [rating.plan is decision.chosen for rating in decision.ratings]
    show_table.short(tables.levels_table(decision), units, "levels", marked, _OFTEN_THE_SAME)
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
    show.bullets(text for topic, text in warnings.items() if topic in ("unplanned", "direct", "weights"))
