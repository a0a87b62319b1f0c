"""Widgets that show a value kept elsewhere, and hand each change back. So nothing is lost on a page switch."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.sites import Sites
from fuzzyhub.figures.labels import site_names
from fuzzyhub.ui import table_edits
from fuzzyhub.ui.mishaps import faults_of
from fuzzyhub.ui.tab import this_tab

Apply = Callable[[Any], object]


def bound(name: str, value: object, apply: Apply) -> dict[str, Any]:
    """The key and callback for a widget that is given `value`.

    When the value changes elsewhere, the widget gets a new key. Setting the old one would not do: a rerun
    already on its way from the browser would bring the old value back, as if the planner had entered it.
    """
    tab = this_tab()
    has_changed = st.session_state.get(tab.key(name), value) != value
    tab.serials[name] += 1 if has_changed else 0
    key = tab.key(name)

    def hand_back() -> None:
        if key not in st.session_state:  # A page switch has removed the widget.
            return
        # Until it draws the widget's successor, the browser sends the old value with each edit of another widget.
        is_echo = key != tab.key(name) and st.session_state[key] == value
        if not is_echo:
            action(apply, st.session_state[key])()

    return {"key": key, "on_change": hand_back}


def action(function: Callable[..., object], *arguments: Any) -> Callable[[], None]:
    """A callback whose error stays at the top of the page, until it is dismissed or another action succeeds."""

    def act() -> None:
        this_tab().complaint = ()
        table_edits.take()
        if faults := faults_of(partial(function, *arguments)):
            this_tab().complaint = faults

    return act


def action_beside(control: str, function: Callable[..., object], *arguments: Any) -> Callable[[], None]:
    """A callback whose error is shown once, where the page calls `show.refusal(control)`."""

    def act() -> None:
        this_tab().refusals[control] = faults_of(partial(function, *arguments))

    return act


def dropped_files(name: str) -> list[UploadedFile]:
    """Take the files out of the drop zone with the key `this_tab().key(name)`, which is then empty again."""
    tab, context = this_tab(), get_script_run_ctx()
    dropped = st.session_state.get(tab.key(name)) or []
    files = dropped if isinstance(dropped, list) else [dropped]
    tab.serials[name] += 1
    # Streamlit would hold their bytes until the tab's session ends.
    if context and isinstance(context.uploaded_file_mgr, MemoryUploadedFileManager):
        for file in files:
            context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)
    return files


def number(label: str, name: str, value: float, apply: Apply, **options: Any) -> None:
    if isinstance(value, float):
        options.setdefault("format", "%.12g")
    binding = bound(name, value, apply)
    st.number_input(label, value=value, **binding, **options)
    _separate_thousands(binding["key"], value)


def optional_number(label: str, name: str, value: float | None, apply: Apply, **options: Any) -> None:
    binding = bound(name, value, apply)
    # Only a field whose default is None can be emptied, so its value is sent apart, and only with that one drawing.
    # If the next drawing overtook it, the field would be blank, and the next edit would enter that blank.
    if not _is_in_the_browser(binding["key"]):
        st.session_state[binding["key"]] = value
    options.setdefault("format", "%.12g")
    st.number_input(label, value=None, **binding, **options)
    _separate_thousands(binding["key"], value)


def _is_in_the_browser(key: str) -> bool:
    context = get_script_run_ctx()
    reported = context.session_state.get_widget_states() if context else []
    return key in st.session_state and any(state.id.endswith(f"-{key}") for state in reported)


def _separate_thousands(key: str, value: float | None) -> None:
    """A browser's number field takes no separators, so `style.css` shows this text while it is not being edited."""
    if value and abs(value) >= 10_000:
        st.html(f'<style>.st-key-{key} {{ --separated: "{value:,.12g}"; --digits: transparent; }}</style>')


def toggle(label: str, name: str, value: bool, apply: Apply, **options: Any) -> None:
    st.toggle(label, value, **bound(name, value, apply), **options)


def text(label: str, name: str, value: str, apply: Apply, **options: Any) -> None:
    st.text_input(label, value, **bound(name, value, apply), **options)


def choice(label: str, name: str, value: Any, apply: Apply, labels: Mapping[Any, str], **options: Any) -> None:
    index = list(labels).index(value)
    st.selectbox(label, list(labels), index, labels.__getitem__, **bound(name, value, apply), **options)


def site_choice(label: str, name: str, value: Sequence[str], apply: Apply, sites: Sites, **options: Any) -> None:
    names, chosen = site_names(sites), list(by_id(sites, dict.fromkeys(value)))
    ids = sorted(names, key=lambda site: names[site].casefold())
    options |= {"select_all": False, "wrap": True}
    st.multiselect(label, ids, chosen, names.__getitem__, **bound(name, chosen, apply), **options)


def site_table(
    name: str, sites: Sites, rows: Mapping[str, Sequence[Any]], apply: Apply, columns: Mapping[str, Any]
) -> None:
    """A row for each site, to type or paste into. `apply` gets the rows that are not blank, by id."""
    names, rows = site_names(sites), by_id(sites, rows)
    blank = [None] * len(columns)
    table = pd.DataFrame([rows.get(site, blank) for site in names], index=list(names), columns=list(columns))
    table = table.astype(
        {column: float if kind["type_config"]["type"] == "number" else object for column, kind in columns.items()}
    )
    table.insert(0, "Site", list(names.values()))

    def take(edits: table_edits.Edits) -> None:
        entered = dict(rows)
        for site, cells in edits.items():
            entered[site] = [cells.get(column, old) for column, old in zip(columns, rows.get(site, blank), strict=True)]
        apply({site: row for site, row in entered.items() if set(row) != {None}})

    table_edits.editor(name, table, take, 7, column_config=columns, disabled=["Site"])
    table_edits.apply_button(name)


def by_id(sites: Sites, values: Mapping[str, Any]) -> dict[str, Any]:
    """A study made elsewhere may give a site by its name."""
    found = {}
    for site, value in values.items():
        with suppress(InputError):
            found[sites.ids[sites.index(site)]] = value
    return found
