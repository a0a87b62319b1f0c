"""The number of hubs, the cost factors and the rank weights."""

from contextlib import suppress
from functools import partial

import streamlit as st

from fuzzyhub.core.errors import InputError
from fuzzyhub.core.weights import PRESETS, rank_weights
from fuzzyhub.figures.decision_charts import weights_chart
from fuzzyhub.figures.labels import PARAMETER_TITLES
from fuzzyhub.figures.numbers import percent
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
    count, between, delivery = st.columns(3)
    with count:
        about = "Exactly this many sites become hubs. To try a range, run a sweep under What if."
        inputs.number(PARAMETER_TITLES["hubs"], *form.field("hubs"), min_value=1, help=about)
    with between:
        about = "The share of the unit cost that is paid between two hubs, where loads are pooled: from 0 to 1."
        inputs.number(PARAMETER_TITLES["beta"], *form.field("beta"), step=0.05, help=about)
    with delivery:
        about = "The share of the unit cost that is paid from the last hub to the destination: from 0 to 1."
        inputs.number(PARAMETER_TITLES["delta"], *form.field("delta"), step=0.05, help=about)
    show.note("Goods travel from their origin to a first hub at the full unit cost, then between hubs, then on.")
    left, right = st.columns([1, 2])
    with left:
        _weights(form)
    with right, suppress(InputError):
        weights = rank_weights(form["weights"], len(form.dataset.sites))
        show.chart(weights_chart, weights, min(form["hubs"], len(weights)))
    if local := form.dataset.flows.trace():
        label = f"Count the flow that stays at its own site ({percent(local / form.dataset.flows.sum())} of the volume)"
        about = "Such flow makes a round trip to a hub in this model. Leave it out if it needs no hub."
        inputs.toggle(label, *form.field("keep_local_flow"), help=about)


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
