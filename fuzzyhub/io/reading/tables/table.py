"""One table while it is read: its cells, its options, and what is noted on the way."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from fuzzyhub.core.arrays import Mask
from fuzzyhub.core.errors import InputError, raise_faults
from fuzzyhub.core.sites import MAX_SITES
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.names import counted
from fuzzyhub.io.reading.options import Question, ReadOptions, TableOptions, flag
from fuzzyhub.io.reading.source import TooManySites

FAULTS_NAMED = 10


@dataclass
class Table:
    """`kind` is flows, costs or sites. `headers` and `columns` stay empty for a matrix."""

    kind: str
    grid: Grid
    options: ReadOptions
    # Names that other tables use for sites. These are never taken for totals.
    known_sites: frozenset[str] = frozenset()
    notices: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    headers: list[str] = field(default_factory=list)
    columns: dict[str, int] = field(default_factory=dict)

    @property
    def own_options(self) -> TableOptions:
        return getattr(self.options, self.kind)

    @property
    def value_name(self) -> str:
        return self.kind.removesuffix("s")

    def note(self, notice: str) -> None:
        self.notices.append(f"{self.grid.place}: {notice}")

    def flag(self, option: str, value: str, key: str | None = None) -> str:
        return flag(option, value, self.kind, key)

    def question(self, text: str, option: str, choices: Mapping[str, str], key: str | None = None) -> Question:
        table = self.kind if hasattr(self.own_options, option) else None
        return Question(f"{self.grid.place}: {text}", option, choices, table, key)

    def error(self, cause: str) -> InputError:
        return InputError(*self.faults, f"{self.grid.place}: {cause}")

    def report(self, wrong: Mask, describe: Callable[..., str]) -> None:
        """Add a fault for each of the first few wrong rows or cells, and a count of the others."""
        found = np.flatnonzero(wrong)
        self.faults += [describe(*np.unravel_index(index, wrong.shape)) for index in found[:FAULTS_NAMED]]
        if len(found) > FAULTS_NAMED:
            self.faults[-1] += f" The same holds in {counted(len(found) - FAULTS_NAMED, 'more place')}."
        self.faults.sort(key=self._row_of)

    def _row_of(self, fault: str) -> int:
        found = re.match(r", row (\d+)", fault.removeprefix(self.grid.place))
        return int(found[1]) if found else 0

    def raise_faults(self) -> None:
        raise_faults(self.faults)

    def check_site_count(self, count: int) -> None:
        if count > MAX_SITES:
            raise TooManySites(self.grid.place, count)
