"""Seeded small cases of every awkward kind, and their optima by enumeration."""

import numpy as np
import pandas as pd

from fuzzyhub import Dataset, Settings, Sites
from tests.enumeration import hub_set_optima


def random_dataset(random, size):
    """Costs are metric, asymmetric and non-metric, full of ties, or partly huge. Some sites send nothing."""
    points = random.random((size, 2))
    costs = [
        100 * np.linalg.norm(points[:, None] - points, axis=2),
        100 * random.random((size, size)),
        random.integers(0, 4, (size, size)).astype(float),
        np.where(random.random((size, size)) < 0.15, 1e5, 100 * random.random((size, size))),
    ][random.integers(4)]
    np.fill_diagonal(costs, 0)
    flows = random.integers(0, 4, (size, size)) * (
        random.lognormal(0, 1, (size, size)) if random.random() < 0.7 else 1.0
    )
    flows[random.random(size) < 0.2] = 0
    flows[0, -1] += 1
    return Dataset(Sites(tuple(f"s{site}" for site in range(size))), flows, costs)


def random_weights(random, size):
    """Every preset, blocks and noise, as the text for the settings and as the numbers that it stands for."""
    k, a = int(random.integers(1, size + 1)), int(random.integers(0, size))
    b = int(random.integers(0, size - a))
    blocks, noise = random.choice([0, 0.5, 1], size).tolist(), random.random(size).round(3).tolist()
    kinds = [
        ("median", [1] * size),
        ("center", [0] * (size - 1) + [1]),
        (f"k-centrum:{k}", [0] * (size - k) + [1] * k),
        (f"anti-k-centrum:{k}", [1] * k + [0] * (size - k)),
        (f"trimmed:{a},{b}", [0] * a + [1] * (size - a - b) + [0] * b),
        ("centdian:0.3", [0.3] * (size - 1) + [1]),
        ("linear", [(rank + 1) / size for rank in range(size)]),
        *((",".join(map(str, vector)), vector) for vector in (blocks, noise, sorted(noise, reverse=True))),
    ]
    return kinds[random.integers(len(kinds))]


def random_rules(random, dataset, hub_count):
    ids = random.permutation(dataset.sites.ids).tolist()
    must = ids[: random.integers(0, min(hub_count, 2) + 1)]
    may_not = ids[len(ids) - random.integers(0, min(len(ids) - hub_count, 2) + 1) :]
    scale = float(np.median(dataset.costs) * dataset.flows.mean() * len(ids))
    return {
        "open": must,
        "closed": may_not,
        "site_opening_costs": {site: scale * random.random() for site in ids if random.random() < 0.5},
        "max_leg_cost": float(np.quantile(dataset.costs, random.uniform(0.35, 1))),
    }


def random_case(seed, sizes=(2, 8), rules=False, **options):
    """A dataset, its settings, and λ as numbers. p runs from 1 to n, and β may be above δ."""
    random = np.random.default_rng(seed)
    size = int(random.integers(*sizes))
    dataset, (spec, weights) = random_dataset(random, size), random_weights(random, size)
    hub_count = int(random.choice([1, size, *random.integers(1, min(size, 4) + 1, 6)]))
    beta, delta = random.choice([0, 0.2, 0.3, 0.5, 0.75, 1], 2).tolist()
    if rules:
        options |= random_rules(random, dataset, hub_count)
    return dataset, Settings(hubs=hub_count, beta=beta, delta=delta, weights=spec, **options), weights


def enumerated(dataset, settings, weights, flows=None, volumes=None):
    """The optimum of each allowed hub set, for the likely flows unless others are given."""
    ids, flows = dataset.sites.ids, dataset.flows if flows is None else flows
    volumes = flows.sum(axis=1) if volumes is None else volumes
    limit = np.inf if settings.max_leg_cost is None else settings.max_leg_cost
    return hub_set_optima(
        *(np.asarray(part).tolist() for part in (dataset.costs, flows, volumes, weights)),
        settings.beta,
        settings.delta,
        settings.hubs,
        must=[ids.index(site) for site in settings.open],
        may_not=[ids.index(site) for site in settings.closed],
        opening=[settings.site_opening_costs.get(site, 0) for site in ids],
        reach=[limit if volume else np.inf for volume in volumes],
    )


def with_own_corners(dataset, seed):
    """Five corners that differ wildly from lane to lane, so that the best network changes with α."""
    random, likely = np.random.default_rng(seed), dataset.flows
    below, above, inner_below, inner_above = random.random((4, *likely.shape))
    above = 6 * above**3
    corners = {
        "low": likely * (1 - below),
        "inner_low": likely * (1 - below * inner_below),
        "inner_high": likely * (1 + above * inner_above),
        "high": likely * (1 + above),
    }
    return Dataset(dataset.sites, likely, dataset.costs, corners, plants=dataset.plants)


def plane_dataset(size, seed=0):
    """Points in a square with gravity flows: the kind of case that takes real branching."""
    random = np.random.default_rng(seed)
    sites = Sites(tuple(f"s{site}" for site in range(size)), coordinates=100 * random.random((size, 2)))
    mass = random.lognormal(0, 0.5, size)
    return Dataset(sites, np.outer(mass, mass), sites.distances())


def benchmark_dataset(folder):
    flows, costs = (pd.read_csv(folder / name, index_col=0) for name in ("flows.csv", "costs.csv"))
    return Dataset(Sites(tuple(flows.columns)), flows.to_numpy(), costs.to_numpy())
