"""From hubs to a network that keeps within their capacities: prices first, then ties, then routes."""

from dataclasses import replace

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.core.terms.capacities import LOAD_TOLERANCE
from fuzzyhub.solve.auto.case.instance import FoundNetwork, Instance
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.kernels.hub_sets import hub_set_values, seat_rows
from fuzzyhub.solve.kernels.routes import HubLegs
from fuzzyhub.solve.kernels.settling import settle
from fuzzyhub.solve.models.fixed_ties import Routes, reroute

_PRICE_ROUNDS = 24
_MOST_FINE_ROUNDS = 24
_FITS_TO_COMPARE = 3
# The least fine for a unit of overload, as a share of what the average unit pays, and how the fines move.
_LEAST_FINE = 0.02
_FINE_GROWTH = 1.8
_FINE_RELIEF = 0.3


def estimate(instance: Instance, hubs: Indices, guess: Vector, prices: Vector, cutoff: float) -> float:
    """About what these hubs cost within their capacities, or at least the cutoff. It improves `prices` in place."""
    prices *= instance.least_loads.capacities[hubs] < np.inf
    return float(
        hub_set_values(instance.arrays, instance.steps, hubs[None], guess, _PRICE_ROUNDS, cutoff, prices[None])[0]
    )


def good_network(
    instance: Instance, hubs: Indices, guess: Vector, stop: Stop, prices: Vector | None = None, cutoff: float = np.inf
) -> FoundNetwork | None:
    """The best that can be found quickly, or None if the rules allow none, or capacities lift it above the cutoff."""
    order = np.argsort(hubs)
    hubs, prices = hubs[order], np.zeros(len(hubs)) if prices is None else prices[order]
    if not instance.is_limited:
        value, ties = instance.good_ties(instance.legs(hubs), guess, polish=not stop())
        return FoundNetwork(value, hubs, ties, prices, instance.allocates_exactly) if value < np.inf else None
    if not instance.least_loads.holds(hubs):
        prices[:] = 0.0
    elif not estimate(instance, hubs, guess, prices, cutoff) < cutoff:
        return None
    value, ties = instance.good_ties(instance.legs(hubs, prices), guess, polish=False)
    return mended(instance, hubs, ties, prices, stop, cutoff) if value < np.inf else None


def mended(
    instance: Instance, hubs: Indices, ties: Indices, prices: Vector, stop: Stop, cutoff: float
) -> FoundNetwork | None:
    """A network near the given ties that fits, or else one that is overloaded as little as was found."""
    sides, best = instance.sides, None
    if not sides.tied or (not sides.paired and (sides.has_direct_lanes or not sides.near_counts)):
        return routed(instance, hubs, ties, prices, stop, cutoff)[0]
    if instance.is_limited and not instance.least_loads.holds(hubs):
        return routed(instance, hubs, ties, prices, stop, cutoff)[0]
    for keeps_room_for_transfers in (True,) if sides.paired or instance.rows_stand_alone else (True, False):
        settled = _settled(instance, hubs, ties.copy(), prices, keeps_room_for_transfers)
        found = routed(instance, hubs, settled, prices, stop, cutoff)[0]
        best = found if found and found.beats(best) else best
        if best and not best.overload:
            break
    return best


