"""Tables of sites with no flows, read for their places."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.data.sites import Sites
from fuzzyhub.io.reading.cells.opening import site_sheets
from fuzzyhub.io.reading.joining.coordinates import checked_points
from fuzzyhub.io.reading.joining.tables import open_table
from fuzzyhub.io.reading.loading import SourceLike, load
from fuzzyhub.io.reading.options import ReadOptions
from fuzzyhub.io.reading.places.locating import match_places, placing_notice, require_certainty
from fuzzyhub.io.reading.tables.site_list import SiteList, read_site_list
from fuzzyhub.io.reading.tables.table import warnings_first
from fuzzyhub.io.reading.tables.vocabulary import PLACE_PARTS


def site_lists(files: Sequence[SourceLike], options: ReadOptions) -> list[SiteList]:
    sheets = site_sheets([load(file) for file in files], None, options)
    return [
        read_site_list(
            open_table(source, f"sites/{sheet}" if sheet and len(sheets) > 1 else "sites", options, sheet=sheet)
        )
        for source, sheet in sheets
    ]


def read_places(files: Sequence[SourceLike], options: ReadOptions) -> tuple[Sites, list[Notice]]:
    """The sites with their coordinates, which are looked up where they are blank. Of a repeated id the first counts."""
    lists = site_lists(files, options)
    given = [checked_points(listed, np.arange(len(listed.ids))) for listed in lists]
    ids = [site for listed in lists for site in listed.ids]
    firsts = np.sort(np.unique(ids, return_index=True)[1])

    def kept(parts: list[list[str]]) -> tuple[str, ...]:
        return tuple(np.concatenate(parts)[firsts].tolist())

    sites = Sites(kept([ids]), kept([listed.names for listed in lists]))
    points = np.vstack([own for own, _ in given])[firsts]
    notices = [notice for listed in lists for notice in listed.table.notices]
    if not all(in_degrees for _, in_degrees in given):
        return replace(sites, coordinates=np.nan_to_num(points)), notices
    columns = {part: kept([listed.texts(part) for listed in lists]) for part in PLACE_PARTS}
    placing = match_places(sites, columns, points, options, is_needed=True)
    matches = list(placing.matches.values())
    require_certainty(matches, len(sites))
    for site, match in placing.matches.items():
        assert match.place
        points[site] = match.place.lon, match.place.lat
    if named := [match for match in matches if match.place and match.place.kind != "postcode"]:
        notices.append(placing_notice(named))
    return replace(sites, coordinates=points, geographic=True), warnings_first([*notices, *placing.notices])
