"""The fields for today's hubs, and for the hub that each site uses today."""

import streamlit as st

from fuzzyhub.figures.labels import site_names
from fuzzyhub.ui import inputs, show
from fuzzyhub.ui.form import Form


def hubs(form: Form) -> None:
    def set_hubs(hubs: list[str]) -> None:
        still_valid = {site: hub for site, hub in _entered(form).items() if hub in hubs and site not in hubs}
        form.change(hubs=tuple(hubs), first_hub=still_valid)

    options = {"placeholder": "None: we ship direct", "help": "The plan is compared with these, at the same flows."}
    inputs.site_choice("Today's hubs", "today", form["hubs"], set_hubs, form.dataset.sites, **options)
    form.show_faults()


def _entered(form: Form) -> dict[str, str]:
    sites = form.dataset.sites
    return {site: sites.ids[sites.index(hub)] for site, hub in inputs.by_id(sites, form["first_hub"]).items()}


def allocations(form: Form, is_as_shipped: bool) -> None:
    sites = form.dataset.sites
    names = site_names(sites)
    hubs = {names[hub]: hub for hub in inputs.by_id(sites, dict.fromkeys(form["hubs"]))}
    blank = "is served as the ledger shows" if is_as_shipped else "uses the hub that is cheapest for it"
    show.note(f"The hub that each site uses today. A site left blank {blank}.")
    rows = {site: [names[hub]] for site, hub in _entered(form).items()}
    apply = form.setter("first_hub", lambda entered: {site: hubs.get(row[0], row[0]) for site, row in entered.items()})
    columns = {"Hub today": st.column_config.SelectboxColumn(options=list(hubs))}
    inputs.site_table("first_hub", sites, rows, apply, columns)
