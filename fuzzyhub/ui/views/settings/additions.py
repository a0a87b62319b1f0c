"""A scenario's changes to the data itself: added candidates, corrected lanes and scaled flows."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.edits import EVERY_SITE, LaneFlow
from fuzzyhub.core.data.lanes import POOL
from fuzzyhub.core.model.problem import scenario_data
from fuzzyhub.figures.labels import listed, site_names
from fuzzyhub.figures.numbers import volume
from fuzzyhub.io.reading.places.placing import stated_place
from fuzzyhub.ui import inputs, show
from fuzzyhub.ui.form import Form
from fuzzyhub.ui.text import with_unit
from fuzzyhub.ui.views.settings import hubs
from fuzzyhub.workspace.new_figures import without_sites


def controls(form: Form) -> None:
    # A new key closes a popover once its work is done.
    state = hash((tuple(form["added_sites"]), form["lane_flows"]))
    if form.dataset.sites.coordinates is not None:
        with st.popover("Add a candidate", icon=":material/add_location:", key=f"add-{state}"):
            _candidate(form)
    with st.popover("Correct a lane", icon=":material/edit:", key=f"lane-{state}"), st.container(width=320):
        _lane(form)


def summary(form: Form) -> None:
    for position, (text, remove) in enumerate(_changes(form)):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.button(
                "Remove",
                key=f"remove_edit_{position}",
                type="tertiary",
                icon=":material/close:",
                on_click=inputs.action(remove),
            )
            show.say(text)


def _changes(form: Form) -> Iterator[tuple[str, Callable[[], None]]]:
    names, sites = site_names(form.dataset.sites), form.dataset.sites
    for name, (x, y) in form["added_sites"].items():
        where = f"latitude {y:g}, longitude {x:g}" if sites.geographic else f"{x:g}, {y:g}"
        yield f"{name} is added as a candidate, at {where}.", partial(_remove_candidate, form, name)
    for lane in form["lane_flows"]:
        start = f" from {names.get(lane.origin, lane.origin)}" if lane.origin else ""
        text = f"The flow{start} to {names.get(lane.destination, lane.destination)} is {volume(lane.flow, form.units)}."
        yield text, partial(form.change, lane_flows=[other for other in form["lane_flows"] if other is not lane])
    for scaling in form["scale"]:
        picked = listed([names.get(site, site) for site in scaling.sites], 5)
        which = "All flows" if scaling.sites == (EVERY_SITE,) else f"The flows of {picked}"
        text = f"{which} change by {(scaling.factor - 1) * 100:+,.8g}%."
        yield text, partial(form.change, scale=[other for other in form["scale"] if other is not scaling])


def _candidate(form: Form) -> None:
    is_on_earth = form.dataset.sites.geographic
    with st.form("add_candidate", border=False, width=320):
        example = "Kassel, DE or 51.3, 9.5" if is_on_earth else "10, 25"
        where = st.text_input("Place name, or latitude and longitude" if is_on_earth else "x, y", placeholder=example)
        if st.form_submit_button("Add it", type="primary") and show.attempt(lambda: _add(form, where.strip())):
            st.rerun()


def _add(form: Form, where: str) -> None:
    if not where:
        raise InputError("Say where the candidate is.")
    name, point = (_on_earth if form.dataset.sites.geographic else _on_a_plane)(where)
    hubs.change(form, "added_sites", {**form["added_sites"], name: point})


def _on_earth(where: str) -> tuple[str, tuple[float, float]]:
    match = stated_place("the candidate", where)
    assert match.place
    if match.in_doubt and match.rivals:
        others = listed([f'"{place.label}"' for place in (match.place, *match.rivals)], 4)
        raise InputError(f'Several places are called "{where}". Write one of {others}.')
    place = match.place
    return place.name if place.kind == "point" else place.label, (place.lon, place.lat)


def _on_a_plane(where: str) -> tuple[str, tuple[float, float]]:
    try:
        x, y = map(float, where.split(","))
    except ValueError:
        raise InputError(f'"{where}" is not a point. Write x and y with a comma between them.') from None
    return f"{x:g}, {y:g}", (x, y)


def _remove_candidate(form: Form, name: str) -> None:
    rest = without_sites(form.scenario, {name})
    form.undo()
    form.change({"today": rest.today}, **vars(rest.settings))


def _lane(form: Form) -> None:
    sites, lanes = form.dataset.sites, form.dataset.lanes
    names = site_names(sites)
    ids = sorted(names, key=lambda site: names[site].casefold())
    origin = (
        "" if form.dataset.plants is not None else st.selectbox("From", ids, None, names.__getitem__, key="lane_from")
    )
    destination = st.selectbox("To", ids, None, names.__getitem__, key="lane_to")
    if origin is None or destination is None:
        return
    # A correction comes before a future's scaling, so it is the flow without that which is shown.
    lanes = scenario_data(form.dataset, replace(form.scenario.settings, scale=())).lanes
    is_it = (lanes.origins == (sites.index(origin) if origin else POOL)) & (
        lanes.destinations == sites.index(destination)
    )
    present = float(f"{np.sum(lanes.typical[is_it]):.6g}")
    label = with_unit("Flow", " per ".join(filter(None, (form.units.flow, form.units.period))))
    flow = st.number_input(
        label, 0.0, value=present, step=1.0, format="%.12g", key=f"lane_{origin}_{destination}_{present}"
    )
    if st.button("Correct it", key="correct_lane", type="primary"):
        inputs.action(lambda: form.change(lane_flows=(*form["lane_flows"], LaneFlow(origin, destination, flow))))()
        st.rerun()
