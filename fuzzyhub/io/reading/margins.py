"""What stands around the data: footnotes, totals, and the ragged end of a file that was cut short."""

from collections.abc import Sequence

import numpy as np

from fuzzyhub.core.arrays import Vector
from fuzzyhub.io.reading import vocabulary
from fuzzyhub.io.reading.columns import TOP_ROWS
from fuzzyhub.io.reading.grid import Grid
from fuzzyhub.io.reading.names import counted, name_key, shortened
from fuzzyhub.io.reading.numbers import is_number
from fuzzyhub.io.reading.table import Table


def drop_footnotes(table: Table, body: Grid, value_columns: Sequence[int], sites: Sequence[str] = ()) -> Grid:
    """The rows without the notes under them. A note has no value, and does not start with a site."""
    start = max(len(body) - TOP_ROWS, 0)
    tail = body.codes[start:]
    has_value = is_number(body, tail[:, value_columns]).any(axis=1)
    known = table.known_sites | {name_key(site) for site in sites}
    for row in range(start + (np.flatnonzero(has_value)[-1] + 1 if has_value.any() else 1), len(body)):
        cells = body.codes[row][body.codes[row] != 0]
        text = body.texts_of(cells)[0]
        after_gap = body.row_numbers[row] > body.row_numbers[row - 1] + 1
        is_lone = len(cells) == 1 and not (body.ends_mid_line and row == len(body) - 1 and len(text.split()) == 1)
        reads_as_note = is_lone or after_gap or body.matching(cells[:1], vocabulary.NOTE)[0]
        if reads_as_note and name_key(text) not in known and not (body.codes[:row] == cells[0]).any():
            notes = counted(len(body) - row, "row")
            table.note(f'{notes} of notes from row {body.row_numbers[row]} on left out: "{shortened(text)}".')
            return body.only_rows(np.s_[:row])
    return body


def check_not_cut_short(table: Table, body: Grid, last_column: int) -> None:
    """Refuse a text file that stops in the middle of a row."""
    is_last = len(body) > 0 and body.row_numbers[-1] == table.grid.row_numbers[-1]
    if body.ends_mid_line and is_last and body.widths[-1] <= body.column_numbers[last_column]:
        raise table.error(f"the file stops in the middle of row {body.row_numbers[-1]}. It seems to be cut short.")


def adds_up(totals: Vector, sums: Vector) -> bool:
    """Whether totals are the sums, allowing for rounded figures."""
    return bool(np.allclose(totals, sums, rtol=0.01, atol=0))


def settle_total(table: Table, what: str, is_sum: bool) -> bool:
    """Whether to leave out something that is named like a total."""
    choice = table.own_options.totals
    if choice is None and not is_sum and not table.faults:
        raise table.question(
            f"{what} is named like a total, but is not the sum of the others. What is it?",
            "totals",
            {"drop": "a total, to be left out", "keep": "a site"},
        )
    if choice != "keep":
        table.note(f"{what} is a total, and was left out.")
    return choice != "keep"
