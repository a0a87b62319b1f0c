"""One question, how sure the planner is of the flows, with the advanced answers folded away."""

from functools import partial
from itertools import pairwise
from typing import Any

import streamlit as st

from fuzzyhub.core.choices.settings import Pair, Settings, alpha_grid
from fuzzyhub.ui import fields, inputs, show
from fuzzyhub.ui.form import Form
from fuzzyhub.workspace.first_guess import DEFAULT_SPREAD

_ANSWERS = {
    "crisp": ("Sure", "Plan for the likely flows alone (crisp)."),
    "one": ("I know a range", "Each flow may be lower or higher (type I)."),
    "two": ("Even the range is uncertain", "It lies between a narrow one and a wide one (type II)."),
}
_NONE = (0.0, 0.0)
_PERCENT: dict[str, Any] = {"in_percent": True, "step": 5.0}


def draw(form: Form) -> None:
    answer = _answer(form)
    left, right = st.columns([2, 3], gap="medium")
    with left:
        st.radio(
            "**How sure are you of your flows?**",
            list(_ANSWERS),
            list(_ANSWERS).index(answer),
            lambda key: _ANSWERS[key][0],
            captions=[caption for _, caption in _ANSWERS.values()],
            **inputs.bound("sureness", answer, partial(_choose, form)),
        )
    if answer == "crisp":
        return
    with right:
        _spreads(form, answer)
        fields.rest(form, "uncertainty")
    with st.expander("The shape of the uncertainty"):
        (_general_type_two if answer == "two" else _trapezoid)(form)
    if (fold := st.expander("Another spread for single sites", key="site_spreads_fold", on_change="rerun")).open:
        with fold:
            _site_spreads(form)
    with st.expander("The levels to compare (α), and planning above the expected flow"):
        _levels(form)


def _has(form: Form, prefix: str) -> bool:
    """Whether the data brings corners of its own."""
    return bool(form.dataset.lanes.corners.keys() & {f"{prefix}low", f"{prefix}high"})


def _answer(form: Form) -> str:
    if form["flow_type"] == "auto" and (form["inner_spread"] or _has(form, "inner_")):
        return "two"
    is_fuzzy = form["spread"] or form["top_spread"] or form["site_spreads"] or form.dataset.lanes.corners
    return "one" if is_fuzzy and form["flow_type"] != "crisp" else "crisp"


def _choose(form: Form, answer: str) -> None:
    spread = form["spread"] or (None if _has(form, "") else DEFAULT_SPREAD)
    if answer == "crisp":
        form.undo()  # A refused spread would otherwise stay, with no field left to correct it in.
        form.change(flow_type="crisp")
    elif answer == "one":
        flow_type = "type1" if _has(form, "inner_") else "auto"
        form.change(flow_type=flow_type, spread=spread, inner_spread=None, secondary=None)
    else:
        inner = form["inner_spread"] or (None if _has(form, "inner_") else _half(form, spread))
        form.change(flow_type="auto", spread=spread, inner_spread=inner, top_spread=None)


def _half(form: Form, spread: Pair | None) -> Pair:
    """A spread that is sure to fit inside the outer one."""
    return (spread[0] / 2, spread[1] / 2) if spread and not _has(form, "") else _NONE


def _spreads(form: Form, answer: str) -> None:
    history = form.dataset.lanes.history
    if history and _has(form, "") and not form["spread"] and (answer == "one" or _has(form, "inner_")):
        show.note(f"Each flow has its range from your {len(history.labels)} {history.unit}s of history.")
        return
    wide = "Wide range: " if answer == "two" else "Spread: "
    about = "How far a flow may lie from its likely value, as a percentage of that value."
    form.pair("spread", (f"{wide}% below", f"{wide}% above"), _NONE, help=about, **_PERCENT)
    if answer == "two":
        about = "The inner spread: the least that the range could be. It must fit inside the wide range."
        form.pair("inner_spread", ("Narrow range: % below", "Narrow range: % above"), _NONE, help=about, **_PERCENT)
    if form.dataset.lanes.corners:
        show.note("Your data gives flows their own low and high values. These spreads fill in only those without.")
    else:
        show.note("With dated shipments, each flow can get its own range from history. Choose that under Data.")


def _trapezoid(form: Form) -> None:
    about = "Use it when no single value is the most likely, but a whole stretch of values is."
    apply = form.setter("top_spread", lambda on: _half(form, form["spread"]) if on else None)
    inputs.toggle(
        "The likely flow is itself a range (trapezoid)", "trapezoid", bool(form["top_spread"]), apply, help=about
    )
    if form["top_spread"]:
        form.pair("top_spread", ("Likely range: % below", "Likely range: % above"), _NONE, **_PERCENT)


def _general_type_two(form: Form) -> None:
    about = "Otherwise every range between the narrow and the wide one is equally believable (interval type-2)."
    apply = form.setter("secondary", lambda on: (0.25, 0.75) if on else None)
    label = "Some ranges are more believable than others (general type-2)"
    inputs.toggle(label, "general", bool(form["secondary"]), apply, help=about)
    if form["secondary"]:
        about = "A place between the narrow range (0) and the wide one (1)."
        form.pair("secondary", ("Most believable from (A)", "Most believable up to (B)"), _NONE, step=0.05, help=about)


def _site_spreads(form: Form) -> None:
    show.note("It holds for the lanes to and from that site. Leave a row blank to keep the general spread.")
    rows = {site: [100 * end for end in spread] for site, spread in form["site_spreads"].items()}

    def shares(entered: dict[str, list[float | None]]) -> dict[str, tuple[float, ...]]:
        general = form["spread"] or _NONE
        return {
            site: tuple(general[i] if end is None else end / 100 for i, end in enumerate(row))
            for site, row in entered.items()
        }

    columns = dict.fromkeys(("% below", "% above"), st.column_config.NumberColumn(min_value=0))
    inputs.site_table("site_spreads", form.dataset.sites, rows, form.setter("site_spreads", shares), columns)


def _levels(form: Form) -> None:
    show.note("A level says how much flow to plan for: 0.5 is the expected flow, and a lower level plans for less.")
    levels = form["alphas"] or Settings(hubs=1, cover=form["cover"]).levels
    grid = {"first": levels[0], "last": levels[-1], "step": round(next((b - a for a, b in pairwise(levels)), 0.05), 10)}
    labels = {"first": "Lowest level (α)", "last": "Highest level (α)", "step": "Step"}

    def set_grid(part: str, entered: float) -> None:
        form.change(alphas=alpha_grid(**grid | {part: round(entered, 10)}))

    for column, part in zip(st.columns(3), grid, strict=True):
        with column:
            inputs.number(labels[part], f"alpha_{part}", grid[part], partial(set_grid, part), step=0.05)

    def set_cover(on: bool) -> None:
        form.change(cover=on, alphas=alpha_grid(min(grid["first"], 0.5), 1.0 if on else 0.5, grid["step"]))

    fields.draw(form, "cover", apply=set_cover)
