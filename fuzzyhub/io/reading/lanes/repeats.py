"""A total that an export repeats on each line of its order, shipment or invoice."""

import re
from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Vector
from fuzzyhub.io.reading.cells.grid import Grid, combinations
from fuzzyhub.io.reading.names import loose_words
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import ranked
from fuzzyhub.io.reading.tables.table import Table

_NEARLY_ALL = 0.9
# Repeats in fewer of the rows than this may be chance.
TELLING_SHARE = 0.02
# Under a header that does not say whose figure it is, so many documents must repeat it.
_ENOUGH_DOCUMENTS = 3
_OF_A_LINE = r"\b(lines?|items?|sku|piece|position\w*|pos|zeile\w*|ligne|linea|riga|regel\w*|article|artikel\w*)\b"
_A_TOTAL = r"\b(tota+le?|gesamt\w*)\b"
# "Order quantity" is what one line orders.
_A_COUNT = r"\b(qty|quantity|units|menge|quantite|cantidad|quantita|aantal)\b"


@dataclass(frozen=True, eq=False)
class Repeats:
    """`documents` numbers each row's document, and the `rows` are those whose document has one figure throughout."""

    header: str
    documents: Indices
    rows: Mask
    # Whether the figure's header says that it is the document's.
    is_stated: bool

    def shared(self, values: Vector, weights: Vector | None = None) -> Vector:
        """Each repeated figure divided among its rows, equally unless they have weights."""
        shares = 1 / np.bincount(self.documents)[self.documents]
        if weights is not None:
            sums = np.bincount(self.documents, weights)[self.documents]
            shares = np.divide(weights, sums, out=shares, where=sums > 0)
        return np.where(self.rows, values * shares, values)


def flows_once(table: Table, body: Grid, lanes: Indices, values: dict[str, Vector]) -> dict[str, Vector]:
    """The legs of one shipment carry the same weight, so only rows of one lane repeat each other."""
    choice, header = table.options.repeated_flows, table.header_of("flow")
    if choice == "each" or not header or not (repeats := _find(table, body, "flow", values["flow"], lanes)):
        return values
    total, once = np.nansum(values["flow"]), np.nansum(repeats.shared(values["flow"]))
    same = f'"{header}" is the same in all rows of each "{repeats.header}"'
    if choice is None and not repeats.is_stated:
        choices = {"once": f"once, as a total: {once:,.7g} in all", "each": f"in each row: {total:,.7g} in all"}
        raise table.question(f"{same}. How does such a repeat count?", "repeated_flows", choices)
    table.warn(
        f"{same}, so it was counted once. Counted in each row, it would be {total / once - 1:.0%} more.",
        table.option("repeated_flows", "each"),
    )
    return {name: repeats.shared(own) for name, own in values.items()}


def quantities_once(table: Table, body: Grid, lanes: Indices, quantities: Vector) -> Vector:
    """The divisor of a list of invoices counts as the flows do."""
    choice = table.options.repeated_flows
    repeats = None if choice == "each" else _find(table, body, "quantity", quantities, lanes)
    return repeats.shared(quantities) if repeats and (repeats.is_stated or choice) else quantities


def charges_once(table: Table, body: Grid, meaning: str, quantities: Vector, charges: Vector) -> Vector | None:
    """The charges shared by quantity, or None if no column of documents shows that they repeat."""
    if table.options.repeated_charges == "each":
        return None
    if not (repeats := _find(table, body, meaning, charges, quantities=quantities)):
        return None
    shared = repeats.shared(charges, np.nan_to_num(quantities))
    excess = charges[charges > 0].sum() / shared[shared > 0].sum() - 1
    table.warn(
        f'"{table.header_of(meaning)}" is the same in all rows of each "{repeats.header}", so it was counted once, and '
        f"shared by quantity. Counted in each row, it would be {excess:.0%} more.",
        table.option("repeated_charges", "each"),
    )
    return shared


def differ_within(groups: Indices, values: np.ndarray) -> Mask:
    """For each row, whether its group has several values."""
    one_of_each = np.zeros(groups.max() + 1, values.dtype)
    one_of_each[groups] = values
    return (np.bincount(groups, values != one_of_each[groups]) > 0)[groups]


def _find(
    table: Table,
    body: Grid,
    meaning: str,
    values: Vector,
    lanes: Indices | None = None,
    quantities: Vector | None = None,
) -> Repeats | None:
    """Lines may be equal by chance. So nearly every document with several must repeat its figure."""
    header, values = table.header_of(meaning), np.nan_to_num(values)
    words = " ".join(loose_words(" ".join(vocabulary.header_words(header))))
    if re.search(_OF_A_LINE, words):
        return None
    is_stated = vocabulary.mentions_a_document(header) and not re.search(_A_COUNT, words)
    for column in ranked(table, vocabulary.numbers_a_document):
        numbers = body.codes[:, column]
        if len(body.distinct(numbers)[0]) == len(body):
            continue
        documents = combinations(numbers, *([] if lanes is None else [lanes]))[1]
        has_several = (np.bincount(documents)[documents] > 1) & (numbers != 0) & (values > 0)
        if quantities is not None and not is_stated:
            has_several &= differ_within(documents, np.nan_to_num(quantities))  # Equal lines cost the same.
        is_constant = ~differ_within(documents, values) & (numbers != 0)
        repeats = has_several & is_constant
        if repeats.sum() <= max(_NEARLY_ALL * has_several.sum(), TELLING_SHARE * (values > 0).sum()):
            continue
        # Rows that are one pallet each repeat nothing.
        figures = len(np.unique(values[repeats]))
        is_asked = lanes is not None and table.options.repeated_flows == "once"
        is_hinted = quantities is not None or re.search(_A_TOTAL, words)
        if is_stated or is_asked or figures >= (2 if is_hinted else _ENOUGH_DOCUMENTS):
            return Repeats(table.headers[column], documents, is_constant, is_stated)
        if meaning == "flow" and values[repeats].max() > 1:
            cause = f'"{header}" is the same in all rows of each "{table.headers[column]}", and counts in each row.'
            table.warn(cause, table.option("repeated_flows", "once"))
    return None
