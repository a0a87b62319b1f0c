"""A rate card: a list of bands with their prices, or a matrix of distance by quantity."""

import re
from dataclasses import replace

import numpy as np

from fuzzyhub.core.base.arrays import Matrix, Vector
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.rate_card import Band, RateCard
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.cells.numbers import DASH, is_number
from fuzzyhub.io.reading.ledger.bands import written_limit
from fuzzyhub.io.reading.names import loose_words, shortened
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import TOP_ROWS, headed, unused, which_column
from fuzzyhub.io.reading.tables.margins import check_no_extra_cells, drop_footnotes
from fuzzyhub.io.reading.tables.quantities import KG_IN_A_POUND, KM_IN_A_MILE
from fuzzyhub.io.reading.tables.table import Table, warnings_first
from fuzzyhub.io.reading.tables.units import currency_in, flow_unit_in
from fuzzyhub.io.reading.tables.values import read_numbers

_KG_IN = {"kg": 1.0, "tonnes": 1000.0, "lb": KG_IN_A_POUND}
_LOWER_LIMIT = {"from", "min", "minimum", "above", "over", "von", "ab"}
_NOT_OFFERED = rf"{vocabulary.UNKNOWN}|{DASH}|^(?:x|on request|poa)$"
_MEANINGS = ("max_km", "max_quantity", "price")


def read_card(table: Table) -> RateCard:
    """In km, and in the `flow_unit` of the table if both units are known."""
    grid = table.grid
    rows = range(min(len(grid), TOP_ROWS))
    as_list = next((row for row in rows if _heads_a_list(table, grid.row(row))), None)
    as_matrix = next((row for row in rows if _heads_a_matrix(grid.row(row))), None)
    if as_list is not None and (as_matrix is None or as_list <= as_matrix):
        km, quantities, prices = _read_list(table, as_list)
    elif as_matrix is not None:
        km, quantities, prices = _read_matrix(table, as_matrix)
    else:
        raise table.error(
            "this is not a rate card. Give the columns max_km, max_quantity and price, or a matrix of prices with "
            "the distances down the side and the quantities across the top."
        )
    table.raise_faults()
    offered = ~np.isnan(prices)
    if not offered.any():
        raise table.error("there is no price under the header.")
    if not offered.all():
        table.warn("some bands have no price. Their shipments go in the next larger band, or as several of a smaller.")
    try:
        bands = tuple(map(Band, km[offered], quantities[offered], prices[offered]))
        card = RateCard(bands, grid.place)
    except InputError as error:
        raise table.error(error.text[0].lower() + error.text[1:]) from error
    _check_that_prices_rise(table, card)
    return replace(card, notices=tuple(warnings_first(table.notices)))


def is_card(headers: list[str]) -> bool:
    """Whether a heading is that of a rate card, and cannot be that of any other table."""
    if any(vocabulary.names_an_end(header, "destination") and not _meaning(header) for header in headers):
        return False
    is_worded = any(re.search(r"up to|[<≤>]|\d ?[-–] ?\d.*[a-z]", header, re.IGNORECASE) for header in headers[1:])
    is_list = set(map(_meaning, headers)) >= set(_MEANINGS) and all(_meaning(h) or _is_lower(h) for h in headers)
    return is_list or (_heads_a_matrix(headers) and (is_worded or _meaning(headers[0]) == "max_km"))


def _meaning(header: str) -> str:
    words = set(loose_words(header))
    if _is_lower(header) or any(map(str.isdecimal, words)):
        return ""
    if words & {"price", "rate", "charge", "cost", "tariff", "preis", "prix", "precio"} or currency_in(header):
        return "price"
    if vocabulary.names_a_distance(header):
        return "max_km"
    return "max_quantity" if _names_a_quantity(header) else ""


def _is_lower(header: str) -> bool:
    return not _LOWER_LIMIT.isdisjoint(loose_words(header))


def _names_a_quantity(text: str) -> bool:
    return vocabulary.names_a_flow(text) or bool(flow_unit_in(re.sub(r"\d(?=[a-z])", " ", text))) or "size" in text


def _heads_a_list(table: Table, cells: list[str]) -> bool:
    chosen = table.own_options.columns
    return len(set(map(_meaning, cells)) - {""}) > 1 or any(header in cells for header in chosen.values())


def _heads_a_matrix(cells: list[str]) -> bool:
    """Bands, beside one column for the other bands and perhaps one of remarks."""
    bands = len(_bands_among(cells))
    return bands > 0 and len(cells) - bands <= min(bands, 2) and (len(cells) < 3 or bands > 1 or not cells[0])


def _bands_among(cells: list[str]) -> list[int]:
    return [column for column, cell in enumerate(cells) if written_limit(cell) is not None]


def _read_list(table: Table, header: int) -> tuple[Vector, Vector, Vector]:
    table = headed(table, header, header + 1)
    for meaning in (meaning for meaning in _MEANINGS if meaning not in table.columns):
        suited = [column for column in unused(table) if _meaning(table.headers[column]) == meaning]
        if not unused(table):
            raise table.error(f"there is no column {meaning}. A rate card needs max_km, max_quantity and price.")
        if len(suited) != 1:
            raise which_column(table, meaning, suited or unused(table))
        table.columns[meaning] = suited[0]
    table = table.settled()
    distance, quantity, price = (table.columns[meaning] for meaning in _MEANINGS)
    body = _body(table, header, [price])
    if vocabulary.cost_kind(table.headers[price], "") == "rate":
        raise table.error(f'"{table.headers[price]}" is a rate, but a card gives the price of a whole shipment.')
    km, quantities = (_limits(table, body, column) for column in (distance, quantity))
    km *= _km_in(table, _said(table.headers[distance], body, distance))
    quantities *= _units_in(table, _said(table.headers[quantity], body, quantity))
    return km, quantities, _prices(table, body, [price])[:, 0]


