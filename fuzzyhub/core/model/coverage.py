"""Legs that a route needs, and that have no cost in the data or lie beyond a limit."""

from collections.abc import Iterator

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask
from fuzzyhub.core.base.notices import Notice, Option
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.lanes import POOL, Lanes
from fuzzyhub.core.data.sites import SITES_NAMED
from fuzzyhub.core.model.rules import Rules
from fuzzyhub.core.model.tariff import Tariff
from fuzzyhub.core.terms.card_tariff import CardTariff
from fuzzyhub.core.terms.crossings import NoLocalCrossings
from fuzzyhub.core.terms.limits import DeliveryLimit, FirstLegLimit, LegLimit
from fuzzyhub.core.terms.traffic import LegKind


def missing_cost_faults(tariff: Tariff, lanes: Lanes, rules: Rules) -> Iterator[str]:
    """A cost table may leave out what no route can use. With no cost between any two hubs, there are no transfers."""
    dataset, hubs = tariff.given.dataset, rules.candidates
    if _has_every_cost(dataset):
        return
    legs: list[tuple[LegKind, Indices, Indices]] = [
        ("collection", lanes.senders[:, None], hubs),
        ("delivery", hubs[:, None], lanes.receivers),
    ]
    if dataset.plants != () and has_transfers(tariff, rules):
        legs.append(("transfer", hubs[:, None], hubs))
    if tariff.has_direct_lanes:
        legs.append(("direct", lanes.origins, lanes.destinations))
    missing = []
    for kind, origins, ends in legs:
        starts = tariff.senders(kind, origins, ends)
        absent = np.isnan(tariff.prices(kind, starts, ends)) & ~tariff.forbids(kind, starts, ends)
        missing.append([np.broadcast_to(part, absent.shape)[absent] for part in (starts, ends)])
    origins, destinations = np.divmod(np.unique(np.hstack(missing).T @ [len(dataset.sites), 1]), len(dataset.sites))
    yield from dataset.pair_faults(origins, destinations, "cost", "is missing, and a route could use it")
    if len(origins):
        yield Notice(
            "Add those costs, fill them in from coordinates, or say which sites may be hubs.",
            options=[Option("fill_costs", "coordinates"), "only_candidates"],
        )


def has_transfers(tariff: Tariff, rules: Rules) -> bool:
    hubs = rules.candidates
    if _has_every_cost(tariff.given.dataset) or len(hubs) == 1:
        return True
    return int(np.isfinite(tariff.given.geography.cost(hubs[:, None], hubs)).sum()) > len(hubs)


def _has_every_cost(dataset: Dataset) -> bool:
    costs = dataset.unit_costs
    return costs.pairs is None or (costs.rate is not None and dataset.sites.coordinates is not None)


def limits_in_words(tariff: Tariff, *kinds: type[LegLimit]) -> str:
    words = [limit.in_words for limit in (*map(tariff.term, kinds), tariff.term(NoLocalCrossings)) if limit]
    if DeliveryLimit in kinds and (card := tariff.term(CardTariff)) and np.isfinite(card.card.distances[-1]):
        words.append(f"the rate card's {card.reach.in_words}")
    return " and ".join(dict.fromkeys(words)) or "the rules on legs"


def bound_ends(tariff: Tariff, lanes: Lanes) -> tuple[Indices, Indices]:
    """The origins and the destinations of the lanes that cannot go direct, and so need a hub within reach."""
    needs_hubs = ~np.isfinite(tariff.direct_legs(lanes.origins, lanes.destinations))
    return np.unique(lanes.origins[needs_hubs]), np.unique(lanes.destinations[needs_hubs])


def hubs_within_limits(tariff: Tariff, lanes: Lanes, rules: Rules) -> Mask:
    """A row for each end that needs a hub within its limits, and a column for each candidate that is."""
    hubs = rules.candidates
    if not tariff.can_forbid:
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
    hubs, names = rules.candidates, tariff.given.dataset.sites.names
    for row in stranded[:SITES_NAMED]:
        sending = row < len(origins)
        site = origins[row] if sending else destinations[row - len(origins)]
        starts, ends = (tariff.senders("collection", site, hubs), hubs) if sending else (hubs, site)
        costs = np.nan_to_num(tariff.given.geography.cost(starts, ends), nan=np.inf)
        within = limits_in_words(tariff, FirstLegLimit if sending else DeliveryLimit)
        if rules.allocation == "single":
            within = limits_in_words(tariff, FirstLegLimit, DeliveryLimit)
        yield (
            f"No {'shortlisted' if rules.is_shortlisted else 'allowed'} hub is within {within} of "
            f"{'a plant' if site == POOL else names[site]}. The cheapest to "
            f"{'reach' if sending else 'deliver from'} is {names[hubs[costs.argmin()]]}, at a unit cost of "
            f"{costs.min():,.6g}."
        )
    if len(stranded) > SITES_NAMED:
        yield f"The same holds for {len(stranded) - SITES_NAMED:,} more sites."
