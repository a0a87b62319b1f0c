"""One visitor's files and answers. They are kept apart from the widgets, which forget on a page switch."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import streamlit as st

from fuzzyhub.core.dataset import Dataset
from fuzzyhub.core.errors import InputError
from fuzzyhub.io.reading import ReadOptions, Source, TableOptions
from fuzzyhub.io.reading.joining.assemble import Reading
from fuzzyhub.io.reading.options import without_flags
from fuzzyhub.ui.text import plain


@dataclass(frozen=True)
class Outcome:
    reading: Reading
    dataset: Dataset | None = None
    error: InputError | None = None


def sources() -> dict[str, Source]:
    return st.session_state.setdefault("upload_sources", {})


def options() -> ReadOptions:
    return st.session_state.setdefault("upload_options", ReadOptions())


def set_source(kind: str, source: Source | None) -> None:
    """Replace or remove a file, and forget the answers that were about it."""
    sources().pop(kind, None)
    if source:
        sources()[kind] = source
    kept = options()
    if kind == "flows":
        tables: dict[str, Any] = {other: getattr(kept, other) for other in sources() if other != "flows"}
        kept = ReadOptions(**tables, rate=kept.rate, coordinates=kept.coordinates if "sites" in tables else None)
    else:
        kept = kept.changed(kind, TableOptions()).changed("fill_costs" if kind == "costs" else "coordinates", None)
    st.session_state["upload_options"] = kept
    st.session_state.pop("upload_outcome", None)


def set_option(name: str, value: object, table: str | None = None, key: str | None = None) -> None:
    with complaining():
        # Another sheet, layout or encoding has other headers.
        kept = options().changed("columns", {}, table) if name in ("sheet", "layout", "encoding") else options()
        st.session_state["upload_options"] = kept.changed(name, value, table, key)


def forget_answers() -> None:
    st.session_state["upload_options"] = ReadOptions()


def option(name: str, table: str | None = None) -> Any:
    return getattr(getattr(options(), table) if table else options(), name)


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
        reading = Reading(sources()["flows"], sources().get("costs"), sources().get("sites"), options())
        try:
            with st.spinner("Reading your files…"):
                dataset = reading.dataset()
            last = Outcome(reading, dataset.labelled(notices=tuple(map(without_flags, dataset.notices))))
        except InputError as error:
            last = Outcome(reading, error=error.with_traceback(None))
        st.session_state["upload_outcome"] = last
    return last


@contextmanager
def complaining() -> Iterator[None]:
    """Keep a callback's error for the run that follows it."""
    try:
        yield
    except InputError as error:
        st.session_state["upload_complaint"] = str(error)


def show_complaint() -> None:
    if complaint := st.session_state.pop("upload_complaint", None):
        st.error(plain(complaint))
