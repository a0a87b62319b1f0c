"""Land, water and borders: where a truck can drive on minor roads that the network does not list."""

from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix
from fuzzyhub.roads.globe import degrees_of, points_of, straight_km

CELLS_PER_DEGREE = 100
COLUMNS, ROWS = 360 * CELLS_PER_DEGREE, 180 * CELLS_PER_DEGREE
WATER = 0
# The kinds of border.
OPEN, SLOW, CLOSED = 0, 1, 2

# Coasts are drawn roughly, so a point this near to land is on it.
_SHORE_CELLS = 6
_STEP_KM = 0.7
# A local bridge may span so much water.
_BRIDGED_KM = 1.5
_LINES_AT_ONCE = 2_000


@dataclass(frozen=True, eq=False)
class Ground:
    """A grid of the world, row by row from the south-west, as runs of cells in one country or in water.

    `borders` has the kind of border between each two countries.
    """

    run_starts: Indices
    run_countries: np.ndarray
    borders: np.ndarray

    def country_at(self, degrees: Matrix) -> np.ndarray:
        columns, rows = np.floor((degrees + np.array([180, 90])) * CELLS_PER_DEGREE).astype(np.int64).T
        cells = np.clip(rows, 0, ROWS - 1) * COLUMNS + columns % COLUMNS
        return self.run_countries[np.searchsorted(self.run_starts, cells, side="right") - 1]

    def ashore(self, points: Matrix) -> Matrix:
        """The points, with those just off a coast moved to the nearest land."""
        degrees = degrees_of(points)
        afloat = np.arange(len(points))
        steps = np.arange(-_SHORE_CELLS, _SHORE_CELLS + 1)
        for shift in sorted(((east, north) for east in steps for north in steps), key=np.linalg.norm):
            moved = degrees[afloat] + np.array(shift) / CELLS_PER_DEGREE
            landed = self.country_at(moved) != WATER
            degrees[afloat[landed]] = moved[landed]
            afloat = afloat[~landed]
        return points_of(degrees)

    def is_passable(self, starts: Matrix, ends: Matrix) -> Mask:
        """Whether each straight line keeps to land and meets only open borders."""
        water_km, border = self.along(starts, ends)
        return (water_km <= _BRIDGED_KM) & (border == OPEN)

    def along(self, starts: Matrix, ends: Matrix) -> tuple[np.ndarray, np.ndarray]:
        """The km of water on each straight line, and the hardest kind of border that it meets."""
        water_km, border = np.zeros(len(starts)), np.full(len(starts), OPEN)
        for first in range(0, len(starts), _LINES_AT_ONCE):
            some = slice(first, first + _LINES_AT_ONCE)
            lines, countries = self._probes(starts[some], ends[some])
            lines += first
            on_land = countries != WATER
            np.add.at(water_km, lines[~on_land], _STEP_KM)
            lines, countries = lines[on_land], countries[on_land]
            changes = np.flatnonzero((lines[:-1] == lines[1:]) & (countries[:-1] != countries[1:]))
            np.maximum.at(border, lines[changes], self.borders[countries[changes], countries[changes + 1]])
        return water_km, border

    def _probes(self, starts: Matrix, ends: Matrix) -> tuple[Indices, np.ndarray]:
        """Evenly spaced probes along the lines: the line of each, and the country there."""
        counts = (straight_km(starts, ends) / _STEP_KM).astype(np.int64) + 2
        lines = np.repeat(np.arange(len(starts)), counts)
        shares = (np.arange(len(lines)) - (counts.cumsum() - counts)[lines]) / (counts[lines] - 1)
        return lines, self.country_at(degrees_of(starts[lines] + shares[:, None] * (ends - starts)[lines]))
