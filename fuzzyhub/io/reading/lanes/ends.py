"""The sites at the two ends of a long table's rows, and what the rows say about them in passing."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.lanes import POOL
from fuzzyhub.core.data.sites import MAX_SITES
from fuzzyhub.io.reading.cells.degrees import is_point, split_point
from fuzzyhub.io.reading.cells.grid import Grid, combinations
from fuzzyhub.io.reading.cells.numbers import is_number
from fuzzyhub.io.reading.lanes.end_details import label_part
from fuzzyhub.io.reading.lanes.identity import Mention, Site, identify
from fuzzyhub.io.reading.names import name_key, quoted
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import END_PARTS, ENDS, unused
from fuzzyhub.io.reading.tables.roles import NO_ROLE, Role
from fuzzyhub.io.reading.tables.site_list import SiteList, as_degrees
from fuzzyhub.io.reading.tables.table import Log, Table
from fuzzyhub.io.reading.tables.vocabulary import PLACE_PARTS, POINT_PARTS

_MOST_MENTIONS = 10 * MAX_SITES
_DETAILS = (*PLACE_PARTS, "lat", "lon", "x", "y")


@dataclass(frozen=True)
class Ends:
    """Sites in the order of their first appearance, and each row's origin and destination among them."""

    ids: list[str]
    first_rows: Indices
    origins: Indices
    destinations: Indices
    names: list[str] | None
    written: list[str] | None
    details: SiteList | None

    def turned_round(self, rows: Mask) -> "Ends":
        if not rows.any():
            return self
        origins = np.where(rows, self.destinations, self.origins)
        return replace(self, origins=origins, destinations=np.where(rows, self.origins, self.destinations))


def read_ends(table: Table, body: Grid) -> Ends:
    ends = [end for end in ENDS if end in table.columns]
    is_demand = table.kind == "flows" and (len(ends) == 1 or table.options.ledger)
    factories = _factories(table) if is_demand else ()
    if not is_demand and table.kind == "flows" and table.options.factories is not None:
        table.warn("the table has its own origins, so they were used, and no factory.")
    found, rows, positions = zip(*(_mentions(table, body, end) for end in ends), strict=True)
    mentions = [mention for own in found for mention in own]
    order = np.argsort(np.concatenate([2 * own + side for side, own in enumerate(rows)])).tolist()
    site_of = dict(zip(order, identify(table, [mentions[index] for index in order]), strict=True))
    first_rows: dict[Site, int] = dict.fromkeys(_factory_sites(factories, list(site_of.values())), 0)
    for index, row in zip(order, np.concatenate(rows)[order].tolist(), strict=True):
        first_rows.setdefault(site_of[index], row)
    table.check_site_count(len(first_rows))
    number = {site: position for position, site in enumerate(first_rows)}
    numbers = np.array([number[site_of[index]] for index in range(len(mentions))])
    destinations = numbers[len(mentions) - len(found[-1]) :][positions[-1]]
    origins = numbers[positions[0]] if len(ends) == 2 else np.full(len(body), 0 if len(factories) == 1 else POOL)
    sites, firsts = list(first_rows), np.array(list(first_rows.values()))
    ids, written, names = [site.id for site in sites], [site.label for site in sites], _names(sites)
    details = _details(table, body, sites, firsts, names or ids) if table.kind == "flows" else None
    return Ends(
        ids, body.row_numbers[firsts], origins, destinations, names, written if written != ids else None, details
    )


def _factories(table: Table) -> tuple[str, ...]:
    factories = table.options.factories
    if factories is None and not table.beside.has_plants:
        table.raise_faults()
        if table.options.ledger:
            raise table.question("these are deliveries from hubs. Which plants supply the hubs?", "factory", {})
        raise table.question("this lists destinations but no origin. Which site sends it all?", "factory", {})
    if factories:
        table.note(f"every flow was taken to come from {'any of ' * (len(factories) > 1)}{quoted(factories)}.")
    elif factories is not None:
        table.note("the demand has no origin, so only its delivery costs anything.")
    return factories or ()


def _factory_sites(factories: tuple[str, ...], listed: list[Site]) -> list[Site]:
    """A factory may have demand of its own."""
    known = {name_key(site.id): site for site in listed} if factories else {}
    sites = [known.setdefault(name_key(factory), Site(factory, factory)) for factory in factories]
    if len(set(sites)) < len(sites):
        raise InputError("A factory is named twice.")
    for site, factory in zip(sites, factories, strict=True):
        site.id = site.label = factory
    return sites


