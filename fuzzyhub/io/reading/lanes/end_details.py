"""Which further columns describe the ends of a lane: their names, addresses and coordinates."""

from fuzzyhub.io.reading.cells.degrees import is_point
from fuzzyhub.io.reading.cells.grid import Grid, combinations
from fuzzyhub.io.reading.cells.numbers import is_number
from fuzzyhub.io.reading.lanes.end_columns import AREAS, headers_of
from fuzzyhub.io.reading.places import gazetteer
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import ENDS, pick_first, unused
from fuzzyhub.io.reading.tables.table import Draft, Table
from fuzzyhub.io.reading.tables.vocabulary import PLACE_PARTS, POINT_PARTS

_ROWS_TRIED = 1000


def describe_ends(table: Draft, body: Grid) -> None:
    """Give meanings such as "origin_city" to the columns that say more about an end, the surest first."""
    ends = [end for end in ENDS if end in table.columns]
    for end in ends:
        _describe_by_headers(table, body, end)
    for column in unused(table):
        part = vocabulary.part_of(table.headers[column])
        if part == "state" and body.matching(body.codes[:_ROWS_TRIED, column], vocabulary.STATUS).any():
            continue
        if part and len(ends) == 1 and (part != "id" or label_part(table, ends[0]) == "id"):
            _describe(table, body, ends[0], column, part)
        elif part in (*PLACE_PARTS, *POINT_PARTS) and (owner := _owner(table, body, column, part)):
            _describe(table, body, owner, column, part)
    nameless = [end for end in ends if f"{end}_name" not in table.columns]
    if len(ends) == 2 and all(_has_name_beside(table, body, end) for end in nameless):
        for end in nameless:
            _describe(table, body, end, table.columns[end] + 1, "name")
    for end in ends:
        for pair in ((f"{end}_lat", f"{end}_lon"), (f"{end}_x", f"{end}_y")):
            if not set(pair) <= set(table.columns):
                table.forget(pair)


def label_part(table: Table, end: str) -> str:
    """What the column of an end itself holds."""
    header = table.headers[table.columns[end]]
    found = vocabulary.end_header(header, end)
    return found.part if found else vocabulary.stem_and_part(header)[1] or "label"


def _describe_by_headers(table: Draft, body: Grid, end: str) -> None:
    header = table.headers[table.columns[end]]
    own = vocabulary.end_header(header, end) or vocabulary.end_header(header, "origin")
    offers = headers_of(table, end)
    for column, found in offers.items():
        is_companion = found.naming == own.naming if own else _has_one_for_each(table, body, end, column)
        if found.part in POINT_PARTS or is_companion:
            _describe(table, body, end, column, found.part)
    stem = vocabulary.stem_and_part(header)[0]
    for column in unused(table):
        other_stem, part = vocabulary.stem_and_part(table.headers[column])
        if part and stem and other_stem == stem and not own:
            _describe(table, body, end, column, part)
        elif column in offers and _places_the_end(table, body, end, column, offers[column].part):
            _describe(table, body, end, column, offers[column].part)


def _places_the_end(table: Table, body: Grid, end: str, column: int, part: str) -> bool:
    """Beside "Destination", a "Customer city" may be a head office. So it moves no site that is a town itself."""
    return (
        part in PLACE_PARTS
        and _has_one_for_each(table, body, end, column)
        and (part == "state" or not (label_part(table, end) in PLACE_PARTS or _holds_places(body, table.columns[end])))
    )


def _describe(table: Draft, body: Grid, end: str, column: int, part: str) -> None:
    own = label_part(table, end)
    cells = body.codes[:1000, column]
    if cells.any() and all(map(is_point, body.texts_of(cells[cells != 0][:20]))):
        part = "point"
    elif part == "point":
        return
    elif part == "label" or (part == own and part in AREAS):
        part = "name"
    if own in PLACE_PARTS and part not in POINT_PARTS and vocabulary.part_of(table.headers[column]) != own:
        # Where the sites are cities or states, their customers and streets do not tell them apart.
        is_coarser = part in PLACE_PARTS and PLACE_PARTS.index(part) > PLACE_PARTS.index(own)
        is_area_name = own in AREAS and getattr(vocabulary.end_header(table.headers[column], end), "part", "") == own
        if not is_coarser and not is_area_name and (own, part) != ("city", "postcode"):
            return
    if part != own and not (part == "id" and end in table.own_options.columns):
        pick_first(table, f"{end}_{part}", [column])


def _owner(table: Table, body: Grid, column: int, part: str) -> str | None:
    """A bare "City" belongs to the end that has about one city for each site, and in doubt to the one on its left."""
    beside = next((name for name, own in table.columns.items() if own == column - 1), "").partition("_")[0]
    if beside in ENDS and _has_one_for_each(table, body, beside, column):
        return beside
    if part not in ("postcode", "city", "state") or not (part == "postcode" or _holds_places(body, column)):
        return None
    fitting = [end for end in ENDS if end in table.columns and _has_one_for_each(table, body, end, column)]
    if beside in ENDS and not fitting:
        return beside
    return fitting[0] if len(fitting) == 1 and _places_the_end(table, body, fitting[0], column, part) else None


def _has_name_beside(table: Table, body: Grid, end: str) -> bool:
    """Whether a column of codes is followed by one of words, with its own words for each code."""
    own = table.columns[end]
    if own + 1 not in unused(table) or vocabulary.is_known(table.headers[own + 1]):
        return False
    codes, names = body.codes[:_ROWS_TRIED, own : own + 2].T
    if not body.matching(codes, r"\d").all() or not names.all() or is_number(body, names).any():
        return False
    return len(combinations(codes, names)[0]) == len(body.distinct(codes)[0]) == len(body.distinct(names)[0])


def _holds_places(body: Grid, column: int) -> bool:
    texts = set(body.texts_of(body.codes[:_ROWS_TRIED, column])) - {""}
    return 2 * len(gazetteer.known_names(texts)) > len(texts)


def _has_one_for_each(table: Table, body: Grid, end: str, column: int) -> bool:
    labels = body.codes[:, table.columns[end]]
    return len(combinations(labels, body.codes[:, column])[0]) <= 1.25 * len(body.distinct(labels)[0]) + 1
