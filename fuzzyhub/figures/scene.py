"""A plan's network laid out on a plane, ready for the map or for a picture."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.networks.loads import HubLoads, hub_loads
from fuzzyhub.core.networks.network import Relay
from fuzzyhub.core.networks.routing import Routing
from fuzzyhub.core.networks.served import NO_HUB, main_hubs, served_by
from fuzzyhub.core.networks.shares import Trips, trips
from fuzzyhub.core.results.lines import Line, line_plan
from fuzzyhub.core.results.measures import plan_routing, today_hub_routing
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.results.supply import supply_plan
from fuzzyhub.figures.courses import Stretch, courses
from fuzzyhub.figures.labels import LEG_TITLES
from fuzzyhub.figures.layout import Ground, ground_of
from fuzzyhub.figures.palette import AREA_COLOURS, Palette
from fuzzyhub.figures.roles import Role, plant_sites, site_roles

# Beside each site's main leg, a layer draws only its heaviest legs.
_FURTHER_LEGS = {"direct": 100, "delivery": 150, "collection": 60, "transfer": 45}
# With more sites, a colour says which hub serves each, and only the heaviest main legs are drawn.
_MOST_SITES_WITH_LEGS, _LEGS_IN_A_CROWD = 1000, 150
# The widest leg in pixels, and the most ink (pixels of width × views of length) before all legs get thinner.
_WIDEST, _WIDEST_IN_A_CROWD, _MOST_INK = 6.5, 2.5, 60.0
# How far a leg bows to its right, so that the ways to and from a hub lie apart.
_BENDS = {"direct": 0.1, "delivery": 0.1, "collection": 0.1, "transfer": 0.0}
# A line along its roads is thinner, or its bends and a short ferry would be lost in it.
_WINDING_WIDTH = 0.65
_SITE_RADII = ((100, 3.5), (400, 2.5), (4000, 1.7), (np.inf, 1.3))


@dataclass(frozen=True, eq=False)
class Legs:
    """One kind of leg, the lightest first. `widths` are in pixels, and `count` includes the legs not drawn.

    Under whole trucks, `lines` has each leg's line in either direction.
    `crossings` counts the ferries of the legs that have any, and legs that follow their roads have `courses`.
    """

    kind: str
    starts: Indices
    ends: Indices
    volumes: Vector
    widths: Vector
    opacities: Vector
    bend: float
    count: int
    name: str
    lines: Sequence[Sequence[Line]] = ()
    # On the legs from plants, the volume of each product.
    products: Sequence[Mapping[str, float]] = ()
    crossings: Mapping[int, int] = field(default_factory=dict)
    courses: Sequence[Sequence[Stretch]] = ()

    @property
    def title(self) -> str:
        drawn = len(self.volumes)
        return self.name + (f" (main {drawn:,} of {self.count:,})" if drawn < self.count else "")

    def colour(self, colours: Palette) -> str:
        by_kind = {"collection": colours.green, "transfer": colours.blue, "delivery": colours.orange}
        return by_kind.get(self.kind, colours.grey)


@dataclass(frozen=True, eq=False)
class Scene(Ground):
    """A network on its ground, with sites by position.

    `hubs` start with the busiest, and `loads` follow their order. `first_hub` is `NO_HUB` for a site that sends
    nothing, and `last_hub` for one that receives nothing. `areas` gives each hub a colour for its sites, where
    they are too many to follow by their legs. `opened`, `closed` and `reassigned` (site to old hub) are against
    another network, such as today's. `shares` say how often a site is a hub.
    """

    roles: list[Role]
    first_hub: Indices
    last_hub: Indices
    hubs: list[int]
    throughput: Vector
    loads: HubLoads
    radii: Vector
    layers: list[Legs]
    areas: dict[int, str]
    opened: list[int]
    closed: list[int]
    reassigned: dict[int, int]
    credit: str
    shares: dict[int, float] = field(default_factory=dict)
    relays: tuple[Relay, ...] = ()

    @property
    def uses(self) -> dict[int, float]:
        """The share of its capacity that the expected flows fill, for each hub that has one."""
        if self.shares:
            return {}
        figures = zip(self.hubs, self.loads.expected.tolist(), self.loads.capacities.tolist(), strict=True)
        return {hub: load / capacity for hub, load, capacity in figures if 0 < capacity < np.inf}

    @property
    def has_crossings(self) -> bool:
        return any(legs.crossings for legs in self.layers)

    @property
    def others(self) -> list[int]:
        """The sites that are no hubs, and are none today."""
        marked = {*self.hubs, *self.closed}
        return [site for site in range(len(self.names)) if site not in marked]

    def area_colour(self, site: int) -> str | None:
        return self.areas.get(self.last_hub[site]) or self.areas.get(self.first_hub[site])


def build_scene(
    solution: Solution, plan: Plan, today: Baseline | None = None, shares: Mapping[str, float] | None = None
) -> Scene:
    """A plan against today. With `shares` by site id, those take the place of the legs, the loads and today."""
    routing, sites = plan_routing(solution, plan), solution.problem.dataset.sites
    if not shares:
        return routing_scene(routing, plan.alpha, today_hub_routing(solution, today))
    by_site = dict.fromkeys(routing.hubs.tolist(), 0.0) | {
        sites.index(id_): share for id_, share in shares.items() if share
    }
    return replace(routing_scene(routing, plan.alpha), layers=[], areas={}, relays=(), shares=by_site)


def today_scene(solution: Solution, today: Baseline | None) -> Scene | None:
    """Today's network at the expected flows, unless it ships direct."""
    routing = today_hub_routing(solution, today)
    return routing_scene(routing, 0.5) if routing else None


