"""Plants, products, sizes, service and stock: the dairy's job, the two-stage problems, and one very large case."""

import csv
import gzip
import resource
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

import fuzzyhub as fh
from benchmarks.solver import Bench, Table
from fuzzyhub.core.choices.settings import alpha_grid
from fuzzyhub.core.choices.supply import HubSize, ServiceFloor
from fuzzyhub.core.data.costs import Costs
from fuzzyhub.core.data.products import Making, Products
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.core.results.solution import Findings, evaluate
from fuzzyhub.core.results.stock import todays_roots
from fuzzyhub.roads.needs import with_roads
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.run import find_networks
from fuzzyhub.solve.supply.model import RegionModel
from fuzzyhub.solve.supply.tables import SupplyTables

_TWO_STAGE_SECONDS = 60.0


def supply(bench: Bench) -> Table:
    yield "case", "time", "first network", "objective", "widest gap", "peak memory"
    fh.solve_network(*large_case(2, 2, 12, 60))
    for name, dataset, settings in _cases(bench):
        solution, first = _solve(dataset, replace(settings, time_limit=min(settings.time_limit, bench.limit)))
        memory = f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20:.1f} GB"
        figures = f"{solution.crisp.objective:,.0f}", f"{solution.gap:.2%}", memory
        yield name, f"{solution.seconds:.0f} s", f"{first:.1f} s", *figures


def two_stage(bench: Bench) -> Table:
    yield "case", "time", "above the published best", "gap", "HiGHS: above the best", "HiGHS: gap"
    fh.solve_network(*large_case(2, 2, 12, 60))
    seconds = min(_TWO_STAGE_SECONDS, bench.limit)
    with (bench.folder / "published" / "two_stage.csv").open(encoding="utf-8") as file:
        published = {row["instance"]: float(row["best"]) for row in csv.DictReader(file)}
    for name in filter(bench.picks, published):
        dataset, settings = two_stage_case(next((bench.folder / "two_stage").glob(f"{name}.txt*")))
        solution, best = _solve(dataset, replace(settings, time_limit=seconds))[0], published[name]
        tables = SupplyTables(solution.problem.case(None))
        model = RegionModel(tables, tables.root, best)
        answer, whole = model.solve(Stop(seconds), settings.gap), ("no network", "")
        if answer.values is not None:
            value = evaluate(
                solution.problem,
                Findings(replace(solution.findings.crisp, network=model.network(answer.values), bound=0.0)),
            ).crisp.objective
            whole = f"{value / best - 1:+.2%}", f"{1 - max(answer.bound, 0) / value:.2%}"
        yield (
            name,
            f"{solution.seconds:.0f} s",
            f"{solution.crisp.objective / best - 1:+.3%}",
            f"{solution.gap:.2%}",
            *whole,
        )


def _solve(dataset: fh.Dataset, settings: fh.Settings) -> tuple[fh.Solution, float]:
    problem, times = build_problem(with_roads(dataset, settings), settings), []
    findings = find_networks(problem, report=lambda so_far: times.append(so_far.seconds))
    return evaluate(problem, findings), min(times, default=findings.seconds)


def _cases(bench: Bench) -> Iterator[tuple[str, fh.Dataset, fh.Settings]]:
    if (files := bench.folder.parent / "planner_files").is_dir() and bench.picks(
        name := "the dairy, crisp and ten levels"
    ):
        yield name, *dairy_case(files)
    if bench.picks(name := "10 plants, 20 products, 200 candidates, 10,000 customers"):
        yield name, *large_case(10, 20, 200, 10_000)


def dairy_case(files: Path) -> tuple[fh.Dataset, fh.Settings]:
    options = fh.ReadOptions(history="type1", ledger=True, only_candidates=True, by_product=True)
    dataset = fh.read_dataset(files / "dairy_deliveries.csv", sites=files / "dairy_network.xlsx", options=options)
    truck = 1.1 / (22 * 0.9)
    settings = fh.Settings(
        hubs="auto", only_candidates=True, roads=True, fit_tariff=True, chi=truck, beta=truck, handling=6,
        opening_costs_from_sites=True, opening_cost_periods=12, capacities_from_sites=True, capacity_periods=12,
        plants_from_sites=True, hub_sizes=tuple(HubSize(*size[:3]) for size in dataset.sizes),
        min_service=ServiceFloor(0.9, 250),
        cover=True, alphas=alpha_grid(0.1, 1, 0.1), gap=0.01, time_limit=60,
    )  # fmt: skip
    dataset = with_roads(dataset, settings)
    return dataset, replace(settings, stock_cost=480_000 / 12 / todays_roots(build_problem(dataset, settings)))


