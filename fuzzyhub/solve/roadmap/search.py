"""The search for one roadmap.

1. At some prices, each year is solved alone. That gives a bound, and footprints for the pool.
2. The cheapest path through the pool is costed exactly, and footprints near it join the pool.
3. The prices move, and it starts again. A small case ends by putting every footprint in the pool, which proves it.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from fuzzyhub.core.base.arrays import Matrix
from fuzzyhub.core.base.errors import NoNetworkError
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.results.solution import SMALLEST_GAP, Outcome, relative_gap
from fuzzyhub.core.roadmap.years import Years, in_year
from fuzzyhub.core.terms.most_changes import MostChanges
from fuzzyhub.core.terms.one_off_costs import OneOffCosts
from fuzzyhub.core.terms.site_states import CLOSED
from fuzzyhub.core.terms.term import Term
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.roadmap.pool import Footprint, Known, Pool
from fuzzyhub.solve.roadmap.prices import Prices
from fuzzyhub.solve.run import find_networks

_MOST_TO_LIST, _FEW_TO_LIST = 2500, 300
_FIRST_GAP, _LOOSEST_GAP = 4e-3, 1e-3
_MOST_ROUNDS = 60
_SECONDS_FOR_A_FOOTPRINT = 1.0


class RoadmapSearch:
    """`path` has each year's footprint in the best roadmap, whose present cost is `value`."""

    def __init__(self, years: Years, gap: float, stop: Stop, on_progress: Callable[[], object] = lambda: None) -> None:
        self.years, self.pool, self._stop, self._on_progress = years, Pool(years), stop, on_progress
        self._gap = max(gap, SMALLEST_GAP)
        self.value, self.bound, self.path = np.inf, 0.0, list[Footprint]()
        self._best_prices, self._best_bound = Prices.spread(self.pool), 0.0
        self._round_seconds = self._reach = 0.0
        self._proposed: list[Footprint] = []
        self._priced: dict[tuple[Problem, bytes, int | None], tuple[float, Outcome]] = {}
        self._bridged: set[tuple[Footprint, Footprint]] = set()

    def networks(self, path: Sequence[Footprint]) -> tuple[Network, ...]:
        found = (known[footprint].network for known, footprint in zip(self.pool.known, path, strict=True))
        return tuple(network for network in found if network)

    def run(self, starts: Sequence[Network] = (), keeping_first: bool = False) -> None:
        """Moving to the first of the `starts` at once is always tried. With no roadmap it raises a `NoNetworkError`.

        `keeping_first` also looks for the best roadmap that begins with that network.
        """
        pool, stop = self.pool, self._stop
        given = [pool.admit(network) for network in starts]
        pool.add([pool.today])
        size = math.prod(int(count) for count in pool.allowed.any(axis=0).sum(axis=1))
        with stop.waiting_for(lambda: bool(self.path)):
            self.bound = self._best_bound = self._bound_at(self._best_prices, first_round := stop.share(2))
            self._round_seconds, self._reach = first_round.elapsed, 0.01 * self.bound / self.years.count
            for footprint in dict.fromkeys([*given[:1], *self._proposed[:1]]):
                self._solve_path([footprint] * self.years.count, stop.share(4))
            self._improve(stop.share(7))
            if keeping_first:
                self._improve(stop.share(2), given[0])
            if size > _FEW_TO_LIST:
                self._move_prices(stop.share(2) if size <= _MOST_TO_LIST else stop)
                self._improve(stop.share(2))
            if size <= _MOST_TO_LIST:
                self._prove()
        if not self.path:
            raise self._refusal()

    def go_on(self, stop: Stop) -> None:
        """After `run`, with more time."""
        self._stop = stop
        self._move_prices(stop)

    def _improve(self, stop: Stop, first: Footprint | None = None) -> None:
        """Follow the best guesses until the cheapest path is one that is known. `first` fixes year 1's footprint."""
        pool = self.pool
        self._grow(stop)
        while not (self._stop() or (stop() and self.path)):
            # The first roadmap should come soon, so it rests on what is known wherever it can.
            path = pool.cheapest_path(pool.guesses(1.0 if self.path else 2.0), first)[1]
            if not (self._solve_path(path, stop) or self._grow(stop)):
                break
        self._solve_path(self.path, stop, self._wanted_gap)

    @property
    def _is_proven(self) -> bool:
        return relative_gap(self.value, self.bound) <= 0.999 * self._gap if self.path else self.bound == np.inf

    @property
    def _wanted_gap(self) -> float:
        """For a single solve: well within what is left of the roadmap's own, and in few steps."""
        if not self.bound:
            return max(_FIRST_GAP, self._gap / 3)
        left = relative_gap(self.value, self.bound) / 4 if self.path else _LOOSEST_GAP
        return max(min(10.0 ** math.floor(math.log10(max(left, SMALLEST_GAP))), _LOOSEST_GAP), self._gap / 3)

    def _move_prices(self, stop: Stop) -> None:
        """Each step stays within a reach of the best prices so far, which grows while the steps pay.

        A round with much less time than the first would give no bound worth having.
        """
        seconds = self._round_seconds
        for _ in range(_MOST_ROUNDS):
            if (
                self._is_proven
                or stop.remaining <= seconds / 2
                or not np.isfinite(self.pool.values().min(axis=1)).all()
            ):
                return
            if (prices := self._best_prices.improved(self.pool, self._reach, stop)) is None:
                return
            before, solves = self.value, len(self._priced)
            bound = self._bound_at(prices, Stop(min(1.5 * seconds + 1, 0.9 * stop.remaining), stop.cancelled))
            if is_better := bound > self._best_bound * (1 + self._gap / 100):
                self._best_prices, self._best_bound, self.bound = prices, bound, max(self.bound, bound)
            self._reach *= 1.5 if is_better else 0.6
            self._improve(stop.share(7))
            if not is_better and self.value == before and len(self._priced) == solves:
                return

    def _bound_at(self, prices: Prices, stop: Stop) -> float:
        pool, years, total, proposed = self.pool, self.years, prices.timelines(self.pool), []
        for year, weight in enumerate(years.weights):
            if self._stop() and self.path:
                return 0.0
            own = prices.on_states[year] / weight
            lowest = np.where(pool.allowed[year], own, np.inf).min(axis=1, keepdims=True)
            own = np.maximum(own - lowest, 0.0)
            try:
                outcome = self._solve_priced(year, own, stop.remaining / (years.count - year))
            except NoNetworkError as error:
                if error.proven or not self._proposed:
                    raise in_year(year + 1, error) from error
                return 0.0
            pool.add_cut(year, own, outcome.bound)
            proposed.append(pool.admit(outcome.network))
            total += weight * (outcome.bound + lowest.sum())
            self._take_stock()
        self._proposed = proposed
        return float(total)

    def _solve_priced(self, year: int, prices: Matrix, seconds: float) -> Outcome:
        """Among the footprints that so many years of changes can reach."""
        steps, most, gap = self.years.steps, self.years.outlook.max_changes, self._wanted_gap
        reach = None if most is None or most * (year + 1) >= len(self.pool.sites) else most * (year + 1)
        key = self.years.problems[year], prices.astype(np.float32).tobytes(), reach
        if key not in self._priced or self._priced[key][0] > gap:
            limit = () if reach is None else (MostChanges(steps.from_today(steps.changes), reach),)
            near = self.path[year] if self.path else self.pool.footprints[-1] if self.pool.footprints else ()
            self._priced[key] = gap, self._solve(year, prices, limit, near, gap, seconds)
        return self._priced[key][1]

    def _solve(
        self, year: int, prices: Matrix, terms: tuple[Term, ...], near: Footprint, gap: float, seconds: float
    ) -> Outcome:
        problem = self.years.problems[year]
        costs = np.zeros(self.years.steps.costs.shape[:2])
        costs[self.pool.sites] = prices
        tariff = replace(problem.tariff, terms=(*problem.tariff.terms, OneOffCosts(costs, 1.0), *terms))
        # The roadmap's bound speaks of the candidates. Whether those are a shortlist is said once, at the end.
        rules = replace(problem.rules, allowed=np.isin(np.arange(len(costs)), problem.rules.candidates))
        settings = replace(problem.settings, gap=gap, time_limit=seconds)
        hubs = [problem.dataset.sites.ids[site] for site, state in zip(self.pool.sites, near, strict=False) if state]
        priced = replace(problem, tariff=tariff, rules=rules, settings=settings).at_level(self.years.alpha)
        return find_networks(priced, hubs, cancelled=self._stop if self.path else self._stop.cancelled).crisp

    def _solve_path(self, path: Sequence[Footprint], stop: Stop, gap: float = _FIRST_GAP, patience: float = 1) -> bool:
        """Whether anything was left to solve. The last year goes first, since it is the likeliest to fail."""
        pool, gap, has_worked = self.pool, max(gap, self._gap / 3), False
        for year, footprint in reversed(list(enumerate(path))):
            known = pool.known[year].setdefault(footprint, Known())
            is_settled = known.bound >= known.value * (1 - gap) and known.gap < np.inf
            if is_settled or known.gap <= gap or (self._stop() and (self.path or self._stop.cancelled())):
                continue
            has_worked, known.gap = True, gap
            only = np.where(np.arange(pool.costs.shape[1]) == np.array(footprint)[:, None], 0.0, np.inf)
            seconds = min(patience * _SECONDS_FOR_A_FOOTPRINT, stop.remaining / (year + 2))
            try:
                outcome = self._solve(year, only, (), footprint, gap, seconds)
            except NoNetworkError as error:
                known.bound = np.inf if error.proven else known.bound
                break
            known.bound = max(known.bound, outcome.bound)
            pool.admit(outcome.network)
        self._take_stock()
        return has_worked

    def _take_stock(self) -> None:
        self.value, self.path = self.pool.cheapest_path(self.pool.values())
        self._on_progress()

    def _grow(self, stop: Stop) -> bool:
        """Add the footprints that make one move earlier, later or not at all, and those on the way between two."""
        pool, path = self.pool, self.path or self._proposed
        seen = [set(states) for states in zip(pool.today, *path, *self._proposed, strict=True)]
        moved = (
            (*one[:site], state, *one[site + 1 :])
            for one in set(path)
            for site, states in enumerate(seen)
            for state in states
        )
        has_grown = pool.add(sorted(moved))
        ends = [*pairwise([pool.today, *path]), *zip(path, self._proposed, strict=False), (pool.today, path[-1])]
        for pair in ends:
            if pair not in self._bridged and not (stop() and self.path):
                self._bridged.add(pair)
                has_grown |= pool.add(self._on_the_way(*pair))
        return has_grown

    def _on_the_way(self, start: Footprint, end: Footprint) -> Iterator[Footprint]:
        """After each number of moves, the most promising footprint with each number of hubs."""
        rules, reached = self.years.whole.rules, [start]
        while reached and not self._stop.cancelled():
            by_count: dict[int, set[Footprint]] = {}
            for one, site in product(reached, np.flatnonzero(np.array(start) != end).tolist()):
                moved = (*one[:site], end[site], *one[site + 1 :])
                if moved != one and rules.fewest - 1 <= (count := len(moved) - moved.count(CLOSED)) <= rules.most + 1:
                    by_count.setdefault(count, set()).add(moved)
            reached = [min(sorted(group), key=lambda one: self.pool.rough(one).sum()) for group in by_count.values()]
            yield from reached

    def _prove(self) -> None:
        """With every footprint in the pool, the cheapest path at the bounds is a bound. Solving that path raises it."""
        pool = self.pool
        if not self._is_proven:
            pool.add(product(*(np.flatnonzero(states).tolist() for states in np.logical_or.reduce(pool.allowed))))
        while not (self._is_proven or self._stop()):
            bound, path = pool.cheapest_path(pool.bounds())
            self.bound = max(self.bound, bound)
            if self._is_proven or not self._solve_path(path, self._stop, self._gap / 3, patience=5):
                return

    def _refusal(self) -> NoNetworkError:
        most, is_proven = self.years.outlook.max_changes, self.bound == np.inf
        finding = "No roadmap exists" if is_proven else "No roadmap was found in the time allowed"
        limit = "with no hub that shrinks" if most is None else f"within the most for changes, {most} a year"
        advice = "" if most is None else " Allow more changes a year, or end a lease sooner."
        return NoNetworkError(
            f"{finding}. Each year alone has a network, but none leads to the next {limit}.{advice}",
            proven=is_proven,
        )
