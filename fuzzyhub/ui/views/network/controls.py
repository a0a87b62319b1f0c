"""Beside the map: what becomes of a trial, and the map's actions for the keyboard."""

import streamlit as st

from fuzzyhub.figures.labels import counted, listed_sites, site_names
from fuzzyhub.figures.numbers import percent
from fuzzyhub.ui import show, status
from fuzzyhub.ui.views.network.bench import JOB, Bench


def draw(bench: Bench) -> None:
    with st.container():
        if bench.fault:
            show.faults(bench.fault)
        if bench.trial:
            _trial_buttons(bench)
        else:
            show.note("Click a site to open a hub there, or a hub to close, pin or move it.")
    with st.expander("Change a hub by its name", key="by_name", on_change="rerun") as by_name:
        if by_name.open:
            _by_name(bench)


def _trial_buttons(bench: Bench) -> None:
    if status.task(bench.workspace, JOB, lambda _: ("Optimising the rest.", 0.0)):
        return
    show.note(_pins(bench))
    with st.container(horizontal=True, gap="xsmall"):
        is_done = bench.step.optimised is not None
        kinds = {True: "secondary", False: "primary"}
        st.button("Optimise the rest", type=kinds[is_done], on_click=bench.optimise, disabled=is_done)  # type: ignore[arg-type]
        st.button("Keep as a scenario", type=kinds[not is_done], on_click=bench.keep)  # type: ignore[arg-type]
        st.button("Undo", key="undo_trial", on_click=bench.undo, icon=":material/undo:")
        st.button("Start over", on_click=bench.start_over)


def _pins(bench: Bench) -> str:
    step, problem = bench.step, bench.solution.problem
    rules = {"Pinned": step.pinned, "Kept shut": step.barred}
    texts = [f"{rule}: {listed_sites(problem.dataset.sites, ids, 3)}." for rule, ids in rules.items() if ids]
    if (best := step.optimised) is None:
        count = "as many hubs as pay" if problem.settings.hub_count is None else counted(len(bench.hubs), "hub")
        return " ".join([*texts, f"Optimising chooses the rest anew, with {count} in all."])
    proof = "is optimal" if best.status == "optimal" else f"is the best found, with a gap of {percent(best.gap)}"
    return " ".join([*texts, f"The rest {proof}."])


def _by_name(bench: Bench) -> None:
    """It lists the hubs and the candidates. Other sites may be ten thousand, and would only break a rule."""
    problem, hubs = bench.solution.problem, bench.hubs
    names = site_names(problem.dataset.sites)
    listed = {*(problem.dataset.sites.ids[site] for site in problem.rules.candidates), *hubs, *bench.step.barred}
    ids = sorted(listed, key=lambda site: names[site].casefold())
    site = st.selectbox("Site", ids, None, names.__getitem__, key="bench_site", placeholder="Type a name")
    if site is None:
        return
    actions = ["close", "unpin" if site in bench.step.pinned else "pin"] if site in hubs else ["open"]
    with st.container(horizontal=True, gap="xsmall"):
        for place, action in enumerate(actions):
            label = "Open a hub here" if action == "open" else action.capitalize()
            st.button(label, key=f"bench_action_{place}", on_click=bench.act, args=(action, site))
    if site in hubs:
        others = [other for other in ids if other not in hubs]
        st.selectbox(
            "Move it to",
            others,
            None,
            names.__getitem__,
            key="bench_to",
            on_change=lambda: (to := st.session_state.get("bench_to")) and bench.act("move", site, to),
            placeholder="Type a name",
        )
