"""The candidates that are searched where too many sites could be hubs. Such a search proves nothing of the others."""

import numpy as np

from fuzzyhub.core.base.arrays import Mask, Vector
from fuzzyhub.core.data.dataset import Dataset

MAX_CANDIDATES = 1000
_FEWEST_SPREAD = 200
# Sites × candidates. A case of about this size is still solved in a minute or so.
_SPREAD_PAIRS = 2_000_000
# With a free number of hubs, the largest sites are listed until they could hold the flow this many times.
_TIMES_THE_FLOW = 3


def shortlist(dataset: Dataset, among: Mask, hub_count: int | None, capacities: Vector) -> Mask:
    """Sites that are well spread over the volume, and the largest ones, which the capacities may need."""
    spread = _well_spread(dataset, among, hub_count or 1)
    return spread | _largest(dataset, among, spread, hub_count, capacities)


def _well_spread(dataset: Dataset, among: Mask, hub_count: int) -> Mask:
    """Each next candidate is the site with the largest volume × cost to the nearest one so far."""
    sites, lanes = dataset.sites, dataset.lanes
    pool = np.flatnonzero(among)
    count = min(max(_SPREAD_PAIRS // len(sites), _FEWEST_SPREAD, 2 * hub_count), MAX_CANDIDATES, len(pool))
    volumes = (lanes.sent(lanes.flows, len(sites)) + lanes.received(lanes.flows, len(sites)))[pool]
    # A site with no flow of its own may still be the only one for miles.
    volumes = volumes + 0.01 * (volumes.mean() or 1.0)
    chosen, nearest = np.zeros(len(sites), dtype=bool), np.full(len(pool), 1e150)
    for _ in range(count):
        site = pool[np.where(chosen[pool], -1.0, volumes * nearest).argmax()]
        chosen[site] = True
        apart = dataset.geography.cost(site, pool) if sites.coordinates is None else sites.distance(site, pool)
        nearest = np.fmin(nearest, apart)
    return chosen


def _largest(dataset: Dataset, among: Mask, spread: Mask, hub_count: int | None, capacities: Vector) -> Mask:
    """Of sites that are equally large, those that are listed already come first."""
    pool = np.flatnonzero(among)
    largest_first = pool[np.lexsort((~spread[pool], -capacities[pool]))]
    held = np.cumsum(capacities[largest_first])
    needed = int(np.searchsorted(held, _TIMES_THE_FLOW * dataset.lanes.flows.sum())) + 1
    count = min(2 * (hub_count or needed), MAX_CANDIDATES)
    return np.isin(np.arange(len(among)), largest_first[:count])
