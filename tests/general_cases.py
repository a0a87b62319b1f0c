"""Seeded small cases of the general network, and the checks of a solution against its enumeration."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest

from fuzzyhub import Dataset, Settings
from fuzzyhub.core.results.solution import routing_of
from tests.general_model import DIRECT, POOL, Model
from tests.random_cases import random_dataset, random_weights, with_own_corners

ALLOCATIONS = ("origin", "single", "destination", "multiple")
LEVELS = {"cover": True, "alphas": (0, 0.3, 0.5, 1)}
KINDS = {"type1": {"flow_type": "type1"}, "interval": {}, "general": {"secondary": (0.2, 0.6)}}


def general_case(seed, allocation, capacities=False, kind=None, sizes=(3, 7), **options):
    """A dataset, its settings and λ as numbers. Each feature is in about a third of the cases."""
    random = np.random.default_rng([seed, ALLOCATIONS.index(allocation)])
    size = int(random.integers(*sizes))
    dataset, weights = random_dataset(random, size), [1] * size
    ids, typical = dataset.sites.ids, float(np.median(dataset.costs)) or 1.0

    def sometimes():
        return random.random() < 0.35

    def by_site(low, high, share=0.7):
        return {site: random.uniform(low, high) for site in ids if random.random() < share}

    chi, beta, delta = random.choice([0, 0.2, 0.5, 0.75, 1, 1, 2.5], 3).tolist()
    hubs = int(random.choice([1, 2, 2, 2, 3, 3]))
    given = {"hubs": hubs, "allocation": allocation, "chi": chi, "beta": beta, "delta": delta, "gap": 1e-6}
    if allocation in ("destination", "multiple") and sometimes():
        plants = random.choice(ids, random.integers(3), replace=False).tolist()
        dataset = Dataset(dataset.sites, dataset.flows.sum(axis=0), dataset.costs, plants=plants)
    if sometimes() and dataset.plants != ():
        given["direct"] = random.uniform(0.8, 4)
    elif allocation in ("origin", "single") and random.random() < 0.5:
        given["weights"], weights = random_weights(random, size)
    if sometimes():
        given["site_handling"] = by_site(0, typical / 2)
    for limit in ("max_leg_cost", "max_delivery_cost"):
        if sometimes():
            given[limit] = float(np.quantile(dataset.costs, random.uniform(0.5, 1)))
    if sometimes():
        shuffled = random.permutation(ids).tolist()
        given["open"], given["closed"] = shuffled[: random.integers(2)], shuffled[hubs:][: random.integers(3)]
    if sometimes():
        given["site_opening_costs"] = by_site(0.01, typical * dataset.flows.sum() / 4, share=1)
        given["hubs"] = "auto" if random.random() < 0.7 else hubs
    if kind:
        dataset, given = with_own_corners(dataset, seed), given | LEVELS | KINDS[kind]
    if capacities:
        given["capacity_basis"], given["reserve"] = random.choice(["throughput", "collected"]).item(), 0.1 * sometimes()
        average = dataset.flows.sum() / max(hubs, 1.5) * (1.25 if given["capacity_basis"] == "throughput" else 1)
        given["site_capacities"] = by_site(0.6 * average, 1.6 * average, share=0.92)
    return dataset, Settings(**given | options), weights


def level_flows(dataset, settings, alpha):
    """The flows on the first leg and on the rest, by the method's formulas written out again."""
    likely = dataset.flows
    if alpha is None:
        return likely, likely
    e11, e12, e21, e22 = ((likely + dataset.corners[name]) / 2 for name in ("low", "inner_low", "inner_high", "high"))
    if settings.flow_type == "type1":
        return (e11 + e22) / 2, (1 - alpha) * e11 + alpha * e22
    if settings.secondary:
        # With A = 0.2 and B = 0.6, the ζ-weighted mean of ζ is 0.7, so the feet sit at 0.14 and 0.72.
        feet = (e12, e11, 0.72), (e12, e11, 0.14), (e21, e22, 0.14), (e21, e22, 0.72)
        e11, e12, e21, e22 = (near + place * (far - near) for near, far, place in feet)
    return (e11 + e12 + e21 + e22) / 4, alpha**2 * e22 + alpha * (1 - alpha) * (e12 + e21) + (1 - alpha) ** 2 * e11


