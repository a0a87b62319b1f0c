"""Each lane's fuzzy flow, from the percentiles of its periods."""

import numpy as np

from fuzzyhub.core.arrays import Indices, Matrix, Vector
from fuzzyhub.io.reading.history.periods import Periods
from fuzzyhub.io.reading.names import counted
from fuzzyhub.io.reading.tables.table import Table


def flows_from_history(table: Table, lanes: Indices, size: int, periods: Periods, flows: Vector) -> dict[str, Matrix]:
    """The likely flow is the median over the periods. A period with no shipment counts as zero."""
    if periods.count < 2:
        raise table.error(f"the history covers one {periods.unit}, so it shows no spread. Choose a shorter period.")
    low, inner_low, inner_high, high = table.options.percentiles
    stated = {"low": low, "inner_low": inner_low, "flow": 50, "inner_high": inner_high, "high": high}
    if table.options.history == "type1":
        del stated["inner_low"], stated["inner_high"]
    values = lane_percentiles(lanes, size, periods, flows, list(stated.values()))
    matrices = dict(zip(stated, values, strict=True))
    corners = ", ".join(
        f"{name.replace('flow', 'likely').replace('_', ' ')} {share:g}" for name, share in stated.items()
    )
    table.note(
        f"each flow is per {periods.unit}, from these percentiles of {counted(periods.count, periods.unit)}: "
        f"{corners}. A {periods.unit} with no shipment counts as zero."
    )
    totals = np.bincount(lanes, flows, size)
    occasional = (totals > 0) & (matrices["flow"] == 0)
    if occasional.any():
        cause = f"idle in most {periods.unit}s, so the likely flow is zero"
        if not matrices["flow"].any():
            raise table.error(
                f"over {counted(periods.count, periods.unit)}, every lane is {cause}. "
                "Check the dates, or choose a longer period (--period)."
            )
        table.note(
            f"{counted(int(occasional.sum()), 'lane')} with {totals[occasional].sum() / totals.sum():.1%} of the "
            f"volume: {cause}. A longer period would count more of it."
        )
    return matrices


def lane_percentiles(lanes: Indices, size: int, periods: Periods, flows: Vector, percentiles: list[float]) -> Matrix:
    """Percentiles with linear interpolation, as `np.percentile`, without storing the empty periods."""
    cells, cell_of_row = np.unique(lanes * periods.count + periods.of_rows, return_inverse=True)
    sums, lane_of_cell = np.bincount(cell_of_row, flows), cells // periods.count
    ascending = sums[np.lexsort((sums, lane_of_cell))]
    active = np.bincount(lane_of_cell, minlength=size)
    ends = np.cumsum(active)

    def ranked(rank: int) -> Vector:
        from_top = periods.count - rank
        return np.where(from_top <= active, ascending[np.maximum(ends - from_top, 0)], 0.0)

    rows = []
    for percentile in percentiles:
        whole, part = divmod(percentile * (periods.count - 1) / 100, 1)
        below, above = ranked(int(whole)), ranked(min(int(whole) + 1, periods.count - 1))
        rows.append(np.minimum(below + part * (above - below), above))
    return np.array(rows)
