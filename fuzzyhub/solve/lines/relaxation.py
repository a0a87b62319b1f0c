"""The linear problem that lies below a case with whole trucks. Its bound holds for that case too.

A site's own legs depend on its tie alone, so they keep their exact cost. Between hubs, trucks may be fractions, and a
pair pays for its cheapest way through any candidate. A relay's load is left out.
"""

from dataclasses import dataclass, replace

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.core.model.problem import Case
from fuzzyhub.core.terms.fleet_mix import ROOM_TOLERANCE
from fuzzyhub.core.terms.term import Term
from fuzzyhub.core.terms.traffic import LegKind
from fuzzyhub.core.terms.whole_trucks import WholeTrucks
from fuzzyhub.solve.lines.tables import LineTables


@dataclass(frozen=True, eq=False)
class _FractionalTrucks(Term):
    """It replaces the legs' unit costs by `tables`, whose axes are a site's row or a hub's place, and a hub's place.

    They are infinite on what is forbidden, so the other terms' rules need not be enforced. Those would also forbid a
    pair of hubs that a relay can join.
    """

    name = "fractions of trucks"
    rows: Indices
    places: Indices
    tables: dict[LegKind, Matrix]

    def unit_costs(self, kind: LegKind, starts: Indices, ends: Indices, costs: Matrix) -> Matrix:
        if kind == "transfer":
            return self.tables[kind][self.places[starts], self.places[ends]]
        if kind not in self.tables:
            return costs
        sites, hubs = (starts, ends) if kind == "collection" else (ends, starts)
        return self.tables[kind][self.rows[sites], self.places[hubs]]


def relaxed_case(tables: LineTables) -> Case:
    case, problem = tables.case, tables.case.problem
    rows, places = np.zeros((2, len(problem.dataset.sites)), np.int64)
    rows[tables.sites], places[tables.candidates] = np.arange(len(tables.sites)), np.arange(len(tables.candidates))
    unit_costs: dict[LegKind, Matrix] = {
        "collection": _for_each_unit(tables.collection_costs, tables.collected),
        "transfer": _cheapest_ways(tables) * (1 - ROOM_TOLERANCE),
        "delivery": _for_each_unit(tables.delivery_costs, tables.delivered),
    }
    terms = *problem.without(WholeTrucks).tariff.terms, _FractionalTrucks(rows, places, unit_costs)
    return replace(case, problem=replace(problem, tariff=replace(problem.tariff, terms=terms, enforced=False)))


def _for_each_unit(costs: Matrix, volumes: Vector) -> Matrix:
    return costs / np.where(volumes > 0, volumes, 1.0)[:, None]


def _cheapest_ways(tables: LineTables) -> Matrix:
    """A relay can be cheaper than the direct line, where distances break the triangle inequality."""
    direct, handling = tables.by_the_unit, tables.case.problem.tariff.handling[tables.candidates]
    cheapest = direct.copy()
    for relay in range(len(direct) if tables.trucks.relays else 0):
        np.minimum(cheapest, direct[:, relay, None] + handling[relay] + direct[relay], out=cheapest)
    return cheapest
