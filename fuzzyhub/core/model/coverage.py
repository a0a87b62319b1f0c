"""Legs that a route needs, and that have no cost in the data or lie beyond a limit."""

from collections.abc import Iterator

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask
from fuzzyhub.core.base.notices import Notice, Option
from fuzzyhub.core.data.lanes import POOL, Lanes
from fuzzyhub.core.data.sites import SITES_NAMED
from fuzzyhub.core.model.rules import Rules
from fuzzyhub.core.model.tariff import Limit, Tariff


def missing_cost_faults(tariff: Tariff, lanes: Lanes, rules: Rules) -> Iterator[str]:
    """A cost table may leave out what no route can use. With no cost between any two hubs, there are no transfers."""
    dataset, hubs = tariff.dataset, rules.candidates
    if dataset.unit_costs.pairs is None or dataset.unit_costs.rate is not None:
        return
    legs = [
        (lanes.senders[:, None], hubs, tariff.first_limit),
        (hubs[:, None], lanes.receivers, tariff.last_limit),
    ]
    if dataset.plants != () and has_transfers(tariff, rules):
        legs.append((hubs[:, None], hubs, Limit()))
    if tariff.direct is not None:
        legs.append((lanes.origins, lanes.destinations, tariff.last_limit))
    missing = []
    for starts, ends, limit in legs:
        absent = np.isnan(tariff.cost(starts, ends)) & ~tariff.is_too_far(starts, ends, limit)
        missing.append([np.broadcast_to(part, absent.shape)[absent] for part in (tariff.senders(starts, ends), ends)])
    origins, destinations = np.divmod(np.unique(np.hstack(missing).T @ [len(dataset.sites), 1]), len(dataset.sites))
    yield from dataset.pair_faults(origins, destinations, "cost", "is missing, and a route could use it")
    if len(origins):
        yield Notice(
            "Add those costs, fill them in from coordinates, or say which sites may be hubs.",
            options=[Option("fill_costs", "coordinates"), "only_candidates"],
        )


def has_transfers(tariff: Tariff, rules: Rules) -> bool:
    hubs, costs = rules.candidates, tariff.dataset.unit_costs
    if costs.pairs is None or costs.rate is not None or len(hubs) == 1:
        return True
    return int(np.isfinite(tariff.cost(hubs[:, None], hubs)).sum()) > len(hubs)


def bound_ends(tariff: Tariff, lanes: Lanes) -> tuple[Indices, Indices]:
    """The origins and the destinations of the lanes that cannot go direct, and so need a hub within reach."""
    needs_hubs = ~np.isfinite(tariff.direct_legs(lanes.origins, lanes.destinations))
    return np.unique(lanes.origins[needs_hubs]), np.unique(lanes.destinations[needs_hubs])


def hubs_within_limits(tariff: Tariff, lanes: Lanes, rules: Rules) -> Mask:
    """A row for each end that needs a hub within its limits, and a column for each candidate that is."""
    hubs = rules.candidates
    if not (tariff.first_limit or tariff.last_limit):
        return np.zeros((0, len(hubs)), dtype=bool)
    origins, destinations = bound_ends(tariff, lanes)
    sends = np.isfinite(tariff.first_legs(origins[:, None], hubs))
    receives = np.isfinite(tariff.last_legs(hubs, destinations[:, None]))
    if rules.allocation == "single":
        _, senders, receivers = np.intersect1d(origins, destinations, return_indices=True)
        sends[senders] = receives[receivers] = sends[senders] & receives[receivers]
    return np.vstack([sends, receives])


def stranded_faults(tariff: Tariff, lanes: Lanes, rules: Rules) -> Iterator[str]:
    """Sites that no candidate can serve. Whether p hubs can reach everyone takes a solver."""
    stranded = np.flatnonzero(~hubs_within_limits(tariff, lanes, rules).any(axis=1))
    if not len(stranded):
        return
    origins, destinations = bound_ends(tariff, lanes)
    hubs, names = rules.candidates, tariff.dataset.sites.names
    for row in stranded[:SITES_NAMED]:
        sending = row < len(origins)
        site = origins[row] if sending else destinations[row - len(origins)]
        costs = np.nan_to_num(tariff.cost(site, hubs) if sending else tariff.cost(hubs, site), nan=np.inf)
        limits = [tariff.first_limit if sending else tariff.last_limit]
        if rules.allocation == "single":
            limits = [tariff.first_limit, tariff.last_limit]
        within = " and ".join(dict.fromkeys(tariff.in_words(limit) for limit in limits if limit))
        yield (
            f"No {'proposed' if rules.candidates_are_proposed else 'allowed'} hub is within {within} of "
            f"{'a plant' if site == POOL else names[site]}. The cheapest to "
            f"{'reach' if sending else 'deliver from'} is {names[hubs[costs.argmin()]]}, at a unit cost of "
            f"{costs.min():,.6g}."
        )
    if len(stranded) > SITES_NAMED:
        yield f"The same holds for {len(stranded) - SITES_NAMED:,} more sites."
