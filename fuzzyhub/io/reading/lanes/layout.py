"""Whether flows or costs are a long table or a matrix, and where the table starts."""

import numpy as np

from fuzzyhub.core.data.sites import MAX_SITES
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.cells.numbers import is_number
from fuzzyhub.io.reading.lanes.by_product import header_of_products, with_a_row_for_each_product
from fuzzyhub.io.reading.lanes.long_table import read_long
from fuzzyhub.io.reading.lanes.matrix import read_matrix
from fuzzyhub.io.reading.lanes.result import LaneTable
from fuzzyhub.io.reading.lanes.stacked import read_stack, stack_of
from fuzzyhub.io.reading.lanes.top import Frame, Top, counts_up
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import ENDS, TOP_ROWS, has_chosen_headers
from fuzzyhub.io.reading.tables.table import Table
from fuzzyhub.io.reading.tables.vocabulary import Fit

_LAYOUTS = {
    "long": "a row for each lane: origin, destination and value",
    "matrix": "a matrix whose first row and column are site labels",
    "unlabelled": "a matrix of values alone",
}


def read_lanes(table: Table) -> LaneTable:
    """Read a table of flows or costs, whatever its layout."""
    if table.grid.width > MAX_SITES + TOP_ROWS:
        table.check_site_count(table.grid.width - 1)
    if table.beside.products and (row := header_of_products(table)) is not None:
        return read_long(table.after_step(grid=with_a_row_for_each_product(table, row)), row)
    layout = table.own_options.layout or ("long" if table.own_options.columns or table.beside.products else None)
    top = Top(table.grid)
    if layout != "long" and (column := top.misplaced_label_column()):
        table = table.after_step(grid=table.grid.with_column_first(column))
        top = Top(table.grid)
    if layout == "unlabelled":
        return read_matrix(table, Frame(None, None, top.first_row_of_numbers(), 0))
    is_matrix = layout in ("matrix", "square")
    header, names_ends = (None, False) if is_matrix else _long_header(table, top)
    is_demand = table.kind == "flows" and table.options.factories is not None
    if layout != "long" and header is None and not is_demand and (stack := stack_of(table.grid, top.first_full_row())):
        return read_stack(table, stack, read_lanes)
    if layout != "long":
        for row in range(header + 1 if header is not None and names_ends else len(top.keys)):
            if frame := top.frame_with_two_labels(row) or top.frame_with_shared_labels(row):
                return read_matrix(table, frame)
    if header is not None:
        return read_long(table, header)
    start = top.first_full_row()
    if layout is None:
        _refuse_site_list(table, start)
        if frame := _square_with_few_labels(table, top, start):
            return read_matrix(table, frame)
    if is_matrix or (layout is None and not is_demand and _is_rectangle(top, start)):
        return read_matrix(table, top.frame(start, 0, start + 1))
    has_header = not top.numeric[start].any()
    if layout is None and not has_header and not top.textual[start:].any() and table.grid.width > 3:
        raise table.question("the numbers do not form a square, and have no header. What are they?", "layout", _LAYOUTS)
    return read_long(table, start if has_header else None, start)


def _long_header(table: Table, top: Top) -> tuple[int | None, bool]:
    """The row that best names the columns of a long table or a demand list, and whether it names both ends."""

    def evidence(row: int) -> tuple[bool, bool, bool]:
        if top.filled[row].sum() < 2:
            return False, False, False
        words = table.grid.texts_of(top.codes[row, top.textual[row]])
        has_ends = all(any(vocabulary.end_header(word, end) for word in words) for end in ENDS)
        is_directed = all(any(len(word) > 1 and vocabulary.names_an_end(word, end) for word in words) for end in ENDS)
        value = max((vocabulary.value_fit(word, name) for word in words for name in ("flow", "cost")), default=Fit.NONE)
        # A row of data can hold such words too, but it also holds numbers.
        names_value = not top.numeric[row].any() and value > (Fit.NONE if has_ends else Fit.VAGUE)
        heads_values = names_value and (is_directed or bool(top.numeric[row + 1 : row + 4].any()))
        has_parties = not top.numeric[row].any() and all(map(vocabulary.party_in, words[:2]))
        return has_chosen_headers(table, row), is_directed or (has_ends and (names_value or has_parties)), heads_values

    best = max(range(len(top.keys)), key=evidence)
    is_chosen, names_ends, heads_values = evidence(best)
    return best if is_chosen or names_ends or heads_values else None, is_chosen or names_ends


