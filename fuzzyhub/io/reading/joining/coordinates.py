"""Checks that coordinates are what their headers say."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.core.base.notices import Option
from fuzzyhub.io.reading.names import quoted
from fuzzyhub.io.reading.places import gazetteer
from fuzzyhub.io.reading.tables.site_list import SiteList

_NEAR_KM = {"city": 150, "airport": 150, "state": 700, "country": 2000}
_SAMPLE = 50
# A stray site lies this far from the middle of the sites, and so many times further than most.
_STRAY_KM, _STRAY_TIMES = 1000, 3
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
        points[given] = _mended(sites, rows[given], points[given])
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
        return
    choices = {"swapped": "yes, exchange them", "degrees": "no, they are right"}
    raise sites.table.question(f"{evidence}. Are latitude and longitude swapped?", "coordinates", choices)


def _mended(sites: SiteList, rows: Indices, points: Matrix) -> Matrix:
    """A slip is undone where the site's town bears that out. Where only the other sites do, it is named."""
    ids, names = [sites.ids[row] for row in rows], [sites.place_names[row] for row in rows]
    is_right, points = _near_namesakes(names, points)[0], points.copy()
    for slip, undone in _slips(points).items():
        if is_right.all():
            break
        is_proven = _near_namesakes(names, undone, towns_only=True)[0] & ~is_right
        is_likely = _near_namesakes(names, undone)[0] | _is_stray_until(points, undone)
        # A slip in most of the known towns is that of the whole column.
        if is_proven.sum() > max(is_right.sum(), 1):
            towns = undone[is_proven]
            is_proven |= ~is_right & (_km_from_middle(undone, towns) < _km_from_middle(points, towns))
        if is_proven.any():
            cause = f"{slip} for {quoted(compress(ids, is_proven))}, going by the towns, and this was corrected."
            sites.table.warn(cause, Option("coordinates", "degrees"))
            points[is_proven] = undone[is_proven]
        is_right |= is_proven
        if (is_likely := is_likely & ~is_right).any():
            lon, lat = points[np.argmax(is_likely)]
            sites.table.warn(
                f"it looks as if {slip} for {quoted(compress(ids, is_likely))} (at {lat:g}, {lon:g}). Check the map."
            )
    return points


def _slips(points: Matrix) -> dict[str, Matrix]:
    return {
        "the longitude has the wrong sign": points * (-1, 1),
        "the latitude has the wrong sign": points * (1, -1),
        "latitude and longitude are swapped": points[:, ::-1].copy(),
    }


def _is_stray_until(points: Matrix, undone: Matrix) -> Mask:
    """Which sites lie far from all the others, and among them once a slip is undone."""
    km = _km_from_middle(points, points)
    is_stray = km > max(_STRAY_KM, _STRAY_TIMES * float(np.median(km)))
    reach = 1.5 * km[~is_stray].max()
    return is_stray & (_km_from_middle(undone, points) < np.minimum(reach, km / 2)) & (len(points) > 3)


def _km_from_middle(points: Matrix, others: Matrix) -> Vector:
    return gazetteer.km_between(points, np.median(others, axis=0)[None])


def _is_remote(points: Matrix, swapped: Matrix) -> bool:
    return len(points) > 2 and _typical_km(points) > _REMOTE_KM and _typical_km(swapped) < _INHABITED_KM


def _typical_km(points: Matrix) -> float:
    return float(np.median(gazetteer.km_to_nearest_place(points[:_SAMPLE])))


def _near_namesakes(names: Sequence[str], points: Matrix, towns_only: bool = False) -> np.ndarray:
    """Which sites lie near a place of their name: as given, and with their coordinates exchanged."""
    found = gazetteer.look_up(names[: 20 * _SAMPLE])
    near = np.zeros((2, len(names)), dtype=bool)
    for site, (name, point) in enumerate(zip(names, points, strict=True)):
        if places := [place for place in found.get(name, ()) if place.kind == "city" or not towns_only]:
            there = np.array([(place.lon, place.lat) for place in places])
            limits = [_NEAR_KM[place.kind] for place in places]
            near[:, site] = [(gazetteer.km_between(at[None], there) < limits).any() for at in (point, point[::-1])]
    return near
