"""What a list of flows says about its sites in passing: their coordinates, and their states or countries."""

from dataclasses import dataclass, replace

import numpy as np

from fuzzyhub.io.reading.cells.grid import Codes, Grid
from fuzzyhub.io.reading.lanes.ends import Ends
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import unused
from fuzzyhub.io.reading.tables.site_list import SiteList
from fuzzyhub.io.reading.tables.table import Table

_AXES = ("lon", "lat")


@dataclass(frozen=True)
class Details:
    """The sites as a sites table would list them, and the columns of the flows that this came from."""

    sites: SiteList | None
    columns: list[int]


def site_details(table: Table, body: Grid, ends: Ends, companions: dict[str, list[int]]) -> Details:
    found = _columns(table, companions) if table.kind == "flows" else {}
    if not found:
        return Details(None, [])
    codes = np.zeros((len(ends.ids), len(found)), dtype=np.int32)
    for detail, columns in enumerate(found.values()):
        for end, column in columns.items():
            # Written backwards, so that each site keeps the first cell that it has.
            rows = np.flatnonzero(body.codes[:, column])[::-1]
            codes[ends.sites[rows, int(end == "destination")], detail] = body.codes[rows, column]
    grid = replace(
        body, codes=codes, row_numbers=ends.first_rows, column_numbers=np.full(len(found), -1), widths=ends.first_rows
    )
    axes = {name: detail for detail, name in enumerate(found) if name in _AXES}
    if any(_varies(body, ends, found[axis], codes[:, detail]) for axis, detail in axes.items()):
        table.note("some sites come with several coordinates. One point was kept for each, so check the map.")
    sites = Table("sites", grid, table.options, notices=table.notices, columns=axes)
    regions = [detail for detail, name in enumerate(found) if name not in _AXES]
    used = [column for columns in found.values() for column in columns.values()]
    return Details(SiteList(sites, grid, ends.ids, ends.names or ends.ids, regions), used)


def _varies(body: Grid, ends: Ends, columns: dict[str, int], kept: Codes) -> bool:
    cells = ((body.codes[:, column], ends.sites[:, int(end == "destination")]) for end, column in columns.items())
    return any(((given != 0) & (given != kept[sites])).any() for given, sites in cells)


def _columns(table: Table, companions: dict[str, list[int]]) -> dict[str, dict[str, int]]:
    """For each detail, the column that gives it at each end. A demand list does not say which end it means."""
    found: dict[str, dict[str, int]] = {}
    is_demand = len(companions) == 1
    for end, beside in companions.items():
        for column in unused(table):
            header = table.headers[column]
            for axis in _AXES:
                if vocabulary.is_axis_of(header, axis, end) or (
                    is_demand and vocabulary.is_axis_of(header, axis, None)
                ):
                    found.setdefault(axis, {})[end] = column
            if vocabulary.is_region(header) and (is_demand or column in beside):
                found.setdefault(min(vocabulary.region_of(header)), {})[end] = column
    has_both_axes = found.get("lat", {}).keys() == found.get("lon", {}).keys()
    return {name: columns for name, columns in found.items() if has_both_axes or name not in _AXES}
