"""Where each site lies on the page: by its coordinates or, without them, by its costs."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from fuzzyhub.core.base.arrays import Matrix, Vector
from fuzzyhub.core.data.sites import Sites
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.figures.labels import site_names
from fuzzyhub.figures.outlines import Outlines, mercator, outlines_around

SCHEMATIC_SIZE = 1000.0
_SMALLEST_VIEW_KM = 2.0
_MOST_LANDMARKS = 100
# Of more sites than this, many lie on top of each other in any layout.
_MOST_SITES_APART = 1000


@dataclass(frozen=True, eq=False)
class Ground:
    """What every network of a problem is drawn on. `points` are Web Mercator kilometres if there are `outlines`."""

    names: list[str]
    points: Matrix
    view: Matrix
    outlines: Outlines | None
    caption: str


_GROUNDS: WeakKeyDictionary[Problem | Sites, Ground] = WeakKeyDictionary()


def ground_of(problem: Problem) -> Ground:
    """Remembered for as long as what it depends on: the sites, or without coordinates the problem's costs too."""
    sites = problem.dataset.sites
    owner = problem if sites.coordinates is None else sites
    if (ground := _GROUNDS.get(owner)) is None:
        points, caption = _site_points(problem)
        view = _view(points, SCHEMATIC_SIZE / 10 if caption else _SMALLEST_VIEW_KM)
        outlines = None if caption else outlines_around(view.mean(axis=0), float(np.ptp(view, axis=0).max()))
        names = list(site_names(sites).values())
        ground = _GROUNDS[owner] = Ground(names, points, view, outlines, caption)
    return ground


def _view(points: Matrix, smallest: float) -> Matrix:
    """The lower left and upper right corners of a box around the points."""
    low, high = points.min(axis=0), points.max(axis=0)
    half = np.maximum(high - low, smallest) / 2
    return np.array([(low + high) / 2 - half, (low + high) / 2 + half])


def _site_points(problem: Problem) -> tuple[Matrix, str]:
    """Points with y upwards, and a caption unless they are Web Mercator kilometres."""
    sites = problem.dataset.sites
    if sites.coordinates is None:
        return _scaled(_from_costs(problem)), "Schematic: sites are placed by their costs"
    if not sites.geographic:
        return _scaled(sites.coordinates), "Schematic: sites are placed by x and y"
    return mercator(np.column_stack([_side_by_side(sites.coordinates[:, 0]), sites.coordinates[:, 1]])), ""


def _side_by_side(longitudes: Vector) -> Vector:
    """Longitudes with the map's edge in the widest gap between them, which need not be the antimeridian."""
    wrapped = (longitudes + 180) % 360 - 180
    ascending = np.sort(wrapped)
    west = ascending[np.diff(ascending, prepend=ascending[-1] - 360).argmax()]
    return np.where(wrapped < west, wrapped + 360, wrapped)


def _from_costs(problem: Problem) -> Matrix:
    """Classical scaling from a few landmarks, which keeps cheap pairs close; or a ring, where sites would pile up."""
    count = len(problem.dataset.sites)
    landmarks = np.arange(count) if problem.dataset.unit_costs.pairs is None else problem.rules.candidates
    landmarks = landmarks[:: -(-len(landmarks) // _MOST_LANDMARKS)]
    costs = _costs_from(problem, landmarks)
    if len(landmarks) > 2 and costs.any():
        squares = (costs / costs.max()) ** 2
        offsets = squares - squares[:, landmarks].mean(axis=1)[:, None]
        values, vectors = np.linalg.eigh(offsets[:, landmarks].mean(axis=0) - offsets[:, landmarks])
        sizes = np.where(values[:-3:-1] > 1e-9, values[:-3:-1], np.inf)
        points = -offsets.T @ vectors[:, :-3:-1] / np.sqrt(sizes)
        points *= np.where(points[0] > 0, -1, 1)
        has_shape = values[-1] > 1.001 * values[-3]
        if has_shape and len(np.unique((_scaled(points) / 5).round(), axis=0)) > 0.7 * min(count, _MOST_SITES_APART):
            return points
    angles = 2 * np.pi * np.arange(count) / count
    return np.column_stack([-np.cos(angles), np.sin(angles)])


def _costs_from(problem: Problem, landmarks: np.ndarray) -> Matrix:
    """[landmark, site]: the mean of both ways. Landmarks with no cost between them go by way of any site."""
    every = np.arange(len(problem.dataset.sites))
    there, back = problem.geography.cost(landmarks[:, None], every), problem.geography.cost(every, landmarks[:, None])
    costs = (np.fmin(there, back) + np.fmax(there, back)) / 2
    if np.isnan(costs[:, landmarks]).any():
        detours = np.array([np.fmin.reduce(row + costs, axis=1) for row in costs])
        costs[:, landmarks] = np.where(np.isnan(costs[:, landmarks]), detours, costs[:, landmarks])
    return np.nan_to_num(costs, nan=np.nanmax(costs))


def _scaled(points: Matrix) -> Matrix:
    return (points - points.min(axis=0)) / (np.ptp(points, axis=0).max() or 1) * SCHEMATIC_SIZE
