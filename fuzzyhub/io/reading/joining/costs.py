"""A full matrix of unit costs, from a table that may have gaps."""

from collections.abc import Callable, Sequence

import numpy as np

from fuzzyhub.core.arrays import Indices, Mask, Matrix
from fuzzyhub.io.reading.lanes.result import Lanes
from fuzzyhub.io.reading.names import counted, suggestion
from fuzzyhub.io.reading.tables.table import Table

_LANES_NAMED = 5
_SPELLINGS_TRIED = 20


def complete_costs(table: Table, lanes: Lanes, used: Indices, distances: Callable[[], Matrix] | None) -> Matrix:
    """The costs between the `used` sites of a table. A site at position -1 has none of its own."""
    costs = np.pad(_mirrored(table, lanes.values), (0, 1), constant_values=np.nan)
    chosen = costs[np.ix_(used, used)]
    np.fill_diagonal(chosen, 0)
    missing = np.isnan(chosen)
    if zeros := int((chosen == 0).sum()) - len(used):
        table.note(f"{counted(zeros, 'lane')} between different sites at a cost of zero, which makes them free.")
    if not missing.any():
        return chosen
    method = table.options.fill_costs
    if method == "coordinates" and distances:
        return _filled_by_distance(table, chosen, missing, distances())
    if method == "shortest-path":
        chosen[missing] = _shortest_paths(costs)[np.ix_(used, used)][missing]
        if np.isfinite(chosen).all():
            table.note(f"{counted(int(missing.sum()), 'blank cost')} filled by the shortest path over the others.")
            return chosen
        raise table.error(f"no path of known costs leads {_named(lanes, used, ~np.isfinite(chosen))}. Add a cost.")
    choices = {"shortest-path": "the cheapest chain of known costs"}
    if distances:
        choices["coordinates"] = "in proportion to the distance"
    text = f"the cost is missing {_named(lanes, used, missing)}.{_misspellings(lanes, used, missing)}"
    text += " A blank cost is not zero. How should it be filled?"
    raise table.question(text, "fill_costs", choices)


def _misspellings(lanes: Lanes, used: Indices, missing: Mask) -> str:
    """A cost may only seem to be missing, because its row spells a site in another way."""
    lacking = [lanes.ids[site] for site in used[missing.any(axis=1)]]
    for site in np.setdiff1d(np.arange(len(lanes.ids)), used)[:_SPELLINGS_TRIED]:
        if hint := suggestion(lanes.ids[site], lacking):
            return f' Row {lanes.rows[site]} has "{lanes.ids[site]}".{hint}'
    return ""


def _mirrored(table: Table, given: Matrix) -> Matrix:
    costs = given.copy()
    if own := int((np.diag(costs) > 0).sum()):
        table.note(
            f"the cost from a site to itself is always zero, so the diagonal was ignored ({counted(own, 'value')})."
        )
    np.fill_diagonal(costs, 0)
    lower = np.tri(len(costs), k=-1, dtype=bool)
    for half in (lower, lower.T):
        if len(costs) > 2 and (costs[half] == 0).all() and (costs[half.T] > 0).any():
            table.note("half of the matrix is all zeros, and was read as blank.")
            costs[half] = np.nan
    one_way = np.isnan(costs) & ~np.isnan(costs.T)
    if one_way.any():
        table.note(f"{counted(int(one_way.sum()), 'cost')} given in one direction only, and mirrored to the other.")
    return np.where(one_way, costs.T, costs)


def _filled_by_distance(table: Table, costs: Matrix, missing: Mask, distances: Matrix) -> Matrix:
    rate, basis = table.options.rate, "the rate"
    if rate is None:
        known = ~missing & (distances > 0)
        if not known.any():
            raise table.error("no cost is known to take a rate from. Give a cost per km (--rate).")
        rate, basis = float(np.median(costs[known] / distances[known])), "the median of the known lanes"
    table.note(f"{counted(int(missing.sum()), 'blank cost')} filled with the distance times {rate:.4g}, {basis}.")
    return np.where(missing, rate * distances, costs)


def _shortest_paths(costs: Matrix) -> Matrix:
    from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

    return shortest_path(csgraph_from_dense(np.nan_to_num(costs, nan=np.inf), null_value=np.inf))


def _named(lanes: Lanes, used: Sequence[int] | Indices, wrong: Mask) -> str:
    pairs = np.argwhere(np.triu(wrong))
    named = [
        f'between "{lanes.ids[used[first]]}" (row {lanes.rows[used[first]]}) and "{lanes.ids[used[second]]}"'
        for first, second in pairs[:_LANES_NAMED]
    ]
    return ", ".join(named) + (
        f" and for {len(pairs) - _LANES_NAMED:,} more pairs" if len(pairs) > _LANES_NAMED else ""
    )
