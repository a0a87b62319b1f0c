"""All the cases of a problem with supply terms. Designs pass between the levels, and a bound carries up them."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np

from fuzzyhub.core.model.problem import Case
from fuzzyhub.core.results.solution import Findings, NoNetwork, Outcome
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.supply.search import SupplySearch

# As `Relaxation.work` counts it.
_WORK_OF_A_TURN = 1e7


class SupplySolver:
    """The first of the `cases` is the crisp one, or the only one. The others are levels, in ascending order."""

    def __init__(self, cases: Sequence[Case], previous_hubs: Sequence[str], stop: Stop, keep: int = 1) -> None:
        self._stop, self.searches = stop, [SupplySearch(case, stop, keep) for case in cases]
        problem = cases[0].problem
        self._previous = np.isin(np.array(problem.dataset.sites.ids)[problem.rules.candidates], previous_hubs)
        self._passed: dict[tuple[SupplySearch, SupplySearch], float] = {}
        if self.searches[0].done:
            raise self.searches[0].refusal()

    @property
    def has_network(self) -> bool:
        return bool(self.searches[0].finder.best)

    def rounds(self, threads: ThreadPoolExecutor) -> Iterator[None]:
        """Work until all is proven or the stop comes, pausing often. No turn depends on timing, so runs repeat."""
        crisp = self.searches[0]
        crisp.start(self._previous)
        yield
        for search in self.searches[1:]:
            if not self._stop.cancelled():
                search.multipliers = search.relaxation.carried_over(crisp.multipliers, crisp.tables)
                self._pass(crisp, search)
                search.start()
        steps = {search: search.steps() for search in self.searches}

        def take_turn(search: SupplySearch) -> None:
            enough = search.relaxation.work + _WORK_OF_A_TURN
            for _ in steps[search]:
                if self._stop() or search.relaxation.work >= enough:
                    return

        while True:
            self._pass_all()
            yield
            busy = [search for search in self.searches if not search.done]
            if self._stop() or not busy or crisp.bound == np.inf:
                return
            list(threads.map(take_turn, busy))

    def findings(self) -> Findings:
        levels: list[Outcome | NoNetwork] = [
            search.outcomes[0] if search.finder.best else NoNetwork.of(search.case.alpha or 0.0, search.refusal())
            for search in self.searches[1:]
        ]
        return Findings(self.outcomes()[0], tuple(levels), curve_gap=None)

    def outcomes(self) -> list[Outcome]:
        """The best distinct sets of hubs for the first case."""
        if not self.has_network:
            raise self.searches[0].refusal()
        return self.searches[0].outcomes

    def _pass_all(self) -> None:
        """The crisp case stands beside the level whose flows are most like its own. Bounds carry upwards."""
        by_volume = sorted(self.searches, key=lambda search: search.case.flows.sum())
        for source, target in (*pairwise(by_volume), *pairwise(reversed(by_volume))):
            self._pass(source, target)
        for lower, higher in pairwise(self.searches[1:]):
            higher.outside_bound = max(higher.outside_bound, lower.bound)

    def _pass(self, source: SupplySearch, target: SupplySearch) -> None:
        for found in source.finder.best[:1]:
            if self._passed.get((source, target)) != found.value and target.bound < np.inf:
                self._passed[source, target] = found.value
                target.finder.offer(found.network)
                if not self._stop():
                    target.finder.try_design(target.tables.design_of(found.network), target.multipliers)
