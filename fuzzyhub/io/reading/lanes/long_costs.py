"""One unit cost for each lane of a long table, whether its rows hold rates or invoices."""

from functools import partial

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.cells.numbers import is_number
from fuzzyhub.io.reading.lanes.ends import Ends
from fuzzyhub.io.reading.lanes.repeats import charges_once, quantities_once
from fuzzyhub.io.reading.lanes.spend import rise_together
from fuzzyhub.io.reading.names import counted
from fuzzyhub.io.reading.options import COUNT_ROWS
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import TOP_ROWS, pick, ranked, unused, which_column
from fuzzyhub.io.reading.tables.quantities import unit_in
from fuzzyhub.io.reading.tables.table import Table
from fuzzyhub.io.reading.tables.values import numbers_or_none, read_numbers


def lane_costs(table: Table, body: Grid, ends: Ends, lanes: Indices, costs: Vector) -> tuple[Table, Vector]:
    """NaN for a lane that has none. `lanes` numbers each row's lane."""
    first_row = np.full(int(lanes.max()) + 1, len(body))
    given = np.flatnonzero(~np.isnan(costs))
    np.minimum.at(first_row, lanes[given], given)
    firsts = np.append(costs, np.nan)[first_row]
    conflicts = ~np.isnan(costs) & ~np.isclose(costs, firsts[lanes], rtol=1e-12, atol=0)
    if table.key != "distances" and not table.faults and _are_totals(table, body, costs, bool(conflicts.any())):
        table = _with_quantity(table, body)
        return table, _divided(table, body, lanes, costs)

    def conflict(row: int) -> str:
        origin, destination = ends.ids[ends.origins[row]], ends.ids[ends.destinations[row]]
        return (
            f'the {table.noun} from "{origin}" to "{destination}" is {costs[row]:.12g}, which conflicts '
            f"with {firsts[lanes[row]]:.12g} in row {body.row_numbers[first_row[lanes[row]]]}. Keep one."
        )

    table.report(body, conflicts, conflict)
    table.raise_faults()
    return table, firsts


def _quantities(table: Table, body: Grid) -> list[int]:
    if "quantity" in table.own_options.columns:
        return [table.columns["quantity"]] if "quantity" in table.columns else []
    suited = ranked(table, partial(vocabulary.value_fit, value="flow"))
    return [column for column in suited if is_number(body, body.codes[:TOP_ROWS, column]).any()]


def _are_totals(table: Table, body: Grid, costs: Vector, vary_on_a_lane: bool) -> bool:
    """Where the header does not say, costs that rise with the quantity, or vary on one lane, are a question."""
    if table.options.costs_are:
        return table.options.costs_are == "total"
    header, quantities = table.headers[table.columns["cost"]], _quantities(table, body)
    kind = vocabulary.cost_kind(header, table.headers[quantities[0]] if quantities else header)
    if kind == "total" and table.own_options.columns.get("quantity") == COUNT_ROWS:
        return True
    if kind == "total" and not quantities:
        table.warn(f'"{header}" was read as the cost of one unit. If it is for a whole shipment, add its quantity.')
    if kind or not quantities:
        return kind == "total" and bool(quantities)
    if vary_on_a_lane or rise_together(costs, numbers_or_none(table, body, quantities[0])):
        choices = {"total": f'the total of its row, to be divided by "{table.headers[quantities[0]]}"'}
        text = f'is "{header}" the cost of one unit, or that of the whole row?'
        raise table.question(text, "costs_are", choices | {"unit": "the cost of one unit"})
    table.warn(
        f'"{header}" was read as the cost of one unit, not of the whole row.', table.option("costs_are", "total")
    )
    return False


def _with_quantity(table: Table, body: Grid) -> Table:
    draft = table.draft()
    pick(draft, "quantity", partial(vocabulary.value_fit, value="flow"), _quantities(table, body))
    if "quantity" not in draft.columns and table.own_options.columns.get("quantity") != COUNT_ROWS:
        raise which_column(table, "quantity", unused(table), {COUNT_ROWS: "no column: each row is one shipment"})
    return draft.after_step(unit=unit_in(draft.header_of("quantity")))


def _divided(table: Table, body: Grid, lanes: Indices, totals: Vector) -> Vector:
    """What was paid on each lane, over what it carried in the rows that have a price."""
    amounts, divisor = np.ones(len(body)), "number of rows"
    if "quantity" in table.columns:
        column = table.columns["quantity"]
        amounts, divisor = (
            read_numbers(table, body, body.codes[:, [column]], [column], signed=True)[:, 0],
            f'"{table.headers[column]}"',
        )
        table.raise_faults()
        if table.options.negatives == "issues" or not (amounts > 0).any():
            amounts = -amounts
        amounts = quantities_once(table, body, lanes, np.maximum(amounts, 0))
    if (shared := charges_once(table, body, "cost", amounts, totals)) is not None:
        totals = shared
    priced = ~np.isnan(totals) & (amounts > 0)
    paid, carried = (np.bincount(lanes, np.where(priced, values, 0)) for values in (totals, amounts))
    table.warn(
        f'"{table.headers[table.columns["cost"]]}" was read as the total of each row, and divided by the {divisor} to '
        "give the cost of one unit. It can be read as it stands.",
        table.option("costs_are", "unit"),
    )
    if unpriced := int((~priced).sum()):
        table.note(f"{counted(unpriced, 'row')} without a cost or a quantity gave no unit cost.")
    return np.divide(paid, carried, out=np.full(len(paid), np.nan), where=carried > 0)
