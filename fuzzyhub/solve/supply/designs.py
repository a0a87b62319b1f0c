"""Designs to try: one near to what a relaxation chose, and those a change or two away from a good one."""

from collections.abc import Iterator

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Vector
from fuzzyhub.solve.supply.relaxation import Ascent, Cut
from fuzzyhub.solve.supply.tables import CLOSED, Design, Region, SupplyTables

_FREED = 4, 16
_SETTLED_SHARE = 0.2
_RARELY = 0.03


def rounded(tables: SupplyTables, region: Region, ascent: Ascent, threshold: float) -> Design:
    """What was chosen more often than the threshold, and then whatever else it takes to hold the flow."""
    rules, allowed = tables.case.problem.rules, region.options[:, :CLOSED]
    liked = np.where(allowed.any(axis=1), 1 - ascent.options[:, CLOSED] + ~region.options[:, CLOSED], -1.0)
    order = np.argsort(-liked, kind="stable")[: allowed.any(axis=1).sum()]
    count = min(max(int((liked > threshold).sum()), rules.fewest), rules.most)
    often = np.where(allowed, ascent.options[:, :CLOSED], -1.0)
    sizes, rooms = often.argmax(axis=1), tables.rooms[np.arange(len(liked)), often.argmax(axis=1)]
    while rooms[order[:count]].sum() < tables.total:
        hubs = order[:count]
        larger = np.where(tables.rooms[hubs] > rooms[hubs, None], often[hubs], -1.0)
        slot, size = np.unravel_index(larger.argmax(), larger.shape)
        if count < min(rules.most, len(order)) and liked[order[count]] >= larger.max():
            count += 1
        elif larger.max() >= 0:
            sizes[hubs[slot]], rooms[hubs[slot]] = size, tables.rooms[hubs[slot], size]
        else:
            break
    options = np.full(len(liked), CLOSED)
    options[order[:count]] = sizes[order[:count]]
    return Design(tuple(options.tolist()), tuple(_running(tables, region, ascent.running, threshold).tolist()))


def _running(tables: SupplyTables, region: Region, shares: Vector, threshold: float) -> Mask:
    running = region.must | (region.may & (shares > threshold))
    for plant in np.argsort(-shares, kind="stable"):
        lacking = running @ tables.product_rooms < tables.wanted
        if running @ tables.plant_rooms < tables.total or tables.product_rooms[plant, lacking].any():
            running[plant] = region.may[plant]
    return running


def firmer(tables: SupplyTables, region: Region, ascent: Ascent, random: np.random.Generator) -> Region:
    """With a share of the open choices made as the relaxation mostly makes them: hubs and plants first, then sizes."""
    options, may, must, rules = region.options.copy(), region.may.copy(), region.must.copy(), tables.case.problem.rules
    shares = ascent.options * random.uniform(0.8, 1.0, (len(options), 1))
    if len(plants := np.flatnonzero(may & ~must)):
        surest = plants[np.argsort(-ascent.running[plants] * random.uniform(0.8, 1.0, len(plants)))]
        surest = surest[: 1 + int(_SETTLED_SHARE * ascent.running[plants].sum())]
        must[surest] = ascent.running[surest] > _RARELY
        may = must | (may & (ascent.running > _RARELY))
    if len(free := np.flatnonzero(options[:, CLOSED] & options[:, :CLOSED].any(axis=1))):
        liked, places = shares[free, :CLOSED].sum(axis=1), rules.most - (~options[:, CLOSED]).sum()
        surest = np.argsort(-liked)[: min(1 + int(_SETTLED_SHARE * liked.sum()), places)]
        options[free[surest[liked[surest] > _RARELY]], CLOSED] = False
        options[free[(liked <= _RARELY) | (places <= 0)], :CLOSED] = False
    elif len(sized := np.flatnonzero(options.sum(axis=1) > 1)):
        surest = sized[np.argsort(-shares[sized].max(axis=1))[: 1 + int(2 * _SETTLED_SHARE * len(sized))]]
        options[surest] = np.eye(options.shape[1], dtype=bool)[np.where(options, shares, -1.0)[surest].argmax(axis=1)]
    return Region(options, may, must)


