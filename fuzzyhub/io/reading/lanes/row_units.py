"""The step that brings the values of a long table into one unit."""

import re

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.cells.numbers import is_number, spellings_of
from fuzzyhub.io.reading.names import loose_key, name_key, quoted
from fuzzyhub.io.reading.options import ANY, Question
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import TOP_ROWS, find_column, reference, unused
from fuzzyhub.io.reading.tables.quantities import (
    Unit,
    basis_in,
    common_unit,
    factor,
    length_in,
    names_a_weight,
    unit_in,
    unit_of_cell,
)
from fuzzyhub.io.reading.tables.table import Table
from fuzzyhub.io.reading.tables.values import numbers_or_none, plain_unit
from fuzzyhub.io.reading.tables.vocabulary import Fit

_MOST_UNITS = 20
_PRICE_UNITS = ("per", "priceunit", "pricingunit", "preiseinheit")


def in_one_unit(table: Table, body: Grid, values: dict[str, Vector]) -> tuple[Table, dict[str, Vector]]:
    """The values converted by any column of units, and the table with the unit that they then have."""
    unit = _stated_unit(table, body)
    if table.kind == "costs":
        values = {"cost": values["cost"] / _price_units(table, body)}
    for column in _unit_columns(table, body):
        distinct, positions = body.distinct(body.codes[:, column])
        texts = body.texts_of(distinct)
        units = {text: own for text in texts if (own := unit_of_cell(text))}
        is_known = len(units) == len(list(filter(None, texts)))
        target = common_unit(list(units.values()), unit) if is_known else None
        if target is None or (not target.is_physical and len(set(units.values())) > 1):
            if len({plain_unit(name_key(text)) for text in texts if text}) > 1:
                table.raise_faults()
                raise _which_rows(table, column, texts)
            continue
        factors = np.array([(factor(units[text], target) or 1.0) if text else 1.0 for text in texts])
        if (factors != 1).any():
            is_rate = table.kind == "costs" and target.kind != "length"
            values = {name: own * (1 / factors if is_rate else factors)[positions] for name, own in values.items()}
            table.warn(
                f'"{table.headers[column]}" is {quoted(units)}, so all were converted to {target.name}.',
                table.option("where", ANY, reference(table, column)),
            )
        return table.after_step(unit=target, columns={**table.columns, "unit": column}), values
    return table.after_step(unit=unit), values


def _stated_unit(table: Table, body: Grid) -> Unit | None:
    """That of the header, or else the one that stands with the numbers, as in "12 kg"."""
    header = table.header_of(table.value_name)
    if table.kind == "costs":
        before = re.fullmatch(r"(.+?)[ _-]*(?:rate|price|tariff)s?\b.*", header, re.IGNORECASE)  # "FTL rate"
        unit = basis_in(header) or (unit_of_cell(before[1]) if before else None)
        return unit if unit and unit.kind != "length" else None
    if "flow" not in table.columns or unit_in(header):
        return unit_in(header)
    written = spellings_of(body, body.distinct(body.codes[:, table.columns["flow"]])[0]).units.unique().to_pylist()
    return common_unit([unit for text in written if (unit := unit_of_cell(text))], None)


def _price_units(table: Table, body: Grid) -> Vector | float:
    """An ERP system gives a price, and under "Per" the number of units that it is for."""
    settled = {find_column(table, header) for header in table.own_options.where}
    for column in (column for column in unused(table) if column not in settled):
        header = table.headers[column]
        if loose_key(header) in _PRICE_UNITS and (counts := numbers_or_none(table, body, column)) is not None:
            if (counts > 1).any():
                table.warn(
                    f'each cost was divided by "{header}".', table.option("where", ANY, reference(table, column))
                )
            return np.where(counts > 0, counts, 1.0)
    return 1.0


