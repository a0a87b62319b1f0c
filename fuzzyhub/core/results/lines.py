"""The line plan: which lines run, with how many trucks, how full, and at what cost."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.choices.rates import Rate
from fuzzyhub.core.networks.routing import Routing
from fuzzyhub.core.networks.shares import trips
from fuzzyhub.core.terms.fleets import Fleet, whole_departures
from fuzzyhub.core.terms.traffic import LegKind
from fuzzyhub.core.terms.whole_trucks import WholeTrucks


@dataclass(frozen=True)
class Line:
    """One direction of a line that runs, in one period. `fill` is its volume as a share of its trucks' size.

    `fleet` has the number of each kind of truck that runs on it.
    """

    start: str
    end: str
    volume: float
    trucks: int
    fill: float
    cost: float
    fleet: tuple[tuple[Rate, int], ...]


def line_plan(routing: Routing, flows: Vector, kind: LegKind = "transfer") -> tuple[Line, ...]:
    """A round trip has an entry each way, with that direction's cost, also where it comes back empty."""
    trucks, ids = routing.problem.tariff.term(WholeTrucks), routing.problem.dataset.sites.ids
    if trucks is None or kind not in trucks.fleets:
        return ()
    fleet, found = trucks.fleets[kind], {}

    def line(start: int, end: int, volume: float, counts: Vector) -> Line:
        running = tuple((truck, int(count)) for truck, count in zip(fleet.kinds, counts, strict=True) if count)
        fill, cost = volume / float(counts @ fleet.sizes), float(counts @ fleet.one_way(start, end))
        return Line(ids[start], ids[end], volume, int(counts.sum()), fill, cost, running[::-1])

    lines = trucks.lines(routing.traffic(flows), kind)
    for place in np.flatnonzero(lines.counts.any(axis=-1)):
        start, end, counts = int(lines.links.starts[place]), int(lines.links.ends[place]), lines.counts[place]
        found[start, end] = line(start, end, float(lines.links.volumes[place]), counts)
        if fleet.round_trips:
            found[end, start] = line(end, start, float(lines.returning[place]), counts)
    return tuple(found[pair] for pair in sorted(found))


def local_lines(routing: Routing, flows: Vector) -> tuple[Line, ...]:
    """The lines between the sites and their hubs, where those are run by whole trucks too."""
    both = *line_plan(routing, flows, "collection"), *line_plan(routing, flows, "delivery")
    return tuple({(line.start, line.end): line for line in both}.values())


def mean_fill(lines: Sequence[Line]) -> float | None:
    """All the volume over the size of all the trucks."""
    held = sum((truck.size or 0.0) * count for line in lines for truck, count in line.fleet)
    return sum(line.volume for line in lines) / held if held else None


def fill_at(routing: Routing, truck: Rate, departures: float) -> tuple[int, float]:
    """How many lines a network that pays by the unit has between hubs, and their fill with so many departures each.

    The fill is over all their km, since a long line that runs empty costs more than a short one.
    """
    between, geography = trips(routing)["transfer"], routing.problem.geography
    trucks = Fleet(geography, (truck,), whole_departures(departures)).hire(between.volumes, np.zeros(1))[:, 0]
    lengths = geography.cost(between.starts, between.ends)
    held = float(trucks @ lengths) * (truck.size or 1.0)
    return len(trucks), float(between.volumes @ lengths) / held if held else 1.0
