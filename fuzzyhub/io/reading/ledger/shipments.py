"""The rows of a list of flows, kept one by one."""

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Vector
from fuzzyhub.core.data.ledger import Ledger
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.lanes.result import LaneTable
from fuzzyhub.io.reading.ledger.charges import read_charges
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.table import Table


def read_shipments(
    table: Table, body: Grid, lanes: LaneTable, of_rows: Indices, quantities: Vector, kept: Mask, periods: int
) -> Ledger | None:
    """The `kept` rows, if the options call for them. `of_rows` has each row's position among the lanes."""
    options = table.options
    if not (options.shipments or options.ledger or options.counts_charges):
        return None
    charges = np.full(len(body), np.nan)
    if options.counts_charges and "charge" in table.columns:
        header = table.header_of("charge")
        charges = read_charges(table, body, of_rows, quantities)
        if vocabulary.cost_kind(header, table.header_of("flow")) == "rate":
            table.warn(f'"{header}" is for one unit, so it was multiplied by the quantity to give what was paid.')
            charges = charges * quantities
    own = of_rows[kept]
    return Ledger(
        lanes.origins[own], lanes.destinations[own], quantities[kept], charges[kept], body.row_numbers[kept], periods
    )
