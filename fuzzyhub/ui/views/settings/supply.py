"""Service, stock, sizes and plants, for demand that plants supply. It unfolds by itself once any of them is in use."""

from contextlib import suppress
from functools import partial

import streamlit as st

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.core.results.stock import todays_roots
from fuzzyhub.ui import fields, inputs
from fuzzyhub.ui.form import Form
from fuzzyhub.ui.text import with_unit
from fuzzyhub.ui.views.settings import hubs
from fuzzyhub.workspace.supplying import has_plant_figures

_SETTINGS = "min_service", "stock_cost", "hub_sizes", "plants_from_sites"


def draw(form: Form) -> None:
    is_in_use = any(form[name] for name in _SETTINGS)
    if form.dataset.plants is None and not is_in_use:
        return
    with st.expander("Service, stock, sizes and plants", expanded=is_in_use):
        promises, sizes = st.columns(2, gap="large")
        with promises:
            fields.draw(form, "min_service")
            if form.kind == "destination" or form["stock_cost"]:
                _stock(form)
            if has_plant_figures(form.dataset) or form["plants_from_sites"]:
                fields.draw(form, "plants_from_sites", apply=partial(hubs.change, form, "plants_from_sites"))
        with sizes:
            fields.draw(form, "hub_sizes", apply=partial(_set_sizes, form))


def _set_sizes(form: Form, sizes: tuple[object, ...]) -> None:
    if sizes and form["capacity"] is not None:
        form.tell("The sizes take the place of the one capacity for any hub.")
    form.change(**hubs.completed(form, {"hub_sizes": sizes} | ({"capacity": None} if sizes else {})))


def _stock(form: Form) -> None:
    """Planners know what today's stock costs, and X follows from that. With no hubs today, X is asked for."""
    roots, in_a_year = 0.0, form.units.periods_per_year
    with suppress(InputError):
        roots = todays_roots(build_problem(form.dataset, form.scenario.settings, form.scenario.today))
    if not roots:
        fields.draw(form, "stock_cost")
        return
    times = roots * (in_a_year or 1.0)
    label = with_unit(
        "Holding today's stock costs", f"{form.units.currency} per {'year' if in_a_year else 'period'}".strip()
    )
    about = "Its value times your holding rate. A hub's stock grows with the square root of its load."
    shown = float(f"{form['stock_cost'] * times:.9g}") or None
    apply = form.setter("stock_cost", lambda entered: (entered or 0.0) / times)
    inputs.optional_number(
        label, "todays_stock", shown, apply, min_value=0.0, step=10_000.0, placeholder="Left out", help=about
    )
