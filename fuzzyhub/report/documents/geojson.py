"""GeoJSON of the hubs, the other sites and the legs, for GIS tools."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from fuzzyhub.core.data.sites import Sites
from fuzzyhub.core.networks.routing import Routing
from fuzzyhub.core.networks.shares import trips
from fuzzyhub.core.results.measures import plan_routing, plan_service
from fuzzyhub.figures.roles import site_roles
from fuzzyhub.report.documents.briefing import Briefing

Json = dict[str, Any]


def build(briefings: Sequence[Briefing]) -> bytes:
    sites = briefings[0].dataset.sites
    collection = {
        "type": "FeatureCollection",
        "name": briefings[0].dataset.name,
        "title": briefings[0].title,
        "coordinate_kind": "none" if sites.coordinates is None else "lon-lat" if sites.geographic else "x-y",
        "units": asdict(briefings[0].units),
        "scenarios": list(map(_summary, briefings)),
        "features": [feature for briefing in briefings for feature in _features(briefing)],
    }
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode()


def _summary(briefing: Briefing) -> Json:
    figures: tuple[str, ...] = ("alpha", "hubs", "objective", "bound", "status", "transport_cost", "opening_cost")
    figures += ("handling_cost", "total_cost", "overload_risk")
    return {
        "name": briefing.scenario.name,
        "recommendation": briefing.headline,
        **{figure: getattr(briefing.plan, figure) for figure in figures},
        "today_total_cost": briefing.change and briefing.change.today_total_cost,
        "caveats": list(briefing.caveats.values()),
    }


def _features(briefing: Briefing) -> Iterator[Json]:
    routing = plan_routing(briefing.solution, briefing.plan)
    for geometry, properties in (*_legs(routing), *_sites(briefing, routing)):
        yield {"type": "Feature", "geometry": geometry, "properties": {"scenario": briefing.scenario.name} | properties}


def _sites(briefing: Briefing, routing: Routing) -> Iterator[tuple[Json | None, Json]]:
    problem, sites, plan = routing.problem, briefing.dataset.sites, briefing.plan
    throughput = dict(zip(plan.hubs, routing.loads(problem.flows.expected, "throughput").tolist(), strict=True))
    costs = plan_service(briefing.solution, plan).site_costs.tolist()
    change, shares = briefing.change, briefing.firmness.hub_share if briefing.firmness else {}
    points = [None] * len(sites) if sites.coordinates is None else sites.coordinates.tolist()
    for index, (site, role) in enumerate(zip(sites.ids, site_roles(problem), strict=True)):
        properties = {
            "kind": "hub" if site in throughput else "site",
            "role": role,
            "id": site,
            "name": sites.names[index],
            "first_hub": plan.first_hub.get(site),
            "last_hub": plan.last_hub.get(site),
            "throughput": throughput.get(site, 0.0),
            "cost_to_serve": costs[index],
        }
        if site in throughput:
            capacity = float(routing.capacities.full[index])
            properties |= {"load": plan.loads[site], "capacity": capacity if math.isfinite(capacity) else None}
        if change and not change.direct:
            properties["hub_today"] = site in (*change.kept, *change.closed)
        if shares:
            properties["hub_share"] = shares.get(site, 0.0)
        yield points[index] and {"type": "Point", "coordinates": points[index]}, properties


def _legs(routing: Routing) -> Iterator[tuple[Json | None, Json]]:
    sites, geography = routing.problem.dataset.sites, routing.problem.geography
    for kind, links in trips(routing).items():
        columns = (values.tolist() for values in (links.starts, links.ends, links.volumes, links.costs))
        for start, end, volume, cost in zip(*columns, strict=True):
            ends = {"kind": kind, "from": sites.ids[start], "to": sites.ids[end]}
            figures = {"volume": volume, "cost": cost}
            if geography.roads:
                figures |= {
                    "km": float(geography.distance(start, end)),
                    "crossings": int(geography.crossings(start, end)),
                }
            yield _line(sites, start, end), ends | figures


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
