"""Good networks under whole trucks: shake the hubs, then anneal the ties, the relays and the hubs' places."""

from dataclasses import dataclass

import numpy as np

from fuzzyhub.core.base.arrays import Indices
from fuzzyhub.solve.kernels.line_annealing import anneal
from fuzzyhub.solve.kernels.lines import NO_RELAY, Layout
from fuzzyhub.solve.lines.tables import LineTables

# Temperatures, as shares of what one hub's part of a good network costs.
_HEAT = np.array([3e-3, 1e-4])
# Ties settle in the cold, but relays come loose only in the heat, so each run draws its own first temperature.
_HEAT_RANGE = 12.0
# Fines for a unit of overload, as multiples of what the average unit costs.
_FINES = np.array([0.3, 30.0])
_STEPS_PER_CHOICE = 60
_MOST_WORK = 2e7


@dataclass(frozen=True, eq=False)
class Annealed:
    """A network with an `overload` does not fit."""

    overload: float
    value: float
    layout: Layout

    @property
    def merit(self) -> tuple[float, float]:
        return self.overload, self.value

    @property
    def hub_set(self) -> tuple[int, ...]:
        return tuple(sorted(self.layout.hubs.tolist()))


def annealed(
    tables: LineTables, start: Layout, random: np.random.Generator, effort: float = 1.0, heat: float = 1.0
) -> Annealed:
    """No worse than the start. `effort` multiplies the usual number of steps, and `heat` the first temperature."""
    arrays, count = tables.arrays, len(start.hubs)
    now, best = (Layout(*(np.array(part, dtype=np.int64, order="C") for part in start)) for _ in range(2))
    size = tables.typical_cost(start.hubs)
    steps = min(effort * _STEPS_PER_CHOICE * (len(start.ties) + count**2), _MOST_WORK / (count**2 + 30))
    temperatures, fines = (
        _HEAT * [heat * _HEAT_RANGE ** random.random(), 1.0] * size / count,
        _FINES * size / (tables.case.flows.sum() or 1.0),
    )
    overload, value = anneal(arrays, now, best, int(steps), temperatures, fines, int(random.integers(2**31)))
    return Annealed(overload, value, best)


def first_layout(tables: LineTables, hubs: Indices) -> Layout:
    """Each site at the hub that is cheapest to reach, and every line direct."""
    ties = tables.tie_costs[:, hubs].argmin(axis=1)
    ties[tables.own_rows[hubs]] = np.arange(len(hubs))
    return Layout(hubs, ties, np.full((len(hubs), len(hubs)), NO_RELAY))


def shaken(tables: LineTables, layout: Layout, random: np.random.Generator) -> Layout:
    """With a hub more, a hub less, one in another place, or other relays, as far as the rules allow."""
    rules, count = tables.case.problem.rules, len(layout.hubs)
    movable = np.flatnonzero(~tables.arrays.is_required[layout.hubs])
    others = np.setdiff1d(np.arange(len(tables.candidates)), layout.hubs)
    chances = {
        "add": 1.0 if len(others) and count < rules.most else 0.0,
        "drop": 1.0 if len(movable) and count > rules.fewest else 0.0,
        "swap": 2.0 if len(others) and len(movable) else 0.0,
        "star": 0.5 if tables.trucks.relays and count > 2 else 0.0,
        "hang": 1.0 if tables.trucks.relays and count > 3 else 0.0,
        "keep": 0.3,
    }
    move = random.choice(list(chances), p=np.array(list(chances.values())) / sum(chances.values()))
    if move == "star":
        return _as_star(layout, int(random.integers(count)))
    if move == "hang":
        return _hanging(tables, layout, random)
    if move in ("add", "swap"):
        layout = _with_hub(tables, layout, _promising(tables, layout, others, random))
    if move in ("drop", "swap"):
        apart = tables.by_the_unit[layout.hubs[-1], layout.hubs[movable]]
        is_near = move == "swap" and random.random() < 0.6
        layout = _without_hub(tables, layout, int(movable[apart.argmin()] if is_near else random.choice(movable)))
    return layout


def _promising(tables: LineTables, layout: Layout, others: Indices, random: np.random.Generator) -> int:
    """Of a few candidates at random, the one that would save the sites most on their own legs."""
    costs, drawn = tables.arrays.tie_costs, random.choice(others, random.integers(1, 5))
    paid = costs[np.arange(len(costs)), layout.hubs[layout.ties]]
    return int(drawn[np.maximum(paid[:, None] - costs[:, drawn], 0).sum(axis=0).argmax()])


def _with_hub(tables: LineTables, layout: Layout, hub: int) -> Layout:
    """The new hub starts by hanging from the one that served its site. With a line to each, it would never pay."""
    count, costs, parent = len(layout.hubs), tables.arrays.tie_costs, layout.ties[tables.own_rows[hub]]
    hubs = np.append(layout.hubs, hub)
    ties = np.where(costs[:, hub] < costs[np.arange(len(costs)), layout.hubs[layout.ties]], count, layout.ties)
    ties[tables.own_rows[hubs]] = np.arange(count + 1)
    via = np.pad(layout.via, (0, 1), constant_values=parent if tables.trucks.relays else NO_RELAY)
    via[count, :count][layout.via[parent] != NO_RELAY] = NO_RELAY
    via[:count, count][layout.via[:, parent] != NO_RELAY] = NO_RELAY
    via[[count, parent, count], [parent, count, count]] = NO_RELAY
    return Layout(hubs, ties, via)


def _without_hub(tables: LineTables, layout: Layout, slot: int) -> Layout:
    """The nearest hub takes over what it relayed."""
    kept = np.delete(np.arange(len(layout.hubs)), slot)
    hubs, new_slots = layout.hubs[kept], np.append(np.arange(len(layout.hubs)), NO_RELAY)
    new_slots[kept] = np.arange(len(kept))
    new_slots[slot] = tables.by_the_unit[layout.hubs[slot], hubs].argmin()
    ties = np.where(layout.ties == slot, tables.tie_costs[:, hubs].argmin(axis=1), new_slots[layout.ties])
    return Layout(hubs, ties, _sound(new_slots[layout.via[np.ix_(kept, kept)]]))


def _as_star(layout: Layout, centre: int) -> Layout:
    return layout._replace(via=_sound(np.full(layout.via.shape, centre)))


def _hanging(tables: LineTables, layout: Layout, random: np.random.Generator) -> Layout:
    """One hub keeps only its lines to and from a hub nearby. Single changes of relays seldom get there."""
    count, slot = len(layout.hubs), random.integers(len(layout.hubs))
    nearest_first = np.argsort(
        np.where(np.arange(count) == slot, np.inf, tables.by_the_unit[layout.hubs[slot], layout.hubs])
    )
    parent = nearest_first[min(random.geometric(0.5), count - 1) - 1]
    via = np.where(layout.via == slot, parent, layout.via)
    via[slot], via[:, slot] = parent, parent
    return layout._replace(via=_sound(via))


def _sound(via: Indices) -> Indices:
    """No pair is relayed by one of its own hubs."""
    starts, ends = np.indices(via.shape)
    return np.where((via == starts) | (via == ends) | (starts == ends), NO_RELAY, via)
