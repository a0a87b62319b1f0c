"""The rank weights λ. They are charted only when they differ."""

from contextlib import suppress
from functools import partial

import streamlit as st

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.weights import PRESETS, rank_weights
from fuzzyhub.figures.decision_charts import weights_chart
from fuzzyhub.ui import inputs, show
from fuzzyhub.ui.form import Form

_WEIGHTS = {
    "median": "All of them: plain total cost (median)",
    "center": "Only the largest (center)",
    "k-centrum": "Only the K largest (k-centrum)",
    "anti-k-centrum": "Only the K smallest (anti-k-centrum)",
    "trimmed": "All but the extremes (trimmed)",
    "centdian": "The largest in full, the others in part (centdian)",
    "linear": "The larger, the more (linear)",
    "custom": "My own weights",
}
_ARGUMENTS = {
    "K": "How many count (K)",
    "A": "Smallest left out (A)",
    "B": "Largest left out (B)",
    "G": "Weight of the others (G)",
}


def draw(form: Form) -> None:
    fields, chart = st.columns(2, gap="large")
    with fields:
        _weights(form)
    with chart, suppress(InputError):
        weights = rank_weights(form["weights"], len(form.dataset.sites))
        if (weights != 1).any():
            show.chart(weights_chart, weights, 0 if form["hubs"] == "auto" else min(form["hubs"], len(weights)))


def _weights(form: Form) -> None:
    name, _, arguments = (part.strip() for part in form["weights"].lower().partition(":"))
    preset = name if name in PRESETS else "custom"
    about = (
        "A site's collection cost is what it pays to reach its first hub. Counting only the largest is fairer to "
        "remote sites, but the objective is then no longer money."
    )
    choose = form.setter("weights", partial(_first_weights, form))
    inputs.choice("Which collection costs count? (λ)", "weights", preset, choose, _WEIGHTS, help=about)
    if preset == "custom":
        label = f"{len(form.dataset.sites)} weights from 0 to 1, for the smallest cost first"
        apply = form.setter("weights", lambda text: ",".join(text.replace(",", " ").split()))
        shown = form["weights"].replace(",", ", ")
        st.text_area(label, shown, **inputs.bound("own_weights", shown, apply))
        return
    with suppress(ValueError):  # A study made elsewhere may hold anything. The bar then says what is wrong.
        _preset_arguments(form, preset, [float(part) for part in arguments.split(",") if part])


def _preset_arguments(form: Form, preset: str, values: list[float]) -> None:
    def spec(position: int, entered: float) -> str:
        return f"{preset}:" + ",".join(f"{entered if i == position else old:.12g}" for i, old in enumerate(values))

    for position, (symbol, value) in enumerate(zip(PRESETS[preset], values, strict=True)):
        apply = form.setter("weights", partial(spec, position))
        inputs.number(_ARGUMENTS[symbol], f"weights_{symbol}", value, apply, step=0.1 if symbol == "G" else 1.0)


def _first_weights(form: Form, preset: str) -> str:
    """A preset with sensible arguments. One's own weights start from the present ones."""
    count = len(form.dataset.sites)
    if preset == "custom":
        with suppress(InputError):
            return ",".join(f"{weight:.4g}" for weight in rank_weights(form["weights"], count))
        return ",".join("1" * count)
    few, most = max(1, count // 5), count - count // 5
    arguments = {"k-centrum": few, "anti-k-centrum": most, "trimmed": f"{count // 10},{count // 10}", "centdian": 0.5}
    return f"{preset}:{arguments[preset]}" if preset in arguments else preset
