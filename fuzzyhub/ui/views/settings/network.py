"""One question, the kind of network, and then only that kind's settings. The rest is folded away."""

from functools import partial
from typing import Any

import streamlit as st

from fuzzyhub.core.choices.declaring import Group
from fuzzyhub.core.choices.settings import Allocation
from fuzzyhub.core.choices.site_columns import SITE_COLUMNS
from fuzzyhub.figures.numbers import percent
from fuzzyhub.ui import fields, inputs
from fuzzyhub.ui.form import Form
from fuzzyhub.ui.views.settings import hubs, investment, rates, supply, trucks, weights
from fuzzyhub.workspace.first_guess import KINDS, factors_of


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
        trucks.draw(form)
    trucks.more(form)
    supply.draw(form)
    if kind == "origin":
        with st.container(border=True):
            weights.draw(form)
    with st.expander("The investment: one-off costs, a horizon, the price of overflow"):
        investment.draw(form, preferences)
    with st.expander("More: direct lanes, limits"):
        _more(form, preferences)


def _choose(form: Form, kind: Allocation) -> None:
    """The limit on distance follows the kind, and so do the factors while they are guesses."""
    old = form.kind
    limit = hubs.distance_limit(form)
    changes: dict[str, Any] = dict.fromkeys(hubs.LIMITED_LEGS[old]) | dict.fromkeys(hubs.LIMITED_LEGS[kind], limit)
    if all(form[name] == guess for name, guess in factors_of(old).items()):
        changes |= factors_of(kind)
    if kind != "origin" and form["engine"] == "paper":
        changes |= {"engine": "auto", "fuzzy_ordering": False}
        form.tell("The paper's engine solves only the paper's model, so the engine is now the fast one.")
    if kind not in ("origin", "single") and form["weights"] != "median":
        changes["weights"] = "median"
        form.tell("This kind of network has no rank weights (λ), so every cost counts again. Undo brings them back.")
    if kind != "single" and form["whole_trucks"]:
        changes["whole_trucks"] = None
        form.tell("Only a carrier's network has whole trucks, so each unit pays its share. Undo brings them back.")
    form.change(allocation=kind, **changes)


def _more(form: Form, preferences: Form) -> None:
    transport, limits, others = st.columns(3, gap="large")
    with transport:
        _switches(form)
        _rest(form, preferences, "network", "rates")
    with limits:
        _limits(form)
        _rest(form, preferences, "rules")
    with others:
        _rest(form, preferences, "hubs", "decision")
        if hubs.has_capacities(form):
            fields.draw(form, "capacity_basis")
    preferences.show_faults()
    may_rank = form["direct"] is None and form.kind == "single"
    if form.kind != "origin" and (may_rank or form["weights"] != "median"):
        weights.draw(form)


def _rest(form: Form, preferences: Form, *groups: Group) -> None:
    fields.rest(form, *groups)
    fields.rest(preferences, *groups)


def _switches(form: Form) -> None:
    if form.dataset.plants != ():
        about = "It adds a rate for direct lanes. That starts as the dearer of the first and the last leg's."
        apply = partial(rates.allow_direct, form)
        inputs.toggle("Lanes may bypass the hubs", "direct", form["direct"] is not None, apply, help=about)
    lanes = form.dataset.lanes
    if local := lanes.typical[lanes.origins == lanes.destinations].sum():
        share = percent(local / lanes.typical.sum())
        fields.draw(form, "keep_local_flow", f"{form.declared['keep_local_flow'].label} ({share} of the volume)")
    for column, names in SITE_COLUMNS.items():
        if getattr(form.dataset.sites, column) is not None or form[names.switch]:
            fields.draw(form, names.switch, apply=partial(hubs.use_column, form, column))


def _limits(form: Form) -> None:
    """Those that the field beside the hubs does not show."""
    shown = hubs.LIMITED_LEGS[form.kind]
    has_first_legs, has_distances = form.dataset.plants != (), form.dataset.sites.coordinates is not None
    applies = {
        "max_leg_distance": has_first_legs and has_distances,
        "max_delivery_distance": has_distances,
        "max_leg_cost": has_first_legs,
        "max_delivery_cost": True,
    }
    for name in applies:
        is_shown_above = name in shown and len({form[one] for one in shown}) == 1
        if not is_shown_above and (applies[name] or form[name] is not None):
            fields.draw(form, name)
