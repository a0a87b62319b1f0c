"""One table as a frozen value, which each step of reading takes and returns with more understood."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from types import MappingProxyType
from typing import Any

import numpy as np

from fuzzyhub.core.base.arrays import Mask
from fuzzyhub.core.base.errors import InputError, raise_faults
from fuzzyhub.core.base.notices import Notice, Option
from fuzzyhub.core.data.sites import MAX_SITES
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.names import counted
from fuzzyhub.io.reading.options import Question, ReadOptions, TableOptions
from fuzzyhub.io.reading.source import TooManySites
from fuzzyhub.io.reading.tables.quantities import Unit

FAULTS_NAMED = 10


@dataclass(frozen=True)
class Beside:
    """What the tables that were read earlier say about this one. Names are given as their keys."""

    # These are never taken for totals.
    known_sites: frozenset[str] = frozenset()
    # Ids that one table gives to a customer, and another to a plant or a hub somewhere else.
    shared_ids: frozenset[str] = frozenset()
    has_plants: bool = False
    hubs_today: frozenset[str] = frozenset()
    plants: frozenset[str] = frozenset()
    # The products that the plants make, by which the demand is then read.
    products: tuple[str, ...] = ()
    # The unit of the sites' capacities or of the flows, which settles rival measures.
    flow_unit: str = ""
    # Whether a figure of the sites is for a stated period, such as a cost per year.
    needs_period: bool = False


@dataclass(eq=False)
class Log:
    """What the steps have to tell the planner. It outlives a step that fails, and no step decides by it."""

    notices: list[Notice] = field(default_factory=list)
    # Each fault with its row in the file, or 0 if it has none.
    faults: list[tuple[int, Notice]] = field(default_factory=list)
    # The columns of statuses that hold "cancelled" or the like, with those values.
    cancelled: dict[int, list[str]] = field(default_factory=dict)
    # The labels of a first or last period that the dates cover only in part.
    partial_periods: list[str] = field(default_factory=list)
    # The table as far as it was understood, for a preview beside a question.
    furthest: "Table | None" = None


@dataclass(frozen=True, eq=False)
class Table:
    """`key` is flows, costs, distances or sites, or "sites/Plants" for one of several.

    `headers` and `columns` stay empty for a matrix. `first_row` is where the rows under the headers start.
    `periods` are the titles of matrices that are stacked by period. `unit` is that of the flows or distances, or what
    one cost is for.
    """

    key: str
    grid: Grid
    options: ReadOptions
    beside: Beside = Beside()
    headers: Sequence[str] = ()
    columns: Mapping[str, int] = field(default_factory=dict)
    first_row: int = 0
    periods: Sequence[str] = ()
    unit: Unit | None = None
    log: Log = field(default_factory=Log)

    def after_step(self, **changes: Any) -> "Table":
        """The table with what one more step has found out."""
        fields = vars(self) | changes
        fields |= {"headers": tuple(fields["headers"]), "columns": MappingProxyType(dict(fields["columns"]))}
        self.log.furthest = Table(**fields)
        return self.log.furthest

    def draft(self, **changes: Any) -> "Draft":
        fields = vars(self) | changes
        fields |= {"headers": list(fields["headers"]), "columns": dict(fields["columns"])}
        draft = Draft(**fields)
        self.log.furthest = draft
        return draft

    def on_trial(self) -> "Table":
        """A copy whose notices and faults count for nothing."""
        return replace(self, log=Log())

    @property
    def notices(self) -> list[Notice]:
        return self.log.notices

    @property
    def faults(self) -> list[tuple[int, Notice]]:
        return self.log.faults

    @property
    def kind(self) -> str:
        """Distances are read like costs."""
        return "costs" if self.key == "distances" else self.key.partition("/")[0]

    @property
    def noun(self) -> str:
        """What a message calls one of its values."""
        return "distance" if self.key == "distances" else self.value_name

    @property
    def title(self) -> str:
        """The name of the sheet, or else of the file."""
        return self.grid.title or PurePath(self.grid.place).stem

    @property
    def own_options(self) -> TableOptions:
        return self.options.of(self.key)

    @property
    def value_name(self) -> str:
        return self.kind.removesuffix("s")

    def header_of(self, meaning: str) -> str:
        return self.headers[self.columns[meaning]] if meaning in self.columns else ""

    def option(self, name: str, value: str = "", key: str | None = None) -> Option:
        """An option of this table, or of the whole reading if tables have none of that name."""
        return Option(name, value, self.key if hasattr(self.own_options, name) else None, key)

    def note(self, cause: str, *options: Option) -> None:
        self.notices.append(Notice(cause, self.grid.place, "note", options))

    def warn(self, cause: str, *options: Option) -> None:
        self.notices.append(Notice(cause, self.grid.place, "warning", options))

    def question(
        self,
        text: str,
        option: str,
        choices: Mapping[str, str],
        key: str | None = None,
        other_ways: Sequence[Option] = (),
    ) -> Question:
        question = Notice(text, self.grid.place, options=other_ways)
        return Question(question, option, choices, self.option(option).table, key)

    def error(self, cause: str, *options: Option) -> InputError:
        return InputError(*self.sorted_faults(), Notice(cause, self.grid.place, options=options))

    def add_fault(self, cause: str, place: str = "", row: int = 0) -> None:
        self.faults.append((row, Notice(cause, place or self.grid.place, "fault")))

    def report(
        self, body: Grid, wrong: Mask, cause: str | Callable[..., str], columns: Sequence[int] | None = None
    ) -> None:
        """Add a fault for each of the first few wrong rows of `body`, and a count of the others.

        With `columns`, the fault is in a cell: `wrong` has a column for each, or is a vector if there is only one.
        A `cause` that is a function is given the position in `wrong`.
        """
        found = np.flatnonzero(wrong)
        for number, index in enumerate(found[:FAULTS_NAMED], start=1):
            row, *across = map(int, np.unravel_index(index, wrong.shape))
            text = cause if isinstance(cause, str) else cause(row, *across)
            if number == FAULTS_NAMED < len(found):
                text += f" The same holds in {counted(len(found) - FAULTS_NAMED, 'more place')}."
            column = None if columns is None else columns[across[0] if across else 0]
            self.add_fault(text, body.at(row, column), int(body.row_numbers[row]))

    def sorted_faults(self) -> list[Notice]:
        return [fault for _, fault in sorted(self.faults, key=lambda entry: entry[0])]

    def raise_faults(self) -> None:
        raise_faults(self.sorted_faults())

    def check_site_count(self, count: int) -> None:
        if count > MAX_SITES:
            raise TooManySites(self.grid.place, count)


@dataclass(frozen=True, eq=False)
class Draft(Table):
    """A table within the one step that gives its columns their meanings."""

    headers: list[str] = field(default_factory=list)
    columns: dict[str, int] = field(default_factory=dict)

    def forget(self, meanings: Iterable[str]) -> None:
        for meaning in meanings:
            self.columns.pop(meaning, None)

    def settled(self) -> Table:
        return self.after_step()


def warnings_first(notices: Iterable[Notice]) -> list[Notice]:
    """Each notice once."""
    return sorted(dict.fromkeys(notices), key=lambda notice: notice.weight != "warning")
