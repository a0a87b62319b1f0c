"""One table, opened and read before it meets the others."""

from dataclasses import replace

import numpy as np

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.lanes import MAX_LANES
from fuzzyhub.io.reading.cells.opening import open_grid
from fuzzyhub.io.reading.cells.workbook import is_workbook
from fuzzyhub.io.reading.history.percentiles import flows_from_history
from fuzzyhub.io.reading.lanes.layout import read_lanes
from fuzzyhub.io.reading.lanes.result import LaneTable
from fuzzyhub.io.reading.lanes.sums import without_sums
from fuzzyhub.io.reading.ledger.charges import note_unpriced
from fuzzyhub.io.reading.ledger.deliveries import as_demand, propose_ledger
from fuzzyhub.io.reading.names import near_misses
from fuzzyhub.io.reading.options import COUNT_ROWS, ReadOptions
from fuzzyhub.io.reading.source import Source, TooManySites, head_of
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.table import FAULTS_NAMED, Beside, Log, Table
from fuzzyhub.io.reading.tables.units import flow_unit_in, period_in

_LARGE_BYTES = 20 * 2**20


def open_table(
    source: Source, key: str, options: ReadOptions, beside: Beside | None = None, sheet: str | None = None
) -> Table:
    kind, own = key.partition("/")[0], options.of(key)
    is_large_text = len(source.data) > _LARGE_BYTES and not is_workbook(source)
    if is_large_text and not source.parsed and kind not in ("sites", "rate_card"):
        _refuse_too_many_sites(head_of(source), key, options)
    grid = open_grid(source, key, replace(own, sheet=sheet) if sheet else own)
    return Table(key, grid, options, beside or Beside(), log=Log(list(grid.notices)))


def _refuse_too_many_sites(head: Source, key: str, options: ReadOptions) -> None:
    """The head of a large file often shows this already, before the memory for all its names is spent."""
    try:
        read_lanes(open_table(head, key, options))
    except TooManySites:
        raise
    except InputError:
        return  # The whole file will show its other faults.


def read_flows(table: Table) -> LaneTable:
    lanes = read_lanes(table)
    table = lanes.table
    lanes = without_sums(table, lanes)
    if table.options.ledger:
        lanes = as_demand(table, lanes)
    elif lanes.values.any():
        propose_ledger(table, lanes)
    if lanes.ledger and lanes.ledger.priced.any():
        note_unpriced(table, lanes.ledger.charges, lanes.ledger.quantities)
        lanes = replace(lanes, spend=lanes.ledger.paid)
    elif table.options.charges_are == "cost":
        raise table.error("what was paid needs a row for each shipment, with its charge.")
    elif table.options.counts_charges:
        cause = "no column says what was paid, so the model cannot be set against it."
        table.warn(cause, table.option("columns", "HEADER", "charge"))
    if lanes.history:
        corners = flows_from_history(table, lanes.history, lanes.origins, lanes.destinations)
        lanes = replace(lanes, values=corners.pop("flow"), corners=corners)
    if not lanes.values.any():
        raise table.error("every flow is zero or blank, so there is nothing to plan.")
    if len(lanes.values) > MAX_LANES:
        raise table.error(f"there are {len(lanes.values):,} lanes, and the limit is {MAX_LANES:,}. Group nearby sites.")
    for first, second in near_misses(lanes.ids)[:FAULTS_NAMED]:
        table.warn(
            f'"{first}" and "{second}" look alike, and were kept as two sites. If they are one, spell them alike.'
        )
    for site in np.flatnonzero(vocabulary.matching_labels(lanes.ids, table.beside.known_sites, vocabulary.PLACEHOLDER)):
        share = lanes.values[(lanes.origins == site) | (lanes.destinations == site)].sum() / lanes.values.sum()
        table.warn(f'"{lanes.ids[site]}", with {share:.1%} of the volume, was read as a site. Delete it if it is none.')
    return lanes


def flow_units(table: Table, lanes: LaneTable) -> tuple[str, str]:
    """The unit and the period of the flows, as far as the table says."""
    header = table.header_of("flow")
    unit = "shipments" if table.own_options.columns.get("flow") == COUNT_ROWS else flow_unit_in(header)
    if not unit and table.unit and table.unit.is_physical:
        unit = table.unit.name
    return unit, lanes.history.unit if lanes.history else period_in(header) or lanes.period
