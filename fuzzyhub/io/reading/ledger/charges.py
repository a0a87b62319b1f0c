"""What each shipment cost, with the slips of an export either mended or named."""

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.io.reading.cells.grid import Grid, combinations
from fuzzyhub.io.reading.lanes.repeats import TELLING_SHARE, Repeats, charges_once, differ_within
from fuzzyhub.io.reading.names import counted, name_key, quoted
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import ranked, unused
from fuzzyhub.io.reading.tables.table import Table
from fuzzyhub.io.reading.tables.values import plain_unit, read_numbers

_MOST_CURRENCIES = 20


def read_charges(table: Table, body: Grid, lanes: Indices, quantities: Vector) -> Vector:
    """NaN where a row has none. `lanes` numbers each row's lane."""
    column = table.columns["charge"]
    if mixed := mixed_currencies(table, body):
        header, currencies = mixed
        raise table.error(
            f'"{header}" mixes {quoted(currencies)}, so the charges cannot be added up. Convert them to one currency.'
        )
    codes = body.codes[:, [column]]
    charges = read_numbers(table, body, codes * ~body.matching(codes, vocabulary.UNKNOWN), [column], signed=True)[:, 0]
    table.raise_faults()
    if not (charges > 0).any():
        raise table.error(f'"{table.headers[column]}" has no positive charge, so it cannot say what was paid.')
    if table.options.repeated_charges == "each":
        return charges
    return _with_invoices_once(table, body, lanes, quantities, charges)


def mixed_currencies(table: Table, body: Grid) -> tuple[str, list[str]] | None:
    """The header and the values of a column that names several currencies."""
    for column in unused(table):
        header, texts = table.headers[column], body.texts_of(body.distinct(body.codes[:, column])[0][:_MOST_CURRENCIES])
        units = {plain_unit(name_key(text)): text for text in texts if text}
        if len(units) > 1 and vocabulary.are_currencies(header, list(units.values())):
            return header, list(units.values())
    return None


def note_unpriced(table: Table, charges: Vector, quantities: Vector) -> None:
    kinds = {"blank": np.isnan(charges), "zero": charges == 0, "negative": charges < 0}
    found = [f"{kind} in {counted(int(rows.sum()), 'row')}" for kind, rows in kinds.items() if rows.any()]
    if not found:
        return
    share = quantities[~(charges > 0)].sum() / max(quantities.sum(), 1e-300)
    credit = -charges[charges < 0].sum()
    credits = f" The credits of {credit:,.0f} in all were not taken off what was paid." if credit else ""
    table.warn(
        f'"{table.header_of("charge")}" is {" and ".join(found)}, with {share:.1%} of the volume. These count as '
        f"demand, but are neither fitted nor set against the model.{credits}"
    )


def _with_invoices_once(table: Table, body: Grid, lanes: Indices, quantities: Vector, charges: Vector) -> Vector:
    """An export may repeat an invoice's total on each of its rows. The rows then share it by their quantities."""
    header, is_priced = table.header_of("charge"), charges > 0
    if (shared := charges_once(table, body, "charge", quantities, charges)) is not None:
        return shared
    amounts = body.codes[:, table.columns["charge"]]
    invoices = _occasions(table, body, lanes, amounts)
    # A minimum charge, or a price from a card, comes again on other occasions. An invoice's total does not.
    repeats = differ_within(invoices, quantities) & ~differ_within(combinations(lanes, amounts)[1], invoices)
    repeats &= is_priced
    if table.options.repeated_charges == "once":
        shared = Repeats(header, invoices, is_priced, is_stated=True).shared(charges, quantities)
        table.note(f'where rows of one shipment repeat "{header}", it was counted once, and shared by quantity.')
        return shared
    if repeats.sum() > TELLING_SHARE * is_priced.sum():
        rows, example = counted(int(repeats.sum()), "row"), body.row_numbers[np.argmax(repeats)]
        table.warn(
            f'{rows}, such as row {example}, repeat the "{header}" of another size on the same lane. '
            "If that is an invoice's total, count it once.",
            table.option("repeated_charges", "once"),
        )
    return charges


def _occasions(table: Table, body: Grid, lanes: Indices, amounts: np.ndarray) -> Indices:
    """Rows of one lane and one amount that have the same date, or without dates that follow each other."""
    dates = [table.columns["date"]] if "date" in table.columns else ranked(table, vocabulary.dating)
    if dates:
        return combinations(lanes, amounts, body.codes[:, dates[0]])[1]
    return np.cumsum((np.diff(lanes, prepend=-1) != 0) | (np.diff(amounts, prepend=-1) != 0)) - 1
