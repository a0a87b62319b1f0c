"""Flows or costs as a matrix."""

from collections import Counter
from dataclasses import replace

import numpy as np

from fuzzyhub.core.base.arrays import Indices
from fuzzyhub.core.data.sites import MAX_SITES
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.cells.numbers import is_number
from fuzzyhub.io.reading.lanes.matrix_block import Block, read_block
from fuzzyhub.io.reading.lanes.matrix_edges import (
    note_rectangle,
    rows_are_destinations,
    with_matching_edges,
    with_parties,
    without_directions,
)
from fuzzyhub.io.reading.lanes.result import LaneTable
from fuzzyhub.io.reading.lanes.top import Frame
from fuzzyhub.io.reading.names import name_key
from fuzzyhub.io.reading.tables.columns import TOP_ROWS, refuse_table_above
from fuzzyhub.io.reading.tables.margins import check_not_cut_short, drop_footnotes
from fuzzyhub.io.reading.tables.table import FAULTS_NAMED, Table


def read_matrix(table: Table, frame: Frame) -> LaneTable:
    if table.kind == "flows" and table.options.history:
        raise table.error("a history needs a row for each shipment, with a date or period, but this is a matrix.")
    if table.own_options.where or table.own_options.where_not:
        raise table.error("a matrix has no columns to filter by. Give a row for each lane, or leave the filter out.")
    grid = table.grid
    headers = None if frame.header is None else _headers(grid, frame)
    _refuse_printed_report(table, frame, headers)
    refuse_table_above(table, frame.first_row if frame.header is None else frame.header)
    columns = np.arange(frame.first_column, grid.width)
    body = drop_footnotes(table, grid.only_rows(np.s_[frame.first_row :]), columns.tolist(), headers or ())
    if not len(body) or not len(columns):
        raise table.error(f"there are no {table.noun}s under the header.")
    if frame.first_row > (frame.header is not None):
        table.note(f"the values start at row {body.row_numbers[0]}. Above it, only the labels were read.")
    if len(body) > MAX_SITES + TOP_ROWS:
        table.check_site_count(len(body))
    row_labels, column_labels = _labels(table, frame, body, headers)
    _check_row_lengths(table, body, columns, row_labels, column_labels)
    block = read_block(table, body, columns, row_labels, column_labels)
    _check_labels(table, body, block)
    table.raise_faults()
    lanes = _square(table, frame, body, with_matching_edges(table, with_parties(table, frame, block)))
    if rows_are_destinations(table, frame):
        table.note("the rows were read as destinations and the columns as origins.")
        return replace(lanes, origins=lanes.destinations, destinations=lanes.origins)
    return lanes


def _headers(grid: Grid, frame: Frame) -> list[str]:
    assert frame.header is not None
    headers = grid.row(frame.header)
    # R leaves out the corner cell, so that its header is one cell short.
    lacks_corner = (
        frame.label == 0 and not headers[-1] and (grid.widths[frame.first_row :] == grid.widths[frame.header] + 1).all()
    )
    return (
        ["", *headers[:-1]]
        if lacks_corner and headers[0] in grid.texts_of(grid.codes[frame.first_row :, 0])
        else headers
    )


def _refuse_printed_report(table: Table, frame: Frame, headers: list[str] | None) -> None:
    if headers is None or frame.label is None:
        return
    codes = table.grid.codes[frame.first_row :]
    labels = codes[:, [frame.label]]
    repeats_labels = ((codes == labels) & (labels != 0))[:, frame.first_column : -1].sum(axis=0) > max(
        3, len(codes) / 2
    )
    unheaded = sum(not header for header in headers[frame.first_column :])
    if (repeats_labels.any() and not is_number(table.grid, labels).any()) or unheaded > max(2, len(headers) / 3):
        raise table.error(
            "this is laid out as a printed report, with repeated headers or several columns for each site "
            "(such as estimates and margins of error). Copy the values into a plain matrix with one row and "
            "one column for each site, or into a list of origin, destination and value."
        )


