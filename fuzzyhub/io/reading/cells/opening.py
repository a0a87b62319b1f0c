"""Which cells of a file hold the flows, the costs or the sites."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

from fuzzyhub.core.base.errors import InputError, did_you_mean
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.io.reading.cells.delimited import read_delimited, split_lines
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.cells.hub_format import hub_tables
from fuzzyhub.io.reading.cells.workbook import is_empty, is_workbook, read_sheet, sheet_names
from fuzzyhub.io.reading.ledger.rate_card import is_card
from fuzzyhub.io.reading.names import loose_key, loose_words, name_key, quoted
from fuzzyhub.io.reading.options import NONE, Question, ReadOptions, TableOptions
from fuzzyhub.io.reading.source import Source
from fuzzyhub.io.reading.tables.roles import NO_ROLE, Role, single_role
from fuzzyhub.io.reading.tables.vocabulary import names_a_distance

_SHEET_WORDS = {
    "flows": "flow shipment demand volume order history traffic od menge sendungen flux flujo جریان تقاضا",
    "costs": "cost distance km mile mileage rate tariff kosten entfernungen distancia هزینه فاصله",
    "sites": "site location node place citie city coordinate standorte مختصات",
}
_UNNAMED_SHEET = re.compile(r"(sheet|tabelle|feuil|hoja) ?\d*", re.IGNORECASE)
# The sheet that our own workbooks have beside "Costs". One of another name is read only if the planner asks.
DISTANCES_SHEET = "Distances (km)"
_ABOUT_THE_BOOK = {"readme", "notes", "info", "about", "cover", "instructions", "legend", "metadata"}
_NOT_UNIT_COSTS = {"fixed", "hub", "opening", "setup", "total", "exchange"}
_ABOUT_A_CARD = {"card", "rate", "tariff", "price"}
_ABOUT_SUPPLY = {"product", "size"}
_ABOUT_RESULTS = {"load", "summary", "result", "report", "route", "pivot", "kpi"}


def open_grid(source: Source, table: str, options: TableOptions) -> Grid:
    """The table of a file that was given for it. The cells are parsed once and kept with the source."""
    if not is_workbook(source):
        if options.sheet not in (None, NONE):
            raise InputError(Notice(f'it is a text file, so it has no sheet "{options.sheet}".', source.name))
        if grid := source.parsed.get("frame") or hub_tables(source).get(table.partition("/")[0]):
            return grid
        key = ("text", options.encoding)
        if key not in source.parsed:
            source.parsed[key] = read_delimited(source, options.encoding, table)
    else:
        key = ("sheet", _sheet_for(source, table, options))
        if key not in source.parsed:
            title = PurePath(source.name).stem if _UNNAMED_SHEET.fullmatch(key[1]) else key[1]
            source.parsed[key] = replace(split_lines(read_sheet(source, key[1])), title=title)
    return source.parsed[key]


def has_sheet_for(source: Source, kind: str, options: TableOptions) -> bool:
    """Whether the workbook of flows also holds the costs, or the sites."""
    if options.sheet:
        return options.sheet != NONE
    return kind in hub_tables(source) or (_has_sheets(source) and bool(_sheets_named_for(source, kind)))


def card_sheets(source: Source) -> list[str]:
    """The sheets that are named and laid out like a rate card. Another "Rate card" may list the costs of lanes."""
    named = [name for name in sheet_names(source) if _words_of(name) & _ABOUT_A_CARD] if is_workbook(source) else []
    grids = {
        name: open_grid(source, "rate_card", TableOptions(sheet=name)) for name in named if not is_empty(source, name)
    }
    return [name for name, grid in grids.items() if any(is_card(grid.row(row)) for row in range(min(len(grid), 5)))]


def has_other_costs(source: Source, options: TableOptions) -> bool:
    """Whether a workbook has a sheet of costs apart from those of distances."""
    distances = _sheets_named_for(source, "distances")
    return bool(options.sheet) or any(name not in distances for name in _sheets_named_for(source, "costs"))


def sheet_of_distances(source: Source, taken: list[Grid]) -> str | None:
    """A workbook's one sheet of distances, unless it is among the tables that are `taken` already."""
    names = _sheets_named_for(source, "distances") if _has_sheets(source) else []
    return names[0] if len(names) == 1 and names[0] in other_sheets(source, taken) else None


def site_sheets(files: Sequence[Source], flows: Source | None, options: ReadOptions) -> list[tuple[Source, str | None]]:
    """The tables of sites: those in the files that were given for them, and those beside the flows.

    A file's only table has no sheet name here.
    """
    found: list[tuple[Source, str | None]] = []
    for source in files:
        sheets = _sheets_of_sites(source, options.sites)
        found += [(source, sheet) for sheet in sheets] if sheets else [(source, None)]
    if (
        flows is not None
        and not files
        and options.sites.sheet != NONE
        and (options.sites.sheet or "sites" in hub_tables(flows))
    ):
        return [(flows, None)]
    if flows is not None and options.sites.sheet != NONE and _has_sheets(flows):
        beside = _sheets_of_sites(flows, TableOptions(), _flows_sheet(flows, options.flows))
        # A file of sites takes the place of the workbook's own list, but not of its plants or candidates.
        beside = [sheet for sheet in beside if not files or (_role_of(sheet) and _demand_sheets(flows))]
        found += [(flows, sheet) for sheet in beside if (flows.data, sheet) not in [(s.data, n) for s, n in found]]
    return [(source, sheet) for source, sheet in found if options.of(f"sites/{sheet}").sheet != NONE or not sheet]


