"""Each lane's fuzzy flow, from a history: by the percentiles of the periods' totals, or of the lane's own periods."""

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.core.data.history_flows import history_flows
from fuzzyhub.core.data.lanes import History
from fuzzyhub.io.reading.names import counted
from fuzzyhub.io.reading.tables.table import Table

_LONGER_PERIOD = "Check the dates, or choose a longer period."


def flows_from_history(table: Table, history: History, origins: Indices, destinations: Indices) -> dict[str, Vector]:
    """The likely flow under "flow", and the corners. A period with no shipment counts as zero."""
    feet = dict(zip(("low", "inner_low", "inner_high", "high"), table.options.percentiles, strict=True))
    if table.options.history == "type1":
        del feet["inner_low"], feet["inner_high"]
    if table.options.percentiles_of == "lanes":
        return _by_lane(table, history, feet)
    unit, periods = history.unit, counted(len(history.labels), history.unit)
    found = history_flows(history.flows, origins, destinations, list(feet.values()))
    if not np.median(history.flows.sum(axis=1)) or found.likely.sum() <= 1e-9 * found.feet[-1].sum():
        raise table.error(
            f"over {periods}, most {unit}s have next to no shipments. {_LONGER_PERIOD}", table.option("period")
        )
    table.note(
        f"each flow is per {unit}, and its expected value is its mean over {periods}. The corners add up to these "
        f"percentiles of the {unit}s' totals: {_in_words(feet)}. A {unit} with no shipment counts as zero."
    )
    if found.is_skewed:
        table.note(
            f"the {unit}s' totals are too skewed for the corners to keep both the means and those percentiles. "
            "The means were kept."
        )
    return {"flow": found.likely, **dict(zip(feet, found.feet, strict=True))}


def _by_lane(table: Table, history: History, feet: dict[str, float]) -> dict[str, Vector]:
    """The likely flow is the lane's median."""
    unit, periods = history.unit, counted(len(history.labels), history.unit)
    ends = list(feet.items())
    stated = dict([*ends[: len(ends) // 2], ("flow", 50), *ends[len(ends) // 2 :]])
    values = np.maximum.accumulate(np.percentile(history.flows, list(stated.values()), axis=0))
    flows, means = dict(zip(stated, values, strict=True)), history.flows.mean(axis=0)
    occasional, cause = (means > 0) & (flows["flow"] == 0), f"idle in most {unit}s, so the likely flow is zero"
    if not flows["flow"].any():
        raise table.error(f"over {periods}, every lane is {cause}. {_LONGER_PERIOD}", table.option("period"))
    table.note(
        f"each flow is per {unit}, from these percentiles of {periods}: {_in_words(stated)}. A {unit} with no "
        "shipment counts as zero."
    )
    if abs((share := flows["flow"].sum() / means.sum()) - 1) >= 0.01:
        table.note(f"percentiles of lanes do not add up: the likely flows come to {share:.0%} of the average {unit}.")
    if occasional.any():
        table.note(
            f"{counted(int(occasional.sum()), 'lane')} with {means[occasional].sum() / means.sum():.1%} of the "
            f"volume: {cause}. A longer period would count more of it."
        )
    return flows


def _in_words(percentiles: dict[str, float]) -> str:
    named = percentiles.items()
    return ", ".join(f"{name.replace('flow', 'likely').replace('_', ' ')} {share:g}" for name, share in named)