def _labels(table: Table, frame: Frame, body: Grid, headers: list[str] | None) -> tuple[list[str], list[str]]:
    down = None if frame.label is None else body.texts_of(body.codes[:, frame.label])
    across = None if headers is None else headers[frame.first_column :]
    if down and across:
        return without_directions(down), without_directions(across)
    if len(body) != body.width - frame.first_column:
        raise table.error(
            f"a matrix without labels must be square, but this has {len(body)} rows "
            f"and {body.width - frame.first_column} columns. Label its rows and columns."
        )
    if labels := down or across:
        table.note("only one edge of the matrix has labels. The other is taken to be in the same order.")
        return labels, labels
    diagonal = body.matching(np.diagonal(body.codes), "[1-9]")
    if not (body.codes + np.eye(len(body))).all() and diagonal.any():
        raise table.error("this matrix has blanks and no labels, so its rows cannot be told apart. Label them.")
    table.note("the matrix has no labels, so its sites go by their order.")
    numbers = [str(number + 1) for number in range(len(body))]
    return numbers, numbers


def _check_row_lengths(table: Table, body: Grid, columns: Indices, down: list[str], across: list[str]) -> None:
    """A row with too few cells has lost one somewhere, unless it stops at the diagonal of half a matrix."""
    headed = columns[[bool(label) for label in across]]
    written = np.searchsorted(body.column_numbers[headed], body.widths)
    column_of = {name_key(label): position for position, label in enumerate(filter(None, across))}
    diagonal = np.array([column_of.get(name_key(label), -2) for label in down])
    short = written < len(headed)
    if not body.ends_mid_line:
        short &= (written != diagonal) | (diagonal < len(headed) - 1)
    if (written <= diagonal + 1).all() and (written >= diagonal).all():
        return
    if short[-1]:
        check_not_cut_short(table, body, int(headed[-1]))
    table.report(
        body,
        short,
        lambda row: (
            f"there are {written[row]} values for {len(headed)} columns. Give each column a cell, even a blank one."
        ),
    )


def _check_labels(table: Table, body: Grid, block: Block) -> None:
    for edge, labels, positions in zip(("row", "column"), block.labels, block.positions, strict=True):
        keys = [name_key(label) for label in labels]
        seen = Counter(keys)
        for index in [index for index, key in enumerate(keys) if not key or seen[key] > 1][:FAULTS_NAMED]:
            cause = f"there are values but no site label. Add the label, or delete the {edge}."
            if labels[index]:
                cause = f'"{labels[index]}" labels more than one {edge}. Keep one {edge} for each site.'
            if edge == "row":
                table.add_fault(cause, body.at(positions[index]), body.row_numbers[positions[index]])
            else:
                table.add_fault(cause, f"{body.place}, column {body.letter(positions[index])}")


def _square(table: Table, frame: Frame, body: Grid, block: Block) -> LaneTable:
    down, across = block.labels
    ids: dict[str, str] = {}
    for label in down + across:
        ids.setdefault(name_key(label), label)
    table.check_site_count(len(ids))
    if not down or not across:
        raise table.error(f"there are no {table.noun}s beside the totals.")
    if len(ids) > min(len(down), len(across)):
        note_rectangle(table, down, across)
    position = {key: index for index, key in enumerate(ids)}
    given = ~np.isnan(block.values) if table.kind == "costs" else block.values > 0
    origins, columns = np.nonzero(given)
    destinations = np.array([position[name_key(label)] for label in across])[columns]
    rows = np.full(len(ids), table.grid.row_numbers[frame.header or 0])
    rows[: len(down)] = body.row_numbers[block.positions[0]]
    aliases = None
    for column in set(range(frame.first_column)) - {frame.label}:
        second = body.texts_of(body.codes[block.positions[0], column])
        if all(second) and len(set(second)) == len(down):
            aliases = second + list(ids.values())[len(down) :]
    labelled = frame.header is not None or frame.label is not None
    return LaneTable(
        table, list(ids.values()), rows, origins, destinations, block.values[given], aliases, labelled=labelled
    )
