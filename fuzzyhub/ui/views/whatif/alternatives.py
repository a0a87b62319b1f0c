"""The next best hubs, the cost of losing each hub, and the cost of forcing a site in."""

from dataclasses import replace

import streamlit as st

from fuzzyhub.core.decision import Decision
from fuzzyhub.core.whatif import Alternatives, VariantKind
from fuzzyhub.figures.labels import level_label, site_names
from fuzzyhub.figures.whatif_charts import alternatives_chart
from fuzzyhub.report.tables import alternatives_table
from fuzzyhub.report.whatif_sentences import alternatives_summary
from fuzzyhub.ui import runs, show, show_table, status
from fuzzyhub.ui.workspace import Workspace

_RUNNERS_UP = 3
_CHARTS: dict[VariantKind, str] = {
    "runner_up": "The next best sets of hubs",
    "lost": "Losing a hub, while the others carry on",
    "replaced": "Choosing anew without a hub",
}


def draw(workspace: Workspace, decision: Decision) -> None:
    name, units = workspace.scenario.name, workspace.study.units
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        if st.button("Find the alternatives", key="alternatives", type="primary"):
            runs.alternatives(workspace, name, decision.solution, decision.plan, _RUNNERS_UP)
        show.note("It finds the next best sets of hubs, and what it would cost to lose each hub.")
    found = _answers(workspace, decision, "alternatives", tuple(_CHARTS))
    if found is None:
        return
    for place, kind in zip([st.container(), *st.columns(2, gap="medium")], _CHARTS, strict=True):
        with place:
            show.heading(_CHARTS[kind])
            show.chart(alternatives_chart, decision.solution, found, units, kind, key=kind)
    with st.expander("All the figures"):
        show_table.short(alternatives_table(decision.solution, found), units, "alternatives")


def draw_why_not(workspace: Workspace, decision: Decision) -> None:
    names = site_names(workspace.study.dataset.sites)
    others = sorted((site for site in names if site not in decision.plan.hubs), key=lambda site: names[site].casefold())
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = "A site to force in as a hub"
        site = st.selectbox(label, others, None, names.__getitem__, "why_not_site", placeholder="Pick one", width=320)
        if st.button("Find what it costs", key="why_not", type="primary", disabled=site is None) and site:
            runs.alternatives(workspace, workspace.scenario.name, decision.solution, decision.plan, why_not=[site])
    show.note("The other hubs are chosen anew around it, with the same number of hubs in all.")
    if found := _answers(workspace, decision, "why_not", ("forced",)):
        show_table.short(alternatives_table(decision.solution, found), workspace.study.units, "forced-sites")


def _answers(
    workspace: Workspace, decision: Decision, job_kind: runs.Kind, kinds: tuple[VariantKind, ...]
) -> Alternatives | None:
    """Show the job under way, or else sum up the stored variants of some kinds, and return them."""
    scenario = workspace.scenario
    if job := runs.running(workspace, scenario.name, job_kind):

        def progress() -> None:
            done = len(job.latest.variants) if job.latest else 0
            status.progress(job, job_kind, f"Solved {done} of {job.steps}.", done / job.steps)

        status.follow(workspace, progress)
        return None
    status.failure(workspace, scenario.name, job_kind)
    if not (stored := scenario.alternatives):
        return None
    found = replace(stored, variants=tuple(variant for variant in stored.variants if variant.kind in kinds))
    if not found.variants:
        return None
    if found.base.alpha != decision.plan.alpha:
        level, now = level_label(found.base.alpha), level_label(decision.plan.alpha)
        show.warning(f"Stale: these were found for {level}, and the goal now picks {now}. Find them again.")
    show.bullets(alternatives_summary(decision.solution, found, workspace.study.units))
    return found
