"""Distances measured on the road network. A study keeps them, so a later network cannot change its figures."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from hashlib import sha256

import numpy as np
from numpy.typing import ArrayLike

from fuzzyhub.core.base.arrays import Indices, Matrix, frozen_array
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.data.sites import Sites, name_list

FALLBACK_FACTOR = 1.25
FALLBACK = f"the straight line times {FALLBACK_FACTOR:g}"
NO_ROAD = -1
# A road is a detour worth a notice if it is this many times the straight line, and this many km more.
_DETOUR_FACTOR, _DETOUR_KM = 3.0, 300.0


@dataclass(frozen=True, eq=False)
class Roads:
    """The `km` and the number of `crossings` from each of the `measured` places to all `places`, and so also back.

    Places are rows of (longitude, latitude), so the table serves any list of sites. Those that a road joins have the
    same number in `groups`. A pair with no road has NaN. Rows and places are only ever added.
    """

    places: Matrix
    groups: Indices
    measured: Indices
    km: Matrix
    crossings: Indices

    def __post_init__(self) -> None:
        count, rows = len(self.places), len(self.measured)
        shapes = {"places": (count, 2), "groups": (count,), "km": (rows, count), "crossings": (rows, count)}
        for name, shape in shapes.items():
            kind = np.int8 if name == "crossings" else getattr(self, name).dtype
            object.__setattr__(self, name, frozen_array(getattr(self, name), shape, f"roads' {name}", kind))
        if not rows or (self.km < 0).any() or np.isinf(self.km).any() or (self.crossings < 0).any():
            raise InputError("The stored distances by road are damaged.")

    @cached_property
    def digest(self) -> str:
        return sha256(b"".join(array.tobytes() for array in (self.places, self.measured, self.km))).hexdigest()

    def places_of(self, sites: Sites) -> Indices:
        """The position of each site among the places, or -1."""
        assert sites.coordinates is not None
        positions = {tuple(place): position for position, place in enumerate(self.places.tolist())}
        return np.array([positions.get(tuple(place), -1) for place in sites.coordinates.tolist()])


@dataclass(frozen=True, eq=False)
class SiteRoads:
    """The roads between some sites, which are given by position, in arrays that broadcast."""

    roads: Roads
    sites: Sites

    @cached_property
    def places(self) -> Indices:
        return self.roads.places_of(self.sites)

    @cached_property
    def is_measured(self) -> np.ndarray:
        """Whether each site has its distance to all the others."""
        return self._rows < len(self.roads.measured)

    def km(self, starts: ArrayLike, ends: ArrayLike) -> Matrix:
        """A pair with no road, or one of which neither end is measured, falls back on the straight line."""
        km = self._look_up(self.roads.km, starts, ends, np.nan)
        if not np.isnan(km).any():
            return km
        return np.where(np.isnan(km), FALLBACK_FACTOR * self.sites.distance(starts, ends), km)

    def crossings(self, starts: ArrayLike, ends: ArrayLike) -> Indices:
        return self._look_up(self.roads.crossings, starts, ends, 0).astype(np.int64)

    @cached_property
    def notices(self) -> tuple[Notice, ...]:
        return (*self._fallback_notices(), *self._detour_notice())

    @cached_property
    def cut_off(self) -> Indices:
        """The sites that no road joins to the largest group of the others."""
        groups = self.roads.groups[self.places]
        found, counts = np.unique(groups[groups != NO_ROAD], return_counts=True)
        return np.flatnonzero(groups != found[counts.argmax()]) if len(found) else np.arange(len(groups))

    def _fallback_notices(self) -> Iterator[Notice]:
        groups = self.roads.groups[self.places]
        if len(off_road := np.flatnonzero(groups == NO_ROAD)):
            cause = (
                f"The road network does not reach {name_list(self.sites, off_road)}. Distances from there are "
                f"{FALLBACK}. Check that the coordinates are not in the sea."
            )
            yield Notice(cause, weight="warning")
        if len(overseas := np.setdiff1d(self.cut_off, off_road)):
            start = np.setdiff1d(np.arange(len(groups)), self.cut_off)[0]
            cause = (
                f"No road or ferry leads from {self.sites.names[start]} to {name_list(self.sites, overseas)}. "
                f"Each such trip counts as {FALLBACK}, with one crossing."
            )
            yield Notice(cause, weight="warning")

    def _detour_notice(self) -> Iterator[Notice]:
        every, worst = np.arange(len(self.sites)), (0.0, 0, 0)
        for start in np.flatnonzero(self.is_measured).tolist():
            km, straight = self.km(start, every), self.sites.distance(start, every)
            extra = np.where(km > _DETOUR_FACTOR * straight, km - straight, 0)
            worst = max(worst, (float(extra.max()), start, int(extra.argmax())))
        longest, start, end = worst
        if longest > _DETOUR_KM:
            yield Notice(
                f"Some roads make a long detour, as around water or a closed border. From {self.sites.names[end]} to "
                f"{self.sites.names[start]} is {self.km(start, end):,.0f} km, where the straight line is "
                f"{self.sites.distance(start, end):,.0f} km."
            )

    @cached_property
    def _rows(self) -> Indices:
        """Each site's row in the table, or one beyond the last."""
        rows = np.full(len(self.roads.places), len(self.roads.measured))
        rows[self.roads.measured] = np.arange(len(self.roads.measured))
        return rows[self.places]

    def _look_up(self, table: np.ndarray, starts: ArrayLike, ends: ArrayLike, blank: float) -> np.ndarray:
        """Of two rows the earlier counts, so that adding a row changes no distance that was measured."""
        starts, ends = np.asarray(starts), np.asarray(ends)
        rows = np.minimum(self._rows[starts], self._rows[ends])
        others = np.where(rows == self._rows[starts], self.places[ends], self.places[starts])
        return np.where(rows < len(table), table[np.minimum(rows, len(table) - 1), others], blank)


# Each page builds its problem anew, and the notices of a large case take a quarter of a second.
@lru_cache(maxsize=2)
def site_roads(roads: Roads | None, sites: Sites) -> SiteRoads:
    require_degrees(sites)
    if roads is None or ((between := SiteRoads(roads, sites)).places < 0).any():
        raise InputError("The roads between these sites have not been measured yet.")
    return between


def require_degrees(sites: Sites) -> None:
    if sites.coordinates is None or not sites.geographic:
        has = "no coordinates" if sites.coordinates is None else "x and y on a plane"
        raise InputError(f"Roads need each site's latitude and longitude, but these sites have {has}.")
