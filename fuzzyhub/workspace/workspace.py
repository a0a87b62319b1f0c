"""One visitor's study. All their tabs and jobs share it, and every change is saved."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from itertools import count
from typing import Any
from weakref import WeakSet

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.studies.study import Scenario, Study, Units
from fuzzyhub.figures.labels import counted
from fuzzyhub.io.samples import ready_sample, sample_names
from fuzzyhub.io.study.archive import load_study
from fuzzyhub.io.study.store import EarlierStudy, Store
from fuzzyhub.solve.processes.jobs import Job
from fuzzyhub.workspace.first_guess import first_scenario
from fuzzyhub.workspace.new_figures import is_update, updated_study

_STEPS_TO_UNDO = 50
_SECONDS_BETWEEN_TRIES = 3.0

sample = cache(ready_sample)


@dataclass(eq=False)
class Tab:
    """What one browser tab does not share with the visitor's others: the name of the scenario on show."""

    scenario: str | None = None


class Workspace:
    """`jobs` holds each scenario's latest job of each kind. `edition` counts the studies that have been opened.

    `current_tab` tells which tab is calling. Without it, there is only one.
    """

    def __init__(self, store: Store, current_tab: Callable[[], Tab] | None = None) -> None:
        self.store, self.lock = store, threading.RLock()
        self.jobs: dict[tuple[str, str], Job] = {}
        self.edition = self.jobs_ended = 0
        self.load_fault = self.save_fault = ""
        stored = None
        try:
            stored = store.load()
        except InputError as error:
            self.load_fault = str(error)
        # A visitor who only looks at the first sample leaves nothing behind.
        self.is_stored = stored is not None
        self.study = stored or sample(sample_names()[0])
        self._current_tab = current_tab or cache(Tab)
        self._tabs: WeakSet[Tab] = WeakSet()
        self._last_selected = store.load_scenario_name()
        self._is_retrying = False
        self._before: dict[str, list[dict[str, Any]]] = {}

    @property
    def names(self) -> list[str]:
        return [scenario.name for scenario in self.study.scenarios]

    @property
    def scenario(self) -> Scenario:
        """The scenario that this tab shows. A new tab starts with the one that was chosen last."""
        with self.lock:
            tab, names = self._tab(), self.names
            tab.scenario = next(name for name in (tab.scenario, self._last_selected, names[0]) if name in names)
            return self.study.scenario(tab.scenario)

    def select(self, name: str) -> None:
        with self.lock:
            self._tab().scenario = self._last_selected = name
            with suppress(InputError):  # No work is lost with it.
                self.store.save_scenario_name(name)

    def change_study(self, **changes: Any) -> None:
        with self.lock:
            self._keep(replace(self.study, **changes))

    def change(self, name: str, **changes: Any) -> None:
        """Change the fields of a scenario, in one step that `undo` takes back."""
        with self.lock:
            old = self.study.scenario(name)
            self._keep(self.study.with_scenario(replace(old, **changes)))
            if before := {part: getattr(old, part) for part in changes if getattr(old, part) != changes[part]}:
                self._before[name] = [*self._before.get(name, ()), before][-_STEPS_TO_UNDO:]

    def can_undo(self, name: str) -> bool:
        return bool(self._before.get(name))

    def undo(self, name: str) -> None:
        with self.lock:
            if self.can_undo(name):
                self._keep(self.study.with_scenario(replace(self.study.scenario(name), **self._before[name].pop())))

    def receive(self, name: str, update: Callable[[Scenario], Scenario]) -> None:
        """Put a job's result into a scenario."""
        with self.lock:
            self.study = self.study.with_scenario(update(self.study.scenario(name)))
            if self.is_stored:
                self._keep(self.study)

    def free_name(self, wanted: str = "") -> str:
        """The wanted name, with a number if it is taken."""
        if (wanted := wanted.strip()) and wanted not in self.names:
            return wanted
        return next(name for number in count(2) if (name := f"{wanted or 'Scenario'} {number}") not in self.names)

    def copy(self, name: str, new_name: str) -> None:
        with self.lock:
            twin = replace(self.study.scenario(name), name=new_name.strip())
            self.change_study(scenarios=(*self.study.scenarios, twin))
            self.select(twin.name)

    def rename(self, name: str, new_name: str) -> None:
        with self.lock:
            old, selected, new_name = self.study.scenario(name), self.scenario.name, new_name.strip()
            self.change_study(scenarios=[replace(s, name=new_name) if s is old else s for s in self.study.scenarios])
            self.jobs = {(new_name if owner == name else owner, kind): job for (owner, kind), job in self.jobs.items()}
            self._before[new_name] = self._before.pop(name, [])
            for tab in self._tabs:
                tab.scenario = new_name if tab.scenario == name else tab.scenario
            self.select(new_name if selected == name else selected)

    def remove(self, name: str) -> None:
        with self.lock:
            self.change_study(scenarios=[scenario for scenario in self.study.scenarios if scenario.name != name])
            self.drop_jobs(lambda owner, _: owner == name)
            self._before.pop(name, None)

    def open(self, study: Study) -> None:
        """Work on another study. The present one is set aside first, so that there is a way back."""
        with self.lock:
            if self.is_stored:
                label = f"{self.study.dataset.name}, with {counted(len(self.names), 'scenario')}"
                try:
                    self.store.set_aside(self.study, label)
                except InputError as error:
                    advice = "Your present study stays open. Download it under Report, then delete what is stored."
                    raise InputError(*error.faults, advice) from error
            self._start_over(study)
            self._keep(study)
            self.select(self.names[0])

    def is_update(self, dataset: Dataset) -> bool:
        """Whether these are new figures for the present study. A sample that was only looked at is none."""
        return self.is_stored and is_update(self.study.dataset, dataset)

    def open_data(self, dataset: Dataset, units: Units | None = None) -> None:
        """New figures keep the scenarios, the units and today's hubs. Other data starts afresh."""
        with self.lock:
            units = units or Units()
            if self.is_update(dataset):
                selected = self.scenario.name
                self.open(updated_study(self.study, dataset, units))
                self.select(selected)
            else:
                self.open(Study(dataset, (first_scenario(dataset),), units))

    def reopen(self, earlier: EarlierStudy) -> None:
        with self.lock:
            self.open(load_study(earlier.path))
            if not self.save_fault:
                self.store.discard(earlier)

    def delete_everything(self) -> None:
        with self.lock:
            self.store.delete()
            self._start_over(sample(sample_names()[0]))
            self.is_stored, self.load_fault, self.save_fault = False, "", ""

    def drop_jobs(self, matches: Callable[[str, str], bool]) -> None:
        """Cancel the jobs of some scenarios and kinds, and ignore what they find."""
        with self.lock:
            for key in [key for key in self.jobs if matches(*key)]:
                self.jobs.pop(key).cancel()

    def _tab(self) -> Tab:
        self._tabs.add(tab := self._current_tab())
        return tab

    def _start_over(self, study: Study) -> None:
        self.drop_jobs(lambda *_: True)
        self.study, self._before = study, {}
        self.edition += 1

    def _keep(self, study: Study) -> None:
        """A full disk must not stop the work. The pages warn of it instead, until a later try succeeds."""
        self.study, self.is_stored = study, True
        try:
            self.store.save(study)
            self.save_fault = ""
        except InputError as error:
            self.save_fault = str(error)
            if not self._is_retrying:
                self._is_retrying = True
                threading.Thread(target=self._retry, daemon=True).start()

    def _retry(self) -> None:
        """The thread also keeps the unsaved work in memory once its last tab has closed."""
        while True:
            time.sleep(_SECONDS_BETWEEN_TRIES)
            with self.lock:
                if self.save_fault:
                    self._keep(self.study)
                if not self.save_fault:
                    self._is_retrying = False
                    return
