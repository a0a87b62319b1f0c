"""Sites that must or may not be hubs, opening costs, and limits on the first leg."""

import streamlit as st

from fuzzyhub.figures.numbers import cost_title
from fuzzyhub.ui import inputs, show
from fuzzyhub.ui.form import Form
from fuzzyhub.ui.text import plain


def draw(form: Form) -> None:
    sites = form.dataset.sites
    must, may_not = st.columns(2)
    with must:
        about = "Such as the hubs that you own and will keep. They count towards the number of hubs."
        inputs.site_choice("Must be hubs", *form.field("open"), sites, placeholder="No site", help=about)
    with may_not:
        about = "These sites still send and receive, but never become hubs."
        inputs.site_choice("May not be hubs", *form.field("closed"), sites, placeholder="No site", help=about)
    opening, by_cost, by_distance = st.columns(3)
    with opening:
        label = plain(cost_title("Opening cost of a hub", form.units))
        about = "What it costs to have one hub, for the same period as the flows."
        from_sites = form["opening_costs_from_sites"]
        inputs.number(label, *form.field("opening_cost"), step=100.0, disabled=from_sites, help=about)
    with by_cost:
        label, about = "Highest unit cost to the first hub", "Every site that sends must have a hub within this cost."
        inputs.optional_number(label, *form.field("max_leg_cost"), placeholder="No limit", step=1.0, help=about)
    if sites.coordinates is not None or form["max_leg_distance"] is not None:
        with by_distance:
            label = "Longest way to the first hub" + " (km)" * sites.geographic
            about = "Every site that sends must have a hub within this distance, in a straight line."
            inputs.optional_number(
                label, *form.field("max_leg_distance"), placeholder="No limit", step=50.0, help=about
            )
    if sites.opening_costs is not None or from_sites:
        inputs.toggle("Use the opening costs in the sites file", *form.field("opening_costs_from_sites"))
    with st.expander("Another opening cost for single sites"):
        show.note("Leave a row blank to keep the cost above.")
        rows = {site: [cost] for site, cost in form["site_opening_costs"].items()}
        apply = form.setter("site_opening_costs", lambda entered: {site: row[0] for site, row in entered.items()})
        columns = {"Opening cost": st.column_config.NumberColumn(min_value=0)}
        inputs.site_table("site_opening_costs", sites, rows, apply, columns)
