"""Which cells of a file hold the flows, the costs or the sites."""

from fuzzyhub.core.errors import InputError, did_you_mean
from fuzzyhub.io.reading.cells.delimited import read_delimited
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.cells.workbook import is_empty, is_workbook, read_sheet, sheet_names
from fuzzyhub.io.reading.names import loose_key, loose_words, name_key, quoted
from fuzzyhub.io.reading.options import NONE, TABLES, Question, TableOptions
from fuzzyhub.io.reading.source import Source

_SHEET_WORDS = {
    "flows": "flow shipment demand volume order history traffic od menge sendungen flux flujo جریان تقاضا",
    "costs": "cost distance km mile mileage rate tariff kosten entfernungen distancia هزینه فاصله",
    "sites": "site location node place citie city coordinate standorte مختصات",
}
_ABOUT_THE_BOOK = {"readme", "notes", "info", "about", "cover", "instructions", "legend", "metadata"}
_NOT_UNIT_COSTS = {"fixed", "hub", "opening", "setup", "total", "exchange"}


def open_grid(source: Source, kind: str, options: TableOptions) -> Grid:
    """The table of a file that was given for it. The cells are parsed once and kept with the source."""
    if not is_workbook(source):
        if options.sheet not in (None, NONE):
            raise InputError(f'{source.name} is a text file, so it has no sheet "{options.sheet}".')
        key = ("text", options.encoding)
        if key not in source.parsed:
            source.parsed[key] = read_delimited(source, options.encoding, kind)
    else:
        sheet = _named_sheet(source, options.sheet) if options.sheet else _likely_sheet(source, kind)
        key = ("sheet", sheet)
        if key not in source.parsed:
            source.parsed[key] = read_sheet(source, sheet)
    return source.parsed[key]


def has_sheet_for(source: Source, kind: str, options: TableOptions) -> bool:
    """Whether the workbook of flows also holds the costs, or the sites."""
    if options.sheet:
        return options.sheet != NONE
    return is_workbook(source) and len(sheet_names(source)) > 1 and bool(_sheets_named_for(source, kind))


def other_sheets(source: Source, grids: list[Grid]) -> list[str]:
    """The sheets of a workbook that are not among these tables."""
    if not is_workbook(source):
        return []
    return [name for name in sheet_names(source) if source.parsed.get(("sheet", name)) not in grids]


def _named_sheet(source: Source, wanted: str) -> str:
    names = sheet_names(source, hidden_too=True)
    for name in names:
        if name_key(name) == name_key(wanted):
            return name
    raise InputError(f'{source.name} has no sheet "{wanted}", only {quoted(names)}.{did_you_mean(wanted, names)}')


def _likely_sheet(source: Source, kind: str) -> str:
    names = sheet_names(source)
    if len(names) > 1:
        names = _sheets_named_for(source, kind) or _unclaimed_sheets(source)
    if not names:
        raise InputError(f"{source.name} is empty.")
    if len(names) > 1:
        choices = {name: name for name in names}
        raise Question(f"{source.name}: which sheet holds the {kind}?", "sheet", choices, kind)
    return names[0]


def _unclaimed_sheets(source: Source) -> list[str]:
    """The sheets that hold something, or the only one of them that is not named for something else."""
    names = [name for name in sheet_names(source) if not is_empty(source, name)]
    unclaimed = [name for name in names if _kind_of(name) is None and loose_key(name) not in _ABOUT_THE_BOOK]
    return unclaimed if len(unclaimed) == 1 else names


def _sheets_named_for(source: Source, kind: str) -> list[str]:
    names = sheet_names(source)
    exact = [name for name in names if name_key(name) in (kind, kind.removesuffix("s"))]
    named = [name for name in exact or names if _kind_of(name) == kind]
    # Looking into a sheet means parsing it. The flows may be large, and an empty sheet of them is a fault anyway.
    return named if kind == "flows" and len(named) == 1 else [name for name in named if not is_empty(source, name)]


def _kind_of(sheet: str) -> str | None:
    words = {word.removesuffix("s") for word in loose_words(sheet)}
    kinds = [kind for kind in TABLES if words & set(_SHEET_WORDS[kind].split())]
    if "costs" in kinds:
        # "Shipment costs" and "City distances" are costs, and "Fixed hub cost" is none of the three.
        return None if words & _NOT_UNIT_COSTS else "costs"
    return kinds[0] if kinds else None