def routing_scene(routing: Routing, alpha: float | None, before: Routing | None = None) -> Scene:
    problem, expected = routing.problem, routing.problem.flows.expected
    ground, count = ground_of(problem), len(problem.dataset.sites)
    links = trips(routing)
    links["transfer"] = _both_ways(links["transfer"], count)
    heaviest = max(layer.volumes.max(initial=0) for layer in links.values())
    layers = [_legs(problem, kind, links[kind], heaviest) for kind in ("direct", "delivery", "collection", "transfer")]
    if lines := line_plan(routing, expected):
        layers[-1] = _by_trucks(problem, links["transfer"], lines)
    if problem.dataset.products:
        layers[-2] = _with_products(routing, layers[-2])
    throughput = np.zeros(count)
    throughput[routing.hubs] = routing.loads(expected, "throughput")
    order = np.argsort(-throughput[routing.hubs], kind="stable")
    hubs, loads, roles = routing.hubs[order].tolist(), hub_loads(routing, alpha), _roles(problem)
    first_hub, last_hub = main_hubs(routing)
    if plant_sites(problem) is not None:
        first_hub = np.where(np.array(roles) == "plant", first_hub, NO_HUB)
    old_hubs = before.hubs.tolist() if before else hubs
    return Scene(
        **vars(ground),
        roles=roles,
        first_hub=first_hub,
        last_hub=last_hub,
        hubs=hubs,
        throughput=throughput,
        loads=HubLoads(loads.expected[order], loads.planned[order], loads.worst[order], loads.capacities[order]),
        radii=_radii(roles, hubs, throughput),
        layers=_thinned(
            [_on_roads(problem, legs) for legs in layers], ground.points / np.ptp(ground.view, axis=0).max()
        ),
        areas=_areas(ground.points, sorted(hubs)) if count > _MOST_SITES_WITH_LEGS else {},
        opened=[hub for hub in hubs if hub not in old_hubs],
        closed=[hub for hub in old_hubs if hub not in hubs],
        reassigned=_moves(served_by(before), served_by(routing)) if before else {},
        relays=routing.network.relays,
        credit="Roads © OpenStreetMap contributors" if problem.geography.roads else "",
    )


def _moves(old: Indices, new: Indices) -> dict[int, int]:
    moved = np.flatnonzero((old != new) & (old != NO_HUB) & (new != NO_HUB))
    return dict(zip(moved.tolist(), old[moved].tolist(), strict=True))


def _roles(problem: Problem) -> list[Role]:
    """Where only listed sites may be hubs, those are drawn as candidates even if they have flow."""
    roles, is_listed = site_roles(problem), problem.settings.only_candidates & problem.rules.allowed
    return ["candidate" if listed and role != "plant" else role for role, listed in zip(roles, is_listed, strict=True)]


def _radii(roles: list[Role], hubs: list[int], throughput: Vector) -> Vector:
    small = next(radius for most, radius in _SITE_RADII if len(roles) <= most)
    own = {
        "plant": 6.0 if roles.count("plant") <= 30 else 3.5,
        "candidate": 4.0 if roles.count("candidate") <= 60 else 2.8,
    }
    radii = np.array([own.get(role, small) for role in roles])
    radii[hubs] = (5 + 9 * np.sqrt(throughput[hubs] / (throughput.max() or 1))) * (1 if len(hubs) <= 12 else 0.7)
    return radii


