"""One file on its own, summarised."""

from typing import Any

import numpy as np

from fuzzyhub.core.data.lanes import POOL
from fuzzyhub.core.data.sites import Sites
from fuzzyhub.io.reading.cells.opening import site_sheets
from fuzzyhub.io.reading.joining.coordinates import checked_points
from fuzzyhub.io.reading.joining.costs import is_rectangle, unit_costs
from fuzzyhub.io.reading.joining.describing import FIGURES
from fuzzyhub.io.reading.joining.distances import in_km
from fuzzyhub.io.reading.joining.tables import open_table, read_flows
from fuzzyhub.io.reading.lanes.layout import read_lanes
from fuzzyhub.io.reading.loading import SourceLike, load
from fuzzyhub.io.reading.options import ReadOptions
from fuzzyhub.io.reading.sites_alone import site_lists
from fuzzyhub.io.reading.source import Source
from fuzzyhub.io.reading.tables.roles import Role, single_role
from fuzzyhub.io.reading.tables.table import Beside, warnings_first


def check_table(source: SourceLike, kind: str, options: ReadOptions) -> dict[str, Any]:
    """The sites and notices of a table, with the totals of flows and costs as they would be used."""
    source = load(source)
    if kind == "sites":
        return _check_sites(source, options)
    table = open_table(source, kind, options)
    if kind == "flows":
        has_plants = any(single_role(sheet or "") == Role.PLANT for _, sheet in site_sheets([], source, options))
        lanes = read_flows(table.after_step(beside=Beside(has_plants=has_plants)))
        origins, values = lanes.origins, lanes.values
        if lanes.history and options.percentiles_of != "lanes":
            values = lanes.history.flows.mean(axis=0)
    else:
        lanes = read_lanes(table)
        table = lanes.table
        costs = unit_costs(table, lanes, np.arange(len(lanes.ids)), Sites(tuple(lanes.ids)), is_rectangle(lanes))
        if kind == "distances":
            costs = in_km(table, costs)
        origins, values = costs.listed_pairs(len(lanes.ids))[0], costs.values
    sent = np.bincount(origins - POOL, values, len(lanes.ids) + 1)[1:]
    return {
        "sites": lanes.ids,
        "total": float(values.sum()),
        "row_totals": dict(zip(lanes.ids, sent.astype(float).tolist(), strict=True)),
        "notices": warnings_first(table.notices),
    }


def _check_sites(source: Source, options: ReadOptions) -> dict[str, Any]:
    ids, notices = [], []
    for listed in site_lists([source], options):
        rows = np.arange(len(listed.ids))
        for meaning in FIGURES.values():
            listed.figures(meaning, rows)
        checked_points(listed, rows)
        ids += listed.ids
        notices += listed.table.notices
    return {"sites": list(dict.fromkeys(ids)), "notices": warnings_first(notices)}
