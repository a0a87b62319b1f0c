"""The course that a line between hubs takes on the map, along its roads and ferries."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix
from fuzzyhub.core.data.sites import Sites
from fuzzyhub.figures.outlines import mercator

if TYPE_CHECKING:
    from fuzzyhub.roads.paths import Route


@dataclass(frozen=True, eq=False)
class Stretch:
    """A part of a course, in Web Mercator kilometres: all on roads, or all on crossings."""

    points: Matrix
    is_crossing: bool


def courses(sites: Sites, points: Matrix, starts: Indices, ends: Indices) -> list[list[Stretch]]:
    """The stretches of each line. `points` are where the sites are drawn, which may be a world's width aside."""
    assert sites.coordinates is not None
    hubs, positions = np.unique([starts, ends], return_inverse=True)
    pairs = tuple(map(tuple, positions.reshape(2, -1).T.tolist()))
    routes = _routes(tuple(map(tuple, sites.coordinates[hubs].tolist())), pairs) if pairs else []
    return [_stretches(route, points[start]) for route, start in zip(routes, starts, strict=True)]


# A page is drawn again at every click.
@lru_cache(maxsize=32)
def _routes(places: tuple[tuple[float, ...], ...], pairs: tuple[tuple[int, ...], ...]) -> list["Route"]:
    from fuzzyhub.roads.paths import Paths  # SciPy is slow to import.

    paths = Paths(np.array(places))
    found: dict[tuple[int, ...], Route] = {}
    for start in {start for start, _ in pairs}:
        own = [pair for pair in pairs if pair[0] == start]
        found.update(zip(own, paths.routes(start, np.array([end for _, end in own])), strict=True))
    return [found[pair] for pair in pairs]


def _stretches(route: "Route", start: Matrix) -> list[Stretch]:
    lon, lat = route.degrees.T
    points = mercator(np.column_stack([np.unwrap(lon, period=360), lat]))
    points += start - points[0]
    cuts = [0, *(np.flatnonzero(np.diff(route.is_crossing)) + 1), len(route.is_crossing)]
    return [Stretch(points[first : last + 1], bool(route.is_crossing[first])) for first, last in pairwise(cuts)]
