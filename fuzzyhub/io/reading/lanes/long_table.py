"""Flows or costs with a row for each lane or shipment."""

from itertools import combinations

import numpy as np

from fuzzyhub.core.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.core.lanes import CORNER_NAMES
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.history.percentiles import flows_from_history
from fuzzyhub.io.reading.history.periods import read_periods
from fuzzyhub.io.reading.lanes.details import site_details
from fuzzyhub.io.reading.lanes.ends import Ends, read_ends
from fuzzyhub.io.reading.lanes.long_columns import find_lane_columns
from fuzzyhub.io.reading.lanes.long_headers import two_row_headers, with_a_row_for_each_period
from fuzzyhub.io.reading.lanes.long_rows import check_one_unit, lane_rows
from fuzzyhub.io.reading.lanes.long_totals import total_rows
from fuzzyhub.io.reading.lanes.result import Lanes
from fuzzyhub.io.reading.names import counted, name_key
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import note_start, note_unused, ranked, set_headers
from fuzzyhub.io.reading.tables.table import Table
from fuzzyhub.io.reading.tables.values import read_numbers

_ASCENDING = (*CORNER_NAMES[:3], "flow", *CORNER_NAMES[3:])
_PAIRS = (("low", "high"), ("inner_low", "inner_high"), ("top_low", "top_high"))


def read_long(table: Table, header: int | None, first_row: int = 0) -> Lanes:
    """Read the rows under a header, or from `first_row` on if there is none."""
    body = _body(table, header, first_row)
    companions = find_lane_columns(table, body)
    end_columns = [table.columns[end] for end in companions]
    numeric = {name: table.columns[name] for name in (*_ASCENDING, "cost") if name in table.columns}
    body = lane_rows(table, body, header, end_columns, list(numeric.values()))
    numbers = read_numbers(table, body, body.codes[:, list(numeric.values())], list(numeric.values()))
    values = dict(zip(numeric, numbers.T, strict=True))
    values.setdefault(table.value_name, np.full(len(body), np.nan if "top_low" in values else 1.0))
    totals = total_rows(table, body, end_columns, values[table.value_name])
    if totals.any():
        body, values = body.only_rows(~totals), {name: column[~totals] for name, column in values.items()}
    advice = "Set the pivot table to repeat its labels." if vocabulary.heads_a_pivot(table.headers) else "Fill it in."
    for end, column in zip(companions, end_columns, strict=True):
        table.report(body.codes[:, column] == 0, lambda row, end=end: f"{body.at(row)}: the {end} is blank. {advice}")
    table.report(
        body.matching(body.codes[:, end_columns], vocabulary.CELL_ERROR),
        lambda row, end: (
            f"{body.at(row, end_columns[end])}: a spreadsheet error stands in place of the site. Correct it."
        ),
    )
    check_one_unit(table, body)
    if not len(body):
        raise table.error(f"there are no {table.kind} beside the totals.")
    ends = read_ends(table, body, companions)
    matrices = (
        {"cost": _costs(table, body, ends, values["cost"])}
        if table.kind == "costs"
        else _flows(table, body, ends, values)
    )
    details = site_details(table, body, ends, companions)
    _note_columns(table, [column for columns in companions.values() for column in columns] + details.columns)
    square = {name: matrix.reshape(len(ends.ids), -1) for name, matrix in matrices.items()}
    matrix, ordered = square.pop(table.value_name), ends.ids == sorted(ends.ids)
    return Lanes(
        body.place, ends.ids, ends.first_rows, matrix, ends.names, square, ordered=ordered, details=details.sites
    )


def _body(table: Table, header: int | None, first_row: int) -> Grid:
    """Set the headers, and return the rows under them."""
    joined = None
    if header is not None:
        if table.kind == "flows" and table.options.history:
            table.grid = with_a_row_for_each_period(table, header)
        joined = two_row_headers(table.grid, header)
        first_row = header + (2 if joined else 1)
    elif first_row:
        note_start(table, first_row)
    set_headers(table, header, joined)
    if first_row >= len(table.grid):
        raise table.error(f"there are no {table.kind} under the header.")
    return table.grid.only_rows(np.s_[first_row:])


def _note_columns(table: Table, also_used: list[int]) -> None:
    for corner in CORNER_NAMES:
        if corner in table.columns and name_key(header := table.headers[table.columns[corner]]) != corner:
            table.note(f'"{header}" was read as the {corner.replace("_", " ")} estimate of each flow.')
    note_unused(table, also_used)
    if table.own_options.rows_are == "destinations":
        table.note("this is a list, not a matrix, so its rows were not turned into destinations.")