def _both_ways(links: Trips, site_count: int) -> Trips:
    keys = np.minimum(links.starts, links.ends) * site_count + np.maximum(links.starts, links.ends)
    pairs, place = np.unique(keys, return_inverse=True)
    volumes, costs = (np.bincount(place, values).astype(np.float64) for values in (links.volumes, links.costs))
    return Trips(pairs // site_count, pairs % site_count, volumes, costs)


def _legs(problem: Problem, kind: str, links: Trips, heaviest: float) -> Legs:
    order = np.argsort(links.volumes, kind="stable")
    starts, ends, volumes = links.starts[order], links.ends[order], links.volumes[order]
    is_supply = kind == "collection" and plant_sites(problem) is not None
    main = np.zeros(len(order), dtype=bool)
    if kind in ("delivery", "transfer") or is_supply:
        main |= _is_last(ends)
    if kind in ("collection", "transfer"):
        main |= _is_last(starts)
    drawn = main.copy()
    is_crowded = len(problem.dataset.sites) > _MOST_SITES_WITH_LEGS
    if not (is_crowded and main.any()):
        drawn[np.flatnonzero(~main)[::-1][: _FURTHER_LEGS[kind]]] = True
    if is_crowded:
        drawn[np.flatnonzero(drawn)[:-_LEGS_IN_A_CROWD]] = False
    weight = np.sqrt(volumes[drawn] / (heaviest or 1))
    opacities = np.minimum(np.where(main[drawn] & (kind != "transfer"), 0.6, 0.15) + 0.8 * weight, 0.85)
    name = "From plants" if is_supply else LEG_TITLES[kind]
    shown = starts[drawn], ends[drawn], volumes[drawn]
    widths = (_WIDEST_IN_A_CROWD if is_crowded else _WIDEST) * weight
    return Legs(kind, *shown, widths, opacities, _BENDS[kind], len(starts), name)


def _with_products(routing: Routing, legs: Legs) -> Legs:
    ids, carried = routing.problem.dataset.sites.ids, defaultdict[tuple[str, str], dict[str, float]](dict)
    for plant, product, hub, volume in supply_plan(routing):
        carried[plant, hub][product or ""] = volume
    ends = zip(legs.starts.tolist(), legs.ends.tolist(), strict=True)
    return replace(legs, products=[carried[ids[start], ids[end]] for start, end in ends])


def _on_roads(problem: Problem, legs: Legs) -> Legs:
    geography = problem.geography
    if not geography.roads:
        return legs
    counts = geography.crossings(legs.starts, legs.ends).tolist()
    legs = replace(legs, crossings={leg: count for leg, count in enumerate(counts) if count})
    if legs.kind != "transfer":
        return legs
    ways = courses(geography.sites, ground_of(problem).points, legs.starts, legs.ends)
    return replace(legs, courses=ways, widths=_WINDING_WIDTH * legs.widths)


def _by_trucks(problem: Problem, links: Trips, lines: Sequence[Line]) -> Legs:
    """Every line that runs is drawn, as wide as its trucks are many."""
    ids = problem.dataset.sites.ids
    pairs = ({ids[start], ids[end]} for start, end in zip(links.starts, links.ends, strict=True))
    both_ways = [[line for line in lines if {line.start, line.end} == pair] for pair in pairs]
    trucks = np.array([sum(line.trucks for line in own) for own in both_ways])
    order = np.argsort(trucks, kind="stable")
    shown = links.starts[order], links.ends[order], links.volumes[order]
    looks = _WIDEST * trucks[order] / trucks.max(), np.full(len(order), 0.8), _BENDS["transfer"]
    return Legs("transfer", *shown, *looks, len(order), "Lines, by trucks", [both_ways[leg] for leg in order])


def _is_last(sites: Indices) -> Mask:
    """True where a site appears for the last time, which is on its heaviest leg."""
    last = np.zeros(len(sites), dtype=bool)
    last[len(sites) - 1 - np.unique(sites[::-1], return_index=True)[1]] = True
    return last


def _thinned(layers: list[Legs], points: Matrix) -> list[Legs]:
    """All widths scaled alike, so that a dense network does not become a blot, and no leg vanishes."""
    ink = sum(legs.widths @ np.hypot(*(points[legs.ends] - points[legs.starts]).T) for legs in layers)
    return [replace(legs, widths=0.5 + legs.widths * _MOST_INK / max(ink, _MOST_INK)) for legs in layers]


def _areas(points: Matrix, hubs: list[int]) -> dict[int, str]:
    """Each hub takes the colour whose nearest use so far is furthest away."""
    nearest, areas = np.full((len(AREA_COLOURS), len(hubs)), np.inf), {}
    for slot, hub in enumerate(hubs):
        colour = int(nearest[:, slot].argmax())
        nearest[colour] = np.minimum(nearest[colour], np.hypot(*(points[hubs] - points[hub]).T))
        areas[hub] = AREA_COLOURS[colour]
    return areas
