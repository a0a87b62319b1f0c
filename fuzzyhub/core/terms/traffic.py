"""What moves where in a network: all that a term needs to know to price it or to find fault with it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from fuzzyhub.core.base.arrays import Indices, Matrix
from fuzzyhub.core.data.lanes import POOL

LegKind = Literal["collection", "transfer", "delivery", "direct"]
# A number, or a vector with a number for each of several rows of flows.
Amount = Any
# In place of the size of a hub that has only its own capacity. As an index, it reads the entry after the last size's.
NO_SIZE = -1


@dataclass(frozen=True, eq=False)
class Links:
    """The pairs of sites that one kind of leg joins, and their volumes along the last axis.

    A hub's own flow has a link from the hub to itself. Demand with no origin starts at `POOL`.
    """

    starts: Indices
    ends: Indices
    volumes: Matrix

    @property
    def are_trips(self) -> Any:
        """Which links lead from one real site to another."""
        return (self.starts != self.ends) & (self.starts != POOL)


@dataclass(frozen=True, eq=False)
class Traffic:
    """`collected` is what each hub takes as the first one, and `throughput` all that passes it, along the last axis.

    `sizes` are the hubs'. Where plants supply, `made` ends with the axes [plant, product], and follows the first legs.
    """

    hubs: Indices
    links: Mapping[LegKind, Links]
    collected: Matrix
    throughput: Matrix
    sizes: Indices
    made: Matrix
