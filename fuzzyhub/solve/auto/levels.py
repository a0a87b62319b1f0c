"""The auto engine for a whole problem: solve the two end levels, then only where the bounds leave a gap."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from fuzzyhub.core.arrays import Indices
from fuzzyhub.core.network import Network
from fuzzyhub.core.problem import Case, Problem
from fuzzyhub.core.solution import SMALLEST_GAP, Findings, Outcome
from fuzzyhub.solve.auto.search import Search, run_round
from fuzzyhub.solve.chords import Chords, Span, best_at_middle, proportion
from fuzzyhub.solve.control import Stop

# The part of the gap that one search may use. The rest lets chords prove the levels in between.
SEARCH_SHARE = 0.8
_MOST_SEARCHES_AT_ONCE = 2
# Past this many, only the grid's own levels are added.
_MOST_ANCHORS = 60


@dataclass(frozen=True)
class _Anchor:
    """A case that is solved by a search, perhaps one for the same case at another scale."""

    search: Search
    scale: float

    @property
    def bound(self) -> float:
        return self.search.bound * self.scale


class LevelSolver:
    def __init__(self, problem: Problem, starts: Sequence[Indices], stop: Stop) -> None:
        self._problem, self._starts, self._stop = problem, starts, stop
        self._gap = max(problem.settings.gap, SMALLEST_GAP)
        self._chords = Chords(problem)
        self._searches: list[Search] = []
        self._shared: set[Network] = set()
        self._levels = {alpha: self._anchor(problem.case(alpha)) for alpha in problem.alphas[-1:] + problem.alphas[:1]}
        self._middles: dict[tuple[float, float], _Anchor] = {}
        self._crisp = self._anchor(problem.case(None))

    def rounds(self, threads: ThreadPoolExecutor) -> Iterator[None]:
        """Work until all is proven or the stop comes, pausing after each round."""
        while not self._stop() and (any(not search.done for search in self._searches) or self._add_anchors()):
            run_round(self._searches, threads)
            self._share_networks()
            yield

    def findings(self) -> Findings:
        crisp = Outcome(self._crisp.search.best[0].network, self._crisp.bound)
        return self._chords.findings(crisp, self._networks(), self._spans()) if self._levels else Findings(crisp)

    def _anchor(self, case: Case) -> _Anchor:
        for search in self._searches:
            if scale := proportion(case, search.instance.case):
                return _Anchor(search, scale)
        starts = [*self._starts, *(np.array(network.hubs) for network in self._networks())]
        self._searches.append(Search(case, starts, SEARCH_SHARE * self._gap, self._stop))
        return _Anchor(self._searches[-1], 1.0)

    def _networks(self) -> list[Network]:
        return list(dict.fromkeys(search.best[0].network for search in self._searches))

    def _spans(self) -> list[Span]:
        bounds = {alpha: anchor.bound for alpha, anchor in self._levels.items()}
        return self._chords.spans(bounds, {ends: anchor.bound for ends, anchor in self._middles.items()})

    def _share_networks(self) -> None:
        for network in self._networks():
            if network not in self._shared:
                self._shared.add(network)
                for search in self._searches:
                    if not self._stop():
                        search.offer(network)

    def _add_anchors(self) -> bool:
        """Start searches in the spans that are not proven. Says whether any search has work to do."""
        while self._levels and not any(not search.done for search in self._searches):
            added = 0
            for span in self._spans():
                added += added < _MOST_SEARCHES_AT_ONCE and self._add_anchor_in(span)
            if not added:
                return False
        return bool(self._levels)

    def _add_anchor_in(self, span: Span) -> bool:
        curves, ends = self._chords.curves(self._networks()), (span.start, span.end)
        gap, alpha = self._chords.widest_gap(span, curves)
        if gap <= self._gap * (1 - 1e-3):
            return False
        if self._problem.flows.is_type_two and ends not in self._middles:
            hoped = best_at_middle(curves, *ends) * (1 - SEARCH_SHARE * self._gap)
            if_solved = replace(span, bounds=(span.bounds[0], hoped, span.bounds[2]))
            if self._chords.widest_gap(if_solved, curves)[0] <= self._gap:
                self._middles[ends] = self._anchor(self._chords.middle_case(*ends))
                return True
        if len(self._levels) >= _MOST_ANCHORS:
            alpha = next((level for level in self._problem.alphas if span.start < level < span.end), span.start)
        if alpha in self._levels:
            return False
        self._levels[alpha] = self._anchor(self._problem.case(alpha))
        return True
