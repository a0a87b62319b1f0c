"""Edits to a scenario. One that is refused stays on screen as a draft, while the scenario keeps its last good value."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal

import streamlit as st

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.values import Pair
from fuzzyhub.core.choices.declaring import Setting, declared
from fuzzyhub.core.choices.kinds import scaled
from fuzzyhub.core.choices.settings import Allocation
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.model.problem import build_problem, scenario_data
from fuzzyhub.core.model.rules import allocation_for
from fuzzyhub.core.networks.today import today_routing
from fuzzyhub.core.studies.study import Scenario
from fuzzyhub.roads.needs import with_roads
from fuzzyhub.ui import inputs, show
from fuzzyhub.ui.tab import this_tab
from fuzzyhub.ui.text import plain
from fuzzyhub.workspace.workspace import Workspace

Part = Literal["settings", "preferences", "today"]


@dataclass
class _Draft:
    changes: dict[str, Any] = field(default_factory=dict)
    other_parts: dict[str, Any] = field(default_factory=dict)
    faults: tuple[str, ...] = ()
    on_screen: dict[str, Any] = field(default_factory=dict)


class Form:
    """The fields of one part of the scenario on show.

    Two edits may be valid only together, so a refused one waits for the next. It holds back no valid one.
    """

    def __init__(self, workspace: Workspace, part: Part) -> None:
        self.units = workspace.study.units
        self._workspace, self._part = workspace, part
        self._name, self.edition = workspace.scenario.name, workspace.edition
        self._draft: _Draft = this_tab().drafts.setdefault((self.edition, self._name, part), _Draft())
        if this_tab().complaint:  # That is about a later entry.
            self.undo()

    def __getitem__(self, name: str) -> Any:
        return self._draft.changes.get(name, getattr(self._saved(), name))

    @property
    def declared(self) -> Mapping[str, Setting]:
        return declared(self._saved())

    @property
    def scenario(self) -> Scenario:
        return self._workspace.study.scenario(self._name)

    @property
    def dataset(self) -> Dataset:
        """With the scenario's own edits, unless they do not fit the data."""
        try:
            return scenario_data(self._workspace.study.dataset, self.scenario.settings)
        except InputError:
            return self._workspace.study.dataset

    @property
    def kind(self) -> Allocation:
        """The kind of network, for a form of the settings."""
        return self["allocation"] or allocation_for(self.dataset, self.scenario.settings)

    @property
    def faults(self) -> tuple[str, ...]:
        return self._draft.faults

    def set_currency(self, currency: str) -> None:
        self._workspace.change_study(units=replace(self._workspace.study.units, currency=currency.strip()))

    def remember(self, name: str, value: object) -> None:
        """Keep a choice that only says how the fields are shown."""
        self._draft.on_screen[name] = value

    def remembered(self, name: str) -> Any:
        return self._draft.on_screen.get(name)

    def change(self, other_parts: Mapping[str, Any] | None = None, /, **changes: Any) -> None:
        """`other_parts` of the scenario are replaced in the same step, so that one Undo takes all back."""
        with self._workspace.editing():
            draft, parts = self._draft, dict(other_parts or {})
            faults = self._try_to_apply(draft.changes | changes, draft.other_parts | parts)
            if faults and draft.changes.keys() - changes.keys():
                self.tell("The entry that was refused is back at its last good value.")
                faults = self._try_to_apply(changes, parts)
            self.undo()
            if faults:
                draft.changes, draft.other_parts, draft.faults = changes, parts, faults

    def tell(self, sentence: str) -> None:
        """Say what a change did besides what was asked."""
        st.toast(plain(sentence), duration="long")

    def doubt_percent(self, entered: float) -> None:
        """For a field in percent that is seldom below 1."""
        if 0 < entered < 1:
            self.tell(
                f"This field is in percent, so that is {entered:g}%. For {scaled(entered, 100):g}%, type that number."
            )

    def undo(self) -> None:
        self._draft.changes, self._draft.other_parts, self._draft.faults = {}, {}, ()

    def setter(self, name: str, convert: Callable[[Any], Any] = lambda entered: entered) -> inputs.Apply:
        return lambda entered: self.change(**{name: convert(entered)})

    def field(self, name: str) -> tuple[str, Any, inputs.Apply]:
        """The name, value and callback that the widgets of `inputs` take."""
        return name, self[name], self.setter(name)

    def pair(
        self, name: str, labels: tuple[str, str], otherwise: Pair, *, in_percent: bool = False, **options: Any
    ) -> None:
        """Two number fields side by side. `otherwise` stands in for a pair that is not set."""
        scale = 100 if in_percent else 1

        def enter(end: int, entered: float) -> None:
            if in_percent:
                self.doubt_percent(entered)
            ends = list(self[name] or otherwise)
            ends[end] = scaled(entered, 1 / scale)
            self.change(**{name: tuple(ends)})

        for end, column in enumerate(st.columns(2)):
            with column:
                shown = scaled((self[name] or otherwise)[end], scale)
                inputs.number(labels[end], f"{name}_{end}", shown, partial(enter, end), **options)

    def show_faults(self) -> None:
        if self.faults:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                show.faults(self.faults, "Not applied.")
                st.button("Undo", key=f"undo_{self._part}", on_click=self.undo, help="Go back to the last good values.")

    def _saved(self) -> Any:
        return getattr(self.scenario, self._part)

    def _try_to_apply(self, changes: dict[str, Any], other_parts: dict[str, Any]) -> tuple[str, ...]:
        """The faults that kept the changes from being made, if any."""
        try:
            self._workspace.change(self._name, **self._checked(changes, other_parts))
        except InputError as error:
            return error.faults
        return ()

    def _checked(self, changes: dict[str, Any], other_parts: dict[str, Any]) -> dict[str, Any]:
        parts = other_parts | {self._part: replace(self._saved(), **changes)}
        problem = self.scenario.solution and self.scenario.solution.problem
        if "settings" in parts:
            settings = replace(self.scenario, **parts).settings
            problem = build_problem(with_roads(self._workspace.study.dataset, settings), settings)
        if "today" in parts and problem:
            today_routing(problem.with_today(parts["today"]))
        return parts
