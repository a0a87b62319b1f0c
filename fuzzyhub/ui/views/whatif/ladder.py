"""The best network with no change, with one, with two and so on."""

from dataclasses import replace

import streamlit as st

from fuzzyhub.core.results.decision import Decision
from fuzzyhub.core.results.measures import comparison
from fuzzyhub.core.roadmap.ladder import Rung, ladder
from fuzzyhub.core.studies.standing import sweep_of, sweep_standing
from fuzzyhub.figures.labels import counted, hub_change
from fuzzyhub.figures.roadmap_charts import ladder_chart
from fuzzyhub.report.roadmap.sentences import ladder_summary
from fuzzyhub.report.roadmap.tables import ladder_table
from fuzzyhub.ui import shell, show, show_table, status
from fuzzyhub.ui.views.whatif import adopting
from fuzzyhub.ui.views.whatif.sweeps import progress
from fuzzyhub.workspace import whatifs
from fuzzyhub.workspace.workspace import Workspace

_MOST_RUNGS = 30


def draw(workspace: Workspace, decision: Decision) -> None:
    scenario, units = workspace.scenario, workspace.study.units
    if not scenario.today.hubs:
        show.say("A change is a hub that opens, closes or grows against today's, and no hubs of today are named.")
        shell.link("network", "Name today's hubs")
        return
    change = comparison(decision.solution, decision.plan, scenario.today)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        usual = min(max(change.changes if change else 0, 2), _MOST_RUNGS)
        top = st.number_input("Up to how many changes?", 1, _MOST_RUNGS, usual, key=f"ladder_top_{usual}", width=200)
        if st.button("Climb the ladder", key="ladder", type="primary"):
            show.attempt(lambda: whatifs.sweep(workspace, "max_changes", range(top + 1)))
    if status.task(workspace, "sweep", progress):
        return
    if (sweep := sweep_of(scenario, "max_changes")) is None:
        show.note(
            "A change is a hub that opens, closes or grows. This shows how much of the saving the first few bring."
        )
        return
    status.caution(sweep_standing(scenario, "max_changes"))
    rungs = ladder(sweep, scenario, units)
    show.say(ladder_summary(sweep, rungs, units))
    if rungs:
        show.chart(ladder_chart, rungs, units)
        show_table.short(ladder_table(rungs), units, "ladder")
        with st.expander("Use one of these networks"):
            distinct = {rung.change.changes: rung for rung in reversed(rungs)}
            offers = [_offer(workspace, decision, distinct[count]) for count in sorted(distinct)]
            adopting.offer(workspace, "ladder", decision.plan, offers)


def _offer(workspace: Workspace, decision: Decision, rung: Rung) -> adopting.Offer:
    hubs = hub_change(rung.solution.problem.dataset.sites, decision.plan, rung.plan)
    settings = replace(workspace.scenario.settings, max_changes=rung.most)
    return adopting.Offer(f"At most {counted(rung.most, 'change')}", hubs, rung.solution, rung.plan, settings)
