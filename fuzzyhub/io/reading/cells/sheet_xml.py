"""What Calamine does not tell about a sheet, found by parsing its XML first.

Calamine sets memory aside for the whole rectangle of cells, so its size must be known before. It reads a cell such as
#N/A, and a formula that was never calculated, as blank, which for a flow would mean zero. Such cells are rewritten as
text.
"""

import re
from functools import lru_cache
from xml.parsers import expat
from xml.sax.saxutils import escape

NOT_CALCULATED = "#NOT-CALCULATED"
_TRUE = ("1", "true")
# Up to the tag's closing mark. The parser has found it well formed.
_START_TAG = re.compile(rb"""(?:[^>"'/]|"[^"]*"|'[^']*')*""")
_ODS_ERROR = 'office:value-type="string" office:string-value="#ERROR"'


class _NoSheet(Exception):
    """The root element is that of another part of the workbook."""


class SheetScan:
    """The largest extent of cells with content, whether rows are hidden, and the XML with errors as text."""

    def __init__(self, xml: bytes, awaits_calculation: bool = False) -> None:
        self._awaits_calculation = awaits_calculation
        self._zero_formulas: list[tuple[int, int, str]] = []
        self._has_results = False
        self.extent = (0, 0)
        self.has_hidden_rows = self._is_hidden = False
        self._xml = xml
        self._patches: list[tuple[int, int, str]] = []
        self._row = self._column = self._last_row = self._last_column = self._cell_start = 0
        self._next_row = 1
        self._cell: dict[str, str] = {}
        self._cell_tag = self._value = ""
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._root
        self._parser.StartDoctypeDeclHandler = self._refuse_entities
        try:
            self._parser.Parse(xml, True)
        except _NoSheet:
            return
        finally:
            del self._parser
        self._end_sheet()

    def repaired(self) -> bytes | None:
        """None if nothing had to change."""
        pieces, done = [], 0
        # A script stores 0 for every formula, and leaves it to the spreadsheet to calculate them on opening.
        are_placeholders = self._awaits_calculation and not self._has_results
        for start, stop, text in sorted(self._patches + (self._zero_formulas if are_placeholders else [])):
            pieces += [self._xml[done:start], text.encode()]
            done = stop
        return b"".join([*pieces, self._xml[done:]]) if pieces else None

    def _refuse_entities(self, name: str, *_: object) -> None:
        if _local(name) in ("worksheet", "document-content"):
            raise ValueError("a sheet declares a document type")
        raise _NoSheet

    def _root(self, tag: str, _: dict[str, str]) -> None:
        handlers = {"worksheet": self._xlsx_element, "document-content": self._ods_element}
        if _local(tag) not in handlers:
            raise _NoSheet
        self._parser.StartElementHandler = handlers[_local(tag)]

    def _end_sheet(self) -> None:
        self.extent = max(self.extent, (self._last_row, self._last_column), key=lambda size: size[0] * size[1])
        self._last_row = self._last_column = 0
        self._next_row = 1

    def _xlsx_element(self, tag: str, attributes: dict[str, str]) -> None:
        name = _local(tag)
        if name == "c":
            self._cell, self._cell_tag, self._cell_start = attributes, tag, self._parser.CurrentByteIndex
            if address := attributes.get("r"):
                letters = address.rstrip("0123456789")
                self._row, self._column = int(address[len(letters) :] or self._row), _column_number(letters)
            else:
                self._column += 1
        elif name in ("v", "is", "f") and self._cell_tag:
            if self._row > self._last_row:
                self._last_row = self._row
                self.has_hidden_rows |= self._is_hidden
            if self._column > self._last_column:
                self._last_column = self._column
            if name == "f" or self._cell.get("t") == "e":
                self._watch_cell(name)
        elif name == "row":
            self._row, self._column = int(attributes.get("r") or self._row + 1), 0
            self._is_hidden = attributes.get("hidden") in _TRUE
        elif name in ("extLst", "dataValidations", "conditionalFormatting"):
            self._cell_tag = ""

    def _watch_cell(self, child: str) -> None:
        """Only formulas and errors are read to their end, since each callback costs time."""
        self._value = ""
        self._parser.EndElementHandler = self._xlsx_end
        self._parser.CharacterDataHandler = None if child == "f" else self._take_text

    def _take_text(self, text: str) -> None:
        self._value += text

    def _xlsx_end(self, tag: str) -> None:
        if _local(tag) == "f":
            self._parser.CharacterDataHandler = self._take_text
        elif _local(tag) == "c":
            self._parser.EndElementHandler = self._parser.CharacterDataHandler = None
            kind, value = self._cell.get("t"), self._value.strip()
            is_zero = kind != "e" and value == "0"
            self._has_results |= bool(value) and not is_zero and kind != "e"
            if (
                kind == "e"
                or (is_zero and self._awaits_calculation)
                or (not value and kind not in ("str", "inlineStr"))
            ):
                shown = value if kind == "e" and value else NOT_CALCULATED
                address = f' r="{escape(self._cell["r"])}"' if "r" in self._cell else ""
                child = tag.removesuffix("c") + "v"
                text = f'<{tag}{address} t="str"><{child}>{escape(shown)}</{child}>'
                patches = self._zero_formulas if is_zero else self._patches
                patches.append((self._cell_start, self._parser.CurrentByteIndex, text))

    def _ods_element(self, tag: str, attributes: dict[str, str]) -> None:
        name = _local(tag)
        own = {_local(key): value for key, value in attributes.items()}
        if name == "table":
            self._end_sheet()
        elif name == "table-row":
            self._next_row += int(own.get("number-rows-repeated", 1))
            self._column = 0
            self.has_hidden_rows |= own.get("visibility") == "filter"
        elif name in ("table-cell", "covered-table-cell"):
            self._column += int(own.get("number-columns-repeated", 1))
            if own.keys() & {"value-type", "value", "string-value", "formula"}:
                self._last_row, self._last_column = self._next_row - 1, max(self._last_column, self._column)
            if any(value == "error" and _local(key) == "value-type" for key, value in attributes.items()):
                found = _START_TAG.match(self._xml, self._parser.CurrentByteIndex)
                assert found
                repeats = int(own.get("number-columns-repeated", 1))
                self._patches.append((*found.span(), f'<{tag} table:number-columns-repeated="{repeats}" {_ODS_ERROR}'))


@lru_cache(maxsize=1024)
def _local(name: str) -> str:
    return name.rpartition(":")[2]


@lru_cache(maxsize=2**14)
def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters.upper()[::-1][:8]))
