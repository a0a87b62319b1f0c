"""A whole table of distances, for use elsewhere."""

from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.base.arrays import Matrix
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.data.roads import FALLBACK, FALLBACK_FACTOR, SiteRoads, require_degrees
from fuzzyhub.core.data.sites import Sites, name_list
from fuzzyhub.roads.measuring import Progress, measured

# Such a table has 25 million entries, and takes a minute or two.
MOST_SITES = 5_000


@dataclass(frozen=True, eq=False)
class DistanceTable:
    """`km` has a row and a column for each site. `notices` name the sites that fell back on straight lines."""

    km: Matrix
    notices: tuple[Notice, ...]


def road_distances(sites: Sites, *, router: str | None = None, on_progress: Progress | None = None) -> DistanceTable:
    """The `km` by road between all `sites`, with the `notices` on them.

    They come from the road network that ships with FuzzyHub, or from the OSRM server at the address `router`.
    `on_progress` is called with the steps done and their number.
    """
    require_degrees(sites)
    if len(sites) > MOST_SITES:
        raise InputError(
            f"A whole table takes at most {MOST_SITES:,} sites, not {len(sites):,}. A solve by road needs no table."
        )
    every = np.arange(len(sites))
    if router is None:
        roads = SiteRoads(measured(sites, every, on_progress=on_progress), sites)
        return DistanceTable(np.array([roads.km(site, every) for site in every]), roads.notices)

    from fuzzyhub.roads.router import router_km

    km = router_km(sites, router, on_progress or (lambda done, steps: None))
    if not (no_route := np.isnan(km)).any():
        return DistanceTable(km, ())
    apart = no_route | no_route.T
    # Seen from the site that reaches the most, short of all, the others are the ones to look at.
    start = int(np.where(apart.any(axis=1), apart.sum(axis=1), np.inf).argmin())
    cause = (
        f"The router has no route between {sites.names[start]} and {name_list(sites, np.flatnonzero(apart[start]))}. "
        f"The {no_route.sum():,} distances with no route are {FALLBACK}."
    )
    return DistanceTable(
        np.where(no_route, FALLBACK_FACTOR * sites.distances(), km), (Notice(cause, weight="warning"),)
    )
