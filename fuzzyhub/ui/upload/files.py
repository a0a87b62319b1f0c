"""The place to drop files or paste cells, the list of what was added, and the template."""

from collections import Counter

import streamlit as st

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.io.reading import Source
from fuzzyhub.io.reading.options import TABLES
from fuzzyhub.io.reading.sorting import sort_files
from fuzzyhub.io.reading.source import MAX_BYTES
from fuzzyhub.io.template import template_workbook
from fuzzyhub.ui.text import plain
from fuzzyhub.ui.upload import state

_EXTENSIONS = ["csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods"]
_KINDS = ("flows", "costs", state.BOTH, "sites")


def file_list(kept: str) -> None:
    # A new key empties the drop zone, whose files are then listed below it.
    key = f"upload_dropped_{st.session_state.get('upload_drops', 0)}"
    label = "Drop all your files here: shipments or demand, and any tables of sites, hubs or costs."
    with st.container(key="upload_drop"):
        st.file_uploader(
            label,
            _EXTENSIONS,
            accept_multiple_files=True,
            key=key,
            on_change=_take_files,
            args=(key, kept),
            max_upload_size=MAX_BYTES // 2**20,
            label_visibility="collapsed" if state.files() else "visible",
        )
    with st.container(horizontal=True, vertical_alignment="center"):
        seen: Counter[str] = Counter()
        for source, kind in state.files().items():
            _file(source, kind, kind.replace(" ", "_") + str(seen[kind] or ""), kept)
            seen[kind] += 1
        _paste_form(kept)
        if not state.files():
            _template_button()


def _file(source: Source, kind: str, name: str, kept: str) -> None:
    widget = f"upload_kind_{name}"
    st.session_state[widget] = kind
    with st.container(horizontal=True, vertical_alignment="center", width="content", gap="xsmall"):
        st.markdown(f":material/description: {plain(source.name)}", width="content")
        st.selectbox(
            plain(f"What {source.name} holds"),
            _KINDS,
            format_func=str.capitalize,
            key=widget,
            on_change=lambda: state.set_kind(source, st.session_state[widget], kept),
            label_visibility="collapsed",
            width=160 if kind == state.BOTH else 110,
        )
        st.button("Remove", key=f"upload_remove_{name}", type="tertiary", on_click=state.set_kind, args=(source, None))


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


def _paste_form(kept: str) -> None:
    with (
        st.popover("Paste cells", type="tertiary", icon=":material/content_paste:"),
        st.form("upload_form", border=False, width=420, clear_on_submit=True),
    ):
        st.text_area("Cells copied from a spreadsheet, with their headers", key="upload_cells", height=160)
        with st.container(horizontal=True):
            for kind in TABLES:
                st.form_submit_button(f"As {kind}", key=f"upload_paste_{kind}", on_click=_take_cells, args=(kind, kept))


def _take_files(key: str, kept: str) -> None:
    st.session_state["upload_drops"] = st.session_state.get("upload_drops", 0) + 1
    with state.complaining():
        sources = [Source(file.name, file.getvalue()) for file in st.session_state.get(key) or ()]
        kinds = sort_files(sources, state.flows())
        for source, kind in zip(sources, kinds, strict=True):
            state.set_kind(source, kind, kept)
        if lost := [source.name for source in sources if source not in state.files()]:
            raise InputError(f"One table of flows and one of costs are read, so {', '.join(lost)} was left out.")


def _take_cells(kind: str, kept: str) -> None:
    cells = st.session_state.get("upload_cells", "")
    if cells.strip():
        with state.complaining():
            state.set_kind(Source(f"Pasted {kind}", cells.encode(errors="replace") + b"\n"), kind, kept)
