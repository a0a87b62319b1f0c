"""Which files and sheets list what the plants make, or the sizes of a hub."""

from collections.abc import Sequence
from typing import Literal

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.cells.opening import open_grid
from fuzzyhub.io.reading.cells.workbook import is_empty, is_workbook, sheet_names
from fuzzyhub.io.reading.names import loose_words
from fuzzyhub.io.reading.options import TableOptions
from fuzzyhub.io.reading.source import Source
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.roles import Role, role_named

SupplyKind = Literal["products", "sizes"]
_PRODUCT = set(loose_words("product products sku article item commodity produkt artikel produit producto prodotto"))
_SHEET_WORDS = {"products": _PRODUCT | {"production"}, "sizes": {"size", "sizes"}}
_HEADER_ROWS = 10


def names_a_product(header: str) -> bool:
    return not _PRODUCT.isdisjoint(vocabulary.header_words(header))


def names_a_plant(header: str) -> bool:
    return Role.PLANT in role_named(header)


def names_a_capacity(header: str) -> bool:
    return bool(vocabulary.site_fit(header, "capacity"))


def names_a_cost(header: str) -> bool:
    return not {"cost", "costs", "price", "rent", "investment", "capex"}.isdisjoint(vocabulary.header_words(header))


def heads(kind: SupplyKind, headers: Sequence[str]) -> bool:
    """A list of shipments may name a plant and a product too, but it also says where they went."""
    if any(vocabulary.end_header(header, "destination") or vocabulary.site_fit(header, "lat") for header in headers):
        return False
    if kind == "products":
        return any(map(names_a_plant, headers)) and any(map(names_a_product, headers))
    return any(map(names_a_capacity, headers)) and any(map(names_a_cost, headers))


def header_row(grid: Grid, kind: SupplyKind) -> int | None:
    return next((row for row in range(min(len(grid), _HEADER_ROWS)) if heads(kind, grid.row(row))), None)


def supply_sheet(source: Source, kind: SupplyKind) -> str | None:
    """A sheet that is named and laid out like such a table, in a workbook that has others too."""
    names = sheet_names(source) if is_workbook(source) else []
    for name in names if len(names) > 1 else ():
        is_named_so = not _SHEET_WORDS[kind].isdisjoint(loose_words(name)) and not is_empty(source, name)
        if is_named_so and header_row(open_grid(source, kind, TableOptions(sheet=name)), kind) is not None:
            return name
    return None


def holds_only(source: Source) -> SupplyKind | None:
    """The kind of a file whose one table is of products or of sizes."""
    try:
        if is_workbook(source) and len(sheet_names(source)) > 1:
            return None
        grid = open_grid(source, "sites", TableOptions())
    except InputError:  # Reading it reports the damage.
        return None
    if header_row(grid, "products") is not None:
        return "products"
    row = header_row(grid, "sizes")
    return "sizes" if row is not None and grid.row(row)[0].casefold() in _SHEET_WORDS["sizes"] else None
