"""The best network with fixed hubs, or a bound on it: by listing if they are few, and otherwise by HiGHS."""

import numpy as np

from fuzzyhub.core.base.arrays import Indices
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.kernels.line_listing import list_networks
from fuzzyhub.solve.kernels.lines import Layout
from fuzzyhub.solve.lines.annealing import first_layout
from fuzzyhub.solve.lines.tables import LineTables
from fuzzyhub.solve.models.fixed_lines import LineModel

_MOST_HUBS_TO_LIST = 4
_MOST_TIES_TO_LIST = 4**8
_TIES_AT_ONCE = 64


def close_hubs(
    tables: LineTables, hubs: Indices, cutoff: float, gap: float, most_nodes: int | None, stop: Stop
) -> tuple[Layout | None, float]:
    """The best network below the cutoff, if one is found, and a bound on the objective of all."""
    least = tables.tie_costs[:, hubs].min(axis=1).sum() + tables.arrays.fixed[hubs].sum()
    if least >= cutoff:
        return None, least
    free = np.setdiff1d(np.union1d(tables.origins, tables.destinations), tables.own_rows[hubs])
    if len(hubs) <= _MOST_HUBS_TO_LIST and len(hubs) ** len(free) <= _MOST_TIES_TO_LIST:
        return _listed(tables, hubs, free, cutoff, stop)
    return LineModel(tables, hubs, min(cutoff, tables.typical_cost(hubs))).solve(cutoff, gap, stop, most_nodes)


def _listed(tables: LineTables, hubs: Indices, free: Indices, cutoff: float, stop: Stop) -> tuple[Layout | None, float]:
    now, best, lowest, every = first_layout(tables, hubs), first_layout(tables, hubs), cutoff, len(hubs) ** len(free)
    for first in range(0, every, _TIES_AT_ONCE):
        if stop():
            return best if lowest < cutoff else None, 0.0
        lowest = list_networks(tables.arrays, now, best, free, first, min(first + _TIES_AT_ONCE, every), lowest)
    return best if lowest < cutoff else None, lowest
