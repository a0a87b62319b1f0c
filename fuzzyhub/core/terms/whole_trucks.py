"""Whole trucks: a line pays for each truck that runs on it, however little that carries."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix
from fuzzyhub.core.base.errors import raise_faults
from fuzzyhub.core.base.notices import Notice, Option
from fuzzyhub.core.choices.rates import LEG_FACTORS, Rate
from fuzzyhub.core.choices.weights import rank_weights
from fuzzyhub.core.terms.fleets import Fleet, whole_departures
from fuzzyhub.core.terms.term import Inputs, Term
from fuzzyhub.core.terms.traffic import LegKind, Links, Traffic

_MOST_FURTHER_KINDS = 4
_LEG_NAMES = {"collection": "for collection", "transfer": "between hubs", "delivery": "for delivery"}
# The kind of leg on which a round trip's trucks come back.
_WAY_BACK: dict[LegKind, LegKind] = {"collection": "delivery", "transfer": "transfer", "delivery": "collection"}


@dataclass(frozen=True, eq=False)
class Lines:
    """For each link of one kind of leg: what comes back on its trucks, and the `counts` of each kind of truck."""

    links: Links
    returning: Matrix
    counts: Matrix


@dataclass(frozen=True, eq=False)
class WholeTrucks(Term):
    """`fleets` has the trucks of each kind of leg that is run as lines. A pair of hubs may be relayed if `relays`."""

    name = "whole trucks"
    fleets: Mapping[LegKind, Fleet]
    relays: bool

    @classmethod
    def of(cls, given: Inputs) -> Self | None:
        settings = given.settings
        if settings.whole_trucks is None:
            return None
        kinds: dict[LegKind, tuple[Rate, ...]] = {"transfer": (*_own_truck(given, "transfer"), *settings.trucks)}
        if settings.whole_trucks == "all":
            kinds["collection"] = _own_truck(given, "collection")
            kinds["delivery"] = kinds["collection"] if settings.round_trips else _own_truck(given, "delivery")
        raise_faults(dict.fromkeys(_faults(given, kinds)))
        least, costs = whole_departures(settings.departures), (settings.departure_cost, settings.crossing_cost)
        fleets = {
            leg: Fleet(given.geography, own, least, settings.round_trips, *costs, settings.calibration)
            for leg, own in kinds.items()
        }
        return cls(fleets, settings.relays)

    def lines(self, traffic: Traffic, kind: LegKind) -> Lines:
        """A round trip is sized for its fuller direction. A hub has no line to itself."""
        links, fleet = traffic.links[kind], self.fleets[kind]
        returning = _returning(links, traffic.links[_WAY_BACK[kind]]) if fleet.round_trips else np.zeros(1)
        fuller = np.maximum(links.volumes, returning) * links.are_trips
        return Lines(links, returning, fleet.hire(fuller, fleet.prices(links.starts, links.ends)))

    def link_costs(self, traffic: Traffic) -> Mapping[LegKind, Matrix]:
        """The two directions of a round trip share its cost by their volumes."""
        costs = {}
        for kind, fleet in self.fleets.items():
            lines, links = self.lines(traffic, kind), traffic.links[kind]
            whole = (lines.counts * fleet.prices(links.starts, links.ends)).sum(axis=-1)
            both_ways = links.volumes + lines.returning
            costs[kind] = whole * np.divide(links.volumes, both_ways, out=np.zeros(whole.shape), where=both_ways > 0)
        return costs


def _returning(there: Links, back: Links) -> Matrix:
    """For each link, the volume on the link that runs the other way, if there is one."""
    places = {pair: place for place, pair in enumerate(zip(back.ends.tolist(), back.starts.tolist(), strict=True))}
    pairs = zip(there.starts.tolist(), there.ends.tolist(), strict=True)
    opposite: Indices = np.array([places.get(pair, -1) for pair in pairs], dtype=np.int64)
    nothing = np.zeros((*back.volumes.shape[:-1], 1))
    return np.concatenate([back.volumes, nothing], axis=-1)[..., opposite]


def _own_truck(given: Inputs, leg: LegKind) -> tuple[Rate, ...]:
    """The truck of a leg's rate, if that has a size. Its cost follows the leg's factor, so that a sweep moves it."""
    if leg not in given.settings.truck_sizes:
        return ()
    size, fill = given.settings.truck_sizes[leg]
    per_unit = getattr(given.settings, LEG_FACTORS[leg]) * (given.dataset.unit_costs.rate or 1.0)
    return (Rate(per_unit * size * fill, size, fill),)


def _faults(given: Inputs, kinds: Mapping[LegKind, tuple[Rate, ...]]) -> Iterator[str]:
    settings = given.settings
    if settings.allocation != "single":
        cause = "Whole trucks need each site to work with one hub. Choose that kind of network, or leave them out."
        yield Notice(cause, options=[Option("allocation", "single")])
    if settings.direct is not None:
        yield "Whole trucks cannot go with direct lanes. Leave out one of the two."
    if (rank_weights(settings.weights, len(given.dataset.sites)) != 1).any():
        cause = f'Whole trucks cannot go with the rank weights (λ) "{settings.weights}". Use median weights.'
        yield Notice(cause, options=[Option("weights", "median")])
    for leg, own in kinds.items():
        if not own and not (leg == "delivery" and settings.round_trips):
            cause = f"Whole trucks need the size of the truck {_LEG_NAMES[leg]}. Give that leg's rate for a truck."
            yield Notice(cause, options=[Option(f"{leg}_rate", "COST,SIZE,FILL")])
    if any(kind.size is None for kind in settings.trucks):
        yield Notice("A further kind of truck needs its size.", options=[Option("truck", "COST,SIZE,FILL")])
    if len(settings.trucks) > _MOST_FURTHER_KINDS:
        yield f"There are {len(settings.trucks)} further kinds of truck. FuzzyHub takes up to {_MOST_FURTHER_KINDS}."
    if given.geography.source is None:
        yield "Whole trucks need distances. Add coordinates or a table of distances."
