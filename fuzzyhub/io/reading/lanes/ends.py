"""The sites at the two ends of a long table's rows."""

from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.arrays import Indices
from fuzzyhub.core.sites import MAX_SITES
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.names import name_key, quoted
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import description, reference
from fuzzyhub.io.reading.tables.table import Table


@dataclass(frozen=True)
class Ends:
    """Sites in the order of their first appearance, and each row's origin and destination among them."""

    ids: list[str]
    first_rows: Indices
    sites: Indices
    names: list[str] | None

    @property
    def lanes(self) -> Indices:
        """Each row's position in the flattened matrix."""
        return self.sites[:, 0] * len(self.ids) + self.sites[:, 1]


def read_ends(table: Table, body: Grid, companions: dict[str, list[int]]) -> Ends:
    columns = [table.columns[end] for end in companions]
    distinct, positions = body.distinct(body.codes[:, columns])
    if len(distinct) > 20 * MAX_SITES:
        table.check_site_count(len(distinct))
    spellings = body.texts_of(distinct)
    if "origin" not in companions:
        spellings.append(_factory(table))
        positions = np.column_stack([np.full(len(body), len(distinct)), positions])
    elif table.options.factory:
        table.note("the factory was not used, because the table has its own origins.")
    first_seen = np.full(len(spellings), positions.size)
    np.minimum.at(first_seen, positions.ravel(), np.arange(positions.size))
    site_of_key: dict[str, int] = {}
    site_of = np.empty(len(spellings), dtype=np.int64)
    firsts: list[int] = []
    merged = []
    for spelling in np.argsort(first_seen):
        site = site_of[spelling] = site_of_key.setdefault(name_key(spellings[spelling]), len(site_of_key))
        if site == len(firsts):
            firsts.append(spelling)
        elif spellings[spelling] != spellings[firsts[site]]:
            merged.append(spellings[spelling])
    table.check_site_count(len(firsts))
    if merged:
        table.note(f"spellings that differ only in case or spacing were taken as one site: {quoted(merged)}.")
    ids, sites = [spellings[spelling] for spelling in firsts], site_of[positions]
    return Ends(ids, body.row_numbers[first_seen[firsts] // 2], sites, _names(table, body, companions, ids, sites))


def _factory(table: Table) -> str:
    factory = (table.options.factory or "").strip()
    if not factory:
        raise table.question("this lists destinations but no origin. Which site sends it all?", "factory", {})
    table.note(f'every flow was taken to come from "{factory}".')
    return factory


def _names(
    table: Table, body: Grid, companions: dict[str, list[int]], ids: list[str], sites: Indices
) -> list[str] | None:
    """Names from the columns beside the ids. These also show when one label stands for several places."""
    names: dict[int, str] = {}
    regions: dict[frozenset[str], dict[int, str]] = {}
    for end, columns in companions.items():
        own = sites[:, int(end == "destination")]
        for column in columns:
            cells = body.codes[:, column]
            pairs = np.unique((own * len(body.texts) + cells)[cells != 0])
            # A site lies in the same state whether it sends or receives.
            region = vocabulary.region_of(table.headers[column])
            found = regions.setdefault(region, {}) if region and not vocabulary.is_id(table.headers[column]) else {}
            for site, text in zip(
                (pairs // len(body.texts)).tolist(), body.texts.take(pairs % len(body.texts)).to_pylist(), strict=True
            ):
                if name_key(found.setdefault(site, text)) != name_key(text) and _tells_apart(table, end, column):
                    choices = {reference(table, c): description(table, c) for c in (table.columns[end], *columns)}
                    raise table.question(
                        f'"{ids[site]}" comes with both "{found[site]}" and "{text}". Which column tells the {end}s '
                        "apart? If none does alone, join them in a new column.",
                        "columns",
                        choices,
                        end,
                    )
            if len(set(found.values())) == len(found) and _is_name(table, end, column):
                names = found | names
    return [names.get(site, id_) for site, id_ in enumerate(ids)] if names else None


def _tells_apart(table: Table, end: str, column: int) -> bool:
    """Portland with two states is two places. An id with two spellings of its name is one."""
    chosen, other = table.headers[table.columns[end]], table.headers[column]
    return not vocabulary.is_id(chosen) or (vocabulary.is_region(chosen) and not vocabulary.is_region(other))


def _is_name(table: Table, end: str, column: int) -> bool:
    chosen, other = table.headers[table.columns[end]], table.headers[column]
    return not vocabulary.is_id(other) and (vocabulary.is_region(chosen) or not vocabulary.is_region(other))
