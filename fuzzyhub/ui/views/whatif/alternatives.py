"""The next best hubs, the cost of losing each hub, and the cost of forcing a site in."""

from dataclasses import replace

import streamlit as st

from fuzzyhub.core.results.decision import Decision
from fuzzyhub.core.studies.standing import alternatives_standing
from fuzzyhub.core.whatif.summaries import ranked_variants
from fuzzyhub.core.whatif.variations import Alternatives, VariantKind
from fuzzyhub.figures.labels import hub_change, site_names, variant_label
from fuzzyhub.figures.whatif_charts import alternatives_chart
from fuzzyhub.report import columns as col
from fuzzyhub.report.decision.tables import alternatives_table, losses_table
from fuzzyhub.report.network.losses import with_every_loss
from fuzzyhub.report.network.trial_sentences import bill_against
from fuzzyhub.report.whatif.sentences import alternatives_summary
from fuzzyhub.solve.processes.jobs import Job
from fuzzyhub.ui import show, show_table, status
from fuzzyhub.ui.views.whatif import adopting
from fuzzyhub.workspace import whatifs
from fuzzyhub.workspace.work import JobKind
from fuzzyhub.workspace.workspace import Workspace

_CHARTS: dict[VariantKind, str] = {
    "runner_up": "The next best sets of hubs",
    "lost": "Losing a hub, while the others carry on",
    "replaced": "Choosing anew without a hub",
}
_IN_THE_CHARTS = (col.RUNNING_COST_CHANGE, col.CHANGE_IF_REPLACED)
_LOSS = (
    "A hub drops out, as after a fire or a strike, and the others take its work. "
    "Its fixed cost is shown apart, since a loss seldom saves it. Where they cannot cope within the limits, the "
    "figures are for each site at its cheapest hub."
)


def draw(workspace: Workspace, decision: Decision) -> None:
    units = workspace.study.units
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        if st.button("Find the alternatives", key="alternatives", type="primary"):
            whatifs.alternatives(workspace)
        show.note("It finds the next best sets of hubs, and what it would cost to lose each hub.")
    found = _answers(workspace, decision, "alternatives", tuple(_CHARTS))
    if found is None:
        return
    for kind, title in _CHARTS.items():
        show.heading(title)
        if not any(variant.kind == kind for variant in found.variants):
            is_impossible = alternatives_standing(workspace.scenario, kind) == "impossible"
            show.note(
                "The rules allow no other set of hubs." if is_impossible else "Not yet run. Find the alternatives."
            )
            continue
        left, right = st.columns(2, gap="medium")
        with left:
            show.chart(alternatives_chart, decision.solution, found, units, kind, key=kind)
        with right:
            if kind == "lost":
                losses = losses_table(decision.solution, found).without(*_IN_THE_CHARTS)
                show_table.short(losses, units)
                show.note(_LOSS)
            else:
                _offer(workspace, decision, found, kind)
    with st.expander("All the figures"):
        show_table.short(alternatives_table(decision.solution, found), units, "alternatives")


def draw_why_not(workspace: Workspace, decision: Decision) -> None:
    sites, allowed = decision.solution.problem.dataset.sites, decision.solution.problem.rules.allowed
    names, closed = site_names(sites), set(map(sites.index, decision.solution.problem.settings.closed))
    listed = {id_ for site, id_ in enumerate(sites.ids) if allowed[site] or site in closed} - {*decision.plan.hubs}
    others = sorted(listed, key=lambda site: names[site].casefold())
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = "A site to force in as a hub"
        site = st.selectbox(label, others, None, names.__getitem__, "why_not_site", placeholder="Pick one", width=320)
        if st.button("Find what it costs", key="why_not", type="primary", disabled=site is None) and site:
            whatifs.alternatives(workspace, why_not=[site])
    count = "the best number of hubs" if decision.solution.problem.settings.hub_count is None else "as many hubs as now"
    unlisted = len(listed) + len(decision.plan.hubs) < len(sites)
    more = "Only candidates are listed. Add others under Settings, Sites and lanes." if unlisted else None
    show.note(f"The other hubs are chosen anew around it, with {count}.", more)
    if found := _answers(workspace, decision, "why_not", ("forced",)):
        _offer(workspace, decision, found, "forced")
        with st.expander("All the figures"):
            show_table.short(alternatives_table(decision.solution, found), workspace.study.units, "forced-sites")


def _offer(workspace: Workspace, decision: Decision, found: Alternatives, kind: VariantKind) -> None:
    problem, base, offers = decision.solution.problem, found.base, []
    for variant in ranked_variants(found):
        if variant.kind == kind and (plan := variant.plan):
            effect = bill_against(plan.total_cost, base.total_cost, workspace.study.units)
            if kind != "runner_up":
                effect += f", with {hub_change(problem.dataset.sites, base, plan)}"
            label = variant_label(problem.dataset.sites, base, variant)
            offers.append(adopting.Offer(label, effect, decision.solution, plan, workspace.scenario.settings))
    adopting.offer(workspace, kind, decision.plan, offers)


def _answers(
    workspace: Workspace, decision: Decision, job_kind: JobKind, kinds: tuple[VariantKind, ...]
) -> Alternatives | None:
    """Show the job under way, or else sum up the stored variants of some kinds, and return them."""
    scenario = workspace.scenario
    if status.task(workspace, job_kind, _progress):
        return None
    if not (stored := scenario.alternatives):
        return None
    found = replace(stored, variants=tuple(variant for variant in stored.variants if variant.kind in kinds))
    if not found.variants:
        return None
    found = with_every_loss(decision.solution, found, workspace.study.units)
    standings = {alternatives_standing(scenario, kind) for kind in kinds}
    for standing in sorted(standings):
        status.caution(standing)
    show.bullets(alternatives_summary(decision.solution, found, workspace.study.units))
    return found


def _progress(job: Job) -> tuple[str, float]:
    done = len(job.latest.variants) if job.latest else 0
    return f"Solved {done} of {job.steps}.", done / job.steps
