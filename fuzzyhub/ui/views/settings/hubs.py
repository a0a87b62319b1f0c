"""How many hubs, what one costs and holds, and how far it may reach."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from fuzzyhub.core.base.arrays import Mask
from fuzzyhub.core.choices.settings import Allocation
from fuzzyhub.core.choices.site_columns import SITE_COLUMNS
from fuzzyhub.core.data.periods import PERIODS_PER_YEAR, periods_covered
from fuzzyhub.core.data.sites import HUB_FIGURES, site_mask
from fuzzyhub.core.fuzzy.spreads import flow_kind
from fuzzyhub.core.studies.converting import stated_periods, using_column
from fuzzyhub.figures.labels import counted, listed
from fuzzyhub.ui import fields, inputs, show
from fuzzyhub.ui.form import Form
from fuzzyhub.ui.text import plain, with_unit
from fuzzyhub.workspace.first_guess import covering

LIMITED_LEGS: dict[Allocation, tuple[str, ...]] = {
    "single": ("max_leg_distance", "max_delivery_distance"),
    "destination": ("max_delivery_distance",),
    "multiple": ("max_delivery_distance",),
    "origin": ("max_leg_distance",),
}
_CAPACITIES = "capacity", "site_capacities", "capacities_from_sites", "hub_sizes", "plants_from_sites"
_LIMIT_LABELS = {"single": "Farthest from a hub", "origin": "Longest first leg"}


def draw(form: Form) -> None:
    show.heading("Hubs")
    with st.container(key="hub_fields"):
        _count(form)
        if form.dataset.sites.coordinates is not None or distance_limit(form) is not None:
            _distance(form)
        for column, title in HUB_FIGURES.items():
            if _is_needed(form, column):
                name = SITE_COLUMNS[column].for_any
                fields.draw(form, name, title.capitalize(), partial(change, form, name))
        _period(form)
        if has_capacities(form):
            fields.draw(form, "reserve", "Reserve")
        fields.draw(form, "open", apply=partial(change, form, "open"))
    show.note(_from_the_files(form))


def change(form: Form, name: str, value: Any) -> None:
    form.change(**completed(form, {name: value}))


def use_column(form: Form, column: str, is_used: bool) -> None:
    settings, switch = form.scenario.settings, SITE_COLUMNS[column].switch
    using = using_column(settings, column, form.dataset.sites, form.units) if is_used else settings
    changes = {name: value for name, value in vars(using).items() if value != getattr(settings, name)}
    form.change(**completed(form, changes | {switch: is_used}))


def completed(form: Form, changes: dict[str, Any]) -> dict[str, Any]:
    """The changes, and what follows from them.

    The first capacity turns cover mode on, since only a level above 0.5 buys room for more than the expected flow.
    A new candidate for which the files have no fixed cost or handling starts at their median.
    """
    adds_capacity = any(changes.get(name) for name in _CAPACITIES)
    following: dict[str, Any] = {}
    if adds_capacity and not has_capacities(form) and not form["cover"]:
        following = covering()
        if form["alphas"]:
            following["alphas"] = (*form["alphas"], *(alpha for alpha in following["alphas"] if alpha > 0.5))
        if flow_kind(form.dataset, form.scenario.settings) != "crisp":
            form.tell("Levels (α) up to 1 were added, so that a plan can have room for more than the expected flow.")
    sites = form.dataset.sites
    named = [site for name in ("open", "extra_candidates") for site in changes.get(name, ()) if site not in form[name]]
    for column in ("opening_costs", "handling"):
        name, switch = SITE_COLUMNS[column].for_any, SITE_COLUMNS[column].switch
        if form[switch] and not form[name] and (given := getattr(sites, column)) is not None:
            is_blank = "added_sites" in changes or np.isnan(given[chosen_sites(form, named)]).any()
            following |= {name: float(np.nanmedian(given))} if is_blank and not np.isnan(given).all() else {}
    return following | changes


def chosen_sites(form: Form, named: Iterable[str]) -> Mask:
    sites = form.dataset.sites
    return site_mask(sites, inputs.by_id(sites, dict.fromkeys(named)), "Sites")


def listed_sites(form: Form) -> Mask:
    """Those that may be hubs, as far as the files say."""
    sites = form.dataset.sites
    return sites.candidates if form["only_candidates"] and sites.candidates is not None else np.ones(len(sites), bool)


def allowed_sites(form: Form) -> Mask:
    named = chosen_sites(form, [*form["open"], *form["extra_candidates"]])
    return (listed_sites(form) | named) & ~chosen_sites(form, form["closed"])


def has_capacities(form: Form) -> bool:
    return form["capacity"] is not None or any(form[name] for name in _CAPACITIES)


def distance_limit(form: Form) -> float | None:
    return next((form[name] for name in LIMITED_LEGS[form.kind] if form[name] is not None), None)


def _count(form: Form) -> None:
    about = "Leave it blank to get the number with the least total cost. That needs a fixed cost for a hub."
    count = None if form["hubs"] == "auto" else form["hubs"]
    apply = form.setter("hubs", lambda entered: "auto" if entered is None else entered)
    options = {"min_value": 1, "step": 1, "format": "%d", "placeholder": "The best number", "help": about}
    inputs.optional_number(form.declared["hubs"].label, "hubs", count, apply, **options)


def _distance(form: Form) -> None:
    label = with_unit(_LIMIT_LABELS.get(form.kind, "Longest delivery"), "km" * form.dataset.sites.geographic)
    about = "Every site must have its hub within this distance, which is the straight line times the road factor."

    def apply(limit: float | None) -> None:
        form.change(**dict.fromkeys(LIMITED_LEGS[form.kind], limit))

    inputs.optional_number(label, "limit", distance_limit(form), apply, placeholder="No limit", step=50.0, help=about)


def _period(form: Form) -> None:
    """Which period the typed figures are for. It is not asked where the header of a column in use has said it."""
    units, sites = form.units, form.dataset.sites
    columns = {column: names for column, names in SITE_COLUMNS.items() if names.periods}
    typed = {
        HUB_FIGURES[column]: names.periods
        for column, names in columns.items()
        if not (form[names.switch] and stated_periods(sites, column, units))
    }
    if not (typed and units.periods_per_year):
        return
    present = {fields.period_name(form, form[name]) for name in typed.values()}
    shown = present.pop() if len(present) == 1 else "Each its own period"
    covered = {name: periods_covered(name, units.period, units.periods_per_year) for name in PERIODS_PER_YEAR}
    offered = {fields.period_name(form, periods): periods for periods in covered.values() if periods}

    def apply(period: str) -> None:
        if period in offered:
            form.change(**dict.fromkeys(typed.values(), offered[period]))

    label = f"{' and '.join(typed).capitalize()} {'are' if len(typed) > 1 else 'is'} per"
    about = plain(f"Your flows are per {units.period or 'period'}. Figures for another period are converted to match.")
    inputs.choice(label, "periods", shown, apply, {name: name for name in (*offered, shown)}, help=about)


def _own_figures(form: Form, column: str) -> Mask:
    """Whether the files give this figure, for each site that may be a hub."""
    sites = form.dataset.sites
    given = getattr(sites, column) if form[SITE_COLUMNS[column].switch] else None
    given = np.zeros(len(sites), dtype=bool) if given is None else ~np.isnan(given)
    return given[allowed_sites(form)]


def _is_needed(form: Form, column: str) -> bool:
    if column == "capacities" and form["hub_sizes"]:
        return False
    own = _own_figures(form, column)
    return not (own.any() and own.all())


def _from_the_files(form: Form) -> str | None:
    own = {title: given for column, title in HUB_FIGURES.items() if (given := _own_figures(form, column)).any()}
    if not own:
        return None
    most = max(int(given.sum()) for given in own.values())
    text = f"Your files give the {listed(list(own))} of {counted(most, 'site')}"
    if form["hub_sizes"] and not _is_needed(form, "opening_costs"):
        return "Your files give each site's own figures. Change any under Sites and lanes."
    if all(given.all() for given in own.values()):
        return f"{text}. Change any under Sites and lanes."
    return f"{text}. The fields here are for the others."
