"""All levels where capacities may bind: a search for each. A bound carries up the levels, and a network down."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import accumulate

import numpy as np

from fuzzyhub.core.base.errors import NoNetworkError
from fuzzyhub.core.model.problem import Case, Problem
from fuzzyhub.core.networks.bill import objective
from fuzzyhub.core.networks.checks import fits
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.networks.refusals import no_fit, shortfall
from fuzzyhub.core.networks.routing import Routing, route
from fuzzyhub.core.results.curve import lower_envelope
from fuzzyhub.core.results.solution import SMALLEST_GAP, Findings, NoNetwork, Outcome, relative_gap
from fuzzyhub.solve.auto.case.instance import FoundNetwork, Instance
from fuzzyhub.solve.auto.levels.unlimited import LevelSolver
from fuzzyhub.solve.auto.tree.open_nodes import memory_budget
from fuzzyhub.solve.auto.tree.search import Search, run_round
from fuzzyhub.solve.chords import Chords
from fuzzyhub.solve.control import Stop

_SEARCHES_PER_ROUND = 2
_BYTES_PER_CELL = 40
# A level with no network yet takes its turns like one with this gap.
_GAP_OF_NO_NETWORK = 0.02


@dataclass(eq=False)
class _Level:
    """`bound` is what is known without its own search, which starts when it is first needed."""

    case: Case
    refusal: NoNetworkError | None
    bound: float = 0.0
    search: Search | None = None
    seen: set[FoundNetwork] = field(default_factory=set)

    @property
    def best(self) -> FoundNetwork | None:
        return self.search.best[0] if self.search and self.search.best else None

    @property
    def gap(self) -> float:
        return relative_gap(self.best.value, self.bound) if self.best else _GAP_OF_NO_NETWORK * (self.bound < np.inf)


class LimitedLevelSolver:
    """`free` solves the same problem without its capacities. Where its networks fit, they are the answer."""

    def __init__(self, problem: Problem, free: LevelSolver, stop: Stop) -> None:
        self._problem, self._free, self._stop = problem, free, stop
        self._route = lru_cache(maxsize=max(1, 10**7 // len(problem.lanes)))(partial(route, problem))
        cases = [problem.case(alpha) for alpha in (None, *problem.alphas)]
        self._crisp, *self._levels = (_Level(case, shortfall(case)) for case in cases)
        if self._crisp.refusal:
            raise self._crisp.refusal
        for level in self._levels:
            level.bound = np.inf if level.refusal else 0.0
        self._gap = max(problem.settings.gap, SMALLEST_GAP)
        self._bests: list[tuple[_Level, FoundNetwork]] = []
        self._is_free = self._fits(free.findings())
        if not self._is_free:
            self._start(self._crisp)

    @property
    def has_network(self) -> bool:
        return self._is_free or self._crisp.best is not None

    def rounds(self, threads: ThreadPoolExecutor) -> Iterator[None]:
        """Work until all is proven or the stop comes, pausing after each round."""
        for _ in self._free.rounds(threads) if self._is_free else ():
            if not self._fits(findings := self._free.findings()):
                self._is_free = False
                for level, outcome in zip(
                    (self._crisp, *self._levels), (findings.crisp, *findings.levels), strict=True
                ):
                    level.bound = max(level.bound, outcome.bound if isinstance(outcome, Outcome) else 0.0)
                self._start(self._crisp)
                break
            yield
        if not self._is_free:
            yield from self._limited_rounds(threads)

    def findings(self) -> Findings:
        if self._is_free:
            return self._free.findings()
        crisp = self._outcome(self._crisp, [])
        if isinstance(crisp, NoNetwork):
            raise NoNetworkError(crisp.reason, proven=crisp.proven)
        networks = [level.search.network(level.best) for level in self._levels if level.search and level.best]
        outcomes = (self._outcome(level, [crisp.network, *networks]) for level in self._levels)
        return Findings(crisp, tuple(outcomes), curve_gap=None)

    def _limited_rounds(self, threads: ThreadPoolExecutor) -> Iterator[None]:
        crisp, levels = self._crisp, [level for level in reversed(self._levels) if not level.refusal]
        assert crisp.search
        while not (crisp.best or crisp.search.done or self._stop()):
            run_round([crisp.search], threads)
        for level in levels if crisp.best else ():
            if not self._stop():
                self._start(level)
                if not level.best and level.search:
                    run_round([level.search], threads)
                yield
        while crisp.best and not self._stop():
            self._update_bounds()
            if not (chosen := self._next_levels()):
                break
            list(threads.map(self._catch_up, chosen))
            if busy := [level.search for level in chosen if level.search and not level.search.done]:
                run_round(busy, threads)
            yield
        self._update_bounds()

    def _start(self, level: _Level) -> None:
        self._update_bounds()
        first, known = self._free.searches[0], self._known()
        starts = [found.hubs for found in known[-1:]] or [search.best[0].hubs for search in self._free.searches[:1]]
        instance = Instance(first.instance.sides, level.case)
        level.search = Search(instance, starts, first.tolerance, self._stop, afresh=not known)
        self._catch_up(level)

    def _known(self) -> list[FoundNetwork]:
        return [level.best for level in (self._crisp, *reversed(self._levels)) if level.best]

    def _catch_up(self, level: _Level) -> None:
        """Try the networks of the nearest levels, and of each other set of hubs."""
        assert level.search
        distance = {
            found: abs(other.case.flows.sum() - level.case.flows.sum())
            for other, found in self._bests
            if other is not level
        }
        nearest_first = sorted(distance, key=distance.__getitem__)
        by_hubs = {found.key: found for found in reversed(nearest_first)}
        for found in dict.fromkeys([*nearest_first[:2], *by_hubs.values()]):
            if found not in level.seen and not self._stop():
                level.seen.add(found)
                level.search.absorb([level.search.adapted(found)])

    def _update_bounds(self) -> None:
        for level in (self._crisp, *self._levels):
            level.bound = max(level.bound, level.search.bound if level.search else 0.0)
        for level, bound in zip(self._levels, accumulate((level.bound for level in self._levels), max), strict=True):
            level.bound = bound
        self._bests = [(level, level.best) for level in (self._crisp, *self._levels) if level.best]

    def _next_levels(self) -> list[_Level]:
        """Wide gaps get more turns, but no level gets them all. Only as many are under way as memory allows."""
        waiting = []
        for level in (self._crisp, *self._levels[:1], *self._levels[:0:-1]):
            if level.search and not level.search.done and level.gap > self._gap * (1 - 1e-3):
                waiting.append((level.search, level))
            elif level.search and level.search.rounds:
                level.search.release()
        cells = waiting[0][0].cells if waiting else 1
        waiting = waiting[: max(_SEARCHES_PER_ROUND, int(memory_budget(cells) // (_BYTES_PER_CELL * cells)))]
        waiting.sort(key=lambda entry: entry[0].rounds / min(entry[1].gap, _GAP_OF_NO_NETWORK))
        return [level for _, level in waiting[:_SEARCHES_PER_ROUND]]

    def _outcome(self, level: _Level, others: list[Network]) -> Outcome | NoNetwork:
        case, search = level.case, level.search
        own = [search.network(level.best)] if search and level.best else []
        fitting = [routing for routing in map(self._route, dict.fromkeys(own + others)) if fits(routing, case.flows)]
        if fitting:
            least = min(objective(routing, case) for routing in fitting)
            best = next(routing for routing in fitting if objective(routing, case) <= least * (1 + 1e-12))
            return Outcome(best.network, level.bound)
        refusal = level.refusal or no_fit(case, level.bound == np.inf, self._nearest(level, others))
        return NoNetwork.of(case.alpha or 0.0, refusal)

    def _nearest(self, level: _Level, others: list[Network]) -> Routing:
        """The network that is overloaded least."""
        searches = [search for search in (level.search, self._free.searches[0]) if search]
        networks = [search.instance.network(search.nearest) for search in searches if search.nearest] + others[-1:]
        usable = np.maximum(self._problem.capacities.usable, 1e-300)
        return min(map(self._route, networks), key=lambda one: (one.loads(level.case.flows) / usable[one.hubs]).max())

    def _fits(self, free: Findings) -> bool:
        """Loads grow with α, so a network fits a stretch of levels if it fits the last."""
        problem = self._problem
        checks: list[tuple[Network, float | None]] = [(free.crisp.network, None)]
        if problem.alphas:
            parts = lower_envelope(Chords(problem).curves(free.between), problem.alphas[0], problem.alphas[-1])
            checks += [(part.curve.network, part.end) for part in parts]
            checks += [
                (one.network, alpha)
                for one, alpha in zip(free.levels, problem.alphas, strict=True)
                if isinstance(one, Outcome)
            ]
        return all(fits(self._route(network), problem.case(alpha).flows) for network, alpha in checks)
