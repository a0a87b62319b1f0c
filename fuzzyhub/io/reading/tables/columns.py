"""Which column holds what."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from fuzzyhub.core.base.arrays import Mask
from fuzzyhub.core.base.errors import InputError, did_you_mean
from fuzzyhub.core.data.lanes import CORNER_NAMES
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.cells.numbers import is_number
from fuzzyhub.io.reading.names import name_key, quoted
from fuzzyhub.io.reading.options import COUNT_ROWS, NONE, Question
from fuzzyhub.io.reading.tables.table import Draft, Table
from fuzzyhub.io.reading.tables.vocabulary import PLACE_PARTS, POINT_PARTS, heads_a_pivot

ENDS = ("origin", "destination")
# What further columns may say about an end, as in "origin_city".
END_PARTS = ("id", "name", *PLACE_PARTS, *POINT_PARTS)
_OF_LANES = (*ENDS, "lane", "unit", *(f"{end}_{part}" for end in ENDS for part in END_PARTS))
MEANINGS = {
    "flows": ("flow", "count", "date", "charge", "product", *CORNER_NAMES, *_OF_LANES),
    "costs": ("cost", "quantity", *_OF_LANES),
    "products": ("plant", "product", "unit_cost", "capacity"),
    "sizes": ("capacity", "cost", "one_off"),
    "rate_card": ("max_km", "max_quantity", "price"),
    "sites": (
        *("id", "name", "lat", "lon", "x", "y", *PLACE_PARTS),
        *("type", "candidate", "today", "opening_cost", "capacity", "handling"),
        *("cost_to_open", "cost_to_close"),
    ),
}
# Joins the columns that add up to the flow. The further ones have the meanings "flow+1", "flow+2" and so on.
PLUS = "+"
_NO_ID = r"^(?:-|n/a|null)$"
_IN_FULL = {"lat": "latitude", "lon": "longitude"}
# A header is looked for among this many rows at the top.
TOP_ROWS = 60


def headed(table: Table, row: int | None, first_row: int, headers: list[str] | None = None) -> Draft:
    """A draft with its headers, by default those in the row, and the columns that the planner chose."""
    headers = headers or ([""] * table.grid.width if row is None else table.grid.row(row))
    table = table.draft(headers=headers, first_row=first_row)
    if row:
        note_start(table, row)
    for meaning, wanted in table.own_options.columns.items():
        if meaning not in MEANINGS[table.kind]:
            raise InputError(f'"{meaning}" is not a column of the {table.kind}. Use {", ".join(MEANINGS[table.kind])}.')
        if (column := find_column(table, wanted)) is not None:
            table.columns[meaning] = column
        elif meaning == "flow" and (added := _added_columns(table, wanted)):
            table.columns.update({f"flow{PLUS}{place}" if place else "flow": own for place, own in enumerate(added)})
        elif wanted not in (NONE, COUNT_ROWS):
            named = [header for header in table.headers if header]
            raise table.error(f'there is no column "{wanted}", only {quoted(named)}.{did_you_mean(wanted, named)}')
    if len(set(table.columns.values())) < len(table.columns) and table.kind != "sites":
        raise table.error("one column was chosen for two meanings. Choose a different one for each.")
    return table


def _added_columns(table: Table, wanted: str) -> list[int]:
    found = [find_column(table, part.strip()) for part in wanted.split(PLUS)]
    return [] if None in found else [column for column in found if column is not None]


def note_start(table: Table, row: int) -> None:
    refuse_table_above(table, row)
    table.note(f"the table starts at row {table.grid.row_numbers[row]}. What stands above it was left out.")


def refuse_table_above(table: Table, row: int) -> None:
    """Titles are left out, but rows of data are not."""
    above = table.grid.codes[:row]
    is_data = (np.count_nonzero(above, axis=1) >= max(3, table.grid.width / 2)) & is_number(table.grid, above).any(
        axis=1
    )
    if is_data.sum() > 1:
        raise table.error(
            f"there seems to be another table above the one in row {table.grid.row_numbers[row]}. "
            "Keep one table in each file or sheet."
        )


def has_chosen_headers(table: Table, row: int) -> bool:
    """Whether a row holds a header that the planner named."""
    chosen = {name_key(header) for header in table.own_options.columns.values() if len(header) > 1}
    return bool(chosen) and any(name_key(cell) in chosen for cell in table.grid.row(row))


def ranked(table: Table, rank: Callable[[str], int]) -> list[int]:
    """The unused columns that suit a meaning at all, best first."""
    ranks = {column: rank(header) for column, header in enumerate(table.headers)}
    return sorted((column for column in unused(table) if ranks[column]), key=lambda column: -ranks[column])


def pick(
    table: Draft,
    meaning: str,
    rank: Callable[[str], int],
    among: Sequence[int] | None = None,
    others: Callable[[list[int]], Mapping[str, str]] | None = None,
) -> None:
    """Give a meaning to the column whose header suits it best. A tie is a question, with any `others` to choose."""
    if meaning in table.own_options.columns or meaning in table.columns:
        return
    suited = [column for column in ranked(table, rank) if among is None or column in among]
    best = [column for column in suited if rank(table.headers[column]) == rank(table.headers[suited[0]])]
    codes, headers = table.grid.codes, table.headers
    # Columns that differ in nothing but their header need no choice.
    if any((codes[:, c] != codes[:, best[0]]).sum() > (headers[c] != headers[best[0]]) for c in best[1:]):
        raise which_column(table, meaning, best, others(best) if others else None)
    if best:
        table.columns[meaning] = best[0]


def pick_first(table: Draft, meaning: str, columns: Sequence[int], needed: bool = False) -> None:
    """Give an optional meaning to the first of some columns. If it is `needed`, rivals are a question."""
    if columns and meaning not in table.own_options.columns and meaning not in table.columns:
        if needed and len(columns) > 1:
            raise which_column(table, meaning, columns)
        table.columns[meaning] = columns[0]


def which_column(
    table: Table, meaning: str, columns: Sequence[int], others: Mapping[str, str] | None = None
) -> Question:
    choices = {reference(table, column): description(table, column) for column in columns}
    noun = table.noun if meaning == "cost" else _IN_FULL.get(meaning, meaning.replace("_", " "))
    text = f"which column holds the {noun}?"
    return table.question(text, "columns", {**choices, **(others or {})}, meaning)


def unused(table: Table) -> list[int]:
    return [column for column in range(len(table.headers)) if column not in table.columns.values()]


def reference(table: Table, column: int) -> str:
    """What to call a column in an option: its header if that is its own, otherwise its letter."""
    header = table.headers[column]
    return header if header and find_column(table, header) == column else table.grid.letter(column)


def description(table: Table, column: int) -> str:
    header = table.headers[column]
    if header == reference(table, column):
        return header
    return f"column {table.grid.letter(column)}: {header or table.grid.text(len(table.grid) // 2, column)}"


def note_unused(table: Table) -> None:
    if left := [table.headers[column] or table.grid.letter(column) for column in unused(table)]:
        table.note(f"columns not used: {quoted(left)}.")


def warn_of_summed_coordinates(table: Table) -> None:
    headers = (table.header_of(meaning) for meaning in table.columns if meaning.rpartition("_")[2] in POINT_PARTS)
    if sums := [header for header in headers if heads_a_pivot([header])]:
        table.warn(f"{quoted(sums)} add coordinates up, which moves any site that had several rows. Use the average.")


def with_blank_ids_filled(table: Table, body: Grid, pairs: Sequence[tuple[int, int]]) -> Grid:
    """A blank id beside a name becomes the id that the name has in other rows, or else the name itself."""
    pairs = [(id_, name) for id_, name in pairs if id_ != name]
    gaps = [_lacks_id(body, id_, name) for id_, name in pairs]
    if not any(map(np.any, gaps)):
        return body
    codes, id_of = body.codes.copy(), np.arange(len(body.texts))
    for (id_, name), rows in zip(pairs, gaps, strict=True):
        given = ~rows
        id_of[codes[given, name]] = codes[given, id_]
    for (id_, name), rows in zip(pairs, gaps, strict=True):
        codes[rows, id_] = id_of[codes[rows, name]]
    table.note("where an id is blank, the name beside it says which site is meant.")
    return replace(body, codes=codes)


def _lacks_id(body: Grid, id_: int, name: int) -> Mask:
    """A dash is an id like any other, unless several names share it."""
    ids, names = body.codes[:, id_], body.codes[:, name]
    is_dash = body.matching(ids, _NO_ID)
    return ((ids == 0) | (is_dash & (len(np.unique(names[is_dash])) > 1))) & (names != 0)


def find_column(table: Table, wanted: str) -> int | None:
    named = [column for column, header in enumerate(table.headers) if name_key(header) == name_key(wanted)]
    if len(named) == 1:
        return named[0]
    return next((column for column in range(table.grid.width) if table.grid.letter(column) == wanted.upper()), None)
