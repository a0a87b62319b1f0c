"""The map as a control. Its page stays loaded, and so keeps its zoom, while `bridge.js` hands it each network."""

import json
from pathlib import Path

import streamlit as st

from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.results.measures import plan_routing, today_hub_routing
from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures.layout import ground_of
from fuzzyhub.figures.network_map import control_map, drawing
from fuzzyhub.figures.scene import routing_scene
from fuzzyhub.ui import inputs, show
from fuzzyhub.ui.tab import this_tab
from fuzzyhub.workspace.bench import Bench

_BRIDGE = Path(__file__).with_name("bridge.js").read_text(encoding="utf-8")
_ACTIONS = ("open", "close", "pin", "unpin", "move")


def draw(bench: Bench, units: Units, today: Baseline, *, streets: bool) -> None:
    ground, dark = ground_of(bench.solution.problem), show.is_dark()
    tab = this_tab()
    if tab.control_map[0] != (ground, dark, streets):
        tab.control_map = (ground, dark, streets), control_map(ground, dark=dark, street_tiles=streets)
    with st.container(key="live_map"):
        st.iframe(tab.control_map[1], height=470, alt="Map of the hub network")
    # A component is registered with the server that runs the page, which need not be the one that imported this.
    bridge = st.components.v2.component("fuzzyhub_map_bridge", js=_BRIDGE)
    with st.container(key="bridge"):
        bridge(
            key="map_bridge", data=_network(bench, units, today, dark), on_asked_change=inputs.action(_answer, bench)
        )


def _network(bench: Bench, units: Units, today: Baseline, dark: bool) -> dict[str, str]:
    (solution, plan), trial = bench.shown, bench.trial
    sites = solution.problem.dataset.sites
    scene = routing_scene(plan_routing(solution, plan), plan.alpha, today_hub_routing(bench.solution, today))
    broken = [*(breach.site for breach in trial.breaches), *trial.forbidden, *trial.missing] if trial else []
    marks = {"pinned": bench.step.pinned, "broken": dict.fromkeys(broken)}
    network = drawing(scene, units, dark=dark) | {name: list(map(sites.index, ids)) for name, ids in marks.items()}
    return {"network": json.dumps(network, separators=(",", ":"))}


def _answer(bench: Bench) -> None:
    asked, ids = st.session_state["map_bridge"].get("asked"), bench.solution.problem.dataset.sites.ids
    if not isinstance(asked, dict) or asked.get("action") not in _ACTIONS:
        return
    named = [asked.get(end) for end in ("site", "to")[: 1 + (asked["action"] == "move")]]
    if all(isinstance(site, int) and 0 <= site < len(ids) for site in named):
        bench.act(asked["action"], *(ids[site] for site in named))  # type: ignore[index]
