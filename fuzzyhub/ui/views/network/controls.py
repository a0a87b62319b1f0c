"""Beside the map: what becomes of a trial, and the map's actions for the keyboard."""

import streamlit as st

from fuzzyhub.figures.labels import counted, listed_sites, site_names
from fuzzyhub.figures.numbers import percent
from fuzzyhub.ui import inputs, show, status
from fuzzyhub.workspace import adopting, whatifs
from fuzzyhub.workspace.bench import Bench
from fuzzyhub.workspace.workspace import Workspace

_PANEL = "bench"
_ACTION_LABELS = {"open": "Open a hub here", "close": "Close the hub", "pin": "Pin", "unpin": "Unpin"}


def draw(workspace: Workspace, bench: Bench) -> None:
    with st.container(gap="xsmall"):
        show.refusal(_PANEL)
        if bench.fault:
            show.faults(bench.fault)
        if bench.trial:
            _trial_buttons(workspace, bench)
        else:
            st.markdown("**Try your own.** Click a site to open a hub there, or a hub to close, pin or move it.")
    with st.container(gap="xsmall"):
        _by_name(bench)


def _trial_buttons(workspace: Workspace, bench: Bench) -> None:
    if status.task(workspace, "trial", lambda _: ("Optimising the rest.", 0.0)):
        return
    # No solve could give such a network, so its scenario would have no result.
    is_over = bool(bench.trial and bench.trial.breaches)
    show.note(_pins(bench), "Only a trial within the limits can be kept." if is_over else None)
    optimise = inputs.action_beside(_PANEL, whatifs.optimise_the_rest, workspace, bench)
    keep = inputs.action_beside(_PANEL, adopting.keep_trial, workspace, bench)
    is_done = bench.step.optimised is not None
    with st.container(horizontal=True, gap="xsmall"):
        st.button("Optimise the rest", type="primary", on_click=optimise, disabled=is_done, width="stretch")
        st.button("Keep as a scenario", on_click=keep, disabled=is_over, width="stretch")
    with st.container(horizontal=True):
        st.button("Undo", key="undo_trial", type="tertiary", on_click=bench.undo, icon=":material/undo:")
        st.button("Start over", type="tertiary", on_click=bench.start_over, icon=":material/restart_alt:")


def _pins(bench: Bench) -> str:
    step, problem = bench.step, bench.solution.problem
    rules = {"Pinned": step.pinned, "Kept shut": step.barred}
    texts = [f"{rule}: {listed_sites(problem.dataset.sites, ids, 3)}." for rule, ids in rules.items() if ids]
    if (best := step.optimised) is None:
        count = "the best number of hubs" if problem.settings.hub_count is None else counted(len(bench.hubs), "hub")
        return " ".join([*texts, f"Optimising chooses the rest anew, for {count}."])
    proof = "is optimal" if best.status == "optimal" else f"is the best found, with a gap of {percent(best.gap)}"
    return " ".join([*texts, f"The rest {proof}."])


def _by_name(bench: Bench) -> None:
    """It lists the hubs and the candidates. Other sites may be ten thousand, and would only break a rule."""
    problem, hubs = bench.solution.problem, bench.hubs
    names = site_names(problem.dataset.sites)
    listed = {*(problem.dataset.sites.ids[site] for site in problem.rules.candidates), *hubs, *bench.step.barred}
    ids = sorted(listed, key=lambda site: names[site].casefold())
    label = "Or pick a site or hub by name"
    site = st.selectbox(
        label, ids, None, names.__getitem__, key="bench_site", placeholder=label, label_visibility="collapsed"
    )
    if site is None:
        return
    actions = ["close", "unpin" if site in bench.step.pinned else "pin"] if site in hubs else ["open"]
    with st.container(horizontal=True, gap="xsmall"):
        for place, action in enumerate(actions):
            st.button(
                _ACTION_LABELS[action], key=f"bench_action_{place}", on_click=inputs.action(bench.act, action, site)
            )
    if site in hubs:
        others = [other for other in ids if other not in hubs]
        st.selectbox(
            "Move it to", others, None, names.__getitem__, "bench_to", on_change=inputs.action(_move, bench, site)
        )


def _move(bench: Bench, hub: str) -> None:
    if (site := st.session_state.get("bench_to")) is not None:
        bench.act("move", hub, site)