def _read_matrix(table: Table, header: int) -> tuple[Vector, Vector, Vector]:
    grid, headers = table.grid, table.grid.row(header)
    columns = _bands_among(headers)
    others = [column for column in range(grid.width) if column not in columns]
    if not others:
        raise table.error("every column is headed by a band, so none is left for the bands down the side. Add one.")
    side, *remarks = sorted(others, key=lambda column: not _meaning(headers[column]) and column > 0)
    if remarks:
        table.warn(f'the column "{headers[remarks[0]]}" is no band, and was not used.')
    body = _body(table, header, columns)
    table.report(body, body.codes[:, side] == 0, "the band is blank. Fill it in.", [side])
    top = grid.only_rows(np.s_[header : header + 1])
    down, across = _limits(table, body, side), _limits_in(table, top, columns)[0]
    prices = _prices(table, body, columns)
    # The corner names the rows first, as in "km \ tonnes". A title above may name the columns.
    rows_are, *columns_are = re.split(r"\s*[\\/]\s*", headers[side])
    above = grid.texts_of(grid.codes[header - 1, columns]) if header else []
    of_rows, of_columns = _said(rows_are, body, side), " ".join([*columns_are, *above, *(headers[c] for c in columns)])
    if _rows_are_quantities(table, of_rows, of_columns):
        down, across, prices, of_rows, of_columns = across, down, prices.T, of_columns, of_rows
    km, quantities = np.meshgrid(down * _km_in(table, of_rows), across * _units_in(table, of_columns), indexing="ij")
    return km.ravel(), quantities.ravel(), prices.ravel()


def _rows_are_quantities(table: Table, of_rows: str, of_columns: str) -> bool:
    down = vocabulary.names_a_distance(of_rows) or _names_a_quantity(of_columns)
    across = vocabulary.names_a_distance(of_columns) or _names_a_quantity(of_rows)
    if not down and not across:
        table.warn("the rows were read as distances, and the columns as quantities. If not, write km in the columns.")
    return across and not vocabulary.names_a_distance(of_rows)


def _body(table: Table, header: int, prices: list[int]) -> Grid:
    body = table.grid.only_rows(np.s_[header + 1 :])
    if not len(body):
        raise table.error("there is no price under the header.")
    if len(body) > 1 and not body.matching(body.codes[0], r"\d").any():
        table.note(f"row {body.row_numbers[0]} holds only units, and was left out.")
        body = body.only_rows(np.s_[1:])
    body = drop_footnotes(table, body, prices)
    check_no_extra_cells(table, body, header)
    return body


def _said(header: str, body: Grid, column: int) -> str:
    """A header and its cells, either of which may name the unit."""
    return " ".join([header, *dict.fromkeys(body.texts_of(body.codes[:, column]))])


def _limits(table: Table, body: Grid, column: int) -> Vector:
    return _limits_in(table, body, [column])[:, 0]


def _limits_in(table: Table, body: Grid, columns: list[int]) -> Matrix:
    """The upper limit of each cell's band. A blank cell, like an open band, has none."""
    codes = body.codes[:, columns]
    written = [written_limit(text) if text else "" for text in body.texts_of(codes.ravel())]
    table.report(
        body,
        np.array([limit is None for limit in written]).reshape(codes.shape),
        lambda row, column: (
            f'"{shortened(body.text(row, columns[column]))}" is not a band. '
            'Write it like "up to 50", "51–100" or "> 500".'
        ),
        columns,
    )
    # Only the limits go on, so that one decimal mark is found for them all.
    cells = replace(body, codes=np.zeros((codes.size, 0), np.int32), column_numbers=body.column_numbers[:0])
    cells = cells.with_column([limit or "" for limit in written], np.arange(codes.size))
    bare = np.where(is_number(body, codes) & body.exact[codes], codes, cells.codes.reshape(codes.shape))
    limits = read_numbers(table, replace(body, texts=cells.texts, exact=cells.exact), bare, columns)
    return np.where(np.isnan(limits), np.inf, limits)


def _prices(table: Table, body: Grid, columns: list[int]) -> Matrix:
    codes = body.codes[:, columns]
    return read_numbers(table, body, codes * ~body.matching(codes, _NOT_OFFERED), columns)


def _km_in(table: Table, said: str) -> float:
    if not vocabulary.names_miles(said):
        return 1.0
    table.note("its miles were turned into km.")
    return KM_IN_A_MILE


def _units_in(table: Table, said: str) -> float:
    own, wanted = flow_unit_in(re.sub(r"\d(?=[a-z])", " ", said)), flow_unit_in(table.beside.flow_unit)
    if not own or not wanted or own == wanted or {own, wanted} == {"tons", "tonnes"}:
        return 1.0
    if own not in _KG_IN or wanted not in _KG_IN:
        raise table.error(f"its quantities are in {own}, but the flows are in {wanted}. Convert one of the two.")
    table.note(f"its {own} were turned into {wanted}, like the flows.")
    return _KG_IN[own] / _KG_IN[wanted]


def _check_that_prices_rise(table: Table, card: RateCard) -> None:
    km, _, prices = np.array(card.bands).T
    steps = np.diff(prices)[km[1:] == km[:-1]]
    if 2 * (steps < 0).sum() > len(steps):
        raise table.error(
            "its prices fall as the quantity grows, so they seem to be for one unit. Give those of whole shipments."
        )
    if (steps < 0).any():
        table.warn("some larger shipments cost less than smaller ones over the same distance. Check the bands.")
