"""Each lane's fuzzy flow, from the percentiles of its periods."""

import numpy as np

from fuzzyhub.core.arrays import Vector
from fuzzyhub.core.lanes import History
from fuzzyhub.io.reading.names import counted
from fuzzyhub.io.reading.tables.table import Table


def flows_from_history(table: Table, history: History) -> dict[str, Vector]:
    """The likely flow is the median over the periods."""
    low, inner_low, inner_high, high = table.options.percentiles
    stated = {"low": low, "inner_low": inner_low, "flow": 50, "inner_high": inner_high, "high": high}
    if table.options.history == "type1":
        del stated["inner_low"], stated["inner_high"]
    flows = dict(zip(stated, np.percentile(history.flows, list(stated.values()), axis=0), strict=True))
    periods = counted(len(history.labels), history.unit)
    table.note(f"each flow is per {history.unit}, from percentiles of {periods}.")
    if not flows["flow"].any():
        raise table.error(f"every lane is idle in most of the {periods}. Choose a longer period (--period).")
    return flows
