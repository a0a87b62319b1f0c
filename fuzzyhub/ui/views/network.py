"""The map of any level against today's network, with the tables of hubs, allocations and routes."""

import streamlit as st

from fuzzyhub.core.decision import Decision
from fuzzyhub.core.solution import Plan
from fuzzyhub.figures.labels import level_label, site_names
from fuzzyhub.report import sentences, tables
from fuzzyhub.report.caveats import caveats
from fuzzyhub.ui import inputs, shell, show, show_table, status
from fuzzyhub.ui.form import Form
from fuzzyhub.ui.workspace import Workspace


def draw(workspace: Workspace) -> None:
    scenario, units = workspace.scenario, workspace.study.units
    status.banner(workspace)
    if (decision := shell.current_decision(scenario)) is None:
        return
    solution, today, form = decision.solution, scenario.today, Form(workspace, "today")
    headline = st.container()
    left, right = st.columns([5, 2], gap="medium")
    with right:
        _todays_hubs(form)
        plan = _plan_choice(decision)
        about = "It fetches tiles from OpenStreetMap, which then sees what area you look at. It needs the internet."
        streets = form.dataset.sites.geographic and st.toggle("Show a street map", key="streets", help=about)
        show.note(sentences.how_sure(plan, units) if solution.levels else None)
        if plan is decision.plan:
            show.note(caveats(decision, units, today).get("direct"))
    with headline:
        show.lead(sentences.against_today(solution, plan, units, today))
    with left, st.container(key="tall_map"):
        show.network(solution, plan, units, today, height=500, streets=streets)
    titles = ["Hubs", "Allocations", "Routes", *["Today's allocations"] * bool(today.hubs)]
    hubs, allocations, routes, *todays = st.tabs(titles, key="network", on_change="rerun")
    if allocations.open:
        with allocations:
            show_table.long(tables.allocations_table(solution, plan, today), units, "allocations", "Volume sent")
    elif routes.open:
        with routes:
            show_table.long(tables.routes_table(solution, plan), units, "routes", "Transport cost")
    elif todays and todays[0].open:
        with todays[0]:
            _todays_allocations(form)
    else:
        with hubs:
            show_table.short(tables.hubs_table(solution, plan, today), units, "hubs")


def _plan_choice(decision: Decision) -> Plan:
    plans = {level_label(plan.alpha): plan for plan in (decision.solution.crisp, *decision.solution.levels)}
    if decision.chosen:
        plans = {f"Recommended, {level_label(decision.chosen.alpha)}": decision.chosen, **plans}
    if len(plans) == 1:
        return decision.plan
    about = "The crisp plan is made for the likely flows alone. Each level α plans for another share of the flows."
    return plans[st.selectbox("Plan to show", list(plans), help=about)]


def _todays_hubs(form: Form) -> None:
    def set_hubs(hubs: list[str]) -> None:
        still_valid = {site: hub for site, hub in _allocations(form).items() if hub in hubs and site not in hubs}
        form.change(hubs=tuple(hubs), first_hub=still_valid)

    options = {"placeholder": "None: we ship direct", "help": "The plan is compared with these, at the same flows."}
    inputs.site_choice("Today's hubs", "today", form["hubs"], set_hubs, form.dataset.sites, **options)
    form.show_faults()


def _allocations(form: Form) -> dict[str, str]:
    sites = form.dataset.sites
    return {site: sites.ids[sites.index(hub)] for site, hub in inputs.by_id(sites, form["first_hub"]).items()}


def _todays_allocations(form: Form) -> None:
    sites = form.dataset.sites
    names = site_names(sites)
    hubs = {names[hub]: hub for hub in inputs.by_id(sites, dict.fromkeys(form["hubs"]))}
    show.note("Where each site sends today. A site left blank uses the hub that is cheapest for it.")
    rows = {site: [names[hub]] for site, hub in _allocations(form).items()}
    apply = form.setter("first_hub", lambda entered: {site: hubs.get(row[0], row[0]) for site, row in entered.items()})
    columns = {"First hub today": st.column_config.SelectboxColumn(options=list(hubs))}
    inputs.site_table("first_hub", sites, rows, apply, columns)
