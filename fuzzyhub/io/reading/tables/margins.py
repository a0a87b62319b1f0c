"""What stands around the data: footnotes, totals, and the ragged end of a file that was cut short."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.cells.numbers import is_number
from fuzzyhub.io.reading.names import counted, name_key, shortened
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import TOP_ROWS
from fuzzyhub.io.reading.tables.table import Table

_NOT_THE_SUM = "is named like a total, but is not the sum of the others"
SUM_OF_THE_OTHERS = "is the sum of the others"
_FAILED_NUMBER = r"^(#|[-+]?(nan|inf|infinity|n/a|null)$)"


def drop_footnotes(table: Table, body: Grid, value_columns: Sequence[int], sites: Sequence[str] = ()) -> Grid:
    """The rows without the notes under them. Notes have no value, and no cell of theirs is a site."""
    known = table.beside.known_sites | {name_key(site) for site in sites if site}
    start = len(body)
    for row in range(len(body) - 1, max(len(body) - TOP_ROWS, 0), -1):
        cells = body.codes[row][body.codes[row] != 0]
        first = body.texts_of(cells[:1])[0]
        values = body.codes[row, value_columns]
        is_label = name_key(first) in known or (body.codes[:row] == cells[0]).any()
        if is_label or is_number(body, values).any() or body.matching(values, _FAILED_NUMBER).any():
            break
        after_gap = body.row_numbers[row] > body.row_numbers[row - 1] + 1
        is_cut_short = body.ends_mid_line and row == len(body) - 1 and first.isalnum() and not after_gap
        if len(cells) > 1 and np.isin(cells[1:2], body.codes[:row]).any() and not is_number(body, cells[1:2])[0]:
            break
        marks = vocabulary.NOTE if values.any() else f"{vocabulary.NOTE}|{vocabulary.SENTENCE}"
        if (len(cells) == 1 and not is_cut_short) or after_gap or body.matching(cells[:1], marks)[0]:
            start = row
    if start < len(body):
        text = shortened(next(filter(None, body.row(start))))
        table.note(
            f'{counted(len(body) - start, "row")} of notes left out, from row {body.row_numbers[start]}: "{text}".'
        )
    return body.only_rows(np.s_[:start])


def check_not_cut_short(table: Table, body: Grid, last_column: int) -> None:
    """Refuse a text file that stops in the middle of a row."""
    is_last = len(body) > 0 and body.row_numbers[-1] == table.grid.row_numbers[-1]
    if body.ends_mid_line and is_last and body.widths[-1] <= body.column_numbers[last_column]:
        raise table.error(f"the file stops in the middle of row {body.row_numbers[-1]}. It seems to be cut short.")


def check_no_extra_cells(table: Table, body: Grid, header: int | None) -> None:
    """In a text file, a row with more cells than the header has its values in the wrong columns."""
    if header is None or not body.separator or not len(body):
        return
    body = replace(body, codes=body.codes[:, : table.grid.width], column_numbers=table.grid.column_numbers)
    headed = body.column_numbers < table.grid.widths[header]
    spills = np.count_nonzero(body.codes[:, ~headed], axis=1) > 0
    # The cell that was pushed out may be a blank one.
    is_longer = body.widths > max(table.grid.widths[header], body.widths.min())
    last = int(headed.sum()) - 1
    if last not in table.columns.values():
        spills |= is_longer & (body.codes[:, last] != 0)
    advice = f'Put quotation marks around a name or number that contains "{body.separator}".'
    table.report(body, spills, f"there are more cells than headers. {advice}")


def report_rounded_ids(table: Table, body: Grid, columns: list[int]) -> None:
    table.report(
        body,
        body.matching(body.codes[:, columns], vocabulary.ROUNDED_ID),
        lambda row, place: (
            f'"{body.text(row, columns[place])}" is a long id that a spreadsheet has rounded, so different sites look '
            "alike. Export it again as text, or choose another column for the site."
        ),
        columns,
    )


def adds_up(totals: Vector, sums: Vector) -> bool:
    """Whether totals are the sums, allowing for rounded figures."""
    return bool(np.allclose(totals, sums, rtol=0.01, atol=0))


def settle_total(table: Table, what: str, is_sure: bool, doubt: str = _NOT_THE_SUM) -> bool:
    """Whether to leave out something that looks like a total."""
    choice = table.own_options.totals
    if choice is None and not is_sure and not table.faults:
        choices = {"drop": "a total, to be left out", "keep": "data, to be kept"}
        raise table.question(f"{what} {doubt}. What is it?", "totals", choices)
    if choice != "keep":
        table.note(f"{what} is a total, and was left out.")
    return choice != "keep"