def routed(
    instance: Instance, hubs: Indices, ties: Indices, prices: Vector, stop: Stop, cutoff: float = np.inf
) -> tuple[FoundNetwork | None, float]:
    """These ties on their best routes, overloaded if none fit below the cutoff, and a bound on their objective."""
    arrays, legs, is_only = instance.arrays, instance.legs(hubs), not instance.sides.tied
    value, slots, loads = instance.tied_value(legs, ties)
    if not value < np.inf:
        return None, np.inf
    excess = np.maximum(loads - instance.least_loads.capacities[hubs] * (1 - LOAD_TOLERANCE / 2), 0.0).sum()
    can_reroute = instance.is_limited and not instance.rows_stand_alone and (len(arrays.direct) or not arrays.paired)
    if not excess:
        # Of two routes that cost the same, the core may take the one that does not fit.
        routes = Routes(np.arange(len(slots[0])), slots[0], slots[1], np.ones(len(slots[0]))) if can_reroute else None
        return FoundNetwork(value, hubs, ties, prices, is_only, routes), value
    overloaded = FoundNetwork(value, hubs, ties, prices, overload=float(excess / arrays.sent.sum()))
    if not can_reroute or not instance.least_loads.holds(hubs):
        return overloaded, np.inf
    found = reroute(
        arrays,
        legs,
        lambda at: instance.tied_value(instance.legs(hubs, at), ties),
        prices,
        min(cutoff, instance.ceiling),
        stop,
    )
    if found.routes is None:
        return overloaded, found.bound
    is_exact = is_only and found.bound >= found.value * (1 - 1e-9)
    return replace(
        overloaded, value=found.value, prices=found.prices, exact=is_exact, routes=found.routes, overload=0.0
    ), found.bound


def _settled(instance: Instance, hubs: Indices, ties: Indices, prices: Vector, keeps_room: bool) -> Indices:
    """Fines for overload rise until the ties fit, and then fall, so that the search passes in and out of what fits."""
    arrays, rows = instance.arrays, np.arange(instance.rows)
    legs = instance.legs(hubs, None if arrays.paired else prices)
    if (options := instance.options(legs)) is None:
        return ties
    ranked, plain = options
    if not arrays.paired:
        plain -= arrays.sent[:, None] * prices
    seating = seat_rows(arrays, legs, instance.steps, ranked, plain, ties)
    value, _, loads = instance.tied_value(legs, ties)
    seating.room[:], seating.loads[:] = instance.least_loads.capacities[hubs] * (1 - LOAD_TOLERANCE / 2), loads
    if len(arrays.direct) or not instance.is_limited:
        seating.room[:] = np.inf
    elif not arrays.paired:
        seating.weights[:], sure = _sure_loads(instance, legs)
        if not keeps_room:
            seating.loads[:] = sure + np.bincount(ties, seating.weights[rows, ties], len(hubs))
    seating.fines[:] = np.maximum(prices, _LEAST_FINE * (value / arrays.sent.sum() if 0 < value < np.inf else 1.0))
    fitting: list[tuple[float, Indices]] = []
    for _ in range(_MOST_FINE_ROUNDS):
        settle(arrays, legs, seating, instance.is_limited)
        if (is_over := seating.loads > seating.room).any():
            seating.fines[:] *= np.where(is_over, _FINE_GROWTH, _FINE_GROWTH**0.5)
            continue
        cost = instance.tied_value(legs, ties)[0] if arrays.paired else seating.costs[rows, ties].sum()
        fitting.append((cost, ties.copy()))
        if len(fitting) == _FITS_TO_COMPARE or np.isinf(seating.room).all():
            break
        seating.fines[:] *= _FINE_RELIEF
    return min(fitting, key=lambda fit: fit[0])[1] if fitting else ties


def _sure_loads(instance: Instance, legs: HubLegs) -> tuple[np.ndarray, Vector]:
    """What each row adds to each hub's load, beside what every hub gets as the far hub of its own site's lanes."""
    arrays, count = instance.arrays, len(legs.hubs)
    slots = np.full(arrays.far.shape[1] + 1, -1)
    slots[arrays.own_ends[legs.hubs]] = np.arange(count)
    lanes = np.flatnonzero(slots[arrays.ends] >= 0)
    own_flows = np.zeros((instance.rows, count))
    own_flows[arrays.rows[lanes], slots[arrays.ends[lanes]]] = arrays.far_counts * arrays.flows[lanes]
    return arrays.sent[:, None] - own_flows, own_flows.sum(axis=0)
