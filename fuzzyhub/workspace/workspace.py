"""One browser tab's hold on a visitor's work: the scenario that it shows, and the changes that it makes."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import count
from typing import Any

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.studies.study import Scenario, Study
from fuzzyhub.figures.labels import counted, listed, quoted
from fuzzyhub.figures.numbers import cost, volume
from fuzzyhub.io.study.archive import load_study
from fuzzyhub.io.study.store import EarlierStudy
from fuzzyhub.workspace.undo import Edit
from fuzzyhub.workspace.work import Activity, Work

_STEPS_TO_UNDO = 50
OUTDATED = (
    "Other data was opened, or this work was changed, in another tab. This page now shows the present work. "
    "A click on what it showed before did not count."
)


class Workspace:
    """`edition` is that of the study which this tab last drew. It may change no other."""

    def __init__(self, work: Work) -> None:
        self.work, self.lock, self.store = work, work.lock, work.store
        self.edition, self._selected = work.edition, work.last_selected
        self.refresh()

    @property
    def study(self) -> Study:
        return self.work.study

    @property
    def is_stored(self) -> bool:
        return self.work.is_stored

    @property
    def names(self) -> list[str]:
        return [scenario.name for scenario in self.study.scenarios]

    @property
    def scenario(self) -> Scenario:
        """The scenario that this tab shows. A new tab starts with the one that was chosen last."""
        with self.lock:
            return self.study.scenario(self._present_name())

    def activity(self, name: str | None = None) -> Activity:
        with self.lock:
            return self.work.activities[name or self.scenario.name]

    def refresh(self) -> bool:
        """Before each drawing. False if the page that the planner clicked on was about something else."""
        with self.lock:
            self.work.follow_the_store()
            was_current = not self._is_outdated()
            self.edition, self._selected = self.work.edition, self.scenario.name
            return was_current

    @contextmanager
    def editing(self) -> Iterator[Work]:
        """Every change of the planner's is made in here."""
        with self.lock:
            self.work.follow_the_store()
            if self._is_outdated():
                raise InputError(OUTDATED)
            yield self.work

    def select(self, name: str) -> None:
        with self.editing() as work:
            self._selected = work.last_selected = name
            with suppress(InputError):  # No work is lost with it.
                self.store.save_scenario_name(name)

    def change_study(self, **changes: Any) -> None:
        with self.editing() as work:
            old, new = work.study, replace(work.study, **changes)
            if new.units.period != old.units.period or "scenarios" in changes:
                # An earlier step would bring back figures that were meant for the study as it was.
                for activity in work.activities.values():
                    activity.edits.clear()
            work.keep(new)

    def change(self, name: str, **changes: Any) -> None:
        """Change the fields of a scenario, in one step that `undo` takes back."""
        with self.editing() as work:
            old, edits = work.study.scenario(name), work.activities[name].edits
            work.keep(work.study.with_scenario(replace(old, **changes)))
            if parts := tuple(part for part in changes if getattr(old, part) != changes[part]):
                edits[:] = [*edits, Edit(old, parts)][-_STEPS_TO_UNDO:]

    def can_undo(self, name: str) -> bool:
        return bool(self.activity(name).edits)

    def undo(self, name: str) -> None:
        with self.editing() as work:
            if edits := work.activities[name].edits:
                work.keep(work.study.with_scenario(edits.pop().taken_back(work.study.scenario(name))))

    def free_name(self, wanted: str = "") -> str:
        """The wanted name, with a number if it is taken."""
        if (wanted := wanted.strip()) and wanted not in self.names:
            return wanted
        return next(name for number in count(2) if (name := f"{wanted or 'Scenario'} {number}") not in self.names)

    def add(self, scenario: Scenario) -> None:
        with self.editing() as work:
            work.keep(replace(work.study, scenarios=(*work.study.scenarios, scenario)))

    def copy(self, name: str, new_name: str) -> None:
        with self.editing() as work:
            self.add(twin := replace(work.study.scenario(name), name=new_name.strip()))
            self.select(twin.name)

    def rename(self, name: str, new_name: str) -> None:
        with self.editing() as work:
            old, new_name = work.study.scenario(name), new_name.strip()
            scenarios = tuple(replace(one, name=new_name) if one is old else one for one in work.study.scenarios)
            work.keep(replace(work.study, scenarios=scenarios))
            work.activities[new_name] = work.activities.pop(name, Activity())
            work.new_names = {was: new_name if now == name else now for was, now in work.new_names.items()}
            work.new_names[name] = new_name
            self.select(self.scenario.name)

    def remove(self, name: str) -> None:
        with self.editing() as work:
            old = work.study.scenario(name)
            work.keep(replace(work.study, scenarios=tuple(one for one in work.study.scenarios if one is not old)))
            work.activities.pop(name, Activity()).drop_jobs()
            self.refresh()

    def open(self, study: Study) -> None:
        """Work on another study. The present one is set aside first, so that there is a way back."""
        with self.editing() as work:
            if work.is_stored:
                try:
                    self.store.set_aside(work.study, _description(work.study))
                except InputError as error:
                    advice = "Your present study stays open. Download it under Report, then delete what is stored."
                    raise InputError(*error.faults, advice) from error
            work.start_over(study)
            work.keep(study)
            self.refresh()
            self.select(self.names[0])

    def note_unused_files(self, names: Sequence[str]) -> None:
        """Files last only as long as their tab's connection. Their names let the next tab say what is gone."""
        with suppress(InputError):
            self.store.save_unused_files(names)

    def reopen(self, earlier: EarlierStudy) -> None:
        with self.editing() as work:
            self.open(load_study(earlier.path))
            if not work.save_fault:
                self.store.discard(earlier)

    def delete_everything(self) -> None:
        with self.editing() as work:
            work.delete_everything()
            self.refresh()

    def _present_name(self) -> str | None:
        wanted = (self._selected, self.work.new_names.get(self._selected))
        return next((name for name in wanted if name in self.names), None)

    def _is_outdated(self) -> bool:
        return self.edition != self.work.edition or self._present_name() is None


def _description(study: Study) -> str:
    """Enough to tell two versions of one study apart, in the list of earlier work."""
    dataset, first, history = study.dataset, study.scenarios[0], study.dataset.lanes.history
    span = f"{history.labels[0]} to {history.labels[-1]}, " if history else ""
    size = f"{span}{counted(len(dataset.sites), 'site')}, volume {volume(dataset.lanes.typical.sum(), study.units)}"
    result = "not solved"
    with suppress(InputError):  # A goal that is refused must not keep the study from being set aside.
        if first.decision and not first.is_stale:
            plan = first.decision.plan
            result = f"{counted(len(plan.hubs), 'hub')} for {cost(plan.total_cost, study.units)}"
    others = [quoted(one.name) for one in study.scenarios[1:]]
    also = f" Also {listed(others, 3)}." if others else ""
    today = f" Today's hubs: {listed(first.today.hubs, 4)}." if first.today.hubs else ""
    return f"{dataset.name}: {size}.{today} {quoted(first.name)}: {result}.{also}"
