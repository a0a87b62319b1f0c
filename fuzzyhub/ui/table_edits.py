"""Tables to type into. What is typed counts at the next click, whichever button, field or page that is on."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from fuzzyhub.ui.mishaps import faults_of
from fuzzyhub.ui.tab import OpenTable, this_tab

# New values, by the row's label and the column.
Edits = dict[str, dict[str, Any]]


def editor(name: str, table: pd.DataFrame, apply: Callable[[Edits], object], most_rows: int, **options: Any) -> None:
    content = hash(pd.util.hash_pandas_object(table).to_numpy().tobytes())
    key = f"{name}-{this_tab().key('tables')}-{content}"
    this_tab().tables[name] = OpenTable(key, list(table.index), apply)
    # In a form, or with a rerun for each edit, Streamlit takes an edit 150 ms late, and a quick click loses it.
    options |= {"on_change": "ignore", "hide_index": True, "placeholder": ""}
    st.data_editor(table.reset_index(drop=True), height=38 + 35 * min(len(table), most_rows), key=key, **options)


def apply_button(name: str) -> None:
    """Any click would do. This one is for the planner who looks for it."""
    st.button("Apply the table", key=f"apply_table_{name}")


def take() -> None:
    """Apply what has been typed, before anything else that the click asks for."""
    tab = this_tab()
    for name, (key, labels, apply) in list(tab.tables.items()):
        if rows := st.session_state.get(key, {}).get("edited_rows"):
            del tab.tables[name]
            tab.serials["tables"] += 1
            if faults := faults_of(partial(apply, {labels[int(row)]: cells for row, cells in rows.items()})):
                tab.complaint = faults
