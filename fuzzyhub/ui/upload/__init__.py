"""The panel that takes a planner's files, asks what is unclear and shows what was read."""

import streamlit as st

from fuzzyhub.core.dataset import Dataset
from fuzzyhub.ui.upload import state
from fuzzyhub.ui.upload.adjustments import format_controls, meaning_controls
from fuzzyhub.ui.upload.files import file_slots
from fuzzyhub.ui.upload.outcome import show_assumptions, show_figures, show_obstacle, show_tables
from fuzzyhub.ui.upload.places import place_controls

__all__ = ["upload_panel"]


def upload_panel() -> Dataset | None:
    """Draw the panel. Returns the dataset only on the run in which "Use this data" is pressed."""
    file_slots()
    # Each part has a container of its own, so that an open expander stays open when another part changes.
    messages, result, meaning, notices, tables, places, formats = (st.container() for _ in range(7))
    with messages:
        state.show_complaint()
    if "flows" not in state.sources():
        if state.sources():
            messages.info("Add the flows to go on.")
        return None
    with result:
        outcome = state.outcome()
        show_obstacle(outcome)
        # The button stands beside the figures, so that no list of assumptions pushes it out of sight.
        with st.container(horizontal=True, vertical_alignment="center", gap="large"):
            if outcome.dataset:
                show_figures(outcome.dataset)
            pressed = st.button("Use this data", key="upload_use", type="primary", disabled=outcome.dataset is None)
    with meaning:
        meaning_controls(outcome)
    if outcome.dataset:
        with notices:
            show_assumptions(outcome.dataset)
        with tables:
            show_tables(outcome.dataset)
    with places:
        place_controls(outcome.reading.matches)
    with formats:
        format_controls(outcome.reading)
    return outcome.dataset if pressed else None
