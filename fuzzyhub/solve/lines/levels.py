"""All the cases of a problem with whole trucks. A bound carries up the levels, and networks pass between them."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import count, pairwise

import numpy as np

from fuzzyhub.core.model.problem import Case
from fuzzyhub.core.results.solution import Findings, NoNetwork, Outcome
from fuzzyhub.core.terms.capacities import Capacities
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.feasibility import started_search
from fuzzyhub.solve.lines.annealing import first_layout
from fuzzyhub.solve.lines.relaxation import relaxed_case
from fuzzyhub.solve.lines.search import LineSearch

# The work of one turn, which all the searches share.
_SHAKES_PER_TURN = 320
_BOUNDING_STEPS_PER_TURN = 60
_FEWEST_SHAKES = 32
_FIRST_SHAKES_TIMES_PAIRS = 300_000


class LineSolver:
    """The first of the `cases` is the crisp one, or the only one. The others are levels, in ascending order."""

    def __init__(self, cases: Sequence[Case], previous_hubs: Sequence[str], stop: Stop, keep: int = 1) -> None:
        self._previous_hubs, self._stop = previous_hubs, stop
        self.searches = [LineSearch(case, stop, keep) for case in cases]
        if self.searches[0].done:
            raise self.searches[0].refusal()

    @property
    def has_network(self) -> bool:
        return self.searches[0].value < np.inf

    def rounds(self, threads: ThreadPoolExecutor) -> Iterator[None]:
        """Work until all is proven or the stop comes, pausing often. No turn depends on timing, so runs repeat."""
        yield from self._start(threads)
        bounding = {search: search.bounding(threads) for search in self.searches}
        for turn in count():
            # Even a loose gap gets one turn of annealing, since the first networks are far from the best.
            busy = [search for search in self.searches if search.bound < np.inf and not (turn and search.done)]
            if self._stop() or not busy or self.searches[0].bound == np.inf:
                return
            for place, search in enumerate(busy):
                if place:
                    search.adapt([one.layout for one in busy[place - 1].leaders[:2]], threads)
                search.shake(self._shakes(search, len(busy), turn), threads)
                yield
            self._pass_networks(threads)
            for _ in range(max(_BOUNDING_STEPS_PER_TURN // len(busy), 8)):
                for search in busy:
                    if not (search.done or self._stop()):
                        next(bounding[search], None)
                self._pass_bounds()
                yield

    def findings(self) -> Findings:
        crisp, *levels = self.searches
        if not crisp.best:
            raise crisp.refusal()
        outcomes: list[Outcome | NoNetwork] = [
            search.best[0] if search.best else NoNetwork.of(search.case.alpha or 0.0, search.refusal())
            for search in levels
        ]
        return Findings(crisp.best[0], tuple(outcomes), curve_gap=None)

    def outcomes(self) -> list[Outcome]:
        if not self.has_network:
            raise self.searches[0].refusal()
        return self.searches[0].best

    def _start(self, threads: ThreadPoolExecutor) -> Iterator[None]:
        """The linear model, without its capacities, gives hubs that keep to the limits, or the reason why none do."""
        first = self.searches[0]
        relaxed = relaxed_case(first.tables)
        free = Case(relaxed.problem.without(Capacities), relaxed.alpha, relaxed.first_flows, relaxed.flows)
        linear = started_search(free, self._previous_hubs, self._stop, threads)
        first.adapt([first_layout(first.tables, linear.best[0].hubs)] * 2, threads)
        first.shake(16, threads)
        yield
        for earlier, search in pairwise(self.searches):
            if search.bound < np.inf and not self._stop.cancelled():
                search.adapt([one.layout for one in earlier.leaders[:2]], threads)
                yield

    def _shakes(self, search: LineSearch, searches: int, turn: int) -> int:
        """A large case starts with short turns, so that a bound comes soon. A small one has few networks to find."""
        pairs = len(search.tables.sites) ** 2
        growing = max(_FIRST_SHAKES_TIMES_PAIRS // pairs, _FEWEST_SHAKES) * (turn + 1) ** 2
        # The first case gets more at first, and hands its networks on.
        share = _SHAKES_PER_TURN // (2 if search is self.searches[0] and not turn else searches)
        return min(max(share, _FEWEST_SHAKES), growing, pairs // 4 + 1)

    def _pass_networks(self, threads: ThreadPoolExecutor) -> None:
        """Up the levels, and down again. The crisp case stands beside the level whose flows are most like its own."""
        by_volume = sorted(self.searches, key=lambda search: search.case.flows.sum())
        for source, target in (*pairwise(by_volume), *pairwise(reversed(by_volume))):
            if target.bound < np.inf and not self._stop():
                target.adapt([one.layout for one in source.leaders[:2]], threads)

    def _pass_bounds(self) -> None:
        """No level costs less than a lower one."""
        for lower, higher in pairwise(self.searches[1:]):
            higher.outside_bound = max(higher.outside_bound, lower.bound)
