"""How long a time the dates of a table cover, where its rows are all added up."""

from dataclasses import replace

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.periods import CYCLES
from fuzzyhub.io.reading.cells.grid import Grid
from fuzzyhub.io.reading.history.periods import read_periods
from fuzzyhub.io.reading.tables.columns import ranked
from fuzzyhub.io.reading.tables.table import Table
from fuzzyhub.io.reading.tables.units import period_in
from fuzzyhub.io.reading.tables.vocabulary import dating


def period_covered(table: Table, body: Grid) -> str:
    """Such as "year" or "3-year period". It is blank unless a site's figure needs it, and the dates are clear."""
    dates = [table.columns["date"]] if "date" in table.columns else ranked(table, dating)
    if not table.beside.needs_period or not dates or period_in(table.header_of("flow")):
        return ""
    trial = replace(table.on_trial(), columns={**table.columns, "date": dates[0]})
    try:
        periods = read_periods(trial, body)
    except InputError:
        return ""
    # From mid-January to mid-January is twelve months.
    count, unit = periods.count - all(periods.partial), periods.unit
    if unit not in (*CYCLES, "year") or count < 1:
        return ""
    if unit in CYCLES and (count % CYCLES[unit] == 0 or (unit, count) == ("week", 53)):
        count, unit = count // CYCLES[unit], "year"
    period = unit if count == 1 else f"{count}-{unit} period"
    table.warn(
        f"the flows of {periods.labels[0]} to {periods.labels[-1]} were added up, so the sites' figures count for "
        f"one {period}.",
        table.option("period_label"),
    )
    return period
