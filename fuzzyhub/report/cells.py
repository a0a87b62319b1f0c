"""How a table's cells are shown and exported, by the kind of each column."""

import re
from dataclasses import dataclass, replace
from math import isnan
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyhub.figures.numbers import decimals, percent
from fuzzyhub.report.table import Column, Kind, Table, headed

_FORMULA_START = re.compile(r"^(?=\s*[=+\-@＝＋－＠]|[\t\r\n])")
_MOST_PLACES = 8


@dataclass(frozen=True)
class NumberStyle:
    """How one column's numbers are written. A `percent` column holds fractions."""

    places: int
    percent: bool = False
    signed: bool = False

    def text(self, value: float) -> str:
        if np.isnan(value):
            return ""
        if self.percent:
            return percent(value, signed=self.signed)
        sign = "+" if self.signed and round(value, self.places) else ""
        return f"{value:{sign}z,.{self.places}f}".replace("-", "−")

    @property
    def excel(self) -> str:
        digits = "#,##0" + ("." + "0" * self.places if self.places else "") + ("%" if self.percent else "")
        return f"+{digits};-{digits};{digits}" if self.signed else digits


_FIXED_STYLES: dict[Kind, NumberStyle] = {
    "share": NumberStyle(1, percent=True),
    "gap": NumberStyle(2, percent=True),
    "change": NumberStyle(2, percent=True, signed=True),
    "degree": NumberStyle(4),
}


def number_style(column: Column, numbers: ArrayLike) -> NumberStyle:
    """The same decimal places all the way down: three digits of a typical number, or fewer if that is exact."""
    if column.kind in _FIXED_STYLES:
        return _FIXED_STYLES[column.kind]
    values = np.asarray(numbers, dtype=float)
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    median = float(np.median(sizes)) if len(sizes) else 0.0
    typical = float(sizes.max()) if median >= 10 else median
    most = min(max(decimals(typical), 2 if column.kind == "price" else 0), _MOST_PLACES)
    enough = (places for places in range(most) if np.allclose(sizes.round(places), sizes, rtol=1e-9, atol=0))
    return NumberStyle(next(enough, most), signed=column.kind == "difference")


def texts(table: Table, column: Column) -> list[str]:
    """A column's cells as a page shows them: rounded, and blank where there is no figure."""
    if column.is_text:
        return table[column].tolist()
    if column.kind == "worded":
        return [cell.text for cell in table[column]]
    return list(map(number_style(column, table[column]).text, table[column]))


def text_rows(table: Table) -> list[list[str]]:
    return [list(row) for row in zip(*(texts(table, column) for column in table.columns), strict=True)]


def exported(table: Table, column: Column) -> list[Any]:
    """A column's cells for a spreadsheet: numbers in full, and words only where there is no number."""
    if column.kind == "worded":
        return [cell.text if isnan(cell.value) else cell.value for cell in table[column]]
    return table[column].tolist()


def in_millions(table: Table) -> Table:
    """Columns of very large numbers divided by a million, and renamed to say so, to fit on a page."""
    cells = {}
    for column, values in table.cells.items():
        if column.kind in ("number", "difference", "price") and (np.abs(values) >= 1e9).any():
            cells[replace(column, heading=f"{column.heading} (million)")] = values / 1e6
        else:
            cells[column] = values
    return Table(cells, marked=table.marked)


def csv_bytes(table: Table) -> bytes:
    """CSV that a spreadsheet opens as UTF-8. Text that it would run as a formula gets a leading apostrophe."""
    columns = [replace(column, heading=guarded_text(column.heading)) for column in table.columns]
    frame = headed(columns, [_guarded(exported(table, column)) for column in table.columns])
    return frame.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")


def guarded_text(text: str) -> str:
    return _FORMULA_START.sub("'", text)


def _guarded(cells: list[Any]) -> list[Any]:
    safe = {cell: guarded_text(cell) for cell in set(cells) if isinstance(cell, str)}
    return [safe.get(cell, cell) for cell in cells]
