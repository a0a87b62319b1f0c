"""A table of results: declared columns and their cells. Every front end lays it out from those declarations."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

Kind = Literal[
    "text",
    "names",  # A list of sites, which needs much of a page's width.
    "number",
    "difference",  # A number with its sign.
    "price",  # A number that keeps its cents.
    "share",  # A fraction, shown as a percentage.
    "gap",  # A share that is seldom above 1%.
    "change",  # A share with its sign.
    "degree",  # From 0 to 1, to four places.
    "worded",  # Each cell is a `Worded`.
]
# The planner's own currency or unit of flow, for each period.
Unit = Literal["", "cost", "volume"]


@dataclass(frozen=True)
class Column:
    heading: str
    kind: Kind = "text"
    unit: Unit = ""
    help: str = ""

    @property
    def is_text(self) -> bool:
        return self.kind in ("text", "names")


class Worded(NamedTuple):
    """A number for spreadsheets, and the words that a page shows for it. The number is NaN if there is none."""

    value: float
    text: str


Row = dict[Column, Any]


class Table:
    """The `marked` rows stand out. The `details` are columns that a download keeps, and a page can do without."""

    def __init__(
        self, cells: Mapping[Column, Any], *, marked: Iterable[bool] = (), details: Iterable[Column] = ()
    ) -> None:
        self.cells = {column: _array(column, values) for column, values in cells.items()}
        self.marked = np.array(list(marked) or np.zeros(len(self)), dtype=bool)
        self.details = frozenset(details)

    @classmethod
    def of_rows(
        cls,
        rows: Sequence[Row],
        order: Sequence[Column] = (),
        *,
        marked: Iterable[bool] = (),
        details: Iterable[Column] = (),
    ) -> "Table":
        """The columns that any row has: those of `order` alone if it is given, and else all as they come."""
        used = dict.fromkeys(column for row in rows for column in row)
        columns = [column for column in order or used if column in used]
        return cls({column: [row.get(column) for row in rows] for column in columns}, marked=marked, details=details)

    @classmethod
    def stacked(cls, tables: Mapping[str, "Table"], name: Column) -> "Table":
        """One under another, after a column with each one's name."""
        cells: Row = {name: [key for key, table in tables.items() for _ in range(len(table))]}
        for column in dict.fromkeys(column for table in tables.values() for column in table.columns):
            cells[column] = [cell for table in tables.values() for cell in table.cells.get(column, [None] * len(table))]
        return cls(cells)

    @property
    def columns(self) -> list[Column]:
        return list(self.cells)

    def __len__(self) -> int:
        return len(next(iter(self.cells.values()), ()))

    def __contains__(self, column: Column) -> bool:
        return column in self.cells

    def __getitem__(self, column: Column) -> np.ndarray:
        return self.cells[column]

    def numbers(self, column: Column) -> np.ndarray:
        """The column's figures, with NaN where there is none."""
        if column.kind == "worded":
            return np.array([cell.value for cell in self[column]], dtype=float)
        return self[column]

    def only(self, *columns: Column) -> "Table":
        """Those of the columns that the table has, in this order."""
        return self._with({column: self[column] for column in columns if column in self})

    def without(self, *columns: Column) -> "Table":
        return self._with({column: cells for column, cells in self.cells.items() if column not in columns})

    def with_cells(self, cells: Mapping[Column, Any]) -> "Table":
        """With further columns at the end, or other cells in columns that it has."""
        return self._with({**self.cells, **cells})

    def rows(self, which: slice | np.ndarray) -> "Table":
        cells = {column: values[which] for column, values in self.cells.items()}
        return Table(cells, marked=self.marked[which], details=self.details)

    def largest_first(self, column: Column) -> "Table":
        return self.rows(np.argsort(-self[column], kind="stable"))

    def for_page(self) -> "Table":
        """Without the details, and without columns of figures that are all blank."""
        blank = [column for column in self.columns if column.kind != "worded" and pd.isna(self[column]).all()]
        return self.without(*self.details, *blank)

    def frame(self) -> pd.DataFrame:
        """A DataFrame under the columns' headings, with numbers as numbers and shares as fractions."""
        return headed(self.columns, [self[one] if one.is_text else self.numbers(one) for one in self.columns])

    def _with(self, cells: Mapping[Column, Any]) -> "Table":
        return Table(cells, marked=self.marked, details=self.details)


def headed(columns: Sequence[Column], cells: Sequence[Any]) -> pd.DataFrame:
    """By position, since a planner's own name for a column may equal another's heading."""
    return pd.DataFrame(dict(enumerate(cells))).set_axis([column.heading for column in columns], axis="columns")


def _array(column: Column, values: Any) -> np.ndarray:
    """None stands for a blank."""
    if isinstance(values, np.ndarray):
        return values
    if column.is_text or column.kind == "worded":
        blank = "" if column.is_text else Worded(np.nan, "")
        return np.fromiter((blank if value is None else value for value in values), dtype=object)
    return np.array([np.nan if value is None else value for value in values])
