"""What to build in which year, and what that is worth."""

import streamlit as st

from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.results.decision import Decision
from fuzzyhub.core.roadmap.cash import roadmap_cash
from fuzzyhub.core.roadmap.roadmap import Roadmap
from fuzzyhub.core.studies.standing import roadmap_standing
from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures.roadmap_charts import cash_chart, timeline_chart
from fuzzyhub.report.roadmap import sentences, tables
from fuzzyhub.solve.processes.jobs import Job
from fuzzyhub.ui import show, show_table, status
from fuzzyhub.ui.views.whatif import outlook
from fuzzyhub.workspace.workspace import Workspace

_MAP_HEIGHT = 420


def draw(workspace: Workspace, decision: Decision) -> None:
    outlook.draw(workspace, decision)
    scenario, units = workspace.scenario, workspace.study.units
    if status.task(workspace, "roadmap", _doing):
        return
    if (roadmap := scenario.roadmap) is None:
        show.note("It chooses the hubs for each year, as the flows grow, and sets that against standing still.")
        return
    status.caution(roadmap_standing(scenario))
    show.lead(sentences.roadmap_summary(roadmap, units))
    show.say(sentences.first_moves_summary(roadmap))
    left, right = st.columns(2, gap="medium")
    with left:
        show.small_heading("When is each site a hub?")
        show.chart(timeline_chart, roadmap)
        if cash := roadmap_cash(roadmap):
            show.small_heading("The cash against standing still")
            show.chart(cash_chart, cash, units, height=280)
            show.note(sentences.cash_summary(cash, units))
    with right:
        _map(roadmap, units)
        if not all(move.holds for move in roadmap.first_moves):
            show_table.short(tables.first_moves_table(roadmap), units)
    show_table.short(tables.years_table(roadmap), units, "roadmap")
    show.note(sentences.roadmap_proof(roadmap), sentences.standing_still_note(roadmap, units))


def _map(roadmap: Roadmap, units: Units) -> None:
    """It marks what changes against the year before."""
    count = len(roadmap.years)
    chosen = st.slider("Year", 1, count, 1, key=f"roadmap_year_{count}") if count > 1 else 1
    year, before = roadmap.years[chosen - 1], roadmap.years[chosen - 2].hubs if chosen > 1 else roadmap.frame.today_hubs
    show.network(year.solution, year.plan, units, Baseline(before), height=_MAP_HEIGHT)


def _doing(job: Job) -> tuple[str, float]:
    return "Improving the roadmap, and trying other growth." if job.latest else "Looking for a first roadmap.", 0.0
