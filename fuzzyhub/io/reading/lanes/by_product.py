"""Demand by product: a column that names each row's product, or a column for each product."""

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.cells.numbers import is_number
from fuzzyhub.io.reading.lanes.long_headers import with_a_row_for_each
from fuzzyhub.io.reading.names import loose_words, name_key
from fuzzyhub.io.reading.supply.finding import names_a_product
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import TOP_ROWS, pick_first, unused
from fuzzyhub.io.reading.tables.table import Draft, Table


def product_in(table: Table, text: str) -> str | None:
    """The product that a cell or a header names, as in "milk" or "Milk (t per year)"."""
    wanted = name_key(text), name_key(text.partition("(")[0])
    return next((name for key in wanted for name in table.beside.products if name_key(name) == key), None)


def header_of_products(table: Table) -> int | None:
    """The row in which products head columns, if the table is laid out so."""
    for row in range(min(len(table.grid), TOP_ROWS)):
        if is_number(table.grid, table.grid.codes[row]).any():
            return None
        if any(product_in(table, text) for text in table.grid.row(row)[1:]):
            return row
    return None


def with_a_row_for_each_product(table: Table, header: int) -> Grid:
    """Numbers under a header that means nothing else are a product too, so that none is lost unseen."""
    grid, headers = table.grid, table.grid.row(header)
    is_total = vocabulary.matching_labels(headers, frozenset(), vocabulary.TOTAL)
    has_numbers = is_number(grid, grid.codes[header + 1 :][:TOP_ROWS]).any(axis=0) & ~is_total
    columns = [
        column
        for column, text in enumerate(headers)
        if product_in(table, text) or (column and has_numbers[column] and _is_unclaimed(text.partition("(")[0]))
    ]
    return with_a_row_for_each(table, header, columns, "product")


def find_product(table: Draft, body: Grid) -> None:
    """It is known by what it holds, or else by its header."""
    sample = body.codes[: 10 * TOP_ROWS]
    known = {c: sum(bool(product_in(table, text)) for text in set(body.texts_of(sample[:, c]))) for c in unused(table)}
    suited = [column for column in known if known[column] or names_a_product(table.headers[column])]
    pick_first(table, "product", sorted(suited, key=lambda column: -known[column]))
    if "product" not in table.columns:
        raise table.error(
            "the plants make products, but the demand names none. Add a column product, or a column for each.",
            table.option("columns", "HEADER", "product"),
        )


def by_product(table: Table, body: Grid, of_rows: Indices, flows: Vector) -> dict[str, Vector]:
    """What each lane carries of each product."""
    if not table.beside.products:
        return {}
    column = table.columns["product"]
    table.report(body, (body.codes[:, column] == 0) & (flows > 0), "the product is blank. Fill it in.", [column])
    table.raise_faults()
    codes, kinds = body.distinct(body.codes[:, column])
    volumes: dict[str, Vector] = {}
    for kind, text in enumerate(body.texts_of(codes)):
        name, carried = product_in(table, text) or text, np.bincount(of_rows, flows * (kinds == kind)).astype(float)
        if carried.any():
            volumes[name] = volumes.get(name, 0.0) + carried
    return volumes


def _is_unclaimed(header: str) -> bool:
    is_a_figure = any(vocabulary.site_fit(header, figure) for figure in ("capacity", "handling", "opening_cost"))
    return bool(loose_words(header)) and not (vocabulary.is_known(header) or is_a_figure or vocabulary.part_of(header))