def _refuse_site_list(table: Table, row: int) -> None:
    headers = table.grid.row(row)

    def has(*meanings: str) -> bool:
        return all(any(vocabulary.site_fit(header, meaning) for header in headers) for meaning in meanings)

    if has("lat", "lon") or (has("x", "y") and len(headers) < 5 and any(map(vocabulary.is_id, headers))):
        raise table.error(f"this looks like a list of sites, not of {table.kind}. Give it as the sites.")


def _is_rectangle(top: Top, header: int) -> bool:
    """Plants down the side and customers across the top: distinct labels, then columns of numbers."""
    corner, is_text = top.keys[header][0], top.text_columns(header + 1)
    labels = [key for key in top.column_keys[0][header + 1 :] if key]
    if top.numeric[header, 0] or not labels or len(set(labels)) < len(labels) or len(is_text) < 3 or is_text[2]:
        return False
    if any(key != "total" and vocabulary.value_fit(key, "flow") == Fit.VAGUE for key in top.keys[header][1:-1]):
        return False  # "Amount" is no customer.
    # Two columns of words and a few of numbers are likelier to be the ends of lanes, under unknown headers.
    if is_text[1]:
        is_name = vocabulary.site_fit(top.keys[header][1], "name") and vocabulary.is_id(corner)
        return bool((is_name or not corner) and (~is_text[2:]).sum() > 1)
    if top.numeric[header].any():
        return bool(not corner or vocabulary.ends_named(corner) or vocabulary.site_fit(corner, "id"))
    return bool(is_text[0] or not corner or vocabulary.ends_named(corner))


def _has_zero_diagonal(grid: Grid, row: int, column: int) -> bool:
    return not grid.matching(np.diagonal(grid.codes[row:, column:]), "[1-9]").any()


def _square_with_few_labels(table: Table, top: Top, start: int) -> Frame | None:
    """A square of numbers with labels on one edge, or on none."""
    grid = table.grid
    end = len(grid) - int(np.argmax(is_number(grid, grid.codes[::-1][:TOP_ROWS]).any(axis=1)))
    textual = top.textual[start:end]
    if end - start == grid.width - 1 and textual[:, 0].all() and not textual[:, 1:].any() and grid.width > 3:
        return Frame(None, 0, start, 1) if _has_zero_diagonal(grid, start, 1) else None
    first = top.first_row_of_numbers()
    if not top.numeric[first].any() or 10 * top.textual[first:end].sum() > top.numeric[first:end].sum():
        return None
    # Three columns may also be lanes between numbered sites, but those have no diagonal of zeros.
    is_numbered = end - first == grid.width + 1 and counts_up(top.keys[first])
    if is_numbered and (grid.width > 3 or _has_zero_diagonal(grid, first + 1, 0)):
        return Frame(first, None, first + 1, 0)
    if end - first != grid.width:
        return None
    could_be_lanes = grid.width == 3 and all(
        key.isdecimal() and key.strip("0") for row in top.keys[first:end] for key in row[:2]
    )
    if first and top.textual[first - 1].all():
        return None if could_be_lanes else Frame(first - 1, None, first, 0)
    if top.filled[first, 0]:
        could_be_labels = top.edges_agree(first) and counts_up(top.keys[first][1:])
    else:
        could_be_labels = top.edges_agree(first) or bool(np.diagonal(top.filled[first:end]).any())
    if could_be_lanes or could_be_labels:
        raise table.question("these numbers can be read in several ways. What are they?", "layout", _LAYOUTS)
    return Frame(None, None, first, 0)
