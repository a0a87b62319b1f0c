"""The search for one case with whole trucks: its best networks, and a bound on all.

1. The linear relaxation gives a bound, and hubs to start from.
2. Annealing finds networks. Each is costed again by the bill before it counts.
3. The relaxation lists its best sets of hubs, and the bound of each is raised above that of the sets not listed.
   A small case lists every set, and is proven.
"""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import combinations

import numpy as np

from fuzzyhub.core.base.errors import NoNetworkError
from fuzzyhub.core.model.problem import Case
from fuzzyhub.core.networks.bill import objective
from fuzzyhub.core.networks.checks import fits, obeys_rules
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.networks.refusals import no_fit, shortfall
from fuzzyhub.core.networks.relays import with_cheapest_relays
from fuzzyhub.core.networks.routing import route
from fuzzyhub.core.results.solution import SMALLEST_GAP, Outcome, relative_gap
from fuzzyhub.solve.auto.case.instance import HubSet, Instance
from fuzzyhub.solve.auto.case.sides import Sides
from fuzzyhub.solve.auto.tree.search import Search, run_round
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.kernels.lines import Layout
from fuzzyhub.solve.lines.annealing import Annealed, annealed, first_layout, shaken
from fuzzyhub.solve.lines.closing import close_hubs
from fuzzyhub.solve.lines.relaxation import relaxed_case
from fuzzyhub.solve.lines.tables import LineTables

_MOST_SETS_TO_LIST_ALL = 300
_MOST_SITES_TO_LIST_ALL = 12
# Rows × hubs². Beyond this, HiGHS takes too long over one set of hubs to be of use.
_LARGEST_MODEL = 4000
_SHAKES_AT_ONCE = 8
_SETS_AT_ONCE = 4
_MOST_PARENTS = 40
_LINEAR_TOLERANCE = 2e-4
_FIRST_LISTED = 4
_FIRST_NODES = 20
# What HiGHS's own tolerances can put between its bound and the true cost of the optimum that it proved.
_SOLVER_NOISE = 1e-7


