"""Flows that are not simply the number in one column: sums of columns, averages, and negative rows."""

import re
from collections.abc import Sequence

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.names import counted, loose_words, quoted
from fuzzyhub.io.reading.options import NONE, Question
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import PLUS, pick_first, reference, unused
from fuzzyhub.io.reading.tables.quantities import names_a_weight, unit_in
from fuzzyhub.io.reading.tables.table import Draft, Table
from fuzzyhub.io.reading.tables.units import period_in
from fuzzyhub.io.reading.tables.values import read_numbers

_DOCUMENTS = (
    r"orders?|shipments?|deliver(y|ies)|loads?|trips?|drops?|consignments?|sendung(en)?|auftrage?|"
    r"lieferung(en)?|commandes?|envois?|livraisons?|pedidos?|envios?|spedizion[ei]|ordin[ei]|zending(en)?"
)
_AVERAGE = r"\b(average|avg|ave|mean|durchschnitt\w*|mittl\w+|moyen(ne)?|medi[oa]|promedio|gemiddeld\w*)\b"
_FOR_EACH = rf"\b(per|pro|je|par|por) ({_DOCUMENTS})\b"
_A_NUMBER = r"number|num|no|nb|nbr|n|count|total|of|de|di|anzahl|nombre|numero|aantal"
_COUNT = rf"(({_A_NUMBER}) )*({_DOCUMENTS})( count)?( (per|pro|par|por) \w+)?|count|anzahl|frequency"
# Fewer rows than this may all be negative by mistake.
_ENOUGH_ISSUES = 3


def offer_of_a_sum(table: Table, columns: Sequence[int]) -> dict[str, str]:
    """The choice to add columns up, such as one for each product, unless they are in different units."""
    headers = [table.headers[column] for column in columns]
    units = {unit_in(header) or names_a_weight(header) for header in headers}
    if table.kind != "flows" or len(columns) < 2 or len(units) > 1:
        return {}
    names = [table.grid.letter(c) if PLUS in table.headers[c] else reference(table, c) for c in columns]
    return {PLUS.join(names): "add them all together"}


def find_count(table: Draft, numeric: list[int]) -> None:
    """An average for one order is a flow only when multiplied by the orders. One for a week is a flow as it is."""
    header = table.header_of("flow")
    if re.search(f"{_AVERAGE}|{_FOR_EACH}", _plain(header)) and not period_in(header):
        counts = [c for c in unused(table) if c in numeric and _is_count(table.headers[c])]
        pick_first(table, "count", counts, needed=True)


def added_columns(table: Table) -> list[int]:
    return [column for meaning, column in table.columns.items() if meaning.startswith(f"flow{PLUS}")]


def whole_flows(table: Table, body: Grid, values: dict[str, Vector]) -> dict[str, Vector]:
    """With the further columns added, and an average multiplied by its count."""
    header = table.header_of("flow")
    if added := added_columns(table):
        parts = read_numbers(table, body, body.codes[:, added], added, signed=True)
        values = values | {"flow": np.nansum(np.column_stack([values["flow"], parts]), axis=1)}
        table.note(f"each flow is the sum of {quoted([header, *(table.headers[column] for column in added)])}.")
    if (column := table.columns.get("count")) is not None:
        counts = read_numbers(table, body, body.codes[:, [column]], [column])[:, 0]
        values = {name: own * counts for name, own in values.items()}
        cause = f'"{header}" was read as an average, and multiplied by "{table.headers[column]}".'
        table.warn(cause, table.option("columns", NONE, "count"))
    return values


def without_negatives(table: Table, body: Grid, lanes: Indices, flows: Vector) -> Vector:
    """Returns stand among sales as negative rows, and a stock ledger writes every issue so."""
    is_negative, choice = flows < 0, table.options.negatives
    if not (count := int(is_negative.sum())):
        return flows
    column, first = table.columns["flow"], int(np.argmax(is_negative))
    if choice is None and count >= _ENOUGH_ISSUES and not (flows > 0).any():
        choice = "issues"
    if choice is None and table.faults:
        table.report(body, is_negative, lambda row: f'"{body.text(row, column)}" is negative.', [column])
        table.raise_faults()
    if choice is None:
        others = f", as in {counted(count - 1, 'more row')}" if count > 1 else ""
        raise Question(
            Notice(f'"{body.text(first, column)}" is negative{others}. What are such rows?', body.at(first, column)),
            "negatives",
            {
                "drop": "returns, to be left out",
                "net": "corrections, to be taken off their lanes",
                "issues": "goods that were sent: leave out the positive rows",
            },
        )
    sent, back = np.maximum(flows, 0), np.maximum(-flows, 0)
    done = {"drop": "left out", "net": "taken off their lanes", "issues": "read as the goods sent"}
    cause = f"{counted(count, 'negative row')}, of {np.nansum(back):,.7g} in all, {done[choice]}."
    table.warn(cause, table.option("negatives"))
    if choice != "net":
        return sent if choice == "drop" else back
    gross, returned = (np.bincount(lanes, np.nan_to_num(own)) for own in (sent, back))
    kept = np.divide(np.maximum(gross - returned, 0), gross, out=np.zeros(len(gross)), where=gross > 0)
    return sent * kept[lanes]


def _is_count(header: str) -> bool:
    """ "Orders" and "Order count" count, but "Order" numbers them."""
    words = _plain(header)
    return bool(re.fullmatch(_COUNT, words)) and not vocabulary.numbers_a_document(header)


def _plain(header: str) -> str:
    return " ".join(loose_words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200]).replace("Ø", "avg ")))
