"""One file on its own, summarised."""

from typing import Any

import numpy as np

from fuzzyhub.io.reading.joining.assemble import open_table, read_flows
from fuzzyhub.io.reading.joining.coordinates import checked_points
from fuzzyhub.io.reading.joining.costs import complete_costs
from fuzzyhub.io.reading.lanes.layout import read_lanes
from fuzzyhub.io.reading.options import ReadOptions
from fuzzyhub.io.reading.source import SourceLike, load
from fuzzyhub.io.reading.tables.site_list import read_site_list


def check_table(source: SourceLike, kind: str, options: ReadOptions) -> dict[str, Any]:
    """The sites and notices of a table, with the totals of flows and costs as they would be used."""
    table = open_table(load(source), kind, options)
    if kind == "sites":
        sites = read_site_list(table)
        rows = np.arange(len(sites.ids))
        sites.opening_costs(rows)
        checked_points(sites, rows)
        return {"sites": sites.ids, "notices": table.notices}
    if kind == "flows":
        lanes = read_flows(table)
        values = lanes.values
    else:
        lanes = read_lanes(table)
        values = complete_costs(table, lanes, np.arange(len(lanes.ids)), None)
    return {
        "sites": lanes.ids,
        "total": float(values.sum()),
        "row_totals": dict(zip(lanes.ids, values.sum(axis=1).tolist(), strict=True)),
        "notices": table.notices,
    }
