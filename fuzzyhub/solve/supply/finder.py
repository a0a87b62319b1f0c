"""The best networks found for one case, and the making of a network from a design."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from fuzzyhub.core.base.arrays import Mask, Vector
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.networks.bill import objective
from fuzzyhub.core.networks.checks import fits, obeys_rules
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.networks.routing import route
from fuzzyhub.core.networks.sourcing import with_cheapest_sizes, with_cheapest_supply
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.supply.designs import Neighbours, core_of, firmer, rounded
from fuzzyhub.solve.supply.master import promising_designs
from fuzzyhub.solve.supply.model import RegionModel
from fuzzyhub.solve.supply.relaxation import Ascent, Cut, Relaxation
from fuzzyhub.solve.supply.tables import CLOSED, Design, Region
from fuzzyhub.solve.supply.tying import good_ties

_STEPS_FOR_A_DESIGN = 80
_HUBS_OFFERED_TO_A_ROW = 6
_TYING_TRIES = 2
_CUTS_KEPT = 40
_DIVES = 3
# As `Relaxation.work` counts it: making a network, for each pair and at least, and a small programme.
_WORK_FOR_A_PAIR, _WORK_OF_A_NETWORK, WORK_OF_A_PROGRAMME = 200, 5e5, 1e7


@dataclass(frozen=True)
class Found:
    value: float
    network: Network


class Finder:
    """`best` has the `keep` cheapest networks with distinct hubs. `prices` are the multipliers of the best design."""

    def __init__(self, relaxation: Relaxation, stop: Stop, keep: int) -> None:
        self._relaxation, self._tables, self._stop, self._keep = relaxation, relaxation.tables, stop, keep
        self.best: list[Found] = []
        self.prices: Vector | None = None
        self._tried: set[Design] = set()
        self._cuts: list[Cut] = []
        self._random = np.random.default_rng(0)

    @property
    def cutoff(self) -> float:
        """What a network must cost less than, to be kept."""
        return self.best[-1].value if len(self.best) == self._keep else np.inf

    def offer(self, network: Network) -> float:
        """Its objective, which is infinite unless it keeps to every rule."""
        case = self._tables.case
        routing = route(case.problem, network)
        if not (obeys_rules(routing) and fits(routing, case.flows)):
            return np.inf
        value = objective(routing, case)
        rivals = [found for found in self.best if found.network.hubs == network.hubs]
        if all(value < found.value * (1 - 1e-12) for found in rivals):
            others = [found for found in self.best if found not in rivals]
            self.best = sorted([*others, Found(value, network)], key=lambda found: found.value)[: self._keep]
        return value

    def offer_solved(self, network: Network) -> float:
        """A programme's network. Its supply may have counted on shares that differ by customer."""
        with suppress(ValueError):  # It lacks a source only for a product of which nothing is planned.
            if (value := self.offer(network)) < np.inf and self._tables.is_proportional:
                return value
        return self._offer_supplied(network, np.array(self._tables.design_of(network).running))

    def try_design(self, design: Design, start: Vector) -> Vector | None:
        """Unless it was tried before, the multipliers of its bound. It is made a network if that leaves hope."""
        tables = self._tables
        if design in self._tried or not tables.holds(design):
            return None
        self._tried.add(design)
        region, cutoff, before = Region.of(design, tables.root.options.shape[1]), self.cutoff, self.best[:1]
        ascent = self._relaxation.ascend(region, start, cutoff, _STEPS_FOR_A_DESIGN, self._stop)
        if ascent.bound < cutoff:
            if cutoff < np.inf:
                more = 2 * _STEPS_FOR_A_DESIGN
                ascent = self._relaxation.ascend(region, ascent.multipliers, cutoff, more, self._stop, ascent.step)
            if ascent.bound < cutoff:
                self._relaxation.work += _WORK_OF_A_NETWORK + _WORK_FOR_A_PAIR * len(region.alive) * len(tables.volumes)
                (self._tie if tables.is_tied else self._split)(design, region, ascent.multipliers)
        if self.best[:1] != before:
            self.prices = ascent.multipliers
        return ascent.multipliers

    def try_near(self, region: Region, ascent: Ascent) -> None:
        """With no network yet, more hubs are tried until one fits."""
        for threshold in (0.5, 0.25, 0.1, 0.01):
            if ascent.bound < np.inf:
                self.try_design(rounded(self._tables, region, ascent, threshold), ascent.multipliers)
            if self.best:
                return

    def diving(self, start: Vector) -> Iterator[None]:
        """Settle a few choices at a time, so that the relaxation can fit the others to them. Each dive differs."""
        for _ in range(_DIVES):
            region, multipliers = self._tables.root, start
            while True:
                ascent = self._relaxation.ascend(
                    region, multipliers, self.cutoff, _STEPS_FOR_A_DESIGN, self._stop, 0.03
                )
                if ascent.bound >= self.cutoff:
                    break
                if region.has_its_hubs:
                    self.try_near(region, ascent)
                if region.is_one_design:
                    break
                region, multipliers = firmer(self._tables, region, ascent, self._random), ascent.multipliers
                yield

    def improving(self, guide: Cut, margin: float) -> Iterator[None]:
        """Try the best design's neighbours, one for each step, as long as any could be cheaper by the margin."""
        tables, leader = self._tables, None
        while True:
            while not self.best or self.prices is None or self.best[0] is leader:
                self._relaxation.work += _WORK_OF_A_NETWORK
                yield
            leader = self.best[0]
            neighbours = Neighbours(tables, tables.design_of(leader.network), guide)
            self._cuts.append(self._relaxation.cut(self.prices, tables.root))
            for cut in self._cuts[-_CUTS_KEPT:]:
                neighbours.learn(cut)
            while self.best[0] is leader:
                if (design := neighbours.take(self.cutoff * (1 - margin))) is None:
                    break
                if (multipliers := self.try_design(design, self.prices)) is not None:
                    neighbours.learn(self._learn(multipliers))
                    yield

    def recombining(self, guide: Cut, margin: float) -> Iterator[None]:
        """Try what the cuts favour among the best design's choices and a few likely others, without end."""
        tables = self._tables
        while True:
            self._relaxation.work += WORK_OF_A_PROGRAMME
            if self.best and self.prices is not None and self.cutoff < np.inf and tables.total:
                core = core_of(tables, tables.design_of(self.best[0].network), guide, self._random)
                cuts, cutoff = [guide, *self._cuts[-_CUTS_KEPT:]], self.cutoff * (1 - margin)
                for design in promising_designs(tables, core, cuts, cutoff, self._stop)[:3]:
                    if (multipliers := self.try_design(design, self.prices)) is not None:
                        self._learn(multipliers)
                        yield
            yield

    def _learn(self, multipliers: Vector) -> Cut:
        self._cuts = [*self._cuts[-_CUTS_KEPT:], self._relaxation.cut(multipliers, self._tables.root)]
        return self._cuts[-1]

    def _tie(self, design: Design, region: Region, multipliers: Vector) -> None:
        tables, hubs, options = self._tables, region.alive, np.array(design.options)
        costs, margins = self._relaxation.priced_costs(multipliers, region)
        rooms, prices = tables.rooms[hubs, options[hubs]], np.append(margins, multipliers[-1])
        tries = [good_ties(tables, hubs, rooms, costs, prices, self._random) for _ in range(_TYING_TRIES)]
        if found := min(filter(None, tries), key=lambda one: one[1], default=None):
            network = tables.network(options, 1.0 * (np.arange(len(hubs))[:, None] == found[0]))
            self._offer_supplied(network, region.may)

    def _split(self, design: Design, region: Region, multipliers: Vector) -> None:
        tables, (costs, margins) = self._tables, self._relaxation.priced_costs(multipliers, region)
        priced = costs + margins[:, None] * tables.weights + multipliers[-1] * tables.far[region.alive]
        near = priced <= np.sort(priced, axis=0)[:_HUBS_OFFERED_TO_A_ROW][-1]
        size = self.best[0].value if self.best else rough_size(self._relaxation)
        for kept in (near, np.ones_like(near))[: 1 if near.all() else 2]:
            model = RegionModel(tables, region, size or 1.0, kept=kept, must_bound=False)
            if (values := model.solve(self._stop, 0.0).values) is not None:
                self.offer_solved(model.network(values))
                return

    def _offer_supplied(self, network: Network, running: Mask) -> float:
        case = self._tables.case
        try:
            network = with_cheapest_supply(case, replace(network, supply=()), running)
        except InputError:  # The plants that run cannot reach one of the hubs.
            return np.inf
        return self.offer(with_cheapest_sizes(case, network))


def rough_size(relaxation: Relaxation) -> float:
    """About what a network costs, where none is known."""
    tables = relaxation.tables
    return float(relaxation.first_multipliers()[: len(tables.volumes)].sum()) or 1.0


def with_hubs(relaxation: Relaxation, hubs: Mask) -> Region:
    root = relaxation.tables.root
    options = root.options & hubs[:, None]
    options[:, CLOSED] = root.options[:, CLOSED] & ~hubs
    return replace(root, options=options)
