"""The unit costs between the sites of a dataset, from a table that may have gaps."""

from dataclasses import replace

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, positions_in
from fuzzyhub.core.base.notices import Option
from fuzzyhub.core.data.costs import Costs
from fuzzyhub.core.data.lanes import lane_keys
from fuzzyhub.core.data.sites import Sites
from fuzzyhub.io.reading.joining.no_route import without_no_routes
from fuzzyhub.io.reading.lanes.result import LaneTable
from fuzzyhub.io.reading.names import counted, suggestion
from fuzzyhub.io.reading.options import Question
from fuzzyhub.io.reading.tables.table import Table

# Shortest paths fill every pair, so their memory grows with the square of the sites.
MOST_SITES_FOR_PATHS = 3000
_LANES_NAMED = 5
_SPELLINGS_TRIED = 20


def unit_costs(table: Table, lanes: LaneTable, used: Indices, sites: Sites, may_be_partial: bool) -> Costs:
    """The costs between the `used` sites of a table. A site at position -1 has none of its own.

    Where only some sites can be hubs, the table `may_be_partial`: the problem then checks what its routes need.
    """
    lanes, count = _mirrored(table, without_no_routes(table, _between_sites(table, lanes))), len(used)
    position = np.full(len(lanes.ids) + 1, -1)
    position[used] = np.arange(count)
    origins, destinations = position[lanes.origins], position[lanes.destinations]
    kept = (origins >= 0) & (destinations >= 0)
    origins, destinations, values = origins[kept], destinations[kept], lanes.values[kept]
    if zeros := int((values == 0).sum()):
        table.warn(
            f"{counted(zeros, 'lane')} between different sites at a {table.noun} of zero, which makes them free."
        )
    missing, method = count * (count - 1) - len(values), table.options.fill_costs
    if not missing:
        matrix = np.zeros((count, count))
        matrix[origins, destinations] = values
        return Costs.of_matrix(matrix)
    if method == "shortest-path":
        matrix = _shortest_paths(table, lanes, used)
        matrix[origins, destinations] = values
        table.warn(f"{counted(missing, f'blank {table.noun}')} filled by the shortest path over the others.")
        return Costs.of_matrix(matrix)
    costs = Costs.of_pairs(count, origins, destinations, values)
    if method == "coordinates" and sites.coordinates is not None:
        return replace(costs, rate=_rate_for_blanks(table, costs, sites, missing))
    if method == "none" or (may_be_partial and method is None):
        pairs = f"there is no {table.noun} for {counted(missing // 2, 'pair')} of sites"
        if table.key == "distances" and sites.coordinates is not None:
            table.warn(f"{pairs}, so they take the straight line times the road factor.")
        else:
            table.note(f"{pairs}, so no route may need them.")
        return costs
    raise _how_to_fill(table, lanes, used, costs, sites)


def is_rectangle(lanes: LaneTable) -> bool:
    """Whether a table lists every pair from some sites to others, as from warehouses to customers."""
    senders, receivers = np.unique(lanes.origins), np.unique(lanes.destinations)
    sizes = sorted((len(senders), len(receivers)))
    return 1 < sizes[0] < len(lanes.ids) - 1 and len(lanes.values) == sizes[0] * sizes[1]


def _how_to_fill(table: Table, lanes: LaneTable, used: Indices, costs: Costs, sites: Sites) -> Question:
    every = np.arange(len(sites))
    lacking = np.flatnonzero(np.bincount(costs.listed_pairs(len(sites))[0], minlength=len(sites)) < len(sites) - 1)
    first = lacking[: _LANES_NAMED + 1, None]
    rows, ends = np.nonzero(np.isnan(costs.between(sites, first, every)) & (first < every))
    pairs = named_pairs(
        lanes, used[lacking[rows]], used[ends], (len(sites) * (len(sites) - 1) - len(costs.values)) // 2
    )
    choices = {"shortest-path": f"the shortest chain of known {table.noun}s"}
    if sites.coordinates is not None:
        choices["coordinates"] = "in proportion to the distance"
    choices["none"] = "not at all: only some sites may be hubs, and no route needs it"
    hint = _misspellings(lanes, used, [sites.ids[site] for site in lacking])
    codes = [notice for notice in table.notices if notice.is_settled_by("no_route")]
    about_codes = "".join(f" {notice.cause}" for notice in codes)
    text = f"the {table.noun} is missing {pairs}.{hint}{about_codes} "
    text += f"A blank {table.noun} is not zero. How should it be filled?"
    return table.question(text, "fill_costs", choices, other_ways=codes[0].options if codes else ())


