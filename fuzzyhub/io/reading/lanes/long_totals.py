"""The rows of a long table that add up other rows."""

import numpy as np

from fuzzyhub.core.base.arrays import Mask, Vector
from fuzzyhub.io.reading.cells.grid import Codes, Grid
from fuzzyhub.io.reading.names import name_key
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.margins import SUM_OF_THE_OTHERS, adds_up, settle_total
from fuzzyhub.io.reading.tables.table import Table

# SAP marks its sums with stars.
_OPEN_TOTAL = rf"{vocabulary.MENTIONS_TOTAL}|{vocabulary.STATISTIC}|^\*+$"
_MOST_CATEGORIES = 10_000


def open_totals(body: Grid, ends: list[int]) -> Mask:
    """Totals and averages that stand where a lane would have its second end, or in a list of one end."""
    is_open = (body.codes[:, ends] == 0).any(axis=1)
    cells = body.codes[is_open]
    # "Total Logistics" is a site if a whole row names it.
    could_be = ~np.isin(cells, body.codes[:, ends][~is_open])
    rows = np.zeros(len(body), dtype=bool)
    rows[is_open] = (body.matching(cells, _OPEN_TOTAL) & could_be).any(axis=1)
    if len(ends) == 1:
        rows |= body.matching(body.codes[:, ends[0]], vocabulary.STATISTIC)
    return rows


def total_rows(table: Table, body: Grid, ends: list[int], values: Vector) -> Mask:
    """Rows such as "Total, Total", "A, Total" and a last row with a sum alone."""
    codes, amounts = body.codes[:, ends], np.nan_to_num(values)
    distinct, positions = body.distinct(codes)
    rows = np.zeros(len(body), dtype=bool)
    # "All origins" is a total only if it adds up, since "All Saints" may be a site.
    for pattern in (vocabulary.HINTS_AT_TOTAL + "|" + vocabulary.TOTAL, vocabulary.TOTAL):
        named = body.matching(distinct, pattern)
        named[named] = [name_key(text) not in table.beside.known_sites for text in body.texts_of(distinct[named])]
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
    if not rows.any() and len(body) > 3:
        for row in (-1, 0):
            rows[row] = _is_unnamed_total(table, body, codes, amounts, row)
    if len(body) > 2 and not codes[-1].any() and adds_up(amounts[-1:], amounts[:-1][~rows[:-1]].sum(keepdims=True)):
        table.note(f"row {body.row_numbers[-1]} is the sum of the others, and was left out as a total.")
        rows[-1] = True
    return _with_category_totals(table, body, ends, amounts, rows)


def _with_category_totals(table: Table, body: Grid, ends: list[int], amounts: Vector, rows: Mask) -> Mask:
    """A lane may be listed for each product or month, and once more for "Total" or "All products"."""
    numeric = [column for meaning, column in table.columns.items() if meaning != "date"]
    for column in sorted(set(range(body.width)) - {*ends, *numeric}):
        distinct, positions = body.distinct(body.codes[:, column])
        if len(distinct) > _MOST_CATEGORIES:
            continue
        found = body.matching(distinct, f"{vocabulary.HINTS_AT_TOTAL}|{vocabulary.TOTAL}")[positions] & ~rows
        if not found.any() or (found | rows).all():
            continue
        first = int(np.argmax(found))
        lanes = np.unique(body.codes[:, ends] @ (len(body.texts) ** np.arange(len(ends))), return_inverse=True)[1]
        is_sum = adds_up(*(np.bincount(lanes, amounts * part).astype(float) for part in (found, ~found & ~rows)))
        if is_sum or body.matching(body.codes[first, [column]], vocabulary.TOTAL)[0]:
            what = f'"{body.text(first, column)}" in row {body.row_numbers[first]}, like each such row,'
            rows = rows | (found & settle_total(table, what, is_sum))
    return rows


def _is_unnamed_total(table: Table, body: Grid, ends: Codes, amounts: Vector, row: int) -> bool:
    """A first or last row that equals all the others together, under a label that no other row has."""
    label = ends[row, 0]
    if not label or (ends[row] != label).any() or np.count_nonzero(ends == label) > ends.shape[1]:
        return False
    text = body.texts_of(ends[row, :1])[0]
    if (
        name_key(text) in table.beside.known_sites
        or not amounts[row]
        or not np.isclose(2 * amounts[row], amounts.sum())
    ):
        return False
    return settle_total(table, f'"{text}" in row {body.row_numbers[row]}', False, SUM_OF_THE_OTHERS)