def _mentions(table: Table, body: Grid, end: str) -> tuple[list[Mention], Indices, Indices]:
    """The distinct ways in which the rows name one end, the first row of each, and each row's position among them."""
    labels, own = body.codes[:, table.columns[end]], label_part(table, end)
    cells = {
        part: body.codes[:, table.columns[name]] for part in END_PARTS if (name := f"{end}_{part}") in table.columns
    }
    if (count := len(body.distinct(labels)[0])) > _MOST_MENTIONS:
        table.check_site_count(count)
    rows, positions = combinations(labels, *cells.values())
    if len(rows) > _MOST_MENTIONS:
        # Each shipment has a point of its own, as from a GPS.
        rows, positions = combinations(labels, *(codes for part, codes in cells.items() if part not in POINT_PARTS))
        table.warn(f"the {end}s come with several coordinates. One point was kept for each, so check the map.")
    if own in PLACE_PARTS:
        cells[own] = labels
    if not set(cells) & set(POINT_PARTS) and all(map(is_point, body.texts_of(labels[rows[:20]]))):
        cells["point"] = labels
    texts = {part: body.texts_of(_known(body, codes[rows])) for part, codes in cells.items()}
    if "point" in texts:
        texts["lon"], texts["lat"] = map(list, zip(*map(split_point, texts.pop("point")), strict=True))
    points = as_degrees(texts["lon"], texts["lat"]).tolist() if "lat" in texts else [[0, 0]] * len(rows)
    party = vocabulary.party_in(table.headers[table.columns[end]])
    mentions = [
        Mention(
            label,
            own,
            party,
            end,
            {part: column[index] for part, column in texts.items() if column[index]},
            (lon, lat) if abs(lon) + abs(lat) > 0 else None,
        )
        for index, (label, (lon, lat)) in enumerate(zip(body.texts_of(labels[rows]), points, strict=True))
    ]
    return mentions, rows, positions


def _known(body: Grid, codes: np.ndarray) -> np.ndarray:
    """ "NA" is kept: it is Namibia."""
    return codes * ~body.matching(codes, r"^(?:n/a|n\.a\.|null|\?|-)$")


def _names(sites: list[Site]) -> list[str] | None:
    """A name, or else a city that only one site has. A name that several have is told apart by the id."""
    cities = Counter(site.facts.get("city") for site in sites)
    names = []
    for site in sites:
        has_own_city = site.mentions and site.mentions[0].label_part in ("id", "postcode")
        city = site.facts.get("city") if has_own_city and cities[site.facts.get("city")] == 1 else None
        names.append(site.facts.get("name") or city or site.id)
    seen = Counter(names)
    names = [
        name if seen[name] == 1 or name == s.id else f"{name} ({s.id})" for name, s in zip(names, sites, strict=True)
    ]
    return names if names != [site.id for site in sites] else None


def _details(table: Table, body: Grid, sites: list[Site], firsts: Indices, names: list[str]) -> SiteList | None:
    """The sites as a table would list them. A list with a row for each customer also keeps its other text."""
    columns = {part: [site.facts.get(part, "") for site in sites] for part in _DETAILS}
    columns = {part: texts for part, texts in columns.items() if any(texts)}
    for pair in (("lat", "lon"), ("x", "y")):
        if set(pair) & set(columns):
            columns |= {axis: columns.get(axis, [""] * len(sites)) for axis in pair}
    meanings = {part: column for column, part in enumerate(columns)}
    is_demand = "origin" not in table.columns
    if is_demand and len(body) == sum(bool(site.mentions) for site in sites):
        for column in unused(table):
            if table.headers[column] and not is_number(body, body.codes[:100, column]).all():
                cells = zip(body.texts_of(body.codes[firsts, column]), sites, strict=True)
                columns.setdefault(table.headers[column], [text if site.mentions else "" for text, site in cells])
    if not columns:
        return None
    rows = body.row_numbers[firsts]
    blank = {"texts": body.texts[:1], "exact": body.exact[:1], "column_numbers": body.column_numbers[:0]}
    grid = replace(body, codes=np.zeros((len(sites), 0), np.int32), row_numbers=rows, widths=rows, **blank)
    for texts in columns.values():
        grid = grid.with_column(texts, np.arange(len(sites)))
    if not body.separator:
        grid = replace(grid, exact=np.ones(len(grid.texts), dtype=bool))
    own = Table("sites", grid, table.options, headers=tuple(columns), columns=meanings, log=Log(table.notices))
    return SiteList(own, grid, [site.id for site in sites], names, Role.CUSTOMER if is_demand else NO_ROLE, True)
