"""Built-in coasts and borders, projected and cut to a view. `scripts/build_outlines.py` makes their file."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from fuzzyhub.core.base.arrays import Matrix, Vector

OUTLINE_FILE = Path(__file__).parent / "assets" / "outlines.npz"
STEPS_PER_DEGREE = 200
# The sphere and the limit of Web Mercator, which street tiles use too.
_RADIUS_KM = 6378.137
_MAX_LATITUDE = 85.05
_WORLD_WIDTH = 2 * np.pi * _RADIUS_KM
# In multiples of the view's size: how far outlines reach, and how far they keep their detail.
_REACH, _DETAILED = 3.0, 1.0
_FINE_CELLS, _COARSE_CELLS = 500, 50


@dataclass(frozen=True, eq=False)
class Outlines:
    """Rings to fill, and further borders to draw as lines."""

    land: list[Matrix]
    borders: list[Matrix]


def mercator(degrees: Matrix) -> Matrix:
    """(longitude, latitude) as Web Mercator kilometres."""
    latitude = np.radians(np.clip(degrees[:, 1], -_MAX_LATITUDE, _MAX_LATITUDE))
    return _RADIUS_KM * np.column_stack([np.radians(degrees[:, 0]), np.arcsinh(np.tan(latitude))])


def outlines_around(centre: Vector, size: float) -> Outlines:
    """The outlines near a square view, wide enough for a frame of any usual shape."""
    shapes, lows, highs, land_count = _world()
    reach = min(_REACH * size, _WORLD_WIDTH)
    found = Outlines([], [])
    for shift in np.array([[-_WORLD_WIDTH, 0], [0, 0], [_WORLD_WIDTH, 0]]):
        near = ((lows + shift < centre + reach) & (highs + shift > centre - reach)).all(axis=1)
        visible = (highs - lows).max(axis=1) > size / _FINE_CELLS
        for index in np.flatnonzero(near & visible):
            shape = _thinned(np.clip(shapes[index] + shift - centre, -reach, reach), size) + centre
            if len(shape) > (3 if index < land_count else 1):
                (found.land if index < land_count else found.borders).append(shape)
    return found


def _thinned(offsets: Matrix, size: float) -> Matrix:
    """One point for each grid cell that the line enters, on a grid that is coarser far from the view."""
    far = np.abs(offsets).max(axis=1, keepdims=True) > _DETAILED * size
    cells = np.floor(offsets / size * np.where(far, _COARSE_CELLS, _FINE_CELLS))
    keep = np.ones(len(offsets), dtype=bool)
    keep[1:-1] = (cells[1:-1] != cells[:-2]).any(axis=1)
    return offsets[keep]


@cache
def _world() -> tuple[list[Matrix], Matrix, Matrix, int]:
    with np.load(OUTLINE_FILE) as file:
        points = mercator(file["steps"].cumsum(axis=1).T / STEPS_PER_DEGREE)
        starts, land_count = file["lengths"].cumsum() - file["lengths"], int(file["land_count"])
    lows, highs = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
    return np.split(points, starts[1:]), lows, highs, land_count
