"""The road network that ships with the product, and its file. `scripts/build_roads.py` makes it."""

from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.roads.globe import degrees_of, points_of, straight_km
from fuzzyhub.roads.ground import Ground

NETWORK_FILE = Path(__file__).parent / "world.npz"
_STEPS_PER_DEGREE = 500
# An edge's length is stored in hundredths of its straight line.
_STEPS_OF_WINDING = 100


@dataclass(frozen=True, eq=False)
class RoadNetwork:
    """Nodes at `points`, and two-way edges from `starts` to `ends`.

    An edge that `is_crossing` is a ferry or a rail shuttle. One that `has_wait` is that, or passes a slow border.
    """

    points: Matrix
    starts: Indices
    ends: Indices
    km: Vector
    is_crossing: Mask
    has_wait: Mask
    ground: Ground

    @cached_property
    def tree(self) -> KDTree:
        return KDTree(self.points, balanced_tree=False)

    def save(self, path: Path) -> None:
        """Differences between neighbours are small, and so compress well."""
        low, high = np.minimum(self.starts, self.ends), np.maximum(self.starts, self.ends)
        order = np.lexsort((high, low))
        steps = np.round(degrees_of(self.points) * _STEPS_PER_DEGREE).astype(np.int32)
        points = points_of(steps / _STEPS_PER_DEGREE)
        winding = self.km / np.maximum(straight_km(points[low], points[high]), 0.1)
        np.savez_compressed(
            path,
            steps=np.diff(steps.T, prepend=0).astype(np.int32),
            edges_per_node=np.bincount(low, minlength=len(points)).astype(np.uint8),
            spans=(high - low)[order].astype(np.int32),
            winding=np.round(winding * _STEPS_OF_WINDING)[order].astype(np.uint16),
            is_crossing=self.is_crossing[order],
            has_wait=self.has_wait[order],
            run_lengths=np.diff(self.ground.run_starts, prepend=0).astype(np.int32),
            run_countries=self.ground.run_countries,
            borders=self.ground.borders,
        )


@cache
def world() -> RoadNetwork:
    with np.load(NETWORK_FILE) as file:
        points = points_of(file["steps"].cumsum(axis=1).T / _STEPS_PER_DEGREE)
        starts = np.repeat(np.arange(len(points)), file["edges_per_node"])
        ends = starts + file["spans"]
        km = straight_km(points[starts], points[ends]) * file["winding"] / _STEPS_OF_WINDING
        ground = Ground(file["run_lengths"].cumsum(dtype=np.int64), file["run_countries"], file["borders"])
        return RoadNetwork(points, starts, ends, km, file["is_crossing"], file["has_wait"], ground)
