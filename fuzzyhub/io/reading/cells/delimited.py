"""CSV, TSV and pasted cells, as a grid."""

import csv
import re
from collections.abc import Iterator
from dataclasses import replace
from io import StringIO
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.io.reading.cells.encoding import decode
from fuzzyhub.io.reading.cells.grid import Grid, GridBuilder, matches
from fuzzyhub.io.reading.cells.web_page import is_web_page, read_web_page
from fuzzyhub.io.reading.source import MAX_CELLS, Source, check_extent

# A tie goes to the earlier one, since commas also stand inside names and numbers.
_SEPARATORS = "\t;|,؛،"
_DECLARED = re.compile(r'"?sep=(.)"?[^\w\n]*\n', re.IGNORECASE)
_UNSPLIT = re.compile(r"[\t;|]|,(?! )")
_NUMBER = re.compile(r"\D{0,4}\d[\d.' \xa0\u202f]*(,\d+|(,\d{3})+(\.\d+)?)\D{0,4}")
# How other programs keep a spreadsheet from evaluating a cell: '=1+1 and ="01".
_GUARDED = r"""^(?:'([-=+@].*)|="(.*)")$"""
_SAMPLE_LINES = 100
_BATCH_CHARACTERS = 2_000_000
_BATCH_ROWS = 2_000


def read_delimited(source: Source, encoding: str | None, table: str) -> Grid:
    text, notices = decode(source, encoding, table)
    text = _with_line_feeds(text)
    if is_web_page(text):
        return read_web_page(source, text, encoding, table)
    if re.match(r"\s*(<(\?xml|!doctype)|\[\s*\{|\{\s*\")", text[:200], re.IGNORECASE):
        raise InputError(Notice("it holds XML or JSON, not a table. Save it as CSV or xlsx.", source.name))
    return split_lines(_grid_of(source.name, text, notices))


def split_lines(grid: Grid) -> Grid:
    """A spreadsheet that opened a CSV with the wrong separator has each whole line in one cell, and saves it so."""
    if len(grid) < 2 or grid.width > 1:
        return grid
    cells = grid.texts_of(grid.codes[:_SAMPLE_LINES, 0])
    if 4 * sum(bool(_UNSPLIT.search(cell)) for cell in cells) < 3 * len(cells):
        return grid
    lines = np.full(grid.row_numbers[-1], "", dtype=object)
    lines[grid.row_numbers - 1] = grid.texts_of(grid.codes[:, 0])
    notice = Notice("each line stood in one cell, and was split into columns.", grid.place, "warning")
    return _grid_of(grid.place, "\n".join(lines) + "\n", (*grid.notices, notice))


def _grid_of(place: str, text: str, notices: tuple[Notice, ...]) -> Grid:
    ends_mid_line = not text.endswith("\n")
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = _find_separator(text)
    if separator == " ":
        # Columns aligned with spaces. Where two spaces part them, one may stand inside a name.
        gap = r" {2,}" if re.search(r"\S {2,}\S.*\s*$", text[-500:]) and re.search(r"[^\W\d] [^\W\d]", text) else " +"
        separator, text = "\t", re.sub(gap, "\t", re.sub(r"(?m)^ +| +$", "", text))
    grid = _split(place, text.rstrip("\n"), separator)
    if '"' in text and (unwrapped := _with_lines_unwrapped(grid, text, separator)):
        grid = _split(place, unwrapped.rstrip("\n"), separator)
        cause = "some lines stood in quotation marks as a whole, and were split into columns."
        notices = (*notices, Notice(cause, place, "warning"))
    texts = grid.texts
    if "'" in text or '="' in text:
        texts = pc.replace_substring_regex(texts, _GUARDED, r"\1\2")
    return replace(grid, texts=texts, separator=separator, ends_mid_line=ends_mid_line, notices=notices)


def _with_lines_unwrapped(grid: Grid, text: str, separator: str) -> str | None:
    """A spreadsheet that held whole lines in single cells may have quoted only some of them."""
    lone = grid.codes[~grid.codes[:, 1:].any(axis=1), 0]
    width = int(np.median(grid.widths[grid.codes[:, 1:].any(axis=1)])) if len(lone) < len(grid) else 0

    def is_line(cell: str) -> bool:
        is_short = len(cell) < csv.field_size_limit() and "\n" not in cell
        return is_short and bool(_UNSPLIT.search(cell)) and len(next(csv.reader([cell], delimiter=separator))) == width

    def unwrapped(found: re.Match[str]) -> str:
        line = found[1].replace('""', '"')
        return line if is_line(line) else found[0]

    if width < 2 or not any(map(is_line, grid.texts_of(lone[:_SAMPLE_LINES]))):
        return None
    return re.sub(rf'(?m)^"((?:[^"\n]|"")*)"{re.escape(separator)}*$', unwrapped, text)


