"""xlsx, xls and ods sheets, as grids."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from io import BytesIO
from itertools import islice

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.io.reading.cells.grid import EXACT, Grid, GridBuilder
from fuzzyhub.io.reading.cells.numbers import is_number
from fuzzyhub.io.reading.cells.sheet_xml import SheetScan
from fuzzyhub.io.reading.source import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES, Source, check_extent
from fuzzyhub.io.unpacking import TooLarge, open_zip

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CALCULATE_ON_OPENING = re.compile(rb"fullCalcOnLoad=.(?:1|true)")
_BATCH_CELLS = 100_000
_HIDDEN_ROWS = "the workbook has hidden or filtered rows. Any on this sheet were read like the others."
# Calamine reads an error as blank. In xls, its BOOLERR and FORMULA records are made those of a truth value.
_XLS_ERROR = rb"[\x00\x07\x0f\x17\x1d\x24\x2a]"
_XLS_REPAIRS = (
    (rb"(?s)(\x05\x02\x08\x00.{6})" + _XLS_ERROR + rb"\x01", b"\\g<1>\x01\x00"),
    (rb"(?s)(\x06\x00.{8})\x02\x00" + _XLS_ERROR + rb"(?=\x00{3}\xff\xff)", b"\\g<1>\x01\x00\x01"),
)


def is_workbook(source: Source) -> bool:
    return source.data.startswith((_ZIP, _COMPOUND))


def sheet_names(source: Source, hidden_too: bool = False) -> list[str]:
    if "sheets" not in source.parsed:
        with _opened(source) as book:
            source.parsed["sheets"] = {
                sheet.name: sheet.visible == SheetVisibleEnum.Visible
                for sheet in book.sheets_metadata
                if sheet.typ == SheetTypeEnum.WorkSheet
            }
    return [name for name, visible in source.parsed["sheets"].items() if visible or hidden_too]


def is_empty(source: Source, name: str) -> bool:
    if ("empty", name) not in source.parsed:
        with _opened(source) as book:
            source.parsed["empty", name] = book.get_sheet_by_name(name).start is None
    return source.parsed["empty", name]


def read_sheet(source: Source, name: str) -> Grid:
    place = f'{source.name}, sheet "{name}"'
    builder = GridBuilder(place, MAX_SHEET_CELLS)
    with _opened(source) as book:
        sheet = book.get_sheet_by_name(name)
        if sheet.start is None:
            raise InputError(Notice("it is empty.", place))
        check_extent(place, sheet.height, sheet.width, MAX_SHEET_CELLS)
        truth = "an error value or TRUE" if source.data.startswith(_COMPOUND) else "TRUE"
        rows = ([truth if cell is True else cell_text(cell) for cell in row] for row in sheet.iter_rows())
        while batch := list(islice(rows, 1 + _BATCH_CELLS // sheet.width)):
            builder.add(batch)
        grid = builder.build()
        # Rows are listed from the top of the sheet, but cells only from its first used column.
        first_column = sheet.start[1]
        grid = replace(grid, column_numbers=grid.column_numbers + first_column, widths=grid.widths + first_column)
        _fill_merged_cells(grid, sheet)
    if "hidden rows" in source.parsed:
        return replace(grid, notices=(Notice(_HIDDEN_ROWS, place, "warning"),))
    return grid


def cell_text(cell: object) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e16 else EXACT + repr(cell)
    return str(cell)


def _fill_merged_cells(grid: Grid, sheet: CalamineSheet) -> None:
    """A label that is merged down a column belongs to each of its rows. A merged number counts once."""
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        first, last = grid.row_numbers.searchsorted([top + 1, bottom + 2])
        column = int(grid.column_numbers.searchsorted(left))
        if left == right and first < last and left in grid.column_numbers:
            cells = grid.codes[first:last, column]
            if not is_number(grid, cells[:1])[0]:
                cells[:] = cells[0]


@contextmanager
def _opened(source: Source) -> Iterator[CalamineWorkbook]:
    try:
        if "repaired" not in source.parsed:
            source.parsed["repaired"] = _repaired(source)
        with CalamineWorkbook.from_filelike(BytesIO(source.parsed["repaired"])) as book:
            yield book
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except TooLarge as error:
        cause = f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MB."
        raise InputError(Notice(f"{cause} Save the sheets that are needed as CSV.", source.name)) from error
    except PasswordError as error:
        raise InputError(Notice("it is protected by a password. Save a copy without one.", source.name)) from error
    except BaseException as error:  # A panic in Calamine is not an Exception.
        cause = f"it is damaged, cut short or not a workbook ({error}). Save it again as xlsx or CSV."
        raise InputError(Notice(cause, source.name)) from error


def _repaired(source: Source) -> bytes:
    data = source.data
    if data.startswith(_COMPOUND):
        for pattern, replacement in _XLS_REPAIRS:
            data = re.sub(pattern, replacement, data)
        return data
    with open_zip(data, MAX_UNPACKED_BYTES) as archive:
        names = archive.namelist()
        waits = "xl/workbook.xml" in names and bool(_CALCULATE_ON_OPENING.search(archive.read("xl/workbook.xml")))
        repairs = {name: part for name in names if (part := _repaired_part(source, archive.read(name), waits))}
        if not repairs:
            return data
        copy = BytesIO()
        with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as repaired:
            for name in dict.fromkeys(archive.namelist()):
                repaired.writestr(name, repairs.get(name) or archive.read(name))
        return copy.getvalue()


def _repaired_part(source: Source, xml: bytes, awaits_calculation: bool) -> bytes | None:
    if not xml.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        return None
    scan = SheetScan(xml.lstrip(), awaits_calculation)
    check_extent(f"{source.name}, one of its sheets", *scan.extent, 3 * MAX_SHEET_CELLS)
    if scan.has_hidden_rows:
        source.parsed["hidden rows"] = True
    return scan.repaired()
