"""The values of a matrix, without the totals and remarks around them."""

import re
from dataclasses import dataclass
from itertools import compress

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix
from fuzzyhub.io.reading.cells.grid import Codes, Grid
from fuzzyhub.io.reading.cells.numbers import DASH, is_number
from fuzzyhub.io.reading.names import name_key, quoted
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.margins import SUM_OF_THE_OTHERS, adds_up, settle_total
from fuzzyhub.io.reading.tables.table import Table
from fuzzyhub.io.reading.tables.values import read_numbers

_NOT_APPLICABLE = r"^(x+|n/?a|n\.a\.|\*|\.+|/|\\)$"


@dataclass(frozen=True)
class Block:
    """Values with a label and a position in the grid for each row and column."""

    values: Matrix
    labels: tuple[list[str], list[str]]
    positions: tuple[Indices, Indices]

    def transposed(self) -> "Block":
        return Block(self.values.T, self.labels[::-1], self.positions[::-1])

    def only_rows(self, kept: Mask) -> "Block":
        labels = list(compress(self.labels[0], kept))
        return Block(self.values[kept], (labels, self.labels[1]), (self.positions[0][kept], self.positions[1]))


def read_block(table: Table, body: Grid, columns: Indices, down: list[str], across: list[str]) -> Block:
    codes = body.codes[:, columns]
    row_keys, column_keys = (np.array([name_key(label) for label in labels], dtype=object) for labels in (down, across))
    own = row_keys[:, None] == column_keys
    codes[own] *= ~body.matching(codes[own], _NOT_APPLICABLE)
    is_site = own.any(axis=1), own.any(axis=0)
    rows = np.array([_is_data(table, body, *line) for line in zip(down, codes, is_site[0], strict=True)])
    kept = np.array([_is_data(table, body, *line) for line in zip(across, codes.T, is_site[1], strict=True)])
    # A labelled row of words is more likely to be faulty than a remark.
    rows |= np.array([bool(label) and not _is_remark(table, label) for label in down]) & codes.any(axis=1)
    if not rows.all():
        table.note(f"rows not used: {quoted(down[r] or str(body.row_numbers[r]) for r in np.flatnonzero(~rows))}.")
    if not kept.all():
        table.note(f"columns not used: {quoted(across[c] or body.letter(columns[c]) for c in np.flatnonzero(~kept))}.")
    values = read_numbers(table, body.only_rows(rows), codes[np.ix_(rows, kept)], columns[kept].tolist())
    labels = list(compress(down, rows)), list(compress(across, kept))
    block = Block(values, labels, (np.flatnonzero(rows), columns[kept]))
    return _without_totals(table, _without_totals(table, block, "row").transposed(), "column").transposed()


def _is_remark(table: Table, label: str) -> bool:
    return vocabulary.is_remark(label) and name_key(label) not in table.beside.known_sites


def _is_data(table: Table, body: Grid, label: str, cells: Codes, on_both_edges: bool) -> bool:
    """Whether a row or a column belongs to a site, or could be a total."""
    is_nameless = not label or re.match(vocabulary.PIVOT_BLANK, name_key(label))
    if is_nameless and body.matching(cells, f"^$|{DASH}").all():
        return False
    if on_both_edges and label:
        return True
    has_only_words = body.matching(cells, r"\pL|%").any() and not is_number(body, cells).any()
    return not has_only_words and not _is_remark(table, label)


def _without_totals(table: Table, block: Block, edge: str) -> Block:
    block = _without_subtotals(table, block, edge)
    labels, values = block.labels[0], np.nan_to_num(block.values)
    named = vocabulary.matching_labels(labels, table.beside.known_sites, vocabulary.TOTAL)
    sums = values[~named].sum(axis=0)
    dropped = np.zeros(len(labels), dtype=bool)
    for row in np.flatnonzero(named):
        given = ~np.isnan(block.values[row])
        dropped[row] = settle_total(table, f'the {edge} "{labels[row]}"', adds_up(values[row, given], sums[given]))
    # "Total tonnes" is a total only if it adds up, since "Total Logistics" may be a site.
    for row in np.flatnonzero(_hint_at_totals(table, labels) & ~named):
        if values[row].any() and adds_up(2 * values[row], sums):
            named[row] = dropped[row] = settle_total(table, f'the {edge} "{labels[row]}"', True)
    if len(labels) > 3 and not named.any():
        for end in (-1, 0):
            if values[end].any() and np.allclose(2 * values[end], sums, rtol=1e-6):
                dropped[end] = _is_unnamed_total(table, block, end, edge)
    return block.only_rows(~dropped)


def _is_unnamed_total(table: Table, block: Block, row: int, edge: str) -> bool:
    """The first or last line may be a total without a label, or with one such as "World"."""
    label = block.labels[0][row]
    if not label:
        return settle_total(table, f"the {'last' if row else 'first'} {edge}", True)
    # A factory sends what all the others receive, but nothing to itself.
    is_site = name_key(label) in map(name_key, block.labels[1]) and not block.values[row, row] > 0
    if is_site or name_key(label) in table.beside.known_sites:
        return False
    return settle_total(table, f'the {edge} "{label}"', False, SUM_OF_THE_OTHERS)


def _without_subtotals(table: Table, block: Block, edge: str) -> Block:
    """Lines such as "North total", which add up the lines since the last of their kind."""
    labels, values = block.labels[0], np.nan_to_num(block.values)
    hinted = _hint_at_totals(table, labels)
    dropped = np.zeros(len(labels), dtype=bool)
    start = 0
    for row in np.flatnonzero(hinted).tolist():
        if (
            0 < row - start < (~hinted).sum()
            and values[row].any()
            and adds_up(values[row], values[start:row].sum(axis=0))
        ):
            dropped[row] = settle_total(table, f'the {edge} "{labels[row]}"', True)
        start = row + 1
    return block.only_rows(~dropped)


def _hint_at_totals(table: Table, labels: list[str]) -> Mask:
    return vocabulary.matching_labels(labels, table.beside.known_sites, vocabulary.HINTS_AT_TOTAL)
