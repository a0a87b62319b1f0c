"""Flows or costs with a row for each lane or shipment."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.core.data.lanes import CORNER_NAMES, POOL
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.history.gathering import gather, kept_periods, rows_within
from fuzzyhub.io.reading.history.periods import read_periods
from fuzzyhub.io.reading.history.span import period_covered
from fuzzyhub.io.reading.lanes.amounts import added_columns, whole_flows, without_negatives
from fuzzyhub.io.reading.lanes.by_product import by_product
from fuzzyhub.io.reading.lanes.ends import read_ends
from fuzzyhub.io.reading.lanes.kinds_of_rows import inbound_rows
from fuzzyhub.io.reading.lanes.long_columns import find_lane_columns
from fuzzyhub.io.reading.lanes.long_costs import lane_costs
from fuzzyhub.io.reading.lanes.long_headers import two_row_headers, with_a_row_for_each_period
from fuzzyhub.io.reading.lanes.long_rows import lane_rows
from fuzzyhub.io.reading.lanes.long_totals import total_rows
from fuzzyhub.io.reading.lanes.repeats import flows_once
from fuzzyhub.io.reading.lanes.result import LaneTable
from fuzzyhub.io.reading.lanes.row_units import in_one_unit
from fuzzyhub.io.reading.lanes.spend import real_spend
from fuzzyhub.io.reading.ledger.shipments import read_shipments
from fuzzyhub.io.reading.names import counted, name_key
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import ENDS, headed, note_start, note_unused, ranked, warn_of_summed_coordinates
from fuzzyhub.io.reading.tables.filters import filtered, warn_of_cancelled, without_excluded
from fuzzyhub.io.reading.tables.margins import report_rounded_ids
from fuzzyhub.io.reading.tables.table import Draft, Table
from fuzzyhub.io.reading.tables.values import read_numbers

_ASCENDING = (*CORNER_NAMES[:3], "flow", *CORNER_NAMES[3:])
_PAIRS = (("low", "high"), ("inner_low", "inner_high"), ("top_low", "top_high"))


def read_long(table: Table, header: int | None, first_row: int = 0) -> LaneTable:
    """Read the rows under a header, or from `first_row` on if there is none."""
    draft = _headed(table, header, first_row)
    body = find_lane_columns(draft, draft.grid.only_rows(np.s_[draft.first_row :]))
    table = draft.settled()
    body, values = _rows_and_values(table, body, header)
    table, values = in_one_unit(table, body, values)
    inbound = inbound_rows(table, body) if table.kind == "flows" else np.zeros(len(body), dtype=bool)
    warn_of_cancelled(table, body)
    ends = read_ends(table, body).turned_round(inbound)
    keys, of_rows = np.unique((ends.origins - POOL) * len(ends.ids) + ends.destinations, return_inverse=True)
    origins, destinations = np.divmod(keys, len(ends.ids))
    lanes = LaneTable(
        table,
        ends.ids,
        ends.first_rows,
        origins + POOL,
        destinations,
        np.zeros(len(keys)),
        ends.names,
        ordered=ends.ids == sorted(ends.ids),
        details=ends.details,
        written=ends.written,
    )
    if table.kind == "costs":
        table, costs = lane_costs(table, body, ends, of_rows, values["cost"])
        lanes = replace(lanes, table=table, values=costs).only(~np.isnan(costs))
    else:
        values = values | {"flow": without_negatives(table, body, of_rows, values["flow"])}
        values = flows_once(table, body, of_rows, values)
        lanes = (_with_history if table.options.history else _with_flows)(table, body, lanes, of_rows, values)
    _note_columns(lanes.table)
    return lanes


def _rows_and_values(table: Table, body: Grid, header: int | None) -> tuple[Grid, dict[str, Vector]]:
    """The rows that are lanes and pass the filters, and the numbers in them."""
    ends = {end: table.columns[end] for end in ENDS if end in table.columns}
    end_columns = list(ends.values())
    numeric = {name: table.columns[name] for name in (*_ASCENDING, "cost") if name in table.columns}
    columns = list(numeric.values())
    body = filtered(table, lane_rows(table, body, header, end_columns, columns + added_columns(table)))
    body = without_excluded(table, body)
    numbers = read_numbers(table, body, body.codes[:, columns], columns, signed=list(numeric) == ["flow"])
    values = whole_flows(table, body, dict(zip(numeric, numbers.T, strict=True)))
    values.setdefault(table.value_name, np.full(len(body), np.nan if "top_low" in values else 1.0))
    totals = total_rows(table, body, end_columns, values[table.value_name])
    if totals.any():
        body, values = body.only_rows(~totals), {name: column[~totals] for name, column in values.items()}
    advice = "Set the pivot table to repeat its labels." if vocabulary.heads_a_pivot(table.headers) else "Fill it in."
    for end, column in ends.items():
        table.report(body, body.codes[:, column] == 0, f"the {end} is blank. {advice}")
    table.report(
        body,
        body.matching(body.codes[:, end_columns], vocabulary.CELL_ERROR),
        "a spreadsheet error stands in place of the site. Correct it.",
        end_columns,
    )
    if not len(body):
        raise table.error(f"there are no {table.noun}s beside the totals.")
    report_rounded_ids(table, body, end_columns)
    return body, values


def _headed(table: Table, header: int | None, first_row: int) -> Draft:
    joined = None
    if header is not None:
        if table.kind == "flows" and table.options.history:
            table = table.after_step(grid=with_a_row_for_each_period(table, header))
        joined = two_row_headers(table.grid, header)
        first_row = header + (2 if joined else 1)
    elif first_row:
        note_start(table, first_row)
    draft = headed(table, header, first_row, joined)
    if first_row >= len(table.grid):
        raise table.error(f"there are no {table.noun}s under the header.")
    return draft


def _note_columns(table: Table) -> None:
    for corner in CORNER_NAMES:
        if corner in table.columns and name_key(header := table.headers[table.columns[corner]]) != corner:
            table.warn(f'"{header}" was read as the {corner.replace("_", " ")} estimate of each flow.')
    note_unused(table)
    warn_of_summed_coordinates(table)
    if table.own_options.rows_are == "destinations":
        table.note("this is a list, not a matrix, so its rows were not turned into destinations.")


def _with_history(table: Table, body: Grid, lanes: LaneTable, of_rows: Indices, values: dict[str, Vector]) -> LaneTable:
    """With each lane's periods, and their mean as its value."""
    periods = read_periods(table, body)
    if periods.year_column is not None:
        lanes = replace(lanes, table=table.after_step(columns={**table.columns, "year": periods.year_column}))
    table.raise_faults()
    if len(values) > 1:
        table.warn("the history gives the spreads, so the table's own corners were not used.")
    kept = kept_periods(table, periods)
    flows, rows = _likely_flows(table, values), rows_within(periods, kept)
    history = gather(table, periods, kept, of_rows, flows)
    spend = real_spend(table, body, flows, rows, len(kept), f" a {periods.unit}")
    ledger = read_shipments(table, body, lanes, of_rows, flows, rows, len(kept))
    lanes = replace(lanes, values=history.flows.mean(axis=0), history=history, spend=spend, ledger=ledger)
    lanes = replace(lanes, by_product=by_product(table, body, of_rows, flows * rows))
    return lanes.only(lanes.values > 0)


