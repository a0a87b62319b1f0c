"""The columns of a long table of flows or costs."""

from functools import partial

import numpy as np

from fuzzyhub.core.dataset import CORNER_NAMES
from fuzzyhub.io.reading import vocabulary
from fuzzyhub.io.reading.columns import TOP_ROWS, pick, ranked, reference, unused, which_column
from fuzzyhub.io.reading.grid import Grid
from fuzzyhub.io.reading.numbers import is_number
from fuzzyhub.io.reading.options import COUNT_ROWS
from fuzzyhub.io.reading.table import Table

ENDS = ("origin", "destination")


def find_lane_columns(table: Table, body: Grid) -> dict[str, list[int]]:
    """Fill in `table.columns`, and return the further columns that describe each end, such as its name."""
    sample = body.codes[:: 1 + len(body) // (10 * TOP_ROWS)]
    numbers = is_number(body, sample).sum(axis=0)
    numeric = np.flatnonzero(2 * numbers > np.count_nonzero(sample, axis=0)).tolist()
    if not any(table.headers) and not table.columns and body.width == 3 and 2 in numeric:
        table.columns.update(origin=0, destination=1, **{table.value_name: 2})
        table.note(f"there is no header, so the columns were read as origin, destination and {table.value_name}.")
    filled = np.flatnonzero(body.codes.any(axis=0)).tolist()
    for end in ENDS:
        pick(table, end, partial(vocabulary.end_rank, end=end), filled)
    if table.kind == "flows":
        for corner in CORNER_NAMES:
            pick(table, corner, lambda header, corner=corner: vocabulary.corner_of(header) == corner)  # type: ignore[misc]
    _find_value(table, numeric, filled)
    _find_missing_ends(table, numeric)
    if table.value_name not in table.columns and not _needs_no_value(table):
        _settle_value(table, numeric)
    if table.kind == "flows" and table.options.history:
        pick(table, "date", vocabulary.date_rank, filled)
        if "date" not in table.columns:
            if not unused(table):
                raise table.error("a history needs a column of dates or periods, and there is none.")
            raise which_column(table, "date", unused(table))
    return {end: _companions(table, end) for end in ENDS if end in table.columns}


def _needs_no_value(table: Table) -> bool:
    return table.own_options.columns.get("flow") == COUNT_ROWS or {"top_low", "top_high"} <= set(table.columns)


def _find_value(table: Table, numeric: list[int], filled: list[int]) -> None:
    rank = partial(vocabulary.value_rank, value=table.value_name)
    # A column of words such as "Weight unit" is no rival, but a value column full of faults is still the one.
    suited = ranked(table, rank)
    among = [column for column in suited if column in numeric or rank(table.headers[column]) == 3]
    pick(table, table.value_name, rank, among or suited)
    if table.value_name in table.columns and len(among) > 1:
        table.note(f'the {table.kind} were taken from "{reference(table, table.columns[table.value_name])}".')


def _find_missing_ends(table: Table, numeric: list[int]) -> None:
    """Ask for an end that no header names. A list with one column of places is the demand on a factory."""
    missing = [end for end in ENDS if end not in table.columns]
    if not missing:
        return
    free = [column for column in unused(table) if not vocabulary.date_rank(table.headers[column])]
    places = [column for column in free if column not in numeric or vocabulary.site_rank(table.headers[column], "id")]
    if table.kind == "flows" and "origin" in missing:
        describes_site = [
            column
            for column in free
            if any(vocabulary.site_rank(table.headers[column], meaning) for meaning in ("id", "name"))
            or vocabulary.end_rank(table.headers[column], "destination")
        ]
        others = [column for column in places if column not in describes_site]
        if "destination" in missing and (describes_site or len(places) == 1):
            table.columns["destination"] = (describes_site or places)[0]
            others = others if describes_site else []
        if "destination" in table.columns and (table.options.factory or not others):
            return
    end = next(end for end in ENDS if end not in table.columns)
    if not free:
        raise table.error(f"there is no {end} column. A list needs an origin, a destination and a {table.value_name}.")
    question = which_column(table, end, free)
    if end == "origin" and "destination" in table.columns and table.kind == "flows":
        text = "which column holds the origin? If all comes from one factory, name it instead (--factory SITE)."
        raise table.question(text, "columns", question.choices, end)
    raise question


def _settle_value(table: Table, numeric: list[int]) -> None:
    name, other = table.value_name, "cost" if table.kind == "flows" else "flow"
    free = [column for column in unused(table) if column in numeric]
    if len(free) == 1:
        header = table.headers[free[0]]
        means_otherwise = (
            vocabulary.value_rank(header, other) or vocabulary.date_rank(header) or vocabulary.site_rank(header, "id")
        )
        if not means_otherwise and len(unused(table)) == 1:
            table.columns[name] = free[0]
            table.note(f'the {table.kind} were taken from "{reference(table, free[0])}", the only other column.')
            return
    if table.kind == "costs" and not unused(table):
        raise table.error("there is no cost column. A list needs an origin, a destination and a cost.")
    counting = {COUNT_ROWS: "no column: each row is one shipment"} if table.kind == "flows" else None
    raise which_column(table, name, free or unused(table), counting)


def _companions(table: Table, end: str) -> list[int]:
    header = table.headers[table.columns[end]]
    if end in table.own_options.columns or not vocabulary.end_rank(header, end):
        return []
    alike = ranked(table, partial(vocabulary.end_rank, end=end))
    return [c for c in alike if vocabulary.names_an_end(table.headers[c], end) == vocabulary.names_an_end(header, end)]
