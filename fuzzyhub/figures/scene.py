"""A plan's network laid out on a plane, ready for the map or for a picture."""

from dataclasses import dataclass, replace

import numpy as np

from fuzzyhub.core.arrays import Indices, Matrix, Vector
from fuzzyhub.core.baseline import Baseline, compare
from fuzzyhub.core.dataset import Dataset
from fuzzyhub.core.solution import Plan, Solution, network_of
from fuzzyhub.core.traffic import traffic
from fuzzyhub.figures.labels import LEG_TITLES, site_names
from fuzzyhub.figures.outlines import Outlines, mercator, outlines_around
from fuzzyhub.figures.palette import Palette

_SCHEMATIC_SIZE = 1000.0
_SMALLEST_VIEW_KM = 2.0
# Beside each site's main leg, a layer draws only its heaviest legs.
_FURTHER_LEGS = {"delivery": 150, "collection": 0, "transfer": 45}
# The widest leg in pixels, and the most ink (pixels of width × views of length) before all legs get thinner.
_WIDEST, _MOST_INK = 6.5, 60.0
# How far a leg bows to its right, so that the ways to and from a hub lie apart.
_BENDS = {"delivery": 0.1, "collection": 0.1, "transfer": 0.0}


@dataclass(frozen=True, eq=False)
class Legs:
    """One kind of leg, the lightest first. `widths` are in pixels, and `count` includes the legs not drawn."""

    kind: str
    starts: Indices
    ends: Indices
    volumes: Vector
    widths: Vector
    opacities: Vector
    bend: float
    count: int

    @property
    def title(self) -> str:
        drawn = len(self.volumes)
        return LEG_TITLES[self.kind] + (f" (main {drawn:,} of {self.count:,})" if drawn < self.count else "")

    def colour(self, colours: Palette) -> str:
        return {"collection": colours.green, "transfer": colours.blue, "delivery": colours.orange}[self.kind]


@dataclass(frozen=True, eq=False)
class Scene:
    """Sites by position. `points` are Web Mercator kilometres if there are `outlines`, and y points up.

    `hubs` start with the busiest. `opened`, `closed` and `reassigned` (site to old hub) are against today.
    """

    names: list[str]
    points: Matrix
    view: Matrix
    outlines: Outlines | None
    caption: str
    first_hub: tuple[int, ...]
    hubs: list[int]
    throughput: Vector
    radii: Vector
    layers: list[Legs]
    opened: list[int]
    closed: list[int]
    reassigned: dict[int, int]


def build_scene(solution: Solution, plan: Plan, today: Baseline | None = None) -> Scene:
    dataset, network = solution.problem.dataset, network_of(plan)
    sites, moved = dataset.sites, traffic(solution.problem, network)
    points, caption = _layout(dataset)
    geographic = sites.geographic and sites.coordinates is not None
    view = _view(points, _SMALLEST_VIEW_KM if geographic else _SCHEMATIC_SIZE / 10)
    size = float(np.ptp(view, axis=0).max())
    volumes = {
        "delivery": moved.delivery,
        "collection": moved.collection,
        "transfer": moved.transfer + moved.transfer.T,
    }
    heaviest = max(layer.max() for layer in volumes.values())
    share = moved.throughput / (moved.throughput.max() or 1)
    radii = np.full(len(sites), 3.5 if len(sites) <= 100 else 2.5 if len(sites) <= 400 else 1.7)
    hubs = sorted(network.hubs, key=lambda hub: -share[hub])
    radii[hubs] = (5 + 9 * np.sqrt(share[hubs])) * (1 if len(hubs) <= 12 else 0.7)
    change = compare(solution, plan, today) if today and today.hubs else None
    position = {id_: index for index, id_ in enumerate(sites.ids)}
    return Scene(
        names=list(site_names(sites).values()),
        points=points,
        view=view,
        outlines=outlines_around(view.mean(axis=0), size) if geographic else None,
        caption=caption,
        first_hub=network.first_hub,
        hubs=hubs,
        throughput=moved.throughput,
        radii=radii,
        layers=_thinned([_legs(kind, layer, heaviest) for kind, layer in volumes.items()], points / size),
        opened=[position[hub] for hub in change.opened] if change else [],
        closed=[position[hub] for hub in change.closed] if change else [],
        reassigned={position[site]: position[old] for site, (old, _) in change.reassigned.items()} if change else {},
    )


