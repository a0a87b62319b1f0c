"""Branch and bound for one case: its best networks, its open nodes and its bound."""

import math
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from fuzzyhub.core.base.arrays import Indices
from fuzzyhub.core.networks.network import Network
from fuzzyhub.solve.auto.case.instance import FoundNetwork, HubSet, Instance
from fuzzyhub.solve.auto.case.scaling import Scaled
from fuzzyhub.solve.auto.networks.fitting import good_network, mended, routed
from fuzzyhub.solve.auto.networks.local_search import Lead, LocalSearch
from fuzzyhub.solve.auto.tree.explore import explore
from fuzzyhub.solve.auto.tree.nodes import Node, Result, SearchView
from fuzzyhub.solve.auto.tree.open_nodes import OpenNodes, memory_budget
from fuzzyhub.solve.control import Stop

Task = Callable[[], Result]

_FIRST_SHAKES = 2
_FIRST_SKETCHED_SHAKES = 6
_ROUNDS_BETWEEN_SHAKES = 16
_NODES_PER_ROUND = 6
# Lanes × candidates. Nodes of larger cases take hundreds of megabytes each while they are worked on.
_MOST_CELLS_FOR_FULL_ROUNDS = 250**3
_MOST_CELLS_FOR_WIDE_SEARCH = 120**3
# Where objectives are whole numbers, a bound this far above one proves the next.
_ABOVE_A_WHOLE_NUMBER = 1e-3


