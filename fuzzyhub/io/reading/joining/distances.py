"""A table of distances, and how to tell that a table of costs is one."""

from dataclasses import replace

import numpy as np

from fuzzyhub.core.base.arrays import Indices
from fuzzyhub.core.data.costs import Costs
from fuzzyhub.core.data.sites import Sites
from fuzzyhub.io.reading.joining.costs import unit_costs
from fuzzyhub.io.reading.lanes.result import LaneTable
from fuzzyhub.io.reading.lanes.top import Top
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.quantities import KM, Unit, length_in
from fuzzyhub.io.reading.tables.table import Table
from fuzzyhub.io.reading.tables.units import currency_in


def read_distances(table: Table, lanes: LaneTable, used: Indices, sites: Sites, may_be_partial: bool) -> Costs:
    """Where the sites have coordinates, a pair that the table lacks takes the straight line."""
    if not len(lanes.values):
        raise table.error("every distance is blank. Fill them in, or leave the table out.")
    if sites.coordinates is None or table.options.fill_costs == "shortest-path":
        return in_km(table, unit_costs(table, lanes, used, sites, may_be_partial))
    listed = unit_costs(replace(table, options=replace(table.options, fill_costs="none")), lanes, used, sites, True)
    return in_km(table, listed)


def in_km(table: Table, listed: Costs) -> Costs:
    if (unit := length_of(table)) == KM:
        return replace(listed, rate=None)
    table.note(f"its {unit.name} were turned into km.")
    return Costs(listed.values * unit.size, listed.pairs)


def length_of(table: Table) -> Unit:
    """The header counts before the table's name. A lone "m" is metres only beside a word for distance."""
    if table.unit and table.unit.kind == "length":
        return table.unit
    labels = [table.header_of("cost"), *labels_of_values(table)]
    lengths = (length_in(label) for label in labels if vocabulary.names_a_distance(label))
    return next(filter(None, lengths), KM)


def says_distances(table: Table) -> bool:
    return not says_money(table) and any(map(vocabulary.names_a_distance, labels_of_values(table)))


def says_money(table: Table) -> bool:
    """By its header or a currency. A file or sheet that is merely called "costs" may well hold km."""
    header = table.header_of("cost")
    if header and vocabulary.cost_kind(header) == "distance":
        return False
    return vocabulary.value_fit(header, "cost") > vocabulary.Fit.VAGUE or any(map(currency_in, labels_of_values(table)))


def labels_of_values(table: Table) -> list[str]:
    """What says what the values are: the table's name, their header or a matrix's corner and titles, and one value."""
    grid = table.grid
    if "cost" in table.columns:
        return [table.title, table.header_of("cost"), grid.text(table.first_row, table.columns["cost"])]
    header = Top(grid).first_full_row()
    above = grid.codes[:header]
    value = grid.text(min(header + 1, len(grid) - 1), grid.width - 1)
    return [table.title, *grid.texts_of(above[np.nonzero(above)]), grid.text(header, 0), value]