def holds_only_sites(source: Source) -> bool:
    """Whether a workbook has sheets of sites, and none that could be the flows."""
    if not _has_sheets(source) or not any(
        _role_of(name) or kind_named(name) == "sites" for name in sheet_names(source)
    ):
        return False
    return not (_sheets_named_for(source, "flows") or _free_sheets(source) or _demand_sheets(source))


def other_sheets(source: Source, grids: list[Grid]) -> list[str]:
    """The sheets of a workbook that are not among these tables."""
    if not is_workbook(source):
        return []
    places = {grid.place for grid in grids}
    parsed = {name: source.parsed.get(("sheet", name)) for name in sheet_names(source)}
    return [name for name, grid in parsed.items() if grid is None or grid.place not in places]


def _has_sheets(source: Source) -> bool:
    return is_workbook(source) and len(sheet_names(source)) > 1


def _sheets_of_sites(source: Source, options: TableOptions, taken: str | None = None) -> list[str]:
    """The list of all sites, if there is one, and then the sheets that are named for a role."""
    if options.sheet or not _has_sheets(source):
        return []
    general = [name for name in _sheets_named_for(source, "sites") if not _role_of(name) and name != taken]
    if len(general) > 1:
        question = Notice("which sheet holds the sites?", source.name)
        raise Question(question, "sheet", {n: n for n in general}, "sites")
    with_role = [name for name in sheet_names(source) if _role_of(name) and name != taken]
    if general and name_key(general[0]) == "sites":
        # Beside a full list, "Hubs" or "Customers" may be results, as in our own report.
        with_role = [name for name in with_role if _role_of(name) == Role.TODAY or "candidate" in name_key(name)]
    return general + [name for name in with_role if not is_empty(source, name)]


def _flows_sheet(source: Source, options: TableOptions) -> str | None:
    try:
        return _sheet_for(source, "flows", options)
    except InputError:  # Opening the flows reports it.
        return None


def _sheet_for(source: Source, table: str, options: TableOptions) -> str:
    return _named_sheet(source, options.sheet) if options.sheet else _likely_sheet(source, table)


def _named_sheet(source: Source, wanted: str) -> str:
    names = sheet_names(source, hidden_too=True)
    for name in names:
        if name_key(name) == name_key(wanted):
            return name
    cause = f'it has no sheet "{wanted}", only {quoted(names)}.{did_you_mean(wanted, names)}'
    raise InputError(Notice(cause, source.name))


def _likely_sheet(source: Source, table: str) -> str:
    names, kind = sheet_names(source), table.partition("/")[0]
    if kind == "rate_card":
        names = card_sheets(source) or [name for name in names if _words_of(name) & _ABOUT_A_CARD] or names
    elif len(names) > 1:
        names = _sheets_named_for(source, kind) or (kind == "flows" and _demand_sheets(source)) or _unclaimed(source)
    if not names:
        raise InputError(Notice("it is empty.", source.name))
    if len(names) > 1:
        choices = {name: name for name in names}
        raise Question(Notice(f"which sheet holds the {kind.replace('_', ' ')}?", source.name), "sheet", choices, table)
    return names[0]


def _demand_sheets(source: Source) -> list[str]:
    """In a workbook with no other flows, a sheet of customers holds the demand."""
    if _sheets_named_for(source, "flows") or _free_sheets(source):
        return []
    return [name for name in sheet_names(source) if _role_of(name) == Role.CUSTOMER]


def _free_sheets(source: Source) -> list[str]:
    """The sheets that hold something, and are not named for something else."""
    free = [name for name in sheet_names(source) if kind_named(name) is None and not _role_of(name)]
    free = [name for name in free if not _words_of(name) & _ABOUT_SUPPLY]
    return [name for name in free if loose_key(name) not in _ABOUT_THE_BOOK and not is_empty(source, name)]


def _unclaimed(source: Source) -> list[str]:
    free = _free_sheets(source)
    return free if len(free) == 1 else [name for name in sheet_names(source) if not is_empty(source, name)]


def _sheets_named_for(source: Source, kind: str) -> list[str]:
    names = sheet_names(source)
    if kind == "distances":
        return [name for name in names if kind_named(name) == "costs" and names_a_distance(name)]
    exact = [name for name in names if name_key(name) in (kind, kind.removesuffix("s"))]
    named = [name for name in exact or names if kind_named(name) == kind]
    if kind == "costs":
        named = [name for name in named if name not in card_sheets(source)]
    # Looking into a sheet means parsing it. The flows may be large, and an empty sheet of them is a fault anyway.
    return named if kind == "flows" and len(named) == 1 else [name for name in named if not is_empty(source, name)]


def _words_of(sheet: str) -> set[str]:
    return {word.removesuffix("s") for word in loose_words(sheet)}


def kind_named(sheet: str) -> str | None:
    words = _words_of(sheet)
    kinds = [kind for kind in _SHEET_WORDS if words & set(_SHEET_WORDS[kind].split())]
    if "costs" in kinds:
        # "Shipment costs" and "City distances" are costs, and "Fixed hub cost" is none of the three.
        return None if words & _NOT_UNIT_COSTS else "costs"
    return kinds[0] if kinds else None


def _role_of(sheet: str) -> Role:
    is_other = kind_named(sheet) in ("flows", "costs") or _words_of(sheet) & (_ABOUT_RESULTS | {"cost"})
    role = NO_ROLE if is_other else single_role(sheet)
    # "Depot sizes" lists no depots.
    return NO_ROLE if role == Role.CANDIDATE and "size" in _words_of(sheet) else role
