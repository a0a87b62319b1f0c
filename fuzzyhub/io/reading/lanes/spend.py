"""What a list of shipments says was paid for them."""

import numpy as np

from fuzzyhub.core.base.arrays import Mask, Vector
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.lanes.repeats import charges_once
from fuzzyhub.io.reading.ledger.charges import mixed_currencies
from fuzzyhub.io.reading.names import counted, quoted
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import pick_first, ranked, unused, which_column
from fuzzyhub.io.reading.tables.table import Draft, Table
from fuzzyhub.io.reading.tables.values import numbers_or_none
from fuzzyhub.io.reading.tables.vocabulary import Fit

_RISING_TOGETHER = 0.7
_ENOUGH_ROWS = 6


def find_spend(table: Draft, sample: Grid, numeric: list[int]) -> None:
    """The column that best names a total. "Shipping cost" is one if it rises with the quantity."""
    headers, flow = table.headers, table.columns.get("flow")

    def is_total(column: int) -> bool:
        if kind := vocabulary.cost_kind(headers[column], "" if flow is None else headers[flow]):
            return kind == "total"
        if table.options.counts_charges:
            return True
        if table.options.costs_are or flow is None or vocabulary.spend_fit(headers[column]) < Fit.FAIR:
            return table.options.costs_are == "total"
        return rise_together(numbers_or_none(table, sample, column), numbers_or_none(table, sample, flow))

    charges = [column for column in ranked(table, vocabulary.spend_fit) if column in numeric and is_total(column)]
    pick_first(table, "charge", charges)
    if table.options.charges_are == "cost" and "charge" not in {*table.columns, *table.own_options.columns}:
        if offered := [column for column in unused(table) if column in numeric]:
            raise which_column(table, "charge", offered)
        raise table.error("there is no column of what was paid. Add one, headed charge.")
    if charges[1:] and "charge" not in table.own_options.columns:
        best, *others = (headers[column] for column in charges)
        if vocabulary.spend_fit(best) < Fit.GOOD:
            table.warn(f'the real spend was taken from "{best}" alone, without {quoted(others)}.')


def rise_together(costs: Vector | None, amounts: Vector | None) -> bool:
    if costs is None or amounts is None or (both := (costs > 0) & (amounts > 0)).sum() < 3:
        return False
    # A few similar costs may rise with the quantity by chance.
    if len(costs) < _ENOUGH_ROWS and np.nanmax(costs) <= 3 * np.nanmin(costs):
        return False
    logs = np.log([costs[both], amounts[both]])
    return bool(np.ptp(logs, axis=1).all() and np.corrcoef(logs)[0, 1] > _RISING_TOGETHER)


def real_spend(table: Table, body: Grid, flows: Vector, rows: Mask, period_count: int, per: str) -> float | None:
    """The sum of some rows, for one period of the flows."""
    if table.options.counts_charges:
        return None  # The ledger says it.
    if "charge" not in table.columns or table.options.costs_are == "unit" or table.options.charges_are == "revenue":
        return None
    column = table.columns["charge"]
    header, paid = table.headers[column], numbers_or_none(table, body, column)
    if paid is not None and (shared := charges_once(table, body, "charge", flows, paid)) is not None:
        paid = shared
    if paid is None or mixed_currencies(table, body) or not (spend := float(np.nansum(paid[rows])) / period_count) > 0:
        table.note(f'"{header}" gives no real spend, since its cells are not all amounts in one currency.')
        return None
    table.note(
        f'"{header}" adds up to a real spend of {spend:,.0f}{per}. If that is your cost and not your revenue, '
        "the model can be set against it row by row, or scaled to it.",
        table.option("charges_are", "cost"),
        table.option("calibrate"),
    )
    if unpriced := int(np.isnan(paid[rows]).sum()):
        table.warn(f'"{header}" is blank in {counted(unpriced, "row")}, so the real spend is higher than its sum.')
    return spend