def core_of(tables: SupplyTables, design: Design, guide: Cut, random: np.random.Generator) -> Region:
    """The design, with a few of its hubs and plants left free, and a few others. Doubtful ones are likelier."""
    root, own = tables.root, Region.of(design, tables.root.options.shape[1])
    values = np.append(guide.values[:, :CLOSED].min(axis=1), guide.plant_values)
    in_use = np.append(~own.options[:, CLOSED], own.may)
    is_plant, is_free = np.arange(len(values)) >= len(own.options), np.zeros(len(values), dtype=bool)
    for group in (in_use & is_plant, ~in_use & is_plant, in_use & ~is_plant, ~in_use & ~is_plant):
        members = np.flatnonzero(group)
        ranks = np.argsort(np.argsort(np.where(in_use[members], -values[members], values[members])))
        drawn = np.argsort((ranks + 3) * random.exponential(size=len(ranks)))
        is_free[members[drawn[: random.integers(*_FREED)]]] = True
    hubs, plants = is_free[~is_plant, None], is_free[is_plant]
    return Region(np.where(hubs, root.options, own.options), own.may | plants, root.must | (own.must & ~plants))


class Neighbours:
    """The designs with one change, or two of which one is to a hub or a plant in use. Cuts rule most of them out."""

    def __init__(self, tables: SupplyTables, design: Design, guide: Cut) -> None:
        self._design, root, rules = design, tables.root, tables.case.problem.rules
        self._options, self._running = options, running = np.array(design.options), np.array(design.running)
        self._hubs, self._new = np.nonzero(root.options & ~Region.of(design, root.options.shape[1]).options)
        self._new[self._new == root.options.shape[1] - 1] = CLOSED
        self._plants, old = np.flatnonzero(~root.must), options[self._hubs]
        rooms, turned = np.column_stack([tables.rooms, np.zeros(len(options))]), 1 - 2 * running[self._plants]
        # A change is to a candidate, or to a plant, or last of all to nothing.
        subjects = np.concatenate([self._hubs, len(options) + self._plants, [-1]])
        in_use = np.concatenate([old != CLOSED, running[self._plants], [True]])
        first, second = np.nonzero(
            in_use[:, None] & (subjects[:, None] != subjects) & ~np.tril(in_use[:, None] & in_use)
        )

        def after(now: float, of_hubs: Vector | Indices | int, of_plants: Vector | int) -> Vector:
            changes = np.concatenate([np.zeros(len(old)) + of_hubs, np.zeros(len(turned)) + of_plants, [0]])
            return now + changes[first] + changes[second]

        counts = after((options != CLOSED).sum(), 1 * (old == CLOSED) - (self._new == CLOSED), 0)
        room = after(
            rooms[np.arange(len(options)), options].sum(), rooms[self._hubs, self._new] - rooms[self._hubs, old], 0
        )
        made = after(running @ tables.plant_rooms, 0, turned * tables.plant_rooms[self._plants])
        kept = (counts >= rules.fewest) & (counts <= rules.most) & (np.minimum(room, made) >= tables.total * (1 - 1e-9))
        self._first, self._second = first[kept], second[kept]
        self._guide = self._values(guide)
        self._bounds = self._guide.copy()

    def learn(self, cut: Cut) -> None:
        self._bounds = np.maximum(self._bounds, self._values(cut))

    def take(self, cutoff: float) -> Design | None:
        """The most promising one that might cost less than the cutoff."""
        scores = np.where(self._bounds < cutoff, self._guide + self._bounds, np.inf)
        if not len(scores) or scores[best := scores.argmin()] == np.inf:
            return None
        self._bounds[best] = np.inf
        options, running = self._options.copy(), self._running.copy()
        for change in (self._first[best], self._second[best]):
            if change < len(self._hubs):
                options[self._hubs[change]] = self._new[change]
            elif change < len(self._hubs) + len(self._plants):
                running[self._plants[change - len(self._hubs)]] ^= True
        return Design(tuple(options.tolist()), tuple(running.tolist()))

    def _values(self, cut: Cut) -> Vector:
        now = cut.values[np.arange(len(self._options)), self._options]
        of_plants = (1 - 2 * self._running[self._plants]) * cut.plant_values[self._plants]
        changes = np.concatenate([cut.values[self._hubs, self._new] - now[self._hubs], of_plants, [0.0]])
        return (
            cut.constant + now.sum() + cut.plant_values @ self._running + changes[self._first] + changes[self._second]
        )


