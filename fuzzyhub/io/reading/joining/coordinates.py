"""Checks that coordinates are what their headers say."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix
from fuzzyhub.core.base.notices import Option
from fuzzyhub.io.reading.names import quoted
from fuzzyhub.io.reading.places import gazetteer
from fuzzyhub.io.reading.tables.site_list import SiteList

_NEAR_KM = {"city": 150, "airport": 150, "state": 700, "country": 2000}
_SAMPLE = 50
_IN_TOWN_KM, _INHABITED_KM, _REMOTE_KM = 5, 30, 200


def checked_points(sites: SiteList, rows: Indices) -> tuple[Matrix, bool]:
    """The coordinates of some rows, and whether they are degrees."""
    table, points = sites.table, sites.points(rows)
    table.raise_faults()
    stated = table.options.coordinates
    if sites.geographic and stated != "plane" and (at_zero := ~points.any(axis=1)).any():
        table.note(
            f"0, 0 lies in the Atlantic, so it was read as blank for {quoted(sites.ids[r] for r in rows[at_zero])}."
        )
        points[at_zero] = np.nan
    given = ~np.isnan(points).any(axis=1)
    if stated == "plane" or not given.any():
        return points, not sites.is_plane and stated != "plane"
    names = [sites.place_names[row] for row in rows[given]]
    if stated is None and sites.is_plane:
        return points, _are_degrees(sites, names, points[given])
    if stated == "swapped":
        points = points[:, ::-1]
        table.note("latitude and longitude were exchanged.")
    elif stated is None:
        _catch_swap(sites, names, points[given])
    # Longitudes may also run from 0 to 360.
    table.report(
        sites.body.only_rows(rows),
        np.abs(points) > (360, 90),
        lambda row, axis: (
            f"the {('longitude', 'latitude')[axis]} {points[row, axis]:g} is off the globe. "
            "Are latitude and longitude swapped?"
        ),
    )
    table.raise_faults()
    return np.where(np.abs(points) > 180, (points + 180) % 360 - 180, points), True


def _on_globe(points: Matrix) -> bool:
    return bool((np.abs(points) <= (180, 90)).all())


def _are_degrees(sites: SiteList, names: list[str], points: Matrix) -> bool:
    """GIS programs call the longitude X and the latitude Y."""
    if not _on_globe(points):
        return False
    if 2 * _near_namesakes(names, points)[0].sum() > max(len(names), 2):
        sites.table.note("x and y lie at the places that the sites name, so they were read as longitude and latitude.")
        return True
    # Hardly any drawing has fine fractions that all fall on towns.
    are_fine = bool((points.round(1) != points).mean() > 0.5)
    if are_fine and len(points) > 2 and np.ptp(points, axis=0).max() > 1:
        as_given, swapped = (_typical_km(own) < _IN_TOWN_KM for own in (points, points[:, ::-1]))
        if as_given and not swapped:
            cause = "x and y fall on towns, so they were read as degrees, not as flat."
            sites.table.warn(cause, Option("coordinates", "plane"))
            return True
        if swapped:
            choices = {"degrees": "x is the longitude", "swapped": "x is the latitude", "plane": "a flat plane"}
            raise sites.table.question("x and y, as degrees, fall on towns. What are they?", "coordinates", choices)
    if are_fine:
        sites.table.warn("x and y were read as a flat plane. They could be degrees.", Option("coordinates", "degrees"))
    return False


def _catch_swap(sites: SiteList, names: list[str], points: Matrix) -> None:
    swapped = points[:, ::-1]
    as_given, if_swapped = _near_namesakes(names, points)
    only_swapped = if_swapped & ~as_given
    if _on_globe(swapped) and only_swapped.sum() > max(as_given.sum(), len(names) / 5):
        evidence = f'"{names[int(np.argmax(only_swapped))]}" lies at its namesake only if they are exchanged'
    elif _on_globe(swapped) and not _on_globe(points) and not as_given.any():
        evidence = "some latitudes are beyond 90"
    elif _on_globe(swapped) and not as_given.any() and _is_remote(points, swapped):
        evidence = "the sites lie far from any town, and near towns if the two are exchanged"
    else:
        if only_swapped.any():
            suspects = quoted(compress(names, only_swapped))
            sites.table.warn(f"latitude and longitude look swapped for {suspects}. Check them on the map.")
        _note_lost_signs(sites, names, points, as_given)
        return
    choices = {"swapped": "yes, exchange them", "degrees": "no, they are right"}
    raise sites.table.question(f"{evidence}. Are latitude and longitude swapped?", "coordinates", choices)


def _note_lost_signs(sites: SiteList, names: list[str], points: Matrix, as_given: Mask) -> None:
    for axis, signs in (("longitude", (-1, 1)), ("latitude", (1, -1))):
        if (lost := _near_namesakes(names, points * signs)[0] & ~as_given).any():
            sites.table.warn(f"the {axis} seems to have the wrong sign for {quoted(compress(names, lost))}.")


def _is_remote(points: Matrix, swapped: Matrix) -> bool:
    return len(points) > 2 and _typical_km(points) > _REMOTE_KM and _typical_km(swapped) < _INHABITED_KM


def _typical_km(points: Matrix) -> float:
    return float(np.median(gazetteer.km_to_nearest_place(points[:_SAMPLE])))


def _near_namesakes(names: Sequence[str], points: Matrix) -> np.ndarray:
    """Which sites lie near a place of their name: as given, and with their coordinates exchanged."""
    found = gazetteer.look_up(names[: 20 * _SAMPLE])
    near = np.zeros((2, len(names)), dtype=bool)
    for site, (name, point) in enumerate(zip(names, points, strict=True)):
        if places := found.get(name):
            there = np.array([(place.lon, place.lat) for place in places])
            limits = [_NEAR_KM[place.kind] for place in places]
            near[:, site] = [(gazetteer.km_between(at[None], there) < limits).any() for at in (point, point[::-1])]
    return near
