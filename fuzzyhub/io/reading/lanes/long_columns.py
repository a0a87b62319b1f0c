"""The columns of a long table of flows or costs."""

from functools import partial

import numpy as np

from fuzzyhub.core.lanes import CORNER_NAMES
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.cells.numbers import is_number
from fuzzyhub.io.reading.history.dates import is_period_name
from fuzzyhub.io.reading.options import COUNT_ROWS
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import TOP_ROWS, pick, ranked, reference, unused, which_column
from fuzzyhub.io.reading.tables.table import Table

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
    _find_ends(table, filled)
    if table.kind == "flows":
        for corner in CORNER_NAMES:
            pick(table, corner, partial(vocabulary.is_corner, corner=corner))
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


def _find_ends(table: Table, filled: list[int]) -> None:
    """Both ends are read alike: an origin's id is not paired with a destination's name if there is a choice."""
    ranks = [
        {column: rank for column in unused(table) if (rank := vocabulary.end_rank(table.headers[column], end))}
        for end in ENDS
    ]
    best = [{c: rank % 10 for c, rank in own.items() if rank // 10 == max(own.values()) // 10} for own in ranks]
    shared_kinds = set(best[0].values()) & set(best[1].values())
    for end, kinds, rivals in zip(ENDS, best, ranks, strict=True):
        among = [column for column, kind in kinds.items() if kind in shared_kinds] or list(kinds)
        only_regions = all(vocabulary.is_region(table.headers[column]) for column in among)
        if (
            end not in table.own_options.columns
            and only_regions
            and not all(vocabulary.is_region(table.headers[c]) for c in rivals)
        ):
            raise which_column(table, end, list(rivals))
        pick(
            table, end, partial(vocabulary.end_rank, end=end), [column for column in among if column in filled] or among
        )


def _needs_no_value(table: Table) -> bool:
    return table.own_options.columns.get("flow") == COUNT_ROWS or {"top_low", "top_high"} <= set(table.columns)


def _find_value(table: Table, numeric: list[int], filled: list[int]) -> None:
    rank = partial(vocabulary.value_rank, value=table.value_name)
    # A column of words such as "Weight unit" is no rival, but a value column full of faults is still the one.
    suited = ranked(table, rank)
    among = [column for column in suited if column in numeric or rank(table.headers[column]) == 3]
    # "Amount" is often money, so it does not win against a column of numbers under an unknown header.
    rivals = [column for column in unused(table) if column in numeric and _is_unknown(table.headers[column])]
    if among and rank(table.headers[among[0]]) == 1 and rivals and table.value_name not in table.own_options.columns:
        raise which_column(table, table.value_name, sorted(among + rivals))
    pick(table, table.value_name, rank, among or suited)
    if table.value_name in table.columns and len(among) > 1:
        table.note(f'the {table.kind} were taken from "{reference(table, table.columns[table.value_name])}".')


def _is_unknown(header: str) -> bool:
    return bool(header) and not (vocabulary.is_known(header) or is_period_name(header))


def _find_missing_ends(table: Table, numeric: list[int]) -> None:
    """Ask for an end that no header names."""
    free = [column for column in unused(table) if not vocabulary.date_rank(table.headers[column])]
    may_be_demand = table.kind == "flows" and "origin" not in table.columns
    if may_be_demand and _is_demand_list(table, free, numeric):
        return
    for end in ENDS:
        if end in table.columns:
            continue
        if not free:
            raise table.error(
                f"there is no {end} column. A list needs an origin, a destination and a {table.value_name}."
            )
        question = which_column(table, end, free)
        if may_be_demand and "destination" in table.columns:
            text = "which column holds the origin? If all comes from one factory, name it instead (--factory SITE)."
            raise table.question(text, "columns", question.choices, end)
        raise question


def _is_demand_list(table: Table, free: list[int], numeric: list[int]) -> bool:
    """A list with one column of places is the demand on a factory. That column becomes the destination."""

    def rank(column: int) -> int:
        header = table.headers[column]
        is_row_number = column in numeric and vocabulary.site_rank(header, "id") < 4
        return (vocabulary.site_rank(header, "id") or vocabulary.site_rank(header, "name")) * (
            1 if is_row_number else 10
        )

    about_site = [
        column for column in free if rank(column) or vocabulary.end_rank(table.headers[column], "destination")
    ]
    others = [column for column in free if column not in numeric and column not in about_site]
    if about_site or "destination" in table.columns:
        others = [column for column in others if not vocabulary.is_region(table.headers[column])]
    if "destination" not in table.columns:
        if not about_site and len(others) != 1:
            return False
        if about_site and others and not table.options.factory:
            return False
        table.columns["destination"] = max(about_site, key=rank) if about_site else others.pop()
    return bool(table.options.factory) or not others


def _settle_value(table: Table, numeric: list[int]) -> None:
    name = table.value_name
    free = [column for column in unused(table) if column in numeric]
    if len(free) == 1:
        header = table.headers[free[0]]
        means_otherwise = vocabulary.is_known(header) and not vocabulary.value_rank(header, name)
        if not means_otherwise and len(unused(table)) == 1:
            table.columns[name] = free[0]
            table.note(f'the {table.kind} were taken from "{reference(table, free[0])}", the only other column.')
            return
    if table.kind == "costs" and not unused(table):
        raise table.error("there is no cost column. A list needs an origin, a destination and a cost.")
    if not free and (corners := [corner for corner in CORNER_NAMES if corner in table.columns]):
        raise table.error(f'there is {" and ".join(corners)}, but no likely flow. Add a column headed "flow".')
    counting = {COUNT_ROWS: "no column: each row is one shipment"} if table.kind == "flows" else None
    question = which_column(table, name, free or unused(table), counting)
    if counting and sum(is_period_name(table.headers[column]) for column in free) > 1:
        text = "which column holds the flow? To use all the periods, read them as a history (--history)."
        raise table.question(text, "columns", question.choices, name)
    raise question


def _companions(table: Table, end: str) -> list[int]:
    rank = partial(vocabulary.end_rank, end=end)
    own = rank(table.headers[table.columns[end]])
    if end in table.own_options.columns:
        return []
    if not own:
        return ranked(table, partial(vocabulary.site_rank, meaning="name"))
    return [column for column in ranked(table, rank) if rank(table.headers[column]) // 10 == own // 10]