def model_of(dataset, settings, weights, alpha=None):
    ids, pooled = dataset.sites.ids, dataset.plants is not None
    first_flows, flows = level_flows(dataset, settings, alpha)
    lanes = {
        (POOL if pooled else origin, end): (first_flows[origin, end].item(), flows[origin, end].item())
        for origin, end in np.argwhere(dataset.corners.get("high", dataset.flows)).tolist()
    }
    anywhere = inf if settings.capacity is None else settings.capacity
    return Model(
        costs=dataset.costs.tolist(),
        lanes=lanes,
        allocation=settings.allocation or "origin",
        hub_counts=range(1, len(ids) + 1) if settings.hubs == "auto" else range(settings.hubs, settings.hubs + 1),
        candidates=[site for site, name in enumerate(ids) if name not in settings.closed],
        must=[ids.index(site) for site in settings.open],
        weights=weights,
        chi=settings.chi,
        beta=settings.beta,
        delta=settings.delta,
        direct=settings.direct,
        handling=[settings.site_handling.get(site, settings.handling) for site in ids],
        opening=[settings.site_opening_costs.get(site, settings.opening_cost) for site in ids],
        capacities=[(1 - settings.reserve) * settings.site_capacities.get(site, anywhere) for site in ids],
        basis=settings.capacity_basis,
        first_limit=inf if settings.max_leg_cost is None else settings.max_leg_cost,
        last_limit=inf if settings.max_delivery_cost is None else settings.max_delivery_cost,
        plants=[ids.index(plant) for plant in dataset.plants] if pooled else None,
    )


def assert_sound(model, solution, plan):
    """The plan's routes break no rule, and its objective and loads are those of its routes."""
    routing, lanes, shares = routing_of(solution, plan), solution.problem.lanes, {}
    sites = [*routing.network.hubs, DIRECT]
    for lane, first, second, share in zip(routing.lane, routing.first, routing.second, routing.share, strict=True):
        origin = int(lanes.origins[lane]) if model.plants is None else POOL
        ways = shares.setdefault((origin, int(lanes.destinations[lane])), {})
        ways[sites[first], sites[second]] = ways.get((sites[first], sites[second]), 0) + share
    assert plan.objective == pytest.approx(model.checked_value(sites[:-1], shares), rel=1e-9, abs=0)
    assert list(plan.loads.values()) == pytest.approx([model.loads(shares)[hub] for hub in sites[:-1]])


def assert_proven(plan, optimum, gap):
    assert plan.status == "optimal"
    assert plan.bound <= optimum * (1 + 2e-7) + 1e-300
    assert optimum * (1 - 1e-7) <= plan.objective <= optimum * (1 + 1.001 * gap + 1e-7)


def assert_solved(solution, dataset, settings, weights, **more):
    """The crisp plan and every level are proven at the enumeration's optimum, or proven to have no network."""
    plans = {plan.alpha: plan for plan in (solution.crisp, *solution.levels)}
    for alpha in (None, *solution.problem.alphas):
        model = replace(model_of(dataset, settings, weights, alpha), **more)
        optimum = model.optimum()
        assert (alpha in plans) == (optimum < inf), f"level {alpha}"
        if alpha in plans:
            assert_sound(model, solution, plans[alpha])
            assert_proven(plans[alpha], optimum, settings.gap)
    assert all(level.proven and level.reason for level in solution.missing_levels)
    assert solution.status == "optimal"


def scaled(dataset, settings, flow_scale, cost_scale):
    """The same case in other units. The scales are powers of two, so that no limit changes sides."""

    def times(amounts, factor):
        return {site: amount * factor for site, amount in amounts.items()}

    limits = {name: getattr(settings, name) for name in ("max_leg_cost", "max_delivery_cost")}
    return replace(dataset, flows=dataset.flows * flow_scale, costs=dataset.costs * cost_scale), replace(
        settings,
        site_handling=times(settings.site_handling, cost_scale),
        site_opening_costs=times(settings.site_opening_costs, cost_scale * flow_scale),
        site_capacities=times(settings.site_capacities, flow_scale),
        **{name: limit * cost_scale for name, limit in limits.items() if limit is not None},
    )
