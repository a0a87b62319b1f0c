"""Measuring the distances that a question needs, and no more."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix
from fuzzyhub.core.data.roads import Roads, require_degrees
from fuzzyhub.core.data.sites import Sites

Progress = Callable[[int, int], None]


def measured(sites: Sites, wanted: Indices, known: Roads | None = None, on_progress: Progress | None = None) -> Roads:
    """The `known` roads, with the distances from the `wanted` sites, and from any site that they lack, to all."""
    require_degrees(sites)
    assert sites.coordinates is not None
    old = 0 if known is None else len(known.places)
    places, positions = _distinct(sites.coordinates if known is None else np.vstack([known.places, sites.coordinates]))
    rows = np.unique(positions[old:][wanted])
    if known is not None:
        rows = np.setdiff1d(np.append(rows, np.arange(old, len(places))), known.measured)
        if not len(rows):
            return known

    added = _rows(places.tobytes(), tuple(rows.tolist()), on_progress)
    if known is None:
        return added
    # The rows end with those of the new places, which are the earlier rows' new columns.
    new = slice(len(rows) - (len(places) - old), None)
    km = np.block([[known.km, added.km[new, known.measured].T], [added.km]])
    crossings = np.block([[known.crossings, added.crossings[new, known.measured].T], [added.crossings]])
    return Roads(places, added.groups, np.append(known.measured, rows), km, crossings)


# Checking a form, solving it and saving the result may each ask for the same.
@lru_cache(maxsize=2)
def _rows(place_bytes: bytes, rows: tuple[int, ...], on_progress: Progress | None) -> Roads:
    from fuzzyhub.roads.paths import Paths  # SciPy is slow to import.

    places = np.frombuffer(place_bytes).reshape(-1, 2)
    paths = Paths(places)
    km, crossings = np.zeros((len(rows), len(places))), np.zeros((len(rows), len(places)), np.int64)
    for row, place in enumerate(rows):
        km[row], crossings[row] = paths.measure(place)
        if on_progress:
            on_progress(row + 1, len(rows))
    km[np.isinf(km)] = np.nan
    return Roads(places, paths.groups, np.array(rows), km.round(2, out=km), crossings)


def _distinct(degrees: Matrix) -> tuple[Matrix, Indices]:
    """The distinct places in the order that they come, and the position of each row among them."""
    positions: dict[tuple[float, ...], int] = {}
    found = [positions.setdefault(tuple(place), len(positions)) for place in degrees.tolist()]
    return np.array(list(positions)), np.array(found)
