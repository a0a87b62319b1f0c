"""How long to search, how close to prove, and with which engine."""

import streamlit as st

from fuzzyhub.ui import inputs
from fuzzyhub.ui.form import Form

_ENGINES = {
    "auto": "The fast one (auto)",
    "highs": "A compact model, to check (highs)",
    "paper": "The paper's model, for small cases (paper)",
}


def draw(form: Form) -> None:
    time_limit, gap, engine = st.columns(3)
    with time_limit:
        about = "When the time is up, you get the best network found, and how far it may be from the best of all."
        inputs.number("Time limit (seconds)", *form.field("time_limit"), step=30.0, help=about)
    with gap:
        about = "A network is called optimal once it is proven that no other is better by more than this."
        shown, apply = round(form["gap"] * 100, 12), form.setter("gap", lambda entered: entered / 100)
        inputs.number("Gap to prove (%)", "gap", shown, apply, step=0.01, help=about)

    def set_engine(name: str) -> None:
        form.change(engine=name, fuzzy_ordering=form["fuzzy_ordering"] and name == "paper")

    with engine:
        about = "All three find the same optimum. The other two are far slower, and serve to check the first."
        inputs.choice("Engine", "engine", form["engine"], set_engine, _ENGINES, help=about)
    if form["engine"] == "paper":
        about = (
            "Equation 17 as printed. It lets the model hide large costs under zero weights, so it is not the default."
        )
        inputs.toggle("Use the paper's fuzzy ordering rule", *form.field("fuzzy_ordering"), help=about)
