"""The cost of the plan, and of today's network, in the real periods and under flows drawn at random."""

from dataclasses import replace

import streamlit as st

from fuzzyhub.core.results.decision import Decision
from fuzzyhub.core.studies.standing import stress_standing
from fuzzyhub.core.studies.study import Units
from fuzzyhub.core.whatif.replay import Replay
from fuzzyhub.core.whatif.stress import MAX_DRAWS
from fuzzyhub.figures.history_charts import replay_chart, replay_loads_chart
from fuzzyhub.figures.labels import period_name
from fuzzyhub.figures.whatif_charts import stress_chart
from fuzzyhub.report import columns as col
from fuzzyhub.report.decision.tables import stress_table
from fuzzyhub.report.history.sentences import plan_replay, replay_summary
from fuzzyhub.report.history.tables import replay_table
from fuzzyhub.report.whatif.sentences import stress_method, stress_summary
from fuzzyhub.ui import shell, show, show_table, status
from fuzzyhub.workspace import whatifs
from fuzzyhub.workspace.workspace import Workspace

_MOST_LISTED = 36
_LANES = {"together": "Together, as in a boom or a slump", "by_site": "Site by site", "apart": "Each on its own"}


def draw(workspace: Workspace, decision: Decision) -> None:
    scenario, units = workspace.scenario, workspace.study.units
    if replay := plan_replay(decision.solution, decision.plan, scenario.today):
        _real_periods(replay, units)
    if decision.solution.problem.flows.kind == "crisp":
        show.say("The stress test draws flows from their ranges, and these flows have none.")
        shell.link("settings", "Say how uncertain they are, under Settings")
        return
    _controls(workspace)
    if status.task(workspace, "stress", lambda _: ("Drawing flows.", 0.0)):
        return
    if (stress := scenario.stress) is None:
        show.note("It draws flows at random from their ranges, and costs each draw on the plan and on today's network.")
        return
    status.caution(stress_standing(scenario))
    show.say(stress_summary(stress, units))
    left, right = st.columns([2, 1], gap="medium")
    with left:
        show.chart(stress_chart, stress, units)
    with right:
        show_table.short(stress_table(stress), units)
    show.note(stress_method(stress))


def _real_periods(replay: Replay, units: Units) -> None:
    show.small_heading(f"In each {replay.unit} of the history")
    show.say(replay_summary(replay, units))
    left, right = st.columns(2, gap="medium")
    with left:
        show.chart(replay_chart, replay, units)
    with right:
        show.chart(replay_loads_chart, replay, units)
    with st.expander(f"Each {replay.unit}'s bills and loads"):
        names = tuple(map(period_name, replay.periods)) if replay.unit == "month" else replay.periods
        table = replay_table(replace(replay, periods=names))
        if len(table) > _MOST_LISTED:
            show_table.long(table, units, "replay", col.VOLUME)
        else:
            show_table.short(table, units, "replay")
    show.small_heading("In flows drawn at random")
    show.note(f"Draws stay within the flows' ranges, which leave out the extreme {replay.unit}s.")


def _controls(workspace: Workspace) -> None:
    last = workspace.scenario.stress
    lanes, count, start, button = st.columns([2.4, 1.5, 1.5, 1.3], vertical_alignment="bottom")
    about = (
        "Together gives the widest spread. Site by site, a lane moves with its two ends. Alone, they largely cancel."
    )
    index = 0 if last is None or last.together else 1 if last.by_site else 2
    moving = lanes.selectbox("How do the lanes move?", list(_LANES), index, _LANES.__getitem__, key="lanes", help=about)
    draws = count.number_input("Draws", 1, MAX_DRAWS, len(last.plan_costs) if last else 1000, 500, key="draws")
    about = "The same seed gives the same draws."
    seed = start.number_input("Seed", 0, value=last.seed if last else 0, key="seed", help=about)
    if button.button("Run the test", key="stress", type="primary", width="stretch"):
        whatifs.stress(workspace, draws, seed, together=moving == "together", by_site=moving == "by_site")