def large_case(plants: int, products: int, candidates: int, customers: int) -> tuple[fh.Dataset, fh.Settings]:
    """Customers lie around towns, and each plant makes about two products in five."""
    random, first = np.random.default_rng(0), plants + candidates
    towns = random.uniform(0, 2000, (60, 2))
    around = towns[random.integers(len(towns), size=customers)] + random.normal(0, 70, (customers, 2))
    places, ids = (
        np.vstack([random.uniform(0, 2000, (first, 2)), around]),
        tuple(f"S{n}" for n in range(first + customers)),
    )
    demand = random.lognormal(0, 0.8, (customers, 1)) * random.dirichlet(np.full(products, 0.7), customers) * 10
    total, fixed, capacities = demand.sum(), np.zeros(len(ids)), np.full(len(ids), np.nan)
    capacities[:plants], fixed[plants:first] = 1.4 * total / plants, random.uniform(0.1, 0.3, candidates) * total
    makes = random.random((plants, products)) < 0.4
    makes[np.arange(products) % plants, np.arange(products)] = True
    names = tuple(f"Product {number}" for number in range(products))
    makings = tuple(
        Making(ids[plant], names[product], random.uniform(100, 115)) for plant, product in np.argwhere(makes)
    )
    is_candidate = (np.arange(len(ids)) >= plants) & (np.arange(len(ids)) < first)
    sites = fh.Sites(ids, coordinates=places, opening_costs=fixed, capacities=capacities, candidates=is_candidate)
    flows, made = np.append(np.zeros(first), demand.sum(axis=1)), Products(names, ids[first:], demand, makings)
    settings = fh.Settings(
        hubs="auto", only_candidates=True, chi=0.05, beta=0.05, delta=0.2, handling=2, opening_costs_from_sites=True,
        plants_from_sites=True,
        hub_sizes=tuple(HubSize(total / part, cost * total) for part, cost in ((30, 0.4), (15, 0.65), (6, 1.2))),
        min_service=ServiceFloor(0.9, 200 * (200 / candidates) ** 0.5),
        stock_cost=np.sqrt(total), gap=0.01, time_limit=120,
    )  # fmt: skip
    return fh.Dataset(sites, flows, Costs(rate=1.0), plants=ids[:plants], products=made), settings


def two_stage_case(path: Path) -> tuple[fh.Dataset, fh.Settings]:
    text = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    numbers = np.array(text.split(), dtype=float)
    plants, depots, customers = numbers[:3].astype(int)
    ends = np.cumsum([customers, 2 * plants, plants * depots, 2 * depots])
    demand, of_plants, inbound, of_depots, outbound = np.split(numbers[3:], ends)
    count, first = plants + depots + customers, plants + depots
    figures = np.vstack([of_plants.reshape(-1, 2), of_depots.reshape(-1, 2), np.zeros((customers, 2))])
    # No goods pass between two depots.
    costs = np.full((count, count), 1e6) * ~np.eye(count, dtype=bool)
    costs[:plants, plants:first], costs[plants:first, first:] = (
        inbound.reshape(plants, -1),
        outbound.reshape(depots, -1),
    )
    ids, is_depot = tuple(map(str, range(count))), (np.arange(count) >= plants) & (np.arange(count) < first)
    sites = fh.Sites(ids, opening_costs=figures[:, 1], capacities=figures[:, 0], candidates=is_depot)
    settings = fh.Settings(
        hubs="auto", allocation="multiple", chi=1, beta=1, delta=1, only_candidates=True, plants_from_sites=True,
        opening_costs_from_sites=True, capacities_from_sites=True,
    )  # fmt: skip
    return fh.Dataset(sites, np.append(np.zeros(first), demand), costs, plants=ids[:plants]), settings