def named_pairs(lanes: LaneTable, origins: Indices, destinations: Indices, count: int) -> str:
    named = [
        f'between "{lanes.ids[first]}" (row {lanes.rows[first]}) and "{lanes.ids[second]}"'
        for first, second in zip(origins[:_LANES_NAMED], destinations, strict=False)
    ]
    more = count - len(named)
    return ", ".join(named) + (f" and for {more:,} more pairs" if more > 0 else "")


def _misspellings(lanes: LaneTable, used: Indices, lacking: list[str]) -> str:
    """A cost may only seem to be missing, because its row spells a site in another way."""
    for site in np.setdiff1d(np.arange(len(lanes.ids)), used)[:_SPELLINGS_TRIED]:
        if hint := suggestion(lanes.ids[site], lacking):
            return f' Row {lanes.rows[site]} has "{lanes.ids[site]}".{hint}'
    return ""


def _between_sites(table: Table, lanes: LaneTable) -> LaneTable:
    """Without the diagonal, and without a half of the matrix that is all zeros."""
    is_own = lanes.origins == lanes.destinations
    if own := int((lanes.values[is_own] > 0).sum()):
        values = counted(own, "value")
        table.note(f"the {table.noun} from a site to itself is always zero, so the diagonal was ignored ({values}).")
    lanes, count = lanes.only(~is_own), len(lanes.ids)
    lower, is_zero = lanes.origins > lanes.destinations, lanes.values == 0
    for half in (lower, ~lower):
        if count > 2 and (half & is_zero).sum() == count * (count - 1) // 2 and not is_zero.all():
            table.note("half of the matrix is all zeros, and was read as blank.")
            return lanes.only(~half)
    return lanes


def _mirrored(table: Table, lanes: LaneTable) -> LaneTable:
    count = len(lanes.ids)
    if len(lanes.values) in (0, count * (count - 1)):
        return lanes
    given = np.sort(lane_keys(lanes.origins, lanes.destinations))
    back = lanes.only(~positions_in(given, lane_keys(lanes.destinations, lanes.origins))[1])
    if len(back.values):
        table.note(f"{counted(len(back.values), table.noun)} given in one direction only, and mirrored to the other.")
    return replace(
        lanes,
        origins=np.append(lanes.origins, back.destinations),
        destinations=np.append(lanes.destinations, back.origins),
        values=np.append(lanes.values, back.values),
    )


def _rate_for_blanks(table: Table, costs: Costs, sites: Sites, missing: int) -> float:
    rate, basis = table.options.rate, "the rate"
    if rate is None:
        distances = sites.distance(*costs.listed_pairs(len(sites)))
        if not (known := distances > 0).any():
            raise table.error("no cost is known to take a rate from. Give a cost per km.", Option("rate"))
        rate, basis = float(np.median(costs.values[known] / distances[known])), "the median of the known lanes"
    table.warn(f"{counted(missing, f'blank {table.noun}')} filled with the distance times {rate:.4g}, {basis}.")
    return rate


def _shortest_paths(table: Table, lanes: LaneTable, used: Indices) -> Matrix:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import shortest_path

    if len(used) > MOST_SITES_FOR_PATHS:
        raise table.error(
            f"shortest paths fill the costs of up to {MOST_SITES_FOR_PATHS:,} sites, and there are {len(used):,}. "
            "List the pairs that a route can use, or fill the others from coordinates."
        )
    ends = lanes.origins.astype(np.int32), lanes.destinations.astype(np.int32)
    paths = shortest_path(csr_array((lanes.values, ends), shape=(len(lanes.ids),) * 2), indices=used)[:, used]
    first, second = np.nonzero(np.triu(np.isinf(paths)))
    if len(first):
        raise table.error(
            f"no path of known costs leads {named_pairs(lanes, used[first], used[second], len(first))}. Add a cost."
        )
    return paths
