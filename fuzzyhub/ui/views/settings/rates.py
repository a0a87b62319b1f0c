"""What each kind of leg costs, in the planner's words. The cost factors follow, and can be set directly."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.kinds import scaled
from fuzzyhub.core.choices.rates import Rate, Rates
from fuzzyhub.figures.numbers import number
from fuzzyhub.ui import fields, inputs, shell, show
from fuzzyhub.ui.form import Form
from fuzzyhub.ui.text import one_of, plain
from fuzzyhub.ui.views.settings import distances
from fuzzyhub.workspace.first_guess import costs_are_distances
from fuzzyhub.workspace.pricing import has_tariff

# Each leg's title, its title between plants and customers, its factor and that factor's symbol.
_LEGS = {
    "collection": ("Collection", "From a plant", "chi", "χ"),
    "transfer": ("Between hubs", "Between hubs", "beta", "β"),
    "delivery": ("Delivery", "To a customer", "delta", "δ"),
    "direct": ("Direct", "Direct", "direct", "γ"),
}
# What a 13.6 m trailer holds.
_TRUCK_SIZES = {"pallet": 33.0, "tonne": 24.0, "t": 24.0, "kg": 24_000.0}
_STEPS = {"cost": 0.01, "size": 1.0, "fill": 5.0}

# A field for each leg and part. One that is blank is as in the first row.
Cells = dict[tuple[str, str], float | None]


def draw(form: Form) -> None:
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        show.heading("Transport rates", width="content")
        modes = {"truck": "Per truck", "unit": plain(f"Per {one_of(form.units.flow)}"), "factors": "Factors"}
        mode, choose = _mode(form), partial(form.remember, "rates_mode")
        options: dict[str, Any] = {"required": True, "label_visibility": "collapsed"}
        options |= inputs.bound("rates_mode", mode, choose)
        st.segmented_control("Rates are given", list(modes), default=mode, format_func=modes.__getitem__, **options)
    if mode == "factors":
        _factors(form)
    elif _shown_legs(form):
        _grid(form, ("cost", "size", "fill") if mode == "truck" else ("cost",))
    if has_tariff(form.scenario.settings):
        shell.link("baseline", "Deliveries are priced by a tariff")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        # It stays once it is filled in, so that a slip can be put right.
        if not form.units.currency or form.remembered("asks_currency"):
            form.remember("asks_currency", True)
            inputs.text("Currency", "currency", form.units.currency, form.set_currency, placeholder="$ or €", width=90)
        distances.switch(form)
    distances.details(form)


def allow_direct(form: Form, is_allowed: bool) -> None:
    preferences = form.scenario.preferences
    if rates := _stored(form):
        local = [rate for rate in (rates.collection, rates.delivery) if rate and is_allowed]
        preferences = replace(preferences, rates=replace(rates, direct=max(local, key=_per_unit, default=None)))
    form.change({"preferences": preferences}, direct=max(form["chi"], form["delta"]) if is_allowed else None)


def _per_unit(rate: Rate) -> float:
    return rate.per_unit


def _legs(form: Form) -> list[str]:
    if form.dataset.plants == ():
        return ["delivery"]
    return [leg for leg in _LEGS if leg != "direct" or form["direct"] is not None]


def _shown_legs(form: Form) -> list[str]:
    return [leg for leg in _legs(form) if leg != "delivery" or not has_tariff(form.scenario.settings)]


def _stored(form: Form) -> Rates | None:
    """The scenario's rates, unless a factor has been set directly since."""
    rates = form.scenario.preferences.rates
    return rates if rates and rates.explain(form.dataset, form.scenario.settings) else None


def _mode(form: Form) -> str:
    if chosen := form.remembered("rates_mode"):
        return str(chosen)
    if rates := _stored(form):
        return "truck" if any((rate := getattr(rates, leg)) and rate.size for leg in _LEGS) else "unit"
    if form.kind == "origin" or not costs_are_distances(form.dataset) or form.scenario.preferences.rates:
        return "factors"
    return "truck" if form.kind == "single" or has_tariff(form.scenario.settings) else "unit"


def _factors(form: Form) -> None:
    with st.container(key="fields_factors"):
        for factor in (_LEGS[leg][2] for leg in _shown_legs(form)):
            fields.draw(form, factor)


