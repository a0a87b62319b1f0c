"""Branch and bound for one case, over hubs, sizes and plants. HiGHS closes the regions that are small or decided."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.base.errors import NoNetworkError
from fuzzyhub.core.model.problem import Case
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.networks.routing import route
from fuzzyhub.core.results.solution import SMALLEST_GAP, Outcome
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.supply.designs import halves, narrowed
from fuzzyhub.solve.supply.finder import WORK_OF_A_PROGRAMME, Finder, rough_size, with_hubs
from fuzzyhub.solve.supply.model import LARGEST_PROGRAMME, RegionModel
from fuzzyhub.solve.supply.refusals import any_network, evident_refusal, none_found
from fuzzyhub.solve.supply.relaxation import Relaxation
from fuzzyhub.solve.supply.tables import Region, SupplyTables

_ROOT_STEPS = 150
_ROOT_ROUNDS = 3
_NODE_STEPS = 100
# In living candidates × rows.
_SOLVED_WHOLE = 400
_FIRST_EFFORT = 30
_MOST_REFINEMENTS = 40


@dataclass(order=True)
class _Node:
    """`effort` is the number of nodes that HiGHS gets for it next, or 0 while it has no bound of its own."""

    bound: float
    number: int
    region: Region = field(compare=False)
    multipliers: Vector = field(compare=False)
    effort: int = field(compare=False, default=0)


class SupplySearch:
    """It seeks the `keep` best sets of hubs. `outside_bound` is one that is known from elsewhere."""

    def __init__(self, case: Case, stop: Stop, keep: int = 1) -> None:
        self.case, self.tables, self._stop, self._keep = case, SupplyTables(case), stop, keep
        self.relaxation = Relaxation(self.tables)
        self.finder, self.outside_bound = Finder(self.relaxation, stop, keep), 0.0
        self._tolerance = 0.98 * max(case.problem.settings.gap, SMALLEST_GAP)
        self._refusal, self._numbers = evident_refusal(self.relaxation), count()
        self.multipliers = self.relaxation.first_multipliers()
        self._nodes = [] if self._refusal else [_Node(0.0, -1, self.tables.root, self.multipliers)]
        # The least bound of the regions that are done with: of those with one set of hubs by that set, and of the rest.
        self._set_bounds: dict[tuple[int, ...], float] = {}
        self._floor, self._step = np.inf, 0.1
        self._bends: list[list[float]] = [[] for _ in self.tables.sites]

    @property
    def bound(self) -> float:
        return self._bound_of(0)

    @property
    def done(self) -> bool:
        return not self._nodes or self._bound_of(self._keep - 1) >= self._cutoff

    @property
    def outcomes(self) -> list[Outcome]:
        """The bound of the i-th holds for the i-th best of all sets of hubs."""
        best = enumerate(self.finder.best)
        return [Outcome(found.network, min(self._bound_of(rank), found.value)) for rank, found in best]

    def refusal(self) -> NoNetworkError:
        return self._refusal or none_found(self.case, self.bound == np.inf)

    def start(self, hubs: np.ndarray | None = None) -> None:
        """A first bound, and a first network unless those are hard to find. `hubs` marks candidates to try."""
        if self.done:
            return
        self._rise(self._nodes[0])
        if hubs is not None and hubs.any():
            region = with_hubs(self.relaxation, hubs)
            if region.options.any(axis=1).all():
                self.finder.try_near(
                    region, self.relaxation.ascend(region, self.multipliers, np.inf, _NODE_STEPS, self._stop)
                )

    def steps(self) -> Iterator[None]:
        """Short pieces of work, until it is done."""
        if not self._is_small(self.tables.root):
            for _ in range(_ROOT_ROUNDS):
                if not self.done:
                    self._rise(self._nodes[0])
                    yield
        if not (self.finder.best or self.done):
            self._seek_any_network()
        while self._is_small(self.tables.root) and not self.done:
            self._explore()
            yield
        if not self.done:
            yield from self._in_turns()

    def _in_turns(self) -> Iterator[None]:
        """The ways to work share the time. The tree is slow to settle plants, and then gets less of it."""
        finder, margin = self.finder, self._tolerance / 10
        guide, has_plants = self.relaxation.cut(self.multipliers, self.tables.root), not self.tables.root.must.all()
        shares = {
            finder.diving(self.multipliers): 8.0,
            finder.improving(guide, margin): 1.0,
            finder.recombining(guide, margin): 2.0 if has_plants else 0.3,
            self._exploring(): 0.5 if has_plants else 2.0,
        }
        used = dict.fromkeys(shares, 0.0)
        while not self.done:
            way, before = min(used, key=used.__getitem__), self.relaxation.work
            has_ended = next(way, True)
            used[way] += np.inf if has_ended else (self.relaxation.work - before + 1) / shares[way]
            yield

    @property
    def _cutoff(self) -> float:
        return self.finder.cutoff * (1 - self._tolerance)

    def _bound_of(self, rank: int) -> float:
        of_sets = [*heapq.nsmallest(rank + 1, self._set_bounds.values()), *[np.inf] * (rank + 1)][rank]
        return max(min(self._floor, of_sets, self._nodes[0].bound if self._nodes else np.inf), self.outside_bound)

    def _is_small(self, region: Region) -> bool:
        is_small = len(region.alive) * len(self.tables.volumes) <= _SOLVED_WHOLE
        return is_small and (self._keep == 1 or region.has_its_hubs)

    def _rise(self, root: _Node) -> None:
        ascent = self.relaxation.ascend(
            root.region, self.multipliers, self._cutoff, _ROOT_STEPS, self._stop, self._step
        )
        self._step = min(max(ascent.step, 0.005), 0.1)
        root.bound, root.multipliers, self.multipliers = (
            max(root.bound, ascent.bound),
            ascent.multipliers,
            ascent.multipliers,
        )
        self.finder.try_near(root.region, ascent)

    def _seek_any_network(self) -> None:
        if self.tables.deliveries.size <= LARGEST_PROGRAMME:
            network, self._refusal = any_network(self.tables, self._stop)
            if network:
                self.finder.offer_solved(network)
                self.finder.try_design(self.tables.design_of(network), self.multipliers)
            elif self._refusal and self._refusal.proven:
                self._nodes.clear()

    def _exploring(self) -> Iterator[None]:
        while True:
            self._explore()
            yield

    def _explore(self) -> None:
        """Work on the region with the least bound."""
        if self.done:
            return
        node = heapq.heappop(self._nodes)
        if node.bound >= self._cutoff:
            self._settle(node.region, node.bound)
        elif node.effort or self._is_small(node.region):
            self._close(node)
        else:
            self._branch(node)

    def _branch(self, node: _Node) -> None:
        region, steps = node.region, _NODE_STEPS * (4 if node.region.is_one_design else 1)
        ascent = self.relaxation.ascend(region, node.multipliers, self._cutoff, steps, self._stop)
        if max(node.bound, ascent.bound) < self._cutoff:
            self.finder.try_near(region, ascent)
        bound, cutoff = max(node.bound, ascent.bound), self._cutoff
        if bound >= cutoff:
            self._settle(region, bound)
            return
        left = narrowed(self.tables, region, self.relaxation.cut(ascent.multipliers, region), ascent.bound, cutoff)
        self._floor = min(self._floor, cutoff)
        for part in [left] if left.is_one_design else halves(self.tables, left, ascent):
            effort = _FIRST_EFFORT * region.is_one_design
            heapq.heappush(self._nodes, _Node(bound, -next(self._numbers), part, ascent.multipliers, effort))

    def _close(self, node: _Node) -> None:
        """The chords bend at the loads of each answer, until they are exact where it matters."""
        region, bound, is_small = node.region, node.bound, self._is_small(node.region)
        if len(region.alive) * len(self.tables.volumes) > LARGEST_PROGRAMME:
            self._settle(region, bound)
            return
        for _ in range(_MOST_REFINEMENTS):
            size = self.finder.best[0].value if self.finder.best else rough_size(self.relaxation)
            model = RegionModel(self.tables, region, size or 1.0, self._bends)
            answer = model.solve(self._stop, self._tolerance / 2, self._cutoff, None if is_small else node.effort)
            self.relaxation.work += WORK_OF_A_PROGRAMME * (1 + node.effort / 10)
            bound, value, has_bent = max(bound, answer.bound), np.inf, False
            if answer.values is not None:
                network = model.network(answer.values)
                value = self.finder.offer_solved(network)
                has_bent = value < np.inf and self._bend_at(network)
            is_closed = bound >= min(self._cutoff, value * (1 - self._tolerance)) * (1 - 1e-12)
            if is_closed or not (has_bent and is_small) or self._stop():
                break
        if is_closed or (not self._stop() and (is_small or node.effort > 1e6)):
            self._settle(region, max(bound, self._cutoff) if bound >= self._cutoff * (1 - 1e-12) else bound)
        else:
            heapq.heappush(self._nodes, _Node(bound, node.number, region, node.multipliers, 4 * node.effort))

    def _bend_at(self, network: Network) -> bool:
        if not self.tables.stock_rate:
            return False
        loads, has_bent = route(self.case.problem, network).loads(self.case.flows), False
        for hub, load in zip(np.searchsorted(self.tables.sites, network.hubs), loads.tolist(), strict=True):
            if not np.isclose(load, [0.0, *self._bends[hub]], rtol=1e-9, atol=0).any():
                self._bends[hub].append(load)
                has_bent = True
        return has_bent

    def _settle(self, region: Region, bound: float) -> None:
        if region.has_its_hubs:
            hubs = tuple(region.alive.tolist())
            self._set_bounds[hubs] = min(self._set_bounds.get(hubs, np.inf), bound)
        else:
            self._floor = min(self._floor, bound)
