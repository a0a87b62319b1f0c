"""Which columns name the two ends of a lane."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from fuzzyhub.io.reading.cells.grid import Grid, combinations
from fuzzyhub.io.reading.lanes.one_cell import are_lanes, split_lanes
from fuzzyhub.io.reading.names import shortened
from fuzzyhub.io.reading.options import NONE
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import ENDS, pick, pick_first, reference, unused, which_column
from fuzzyhub.io.reading.tables.table import Draft, Table
from fuzzyhub.io.reading.tables.vocabulary import LABEL_PARTS, PLACE_PARTS, EndHeader, Fit, Naming

AREAS = ("region", "state", "country")


def find_ends(table: Draft, sample: Grid, filled: list[int]) -> None:
    """Both ends are read alike: an origin's id is not paired with a destination's name if there is a choice."""
    _find_lane_column(table, sample)
    if "lane" in table.columns:
        return
    offers = [_labels_offered(table, end, filled) for end in ENDS]
    best = [_best_named(own) for own in offers]
    shared_parts = set(best[0].values()) & set(best[1].values())
    for end, parts, rivals, opposite in zip(ENDS, best, offers, offers[::-1], strict=True):
        among = {column: part for column, part in parts.items() if part in shared_parts} or parts
        if end in table.own_options.columns or not among:
            continue
        part = min(among.values(), key=LABEL_PARTS.index)
        is_coarse = part in AREAS and any(rival.part not in AREAS for rival in rivals.values())
        # Beside Plant and Customer, a bare "Delivery" or "Source" may be a document or a channel.
        is_vague = all(vocabulary.is_vague_end(table.headers[column]) for column in among)
        are_parties = {found.naming for found in opposite.values()} == {Naming.PARTY} and len(rivals) > len(among)
        if is_coarse or (is_vague and are_parties):
            raise which_column(table, end, list(rivals))
        is_code = partial(_code_fit, part=part)
        pick(table, end, is_code, [column for column in among if among[column] == part])


def _code_fit(header: str, part: str) -> Fit:
    """Of "Country" and "Country code", the code is the id. Of "Origin" and "Origin location", the first is."""
    if part == "label" and len(vocabulary.header_words(header)) == 1:
        return Fit.GOOD
    return Fit.GOOD if part in AREAS and vocabulary.is_id(header) else Fit.FAIR


def headers_of(table: Table, end: str) -> dict[int, EndHeader]:
    """Where no header names a destination, the later of two parties such as Plant and Warehouse receives."""
    headers, receivers = table.headers, []
    if not _named_firmly(headers, "destination"):
        senders = _named_firmly(headers, "origin")
        stages = {c: vocabulary.stage_of(headers[c]) for c, found in senders.items() if found.naming == Naming.PARTY}
        if len(stages) == len(senders) and len(known := {s for s in stages.values() if s is not None}) == 2:
            receivers = [column for column, stage in stages.items() if stage == max(known)]
    columns = [column for column in unused(table) if end == "destination" or column not in receivers]
    read = ((c, vocabulary.end_header(headers[c], "origin" if c in receivers else end)) for c in columns)
    return _with_shipping_address(table, end, {column: found for column, found in read if found})


def _named_firmly(headers: Sequence[str], end: str) -> dict[int, EndHeader]:
    read = ((column, vocabulary.end_header(header, end)) for column, header in enumerate(headers))
    return {column: found for column, found in read if found and found.naming > Naming.TRADER}


def _with_shipping_address(table: Table, end: str, offers: dict[int, EndHeader]) -> dict[int, EndHeader]:
    """Goods go to the "Shipping city", not the customer's own. Beside a "Receiving city", they come from it."""
    named = _named_firmly(table.headers, "destination")
    parties = {column: found for column, found in named.items() if found.naming == Naming.PARTY}
    shipping = {c: found for c, found in parties.items() if vocabulary.is_shipping_address(table.headers[c])}
    if not shipping:
        return offers
    if len(parties) < len(named) and not _named_firmly(table.headers, "origin"):
        if end == "origin":
            return offers | {column: found for column, found in shipping.items() if column in unused(table)}
        return {column: found for column, found in offers.items() if column not in shipping}
    own_address = {c for c, found in parties.items() if c not in shipping and found.part in PLACE_PARTS}
    return {column: found for column, found in offers.items() if column not in own_address}


def _labels_offered(table: Table, end: str, filled: list[int]) -> dict[int, EndHeader]:
    offers = {column: found for column, found in headers_of(table, end).items() if found.part in LABEL_PARTS}
    return {column: found for column, found in offers.items() if column in filled} or offers


def _best_named(offers: dict[int, EndHeader]) -> dict[int, str]:
    naming = max((found.naming for found in offers.values()), default=None)
    return {column: found.part for column, found in offers.items() if found.naming == naming}


def _find_lane_column(table: Draft, sample: Grid) -> None:
    """Cells such as "Leeds - York", in a table with no columns for the two ends."""
    named = [end for end in ENDS if end in table.columns or headers_of(table, end)]
    if len(named) < len(ENDS) and not set(ENDS) & set(table.columns):
        for column in unused(table):
            texts = sample.texts_of(sample.distinct(sample.codes[:, column])[0])
            if are_lanes(texts, table.headers[column]):
                pick_first(table, "lane", [column])


