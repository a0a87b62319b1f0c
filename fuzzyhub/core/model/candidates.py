"""Candidates to search, where too many sites could be hubs."""

import numpy as np

from fuzzyhub.core.base.arrays import Mask
from fuzzyhub.core.data.dataset import Dataset

MAX_CANDIDATES = 1000
_FEWEST_PROPOSED = 200
# Sites × candidates. A case of about this size is still solved in a minute or so.
_PROPOSED_PAIRS = 2_000_000


def proposed_candidates(dataset: Dataset, among: Mask, hub_count: int) -> Mask:
    """Each next candidate is the site with the largest volume × cost to the nearest one so far."""
    sites, lanes = dataset.sites, dataset.lanes
    pool = np.flatnonzero(among)
    count = min(max(_PROPOSED_PAIRS // len(sites), _FEWEST_PROPOSED, 2 * hub_count), MAX_CANDIDATES, len(pool))
    volumes = (lanes.sent(lanes.flows, len(sites)) + lanes.received(lanes.flows, len(sites)))[pool]
    # A site with no flow of its own may still be the only one for miles.
    volumes = volumes + 0.01 * (volumes.mean() or 1.0)
    chosen, nearest = np.zeros(len(sites), dtype=bool), np.full(len(pool), 1e150)
    for _ in range(count):
        site = pool[np.where(chosen[pool], -1.0, volumes * nearest).argmax()]
        chosen[site] = True
        if sites.coordinates is None:
            nearest = np.fmin(nearest, dataset.unit_costs.between(sites, site, pool))
        else:
            nearest = np.minimum(nearest, sites.distance(site, pool))
    return chosen
