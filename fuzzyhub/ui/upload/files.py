"""The place to drop files or paste cells, the list of what was added, and the template."""

from collections import Counter

import streamlit as st

from fuzzyhub.io.reading import Source
from fuzzyhub.io.reading.archives import unpacked
from fuzzyhub.io.reading.options import TABLES
from fuzzyhub.io.reading.source import MAX_BYTES
from fuzzyhub.io.template import template_workbook
from fuzzyhub.ui import inputs
from fuzzyhub.ui.tab import this_tab
from fuzzyhub.ui.text import plain
from fuzzyhub.ui.upload import state
from fuzzyhub.workspace.uploads import BOTH, CARD

EXTENSIONS = ["csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods", "zip"]
_DROP_ZONE = "upload_dropped"
_KINDS = ("flows", "costs", BOTH, "distances", "sites", CARD)


def file_list() -> None:
    label = "Drop all your files here: shipments or demand, and any tables of sites, hubs, distances or costs."
    with st.container(key="upload_drop"):
        st.file_uploader(
            label,
            EXTENSIONS,
            accept_multiple_files=True,
            key=this_tab().key(_DROP_ZONE),
            on_change=state.action(_take_files),
            max_upload_size=MAX_BYTES // 2**20,
            label_visibility="collapsed" if state.upload().files else "visible",
        )
    with st.container(horizontal=True, vertical_alignment="center"):
        seen: Counter[str] = Counter()
        for source, kind in state.upload().files.items():
            _file(source, kind, kind.replace(" ", "_") + str(seen[kind] or ""))
            seen[kind] += 1
        _paste_form()
        if not state.upload().files:
            _template_button()


def _file(source: Source, kind: str, name: str) -> None:
    widget = f"upload_kind_{name}"
    st.session_state[widget] = kind
    with st.container(horizontal=True, vertical_alignment="center", width="content", gap="xsmall"):
        st.markdown(f":material/description: {plain(source.name)}", width="content")
        st.selectbox(
            plain(f"What {source.name} holds"),
            _KINDS,
            format_func=str.capitalize,
            key=widget,
            on_change=state.action_on(source, lambda file: state.upload().set_kind(file, st.session_state[widget])),
            label_visibility="collapsed",
            width=160 if kind == BOTH else 125 if len(kind) > 5 else 110,
        )
        remove = state.action_on(source, state.upload().set_kind, None)
        st.button("Remove", key=f"upload_remove_{name}", type="tertiary", on_click=remove)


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


def _paste_form() -> None:
    with (
        st.popover("Paste cells", type="tertiary", icon=":material/content_paste:"),
        st.form("upload_form", border=False, width=480, clear_on_submit=True),
    ):
        st.text_area("Cells copied from a spreadsheet, with their headers", key="upload_cells", height=160)
        with st.container(horizontal=True):
            for kind in TABLES:
                st.form_submit_button(
                    f"As {kind}", key=f"upload_paste_{kind}", on_click=state.action(_take_cells, kind)
                )


def _take_files() -> None:
    dropped = [Source(file.name, file.getvalue()) for file in inputs.dropped_files(_DROP_ZONE)]
    state.upload().add([table for source in dropped for table in unpacked(source)])


def _take_cells(kind: str) -> None:
    cells = st.session_state.get("upload_cells", "")
    if cells.strip():
        state.upload().set_kind(Source(f"Pasted {kind}", cells.encode(errors="replace") + b"\n"), kind)
