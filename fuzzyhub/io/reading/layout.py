"""Whether flows or costs are a long table or a matrix, and where the table starts."""

import numpy as np

from fuzzyhub.core.dataset import MAX_SITES
from fuzzyhub.io.reading import vocabulary
from fuzzyhub.io.reading.columns import TOP_ROWS, has_chosen_headers
from fuzzyhub.io.reading.grid import Grid
from fuzzyhub.io.reading.long_table import read_long
from fuzzyhub.io.reading.matrix import Frame, read_matrix
from fuzzyhub.io.reading.names import name_key
from fuzzyhub.io.reading.numbers import DASH, is_number
from fuzzyhub.io.reading.table import Lanes, Table

_LABEL_COLUMNS = 3
_LAYOUTS = {
    "long": "a row for each lane: origin, destination and value",
    "matrix": "a matrix whose first row and column are site labels",
    "unlabelled": "a matrix of values alone",
}


def read_lanes(table: Table) -> Lanes:
    """Read a table of flows or costs, whatever its layout."""
    layout = table.own_options.layout or ("long" if table.own_options.columns else None)
    top = _Top(table.grid)
    if layout == "unlabelled":
        return read_matrix(table, Frame(None, None, top.first_row_of_numbers(), 0))
    lane_header = None if layout == "matrix" else _lane_header(table, top)
    if layout != "long":
        for row in range(min(TOP_ROWS, len(top.keys)) if lane_header is None else lane_header + 1):
            if frame := top.frame_with_shared_labels(row):
                return read_matrix(table, frame)
    if lane_header is not None:
        return read_long(table, lane_header)
    return _read_unrecognised(table, top, layout)


