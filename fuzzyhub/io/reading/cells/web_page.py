"""The table of a web page or a web archive (MHTML), which ERP systems export under the name .xls."""

import email
import email.policy
import re
from dataclasses import replace
from html.parser import HTMLParser

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.io.reading.cells.encoding import decode
from fuzzyhub.io.reading.cells.grid import Grid, GridBuilder
from fuzzyhub.io.reading.source import MAX_SHEET_CELLS, Source, check_extent

_WIDEST_SPAN = 1000


def is_web_page(text: str) -> bool:
    return bool(re.match(r"\s*(mime-version:|<(!doctype html|html|table|meta|head|body|div|style))", text[:200], re.I))


def read_web_page(source: Source, text: str, encoding: str | None, table: str) -> Grid:
    """The largest table. Others are usually titles and menus."""
    parser = _Tables(source.name)
    for page in [text] if text.lstrip().startswith("<") else _pages(source, encoding, table):
        parser.feed(page)
    parser.close()
    tables = sorted((rows for rows in parser.tables if len(rows) > 1), key=lambda rows: -sum(map(len, rows)))
    if not tables:
        raise InputError(Notice("it is a web page (HTML) with no table. Save it as CSV or xlsx.", source.name))
    builder = GridBuilder(source.name, MAX_SHEET_CELLS)
    builder.add([[" ".join(cell.split()) for cell in row] for row in tables[0]])
    notice = Notice("it is a web page, whose table was read.", source.name)
    if len(tables) > 1:
        notice = Notice(f"it is a web page with {len(tables)} tables. The largest was read.", source.name, "warning")
    return replace(builder.build(), notices=(notice,))


def _pages(source: Source, encoding: str | None, table: str) -> list[str]:
    archive = email.message_from_bytes(source.data.lstrip(b"\xef\xbb\xbf \r\n"), policy=email.policy.default)
    parts = [part.get_payload(decode=True) for part in archive.walk() if part.get_content_type() == "text/html"]
    return [decode(Source(source.name, part), encoding, table)[0] for part in parts if isinstance(part, bytes) and part]


class _Tables(HTMLParser):
    """A cell that spans rows or columns leaves the others blank, as a merged cell does."""

    def __init__(self, place: str) -> None:
        super().__init__()
        self.tables: list[list[list[str]]] = []
        self._place, self._cells = place, 0
        # Each open table's rows, and for each of its columns the number of rows that a spanning cell reaches.
        self._open: list[tuple[list[list[str]], dict[int, int]]] = []
        self._column: int | None = None

    def handle_starttag(self, tag: str, attributes: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append([])
            self._open.append((self.tables[-1], {}))
            self._column = None
        elif tag == "tr" and self._open:
            self._open[-1][0].append([])
            self._column = None
        elif tag in ("td", "th") and self._open and self._open[-1][0]:
            self._start_cell(dict(attributes))
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._column = None
        if tag == "table" and self._open:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._column is not None:
            self._open[-1][0][-1][self._column] += data

    def _start_cell(self, attributes: dict[str, str | None]) -> None:
        rows, reaches = self._open[-1]
        row, before = rows[-1], len(rows[-1])
        while reaches.get(len(row), 0) >= len(rows):
            row.append("")
        spans = (attributes.get(name) or "" for name in ("colspan", "rowspan"))
        across, down = (min(max(int(span[:9]), 1), _WIDEST_SPAN) if span.isdecimal() else 1 for span in spans)
        self._column = len(row)
        reaches.update(dict.fromkeys(range(len(row), len(row) + across), len(rows) + down - 1))
        row += [""] * across
        self._cells += len(row) - before
        check_extent(self._place, 1, self._cells, MAX_SHEET_CELLS)
