"""Where distances come from: roads, with their ferries, or straight lines times a factor."""

import streamlit as st

from fuzzyhub.ui import fields, inputs, show
from fuzzyhub.ui.form import Form


def switch(form: Form) -> None:
    sites = form.dataset.sites
    if sites.coordinates is not None and sites.geographic:
        fields.draw(form, "roads", apply=lambda is_on: _switch_roads(form, is_on))


def details(form: Form) -> None:
    if form["roads"]:
        roads = form.dataset.roads
        if not (roads and roads.crossings.any()) and not form["crossing_cost"] and form["local_crossings"]:
            return
        with st.container(horizontal=True, vertical_alignment="bottom"):
            with st.container(width=210):
                fields.draw(form, "crossing_cost", "Ferry fare")
            fields.draw(form, "local_crossings")
    elif form["road_factor"] != 1 or _uses_straight_lines(form):
        effect = "Distances" if form.dataset.unit_costs.rate is not None else "For limits and service, distances"
        with st.container(horizontal=True, vertical_alignment="bottom"):
            inputs.number("Road factor", *form.field("road_factor"), step=0.05, width=140)
            show.note(f"{effect} are straight lines times this. Roads are about 1.2 to 1.35 times as long.")


def _switch_roads(form: Form, is_on: bool) -> None:
    """Without roads no crossing is known, so a fare or a ban would have no effect."""
    if is_on:
        form.change(roads=True)
    else:
        form.change(roads=False, crossing_cost=0.0, local_crossings=True)


def _uses_straight_lines(form: Form) -> bool:
    dataset = form.dataset
    has_use = dataset.sites.geographic or dataset.unit_costs.rate is not None
    return dataset.sites.coordinates is not None and dataset.distances is None and has_use
