"""The answer on one screen: the sentence, the key figures, the map and the trade-off."""

import streamlit as st

from fuzzyhub.core.decision import Decision
from fuzzyhub.core.settings import Settings
from fuzzyhub.core.study import Scenario, Study, Units
from fuzzyhub.figures.decision_charts import comparison_chart, trade_off_chart
from fuzzyhub.figures.labels import counted
from fuzzyhub.report import sentences
from fuzzyhub.report.caveats import caveats
from fuzzyhub.ui import runs, shell, show, status
from fuzzyhub.ui.first_guess import first_settings
from fuzzyhub.ui.views.goal import recommend
from fuzzyhub.ui.workspace import Workspace

_HEIGHT = 430


def draw(workspace: Workspace) -> None:
    study, scenario = workspace.study, workspace.scenario
    status.banner(workspace, with_map=True)
    decision = shell.current_decision(scenario)
    if decision is None or runs.running(workspace, scenario.name, "solve"):
        return
    recommend(workspace, decision)
    if scenario.settings == first_settings(study.dataset) and len(study.scenarios) == 1:
        show.note(_guesses(scenario.settings))
    show.key_figures(sentences.key_figures(decision, study.units, scenario.today))
    left, right = st.columns([3, 2], gap="medium")
    with left, st.container(key="overview_map"):
        show.network(decision.solution, decision.plan, study.units, scenario.today, height=_HEIGHT)
    with right:
        if decision.ratings:
            show.chart(trade_off_chart, decision, height="stretch")
            show.note(sentences.chosen_level(decision, study.units))
        else:
            show.chart(comparison_chart, decision, study.units, scenario.today)
            show.note(sentences.how_sure(decision.plan, study.units))
    show.say(sentences.stability(decision.solution))
    _next_steps(workspace, decision)
    _small_print(study, scenario, decision)


def _guesses(settings: Settings) -> str:
    spread = f", flows within ±{settings.spread[0]:.0%}" if settings.spread else ""
    return (
        f"This rests on first guesses: {counted(settings.hubs, 'hub')}{spread}, and {settings.beta:.0%} of the unit "
        f"cost between hubs and {settings.delta:.0%} for delivery. Give your own under Settings."
    )


def _next_steps(workspace: Workspace, decision: Decision) -> None:
    with st.container(horizontal=True, gap="medium"):
        if not workspace.is_stored:
            shell.link("data", "Use your own data")
        if decision.ratings:
            shell.link("decision", "Move the goal" if decision.preferences.goal else "Set your own goal")
        if not workspace.scenario.today.hubs:
            shell.link("network", "Compare with today's hubs")
        if workspace.study.units == Units():
            shell.link("data", "Add units under Data")
        shell.link("settings", "Change the settings")
        shell.link("report", "Make a report")


def _small_print(study: Study, scenario: Scenario, decision: Decision) -> None:
    with st.expander("Before you quote these figures", expanded=True):
        warnings = caveats(decision, study.units, scenario.today, scenario.plain).values()
        show.bullets([*decision.solution.problem.notices, *warnings])
        show.note(study.dataset.source and f"Data: {study.dataset.source}")
