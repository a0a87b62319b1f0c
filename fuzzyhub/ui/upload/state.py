"""One visitor's files and answers. They are kept apart from the widgets, which forget on a page switch."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.io.reading import Question, ReadOptions, Source, TableOptions
from fuzzyhub.io.reading.joining.assemble import Reading
from fuzzyhub.io.reading.sorting import heading, is_dated
from fuzzyhub.ui.text import plain
from fuzzyhub.workspace.remembering import FIRST_OPTIONS, options_for, remembered

# The kind of a file whose rows hold the flows and their costs.
BOTH = "flows and costs"


@dataclass(frozen=True)
class Outcome:
    """`undated` says why a file with dates could not be read by period."""

    reading: Reading
    dataset: Dataset | None = None
    error: InputError | None = None
    undated: str = ""


def files() -> dict[Source, str]:
    """Each file and what it holds."""
    return st.session_state.setdefault("upload_files", {})


def flows() -> Source | None:
    return next((source for source, kind in files().items() if kind in ("flows", BOTH)), None)


def options() -> ReadOptions:
    return st.session_state.setdefault("upload_options", FIRST_OPTIONS)


def how_it_was_read() -> str:
    source, last = flows(), st.session_state.get("upload_outcome")
    if source is None:
        return st.session_state.get("upload_earlier", "")
    table = last and last.reading.tables.get("flows")
    return remembered(source, options(), table.header_of("flow") if table else "")


def set_kind(source: Source, kind: str | None, kept: str = "") -> None:
    """Add a file, say what it holds, or remove it. Newer flows of the same make are read like the last."""
    st.session_state["upload_earlier"] = earlier = how_it_was_read() or kept
    old_flows, old_kind = flows(), files().get(source)
    if kind == "flows" and old_kind is None and BOTH in files().values():
        kind = BOTH
    for other, own in list(files().items()):
        are_rivals = kind != "sites" and bool(set(own.split(" and ")) & set((kind or "").split(" and ")))
        if other is not source and (are_rivals or (own, other.name) == (kind, source.name)):
            if (own, kind) == (BOTH, "costs"):
                files()[other] = "flows"
            else:
                del files()[other]
    if kind:
        files()[source] = kind
    else:
        del files()[source]
    if (new_flows := flows()) and new_flows is not old_flows:
        st.session_state["upload_options"], is_same = options_for(new_flows, earlier)
        st.session_state["upload_guesses_history"] = not is_same
        # The tables of another network, which are already in a study, do not go with these flows.
        for other in st.session_state.pop("upload_used", ()):
            if not is_same and other is not source:
                files().pop(other, None)
    elif old_kind in ("costs", BOTH):
        st.session_state["upload_options"] = replace(options(), costs=TableOptions(), fill_costs=None, costs_are=None)
    elif old_kind == "sites":
        st.session_state["upload_options"] = replace(options(), sites=TableOptions(), site_tables={}, coordinates=None)
    st.session_state.pop("upload_outcome", None)


def mark_used() -> None:
    st.session_state["upload_used"] = list(files())


def clear() -> None:
    for key in ("upload_files", "upload_options", "upload_outcome", "upload_earlier", "upload_used"):
        st.session_state.pop(key, None)


def set_option(name: str, value: object, table: str | None = None, key: str | None = None) -> None:
    with complaining():
        # Another sheet, layout or encoding has other headers.
        kept = options().changed("columns", {}, table) if name in ("sheet", "layout", "encoding") else options()
        if name in ("factory", "no_origin"):
            kept = replace(kept, factory=None, no_origin=False)
        st.session_state["upload_options"] = kept.changed(name, value, table, key)
        if name == "history":
            st.session_state["upload_guesses_history"] = False


def forget_answers() -> None:
    st.session_state.update(upload_options=FIRST_OPTIONS, upload_guesses_history=True)


def option(name: str, table: str | None = None) -> Any:
    return getattr(options().of(table) if table else options(), name)


def option_widget(
    name: str,
    table: str | None = None,
    key: str | None = None,
    *,
    shown: object = None,
    convert: Callable[[Any], object] = lambda entered: entered,
    part: str = "",
) -> dict[str, Any]:
    """The key and callback that tie a widget to an option, or to one part of it."""
    widget = "_".join(filter(None, ("upload", table, name, key, part)))
    st.session_state[widget] = option(name, table) if shown is None else shown
    return {"key": widget, "on_change": lambda: set_option(name, convert(st.session_state[widget]), table, key)}


def outcome() -> Outcome:
    """The result of reading, which is worked out again only when a file or an answer changes."""
    last = st.session_state.get("upload_outcome")
    if last is None or last.reading.options != options():
        with st.spinner("Reading your files…"):
            last = _read_by_period() if st.session_state.get("upload_guesses_history") else _read(options())
        st.session_state.update(upload_outcome=last, upload_options=last.reading.options)
    return last


def _read_by_period() -> Outcome:
    """A dated file is a history, unless its dates turn out to make none."""
    source, plain_options = flows(), options().changed("history", None)
    assert source
    added_up = None
    if not is_dated(heading(source, options().flows)):
        added_up = _read(plain_options)
        if len(getattr(added_up.reading.tables.get("flows"), "periods", ())) < 2:
            return added_up
    dated = _read(options().changed("history", "type1"))
    if dated.error is None or isinstance(dated.error, Question):
        return dated
    added_up = added_up or _read(plain_options)
    is_about_dates = added_up.error is None or added_up.error.faults != dated.error.faults
    return replace(added_up, undated=dated.error.faults[0].text) if is_about_dates else dated


def _read(chosen: ReadOptions) -> Outcome:
    def holding(*kinds: str) -> Sequence[Source]:
        return [source for source, kind in files().items() if kind in kinds]

    reading = Reading(holding("flows", BOTH)[0], next(iter(holding("costs", BOTH)), None), holding("sites"), chosen)
    try:
        dataset = reading.dataset()
    except InputError as error:
        return Outcome(reading, error=error.with_traceback(None))
    return Outcome(reading, dataset)


@contextmanager
def complaining() -> Iterator[None]:
    """Keep a callback's error for the run that follows it."""
    try:
        yield
    except InputError as error:
        st.session_state["upload_complaint"] = error.text


def show_complaint() -> None:
    if complaint := st.session_state.pop("upload_complaint", None):
        st.error(plain(complaint))