def _unit_columns(table: Table, body: Grid) -> list[int]:
    """A column of units is known by what it holds, or by its header. A pack size such as 24 is no unit."""
    own, name = table.own_options, table.value_name
    as_they_stand = {find_column(table, header) for header, values in own.where.items() if values == ANY}
    chosen_by_hand = {find_column(table, header) for header in own.where}
    columns = [table.columns["unit"]] if "unit" in table.columns else [] if "unit" in own.columns else unused(table)
    found = []
    for column in (column for column in columns if column not in as_they_stand):
        header, distinct = table.headers[column], body.distinct(body.codes[:, column])[0]
        texts = [name_key(text) for text in body.texts_of(distinct[:_MOST_UNITS]) if text]
        if not texts or (column in chosen_by_hand and not all(map(unit_of_cell, texts))):
            continue
        are_sizes = 2 * sum(text[0].isdigit() for text in texts) > len(texts) and table.kind == "flows"
        is_named = vocabulary.is_unit(header, name) or (name == "cost" and _are_bases(header, texts))
        # One code alone, such as "T" or "M", may mean anything.
        is_evident = len(distinct) <= _MOST_UNITS and len(texts) > 1 and vocabulary.are_units(header, texts, name)
        is_its_own = (is_named or is_evident) and not are_sizes and not _belongs_elsewhere(table, body, column, texts)
        if "unit" in table.columns or is_its_own:
            found.append(column)
    return found


def _are_bases(header: str, texts: list[str]) -> bool:
    is_named = not {"basis", "per", "uom", "unit", "einheit", "preiseinheit", "base", "unidad", "unite"}.isdisjoint(
        vocabulary.header_words(header)
    )
    return any(map(basis_in, texts)) or (is_named and any(map(unit_of_cell, texts)))


def _belongs_elsewhere(table: Table, body: Grid, column: int, texts: list[str]) -> bool:
    """Whether a column of units describes another quantity than the value, as "Weight unit" does beside pallets."""
    header, kinds = table.header_of(table.value_name), {unit.kind if (unit := unit_of_cell(t)) else "" for t in texts}
    left = table.headers[column - 1] if column and column - 1 != table.columns.get(table.value_name) else ""
    follows_a_quantity = vocabulary.value_fit(left, "flow") > Fit.VAGUE and bool(
        is_number(body, body.codes[:TOP_ROWS, column - 1]).any()
    )
    if table.kind == "costs":
        if not kinds - {""}:
            return False  # Currencies.
        is_distance = table.key == "distances" or vocabulary.cost_kind(header) == "distance" or length_in(header)
        is_total = vocabulary.cost_kind(header) == "total" or follows_a_quantity
        return "length" not in kinds if is_distance and not basis_in(header) else is_total or "length" in kinds
    if "flow" not in table.columns:
        return False
    own = unit_in(header)
    if (own and own.kind not in kinds) or (names_a_weight(header) and "weight" not in kinds):
        return True
    if names_a_weight(table.headers[column]):
        others = (table.headers[other] for other in unused(table) if other != column)
        return not names_a_weight(header) and any(map(names_a_weight, others))
    if own and any(_names_no_unit(table.headers[other]) for other in unused(table) if other != column):
        return True  # Beside "Weight (kg)", it is the unit of "Quantity".
    if not follows_a_quantity or unit_in(left):
        return False
    return kinds == {"weight"} if names_a_weight(left) else True


def _names_no_unit(header: str) -> bool:
    return vocabulary.value_fit(header, "flow") > Fit.VAGUE and not unit_in(header)


def _which_rows(table: Table, column: int, texts: list[str]) -> Question:
    units = {name_key(text): text for text in texts[:_MOST_UNITS] if text}.values()
    return table.question(
        f'the column "{table.headers[column]}" mixes {quoted(units)}, and the {table.kind} need one '
        "unit. Which rows count? To count them all, convert them in the file first.",
        "where",
        {text: f"only those in {text}" for text in units} | {ANY: "all: they are in one unit"},
        reference(table, column),
    )
