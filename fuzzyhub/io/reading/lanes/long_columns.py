"""The step that gives the columns of a long table their meanings."""

from functools import partial

import numpy as np

from fuzzyhub.core.data.lanes import CORNER_NAMES
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.cells.numbers import is_number
from fuzzyhub.io.reading.history.dates import is_period_name
from fuzzyhub.io.reading.lanes.amounts import find_count, offer_of_a_sum
from fuzzyhub.io.reading.lanes.by_product import find_product
from fuzzyhub.io.reading.lanes.end_columns import find_ends, settle_ends, with_derived_ends
from fuzzyhub.io.reading.lanes.end_details import describe_ends
from fuzzyhub.io.reading.lanes.spend import find_spend
from fuzzyhub.io.reading.options import COUNT_ROWS
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import (
    ENDS,
    TOP_ROWS,
    pick,
    ranked,
    reference,
    unused,
    which_column,
    with_blank_ids_filled,
)
from fuzzyhub.io.reading.tables.quantities import basis_in
from fuzzyhub.io.reading.tables.table import Draft, Table
from fuzzyhub.io.reading.tables.units import flow_unit_in
from fuzzyhub.io.reading.tables.vocabulary import Fit


def find_lane_columns(table: Draft, body: Grid) -> Grid:
    """Fill in `table.columns`. Returns the rows, with a column for each end that had none of its own."""
    sample = body.only_rows(np.s_[:: 1 + len(body) // (10 * TOP_ROWS)])
    numbers = is_number(sample, sample.codes).sum(axis=0)
    numeric = np.flatnonzero(2 * numbers > np.count_nonzero(sample.codes, axis=0)).tolist()
    if not any(table.headers) and not table.columns and body.width == 3 and 2 in numeric:
        table.columns.update(origin=0, destination=1, **{table.value_name: 2})
        table.note(f"there is no header, so the columns were read as origin, destination and {table.value_name}.")
    filled = np.flatnonzero(body.codes.any(axis=0)).tolist()
    if table.beside.products:
        find_product(table, sample)
    find_ends(table, sample, filled)
    if table.kind == "flows":
        for corner in CORNER_NAMES:
            pick(table, corner, partial(vocabulary.is_corner, corner=corner))
    _find_value(table, sample, numeric)
    body = with_derived_ends(table, body)
    settle_ends(table, sample, numeric)
    describe_ends(table, body)
    pairs = [(table.columns[end], table.columns[f"{end}_name"]) for end in ENDS if f"{end}_name" in table.columns]
    body = with_blank_ids_filled(table, body, pairs)
    if table.value_name not in table.columns and not _needs_no_value(table):
        _settle_value(table, numeric)
    if table.kind == "flows":
        find_count(table, numeric)
        find_spend(table, sample, numeric)
    if table.kind == "flows" and table.options.history:
        pick(table, "date", vocabulary.dating, filled)
        if "date" not in table.columns:
            if not unused(table):
                raise table.error("a history needs a column of dates or periods, and there is none.")
            raise which_column(table, "date", unused(table))
    return body


def _needs_no_value(table: Table) -> bool:
    return table.own_options.columns.get("flow") == COUNT_ROWS or {"top_low", "top_high"} <= set(table.columns)


def _find_value(table: Draft, sample: Grid, numeric: list[int]) -> None:
    name, headers = table.value_name, table.headers
    if name in table.own_options.columns or name in table.columns:
        return
    fit = partial(vocabulary.value_fit, value=name)
    # A column of words such as "Weight unit" is no rival, but a value column full of faults is still the one.
    suited = ranked(table, fit)
    if table.key == "distances":
        suited = ranked(table, vocabulary.names_a_distance) or suited
    if set(numeric) & set(unused(table)):  # In trade figures, "Flow" is Import or Export.
        suited = [c for c in suited if not sample.matching(sample.codes[:, c], r"^\pL{4,}\D*$").all()]
    among = [column for column in suited if column in numeric or fit(headers[column]) == Fit.EXACT]
    in_unit = [
        column for column in among if table.beside.flow_unit and flow_unit_in(headers[column]) == table.beside.flow_unit
    ]
    if len(among) > 1 and len(in_unit) == 1 and fit(headers[among[0]]) < Fit.EXACT:
        table.columns[name] = in_unit[0]
        table.warn(
            f'the flows were taken from "{headers[in_unit[0]]}", since the capacities are in {table.beside.flow_unit}.'
        )
        return
    if among and (rivals := _rivals(table, sample, among[0], numeric)):
        raise which_column(table, name, sorted(among + rivals))
    pick(table, name, fit, among or suited, partial(offer_of_a_sum, table))
    if name in table.columns and len(among) > 1:
        table.warn(f'the {table.noun}s were taken from "{reference(table, table.columns[name])}".')


def _rivals(table: Table, sample: Grid, best: int, numeric: list[int]) -> list[int]:
    """Numbers under unknown headers, where the best header is as vague as "Amount" or its column is often empty."""
    unknown = [column for column in unused(table) if column in numeric and _is_unknown(table.headers[column])]
    fit = vocabulary.value_fit(table.headers[best], table.value_name)
    if fit != Fit.GOOD or table.kind == "costs":
        return unknown if fit == Fit.VAGUE else []
    is_idle = ~sample.matching(sample.codes[:, best], "[1-9]")
    return [
        column for column in unknown if 2 * (is_idle & sample.matching(sample.codes[:, column], "[1-9]")).mean() > 1
    ]


def _is_unknown(header: str) -> bool:
    return bool(header) and not (vocabulary.is_known(header) or is_period_name(header))


def _settle_value(table: Draft, numeric: list[int]) -> None:
    name = table.value_name
    free = [column for column in unused(table) if column in numeric]
    if len(free) == 1:
        header = table.headers[free[0]]
        means_otherwise = vocabulary.is_known(header) and not vocabulary.value_fit(header, name)
        is_a_rate = name == "cost" and basis_in(header)
        if (is_a_rate or not means_otherwise) and len(unused(table)) == 1:
            table.columns[name] = free[0]
            table.note(f'the {table.noun}s were taken from "{reference(table, free[0])}", the only other column.')
            return
    if table.kind == "costs" and not unused(table):
        raise table.error(f"there is no {table.noun} column. A list needs an origin, a destination and a {table.noun}.")
    if not free and (corners := [corner for corner in CORNER_NAMES if corner in table.columns]):
        raise table.error(f'there is {" and ".join(corners)}, but no likely flow. Add a column headed "flow".')
    counting = {COUNT_ROWS: "no column: each row is one shipment"} if table.kind == "flows" else None
    unknown = [column for column in free if _is_unknown(table.headers[column])]
    question = which_column(table, name, free or unused(table), offer_of_a_sum(table, unknown) | (counting or {}))
    if counting and sum(is_period_name(table.headers[column]) for column in free) > 1:
        text = "which column holds the flow? To use all the periods, read them as a history."
        raise table.question(text, "columns", question.choices, name, [table.option("history")])
    raise question
