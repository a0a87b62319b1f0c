"""Ties the panel's widgets to this tab's upload, which outlives them on a page switch."""

import weakref
from collections.abc import Callable
from typing import Any

import streamlit as st

from fuzzyhub.io.reading import ReadOptions
from fuzzyhub.ui import inputs
from fuzzyhub.ui.tab import this_tab
from fuzzyhub.workspace.uploads import Outcome, Upload

PANEL = "upload"


def upload() -> Upload:
    return this_tab().upload


def options() -> ReadOptions:
    return upload().options


def action(function: Callable[..., object], *arguments: Any) -> Callable[[], None]:
    """A callback whose error is shown at the top of the panel."""
    return inputs.action_beside(PANEL, function, *arguments)


def action_on(large: Any, function: Callable[..., object], *arguments: Any) -> Callable[[], None]:
    """An action on a file or its table. Streamlit keeps old callbacks, which must not keep a removed file in memory."""
    reference = weakref.ref(large)

    def act() -> None:
        if (alive := reference()) is not None:
            function(alive, *arguments)

    return action(act)


def set_option(name: str, value: object, table: str | None = None, key: str | None = None) -> None:
    action(upload().set_option, name, value, table, key)()


def forget_answers() -> None:
    upload().forget_answers()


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
    if not upload().is_read:
        with st.spinner("Reading your files…"):
            upload().outcome()
    return upload().outcome()
