"""Points on the globe as unit vectors, which need no care at the antimeridian or the poles."""

import numpy as np

from fuzzyhub.core.base.arrays import Matrix, Vector
from fuzzyhub.core.data.sites import EARTH_RADIUS_KM


def points_of(degrees: Matrix) -> Matrix:
    """From rows of (longitude, latitude)."""
    lon, lat = np.radians(degrees).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def degrees_of(points: Matrix) -> Matrix:
    """Rows of (longitude, latitude). The vectors may have any length."""
    x, y, z = points.T
    return np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]))


def straight_km(starts: Matrix, ends: Matrix) -> Vector:
    chord = np.linalg.norm(starts - ends, axis=-1)
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / 2, 1))
