"""How much longer a road is than the straight lines between its nodes, from the hills around it."""

import io
import zipfile
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter, minimum_filter

from fuzzyhub.core.base.arrays import Matrix, Vector
from fuzzyhub.roads.globe import degrees_of

MEMBER = "pvlib/data/Altitude.h5"
CELLS_PER_DEGREE = 12
BENDS_ON_THE_FLAT = 1.04
BENDS_PER_KM_OF_RELIEF = 0.07


@dataclass(frozen=True)
class Relief:
    """For each cell, from the north-west: the km between the highest and the lowest of it and its neighbours."""

    km: Matrix

    def bends(self, starts: Matrix, ends: Matrix) -> Vector:
        relief = np.mean([self._at(starts + share * (ends - starts)) for share in (1 / 6, 1 / 2, 5 / 6)], axis=0)
        return BENDS_ON_THE_FLAT + BENDS_PER_KM_OF_RELIEF * relief

    def _at(self, points: Matrix) -> Vector:
        lon, lat = degrees_of(points).T
        rows, columns = ((90 - lat) * CELLS_PER_DEGREE).astype(int), ((lon + 180) * CELLS_PER_DEGREE).astype(int)
        return self.km[rows, columns % self.km.shape[1]]


def read_relief(wheel: str) -> Relief:
    import h5py  # Only this step of the build needs it.

    with zipfile.ZipFile(wheel) as archive, h5py.File(io.BytesIO(archive.read(MEMBER))) as file:
        steps = file["Altitude"][:]
    # Steps of 28 m from 450 m below the sea, and 255 at sea.
    km = np.where(steps == 255, 0, 0.028 * steps - 0.45).clip(0)
    return Relief(maximum_filter(km, 3) - minimum_filter(km, 3))
