"""A router's codes for "no route", which stand in a table of costs as huge numbers or as zeros."""

import re

import numpy as np

from fuzzyhub.core.base.arrays import Mask, Matrix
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
                f"It can be kept as a {table.noun}.",
                table.option("no_route", "keep"),
            )
            lanes = lanes.only(~coded)
    return lanes


def _huge(table: Table, lanes: LaneTable) -> Mask:
    """Values above a wide gap."""
    values = np.unique(lanes.values[lanes.values > 0])
    for top in range(max(len(values) - 3, 1), len(values)):
        value = float(values[top])
        if value >= 999 and value > values[top - 1] * _telling_gap(value, int((lanes.values == value).sum())):
            return lanes.values >= value
    return np.zeros(len(lanes.values), dtype=bool)


def _telling_gap(value: float, count: int) -> float:
    """How many times the next value a code must be. Real costs are seldom all nines, or alike on many lanes."""
    if re.fullmatch(r"9{4,}(\.9*)?", f"{value:.15g}") or value in _LARGEST_INTEGERS:
        return 1.5
    if value == 999:
        return 3 if count > 2 else np.inf
    return 20 if count > 2 or re.fullmatch(r"10{5,}", f"{value:.0f}") else 1000


def _false_zeros(table: Table, lanes: LaneTable) -> Mask:
    """Two sites at no distance are equally far from all others. Where prices follow no map, a zero may be true."""
    zeros = lanes.values == 0
    header = table.header_of("cost")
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
