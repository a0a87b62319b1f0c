"""Whole trucks. They are offered where they can be had: to a carrier whose rates are for trucks."""

import streamlit as st

from fuzzyhub.ui import fields, inputs
from fuzzyhub.ui.form import Form


def draw(form: Form) -> None:
    rates = form.scenario.preferences.rates
    if not (form["whole_trucks"] or (form.kind == "single" and rates and rates.transfer and rates.transfer.size)):
        return
    setter = form.setter("whole_trucks", lambda is_on: "between" if is_on else None)
    about = form.declared["whole_trucks"].help
    with st.container(horizontal=True, vertical_alignment="bottom"):
        inputs.toggle("Pay for whole trucks", "has_whole_trucks", form["whole_trucks"] is not None, setter, help=about)
        if form["whole_trucks"]:
            fields.draw(form, "departures")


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
