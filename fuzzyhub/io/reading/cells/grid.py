"""The cells of one table, whatever file they came from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from fuzzyhub.core.base.arrays import Indices, Mask
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.io.reading.names import INVISIBLE
from fuzzyhub.io.reading.source import check_extent

Codes = NDArray[np.int32]
# Marks a workbook's fraction, whose decimal point is beyond doubt.
EXACT = "\x00"
_PADDING = " \t\r\n\x1a\u00a0\u2007\u2009\u202f\u3000" + INVISIBLE


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells as `codes` into the distinct `texts`, so that each text is examined once. Code 0 is blank.

    Blank rows and columns are left out; `row_numbers` (from 1) and `column_numbers` (from 0) say where the
    others stand in the file. A column gathered from several has the number -1. `widths` counts the cells written
    in each row, blank ones included.
    """

    place: str
    codes: Codes
    texts: pa.Array
    exact: Mask
    row_numbers: Indices
    column_numbers: Indices
    widths: Indices
    separator: str = ""
    ends_mid_line: bool = False
    notices: tuple[Notice, ...] = ()
    # The name of the sheet, or that of the file if the sheet's says nothing.
    title: str = ""

    def __len__(self) -> int:
        return len(self.codes)

    @property
    def width(self) -> int:
        return self.codes.shape[1]

    def text(self, row: int, column: int) -> str:
        return self.texts[int(self.codes[row, column])].as_py()

    def texts_of(self, codes: Codes) -> list[str]:
        return self.texts.take(codes).to_pylist()

    def row(self, row: int) -> list[str]:
        return self.texts_of(self.codes[row])

    def letter(self, column: int) -> str:
        """A column's name in a spreadsheet."""
        number, letters = int(self.column_numbers[column]) + 1, ""
        while number:
            number, last = divmod(number - 1, 26)
            letters = chr(ord("A") + last) + letters
        return letters

    def at(self, row: int, column: int | None = None) -> str:
        where = f"{self.place}, row {self.row_numbers[row]}"
        return where if column is None or self.column_numbers[column] < 0 else f"{where}, column {self.letter(column)}"

    def only_rows(self, rows: Indices | Mask | slice) -> "Grid":
        return replace(self, codes=self.codes[rows], row_numbers=self.row_numbers[rows], widths=self.widths[rows])

    def with_column_first(self, column: int) -> "Grid":
        order = [column, *range(column), *range(column + 1, self.width)]
        return replace(self, codes=self.codes[:, order], column_numbers=self.column_numbers[order])

    def with_column(self, texts: Sequence[str], positions: Indices | Codes) -> "Grid":
        """With one more column, in which each row has the text at its position."""
        given = pa.array(texts, pa.string())
        added = pc.unique(given.filter(pc.invert(pc.is_in(given, self.texts))))
        known = pa.concat_arrays([self.texts, added])
        return replace(
            self,
            codes=np.column_stack([self.codes, pc.index_in(given, known).to_numpy()[positions]]),
            texts=known,
            exact=np.append(self.exact, np.zeros(len(added), dtype=bool)),
            column_numbers=np.append(self.column_numbers, -1),
        )

    def distinct(self, codes: Codes) -> tuple[Codes, Codes]:
        """The codes that occur, and each cell's position among them. Unlike `np.unique`, this never sorts."""
        occurs = np.zeros(len(self.texts), dtype=bool)
        occurs[codes] = True
        return np.flatnonzero(occurs).astype(np.int32), (np.cumsum(occurs, dtype=np.int32) - 1)[codes]

    def matching(self, codes: Codes, pattern: str) -> Mask:
        """Which cells match a regular expression, in any case."""
        distinct, positions = self.distinct(codes)
        return matches(self.texts.take(distinct), pattern)[positions]


class GridBuilder:
    """Collects rows a batch at a time, and refuses a table as soon as it passes a limit."""

    def __init__(self, place: str, most_cells: int) -> None:
        self.place, self.most_cells = place, most_cells
        self.batches: list[tuple[pa.Array, NDArray[np.int32]]] = []
        self.height = self.width = 0

    def add(self, rows: Sequence[Sequence[str]] | pa.Array) -> None:
        cells = rows if isinstance(rows, pa.Array) else pa.array(rows, pa.list_(pa.string()))
        widths = pc.list_value_length(cells).to_numpy()
        self.height, self.width = self.height + len(widths), max(self.width, int(widths.max()))
        check_extent(self.place, self.height, self.width, self.most_cells)
        self.batches.append((pc.utf8_trim(cells.flatten(), _PADDING), widths))

    def build(self) -> Grid:
        encoded = pa.chunked_array([pa.array([""]), *(cells for cells, _ in self.batches)]).dictionary_encode()
        texts = encoded.chunk(0).dictionary
        if len(texts) == 1:
            raise InputError(Notice("it is empty.", self.place))
        widths = np.concatenate([widths for _, widths in self.batches])
        self.batches.clear()
        codes = np.zeros((self.height, self.width), dtype=np.int32)
        codes[np.arange(self.width) < widths[:, None]] = np.concatenate([part.indices for part in encoded.chunks])[1:]
        rows, columns = np.flatnonzero(codes.any(axis=1)), np.flatnonzero(codes.any(axis=0))
        return Grid(
            self.place,
            codes if codes.shape == (len(rows), len(columns)) else codes[np.ix_(rows, columns)],
            pc.utf8_ltrim(texts, EXACT),
            pc.starts_with(texts, EXACT).to_numpy(zero_copy_only=False),
            rows + 1,
            columns,
            widths[rows].astype(np.int64),
        )


def matches(texts: pa.Array, pattern: str) -> Mask:
    return pc.match_substring_regex(texts, pattern, ignore_case=True).to_numpy(zero_copy_only=False)


def combinations(*columns: Codes | Indices) -> tuple[Indices, Indices]:
    """The first row of each distinct combination of codes, in order, and each row's position among them."""
    positions = np.zeros(len(columns[0]), dtype=np.int64)
    for codes in columns:
        keys = positions * (int(codes.max(initial=0)) + 1) + codes
        positions = pa.array(keys).dictionary_encode().indices.to_numpy().astype(np.int64)
    # Positions are handed out in the order of appearance, so each new one is a new maximum.
    return np.flatnonzero(np.diff(np.maximum.accumulate(positions), prepend=-1)), positions
