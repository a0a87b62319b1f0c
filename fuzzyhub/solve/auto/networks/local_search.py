"""Good networks quickly: move, add or drop one hub at a time, and shake the best network to leave a local optimum."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.solve.auto.case.instance import FoundNetwork, Instance
from fuzzyhub.solve.auto.networks.fitting import estimate, good_network
from fuzzyhub.solve.auto.networks.sketch import Sketch, sketches
from fuzzyhub.solve.control import Stop

_BATCH_WORK = 20_000_000
_NEIGHBOURS = 8
_FITS_PER_MOVE = 2


class Lead(NamedTuple):
    """The hubs that a relaxation opens most, and a longer list of those that it opens in part."""

    hubs: Indices
    others: Indices


class LocalSearch:
    """`is_sketched` says that the sketch is the case itself, so that its quicker swaps are all that is needed."""

    def __init__(self, instance: Instance, stop: Stop) -> None:
        self._instance, self._stop = instance, stop
        self._movable = np.flatnonzero(~instance.sides.required)
        self._fewest = instance.fewest
        if instance.least_loads.binds:
            required = np.flatnonzero(instance.sides.required)
            enough = len(required) + instance.least_loads.hubs_needed(required, self._movable)
            self._fewest = min(max(enough, instance.fewest), instance.most)
        self._sketch: Sketch | None = None
        self.is_sketched = False

    def starts(self, kept: Iterable[Indices], *, afresh: bool) -> Iterator[FoundNetwork]:
        """A network for each given set of hubs, and if asked, or none of those obeys the rules, from each sketch."""
        instance, best = self._instance, None
        for hubs in kept:
            if found := good_network(instance, self._filled(hubs), instance.no_guess, self._stop):
                afresh = afresh or found.overload > 0
                best = found
                yield found
        for sketch in sketches(instance) if afresh or not best else ():
            hubs = sketch.improved(self._filled(np.arange(0)), self._movable, self._fewest, instance.most)
            found = good_network(instance, self._roomy(hubs), instance.no_guess, self._stop)
            if found and (self._sketch is None or found.beats(best)):
                self._sketch, best = sketch, found
                self.is_sketched = (
                    instance.allocates_exactly and abs(sketch.value(hubs) - found.value) <= 1e-12 * found.value
                )
            if found:
                yield found

    def polished(self, hubs: Indices, movable: Indices) -> Indices:
        if self._sketch and self.is_sketched:
            return self._sketch.improved(hubs, movable, self._fewest, self._instance.most)
        return hubs

    def descend(self, start: FoundNetwork, *, wide: bool) -> FoundNetwork:
        """Move each hub to the best site near it, or with `wide` also anywhere, until no move pays."""
        instance, best = self._instance, start
        if self.is_sketched:
            return (
                good_network(instance, self.polished(best.hubs, self._movable), instance.no_guess, self._stop) or best
            )
        for neighbours in (_NEIGHBOURS, instance.candidates) if wide else (_NEIGHBOURS,):
            best = self._descend_among(best, self._movable, neighbours)
        return best

    def follow(self, lead: Lead, guess: Vector) -> FoundNetwork | None:
        """Descend from a relaxation's favourite hubs, at first among those that it opens at all."""
        if not (start := good_network(self._instance, self._roomy(lead.hubs), guess, self._stop)):
            return None
        return self.descend(self._descend_among(start, lead.others, len(lead.others)), wide=False)

    def shake(self, best: FoundNetwork, seed: int) -> FoundNetwork:
        """Move a few hubs at random, and descend from there."""
        random, instance, hubs = np.random.default_rng(seed), self._instance, best.hubs.copy()
        movable, spare = np.flatnonzero(~instance.sides.required[hubs]), self._spare(hubs)
        moves = min(len(movable), len(spare), int(random.integers(1, 4)))
        hubs[random.choice(movable, moves, replace=False)] = random.choice(spare, moves, replace=False)
        start = good_network(instance, self._roomy(hubs), instance.thresholds(best), self._stop)
        return self.descend(start, wide=False) if start else best

    def _descend_among(self, best: FoundNetwork, sites: Indices, neighbours: int) -> FoundNetwork:
        turn, quiet, spare = 0, 0, self._spare(best.hubs, sites)
        while quiet < len(best.hubs) + 2 and not self._stop():
            turn = turn % (len(best.hubs) + 2)
            moved = self._best_of(best, *self._moves(best, turn, spare, neighbours))
            if moved and moved.beats(best):
                best, quiet, spare = moved, 0, self._spare(moved.hubs, sites)
            else:
                quiet += 1
            turn += 1
        return best

    def _moves(self, current: FoundNetwork, turn: int, spare: Indices, neighbours: int) -> tuple[Indices, Matrix]:
        """Hub sets with one hub moved, or after the last hub's turn added, and then dropped, and their first prices."""
        instance, hubs, prices = self._instance, current.hubs, current.prices
        movable, count = ~instance.sides.required[hubs], len(hubs)
        if turn == count + 1:
            kept = ~np.eye(count, dtype=bool)[movable & (count > self._fewest)]
            slots = kept.nonzero()[1].reshape(len(kept), count - 1)
            return hubs[slots], prices[slots]
        if turn == count:
            hubs, prices = np.append(hubs, 0), np.append(prices, 0.0)
            spare = spare if count < instance.most else spare[:0]
            if len(spare) > neighbours:
                self._sketch = self._sketch or sketches(instance)[-1]
                spare = spare[np.argsort(-self._sketch.gains(current.hubs, spare), kind="stable")]
        else:
            spare = (
                spare[np.argsort(instance.sides.apart[hubs[turn], spare], kind="stable")]
                if movable[turn]
                else spare[:0]
            )
        hub_sets = hubs[None].repeat(len(spare), axis=0)
        hub_sets[:, turn] = spare
        hub_sets = (hub_sets[instance.least_loads.holds(hub_sets)] if instance.is_limited else hub_sets)[:neighbours]
        return hub_sets, prices[None].repeat(len(hub_sets), axis=0)

    def _best_of(self, current: FoundNetwork, hub_sets: Indices, prices: Matrix) -> FoundNetwork | None:
        instance, stop, best = self._instance, self._stop, None
        if not len(hub_sets):
            return None
        guess, values = instance.thresholds(current), np.full(len(hub_sets), np.inf)
        cutoff = np.inf if current.overload else current.value
        batch = max(1, _BATCH_WORK // instance.set_work(hub_sets.shape[1]))
        for start in range(0, len(hub_sets), batch):
            if stop():
                return None
            values[start : start + batch] = instance.values(hub_sets[start : start + batch], guess)
        values[~(values < np.inf) | ~instance.least_loads.holds(hub_sets)] = np.inf
        for index in np.flatnonzero(values < cutoff) if instance.is_limited else ():
            values[index] = np.inf if stop() else estimate(instance, hub_sets[index], guess, prices[index], cutoff)
        is_rough = len(guess) > 1 and not instance.is_limited
        for index in np.argsort(values, kind="stable")[: _FITS_PER_MOVE if instance.is_limited else 1]:
            if is_rough or values[index] < cutoff:
                found = good_network(instance, hub_sets[index], guess, stop, prices[index], cutoff)
                best = found if found and found.beats(best) else best
        return best

    def _filled(self, hubs: Indices) -> Indices:
        """The required hubs and the given ones, cut down or filled up to a number that the rules allow."""
        instance, required = self._instance, self._instance.sides.required
        hubs = np.concatenate([np.flatnonzero(required), hubs[~required[hubs]]])[: instance.most]
        if len(hubs) >= self._fewest:
            return hubs
        kept, added = len(hubs), np.random.default_rng(0).permutation(self._spare(hubs))[: self._fewest - len(hubs)]
        hubs = np.concatenate([hubs, added])
        if kept > required.sum():
            hubs = sketches(instance)[-1].improved(hubs, self._spare(hubs[:kept]), len(hubs), len(hubs))
        return hubs

    def _roomy(self, hubs: Indices) -> Indices:
        """Exchange the smallest hubs for the nearest larger ones, until together they could hold the flow."""
        instance, capacities, hubs = self._instance, self._instance.least_loads.capacities, hubs.copy()
        while not instance.least_loads.holds(hubs):
            slot = np.where(instance.sides.required[hubs], np.inf, capacities[hubs]).argmin()
            larger = self._spare(hubs)[capacities[self._spare(hubs)] > capacities[hubs[slot]]]
            if instance.sides.required[hubs[slot]] or not len(larger):
                break
            hubs[slot] = larger[instance.sides.apart[hubs[slot], larger].argmin()]
        return hubs

    def _spare(self, hubs: Indices, among: Indices | None = None) -> Indices:
        spare = np.ones(self._instance.candidates, dtype=bool)
        spare[hubs] = False
        return np.flatnonzero(spare) if among is None else among[spare[among]]