class Search:
    """Finds the `keep` best distinct hub sets, to a relative `tolerance`. `run_round` drives it.

    `nearest` is the best network found, or if none fits, the one that is least overloaded.
    """

    def __init__(
        self,
        instance: Instance,
        starts: Iterable[Indices],
        tolerance: float,
        stop: Stop,
        keep: int = 1,
        *,
        afresh: bool = True,
    ) -> None:
        self.instance, self.tolerance, self.keep, self.stop = instance, tolerance, keep, stop
        self.cells = len(instance.arrays.flows) * instance.candidates
        self.best: list[FoundNetwork] = []
        self.nearest: FoundNetwork | None = None
        self.rounds = 0
        self._local_search = LocalSearch(instance, stop)
        self._networks: dict[FoundNetwork, Network] = {}
        self._tried: set[HubSet] = set()
        self._solved: set[HubSet] = set()
        self._nodes = OpenNodes(instance.rows * instance.candidates)
        self._scaled: Scaled | None = None
        self._floor = np.inf
        self._descended: FoundNetwork | None = None
        self._lead: Lead | None = None
        for found in self._local_search.starts(starts, afresh=afresh):
            self._add(found)

    @property
    def done(self) -> bool:
        return self._scaled is not None and not self._nodes

    @property
    def floor(self) -> float:
        """No hub set costs less than this, except as listed in `best`. It is infinite if no other network exists."""
        if self._scaled is None:
            return 0.0
        floor = min(self._floor, self._nodes.bound) * self._scaled.objective
        if floor >= self.instance.ceiling * (1 - 1e-9):
            return np.inf
        return math.ceil(floor - _ABOVE_A_WHOLE_NUMBER / 2) if self.instance.is_whole else floor

    @property
    def bound(self) -> float:
        return min(self.floor, self.best[0].value) if self.best else self.floor

    def network(self, found: FoundNetwork) -> Network:
        if found not in self._networks:
            self._networks = {kept: known for kept, known in self._networks.items() if kept in self.best}
            self._networks[found] = self.instance.network(found)
        return self._networks[found]

    def adapted(self, other: FoundNetwork) -> Result:
        """A network of another level as it is, and with its ties mended or chosen anew."""
        instance, result, stop = self.instance, Result(), self.stop
        cutoff = self.best[-1].value if len(self.best) == self.keep else np.inf
        prices = other.prices * (instance.least_loads.capacities[other.hubs] < np.inf)
        if not instance.allocates_exactly:
            result.add(routed(instance, other.hubs, other.ties, prices, stop, cutoff)[0])
        if instance.is_limited and instance.sides.tied:
            result.add(mended(instance, other.hubs, other.ties, prices, stop, cutoff))
        if other.key not in self._tried:
            result.add(good_network(instance, other.hubs, instance.thresholds(other), stop, prices, cutoff))
        return result

    def tasks(self, most: int, budget: float) -> list[Task]:
        """The next round's work: up to `most` nodes, and now and then a local search."""
        self.rounds += 1
        if self._scaled is None:
            return [self._first_networks]
        listed = {found.key: self._cutoff_for(found) for found in self.best}
        known = self._cutoff, listed, len(self.best) == self.keep, self.tolerance, self.keep, self._tried, self._solved
        view, nearest = SearchView(self._scaled, self._local_search, *known, self.stop), self.nearest
        tasks: list[Task] = [partial(explore, node, view) for node in self._nodes.take(most, budget)]
        if self._lead and len(tasks) == 1 and self.cells > _MOST_CELLS_FOR_WIDE_SEARCH:
            # A large node takes longer than this, and leaves a core idle.
            lead, guess, self._lead = self._lead, self._scaled.guess, None
            tasks.append(lambda: Result(candidates=list(filter(None, [self._local_search.follow(lead, guess)]))))
        elif nearest and nearest.beats(self._descended):
            self._descended = nearest
            tasks.append(lambda: Result(candidates=[self._local_search.descend(nearest, wide=False)]))
        elif nearest and self.rounds % _ROUNDS_BETWEEN_SHAKES == 0:
            tasks.append(lambda: Result(candidates=[self._local_search.shake(nearest, self.rounds)]))
        return tasks

    def absorb(self, results: Sequence[Result]) -> None:
        before = self._cutoff
        for result in results:
            for found in result.candidates:
                self._add(found)
            self._tried.update(result.tried)
            self._lead = result.lead or self._lead
            self._solved.update(result.solved)
            self._floor = min(self._floor, result.floor)
            for node in result.children:
                self._nodes.add(node)
        if self._scaled is None and self.rounds:
            self._descended, self._scaled = self.nearest, Scaled(self.instance, self.nearest)
            if root := self._scaled.root():
                self._nodes.add(Node(root))
        if self._cutoff < before or self._nodes.bound >= self._cutoff:
            self._floor = min(self._floor, self._nodes.prune(self._cutoff))

    def release(self) -> None:
        """Keep the bound, and free what only further rounds would need."""
        self._floor, self._nodes = min(self._floor, self._nodes.bound), OpenNodes(0)
        self._local_search = LocalSearch(self.instance, self.stop)
        if self._scaled:
            self._scaled.forget_tables()

    @property
    def _cutoff(self) -> float:
        """In scaled units, the bound at which a region cannot hold anything better by the tolerance."""
        if self._scaled is None:
            return np.inf
        return (
            self._cutoff_for(self.best[-1])
            if len(self.best) == self.keep
            else self.instance.ceiling / self._scaled.objective
        )

    def _cutoff_for(self, found: FoundNetwork) -> float:
        assert self._scaled
        next_lower = found.value - 1 + _ABOVE_A_WHOLE_NUMBER if self.instance.is_whole else np.inf
        return min(found.value * (1 - self.tolerance), next_lower) / self._scaled.objective

    def _add(self, found: FoundNetwork) -> None:
        self._tried.add(found.key)
        if found.exact:
            self._solved.add(found.key)
        if found.beats(self.nearest):
            self.nearest = found
        others = [known for known in self.best if known.key != found.key]
        if not found.overload and all(
            found.value < known.value * (1 - 1e-13) for known in self.best if known.key == found.key
        ):
            self.best = sorted([*others, found], key=lambda candidate: candidate.value)[: self.keep]

    def _first_networks(self) -> Result:
        if self.nearest is None:
            return Result()
        instance, search = self.instance, self._local_search
        # With plain weights, the relaxation leads to the best hubs sooner than a wide search does.
        is_quick = instance.rows_stand_alone and not instance.is_limited and self.cells <= _MOST_CELLS_FOR_WIDE_SEARCH
        wide = is_quick and not instance.steps.is_plain
        found = [search.descend(self.nearest, wide=wide)]
        for seed in range(_FIRST_SKETCHED_SHAKES if search.is_sketched else _FIRST_SHAKES * wide):
            found.append(search.shake(min(found, key=lambda candidate: candidate.merit), seed))
        return Result(candidates=found)


def run_round(searches: Sequence[Search], threads: ThreadPoolExecutor) -> None:
    """Advance each unfinished search. What a round holds never depends on timing, so runs repeat exactly."""
    busy = [search for search in searches if not search.done]
    budget = memory_budget(busy[0].cells) / len(busy)
    most = max(1, (_NODES_PER_ROUND if busy[0].cells <= _MOST_CELLS_FOR_FULL_ROUNDS else 2) // len(busy))
    running = [[threads.submit(task) for task in search.tasks(most, budget)] for search in busy]
    results = [[future.result() for future in futures] for futures in running]
    for search, outcome in zip(busy, results, strict=True):
        search.absorb(outcome)
        if search.done:
            search.release()
