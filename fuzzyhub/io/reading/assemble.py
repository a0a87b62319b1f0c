"""Flows, costs and sites, joined into a dataset."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import PurePath

import numpy as np

from fuzzyhub.core.arrays import Indices, Matrix
from fuzzyhub.core.dataset import Dataset, Sites
from fuzzyhub.core.errors import InputError, raise_faults
from fuzzyhub.io.reading.coordinates import checked_points
from fuzzyhub.io.reading.costs import complete_costs
from fuzzyhub.io.reading.layout import read_lanes
from fuzzyhub.io.reading.locating import match_places, placing_notice, require_certainty
from fuzzyhub.io.reading.names import counted, match_sites, name_key, near_misses, quoted, suggestion
from fuzzyhub.io.reading.opening import has_sheet_for, open_grid, other_sheets
from fuzzyhub.io.reading.options import Question, ReadOptions
from fuzzyhub.io.reading.placing import Match
from fuzzyhub.io.reading.site_list import SiteList, read_site_list
from fuzzyhub.io.reading.source import Source, SourceLike, load
from fuzzyhub.io.reading.table import FAULTS_NAMED, Lanes, Table


def open_table(source: Source, kind: str, options: ReadOptions, known_sites: Sequence[str] = ()) -> Table:
    table = Table(kind, open_grid(source, kind, getattr(options, kind)), options, frozenset(map(name_key, known_sites)))
    for notice in table.grid.notices:
        table.note(notice)
    return table


def read_flows(table: Table) -> Lanes:
    lanes = read_lanes(table)
    flows = np.nan_to_num(lanes.values)
    if not flows.any():
        raise table.error("every flow is zero or blank, so there is nothing to plan.")
    for first, second in near_misses(lanes.ids)[:FAULTS_NAMED]:
        table.note(
            f'"{first}" and "{second}" look alike, and were kept as two sites. If they are one, spell them alike.'
        )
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
        flows, rows = self._rows_of_sites(flows, listed) if listed else (flows, None)
        sites = self._named_sites(flows, listed, rows)
        with self._collecting():
            used = self._positions_of_costs(sites, flows, costs) if costs else None
        self._raise_collected()
        sites = self._located(sites, listed, rows, needed=self.costs_need_rate)
        if costs and used is not None:
            unit_costs = complete_costs(
                self.tables["costs"], costs, used, None if sites.coordinates is None else sites.distances
            )
        else:
            unit_costs = self._costs_from_distances(sites)
        pad = partial(np.pad, pad_width=(0, len(sites) - len(flows.ids)))
        return Dataset(
            sites,
            pad(flows.values),
            unit_costs,
            {name: pad(values, constant_values=np.nan) for name, values in flows.corners.items()},
            name=PurePath(self.sources["flows"].name).stem,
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

    def _rows_of_sites(self, flows: Lanes, listed: SiteList) -> tuple[Lanes, Indices]:
        """The row of the sites table for each site of the flows, and then for each further candidate."""
        rows = match_sites(flows.labels, [listed.ids, listed.names])
        if not flows.labelled and len(flows.ids) == len(listed.ids):
            listed.table.note("its order gives the labels of the flow matrix.")
            return replace(flows, ids=listed.ids), np.arange(len(listed.ids))
        with self._collecting():
            _require_listed(flows.ids, flows, rows, listed.ids + listed.names, f"the site list ({listed.body.place})")
        extra = np.setdiff1d(np.arange(len(listed.ids)), rows)
        self.extra_sites = len(extra)
        if len(extra):
            which = f"{counted(len(extra), 'site')} without flows ({quoted(listed.ids[row] for row in extra)})"
            if self.options.candidates:
                listed.table.check_site_count(len(rows) + len(extra))
                listed.table.note(f"{which} added as candidates for a hub.")
                return flows, np.concatenate([rows, extra])
            listed.table.note(f"{which} ignored. They can be made candidates for a hub (--candidates).")
        return flows, rows

    def _named_sites(self, flows: Lanes, listed: SiteList | None, rows: Indices | None) -> Sites:
        # Of a code and a name, the one that is not a bare number is the better name.
        own_names = flows.aliases if flows.aliases and not "".join(flows.aliases).isdecimal() else flows.ids
        if listed is None or rows is None:
            return Sites(tuple(flows.ids), tuple(own_names))
        ids = flows.ids + [listed.ids[row] for row in rows[len(flows.ids) :]]
        if "name" in listed.table.columns:
            return Sites(
                tuple(ids), tuple(listed.names[row] if row >= 0 else id_ for id_, row in zip(ids, rows, strict=True))
            )
        return Sites(tuple(ids), (*own_names, *ids[len(own_names) :]))

    def _positions_of_costs(self, sites: Sites, flows: Lanes, costs: Lanes) -> Indices:
        table = self.tables["costs"]
        if not costs.labelled and sorted(sites.ids) != sorted(costs.ids):
            if len(costs.ids) != len(sites):
                raise table.error(
                    f"the matrix has no labels and {len(costs.ids)} rows, but there are {len(sites)} sites."
                )
            table.note("its rows were taken to be in the order of the flows.")
            costs.ids[:] = sites.ids
        elif not flows.labelled and "sites" not in self.tables and sorted(sites.ids) != sorted(costs.ids):
            raise table.error(
                "the costs have labels, but the flow matrix has none. Label it, or add a site list in its order."
            )
        labels = [sites.ids, sites.names, *([flows.aliases] if flows.aliases and len(flows.ids) == len(sites) else [])]
        used = match_sites(labels, costs.labels)
        if self.options.fill_costs != "coordinates":
            _require_listed(sites.ids, flows, used, costs.ids, f"the costs ({costs.place})")
        if unused := len(costs.ids) - int((used >= 0).sum()):
            table.note(f"the costs of {counted(unused, 'site')} without flows ignored.")
        return used

    def _located(self, sites: Sites, listed: SiteList | None, rows: Indices | None, needed: bool) -> Sites:
        """The sites with their opening costs, and with coordinates if every one of them can be placed."""
        points, geographic = np.full((len(sites), 2), np.nan), True
        regions: list[list[str]] = [[]] * len(sites)
        if listed and rows is not None:
            sites = replace(sites, opening_costs=_or_none(listed, rows))
            points, geographic = checked_points(listed, rows)
            regions = [listed.regions_of(row) for row in rows]
        blank = np.isnan(points).any(axis=1)
        if geographic:
            points = self._placed(sites, regions, points, needed)
        elif blank.any() and (needed or not blank.all()):
            raise self.tables["sites"].error(
                f"there are no x and y for {quoted(np.array(sites.ids)[blank])}. Add them."
            )
        return sites if np.isnan(points).any() else replace(sites, coordinates=points, geographic=geographic)

    def _placed(self, sites: Sites, regions: list[list[str]], points: Matrix, needed: bool) -> Matrix:
        matches = match_places(sites, regions, points, self.options.places)
        self.matches = list(matches.values())
        if needed:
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


def _or_none(listed: SiteList, rows: Indices) -> Matrix | None:
    costs = listed.opening_costs(rows)
    return None if listed.table.faults else costs


def _require_listed(ids: Sequence[str], flows: Lanes, positions: Indices, known: list[str], where: str) -> None:
    missing = np.flatnonzero(positions < 0)
    taken = set(map(name_key, ids))
    free = [name for name in known if name_key(name) not in taken] or known
    faults = [
        (f"{flows.place}, row {flows.rows[site]}: " if site < len(flows.ids) else "The candidate ")
        + f'"{ids[site]}" is not in {where}.{suggestion(ids[site], free) or suggestion(ids[site], known)}'
        for site in missing[:FAULTS_NAMED]
    ]
    if len(missing) > FAULTS_NAMED:
        faults.append(f"The same holds for {counted(len(missing) - FAULTS_NAMED, 'more site')}.")
    raise_faults(faults)