def _with_flows(table: Table, body: Grid, lanes: LaneTable, of_rows: Indices, values: dict[str, Vector]) -> LaneTable:
    _check_corners(table, body, values)
    table.raise_faults()
    flows = _likely_flows(table, values)
    if repeated := len(of_rows) - len(lanes.values):
        table.note(f"rows of the same lane were added up ({counted(repeated, 'repeat')}).")
        if ranked(table, vocabulary.dating):
            table.warn(
                "all dates were added together. For a typical period and its spread, read it as a history.",
                table.option("history"),
            )
    sums = np.bincount(of_rows, flows).astype(float)
    corners, is_listed = {}, sums > 0
    for name in (name for name in CORNER_NAMES if name in values):
        given = np.bincount(of_rows, ~np.isnan(values[name])) > 0
        corners[name] = np.where(given, np.bincount(of_rows, _filled_corner(name, values, flows)), np.nan)
        is_listed |= given
    rows = np.ones(len(body), dtype=bool)
    spend, ledger = (
        real_spend(table, body, flows, rows, 1, ""),
        read_shipments(table, body, lanes, of_rows, flows, rows, 1),
    )
    lanes = replace(lanes, by_product=by_product(table, body, of_rows, flows))
    return replace(
        lanes, values=sums, corners=corners, spend=spend, ledger=ledger, period=period_covered(table, body)
    ).only(is_listed)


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
            body,
            wrong,
            lambda row, lower=lower, upper=upper: (
                f"the flow {_lane(table, body, row)} has {lower} ({known[lower][row]:.12g}) "
                f"above {upper} ({known[upper][row]:.12g}). Put its corners in ascending order."
            ),
        )


def _lane(table: Table, body: Grid, row: int) -> str:
    words = (("from", "origin"), ("to", "destination"))
    return " ".join(f'{word} "{body.text(row, table.columns[end])}"' for word, end in words if end in table.columns)