def _costs(table: Table, body: Grid, ends: Ends, costs: Vector) -> Vector:
    lanes, given = ends.lanes, np.flatnonzero(~np.isnan(costs))
    first_row = np.full(len(ends.ids) ** 2, len(body))
    np.minimum.at(first_row, lanes[given], given)
    matrix = np.append(costs, np.nan)[first_row]

    def conflict(row: int) -> str:
        origin, destination = (ends.ids[site] for site in ends.sites[row])
        return (
            f'{body.at(row)}: the cost from "{origin}" to "{destination}" is {costs[row]:.12g}, which conflicts with '
            f"{matrix[lanes[row]]:.12g} in row {body.row_numbers[first_row[lanes[row]]]}. Keep one."
        )

    table.report(~np.isnan(costs) & ~np.isclose(costs, matrix[lanes], rtol=1e-12, atol=0), conflict)
    table.raise_faults()
    return matrix


def _flows(table: Table, body: Grid, ends: Ends, values: dict[str, Vector]) -> dict[str, Matrix]:
    lanes, size = ends.lanes, len(ends.ids) ** 2
    if table.options.history:
        periods = read_periods(table, body)
        table.raise_faults()
        if len(values) > 1:
            table.note("the history gives the spreads, so the table's own corners were not used.")
        return flows_from_history(table, lanes, size, periods, _likely_flows(table, values))
    _check_corners(table, body, values)
    table.raise_faults()
    flows = _likely_flows(table, values)
    if repeated := len(lanes) - int(np.count_nonzero(np.bincount(lanes))):
        table.note(f"rows of the same lane were added up ({counted(repeated, 'repeat')}).")
        if ranked(table, vocabulary.date_rank):
            table.note(
                "all dates were added together. For a typical period and its spread, read it as a history (--history)."
            )
    matrices = {"flow": _sums(lanes, flows, size)}
    for name in values.keys() & CORNER_NAMES:
        given = _sums(lanes, ~np.isnan(values[name]), size) > 0
        matrices[name] = np.where(given, _sums(lanes, _filled_corner(name, values, flows), size), np.nan)
    return {name: matrices[name] for name in _ASCENDING if name in matrices}


def _sums(lanes: Indices, values: Vector | Mask, size: int) -> Vector:
    return np.bincount(lanes, values, size).astype(np.float64)


def _filled_corner(name: str, values: dict[str, Vector], flows: Vector) -> Vector:
    """A row that lacks a corner adds its nearest other one to the lane, and failing that its likely flow."""
    side = name.rpartition("_")[2]
    stand_ins = (name,) if name.startswith("top") else (name, side, f"inner_{side}", f"top_{side}")
    for corner in (values[other] for other in reversed(stand_ins) if other in values):
        flows = np.where(np.isnan(corner), flows, corner)
    return flows


def _likely_flows(table: Table, values: dict[str, Vector]) -> Vector:
    flows = values["flow"]
    if "top_low" in values and "top_high" in values:
        middle = (values["top_low"] + values["top_high"]) / 2
        agrees = np.isclose(flows, middle, rtol=1e-12, atol=0)
        if (~agrees & ~np.isnan(flows + middle)).any():
            table.note("the likely flow of a trapezoid is the middle of its top, whatever the flow column says.")
        flows = np.where(agrees | np.isnan(middle), flows, middle)
    if blank := int(np.isnan(flows).sum()):
        table.note(f"{counted(blank, 'blank flow')} read as zero.")
    return np.nan_to_num(flows)


def _check_corners(table: Table, body: Grid, values: dict[str, Vector]) -> None:
    if len(values) == 1:
        return
    known = {name: values[name] for name in _ASCENDING if name in values}
    if "top_low" not in known:
        was_blank = body.codes[:, table.columns["flow"]] == 0 if "flow" in table.columns else False
        known["flow"] = np.where(was_blank, 0, known["flow"])
    reported = np.zeros(len(body), dtype=bool)
    for lower, upper in sorted(combinations(known, 2), key=lambda pair: pair not in _PAIRS):
        wrong = (known[lower] > known[upper]) & ~reported
        reported |= wrong
        table.report(
            wrong,
            lambda row, lower=lower, upper=upper: (
                f"{body.at(row)}: the flow {_lane(table, body, row)} has {lower} ({known[lower][row]:.12g}) "
                f"above {upper} ({known[upper][row]:.12g}). Put its corners in ascending order."
            ),
        )


def _lane(table: Table, body: Grid, row: int) -> str:
    words = (("from", "origin"), ("to", "destination"))
    return " ".join(f'{word} "{body.text(row, table.columns[end])}"' for word, end in words if end in table.columns)
