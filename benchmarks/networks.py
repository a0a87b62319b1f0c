"""The data of the benchmarks: public networks in their several formats, and generated ones."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import shortest_path

from fuzzyhub import Dataset, Sites
from fuzzyhub.core.data.costs import Costs
from fuzzyhub.core.data.lanes import Lanes

SEED = 2026
_SET_ONE_RATE = 0.005


def hub_network(folder: Path, sites_file: str = "sites.csv") -> Dataset:
    """Labelled matrices, and a sites file that may give opening costs and capacities."""
    flows, table = pd.read_csv(folder / "flows.csv", index_col=0), pd.read_csv(folder / sites_file)
    places, opening_costs, capacities = (
        table[columns].to_numpy() if np.isin(columns, table.columns).all() else None
        for columns in (["x", "y"], "opening_cost", "capacity")
    )
    sites = Sites(tuple(flows.columns), coordinates=places, opening_costs=opening_costs, capacities=capacities)
    if not (folder / "costs.csv").exists():
        return Dataset(sites, flows.to_numpy(), Costs(rate=_SET_ONE_RATE))
    return Dataset(sites, flows.to_numpy(), pd.read_csv(folder / "costs.csv", index_col=0).to_numpy())


def p_median(path: Path) -> Dataset:
    """An OR-Library graph. Costs are shortest paths, and of a repeated edge the last counts."""
    (size, _, _), *edges = np.loadtxt(path, dtype=np.int64).tolist()
    lengths = np.zeros((size, size))
    for start, end, length in edges:
        lengths[start - 1, end - 1] = lengths[end - 1, start - 1] = length
    return Dataset(Sites(tuple(map(str, range(1, size + 1)))), np.ones(size), shortest_path(lengths), plants=())


def warehouses(path: Path, capacity: str) -> Dataset:
    """An OR-Library capacitated warehouse problem, whose costs are for all of a customer's demand."""
    numbers = np.array(path.read_text().replace("capacity", capacity).split(), dtype=float)
    hubs, customers = numbers[:2].astype(int)
    capacities, opening_costs = numbers[2 : 2 + 2 * hubs].reshape(hubs, 2).T
    rows, blank = numbers[2 + 2 * hubs :].reshape(customers, hubs + 1), np.full(customers, np.nan)
    sites = Sites(
        (*(f"W{hub + 1}" for hub in range(hubs)), *(f"C{customer + 1}" for customer in range(customers))),
        opening_costs=np.append(opening_costs, blank),
        capacities=np.append(capacities, blank),
        candidates=np.arange(hubs + customers) < hubs,
    )
    ends, starts = np.indices((customers, hubs)).reshape(2, -1)
    costs = Costs.of_pairs(len(sites), starts, hubs + ends, (rows[:, 1:] / rows[:, :1]).ravel())
    return Dataset(sites, np.append(np.zeros(hubs), rows[:, 0]), costs, plants=())


def generate(kind: str, size: int, seed: int = SEED) -> Dataset:
    """Points in a square, straight-line costs and noisy gravity flows, with the one twist that `kind` names."""
    random = np.random.default_rng([seed, size])
    points, mass = 1000 * random.random((size, 2)), random.lognormal(0, 1, size)
    if kind == "clustered":
        points = points[random.integers(6, size=size)] + random.normal(0, 40, (size, 2))
    sites = Sites(tuple(f"Site {site}" for site in range(size)), coordinates=points)
    flows, costs = np.outer(mass, mass) * random.lognormal(0, 0.5, (size, size)), sites.distances()
    np.fill_diagonal(flows, 0)
    if kind == "dominant":
        flows[0] *= 4 * flows.sum() / flows[0].sum()
    if kind == "sparse":
        flows *= random.random((size, size)) < 0.08
    if kind == "asymmetric":
        costs *= random.uniform(0.6, 1.6, (size, size))
    return Dataset(sites, flows, costs)


def distribution(plants: int, customers: int, candidates: int = 0, seed: int = SEED) -> Dataset:
    """Plants that each send to every customer. With no `candidates` of their own, any site may be a hub.

    Half of the sites gather around twenty towns.
    """
    size = plants + customers + candidates
    random = np.random.default_rng([seed, size])
    in_towns = 1000 * random.random((20, 2))[random.integers(20, size=size)] + random.normal(0, 30, (size, 2))
    points = np.where(random.random((size, 1)) < 0.5, in_towns, 1000 * random.random((size, 2)))
    roles = {"Plant": plants, "Customer": customers, "Candidate": candidates}
    ids = tuple(f"{role} {number + 1}" for role, count in roles.items() for number in range(count))
    sites = Sites(ids, coordinates=points, candidates=np.arange(size) >= plants + customers if candidates else None)
    origins, ends = np.indices((plants, customers)).reshape(2, -1)
    flows = random.lognormal(0, 1, customers)[ends] * random.lognormal(0, 0.5, len(ends))
    return Dataset(sites, Lanes(origins, plants + ends, flows), Costs(rate=1.0))