def _legs(kind: str, volumes: Matrix, heaviest: float) -> Legs:
    starts, ends = np.nonzero(np.triu(volumes) if kind == "transfer" else volumes)
    order = np.argsort(volumes[starts, ends], kind="stable")
    starts, ends = starts[order], ends[order]
    main_in, main_out = volumes.argmax(axis=0)[ends] == starts, volumes.argmax(axis=1)[starts] == ends
    main = {"delivery": main_in, "collection": main_out, "transfer": main_in | main_out}[kind]
    drawn = main.copy()
    drawn[np.flatnonzero(~main)[::-1][: _FURTHER_LEGS[kind]]] = True
    carried = volumes[starts, ends][drawn]
    weight = np.sqrt(carried / (heaviest or 1))
    opacities = np.minimum(np.where(main[drawn] & (kind != "transfer"), 0.6, 0.15) + 0.8 * weight, 0.85)
    return Legs(kind, starts[drawn], ends[drawn], carried, _WIDEST * weight, opacities, _BENDS[kind], len(starts))


def _thinned(layers: list[Legs], points: Matrix) -> list[Legs]:
    """All widths scaled alike, so that a dense network does not become a blot, and no leg vanishes."""
    ink = sum(legs.widths @ np.hypot(*(points[legs.ends] - points[legs.starts]).T) for legs in layers)
    return [replace(legs, widths=0.5 + legs.widths * _MOST_INK / max(ink, _MOST_INK)) for legs in layers]


def _layout(dataset: Dataset) -> tuple[Matrix, str]:
    coordinates = dataset.sites.coordinates
    if coordinates is None:
        return _scaled(_from_costs(dataset.costs)), "Schematic: sites are placed by their costs"
    if not dataset.sites.geographic:
        return _scaled(coordinates), "Schematic: sites are placed by x and y"
    return mercator(np.column_stack([_side_by_side(coordinates[:, 0]), coordinates[:, 1]])), ""


def _side_by_side(longitudes: Vector) -> Vector:
    """Longitudes with the map's edge in the widest gap between them, which need not be the antimeridian."""
    wrapped = (longitudes + 180) % 360 - 180
    ascending = np.sort(wrapped)
    west = ascending[np.diff(ascending, prepend=ascending[-1] - 360).argmax()]
    return np.where(wrapped < west, wrapped + 360, wrapped)


def _from_costs(costs: Matrix) -> Matrix:
    """Classical scaling, which keeps cheap pairs close; or a ring, where that would pile the sites up."""
    count = len(costs)
    if count > 2 and costs.any():
        squares = ((costs + costs.T) / costs.max()) ** 2
        centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
        values, vectors = np.linalg.eigh(-centred)
        points = vectors[:, :-3:-1] * np.sqrt(np.maximum(values[:-3:-1], 0))
        points *= np.where(points[0] > 0, -1, 1)
        has_shape = values[-1] > 1.001 * values[-3]
        if has_shape and len(np.unique((_scaled(points) / 5).round(), axis=0)) > 0.7 * count:
            return points
    angles = 2 * np.pi * np.arange(count) / count
    return np.column_stack([-np.cos(angles), np.sin(angles)])


def _scaled(points: Matrix) -> Matrix:
    return (points - points.min(axis=0)) / (np.ptp(points, axis=0).max() or 1) * _SCHEMATIC_SIZE


def _view(points: Matrix, smallest: float) -> Matrix:
    """The lower left and upper right corners of a box around the points."""
    low, high = points.min(axis=0), points.max(axis=0)
    half = np.maximum(high - low, smallest) / 2
    return np.array([(low + high) / 2 - half, (low + high) / 2 + half])
