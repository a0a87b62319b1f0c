"""Branch and bound for one case: its best networks, its open nodes and its bound."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from fuzzyhub.core.arrays import Indices
from fuzzyhub.core.network import Network, objective
from fuzzyhub.core.problem import Case
from fuzzyhub.solve.auto.explore import Brief, HubSet, Node, Result, explore
from fuzzyhub.solve.auto.instance import Candidate, Instance
from fuzzyhub.solve.auto.local_search import descend, shake
from fuzzyhub.solve.auto.open_nodes import OpenNodes, memory_budget
from fuzzyhub.solve.auto.region import Region
from fuzzyhub.solve.auto.scaling import Scaled
from fuzzyhub.solve.control import Stop

Task = Callable[[], Result]

_FIRST_SHAKES = 6
_ROUNDS_BETWEEN_SHAKES = 16
_NODES_PER_ROUND = 6
# Nodes of larger cases take hundreds of megabytes each while they are worked on.
_MOST_SITES_FOR_FULL_ROUNDS = 250
_MOST_SITES_FOR_WIDE_SEARCH = 120


class Search:
    """Finds the `keep` best distinct hub sets, to a relative `tolerance`. `run_round` drives it."""

    def __init__(self, case: Case, starts: Iterable[Indices], tolerance: float, stop: Stop, keep: int = 1) -> None:
        self.instance, self.tolerance, self.keep, self.stop = Instance(case), tolerance, keep, stop
        self.best: list[Candidate] = []
        self._tried: set[HubSet] = set()
        self._solved: set[HubSet] = set()
        self._nodes, self._rounds = OpenNodes(self.instance.size), 0
        self._scaled: Scaled | None = None
        self._floor = np.inf
        self._descended = np.inf
        for hubs in starts:
            if found := self.instance.candidate(hubs, np.zeros(len(self.instance.steps.sizes)), polish=not stop()):
                self._add(found)

    @property
    def done(self) -> bool:
        return self._scaled is not None and not self._nodes

    @property
    def floor(self) -> float:
        """No hub set costs less than this, except as listed in `best`."""
        if self._scaled is None:
            return 0.0
        return min(self._floor, self._nodes.bound) * self._scaled.objective

    @property
    def bound(self) -> float:
        return min(self.floor, self.best[0].value)

    def offer(self, network: Network) -> None:
        """Consider a network from elsewhere, and the best allocation to its hubs."""
        if network.hubs not in self._tried or not self.instance.allocates_exactly:
            self._add(Candidate(objective(self.instance.case, network), network))
            if found := self.instance.candidate(np.array(network.hubs), self.instance.thresholds(network)):
                self._add(found)

    def tasks(self, most: int, budget: float) -> list[Task]:
        """The next round's work: up to `most` nodes, and now and then a local search."""
        self._rounds += 1
        if self._scaled is None:
            return [self._first_networks]
        brief = Brief(self._scaled, self._cutoff, self.tolerance, self.keep, self._tried, self._solved, self.stop)
        tasks: list[Task] = [partial(explore, node, brief) for node in self._nodes.take(most, budget)]
        if self.best[0].value < self._descended:
            self._descended = self.best[0].value
            tasks.append(lambda: Result(candidates=[descend(self.instance, self.best[0], self.stop, wide=False)]))
        elif self._rounds % _ROUNDS_BETWEEN_SHAKES == 0:
            tasks.append(lambda: Result(candidates=[shake(self.instance, self.best[0], self._rounds, self.stop)]))
        return tasks

    def absorb(self, results: Sequence[Result]) -> None:
        before = self.best[-1]
        for result in results:
            for found in result.candidates:
                self._add(found)
            self._solved.update(result.solved)
            self._floor = min(self._floor, result.floor)
            for node in result.children:
                self._nodes.add(node)
        if self._scaled is None:
            self._plant_root()
        if self.best[-1] is not before or self._nodes.bound >= self._cutoff:
            self._floor = min(self._floor, self._nodes.prune(self._cutoff))

    @property
    def _cutoff(self) -> float:
        """In scaled units, the bound at which a region cannot hold anything better by the tolerance."""
        if self._scaled is None or len(self.best) < self.keep:
            return np.inf
        return self.best[-1].value * (1 - self.tolerance) / self._scaled.objective

    def _add(self, found: Candidate) -> None:
        hubs = found.network.hubs
        self._tried.add(hubs)
        if found.exact:
            self._solved.add(hubs)
        others = [known for known in self.best if known.network.hubs != hubs]
        if all(found.value < known.value * (1 - 1e-13) for known in self.best if known.network.hubs == hubs):
            self.best = sorted([*others, found], key=lambda candidate: candidate.value)[: self.keep]

    def _first_networks(self) -> Result:
        wide = self.instance.size <= _MOST_SITES_FOR_WIDE_SEARCH
        found = [descend(self.instance, self.best[0], self.stop, wide=wide)]
        for seed in range(_FIRST_SHAKES if wide else 0):
            found.append(shake(self.instance, min(found, key=lambda candidate: candidate.value), seed, self.stop))
        return Result(candidates=found)

    def _plant_root(self) -> None:
        case, good = self.instance.case, self.best[0]
        self._descended = good.value
        self._scaled = scaled = Scaled(self.instance, good if good.value > 0 else Candidate(1.0, good.network))
        box = np.zeros(len(scaled.layers.counts)), np.full(len(scaled.layers.counts), scaled.legs.max())
        everything = Region(np.arange(self.instance.size), np.arange(0), case.hub_count, case.rules.reachable, *box)
        if root := everything.decided(case.rules.required, ~case.rules.allowed):
            self._nodes.add(Node(root))


def run_round(searches: Sequence[Search], threads: ThreadPoolExecutor) -> None:
    """Advance each unfinished search. What a round holds never depends on timing, so runs repeat exactly."""
    busy = [search for search in searches if not search.done]
    size = busy[0].instance.size
    budget = memory_budget(size) / len(busy)
    most = max(1, (_NODES_PER_ROUND if size <= _MOST_SITES_FOR_FULL_ROUNDS else 2) // len(busy))
    running = [[threads.submit(task) for task in search.tasks(most, budget)] for search in busy]
    results = [[future.result() for future in futures] for futures in running]
    for search, outcome in zip(busy, results, strict=True):
        search.absorb(outcome)
