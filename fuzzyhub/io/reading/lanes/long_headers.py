"""Headers that take two rows, and histories with a column for each period."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.cells.numbers import is_number
from fuzzyhub.io.reading.history.dates import is_period_name
from fuzzyhub.io.reading.names import quoted
from fuzzyhub.io.reading.source import MAX_CELLS, check_extent
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.margins import check_no_extra_cells, check_not_cut_short
from fuzzyhub.io.reading.tables.table import Table


def two_row_headers(grid: Grid, header: int) -> list[str] | None:
    """Headers such as "Origin" over "Code" and "Name", joined. None if the next row is not of that kind."""
    if header + 2 >= len(grid) or is_number(grid, grid.codes[header + 1]).any():
        return None
    upper, lower = grid.row(header), grid.row(header + 1)
    words = list(filter(vocabulary.describes_a_place, lower))
    # ID and NO are also the codes of places.
    if len(words) < 2 or all(len(word) < 3 for word in words):
        return None
    joined, group = [], ""
    for above, below in zip(upper, lower, strict=True):
        group = above or group
        if vocabulary.describes_a_place(below):
            joined.append(f"{group} {below}".strip())
        else:
            joined.append(f"{above} ({below})" if above and below else above or below)
    return joined


def with_a_row_for_each_period(table: Table, header: int) -> Grid:
    """The grid with columns such as Jan, Feb and Mar turned into the two columns "period" and "flow"."""
    periods = [column for column, text in enumerate(table.grid.row(header)) if is_period_name(text)]
    return with_a_row_for_each(table, header, periods, "period") if len(periods) > 1 else table.grid


def with_a_row_for_each(table: Table, header: int, spread: list[int], noun: str) -> Grid:
    """The grid with the columns over which the flows are `spread` turned into two, headed by the noun and "flow"."""
    grid, headers = table.grid, table.grid.row(header)
    body = grid.only_rows(np.s_[header + 1 :])
    check_not_cut_short(table, body, spread[-1])
    check_no_extra_cells(table, body, header)
    totals = vocabulary.matching_labels(headers, frozenset(), f"{vocabulary.TOTAL}|{vocabulary.STATISTIC}")
    others = [column for column in np.flatnonzero(~totals) if column not in spread]
    rows, places = np.nonzero(body.codes[:, spread])
    check_extent(grid.place, len(rows), len(others) + 2, MAX_CELLS)
    columns = np.array(spread)[places]
    top = np.zeros((header + 1, len(others) + 2), dtype=np.int32)
    top[:, :-2], top[-1, -2:] = grid.codes[: header + 1, others], (len(grid.texts), len(grid.texts) + 1)
    cells = np.column_stack([body.codes[:, others][rows], grid.codes[header, columns], body.codes[rows, columns]])
    table.note(f"each of these columns is a {noun}: {quoted(headers[column] for column in spread)}.")
    kept = grid.only_rows(np.concatenate([np.arange(header + 1), header + 1 + rows]))
    return replace(
        kept,
        codes=np.vstack([top, cells]),
        texts=pa.concat_arrays([grid.texts, pa.array([noun, "flow"])]),
        exact=np.append(grid.exact, [False, False]),
        column_numbers=np.append(grid.column_numbers[others], [-1, -1]),
        ends_mid_line=False,
    )
