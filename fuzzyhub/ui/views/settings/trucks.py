"""Whole trucks. They are offered where they can be had: to a carrier whose rates are for trucks."""

from functools import partial

import streamlit as st

from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.ui import fields, inputs
from fuzzyhub.ui.form import Form

# A solve with whole trucks seldom ends in a proof, so it uses all its time, and finds little after this much.
_SECONDS = 30.0


def draw(form: Form) -> None:
    rates = form.scenario.preferences.rates
    if not (form["whole_trucks"] or (form.kind == "single" and rates and rates.transfer and rates.transfer.size)):
        return
    about, setter = form.declared["whole_trucks"].help, partial(_switch, form)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        inputs.toggle("Pay for whole trucks", "has_whole_trucks", form["whole_trucks"] is not None, setter, help=about)
        if form["whole_trucks"]:
            fields.draw(form, "departures")


def _switch(form: Form, is_on: bool) -> None:
    usual, wanted = (Settings.time_limit, _SECONDS) if is_on else (_SECONDS, Settings.time_limit)
    time_limit = wanted if form["time_limit"] == usual else form["time_limit"]
    if time_limit != form["time_limit"]:
        form.tell(f"A solve now takes up to {time_limit:g} seconds. You can change that under Solver.")
    form.change(whole_trucks="between" if is_on else None, time_limit=time_limit)


def more(form: Form) -> None:
    if not form["whole_trucks"]:
        return
    with st.expander("More on trucks: round trips, relays, other kinds"):
        switches, costs = st.columns([1, 2], gap="large")
        with switches:
            setter = form.setter("whole_trucks", lambda is_on: "all" if is_on else "between")
            about = "Each site's legs to and from its hub become lines too, with the same least departures."
            inputs.toggle("Also to and from the hubs", "on_all_legs", form["whole_trucks"] == "all", setter, help=about)
            fields.draw(form, "round_trips")
            fields.draw(form, "relays")
            fields.draw(form, "departure_cost")
        with costs:
            fields.draw(form, "trucks")
