"""The rows of a long table that are not lanes, and those that are broken."""

import numpy as np

from fuzzyhub.core.arrays import Mask, Vector
from fuzzyhub.core.dataset import CORNER_NAMES
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.cells.numbers import is_number
from fuzzyhub.io.reading.names import counted, name_key, quoted
from fuzzyhub.io.reading.source import MAX_CELLS, check_extent
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import unused
from fuzzyhub.io.reading.tables.margins import (
    adds_up,
    check_no_extra_cells,
    check_not_cut_short,
    drop_footnotes,
    settle_total,
)
from fuzzyhub.io.reading.tables.table import Table


def lane_rows(table: Table, body: Grid, header: int | None, ends: list[int], values: list[int]) -> Grid:
    """The rows without footnotes, comments, repeated headers and totals that have only one end."""
    if values:
        body = drop_footnotes(table, body, values)
    if header is not None:
        used = ends + values
        body = _without(
            table, body, (body.codes[:, used] == table.grid.codes[header, used]).all(axis=1), "repeated header"
        )
    if len(body) and not body.codes[0, ends].any() and not is_number(body, body.codes[0]).any():
        body = _without(table, body, np.arange(len(body)) == 0, "units")
    open_ended = np.flatnonzero((body.codes[:, ends] == 0).any(axis=1))
    cells = body.codes[open_ended]
    is_total, is_comment = np.zeros((2, len(body)), dtype=bool)
    is_total[open_ended] = body.matching(cells, vocabulary.MENTIONS_TOTAL).any(axis=1)
    is_comment[open_ended] = body.matching(cells[:, 0], r"^#|^[-=_+:| ]{3,}$") & ~cells[:, values].any(axis=1)
    kept = ~is_comment
    body = _without(table, _without(table, body, is_comment, "comment"), is_total[kept], "total")
    if not len(body):
        raise table.error(f"there are no {table.kind} under the header.")
    check_extent(body.place, len(body), 1, MAX_CELLS, spare_rows=0)
    _check_shape(table, body, header)
    return body


def total_rows(table: Table, body: Grid, ends: list[int], values: Vector) -> Mask:
    """Rows such as "Total, Total", "A, Total" and a last row with a sum alone."""
    codes, amounts = body.codes[:, ends], np.nan_to_num(values)
    distinct, positions = body.distinct(codes)
    rows = np.zeros(len(body), dtype=bool)
    # "All origins" is a total only if it adds up, since "All Saints" may be a site.
    for pattern in (vocabulary.HINTS_AT_TOTAL + "|" + vocabulary.TOTAL, vocabulary.TOTAL):
        named = body.matching(distinct, pattern)
        named[named] = [name_key(text) not in table.known_sites for text in body.texts_of(distinct[named])]
        is_total = named[positions]
        # Each kind of total, by origin, by destination or overall, covers all the lanes once.
        kinds = is_total @ (1 + np.arange(len(ends)))
        if not kinds.any():
            break
        totals = np.array([amounts[kinds == kind].sum() for kind in np.unique(kinds[kinds > 0])])
        is_sum = adds_up(totals, np.full(len(totals), amounts[kinds == 0].sum()))
        if pattern == vocabulary.TOTAL or (is_sum and len(body) > 2):
            what = f'"{body.texts_of(codes[is_total][:1])[0]}" in row {body.row_numbers[np.argmax(kinds > 0)]}'
            rows = (kinds > 0) & settle_total(table, what, is_sum)
            break
    if len(body) > 2 and not codes[-1].any() and adds_up(amounts[-1:], amounts[:-1][~rows[:-1]].sum(keepdims=True)):
        table.note(f"row {body.row_numbers[-1]} is the sum of the others, and was left out as a total.")
        rows[-1] = True
    return rows


def check_one_unit(table: Table, body: Grid) -> None:
    for column in unused(table):
        header = table.headers[column]
        if vocabulary.is_unit(header, table.value_name):
            units = {name_key(text): text for text in body.texts_of(body.distinct(body.codes[:, column])[0]) if text}
            if len(units) > 1:
                table.faults.append(
                    f'{body.place}: the column "{header}" mixes {quoted(units.values())}. '
                    f"Convert the {table.kind} to one unit, or delete the column if they are in one."
                )


def _without(table: Table, body: Grid, rows: Mask, what: str) -> Grid:
    if not rows.any():
        return body
    table.note(f"{counted(int(rows.sum()), what + ' row')} left out, the first in row {body.row_numbers[rows][0]}.")
    return body.only_rows(~rows)


def _check_shape(table: Table, body: Grid, header: int | None) -> None:
    """In a text file, a row with more or fewer cells than the header has its values in the wrong columns."""
    if not body.separator:
        return
    needed = max(column for meaning, column in table.columns.items() if meaning not in CORNER_NAMES)
    check_not_cut_short(table, body, needed)
    check_no_extra_cells(table, body, header)
    table.report(
        (body.widths <= body.column_numbers[needed]) & (np.count_nonzero(body.codes, axis=1) > 1),
        lambda row: f"{body.at(row)}: there are fewer cells than headers. Give each column a cell, even a blank one.",
    )
