"""Reading that builds on earlier work: on the planner's corrections, and on the places of a study's sites."""

from dataclasses import replace

import numpy as np

from fuzzyhub.core.base.arrays import Matrix
from fuzzyhub.core.data.sites import Sites
from fuzzyhub.io.reading.joining.assemble import Reading

# Files are about the same network if at least this share of their sites is known.
SITES_IN_COMMON = 0.8


class Rereading(Reading):
    """A correction for a site that these files lack is no error.

    Sites that are `known` need no coordinates. Those that took theirs from there are `borrowed`. If the known sites
    are not on the globe, the borrowed coordinates are zeros, which the caller must replace.
    """

    known: Sites | None = None
    borrowed: frozenset[str] = frozenset()

    def _placed(self, sites: Sites, columns: dict[str, list[str]], points: Matrix) -> Matrix:
        options, labels = self.options, {*sites.ids, *sites.names}
        self.options = replace(options, places={site: at for site, at in options.places.items() if site in labels})
        try:
            return super()._placed(sites, columns, self._with_known_places(sites, columns, points))
        finally:
            self.options = options

    def _with_known_places(self, sites: Sites, columns: dict[str, list[str]], points: Matrix) -> Matrix:
        if self.known is None:
            return points
        row_of = {site: row for row, site in enumerate(self.known.ids)}
        rows = np.array([row_of.get(site, -1) for site in sites.ids])
        places = self.known.coordinates if self.known.geographic else None
        if np.mean(rows >= 0) < (1 if places is None else SITES_IN_COMMON):
            return points
        wanted = (rows >= 0) & np.isnan(points).any(axis=1)
        if places is not None and any(table.kind == "sites" for table in self.tables.values()):
            for part in ("city", "postcode"):  # A list of sites that gives an address may have moved one.
                wanted &= np.array(columns.get(part) or [""] * len(sites)) == ""
        self.borrowed = frozenset(np.array(sites.ids)[wanted].tolist()) - set(self.options.places)
        return np.where(wanted[:, None], 0.0 if places is None else places[rows], points)
