"""What a site can be, and what each step from one such state to another costs."""

from dataclasses import dataclass
from typing import Any, Protocol, Self

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.starting_point import StartingPoint
from fuzzyhub.core.data.sites import site_mask
from fuzzyhub.core.terms.capacities import Capacities
from fuzzyhub.core.terms.hub_sizes import HubSizes
from fuzzyhub.core.terms.site_figures import by_site
from fuzzyhub.core.terms.term import Inputs

# A site is no hub, or a hub with no size, or a hub of one of the sizes.
CLOSED, OPEN, FIRST_SIZE = 0, 1, 2


class Built(Protocol):
    """A network, or its traffic."""

    @property
    def hubs(self) -> Any: ...
    @property
    def sizes(self) -> Any: ...


@dataclass(frozen=True, eq=False)
class Steps:
    """`costs` and `changes` have the axes [site, state before, state after]. A step that cannot be costs infinity."""

    today: Indices
    costs: Matrix
    changes: Mask

    @classmethod
    def of(cls, given: Inputs, start: StartingPoint | None = None) -> Self:
        sites, start = given.dataset.sites, start or given.settings.starting_point or StartingPoint()
        columns = (sites.costs_to_open, sites.costs_to_close) if start.costs_from_sites else (None, None)
        if start.costs_from_sites and not sites.has_one_off_costs:
            raise InputError("The sites have no one-off costs. Add a column named cost_to_open or cost_to_close.")
        costs, changes = _size_steps(given)
        costs[:, CLOSED, OPEN:] += by_site(sites, start.cost_to_open, columns[0], {}, "")[:, None]
        costs[:, OPEN:, CLOSED] += by_site(sites, start.cost_to_close, columns[1], {}, "")[:, None]
        return cls(np.where(site_mask(sites, start.hubs, "Today's hubs"), OPEN, CLOSED), costs, changes)

    def cost(self, before: Indices, after: Indices) -> float:
        return float(self.costs[np.arange(len(before)), before, after].sum())

    def changed(self, before: Indices, after: Indices) -> Indices:
        return np.flatnonzero(self.changes[np.arange(len(before)), before, after])

    def from_today(self, table: np.ndarray) -> np.ndarray:
        """[site, state]: the entries of `costs` or `changes` for the steps that start from today."""
        return table[np.arange(len(self.today)), self.today]


def _size_steps(given: Inputs) -> tuple[Matrix, Mask]:
    """A hub may grow for the difference in one-off cost, and never shrinks.

    The size of one of today's hubs is not known unless it has a capacity of its own. It then takes any for nothing.
    """
    sizes, count = given.settings.hub_sizes, len(given.dataset.sites)
    prices = np.array([0.0, 0.0, *(size.one_off for size in sizes)])
    room = np.array([0.0, 0.0, *(size.capacity for size in sizes)])
    costs = np.where(room >= room[:, None], np.maximum(prices - prices[:, None], 0), np.inf)
    costs[:, CLOSED] = 0
    costs, changes = np.tile(costs, (count, 1, 1)), np.tile(~np.eye(len(prices), dtype=bool), (count, 1, 1))
    if sizes and (capacities := Capacities.of(given)):
        unknown = np.isnan(capacities.own)
        costs[unknown, OPEN, FIRST_SIZE:], changes[unknown, OPEN, FIRST_SIZE:] = 0, False
    return costs, changes


def running_costs(site_count: int, sizes: HubSizes | None) -> Matrix:
    """[site, state]: what a size adds to a period's bill. It is infinite for a state that is not offered."""
    hubs = np.roll(sizes.costs, 1, axis=1) if sizes else np.zeros((site_count, 1))
    return np.column_stack([np.zeros(site_count), hubs])


def states_of(built: Built, site_count: int) -> Indices:
    states = np.full(site_count, CLOSED)
    states[list(built.hubs)] = FIRST_SIZE + np.asarray(built.sizes) if len(built.sizes) else OPEN
    return states


def at_states(table: np.ndarray, states: Indices) -> np.ndarray:
    """Each site's entry of a table whose axes are [site, state]."""
    return table[np.arange(len(table)), states]
