"""The header of a sites table, and the meaning of each of its columns."""

from functools import partial

import numpy as np

from fuzzyhub.core.base.notices import Option
from fuzzyhub.io.reading.cells.degrees import is_point
from fuzzyhub.io.reading.cells.grid import Codes, Grid
from fuzzyhub.io.reading.cells.numbers import is_number
from fuzzyhub.io.reading.options import NONE
from fuzzyhub.io.reading.places import postcodes
from fuzzyhub.io.reading.tables import roles, vocabulary
from fuzzyhub.io.reading.tables.columns import (
    TOP_ROWS,
    has_chosen_headers,
    pick,
    pick_first,
    ranked,
    reference,
    unused,
    which_column,
)
from fuzzyhub.io.reading.tables.table import Draft, Table
from fuzzyhub.io.reading.tables.units import period_in
from fuzzyhub.io.reading.tables.vocabulary import PLACE_PARTS, Fit

AXES = (("lon", "lat"), ("x", "y"))
_COORDINATES = {"lat", "lon", "x", "y"}
_HEADED = ("id", "name", "lat", "lon", "x", "y", "opening_cost", "capacity", "handling")


def header_row(table: Table) -> int | None:
    grid = table.grid
    has_numbers = is_number(grid, grid.codes[:TOP_ROWS]).sum(axis=1) > 0

    def evidence(row: int) -> tuple[bool, int, bool]:
        cells = [] if has_numbers[row] else grid.row(row)
        meanings = sum(any(vocabulary.site_fit(cell, name) for cell in cells) for name in _HEADED)
        return bool(cells) and has_chosen_headers(table, row), meanings, bool(meanings) and all(cells)

    best = max(range(len(has_numbers)), key=evidence)
    if any(evidence(best)):
        return best
    first_with_numbers = int(np.argmax(has_numbers))
    return first_with_numbers - 1 if first_with_numbers else None


def find_site_columns(table: Draft, body: Grid) -> None:
    """Fill in `table.columns`."""
    sample = body.codes[: 10 * TOP_ROWS]
    numeric = 2 * is_number(body, sample).sum(axis=0) > np.count_nonzero(sample, axis=0)
    for meaning in ("lat", "lon", "x", "y"):
        pick(table, meaning, _fit(meaning))
    stated = [column for column in unused(table) if _fit("opening_cost")(table.headers[column]) > Fit.VAGUE]
    # Beside "Fixed cost per year", a "Setup cost" is not the fixed cost.
    recurring = [column for column in stated if period_in(table.headers[column])]
    pick(table, "opening_cost", _fit("opening_cost"), recurring or stated)
    for meaning in ("capacity", "handling", "opening_cost"):
        pick_first(table, meaning, ranked(table, _fit(meaning)), needed=is_needed(table, meaning))
    _find_one_off_costs(table)
    _find_roles(table, body, sample)
    if not _COORDINATES & {*table.columns, *table.own_options.columns}:
        _find_points(table, body, sample)
    _find_labels(table, body, sample, numeric)
    _complete_axes(table, body, [column for column in unused(table) if numeric[column]])
    labels = [table.columns[meaning] for meaning in ("id", "name") if meaning in table.columns]
    for part in PLACE_PARTS:
        fit = partial(vocabulary.place_fit, part=part)
        suited = ranked(table, fit) or [column for column in labels if fit(table.headers[column])]
        pick_first(table, part, _where_goods_go(table, suited, part))
    if not {"postcode", "city"} & set(table.columns):
        addresses = ranked(table, vocabulary.is_address)
        pick_first(table, "city", [column for column in addresses if _holds_postcodes(body, sample[:, column])])


def _where_goods_go(table: Table, columns: list[int], part: str) -> list[int]:
    """A shipping address goes before any other, and a billing address counts only where there is no other."""
    headers = table.headers
    if any(map(vocabulary.is_shipping_address, headers)):
        shipping = [column for column in columns if vocabulary.is_shipping_address(headers[column])]
        if shipping or part in ("city", "postcode"):
            return shipping or [
                c for c in columns if vocabulary.part_of(headers[c]) == part and not vocabulary.party_in(headers[c])
            ]
        return [column for column in columns if not vocabulary.is_billing_address(headers[column])]
    return sorted(columns, key=lambda column: vocabulary.is_billing_address(headers[column]))


