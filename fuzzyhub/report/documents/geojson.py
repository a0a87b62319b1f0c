"""GeoJSON of the hubs, the other sites and the legs, for GIS tools."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from fuzzyhub.core.sites import Sites
from fuzzyhub.core.solution import network_of
from fuzzyhub.core.traffic import Traffic, traffic
from fuzzyhub.report.documents.briefing import Briefing

Json = dict[str, Any]


def build(briefings: Sequence[Briefing]) -> bytes:
    sites = briefings[0].dataset.sites
    collection = {
        "type": "FeatureCollection",
        "name": briefings[0].dataset.name,
        "coordinate_kind": "none" if sites.coordinates is None else "lon-lat" if sites.geographic else "x-y",
        "units": asdict(briefings[0].units),
        "scenarios": list(map(_summary, briefings)),
        "features": [feature for briefing in briefings for feature in _features(briefing)],
    }
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode()


def _summary(briefing: Briefing) -> Json:
    figures = ("alpha", "hubs", "objective", "bound", "status", "transport_cost", "opening_cost")
    return {
        "name": briefing.scenario.name,
        "recommendation": briefing.headline,
        **{figure: getattr(briefing.plan, figure) for figure in figures},
        "caveats": list(briefing.caveats.values()),
    }


def _features(briefing: Briefing) -> Iterator[Json]:
    moved = traffic(briefing.solution.problem, network_of(briefing.plan))
    for geometry, properties in (*_legs(briefing, moved), *_sites(briefing, moved)):
        yield {"type": "Feature", "geometry": geometry, "properties": {"scenario": briefing.scenario.name} | properties}


def _sites(briefing: Briefing, moved: Traffic) -> Iterator[tuple[Json | None, Json]]:
    sites = briefing.dataset.sites
    for index, (site, hub) in enumerate(briefing.plan.first_hub.items()):
        point = (
            None if sites.coordinates is None else {"type": "Point", "coordinates": sites.coordinates[index].tolist()}
        )
        identity = {"kind": "hub" if site == hub else "site", "id": site, "name": sites.names[index]}
        yield point, identity | {"first_hub": hub, "throughput": float(moved.throughput[index])}


def _legs(briefing: Briefing, moved: Traffic) -> Iterator[tuple[Json | None, Json]]:
    dataset, settings = briefing.dataset, briefing.solution.problem.settings
    for kind, factor in (("collection", 1.0), ("transfer", settings.beta), ("delivery", settings.delta)):
        volumes = getattr(moved, kind)
        for start, end in np.argwhere(volumes).tolist():
            volume = float(volumes[start, end])
            ends = {"kind": kind, "from": dataset.sites.ids[start], "to": dataset.sites.ids[end]}
            figures = {"volume": volume, "cost": factor * volume * float(dataset.costs[start, end])}
            yield _line(dataset.sites, start, end), ends | figures


def _line(sites: Sites, start: int, end: int) -> Json | None:
    """A straight line, cut in two where it crosses the antimeridian, as RFC 7946 asks."""
    if sites.coordinates is None:
        return None
    (x0, y0), (x1, y1) = ends = sites.coordinates[[start, end]].tolist()
    if not (sites.geographic and 180 < abs(x1 - x0) < 360):
        return {"type": "LineString", "coordinates": ends}
    edge = math.copysign(180, x0)
    crossing = y0 + (y1 - y0) * (edge - x0) / (x1 + 2 * edge - x0)
    return {"type": "MultiLineString", "coordinates": [[ends[0], [edge, crossing]], [[-edge, crossing], ends[1]]]}
