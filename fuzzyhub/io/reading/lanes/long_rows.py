"""The rows of a long table that are not lanes, and those that are broken."""

from dataclasses import replace

import numpy as np

from fuzzyhub.core.base.arrays import Mask
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.cells.numbers import is_number
from fuzzyhub.io.reading.lanes.long_totals import open_totals
from fuzzyhub.io.reading.names import counted, shortened
from fuzzyhub.io.reading.source import MAX_CELLS, check_extent
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import ENDS
from fuzzyhub.io.reading.tables.margins import (
    check_no_extra_cells,
    check_not_cut_short,
    drop_footnotes,
)
from fuzzyhub.io.reading.tables.table import Table

_RULE = r"^[-=_+:| ]{3,}$"


def lane_rows(table: Table, body: Grid, header: int | None, ends: list[int], values: list[int]) -> Grid:
    """The rows without footnotes, comments, repeated headers and totals that have only one end."""
    if values:
        body = drop_footnotes(table, body, values)
    if header is not None:
        used = [column for column in ends + values if column < table.grid.width] or [0]
        body = _without(
            table, body, (body.codes[:, used] == table.grid.codes[header, used]).all(axis=1), "repeated header"
        )
    body = _without(table, body, _comments(body, ends, values), "comment")
    if len(body) and not body.codes[0, ends].any() and not is_number(body, body.codes[0]).any():
        body = _without(table, body, np.arange(len(body)) == 0, "units")
    is_total = open_totals(body, ends)
    is_pivot = vocabulary.heads_a_pivot(table.headers) or bool(is_total.any())
    body = _without(table, body, is_total, "total")
    body = _without(table, body, _fillers(body, ends, values), "empty")
    if len(ends) == 2 and len(body):
        body = _with_group_labels(table, body, ends, is_pivot)
        body = _without(table, body, _headings(body, ends), "heading")
    if not len(body):
        raise table.error(f"there are no {table.noun}s under the header.")
    check_extent(body.place, len(body), 1, MAX_CELLS, spare_rows=0)
    _check_shape(table, body, header)
    return body


def _comments(body: Grid, ends: list[int], values: list[int]) -> Mask:
    """Lines that start with #, and rules drawn with dashes."""
    is_open = (body.codes[:, ends] == 0).any(axis=1) & ~body.codes[:, values].any(axis=1)
    rows = np.asarray(body.matching(body.codes[:, ends + values], _RULE).all(axis=1))
    rows[is_open] = body.matching(body.codes[is_open, 0], f"^#|{_RULE}")
    return rows


def _fillers(body: Grid, ends: list[int], values: list[int]) -> Mask:
    """Rows with no ends and no value: a formula filled down past the data, or a pivot table's "(blank)"."""
    rows = np.asarray(body.matching(body.codes[:, ends], f"^$|{vocabulary.PIVOT_BLANK}").all(axis=1) & bool(values))
    rows[rows] = body.matching(body.codes[rows][:, values], r"^(0([.,]0+)?|-)?$").all(axis=1)
    return rows


def _headings(body: Grid, ends: list[int]) -> Mask:
    """Rows with one cell that is no site, such as "January" or "Page 2". The last row may just be cut short."""
    rows = np.count_nonzero(body.codes, axis=1) == 1
    rows[-1] = False
    if rows.any():
        cells = body.codes[rows].max(axis=1)
        rows[rows] = ~is_number(body, cells) & ~np.isin(cells, body.codes[:, ends][~rows])
    return rows


def _with_group_labels(table: Table, body: Grid, ends: list[int], is_pivot: bool) -> Grid:
    """A pivot table names the first end only once for each group of rows, beside the first or on a row above."""
    outer, inner = (body.codes[:, column] for column in sorted(ends))
    starts = np.flatnonzero(outer)
    is_heading = (inner == 0) & (outer != 0) & (np.append(outer[1:], 1) == 0)
    if not outer[0] or len(starts) == len(body) or len(np.unique(outer[starts])) < len(starts):
        return body
    if not is_pivot and 2 * len(starts) > len(body):
        return body
    codes = body.codes.copy()
    codes[:, min(ends)] = outer[starts][np.cumsum(outer != 0) - 1]
    end = "origin" if ends[0] < ends[1] else "destination"
    table.note(f"the rows are grouped as in a pivot table, so a blank {end} was taken to be the one above it.")
    return _without(table, replace(body, codes=codes), is_heading, "group heading")


def _without(table: Table, body: Grid, rows: Mask, what: str) -> Grid:
    if not rows.any():
        return body
    first = int(np.argmax(rows))
    text = shortened(next(filter(None, body.row(first))))
    table.note(f'{counted(int(rows.sum()), what + " row")} left out, from row {body.row_numbers[first]}: "{text}".')
    return body.only_rows(~rows)


def _check_shape(table: Table, body: Grid, header: int | None) -> None:
    """In a text file, a row with more or fewer cells than the header has its values in the wrong columns."""
    if not body.separator:
        return
    needed = max(column for meaning, column in table.columns.items() if meaning in (*ENDS, "flow", "cost", "date"))
    check_not_cut_short(table, body, needed)
    check_no_extra_cells(table, body, header)
    table.report(
        body,
        (body.widths <= body.column_numbers[needed]) & (np.count_nonzero(body.codes, axis=1) > 1),
        "there are fewer cells than headers. Give each column a cell, even a blank one.",
    )