def _holds_postcodes(body: Grid, cells: Codes) -> bool:
    return 2 * sum(bool(postcodes.in_label(text)) for text in body.texts_of(cells)) > int(np.count_nonzero(cells))


def is_needed(table: Table, meaning: str) -> bool:
    """Whether a column will be used, so that a doubt about it must be settled and a fault in it corrected."""
    return meaning in table.own_options.columns or meaning in table.options.site_figures


def _fit(meaning: str) -> partial[Fit]:
    return partial(vocabulary.site_fit, meaning=meaning)


def _find_one_off_costs(table: Draft) -> None:
    for meaning in ("cost_to_open", "cost_to_close"):
        pick_first(table, meaning, ranked(table, _fit(meaning)))
    if "cost_to_open" in table.columns and "opening_cost" not in table.columns:
        header = table.headers[table.columns["cost_to_open"]]
        table.note(f'"{header}" was read as paid once, and not as a fixed cost.', Option("one_off_costs_from_sites"))


def _find_roles(table: Draft, body: Grid, sample: Codes) -> None:
    for meaning in ("candidate", "today"):
        # "Candidate" may also head the candidates' names.
        suited = ranked(table, partial(roles.marks, meaning=meaning))
        answers = [c for c in suited if body.matching(sample[:, c], f"{roles.YES}|{roles.NO}").mean() > 0.5]
        pick_first(table, meaning, answers)
    typed = ranked(table, _fit("type"))
    texts = {column: set(body.texts_of(sample[:, column])) for column in typed}
    kinds = [column for column in typed if any(map(roles.role_of_type, texts[column]))]
    statuses = [column for column in kinds if any(map(roles.says_present, texts[column]))]
    pick_first(table, "type", [column for column in kinds if column not in statuses] or kinds)
    pick_first(table, "today", [column for column in statuses if column in unused(table)])


def _find_labels(table: Draft, body: Grid, sample: Codes, numeric: np.ndarray) -> None:
    filled = np.count_nonzero(sample, axis=0)
    present = [column for column in unused(table) if body.codes[:, column].any()]
    distinctive = [column for column in present if 2 * np.count_nonzero(np.unique(sample[:, column])) > filled[column]]
    sure = [column for column in present if _fit("id")(table.headers[column]) > Fit.VAGUE]
    pick(table, "id", _fit("id"), sure or distinctive)
    pick(table, "name", _fit("name"), present)
    words = [column for column in unused(table) if column in distinctive and not numeric[column]]
    if "id" not in table.columns:
        codes = [column for column in present if vocabulary.place_fit(table.headers[column], "postcode")]
        labels = [table.columns["name"]] if "name" in table.columns else words or codes
        if len(labels) != 1:
            if not unused(table):
                raise table.error("there is no column of site ids. Add one, headed id.")
            raise which_column(table, "id", unused(table))
        table.columns["id"] = labels[0]
    elif (
        "name" not in {*table.columns, *table.own_options.columns} and numeric[table.columns["id"]] and len(words) == 1
    ):
        table.columns["name"] = words[0]


def _find_points(table: Draft, body: Grid, sample: Codes) -> None:
    """One column may hold both coordinates, as maps and GIS programs write them."""
    for column in unused(table):
        cells = sample[sample[:, column] != 0, column]
        if len(cells) and all(map(is_point, body.texts_of(cells))):
            table.columns.update(lat=column, lon=column)
            table.note(f'the latitude and the longitude were both taken from "{reference(table, column)}".')
            return


def _complete_axes(table: Draft, body: Grid, numeric: list[int]) -> None:
    """Ask for half a pair of coordinates, and about two columns of fractions under unknown headers."""
    fractions = [column for column in numeric if body.matching(body.codes[:TOP_ROWS, column], r"[.,]\d").any()]
    chosen = table.own_options.columns
    if not _COORDINATES & {*table.columns, *chosen} and len(fractions) > 1:
        raise which_column(table, "lat", fractions, {NONE: "there is no latitude"})
    for pair in AXES:
        missing = [axis for axis in pair if axis not in table.columns]
        if len(missing) == 1:
            if any(chosen.get(axis) == NONE for axis in pair):
                table.forget(pair)
            elif numeric:
                raise which_column(table, missing[0], numeric)
            else:
                raise table.error(f'there is no column "{missing[0]}". Coordinates need both {" and ".join(pair)}.')
