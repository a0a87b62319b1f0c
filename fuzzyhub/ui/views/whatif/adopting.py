"""“Use this”: a what-if's settings become the scenario's, with a way back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.studies.study import Scenario
from fuzzyhub.figures.labels import quoted
from fuzzyhub.ui import inputs
from fuzzyhub.ui.text import plain
from fuzzyhub.workspace import runs
from fuzzyhub.workspace.workspace import Workspace

_MOST_ROWS_IN_FULL = 12


@dataclass(frozen=True)
class Offer:
    label: str
    effect: str
    settings: Settings


def offer(workspace: Workspace, key: str, offers: Sequence[Offer]) -> None:
    """A row for each, with its button."""
    with st.container(gap="xsmall", height=440 if len(offers) > _MOST_ROWS_IN_FULL else "content"):
        for index, one in enumerate(offers):
            in_use = one.settings == workspace.scenario.settings
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                use = inputs.action(partial(_use, workspace, one))
                label = "In use" if in_use else "Use this"
                st.button(label, key=f"use_{key}_{index}", on_click=use, disabled=in_use, width=92)
                st.markdown(f"**{plain(one.label)}:** {plain(one.effect)}")


def way_back(workspace: Workspace) -> None:
    """Shown until the settings change again."""
    scenario = workspace.scenario
    before, chosen = st.session_state.get("adopted", (None, None))
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="notices"):
        is_recent = before and (before.name, chosen.settings) == (scenario.name, scenario.settings)
        if is_recent and workspace.can_undo(scenario.name):
            st.success(plain(f"{quoted(scenario.name)} now uses this on every page: {chosen.label}."))
            st.button("Undo", key="undo_adopted", on_click=inputs.action(_undo, workspace, before))


def _use(workspace: Workspace, chosen: Offer) -> None:
    before = workspace.scenario
    runs.adopt(workspace, settings=chosen.settings)
    st.session_state["adopted"] = before, chosen


def _undo(workspace: Workspace, before: Scenario) -> None:
    """The earlier results come back too, so that nothing is solved again."""
    with workspace.lock:
        workspace.drop_jobs(lambda owner, kind: owner == before.name and kind != "sweep")
        workspace.change(before.name, settings=before.settings)
        workspace.receive(
            before.name, lambda now: replace(before, preferences=now.preferences, today=now.today, sweeps=now.sweeps)
        )
