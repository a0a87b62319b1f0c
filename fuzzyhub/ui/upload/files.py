"""The three places to drop a file or paste cells, and the template."""

import streamlit as st

from fuzzyhub.io.reading import Source
from fuzzyhub.io.reading.source import MAX_BYTES
from fuzzyhub.io.template import template_workbook
from fuzzyhub.ui.text import plain
from fuzzyhub.ui.upload import state

_SLOTS = {
    "flows": ("Flows", "Who sends how much to whom."),
    "costs": ("Costs (optional)", "Unit costs or distances. Otherwise, straight lines."),
    "sites": ("Sites (optional)", "Names and coordinates. Otherwise, placed by name."),
}
_EXTENSIONS = ["csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods"]


def file_slots() -> None:
    for column, (kind, (title, about)) in zip(st.columns(3, border=True), _SLOTS.items(), strict=True):
        with column:
            st.markdown(f"**{title}**")
            st.caption(about)
            if source := state.sources().get(kind):
                st.markdown(f":material/description: {plain(source.name)}")
                st.button("Remove", key=f"upload_remove_{kind}", on_click=state.set_source, args=(kind, None))
            else:
                _empty_slot(kind, title)
    if not state.sources():
        with st.container(horizontal=True, vertical_alignment="center"):
            _template_button()
            st.caption("One workbook, given as the flows, may hold all three tables.")


def _template_button() -> None:
    st.download_button(
        "Download a template",
        template_workbook,
        "fuzzyhub-template.xlsx",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        key="upload_template",
        type="tertiary",
        icon=":material/download:",
        on_click="ignore",
    )


def _empty_slot(kind: str, title: str) -> None:
    st.file_uploader(
        title,
        _EXTENSIONS,
        key=f"upload_file_{kind}",
        on_change=_take_file,
        args=(kind,),
        max_upload_size=MAX_BYTES // 2**20,
        label_visibility="collapsed",
    )
    with st.popover("Paste cells instead", type="tertiary"), st.form(f"upload_form_{kind}", border=False, width=420):
        st.text_area("Cells copied from a spreadsheet, with their headers", key=f"upload_cells_{kind}", height=160)
        st.form_submit_button("Read the cells", key=f"upload_paste_{kind}", on_click=_take_cells, args=(kind,))


def _take_file(kind: str) -> None:
    if file := st.session_state.get(f"upload_file_{kind}"):
        with state.complaining():
            state.set_source(kind, Source(file.name, file.getvalue()))


def _take_cells(kind: str) -> None:
    cells = st.session_state.get(f"upload_cells_{kind}", "")
    if cells.strip():
        with state.complaining():
            state.set_source(kind, Source(f"Pasted {kind}", cells.encode(errors="replace") + b"\n"))