def narrowed(tables: SupplyTables, region: Region, cut: Cut, bound: float, cutoff: float) -> Region:
    """Without the choices that alone would lift the bound to the cutoff. The cut is the one that gave the bound."""
    rules, best = tables.case.problem.rules, cut.values[:, :CLOSED].min(axis=1)
    is_free = region.options[:, CLOSED] & np.isfinite(best)
    free, kept = np.flatnonzero(is_free)[np.argsort(best[is_free], kind="stable")], (~region.options[:, CLOSED]).sum()
    taken = min(max((best[free] < 0).sum(), rules.fewest - kept), rules.most - kept)
    inside, outside = free[:taken], free[taken:]
    make_room = min(0.0 if kept + taken < rules.most else np.inf, -best[inside[-1]] if taken else np.inf)
    fill_place = min(0.0 if kept + taken > rules.fewest else np.inf, best[outside[0]] if len(outside) else np.inf)
    rises = cut.values.copy()
    is_hub = ~region.options[:, CLOSED] | np.isin(np.arange(len(best)), inside)
    rises[is_hub] -= best[is_hub, None]
    rises[inside, CLOSED] += fill_place
    rises[outside, :CLOSED] += make_room
    room = cutoff - bound
    may, must = (
        region.must | (region.may & (cut.plant_values < room)),
        region.must | (region.may & (-cut.plant_values >= room)),
    )
    return Region(region.options & (rises < room), may, must)


def halves(tables: SupplyTables, region: Region, ascent: Ascent) -> Iterator[Region]:
    """Split on what the relaxation is least sure of: a hub or a plant, and once those are clear a hub's size."""
    is_free, shares = region.options[:, CLOSED] & region.options[:, :CLOSED].any(axis=1), ascent.options
    by_room = np.argsort(tables.rooms, axis=1, kind="stable")
    left = np.take_along_axis(region.options[:, :CLOSED], by_room, axis=1)
    smaller = np.take_along_axis(shares[:, :CLOSED] * region.options[:, :CLOSED], by_room, axis=1).cumsum(axis=1)
    divides = left & (left.cumsum(axis=1) < left.sum(axis=1, keepdims=True))
    of_sizes = np.where(divides, 0.7 * np.minimum(smaller, smaller[:, -1:] - smaller), -1.0)
    of_hubs = np.where(is_free, np.minimum(shares[:, CLOSED], 1 - shares[:, CLOSED]) + 1e-3, -1.0)
    of_plants = np.where(region.may & ~region.must, 1.5 * np.minimum(ascent.running, 1 - ascent.running), -1.0)
    if of_plants.max() >= max(of_hubs.max(), of_sizes.max()):
        is_it = np.arange(len(of_plants)) == of_plants.argmax()
        yield Region(region.options, region.may & ~is_it, region.must)
        yield Region(region.options, region.may, region.must | is_it)
        return
    side = np.zeros(region.options.shape[1], dtype=bool)
    if of_hubs.max() >= of_sizes.max():
        hub, side[CLOSED] = int(of_hubs.argmax()), True
    else:
        hub, last = divmod(int(of_sizes.argmax()), of_sizes.shape[1])
        side[by_room[hub, last + 1 :]] = True
    for half in (side, ~side):
        options = region.options.copy()
        options[hub] &= half
        yield Region(options, region.may, region.must)
