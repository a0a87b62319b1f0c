"""Flows, costs and sites, joined into a dataset."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import PurePath

import numpy as np

from fuzzyhub.core.arrays import Indices, Matrix
from fuzzyhub.core.dataset import Dataset
from fuzzyhub.core.errors import InputError, raise_faults
from fuzzyhub.core.sites import Sites
from fuzzyhub.io.reading.cells.opening import has_sheet_for, open_grid, other_sheets
from fuzzyhub.io.reading.cells.workbook import is_workbook
from fuzzyhub.io.reading.joining.coordinates import checked_points
from fuzzyhub.io.reading.joining.costs import complete_costs
from fuzzyhub.io.reading.joining.matching import named_sites, positions_of_costs, rows_of_sites, with_labels
from fuzzyhub.io.reading.lanes.layout import read_lanes
from fuzzyhub.io.reading.lanes.result import Lanes
from fuzzyhub.io.reading.names import name_key, near_misses, quoted
from fuzzyhub.io.reading.options import Question, ReadOptions
from fuzzyhub.io.reading.places.locating import match_places, placing_notice, require_certainty
from fuzzyhub.io.reading.places.placing import Match
from fuzzyhub.io.reading.source import Source, SourceLike, TooManySites, head_of, load
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import ranked
from fuzzyhub.io.reading.tables.site_list import SiteList, read_site_list
from fuzzyhub.io.reading.tables.table import FAULTS_NAMED, Table

_LARGE_BYTES = 20 * 2**20


def open_table(source: Source, kind: str, options: ReadOptions, known_sites: Sequence[str] = ()) -> Table:
    if kind != "sites" and len(source.data) > _LARGE_BYTES and not source.parsed and not is_workbook(source):
        _refuse_too_many_sites(head_of(source), kind, options)
    table = Table(kind, open_grid(source, kind, getattr(options, kind)), options, frozenset(map(name_key, known_sites)))
    for notice in table.grid.notices:
        table.note(notice)
    return table


def _refuse_too_many_sites(head: Source, kind: str, options: ReadOptions) -> None:
    """The head of a large file often shows this already, before the memory for all its names is spent."""
    try:
        read_lanes(open_table(head, kind, options))
    except TooManySites:
        raise
    except InputError:
        return  # The whole file will show its other faults.


def read_flows(table: Table) -> Lanes:
    lanes = read_lanes(table)
    flows = np.nan_to_num(lanes.values)
    if not flows.any():
        raise table.error("every flow is zero or blank, so there is nothing to plan.")
    for first, second in near_misses(lanes.ids)[:FAULTS_NAMED]:
        table.note(
            f'"{first}" and "{second}" look alike, and were kept as two sites. If they are one, spell them alike.'
        )
    for site in np.flatnonzero(vocabulary.matching_labels(lanes.ids, table.known_sites, vocabulary.PLACEHOLDER)):
        share = (flows[site].sum() + flows[:, site].sum() - flows[site, site]) / flows.sum()
        table.note(f'"{lanes.ids[site]}", with {share:.1%} of the volume, was read as a site. Delete it if it is none.')
    return replace(lanes, values=flows)


class Reading:
    """One attempt to read a dataset. Its tables and matches can be shown even when it fails."""

    def __init__(
        self, flows: SourceLike, costs: SourceLike | None, sites: SourceLike | None, options: ReadOptions | None
    ) -> None:
        self.given = {"flows": flows, "costs": costs, "sites": sites}
        self.options = options or ReadOptions()
        self.sources: dict[str, Source] = {}
        self.tables: dict[str, Table] = {}
        self.matches: list[Match] = []
        self.notices: list[str] = []
        self.extra_sites = 0
        self._errors: list[InputError] = []

    @property
    def costs_need_rate(self) -> bool:
        return "costs" not in self.sources or self.options.fill_costs == "coordinates"

    def dataset(self) -> Dataset:
        flows, costs, listed = self._read_tables()
        flows = with_labels(self.tables["flows"], flows, {"sites": listed, "costs": costs})
        rows = rows_of_sites(flows, listed) if listed else np.arange(0)
        self.extra_sites = len(listed.ids) - len(flows.ids) if listed else 0
        sites = named_sites(flows, listed, rows)
        described = (listed, rows) if listed else (flows.details, np.arange(len(sites)))
        if costs:
            table = self.tables["costs"]
            costs = with_labels(table, costs, {"flows": flows, "sites": listed})
            labels = (sites.ids, sites.names, [listed.ids[row] for row in rows] if listed else [])
            used = positions_of_costs(table, costs, flows, labels)
            sites = self._located(sites, *described)
            unit_costs = complete_costs(table, costs, used, None if sites.coordinates is None else sites.distances)
        else:
            sites = self._located(sites, *described)
            unit_costs = self._costs_from_distances(sites)
        pad = partial(np.pad, pad_width=(0, len(sites) - len(flows.ids)))
        return Dataset(
            sites,
            pad(flows.values),
            unit_costs,
            {name: pad(values, constant_values=np.nan) for name, values in flows.corners.items()},
            name=_data_name(self.sources["flows"].name),
            source=", ".join(dict.fromkeys(source.name for source in self.sources.values())),
            notices=self._all_notices(),
        )

    @contextmanager
    def _collecting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._errors.append(error)

    def _raise_collected(self) -> None:
        """All the faults together. A question waits until there are none."""
        faults = [fault for error in self._errors if not isinstance(error, Question) for fault in error.faults]
        raise_faults(dict.fromkeys(faults))
        if self._errors:
            raise self._errors[0]

    def _read_tables(self) -> tuple[Lanes, Lanes | None, SiteList | None]:
        for kind, given in self.given.items():
            with self._collecting():
                if given is not None:
                    self.sources[kind] = load(given)
                elif "flows" in self.sources and has_sheet_for(
                    self.sources["flows"], kind, getattr(self.options, kind)
                ):
                    self.sources[kind] = self.sources["flows"]
        self._raise_collected()
        flows = costs = listed = None
        with self._collecting():
            listed = read_site_list(self._open("sites", ())) if "sites" in self.sources else None
        with self._collecting():
            flows = read_flows(self._open("flows", listed.ids if listed else ()))
        with self._collecting():
            costs = read_lanes(self._open("costs", flows.ids if flows else ())) if "costs" in self.sources else None
        if listed and listed.table.faults:
            self._errors.append(InputError(*listed.table.faults))
        self._raise_collected()
        assert flows is not None
        return flows, costs, listed

    def _open(self, kind: str, known_sites: Sequence[str]) -> Table:
        self.tables[kind] = open_table(self.sources[kind], kind, self.options, known_sites)
        return self.tables[kind]

    def _located(self, sites: Sites, listed: SiteList | None, rows: Indices) -> Sites:
        """The sites with their opening costs, and with coordinates if every one of them can be placed."""
        points, geographic = np.full((len(sites), 2), np.nan), True
        regions: list[list[str]] = [[]] * len(sites)
        names = list(sites.names)
        if listed:
            opening_costs = listed.opening_costs(rows)
            points, geographic = checked_points(listed, rows)
            sites = replace(sites, opening_costs=opening_costs)
            regions = [listed.regions_of(row) for row in rows]
            if listed.city is not None:
                names = [listed.place_name(row) for row in rows]
        blank = np.isnan(points).any(axis=1)
        if geographic:
            points = self._placed(sites, names, regions, points)
        elif listed and blank.any() and (self.costs_need_rate or not blank.all()):
            raise listed.table.error(f"there are no x and y for {quoted(np.array(sites.ids)[blank])}. Add them.")
        return sites if np.isnan(points).any() else replace(sites, coordinates=points, geographic=geographic)

    def _placed(self, sites: Sites, names: list[str], regions: list[list[str]], points: Matrix) -> Matrix:
        matches = match_places(sites, names, regions, points, self.options.places)
        self.matches = list(matches.values())
        if self.costs_need_rate:
            require_certainty(self.matches, len(sites))
        unknown = [match.site for match in self.matches if match.place is None]
        if unknown:
            self.notices.append(f"There are no coordinates for {quoted(unknown)}, so the map is a schematic.")
        elif matches:
            self.notices.append(placing_notice(self.matches))
        points = points.copy()
        for site, match in matches.items():
            if match.place:
                points[site] = match.place.lon, match.place.lat
        return points

    def _costs_from_distances(self, sites: Sites) -> Matrix:
        rate = self.options.rate or 1.0
        distance = "great-circle kilometres" if sites.geographic else "straight-line distances"
        self.notices.append(f"There is no table of costs, so they are {distance} times a rate of {rate:g}.")
        flows = self.tables["flows"]
        if offered := ranked(flows, partial(vocabulary.value_rank, value="cost")):
            flows.note(f'to use "{flows.headers[offered[0]]}" as the costs, give this table as the costs too.')
        return rate * sites.distances()

    def _all_notices(self) -> tuple[str, ...]:
        notices = [notice for kind in self.sources for notice in self.tables[kind].notices]
        grids = [table.grid for table in self.tables.values()]
        for source in dict.fromkeys(self.sources.values()):
            if unread := other_sheets(source, grids):
                notices.append(f"{source.name}: sheets not read: {quoted(unread)}.")
        if self.options.rate is not None and not self.costs_need_rate:
            notices.append("The rate was not used, because the costs come from a table.")
        return (*notices, *self.notices)


def _data_name(file_name: str) -> str:
    """The name heads the reports, where a bare "flows" would say nothing."""
    stem = PurePath(file_name).stem
    return Dataset.name if stem.casefold() == "flows" else stem
