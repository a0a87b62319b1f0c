"""A router's codes for "no route", which stand in a table of costs as huge numbers or as zeros."""

import re

import numpy as np

from fuzzyhub.core.arrays import Mask, Matrix
from fuzzyhub.io.reading.lanes.result import LaneTable
from fuzzyhub.io.reading.names import counted, quoted
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.table import Table
from fuzzyhub.io.reading.tables.vocabulary import Fit

_LARGEST_INTEGERS = {2**bits - 1 for bits in (15, 16, 31, 32)}
_LANDMARKS = 20


def without_no_routes(table: Table, lanes: LaneTable) -> LaneTable:
    """The table with such codes blank."""
    if table.options.no_route == "keep" or not len(lanes.values):
        return lanes
    for find in (_huge, _false_zeros):
        if (coded := find(table, lanes)).any():
            first, codes = int(np.argmax(coded)), (f"{code:.12g}" for code in np.unique(lanes.values[coded]))
            table.warn(
                f"{quoted(codes)} was taken to mean no route, and left blank in {counted(int(coded.sum()), 'cell')}, "
                f'such as from "{lanes.ids[lanes.origins[first]]}" to "{lanes.ids[lanes.destinations[first]]}". '
                f"It can be kept as a cost ({table.flag('no_route', 'keep')})."
            )
            lanes = lanes.only(~coded)
    return lanes


def _huge(table: Table, lanes: LaneTable) -> Mask:
    """Values above a wide gap. The gap may be narrower under 9999, a million or a computer's largest integer."""
    values = np.unique(lanes.values[lanes.values > 0])
    for top in range(max(len(values) - 3, 1), len(values)):
        value = float(values[top])
        is_nines = re.fullmatch(r"9{4,}(\.9*)?", f"{value:.15g}") or value in _LARGEST_INTEGERS
        is_round = re.fullmatch(r"10{5,}", f"{value:.0f}")
        if value > values[top - 1] * (1.5 if is_nines else 20 if is_round else 1000) and value > 999:
            return lanes.values >= value
    return np.zeros(len(lanes.values), dtype=bool)


def _false_zeros(table: Table, lanes: LaneTable) -> Mask:
    """Two sites at no distance are equally far from all others. Where prices follow no map, a zero may be true."""
    zeros = lanes.values == 0
    header = table.headers[table.columns["cost"]] if "cost" in table.columns else ""
    is_money = vocabulary.value_fit(header, "cost") > Fit.VAGUE and vocabulary.cost_kind(header) != "distance"
    if not zeros.any() or zeros.all() or is_money:
        return np.zeros(len(zeros), dtype=bool)
    landmarks = np.argsort(-np.bincount(lanes.origins[~zeros], minlength=len(lanes.ids)), kind="stable")[:_LANDMARKS]
    place = np.full(len(lanes.ids), -1)
    place[landmarks] = np.arange(len(landmarks))
    away = np.full((len(lanes.ids), len(landmarks)), np.nan)
    for starts, ends in ((lanes.origins, lanes.destinations), (lanes.destinations, lanes.origins)):
        known = place[starts] >= 0
        away[ends[known], place[starts[known]]] = lanes.values[known]
    if not _follows_a_map(away[landmarks]):
        return np.zeros(len(zeros), dtype=bool)
    away[landmarks, place[landmarks]] = 0
    gaps = np.abs(away[lanes.origins[zeros]] - away[lanes.destinations[zeros]])
    zeros[zeros] = (gaps > 0.1 * np.median(lanes.values[~zeros])).any(axis=1)
    return zeros


def _follows_a_map(costs: Matrix) -> bool:
    """Whether hardly any detour is much cheaper than the direct way."""
    costs = np.where(costs > 0, costs, np.nan)
    savings = costs[:, None, :] / (costs[:, :, None] + costs[None, :, :])
    return bool(np.isfinite(costs).any()) and 50 * (savings > 1.1).sum() <= np.isfinite(savings).sum()
