"""Seeded small cases with whole trucks, and the check of a solution against their enumeration."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest

from fuzzyhub import Dataset, Rate, Rates, Settings, Sites
from fuzzyhub.core.results.solution import network_of
from tests.general_cases import KINDS, assert_proven, level_flows
from tests.random_cases import with_own_corners
from tests.truck_model import TruckModel


def truck_case(seed, size=5, hubs=3, kind=None, **options):
    """A dataset, its settings and its rates. Each option is in about half of the cases."""
    random = np.random.default_rng([seed, size, hubs])

    def sometimes(share=0.5):
        return random.random() < share

    def truck():
        return Rate(random.uniform(0.5, 3), float(random.choice([8, 20, 33])), random.choice([0.6, 0.85, 1.0]).item())

    def by_site(low, high):
        return {site: random.uniform(low, high) for site in sites.ids}

    sites = Sites(tuple("ABCDEFGH"[:size]), coordinates=100 * random.random((size, 2)))
    # Distances that are not symmetric, and break the triangle inequality, make some relays cheaper than their line.
    km = sites.distances() * (random.uniform(0.4, 1.6, (size, size)) if sometimes() else 1)
    flows = random.integers(0, 12, (size, size)) * (random.random((size, size)) < random.choice([0.4, 1.0])) + np.eye(
        size, k=1
    )
    dataset, rates = Dataset(sites, flows, km), Rates(truck(), truck(), truck())
    given = {
        "hubs": hubs,
        "allocation": "single",
        "gap": 1e-6,
        "truck_sizes": rates.truck_sizes,
        **rates.factors(dataset),
    }
    given |= {"whole_trucks": "all" if sometimes() else "between", "round_trips": sometimes(), "relays": sometimes(0.8)}
    given |= {"departures": int(random.choice([0, 1, 2, 4])), "departure_cost": random.choice([0, 15]).item()}
    given["trucks"] = [truck() for _ in range(random.choice([0, 0, 1, 2]))]
    if sometimes():
        given["site_handling"] = by_site(0, 2)
    if sometimes(0.3):
        given[random.choice(["max_leg_distance", "max_delivery_distance"]).item()] = float(np.quantile(km, 0.75))
    if sometimes(0.3):
        given["open"], given["closed"] = sites.ids[: random.integers(2)], sites.ids[-1:]
    if sometimes(0.3):
        given["site_opening_costs"] = by_site(1, 400)
        given["hubs"] = "auto" if size - len(given.get("closed", ())) <= 4 else hubs
    if sometimes():
        given["capacity_basis"] = random.choice(["throughput", "throughput", "collected"]).item()
        average = flows.sum() / hubs * (1.7 if given["capacity_basis"] == "throughput" else 1)
        given["site_capacities"], given["reserve"] = by_site(0.8 * average, 1.5 * average), 0.1 * sometimes()
    if kind:
        dataset, given = with_own_corners(dataset, seed), given | {"cover": True, "alphas": (0.2, 1)} | KINDS[kind]
    return dataset, Settings(**given | options), rates


def truck_model_of(dataset, settings, rates, alpha=None):
    ids, (first_flows, flows) = dataset.sites.ids, level_flows(dataset, settings, alpha)
    listed = np.argwhere(dataset.corners.get("high", dataset.flows)).tolist()
    own = {
        leg: (getattr(rates, leg).cost, getattr(rates, leg).size * getattr(rates, leg).fill)
        for leg in ("collection", "transfer", "delivery")
    }
    return TruckModel(
        km=dataset.costs.tolist(),
        lanes={(origin, end): (first_flows[origin, end].item(), flows[origin, end].item()) for origin, end in listed},
        hub_counts=range(1, len(ids) + 1) if settings.hubs == "auto" else range(settings.hubs, settings.hubs + 1),
        candidates=[site for site, name in enumerate(ids) if name not in settings.closed],
        must=[ids.index(site) for site in settings.open],
        chi=own["collection"][0] / own["collection"][1],
        delta=own["delivery"][0] / own["delivery"][1],
        between=(own["transfer"], *((kind.cost, kind.size * kind.fill) for kind in settings.trucks)),
        collection=own["collection"] if settings.whole_trucks == "all" else None,
        delivery=own["delivery"],
        departures=round(settings.departures),
        departure_cost=settings.departure_cost,
        round_trips=settings.round_trips,
        relays=settings.relays,
        handling=[settings.site_handling.get(site, 0) for site in ids],
        opening=[settings.site_opening_costs.get(site, 0) for site in ids],
        capacities=[(1 - settings.reserve) * settings.site_capacities.get(site, inf) for site in ids],
        basis=settings.capacity_basis,
        first_limit=settings.max_leg_distance or inf,
        last_limit=settings.max_delivery_distance or inf,
    )


def as_it_runs(model):
    return replace(model, capacities=[inf] * len(model.km), first_limit=inf, last_limit=inf)


def value_of(model, network):
    relays = {(start, end): via for start, end, via in network.relays}
    return model.value(network.hubs, dict(enumerate(network.ties)), relays)


def assert_solved(solution, dataset, settings, rates):
    """The crisp plan and every level are proven at the enumeration's optimum, or proven to have no network."""
    plans = {plan.alpha: plan for plan in (solution.crisp, *solution.levels)}
    for alpha in (None, *solution.problem.alphas):
        model = truck_model_of(dataset, settings, rates, alpha)
        optimum = min(model.optima().values(), default=inf)
        assert (alpha in plans) == (optimum < inf), f"level {alpha}"
        if alpha in plans:
            assert plans[alpha].objective == pytest.approx(value_of(model, network_of(plans[alpha])), rel=1e-9)
            assert_proven(plans[alpha], optimum, settings.gap)
    assert solution.status == "optimal"
