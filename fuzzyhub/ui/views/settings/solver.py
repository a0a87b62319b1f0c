"""How long to search, how close to prove, and with which engine."""

import streamlit as st

from fuzzyhub.ui import fields
from fuzzyhub.ui.form import Form


def draw(form: Form) -> None:
    def set_engine(name: str) -> None:
        form.change(engine=name, fuzzy_ordering=form["fuzzy_ordering"] and name == "paper")

    with st.container(key="fields_solver"):
        fields.rest(form, "solving")
        fields.draw(form, "engine", apply=set_engine)
    if form["engine"] == "paper":
        fields.draw(form, "fuzzy_ordering")
