"""A node of the branch and bound, what it may know of the search, and what work on it gives."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field

import numpy as np

from fuzzyhub.solve.auto.bounds.region import Region
from fuzzyhub.solve.auto.bounds.relaxation import Multipliers
from fuzzyhub.solve.auto.case.instance import FoundNetwork, HubSet, hub_set
from fuzzyhub.solve.auto.case.scaling import Scaled
from fuzzyhub.solve.auto.networks.local_search import Lead, LocalSearch
from fuzzyhub.solve.control import Stop


@dataclass(frozen=True, eq=False)
class Node:
    """A region with a bound in scaled units. `reached` is the part of it that the multipliers in `start` earned."""

    region: Region
    stride: float = 0.0
    bound: float = 0.0
    reached: float = 0.0
    start: Multipliers | None = None
    depth: int = 0
    hub_set_splits: int = 0
    passes: int = 0


@dataclass(frozen=True)
class SearchView:
    """What a node may know of the search. It is fixed for a round, so the order of threads changes nothing.

    `listed` has the cutoff of each hub set that is among the best. `has_enough` says that so many are known.
    """

    scaled: Scaled
    local_search: LocalSearch
    cutoff: float
    listed: Mapping[HubSet, float]
    has_enough: bool
    tolerance: float
    keep: int
    tried: Container[HubSet]
    solved: Container[HubSet]
    stop: Stop

    def cutoff_in(self, region: Region) -> float:
        return self.cutoff if region.most else min(self.cutoff, self.listed.get(hub_set(region.open), np.inf))


@dataclass
class Result:
    """`floor` is the least bound on whatever was dropped, unless it was shown to be no better than a listed network."""

    children: list[Node] = field(default_factory=list)
    candidates: list[FoundNetwork] = field(default_factory=list)
    tried: list[HubSet] = field(default_factory=list)
    solved: list[HubSet] = field(default_factory=list)
    floor: float = np.inf
    lead: Lead | None = None

    def drop(self, region: Region, bound: float, view: SearchView) -> None:
        self.floor = min(self.floor, max(bound, view.cutoff) if bound >= view.cutoff_in(region) else bound)

    def add(self, found: FoundNetwork | None) -> None:
        self.candidates += [found] if found else []
