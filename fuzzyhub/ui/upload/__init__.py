"""The panel that takes a planner's files, asks what is unclear and shows what was read."""

import streamlit as st

from fuzzyhub.ui import show
from fuzzyhub.ui.upload import state
from fuzzyhub.ui.upload.adjustments import format_controls, meaning_controls
from fuzzyhub.ui.upload.charges import charges_question
from fuzzyhub.ui.upload.files import file_list
from fuzzyhub.ui.upload.outcome import show_assumptions, show_history, show_obstacle, show_tables, show_warnings
from fuzzyhub.ui.upload.places import place_controls
from fuzzyhub.ui.upload.preview import show_preview
from fuzzyhub.ui.upload.proposal import show_proposal

__all__ = ["upload_panel"]

# The button comes after all that it depends on, and stays in sight while the page is scrolled.
_STYLE = """<style>
div:has(> .st-key-upload_bar) { position: sticky; bottom: 0; z-index: 5; }
.st-key-upload_bar { padding: 0.6rem 0; border-top: 1px solid #8884; background: %s; }
.upload-cells { font-size: 0.85rem; line-height: 1.6; padding-left: 0.2rem; }
.upload-cells > * { display: block; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
</style>"""


def upload_panel() -> bool:
    """Draw the panel. True only on the run in which "Use this data" is pressed."""
    upload = state.upload()
    file_list()
    # Each part has a container of its own, so that an open expander stays open when another part changes.
    messages, effects, meaning, history, preview, notices, tables, places, formats = (st.container() for _ in range(9))
    with messages:
        show.refusal(state.PANEL)
        if not upload.can_be_read:
            if upload.files:
                st.info("Add the flows to go on.")
            return False
        outcome, proposed = state.outcome(), upload.proposal()
        if upload.has_sites_alone and outcome.error:
            st.info("Add the flows to go on. Alone, this list of sites does not fit your present study:")
        if not upload.has_sites_alone:
            charges_question(outcome.reading)
        show_obstacle(outcome)
        show_warnings(outcome)
    study, reading = proposed.study if proposed else None, outcome.reading
    with effects:
        show_proposal(upload, proposed)
    if not upload.has_sites_alone:
        with meaning:
            meaning_controls(outcome)
    if study and not upload.has_sites_alone:
        with history:
            show_history(study.dataset, study.units)
    with preview:
        show_preview(reading)
    if study:
        with notices:
            show_assumptions(outcome)
        with tables:
            show_tables(study.dataset)
    with places:
        place_controls(outcome)
    with formats:
        format_controls(reading)
    st.html(_STYLE % ("#0e1117" if st.context.theme.type == "dark" else "#fff"))
    with st.container(horizontal=True, vertical_alignment="center", key="upload_bar"):
        pressed = st.button("Use this data", key="upload_use", type="primary", disabled=study is None)
        if study and upload.present:
            st.caption("Your study as it is now stays under Earlier work.")
    return pressed and study is not None