def with_derived_ends(table: Draft, body: Grid) -> Grid:
    """With a column for each end that is half of a cell, or that has only coordinates."""
    if "lane" in table.columns:
        return _with_halves(table, body, table.columns["lane"])
    for end in (end for end in ENDS if end not in table.columns and end not in table.own_options.columns):
        parts = {found.part: column for column, found in headers_of(table, end).items()}
        if not parts and end == "destination" and not any(map(_labels_a_site, table.headers)):
            parts = {vocabulary.part_of(table.headers[column]) or "": column for column in unused(table)}
        axes = next((axes for axes in (("lat", "lon"), ("point",), ("x", "y")) if set(axes) <= set(parts)), ())
        if columns := [parts[axis] for axis in axes]:
            firsts, positions = combinations(*body.codes[:, columns].T)
            cells = zip(*(body.texts_of(body.codes[firsts, column]) for column in columns), strict=True)
            body = _with_end(table, body, end, [", ".join(filter(None, point)) for point in cells], positions)
            table.note(f"each {end} is known by its coordinates alone.")
    return body


def _with_halves(table: Draft, body: Grid, column: int) -> Grid:
    distinct, positions = body.distinct(body.codes[:, column])
    texts = body.texts_of(distinct)
    if not are_lanes(texts, "lane"):
        raise table.error(f'"{reference(table, column)}" holds no lanes. Write them like "Leeds - York".')
    halves = split_lanes(texts)
    table.report(
        body,
        np.array([len(ends) > 2 for ends in halves])[positions],
        lambda row: (
            f'"{shortened(body.text(row, column))}" has more than two ends. '
            'Put ">" between its origin and its destination, or give each leg a row.'
        ),
        [column],
    )
    for side, end in enumerate(ENDS):
        body = _with_end(table, body, end, [[*ends, ""][side] for ends in halves], positions)
    example = next(text for text, ends in zip(texts, halves, strict=True) if len(ends) == 2)
    table.warn(f'"{shortened(example)}" and the like were read as an origin and a destination.')
    return body


def _with_end(table: Draft, body: Grid, end: str, texts: list[str], positions: np.ndarray) -> Grid:
    table.columns[end] = body.width
    table.headers.append(end)
    return body.with_column(texts, positions)


def _labels_a_site(header: str) -> bool:
    return vocabulary.part_of(header) in LABEL_PARTS


def settle_ends(table: Draft, sample: Grid, numeric: list[int]) -> None:
    """Ask for an end that no header names, unless the table is a list of demand."""
    free = [column for column in unused(table) if not vocabulary.dating(table.headers[column])]
    may_be_demand = table.kind == "flows" and "origin" not in table.columns
    if may_be_demand and _is_demand_list(table, sample, free, numeric):
        return
    for end in (end for end in ENDS if end not in table.columns):
        offered = [column for column in free if column in unused(table)]
        if not offered:
            raise table.error(
                f"there is no {end} column. A list needs an origin, a destination and a {table.value_name}."
            )
        if may_be_demand and end == "origin":
            raise which_column(table, end, offered, {NONE: "no column: this is a list of demand"})
        raise which_column(table, end, offered)


def _is_demand_list(table: Draft, sample: Grid, free: list[int], numeric: list[int]) -> bool:
    """A list with one column of places is the demand on the plants. That column becomes the destination."""
    headers = table.headers
    parts = {column: vocabulary.part_of(headers[column]) for column in free}

    def preference(column: int) -> tuple[bool, int]:
        is_row_number = column in numeric and vocabulary.site_fit(headers[column], "id") < Fit.EXACT
        return is_row_number and parts[column] != "postcode", (*LABEL_PARTS, None).index(parts[column])

    about_site = [column for column in free if parts[column] in LABEL_PARTS]
    others = [column for column in free if column not in numeric and not parts[column]]
    is_settled = "origin" in table.own_options.columns
    is_told = is_settled or table.options.factories is not None or table.beside.has_plants
    if "destination" not in table.columns:
        if not (about_site and (is_told or not others)) and (about_site or len(others) != 1):
            if is_told and free:
                raise which_column(table, "destination", free)
            return False
        table.columns["destination"] = min(about_site, key=preference) if about_site else others.pop()
    column = table.columns["destination"]
    if is_settled or column >= sample.width:
        return is_told or not others
    ends, places = sample.codes[:, column], [c for c in about_site if parts[c] == "label" and c != column]

    def names_ends_again(cells: np.ndarray) -> bool:
        return bool((np.isin(cells, ends) & (cells != ends) & (cells != 0)).any())

    if any(map(names_ends_again, sample.codes[:, others + places].T)):
        return False
    # Beside "Customer", a "Site" with few values is likelier to be the origin than the customer's address.
    are_few = [2 * len(np.unique(cells)) <= len(np.unique(ends)) for cells in sample.codes[:, places].T]
    return is_told or not (others or any(are_few))
