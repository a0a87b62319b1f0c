"""Under the map, one question at a time: lines, loads, who serves whom, the bill, service, and the routes."""

from functools import partial
from typing import Any

import streamlit as st

from fuzzyhub.core.choices.kinds import scaled
from fuzzyhub.core.networks.as_shipped import runs_as_shipped
from fuzzyhub.core.results.measures import comparison
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.terms.plants import Plants
from fuzzyhub.figures import network_charts as charts
from fuzzyhub.figures.supply_chart import supply_chart
from fuzzyhub.report import columns as col
from fuzzyhub.report.decision.sentences import yearly_saving
from fuzzyhub.report.network import lines, sentences, supply, tables
from fuzzyhub.report.network.service_tables import costs_table, service_table
from fuzzyhub.ui import inputs, show, show_table
from fuzzyhub.ui.form import Form
from fuzzyhub.ui.text import one_of, plain
from fuzzyhub.ui.views.network import today
from fuzzyhub.workspace.workspace import Workspace

# The kg of CO₂ for each kg that a large lorry at average load carries one km: UK government factors, 2024.
_LORRY_CO2 = 0.074 / 1000


def draw(workspace: Workspace, solution: Solution, plan: Plan, todays: Form) -> None:
    views = {"Hubs": _hubs}
    if solution.problem.tariff.term(Plants):
        views["Supply"] = _supply
    views |= {"Who serves whom": _allocations, "Cost": _costs}
    if solution.problem.settings.whole_trucks:
        views = {"Lines": _lines, **views}
    if solution.problem.geography.source:
        views["Service and CO₂"] = _service
    views["Routes"] = _routes
    if workspace.scenario.today.hubs:
        is_as_shipped = runs_as_shipped(solution.problem.with_today(workspace.scenario.today))
        views["Today's allocations"] = lambda *_: today.allocations(todays, is_as_shipped)
    for tab, view in zip(st.tabs(list(views), key="network", on_change="rerun"), views.values(), strict=True):
        if tab.open:
            with tab:
                view(workspace, solution, plan)


def _lines(workspace: Workspace, solution: Solution, plan: Plan) -> None:
    units = workspace.study.units
    show.say(lines.lines_summary(plan, units) or "No line runs between hubs.", lines.relays_summary(solution, plan))
    left, right = st.columns([2, 1], gap="medium")
    if plan.lines:
        with left:
            show_table.short(lines.lines_table(solution, plan), units, "lines")
    if plan.relays:
        with right:
            show_table.short(lines.relays_table(solution, plan), units, "relays")
    if len(local := lines.local_lines_table(solution, plan)):
        show.heading("To and from the hubs")
        show_table.long(local, units, "local_lines", col.VOLUME)


def _hubs(workspace: Workspace, solution: Solution, plan: Plan) -> None:
    units, baseline = workspace.study.units, workspace.scenario.today
    change = comparison(solution, plan, baseline)
    show.say(supply.sizes_summary(solution, plan, units), sentences.loads_summary(solution, plan, units))
    show.note(sentences.breaches_summary(solution, change.breaches if change else (), units))
    left, right = st.columns([5, 7], gap="medium")
    with left:
        show.chart(charts.loads_chart, solution, plan, units)
    with right:
        show_table.short(tables.loads_table(solution, plan), units, "loads")
    show_table.short(tables.hubs_table(solution, plan, baseline), units, "hubs")
    if not solution.problem.tariff.term(Plants):
        _plants(workspace, solution, plan)


def _plants(workspace: Workspace, solution: Solution, plan: Plan) -> None:
    if len(plants := tables.plants_table(solution, plan)):
        show.say(sentences.supply_summary(solution, plan, workspace.study.units))
        show_table.short(plants, workspace.study.units, "plants")


def _supply(workspace: Workspace, solution: Solution, plan: Plan) -> None:
    _plants(workspace, solution, plan)
    left, right = st.columns([7, 5], gap="medium")
    with left:
        show.chart(supply_chart, solution, plan, workspace.study.units)
    with right:
        show_table.long(supply.supply_table(solution, plan), workspace.study.units, "supply", col.VOLUME)


def _allocations(workspace: Workspace, solution: Solution, plan: Plan) -> None:
    units, baseline = workspace.study.units, workspace.scenario.today
    show_table.long(tables.allocations_table(solution, plan, baseline), units, "allocations", col.VOLUME_RECEIVED)
    show.heading("The sites that cost most to serve")
    show.chart(charts.cost_to_serve_chart, solution, plan, units, baseline)


def _costs(workspace: Workspace, solution: Solution, plan: Plan) -> None:
    units, baseline = workspace.study.units, workspace.scenario.today
    saving = yearly_saving(solution, plan, workspace.scenario.preferences, units, baseline)
    show.say(sentences.cost_summary(solution, plan, units, baseline), saving)
    left, right = st.columns(2, gap="medium")
    with left:
        show.chart(charts.cost_chart, solution, plan, units, baseline)
    with right:
        show_table.short(costs_table(solution, plan, baseline), units, "costs")


def _service(workspace: Workspace, solution: Solution, plan: Plan) -> None:
    units, baseline, preferences = workspace.study.units, workspace.scenario.today, workspace.scenario.preferences
    _service_fields(Form(workspace, "preferences"), solution.problem.geography.is_in_km)
    show.say(sentences.service_summary(solution, plan, preferences, baseline))
    show.say(sentences.carbon_summary(solution, plan, preferences, units, baseline))
    left, right = st.columns(2, gap="medium")
    with left:
        ways = ["Last leg", "Door to door"]
        way = st.segmented_control("Distance", ways, default=ways[0], key="reach", label_visibility="collapsed")
        reach = partial(charts.reach_chart, door_to_door=way == ways[1])
        show.chart(reach, solution, plan, preferences, baseline, key="reach_chart")
    with right:
        show_table.short(service_table(solution, plan, preferences, units, baseline), units, "service")


def _service_fields(form: Form, in_km: bool) -> None:
    """The weight is another way to give the CO₂ factor, and is not stored."""
    unit = plain(one_of(form.units.flow))
    options: dict[str, Any] = {"min_value": 0.0, "placeholder": "Not set", "width": 240}
    with st.container(horizontal=True):
        about = "A delivery counts as good service if its last leg is no longer. It changes no network."
        label = f"Service distance{' (km)' * in_km}"
        inputs.optional_number(label, *form.field("service_distance"), step=50.0, help=about, **options)
        about = "The same factor holds on every kind of leg, today and in the plan. It changes no network."
        inputs.optional_number(f"CO₂ factor (kg per {unit}-km)", *form.field("co2"), step=0.01, help=about, **options)
        about = (
            f"It sets the factor as for a large lorry at average load, which emits {1000 * _LORRY_CO2:g} kg for each "
            "tonne-km (UK government factors, 2024)."
        )
        weight = form["co2"] and float(f"{form['co2'] / _LORRY_CO2:.4g}")
        set_factor = form.setter("co2", lambda kg: kg and scaled(kg, _LORRY_CO2))
        label = f"Or the weight (kg per {unit})"
        inputs.optional_number(label, "unit_weight", weight, set_factor, step=50.0, help=about, **options)
    form.show_faults()


def _routes(workspace: Workspace, solution: Solution, plan: Plan) -> None:
    show_table.long(tables.routes_table(solution, plan), workspace.study.units, "routes", col.TRANSPORT_COST)
