"""All levels where no capacity binds: solve the two end levels, then only where the bounds leave a gap."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

from fuzzyhub.core.model.problem import Case, Problem
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.results.solution import SMALLEST_GAP, Findings, Outcome
from fuzzyhub.solve.auto.case.instance import FoundNetwork, Instance
from fuzzyhub.solve.auto.tree.search import Search, run_round
from fuzzyhub.solve.chords import Chords, Span, best_at_middle, proportion
from fuzzyhub.solve.control import Stop

# The part of the gap that one search may use. The rest lets chords prove the levels in between, or covers rounding.
_SHARE_AMONG_LEVELS = 0.8
_SHARE_ALONE = 0.99
_MOST_SEARCHES_AT_ONCE = 2
# Past this many, only the grid's own levels are added.
_MOST_ANCHORS = 60


def search_tolerance(problem: Problem) -> float:
    return (_SHARE_AMONG_LEVELS if len(problem.alphas) > 1 else _SHARE_ALONE) * max(problem.settings.gap, SMALLEST_GAP)


@dataclass(frozen=True)
class _Anchor:
    """A case that is solved by a search, perhaps one for the same case at another scale."""

    search: Search
    scale: float

    @property
    def bound(self) -> float:
        return self.search.bound * self.scale


class LevelSolver:
    """`first` is a search of the problem's highest level, or of its crisp plan if it has no levels, with a network."""

    has_network = True

    def __init__(self, first: Search, stop: Stop) -> None:
        problem = first.instance.case.problem
        self._problem, self._sides, self._stop = problem, first.instance.sides, stop
        self._gap = max(problem.settings.gap, SMALLEST_GAP)
        self._chords = Chords(problem)
        self.searches = [first]
        self._shared: set[FoundNetwork] = set()
        self._levels = {alpha: self._anchor(problem.case(alpha)) for alpha in problem.alphas[-1:] + problem.alphas[:1]}
        self._middles: dict[tuple[float, float], _Anchor] = {}
        self._crisp = self._anchor(problem.case(None))

    def rounds(self, threads: ThreadPoolExecutor) -> Iterator[None]:
        """Work until all is proven or the stop comes, pausing after each round."""
        while not self._stop() and (any(not search.done for search in self.searches) or self._add_anchors()):
            run_round(self.searches, threads)
            self._share_networks()
            yield

    def findings(self) -> Findings:
        crisp = Outcome(_best_network(self._crisp.search), self._crisp.bound)
        return self._chords.findings(crisp, self._networks(), self._spans()) if self._levels else Findings(crisp)

    def _anchor(self, case: Case) -> _Anchor:
        for search in self.searches:
            if scale := proportion(case, search.instance.case):
                return _Anchor(search, scale)
        known = {search.best[0].key: search.best[0] for search in self.searches}.values()
        starts, tolerance = [found.hubs for found in known], self.searches[0].tolerance
        search = Search(Instance(self._sides, case), starts, tolerance, self._stop, afresh=not self.searches[0].done)
        search.absorb([search.adapted(found) for found in known])
        self.searches.append(search)
        return _Anchor(search, 1.0)

    def _networks(self) -> list[Network]:
        return list(dict.fromkeys(map(_best_network, self.searches)))

    def _spans(self) -> list[Span]:
        bounds = {alpha: anchor.bound for alpha, anchor in self._levels.items()}
        return self._chords.spans(bounds, {ends: anchor.bound for ends, anchor in self._middles.items()})

    def _share_networks(self) -> None:
        for finder in self.searches:
            if (found := finder.best[0]) not in self._shared:
                for search in self.searches:
                    if search is not finder and not self._stop():
                        search.absorb([search.adapted(found)])
                self._shared.add(found)

    def _add_anchors(self) -> bool:
        """Start searches in the spans that are not proven. Says whether any search has work to do."""
        while self._levels and not any(not search.done for search in self.searches):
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
            hoped = best_at_middle(curves, *ends) * (1 - self.searches[0].tolerance)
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


def _best_network(search: Search) -> Network:
    return search.network(search.best[0])
