"""One question, the kind of network, and then only that kind's settings. The rest is folded away."""

from functools import partial
from typing import Any

import streamlit as st

from fuzzyhub.core.choices.settings import Allocation
from fuzzyhub.figures.numbers import percent
from fuzzyhub.ui import inputs
from fuzzyhub.ui.form import Form
from fuzzyhub.ui.text import plain, with_unit
from fuzzyhub.ui.views.settings import hubs, rates, weights
from fuzzyhub.workspace.first_guess import KINDS, factors_of

_LIMITS = {
    "max_leg_distance": "Longest first leg",
    "max_delivery_distance": "Longest last leg",
    "max_leg_cost": "Highest unit cost of a first leg",
    "max_delivery_cost": "Highest unit cost of a last leg",
}
_BASES = {"throughput": "All that passes through it", "collected": "Only what it collects"}
_COLUMNS = {
    "candidates": ("only_candidates", "candidates"),
    "opening_costs": ("opening_costs_from_sites", "fixed costs"),
    "capacities": ("capacities_from_sites", "capacities"),
    "handling": ("handling_from_sites", "handling costs"),
}


def draw(form: Form, preferences: Form) -> None:
    kind = form.kind
    offered = [key for key in KINDS if form.dataset.plants is None or key in (kind, "destination", "multiple")]
    st.radio(
        "**What kind of network is it?**",
        offered,
        offered.index(kind),
        lambda key: KINDS[key].title,
        captions=[KINDS[key].rule for key in offered],
        horizontal=True,
        **inputs.bound("kind", kind, partial(_choose, form)),
    )
    left, right = st.container(key="settings_cards").columns(2, border=True)
    with left:
        hubs.draw(form)
    with right:
        rates.draw(form)
    if kind == "origin":
        with st.container(border=True):
            weights.draw(form)
    with st.expander("More: direct lanes, limits, one-off costs" + ", columns of your files" * bool(_columns(form))):
        _more(form, preferences)


def _choose(form: Form, kind: Allocation) -> None:
    """The limit on distance follows the kind, and so do the factors while they are guesses."""
    old = form.kind
    limit = hubs.distance_limit(form)
    changes: dict[str, Any] = dict.fromkeys(hubs.LIMITED_LEGS[old]) | dict.fromkeys(hubs.LIMITED_LEGS[kind], limit)
    if all(form[name] == guess for name, guess in factors_of(old).items()):
        changes |= factors_of(kind)
    if kind != "origin":
        changes |= {"weights": "median", "fuzzy_ordering": False}
        changes |= {"engine": "auto"} if form["engine"] == "paper" else {}
    form.change(allocation=kind, **changes)


def _more(form: Form, preferences: Form) -> None:
    switches, limits, others = st.columns(3, gap="large")
    with switches:
        _switches(form)
    with limits:
        _limits(form)
    with others:
        for name, verb in (("cost_to_open", "open"), ("cost_to_close", "close")):
            label = with_unit(f"One-off cost to {verb} a hub", form.units.currency)
            about = "It gives the payback time against today's hubs, and does not change the network."
            inputs.amount(label, *preferences.field(name), placeholder="None", step=10000.0, help=about)
        preferences.show_faults()
        if hubs.has_capacities(form):
            inputs.choice("What fills a hub's capacity", *form.field("capacity_basis"), _BASES)
    may_rank = form["direct"] is None and form.kind == "single"
    if form.kind != "origin" and (may_rank or form["weights"] != "median"):
        weights.draw(form)


def _switches(form: Form) -> None:
    if form.dataset.plants != ():
        about = "It adds a rate for direct lanes. That starts as the dearer of the first and the last leg's."
        apply = partial(rates.allow_direct, form)
        inputs.toggle("Lanes may bypass the hubs", "direct", form["direct"] is not None, apply, help=about)
    lanes = form.dataset.lanes
    if local := lanes.typical[lanes.origins == lanes.destinations].sum():
        label = f"Count the flow that stays at its own site ({percent(local / lanes.typical.sum())} of the volume)"
        about = "Such flow makes a round trip to a hub in this model. Leave it out if it needs no hub."
        inputs.toggle(plain(label), *form.field("keep_local_flow"), help=about)
    for switch, what in _columns(form):
        inputs.toggle(f"Use the {what} in your files", switch, form[switch], partial(hubs.change, form, switch))


def _columns(form: Form) -> list[tuple[str, str]]:
    sites = form.dataset.sites
    return [entry for column, entry in _COLUMNS.items() if getattr(sites, column) is not None or form[entry[0]]]


def _limits(form: Form) -> None:
    """Those that the field beside the hubs does not show."""
    sites, shown = form.dataset.sites, hubs.LIMITED_LEGS[form.kind]
    for name, label in _LIMITS.items():
        is_distance = name.endswith("distance")
        if name in shown and len({form[one] for one in shown}) == 1:
            continue
        has_leg = "delivery" in name or form.dataset.plants != ()
        if form[name] is None and not (has_leg and (sites.coordinates is not None or not is_distance)):
            continue
        label = with_unit(label, "km" * (is_distance and sites.geographic))
        inputs.optional_number(label, *form.field(name), placeholder="No limit", step=50.0 if is_distance else 1.0)
