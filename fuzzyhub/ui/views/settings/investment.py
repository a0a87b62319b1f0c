"""One-off costs, and whether they count in choosing the hubs."""

import streamlit as st

from fuzzyhub.ui import fields
from fuzzyhub.ui.form import Form
from fuzzyhub.ui.views.settings.hubs import has_capacities


def draw(form: Form, preferences: Form) -> None:
    costs, horizon, limits = st.columns(3)
    with costs:
        fields.draw(preferences, "cost_to_open")
        fields.draw(preferences, "cost_to_close")
        if form.dataset.sites.has_one_off_costs or preferences["one_off_costs_from_sites"]:
            fields.draw(preferences, "one_off_costs_from_sites")
    with horizon:
        fields.draw(form, "horizon")
        if form["horizon"] or form["discount"]:
            fields.draw(form, "discount")
    with limits:
        fields.draw(form, "max_changes", "Most changes against today")
        if has_capacities(form) or form["hub_sizes"] or preferences["overflow_cost"] is not None:
            fields.draw(preferences, "overflow_cost")
    fields.rest(form, "investment")
    fields.rest(preferences, "investment")