def _with_line_feeds(text: str) -> str:
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _find_separator(text: str) -> str:
    """The separator that leaves the most cells free of the others. `csv.Sniffer` fails on titles and decimal commas."""
    lines = [line[:5000] for line in text[:500_000].split("\n") if line.strip()][:_SAMPLE_LINES]

    def clean_cells(separator: str) -> int:
        rows = [row for line in lines for row in csv.reader([line], delimiter=separator) if len(row) > 1]
        if 3 * len(rows) < len(lines) and len(rows) < 3:
            return 0
        return sum(not _UNSPLIT.search(cell) or bool(_NUMBER.fullmatch(cell)) for row in rows for cell in row)

    best = max(_SEPARATORS, key=clean_cells)
    if clean_cells(best) or all(line[0] == line.rstrip()[-1] == '"' and '" "' not in line for line in lines):
        return best
    return " " if 2 * sum(bool(re.search(r"\S +\S+ +[-\d.]+\s*$", line)) for line in lines) >= len(lines) else ","


def _split(place: str, text: str, separator: str) -> Grid:
    builder = GridBuilder(place, MAX_CELLS)
    check_extent(place, text.count("\n"), 1, MAX_CELLS)
    for block in _blocks(text):
        check_extent(place, 1, block.count(separator), MAX_CELLS // 10)
    if '"' not in text or all(_is_neatly_quoted(block, separator) for block in _blocks(text)):
        for block in _blocks(text):
            builder.add(_neat_rows(block, separator))
    else:
        rows = _quoted_rows(place, text, separator)
        while batch := list(islice(rows, _BATCH_ROWS)):
            builder.add(batch)
    return builder.build()


def _blocks(text: str) -> Iterator[str]:
    """Whole lines, a couple of megabytes at a time."""
    start = 0
    while (end := text.find("\n", start + _BATCH_CHARACTERS)) >= 0:
        yield text[start:end]
        start = end + 1
    yield text[start:]


def _lines(block: str) -> pa.Array:
    return pc.split_pattern(pa.array([block]), "\n").flatten()


def _is_neatly_quoted(block: str, separator: str) -> bool:
    """Whether quotation marks only enclose whole cells, each on one line. Arrow can then do the splitting."""
    mark = rf"\x{{{ord(separator):x}}}"
    cell = f'(?:"(?:[^"]|"")*"|[^"{mark}]*)'
    lines = _lines(block)
    is_short = pc.max(pc.binary_length(lines)).as_py() < csv.field_size_limit()
    return separator.isascii() and is_short and bool(matches(lines, f"^{cell}(?:{mark}{cell})*$").all())


def _neat_rows(block: str, separator: str) -> pa.Array | list[list[str]]:
    if '"' not in block:
        return pc.split_pattern(_lines(block), separator)
    last_row = next(csv.reader([block.rpartition("\n")[2]], delimiter=separator))
    names = [str(column) for column in range(max(len(last_row), 1))]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(block.encode() + b"\n"),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:  # The rows differ in length, as under a title.
        return list(csv.reader(block.split("\n"), delimiter=separator))
    cells = pa.concat_arrays([chunk for column in table.columns for chunk in column.chunks])
    by_row = np.arange(len(cells)).reshape(table.num_columns, -1).T.ravel()
    return pa.FixedSizeListArray.from_arrays(cells.take(by_row), table.num_columns)


def _quoted_rows(place: str, text: str, separator: str) -> Iterator[list[str]]:
    line = ""

    def lines() -> Iterator[str]:
        nonlocal line
        for block in _blocks(text):
            for line in StringIO(block + "\n"):  # noqa: UP028 (the current line is needed below)
                yield line

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True)
    while True:
        first_line = reader.line_num + 1
        try:
            yield next(reader)
        except StopIteration:
            return
        except csv.Error as error:
            # Text after a closing quote is harmless, unless the open quote has swallowed other rows.
            if reader.line_num > first_line or line.count('"') % 2 or len(line) > csv.field_size_limit():
                cause = 'a quotation mark (") is never closed. The file may be cut short. Close or remove the mark.'
                raise InputError(Notice(cause, f"{place}, row {first_line}")) from error
            yield next(csv.reader([line], delimiter=separator, skipinitialspace=True))
