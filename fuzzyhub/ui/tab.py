"""All that one browser tab remembers between two drawings, besides its widgets' own values."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import streamlit as st

from fuzzyhub.workspace.uploads import Upload
from fuzzyhub.workspace.workspace import Workspace


class OpenTable(NamedTuple):
    """A table to type into: its widget's key, its rows' labels, and what takes its edits."""

    key: str
    labels: list[str]
    apply: Callable[[Any], object]


@dataclass
class Visit:
    """Whose tab it is. A token that `is_chosen` overrules the browser's cookie."""

    token: str
    is_chosen: bool = False
    earlier_tokens: tuple[str, ...] = ()


@dataclass
class Drawing:
    """`count` is of the finished drawings, and `jobs_ended` is as it was when this one began."""

    count: int = 0
    jobs_ended: int = 0
    is_under_way: bool = False
    follows_jobs: bool = False


@dataclass(eq=False)
class Tab:
    visit: Visit | None = None
    workspace: Workspace | None = None
    drawing: Drawing = field(default_factory=Drawing)
    # A widget starts afresh when its serial, which is part of its key, goes up.
    serials: Counter[str] = field(default_factory=Counter)
    # Why the last action was refused. It stays until it is dismissed, or another action succeeds.
    complaint: tuple[str, ...] = ()
    # Refusals that are shown once, beside the control of that name.
    refusals: dict[str, tuple[str, ...]] = field(default_factory=dict)
    drafts: dict[tuple[int, str, str], Any] = field(default_factory=dict)
    tables: dict[str, OpenTable] = field(default_factory=dict)
    maps: dict[str, str] = field(default_factory=dict)
    control_map: tuple[object, str] = (None, "")
    upload: Upload = field(default_factory=Upload)
    # The names of its unused files, as the store has them.
    noted_files: list[str] = field(default_factory=list)
    # The Scenarios page: those that were picked for comparing, in order, and those that were taken out.
    compared: tuple[str, ...] = ()
    not_compared: frozenset[str] = frozenset()

    def key(self, name: str) -> str:
        return f"{name}-{self.serials[name]}"


def this_tab() -> Tab:
    if "tab" not in st.session_state:
        st.session_state["tab"] = Tab()
    return st.session_state["tab"]


def start_afresh() -> Tab:
    """Drop the tab's files, maps and widgets. It stays the same visitor's."""
    old = this_tab()
    st.session_state.clear()
    # Under its old key, a widget would get its old value back from the browser.
    serials = Counter({name: serial + 1 for name, serial in old.serials.items()})
    st.session_state["tab"] = Tab(old.visit, old.workspace, old.drawing, serials)
    return this_tab()
