"""Matrices that stand one under the other, one for each period."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fuzzyhub.core.base.arrays import Indices
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.cells.numbers import is_number
from fuzzyhub.io.reading.history.dates import is_period_name
from fuzzyhub.io.reading.history.gathering import gather, kept_periods
from fuzzyhub.io.reading.history.periods import read_periods
from fuzzyhub.io.reading.history.span import period_covered
from fuzzyhub.io.reading.lanes.result import LaneTable
from fuzzyhub.io.reading.names import name_key, quoted
from fuzzyhub.io.reading.options import ANY
from fuzzyhub.io.reading.tables.filters import filtered
from fuzzyhub.io.reading.tables.table import Table


def stack_of(grid: Grid, header: int) -> dict[str, Grid]:
    """Each period's matrix with its header, or nothing if the grid is no stack."""
    if grid.width < 3 or np.count_nonzero(grid.codes[header, 1:]) < 2:
        return {}
    return (
        _under_own_headers(grid, header)
        or _under_one_header(grid, header)
        or _under_one_header(grid.with_column_first(1), header)
    )


def _under_own_headers(grid: Grid, header: int) -> dict[str, Grid]:
    """The period stands in each header's corner, or on a line above it. The sites may change from one to the next."""
    labels = grid.codes[header, 1:][grid.codes[header, 1:] != 0]
    shared = np.isin(grid.codes[:, 1:], labels).sum(axis=1)
    if is_number(grid, labels).any():
        starts = np.flatnonzero((grid.codes[:, 1:] == grid.codes[header, 1:]).all(axis=1))
    else:
        starts = np.flatnonzero((2 * shared > len(labels)) & (shared > 1))
    if len(starts) < 2 or np.diff(starts).min() < 3:
        return {}
    titles = grid.texts_of(grid.codes[starts, 0])
    has_title_rows = len(set(titles)) < len(titles) or not all(map(_may_name_a_period, titles))
    if has_title_rows:
        if not starts[0] or (np.count_nonzero(grid.codes[starts - 1], axis=1) != 1).any():
            return {}
        titles = grid.texts_of(grid.codes[starts - 1].max(axis=1))
    stops = [*(starts[1:] - has_title_rows), len(grid)]
    blocks = {title: grid.only_rows(np.arange(a, b)) for title, a, b in zip(titles, starts, stops, strict=True)}
    for block in blocks.values():
        block.codes[0, 0] *= has_title_rows
    return blocks if len(blocks) == len(starts) else {}


def _may_name_a_period(title: str) -> bool:
    return any(map(str.isdigit, title)) or any(map(is_period_name, title.split()))


def _under_one_header(grid: Grid, header: int) -> dict[str, Grid]:
    """The period has the first column to itself, or a line of its own among the rows."""
    distinct, positions = grid.distinct(grid.codes[:, 0])
    is_period = np.array([bool(text) and is_period_name(text) for text in grid.texts_of(distinct)])[positions]
    is_period[header] = False
    is_lone, below = ~grid.codes[:, 1:].any(axis=1), np.arange(len(grid)) > header
    has_own_column = bool((is_period | is_lone | (grid.codes[:, 0] == 0))[below].all())
    marks = np.flatnonzero(is_period & (has_own_column | is_lone))
    if len(np.unique(grid.codes[marks, 0])) < 2 or marks[0] > header + 1:
        return {}
    rows = np.flatnonzero(below & ~is_lone)
    periods = grid.codes[marks[np.searchsorted(marks, rows, side="right") - 1], 0]
    plain = replace(grid, codes=grid.codes[:, 1:], column_numbers=grid.column_numbers[1:]) if has_own_column else grid
    labels = plain.codes[rows, 0]
    is_matrix = len(np.unique(labels)) < len(labels) == len(set(zip(periods, labels, strict=True)))
    if not is_matrix or 2 * len(np.unique(periods)) > len(rows):
        return {}
    return {
        grid.texts[code].as_py(): plain.only_rows(np.append(header, rows[periods == code]))
        for code in dict.fromkeys(periods.tolist())
    }


def read_stack(table: Table, stack: dict[str, Grid], read: Callable[[Table], LaneTable]) -> LaneTable:
    """The periods added up, or kept as a history. `read` takes one matrix."""
    titles, whole = list(stack), table.grid
    firsts = np.array([block.row_numbers[0] for block in stack.values()])
    listing = replace(whole.only_rows(np.zeros(len(stack), int)), row_numbers=firsts)
    listing = replace(listing, codes=listing.codes[:, :0], column_numbers=listing.column_numbers[:0])
    listing = listing.with_column(titles, np.arange(len(titles)))
    dated = replace(table, grid=listing, headers=["period"], columns={"date": 0})
    listing = filtered(dated, listing)
    titles = listing.texts_of(listing.codes[:, 0])
    # Matrices such as "Tonnes" and "Distances" do not add up.
    may_add_up = table.kind == "flows" and (all(map(_may_name_a_period, titles)) or bool(table.own_options.where))
    if len(titles) > 1 and not may_add_up:
        choices = {title: title for title in titles} | ({ANY: "all, added up"} if table.kind == "flows" else {})
        raise table.question(
            f"there is a matrix for each of {quoted(titles)}. Which counts?", "where", choices, "period"
        )
    plain = table.options.changed("history", None).changed("where", {}, table.key).changed("where_not", {}, table.key)
    parts = [read(replace(table, grid=stack[title], options=plain)) for title in titles]
    lanes, of_cells = _merged(parts)
    flows = np.concatenate([part.values for part in parts])
    lanes = replace(lanes, table=table.after_step(periods=titles))
    if table.kind == "flows" and table.options.history:
        periods = read_periods(dated, listing)
        periods = replace(periods, of_rows=np.repeat(periods.of_rows, [len(part.values) for part in parts]))
        history = gather(table, periods, kept_periods(table, periods), of_cells, flows)
        return replace(lanes, values=history.flows.mean(axis=0), history=history)
    if len(titles) > 1:
        cause = f"the matrices for {quoted(titles)} were added together. They can be read as a history."
        table.warn(cause, table.option("history"))
    return replace(lanes, values=np.bincount(of_cells, flows).astype(float), period=period_covered(dated, listing))


def _merged(parts: list[LaneTable]) -> tuple[LaneTable, Indices]:
    """The sites and lanes of all the periods, and the lane of each of their cells."""
    firsts: dict[str, tuple[str, int]] = {}
    for part in parts:
        for id_, row in zip(part.ids, part.rows.tolist(), strict=True):
            firsts.setdefault(name_key(id_), (id_, row))
    position, keys = {key: site for site, key in enumerate(firsts)}, []
    for part in parts:
        sites = np.array([position[name_key(id_)] for id_ in part.ids])
        keys.append(sites[part.origins] * len(position) + sites[part.destinations])
    lanes, of_cells = np.unique(np.concatenate(keys), return_inverse=True)
    ids, rows = map(list, zip(*firsts.values(), strict=True))
    origins, destinations = np.divmod(lanes, len(ids))
    aliases = parts[0].aliases if ids == parts[0].ids else None
    return LaneTable(
        parts[0].table, ids, np.array(rows), origins, destinations, np.zeros(len(lanes)), aliases
    ), of_cells