class LineSearch:
    """Finds the `keep` best sets of hubs. `outside_bound` is any bound that is known from elsewhere."""

    def __init__(self, case: Case, stop: Stop, keep: int = 1) -> None:
        self.case, self.stop, self.keep = case, stop, keep
        self.tables, self.outside_bound = LineTables(case), np.inf if shortfall(case) else 0.0
        self._tolerance = max(case.problem.settings.gap, SMALLEST_GAP)
        self._random = np.random.default_rng(0)
        self._parents: dict[HubSet, Annealed] = {}
        self._networks: dict[HubSet, tuple[float, Network]] = {}
        # No set of hubs costs less than its entry in `_set_bounds` or, if it has none, than `_floor`.
        self._set_bounds: dict[HubSet, float] = {}
        self._floor = 0.0
        self._relaxed_hubs: list[HubSet] = []

    @property
    def best(self) -> list[Outcome]:
        """The bound of the i-th holds for the i-th best of all sets of hubs."""
        found = sorted(self._networks.values(), key=lambda entry: entry[0])[: self.keep]
        bounds = sorted([*self._set_bounds.values(), *[self._floor] * self.keep])
        paired = zip(found, bounds, strict=False)
        return [Outcome(network, min(max(bound, self.outside_bound), value)) for (value, network), bound in paired]

    @property
    def value(self) -> float:
        return min((value for value, _ in self._networks.values()), default=np.inf)

    @property
    def bound(self) -> float:
        """It is infinite if no network exists."""
        bound = max(min([self._floor, *self._set_bounds.values()]), self.outside_bound)
        return np.inf if bound >= self.tables.ceiling else min(bound, self.value)

    @property
    def done(self) -> bool:
        bounds = sorted([*self._set_bounds.values(), *[self._floor] * self.keep])[: self.keep]
        values = sorted(value for value, _ in self._networks.values()) + [self.tables.ceiling] * self.keep
        gaps = (
            relative_gap(value, max(bound, self.outside_bound)) for value, bound in zip(values, bounds, strict=False)
        )
        return all(gap <= (self._tolerance if place < len(self._networks) else 0) for place, gap in enumerate(gaps))

    @property
    def leaders(self) -> list[Annealed]:
        return sorted(self._parents.values(), key=lambda one: one.merit)

    def refusal(self) -> NoNetworkError:
        """Why there is no network."""
        routings = (route(self.case.problem, self.tables.network(one.layout)) for one in self.leaders[:3])
        return shortfall(self.case) or no_fit(
            self.case, self.bound == np.inf, next(filter(obeys_rules, routings), None)
        )

    def adapt(self, layouts: Sequence[Layout], threads: ThreadPoolExecutor) -> None:
        """Try networks from elsewhere, such as another level, gently."""
        self._anneal(layouts, threads, heat=0.1)

    def shake(self, times: int, threads: ThreadPoolExecutor) -> None:
        """The better a network, the more often it is shaken. The best one is then annealed at length."""
        for _ in range(math.ceil(times / _SHAKES_AT_ONCE)):
            if self.stop() or not self._parents:
                return
            leaders = self.leaders
            ranks = self._random.geometric(0.25, _SHAKES_AT_ONCE) - 1
            self._anneal(
                [shaken(self.tables, leaders[rank % len(leaders)].layout, self._random) for rank in ranks], threads
            )
        self._anneal(
            [one.layout for one in (self.leaders * 2)[: max(self.keep, 2)]], threads, effort=max(1.0, times / 8)
        )

    def bounding(self, threads: ThreadPoolExecutor) -> Iterator[None]:
        """Raises the bound, pausing after each piece of work. It ends when it can do no more."""
        if every_set := self._every_set():
            self._set_bounds, self._floor = dict.fromkeys(every_set, 0.0), np.inf
            yield from self._close(np.inf, None, threads)
            return
        instance, listed, nodes = self._relaxed_instance(), 1, _FIRST_NODES
        while True:
            yield from self._list(instance, listed, threads)
            if len(self.tables.sites) * max(map(len, self._relaxed_hubs), default=0) ** 2 > _LARGEST_MODEL:
                return
            yield from self._close(self._floor, nodes, threads)
            if self._below(self._floor, list(self._set_bounds)):
                nodes *= 4
            elif self._floor >= self._cutoff:
                return
            else:
                listed = max(_FIRST_LISTED, 3 * listed)

    @property
    def _cutoff(self) -> float:
        """A set of hubs whose bound reaches this cannot be among the best."""
        values = sorted(value for value, _ in self._networks.values())
        return values[self.keep - 1] * (1 - 0.99 * self._tolerance) if len(values) >= self.keep else self.tables.ceiling

    def _anneal(
        self, layouts: Sequence[Layout], threads: ThreadPoolExecutor, effort: float = 1.0, heat: float = 1.0
    ) -> None:
        randoms = self._random.spawn(len(layouts))
        for found in threads.map(partial(annealed, self.tables, effort=effort, heat=heat), layouts, randoms):
            if found.hub_set not in self._parents or found.merit < self._parents[found.hub_set].merit:
                self._parents[found.hub_set] = found
                known = self._networks.get(found.hub_set, (np.inf,))[0]
                if not found.overload and found.value < min(known, self._cutoff / (1 - self._tolerance)):
                    self._admit(found.layout)
        self._parents = {one.hub_set: one for one in self.leaders[: max(_MOST_PARENTS, self.keep)]}

    def _admit(self, layout: Layout) -> None:
        """A network counts only as the bill finds it."""
        routing, hub_set = route(self.case.problem, self.tables.network(layout)), tuple(sorted(layout.hubs.tolist()))
        if obeys_rules(routing) and fits(routing, self.case.flows):
            value = objective(routing, self.case)
            if value < self._networks.get(hub_set, (np.inf,))[0] * (1 - 1e-12):
                self._networks[hub_set] = value, routing.network

    def _every_set(self) -> list[HubSet]:
        """All the sets of hubs that the rules allow, if the case is small enough to prove that way."""
        rules, is_required = self.case.problem.rules, self.tables.arrays.is_required
        kept, free = np.flatnonzero(is_required).tolist(), np.flatnonzero(~is_required).tolist()
        counts = range(max(rules.fewest - len(kept), 0), rules.most - len(kept) + 1)
        if (
            len(self.tables.sites) > _MOST_SITES_TO_LIST_ALL
            or sum(math.comb(len(free), count) for count in counts) > _MOST_SETS_TO_LIST_ALL
        ):
            return []
        return [tuple(sorted([*kept, *more])) for count in counts for more in combinations(free, count)]

    def _relaxed_instance(self) -> Instance:
        case = relaxed_case(self.tables)
        return Instance(Sides(case.problem), case)

    def _list(self, instance: Instance, count: int, threads: ThreadPoolExecutor) -> Iterator[None]:
        """Have the relaxation find its `count` best sets of hubs, and a bound on all others."""
        if len(self._relaxed_hubs) >= count:
            return
        starts = self._relaxed_hubs or [one.hub_set for one in self.leaders[:1]]
        search = Search(instance, map(np.array, starts), _LINEAR_TOLERANCE, self.stop, count, afresh=not starts)
        while not search.done:
            run_round([search], threads)
            self.outside_bound = max(self.outside_bound, search.bound)
            yield
        if search.best and not self._relaxed_hubs:
            linear_plan = self.tables.layout(with_cheapest_relays(self.case, search.network(search.best[0])))
            self._anneal([linear_plan] * 2, threads, effort=4.0, heat=0.5)
        fresh = [found.hubs for found in search.best if found.key not in self._relaxed_hubs]
        self._relaxed_hubs, floor = [found.key for found in search.best], search.floor
        for found in search.best:
            own = min(floor, found.value * (1 - _LINEAR_TOLERANCE))
            self._set_bounds[found.key] = max(self._set_bounds.get(found.key, self._floor), own)
        self._floor = max(self._floor, floor)
        self._set_bounds |= {
            key: max(bound, floor) for key, bound in self._set_bounds.items() if key not in self._relaxed_hubs
        }
        self._anneal([first_layout(self.tables, hubs) for hubs in fresh[: 2 * _SHAKES_AT_ONCE]], threads)

    def _close(self, enough: float, most_nodes: int | None, threads: ThreadPoolExecutor) -> Iterator[None]:
        """Raise each listed set's bound to `enough`, or to the cutoff. The lowest go first."""
        close = partial(close_hubs, self.tables, gap=self._tolerance / 2, most_nodes=most_nodes, stop=self.stop)
        waiting = sorted(self._set_bounds, key=self._set_bounds.__getitem__)
        while waiting := self._below(enough, waiting):
            batch, waiting = waiting[:_SETS_AT_ONCE], waiting[_SETS_AT_ONCE:]
            cutoffs = [min(enough, self._cutoff_for(key)) for key in batch]
            answers = threads.map(close, map(np.array, batch), cutoffs)
            for key, (layout, bound) in zip(batch, answers, strict=True):
                if layout:
                    self._admit(layout)
                value = self._networks.get(key, (np.inf,))[0]
                self._set_bounds[key] = max(
                    self._set_bounds[key], value if bound >= value * (1 - _SOLVER_NOISE) else bound
                )
            yield

    def _below(self, enough: float, hub_sets: list[HubSet]) -> list[HubSet]:
        return [key for key in hub_sets if self._set_bounds[key] < min(enough, self._cutoff_for(key))]

    def _cutoff_for(self, hub_set: HubSet) -> float:
        return min(self._cutoff, self._networks.get(hub_set, (np.inf,))[0] * (1 - 0.99 * self._tolerance))
