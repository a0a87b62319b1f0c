"""“Use this”: a what-if's very network becomes a scenario of its own."""

from collections.abc import Sequence
from dataclasses import dataclass

import streamlit as st

from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.results.solution import Plan, Solution, network_of
from fuzzyhub.figures.labels import quoted
from fuzzyhub.report.decision.choice_sentences import overload_note
from fuzzyhub.ui import inputs, show
from fuzzyhub.ui.text import plain
from fuzzyhub.workspace.adopting import adopt
from fuzzyhub.workspace.workspace import Workspace

_MOST_ROWS_IN_FULL = 12


@dataclass(frozen=True)
class Offer:
    """A `plan`, the `solution` that it belongs to or varies, and the `settings` of the scenario that would keep it."""

    label: str
    effect: str
    solution: Solution
    plan: Plan
    settings: Settings


def offer(workspace: Workspace, key: str, in_use: Plan, offers: Sequence[Offer]) -> None:
    """A row for each, with its button."""
    about = "It becomes a new scenario, and this one stays as it is."
    with st.container(gap="xsmall", height=440 if len(offers) > _MOST_ROWS_IN_FULL else "content"):
        for index, one in enumerate(offers):
            is_in_use = (one.settings, network_of(one.plan)) == (workspace.scenario.settings, network_of(in_use))
            button = f"use_{key}_{index}"
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                use = inputs.action_beside(button, _use, workspace, one)
                label = "In use" if is_in_use else "Use this"
                st.button(label, key=button, on_click=use, disabled=is_in_use, width=92, help=about)
                overload = overload_note(one.solution, one.plan) or ""
                st.markdown(f"**{plain(one.label)}:** {plain(f'{one.effect}. {overload}')}")
            show.refusal(button)


def _use(workspace: Workspace, chosen: Offer) -> None:
    before = workspace.scenario.name
    adopt(workspace, chosen.label, chosen.solution, chosen.plan, chosen.settings)
    st.toast(plain(f"Every page now shows {quoted(workspace.scenario.name)}. {quoted(before)} keeps its results."))
