"""The top of a grid, and the matrix that its labels may frame."""

from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.data.sites import MAX_SITES
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.cells.numbers import DASH, is_number
from fuzzyhub.io.reading.names import name_key
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import TOP_ROWS

_LABEL_COLUMNS = range(3)


@dataclass(frozen=True)
class Frame:
    """The row of column labels and the column of row labels, if there are any, and where the values start."""

    header: int | None
    label: int | None
    first_row: int
    first_column: int


class Top:
    """What kind of cell the first rows hold, and the name keys of the first rows and columns."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.codes = grid.codes[: 2 * TOP_ROWS]
        self.filled = (self.codes != 0) & ~grid.matching(self.codes, DASH)
        self.numeric = is_number(grid, self.codes)
        self.textual = self.filled & ~self.numeric
        self.keys = [[name_key(text) for text in grid.texts_of(row)] for row in self.codes[:TOP_ROWS]]
        edge = grid.codes[: MAX_SITES + 2 * TOP_ROWS, : len(_LABEL_COLUMNS)]
        self.column_keys = [[name_key(text) for text in grid.texts_of(column)] for column in edge.T]

    def frame_with_shared_labels(self, row: int) -> Frame | None:
        """The matrix headed by a row, if the same labels run down one of the first columns."""
        if not self._shares_labels(row) or self._may_be_values(row):
            return None
        # With a code and a name for each site, both may head the columns too. The names are preferred.
        first_row = row + 1 + (self._is_second_header(row + 1) or self._names_the_rows(row + 1))
        header, label = max(
            ((header, column) for header in range(row, first_row) for column in _LABEL_COLUMNS),
            key=lambda at: (self._shared_labels(*at), self.textual[at[0]].sum()),
        )
        return self.frame(header, label, first_row)

    def frame_with_two_labels(self, row: int) -> Frame | None:
        """Two rows that repeat the first two columns, as names and codes do. The names are the labels."""
        if row + 2 >= len(self.keys) or self.grid.width < 4 or self.numeric[row : row + 2, :2].any():
            return None
        # A symmetric matrix with a blank diagonal repeats its second column in its second row, too.
        is_header = vocabulary.part_of(self.keys[row + 1][1]) in vocabulary.LABEL_PARTS
        if self.keys[row][1] == self.keys[row + 1][0] != "" and not is_header:
            return None
        for columns in ((0, 1), (1, 0)):
            edges = [(self.keys[row + n][2:], self.column_keys[c][row + 2 :]) for n, c in enumerate(columns)]
            if all(len(set(across) & set(down) - {""}) >= max(2, len(across) - 1) for across, down in edges):
                # A row of regions over the sites repeats its labels.
                names = max((0, 1), key=lambda n: (len(set(edges[n][0])), self.textual[row + n, 2:].sum()))
                return Frame(row + names, columns[names], row + 2, 2)
        return None

    def frame(self, header: int, label: int, first_row: int) -> Frame:
        """A matrix whose label column may be followed by a second one."""
        beside = label + 1
        is_label = (
            beside < self.grid.width - 1
            and self.keys[header][beside] not in set(self.column_keys[label][first_row:]) - {""}
            and self.text_columns(first_row)[beside]
        )
        return Frame(header, label, first_row, beside + bool(is_label))

    def misplaced_label_column(self) -> int | None:
        """The labels of a matrix if they follow some of its values, as when a sheet runs from right to left."""
        header = self.first_full_row()
        is_text = self.text_columns(header + 1)
        column = int(np.argmax(is_text))
        if not column or is_text.sum() > 1 or self.numeric[header].any() or not self.keys[header][0]:
            return None
        cells = self.grid.codes[header + 1 : header + MAX_SITES + TOP_ROWS, column]
        labels = set(map(name_key, self.grid.texts_of(cells))) - {""}
        shared = [key in labels for key in self.keys[header]]
        return column if any(shared[:column]) and sum(shared) >= max(2, len(labels) / 2) else None

    def text_columns(self, first_row: int) -> np.ndarray:
        return self.textual[first_row:].sum(axis=0) > self.numeric[first_row:].sum(axis=0)

    def first_full_row(self) -> int:
        """The first row that is as wide as the table, give or take a blank corner."""
        counts = np.count_nonzero(self.codes[:TOP_ROWS], axis=1)
        usual = np.sort(counts)[-1 if len(counts) < 4 else -2]
        reaches_edge = self.codes[:TOP_ROWS, -1] != 0
        return int(np.argmax((counts >= usual) | ((counts >= max(2, usual - 2)) & reaches_edge)))

    def first_row_of_numbers(self) -> int:
        only_numbers = (self.numeric.any(axis=1) & ~self.textual.any(axis=1))[:TOP_ROWS]
        first = int(np.argmax(only_numbers))
        # Benchmark files state the number of sites on a line of its own.
        states_size = self.filled[first].sum() == 1 and self.keys[first][0] == str(self.grid.width)
        return first + bool(states_size and first + 1 < len(self.keys))

    def edges_agree(self, row: int) -> bool:
        """Whether a row and the first column hold the same cells after their corner."""
        return self.keys[row][1:] == self.column_keys[0][row + 1 : row + self.grid.width]

    def _shares_labels(self, row: int) -> bool:
        return any(self._shared_labels(row, column) for column in _LABEL_COLUMNS)

    def _shared_labels(self, row: int, column: int) -> int:
        """How many labels a row and a column share, if they could be the two edges of a matrix."""
        if row >= len(self.keys) or column >= len(self.column_keys) or self.numeric[row, column]:
            return 0
        if self.textual[row, :column].any() and not self.filled[row, column] and self.numeric[row].any():
            return 0  # A row of values that starts with a blank.
        across = {key for key in self.keys[row][column + 1 :] if key}
        down = [key for key in self.column_keys[column][row + 1 :] if key]
        body = np.s_[row + 1 :, column + 1 :]
        could_be_lane = self.numeric[row].any() and 2 * len(set(down)) <= len(down)
        if could_be_lane or 3 * self.numeric[body].sum() < self.textual[body].sum():
            return 0
        shared = len(across.intersection(down))
        needed = max(2, min(len(across), len(set(down))) / 2)
        return shared if shared >= needed or len(set(vocabulary.ends_named(self.keys[row][column]))) == 2 else 0

    def _is_second_header(self, row: int) -> bool:
        if not self._shares_labels(row):
            return False
        return not self.codes[row, 0] or bool(self.textual[row].sum() > 2 and not self.numeric[row].any())

    def _names_the_rows(self, row: int) -> bool:
        """Whether a row holds only a word such as "origin", as under the header of a pivot table from pandas."""
        if row >= len(self.keys) or self.filled[row, 1:].any():
            return False
        return bool(vocabulary.ends_named(self.keys[row][0])) and self.keys[row][0] not in self.keys[row - 1]

    def _may_be_values(self, row: int) -> bool:
        """A symmetric matrix without labels also starts with a row that equals its first column."""
        if self.numeric[row, 0]:
            return True
        square = np.s_[row : row + self.grid.width]
        if self.textual[square].any() or np.diagonal(self.filled[square]).any():
            return False
        labels = self.keys[row][1:]
        return not counts_up(labels) and not any(
            label[:1] == "0" and label.isdecimal() and int(label) for label in labels
        )


def counts_up(keys: list[str]) -> bool:
    """Whether cells read 0, 1, 2, … or 1, 2, 3, …"""
    return len(keys) > 1 and any(keys == [str(first + step) for step in range(len(keys))] for first in (0, 1))