class _Top:
    """The start of a grid: enough of it to hold any matrix within the limits."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.codes = grid.codes[: MAX_SITES + 2 * TOP_ROWS]
        head = self.codes[: 2 * TOP_ROWS]
        self.filled = (head != 0) & ~grid.matching(head, DASH)
        self.numeric = is_number(grid, head)
        self.textual = self.filled & ~self.numeric
        self.keys = [[name_key(text) for text in grid.texts_of(row)] for row in head[: TOP_ROWS + 1]]
        self.column_keys = [[name_key(text) for text in grid.texts_of(c)] for c in self.codes.T[:_LABEL_COLUMNS]]

    def shared_labels(self, row: int, column: int) -> int:
        """How many labels a row and a column share, if they could be the two edges of a matrix."""
        if row >= len(self.keys) or column >= len(self.column_keys) or self.numeric[row, column]:
            return 0
        across = {key for key in self.keys[row][column + 1 :] if key}
        down = [key for key in self.column_keys[column][row + 1 :] if key]
        shared = len(across.intersection(down))
        body = np.s_[row + 1 :, column + 1 :]
        is_matrix = 2 * len(set(down)) > len(down) and self.numeric[body].sum() >= self.textual[body].sum() / 3
        return shared if is_matrix and shared >= max(2, min(len(across), len(set(down))) / 2) else 0

    def frame_with_shared_labels(self, row: int) -> Frame | None:
        columns = range(_LABEL_COLUMNS)
        if not any(self.shared_labels(row, column) for column in columns) or self._may_be_values(row):
            return None
        # With a code and a name for each site, both may head the columns too. The names are preferred.
        second = row + 1 < len(self.keys) and self._is_second_header(row + 1)
        header, label = max(
            ((header, column) for header in range(row, row + 1 + second) for column in columns),
            key=lambda at: (self.shared_labels(*at), self.textual[at[0]].sum()),
        )
        return self.frame(header, label, row + 1 + second)

    def frame(self, header: int, label: int, first_row: int) -> Frame:
        """A matrix whose label column may be followed by a second one."""
        beside = label + 1
        is_label = (
            beside < self.grid.width - 1
            and self.keys[header][beside] not in set(self.column_keys[label][first_row:]) - {""}
            and self.textual[first_row:, beside].sum() > self.numeric[first_row:, beside].sum()
        )
        return Frame(header, label, first_row, beside + bool(is_label))

    def first_full_row(self) -> int:
        """The first row that is as wide as the table, give or take a blank corner."""
        counts = (self.codes[: len(self.filled)] != 0).sum(axis=1)
        reaches_edge = self.codes[: len(counts), -1] != 0
        usual = np.sort(counts)[-1 if len(counts) < 4 else -2]
        return int(np.argmax((counts >= usual) | ((counts >= max(2, usual - 2)) & reaches_edge)))

    def first_row_of_numbers(self) -> int:
        return int(np.argmax(self.numeric.any(axis=1) & ~self.textual.any(axis=1)))

    def _is_second_header(self, row: int) -> bool:
        only_text = self.textual[row].sum() > 2 and not self.numeric[row].any()
        return bool(only_text or not self.codes[row, 0]) and any(
            self.shared_labels(row, column) for column in range(_LABEL_COLUMNS)
        )

    def _may_be_values(self, row: int) -> bool:
        """A symmetric matrix without labels also starts with a row that equals its first column."""
        if self.textual[row:].any() and not self.numeric[row, 0]:
            return False
        return bool(self.numeric[row, 0]) or (
            not np.diagonal(self.filled[row:]).any() and not _counts_up(self.keys[row][1:])
        )


def _counts_up(keys: list[str]) -> bool:
    numbers = [int(key) for key in keys if key.isdecimal() and len(key) < 10]
    return (
        len(numbers) == len(keys) > 0 and numbers == list(range(numbers[0], numbers[0] + len(keys))) and numbers[0] < 2
    )


def _lane_header(table: Table, top: _Top) -> int | None:
    """The first row that names the columns of a long table, or of a demand list."""
    best, best_score = None, 0
    for row in range(min(TOP_ROWS, len(top.keys))):
        cells = [cell for cell in table.grid.row(row) if cell]
        if len(cells) < 2:
            continue
        origin, destination = (
            any(vocabulary.end_rank(cell, end) for cell in cells) for end in ("origin", "destination")
        )
        value = max(vocabulary.value_rank(cell, name) for cell in cells for name in ("flow", "cost"))
        is_directed = all(
            any(vocabulary.names_an_end(cell, end) and len(cell) > 1 for cell in cells)
            for end in ("origin", "destination")
        )
        # A row of data, or of a matrix, can hold such words too, but it also holds numbers.
        is_text = not top.numeric[row].any()
        score = (
            4 * has_chosen_headers(table, row)
            + 2 * (is_directed or (is_text and origin and destination and value > 0))
            + (is_text and value > (0 if origin and destination else 1) and top.numeric[row + 1 : row + 4].any())
        )
        if score > best_score:
            best, best_score = row, score
    return best


def _read_unrecognised(table: Table, top: _Top, layout: str | None) -> Lanes:
    """A table with no known header, whose rows and columns do not share their labels either."""
    grid, start = table.grid, top.first_full_row()
    headers = grid.row(start)
    if (
        any(
            all(any(vocabulary.site_rank(h, axis) for h in headers) for axis in pair)
            for pair in (("lat", "lon"), ("id", "x", "y"))
        )
        and layout is None
        and (len(headers) < 5 or top.textual[start + 1 :, 1:].any())
    ):
        raise table.error(f"this looks like a list of sites, not of {table.kind}. Give it as the sites.")
    if layout is None and (frame := _frame_without_labels(table, top, start)):
        return read_matrix(table, frame)
    body = np.s_[start + 1 :]
    is_text_column = top.textual[body].sum(axis=0) > top.numeric[body].sum(axis=0)
    has_header = not top.numeric[start].any()
    labels = [key for key in top.column_keys[0][start + 1 :] if key]
    is_rectangle = (
        not top.textual[body, 2:].all(axis=0).any()
        and (~is_text_column[1:]).sum() >= 2
        and (is_text_column[0] or not headers[0] or vocabulary.names_an_end(headers[0], "origin"))
        and (has_header or not headers[0] or not is_text_column[1])
        and not top.numeric[start, 0]
        and len(set(labels)) == len(labels) > 0
        and not (is_text_column[1] and (~is_text_column).sum() < 3)
    )
    if layout == "matrix" or (layout is None and is_rectangle):
        return read_matrix(table, top.frame(start, 0, start + 1))
    if layout is None and not is_text_column.any() and not has_header and grid.width > 3:
        raise table.question("the numbers do not form a square, and have no header. What are they?", "layout", _LAYOUTS)
    return read_long(table, start if has_header else None, start)


def _frame_without_labels(table: Table, top: _Top, start: int) -> Frame | None:
    """A square of numbers with labels on one edge, or on none."""
    grid = table.grid
    height = len(grid) - int(np.argmax(is_number(grid, grid.codes[::-1][:TOP_ROWS]).any(axis=1)))
    first = top.first_row_of_numbers()
    rows = np.s_[first:height]
    if top.numeric[first].any() and top.textual[rows].sum() <= top.numeric[rows].sum() / 10:
        if height - first == grid.width:
            if first and top.textual[first - 1].all():
                return Frame(first - 1, None, first, 0) if grid.width > 3 or not _is_list(top, first) else None
            if (
                _counts_up(top.keys[first][1:])
                or (not top.filled[first, 0] and top.filled[rows].diagonal().any())
                or _is_list(top, first)
            ):
                raise table.question("these numbers can be read in several ways. What are they?", "layout", _LAYOUTS)
            return Frame(None, None, first, 0)
        if height - first == grid.width + 1 and _counts_up(top.keys[first]) and grid.width > 3:
            return Frame(first, None, first + 1, 0)
    rows = np.s_[start:height]
    if height - start == grid.width - 1 and top.textual[rows, 0].all() and not top.textual[rows, 1:].any():
        return Frame(None, 0, start, 1)
    return None


def _is_list(top: _Top, first: int) -> bool:
    """Whether three rows of three numbers could be three lanes between numbered sites."""
    ends = [key for row in top.keys[first : first + 3] for key in row[:2]]
    return top.grid.width == 3 and all(key.isdecimal() and key.strip("0") for key in ends)