def _grid(form: Form, parts: tuple[str, ...]) -> None:
    legs, cells, units = _legs(form), _cells(form, parts), form.units
    length, unit = "km" if form.dataset.sites.geographic else "length", one_of(units.flow)
    titles = {
        "cost": f"{units.currency or 'Cost'} per {length if len(parts) > 1 else f'{unit}-{length}'}",
        "size": f"{(units.flow or 'units').capitalize()} per truck",
        "fill": "% full",
    }
    with st.container(key=f"rate_grid_{len(parts)}"):
        for title in ("", *map(titles.__getitem__, parts), "Factor"):
            show.label(title)
        for leg in _shown_legs(form):
            name, factor, symbol = _LEGS[leg][form.kind == "destination"], *_LEGS[leg][2:]
            show.label(name)
            for part in parts:
                first = cells[legs[0], part]
                inputs.optional_number(
                    plain(f"{name}: {titles[part]}"),
                    f"rate_{len(parts)}_{leg}_{part}",
                    cells[leg, part],
                    partial(_enter, form, parts, leg, part),
                    placeholder=f"{first:,.12g}" if first is not None else "100" if part == "fill" else "",
                    step=_STEPS[part],
                    label_visibility="collapsed",
                )
            show.label(f"{symbol} = {number(form[factor])}")
    show.note(
        "A blank is as in the first row." if len(_shown_legs(form)) > 1 else None,
        None if _rates_of(cells, legs, parts) else "Until the first row is filled in, the factors stay as shown.",
        "Your cost table is taken as distances." if form.dataset.unit_costs.rate is None else None,
    )


def _cells(form: Form, parts: tuple[str, ...]) -> Cells:
    """What has been typed, as long as it gives the scenario's rates or is not complete. Otherwise those rates."""
    legs, rates, typed = _legs(form), _stored(form), form.remembered(f"rates_{len(parts)}") or {}
    blank: Cells = {(leg, part): None for leg in legs for part in parts}
    if typed and rates and _rates_of(blank | typed, legs, parts) == rates:
        return blank | typed
    given: list[Rate | None] = [getattr(rates, leg, None) for leg in legs]
    if all(rate and (rate.size or len(parts) == 1) for rate in given):
        first, *others = (_row(rate, parts) for rate in given if rate)
        # How full a truck runs differs by leg, so one that happens to equal the first does not follow it.
        others = [
            {part: None if row[part] == first[part] and part != "fill" else row[part] for part in row} for row in others
        ]
        return {(leg, part): row[part] for leg, row in zip(legs, [first, *others], strict=True) for part in parts}
    if typed and not _rates_of(blank | typed, legs, parts):
        return blank | typed
    if "size" in parts:
        blank[legs[0], "size"] = _TRUCK_SIZES.get(one_of(form.units.flow).casefold())
    return blank


def _row(rate: Rate, parts: tuple[str, ...]) -> dict[str, float | None]:
    if len(parts) == 1:
        return {"cost": scaled(rate.per_unit, 1)}
    return {"cost": rate.cost, "size": rate.size, "fill": scaled(rate.fill, 100)}


def _rates_of(cells: Cells, legs: list[str], parts: tuple[str, ...]) -> Rates | None:
    """None while a cost or a size is missing."""
    rates = {}
    for leg in legs:
        own = {part: cells[legs[0], part] if cells[leg, part] is None else cells[leg, part] for part in parts}
        cost, size, fill = own["cost"], own.get("size"), own.get("fill")
        if cost is None or (size is None and "size" in parts):
            return None
        rates[leg] = Rate(cost, size, 1.0 if fill is None else scaled(fill, 0.01))
    return Rates(**rates)


def _enter(form: Form, parts: tuple[str, ...], leg: str, part: str, entered: float | None) -> None:
    if part == "fill" and entered is not None and not 1 < entered <= 100:
        advice = (
            f"For {scaled(entered, 100):g}%, type that number."
            if 0 < entered <= 1
            else "Give more than 1, and up to 100."
        )
        raise InputError(f"A truck cannot run {entered:g}% full. {advice}")
    legs, before = _legs(form), _cells(form, parts)
    cells = before | {(leg, part): entered}
    rates = _rates_of(cells, legs, parts)
    if rates is None and _rates_of(before, legs, parts):
        raise InputError(f"The first row needs a {part}, so it keeps its old one. Type the new one over it.")
    form.remember("rates_mode", "truck" if len(parts) > 1 else "unit")
    form.remember(f"rates_{len(parts)}", cells)
    if rates:
        form.change({"preferences": replace(form.scenario.preferences, rates=rates)}, **rates.factors(form.dataset))
