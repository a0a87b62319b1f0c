"""One table while it is read: its cells, its options, and what is noted on the way."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import PurePath

import numpy as np

from fuzzyhub.core.base.arrays import Mask
from fuzzyhub.core.base.errors import InputError, raise_faults
from fuzzyhub.core.data.sites import MAX_SITES
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.names import counted
from fuzzyhub.io.reading.options import Question, ReadOptions, TableOptions, flag
from fuzzyhub.io.reading.source import TooManySites

FAULTS_NAMED = 10


@dataclass
class Table:
    """`key` is flows, costs or sites, or "sites/Plants" for one of several. `warnings` can change the answer.

    `headers` and `columns` stay empty for a matrix. `first_row` is where the rows under the headers start.
    """

    key: str
    grid: Grid
    options: ReadOptions
    # Names that other tables use for sites. These are never taken for totals.
    known_sites: frozenset[str] = frozenset()
    # Ids that one table gives to a customer, and another to a plant or a hub somewhere else.
    shared_ids: frozenset[str] = frozenset()
    has_plants: bool = False
    # The unit of the sites' capacities, which settles rival measures of the flow.
    flow_unit: str = ""
    warnings: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    headers: list[str] = field(default_factory=list)
    columns: dict[str, int] = field(default_factory=dict)
    first_row: int = 0
    # The columns of statuses that hold "cancelled" or the like, with those values.
    cancelled: dict[int, list[str]] = field(default_factory=dict)
    # The titles of matrices that are stacked by period.
    periods: list[str] = field(default_factory=list)
    # The labels of a first or last period that the dates cover only in part.
    partial_periods: list[str] = field(default_factory=list)

    @property
    def kind(self) -> str:
        return self.key.partition("/")[0]

    @property
    def title(self) -> str:
        """The name of the sheet, or else of the file."""
        file, _, sheet = self.grid.place.partition(', sheet "')
        is_unnamed = not sheet or re.fullmatch(r'(sheet|tabelle|feuil|hoja) ?\d*"', sheet, re.IGNORECASE)
        return PurePath(file).stem if is_unnamed else sheet[:-1]

    @property
    def own_options(self) -> TableOptions:
        return self.options.of(self.key)

    @property
    def value_name(self) -> str:
        return self.kind.removesuffix("s")

    def header_of(self, meaning: str) -> str:
        return self.headers[self.columns[meaning]] if meaning in self.columns else ""

    def note(self, notice: str) -> None:
        self.notices.append(f"{self.grid.place}: {notice}")

    def warn(self, warning: str) -> None:
        self.warnings.append(f"{self.grid.place}: {warning}")

    def flag(self, option: str, value: str, key: str | None = None) -> str:
        return flag(option, value, self.key if hasattr(self.own_options, option) else None, key)

    def question(self, text: str, option: str, choices: Mapping[str, str], key: str | None = None) -> Question:
        table = self.key if hasattr(self.own_options, option) else None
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
