"""Rows with periods, gathered into what each lane carried in each period."""

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Vector
from fuzzyhub.core.data.lanes import History
from fuzzyhub.io.reading.history.periods import Periods
from fuzzyhub.io.reading.names import counted
from fuzzyhub.io.reading.tables.table import Table

MOST_CELLS = 30_000_000


def kept_periods(table: Table, periods: Periods) -> range:
    """Without partial ends if so asked, and then only the last ones if so asked."""
    options, first, stop = table.options, 0, periods.count
    table.log.partial_periods = [
        periods.labels[end] for end, is_so in zip((0, -1), periods.partial, strict=True) if is_so
    ]
    partial = " and ".join(dict.fromkeys(table.log.partial_periods))
    if partial and options.partial_periods == "drop":
        first, stop = int(periods.partial[0]), stop - periods.partial[1]
        table.note(f"the dates cover only part of {partial}, which was left out.")
    if options.last_periods and stop - first > options.last_periods:
        first = stop - options.last_periods
        table.note(
            f"only the last {counted(options.last_periods, periods.unit)} were used, from {periods.labels[first]}."
        )
    if options.partial_periods is None and {periods.labels[first], periods.labels[-1]} & set(table.log.partial_periods):
        cause = f"the dates seem to cover only part of {partial}. It counts in full unless left out."
        table.warn(cause, table.option("partial_periods", "drop"))
    if stop - first < 2:
        raise table.error(f"the history covers one {periods.unit}, so it shows no spread. Choose a shorter period.")
    return range(first, stop)


def rows_within(periods: Periods, kept: range) -> Mask:
    return (periods.of_rows >= kept.start) & (periods.of_rows < kept.stop)


def gather(table: Table, periods: Periods, kept: range, lanes: Indices, flows: Vector) -> History:
    """A period with no shipment on a lane counts as zero."""
    count, rows = int(lanes.max()) + 1, rows_within(periods, kept)
    if len(kept) * count > MOST_CELLS:
        raise table.error(
            f"{counted(count, 'lane')} over {counted(len(kept), periods.unit)} are more than the limit of "
            f"{MOST_CELLS:,} figures. Choose a longer period, or only the last ones.",
            table.option("period"),
            table.option("last_periods"),
        )
    cells = (periods.of_rows[rows] - kept.start) * count + lanes[rows]
    sums = np.bincount(cells, flows[rows], len(kept) * count).reshape(len(kept), count)
    return History(periods.labels[kept.start : kept.stop], periods.unit, np.asarray(sums, dtype=float))
