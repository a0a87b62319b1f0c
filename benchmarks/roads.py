"""How near the road network comes to a real table of distances, and what it takes to measure on it."""

import time

import numpy as np
import pandas as pd
import psutil

from benchmarks.measure import in_new_process, peak_megabytes
from benchmarks.solver import Bench, Table
from fuzzyhub import Costs, Dataset, Settings, Sites
from fuzzyhub.core.data.roads import FALLBACK_FACTOR
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.io.reading.places import gazetteer
from fuzzyhub.roads.needs import with_roads
from fuzzyhub.roads.table import road_distances

# West, east, south and north.
_REGIONS = {"Europe": (-10, 30, 36, 62), "the United States": (-125, -67, 25, 49), "the world": (-180, 180, -90, 90)}


def road_errors(bench: Bench) -> Table:
    yield "tr81, pairs over 100 km", "median error", "90th percentile"
    if not (folder := bench.folder / "tr81").is_dir():
        return
    places, true = pd.read_csv(folder / "sites.csv"), pd.read_csv(folder / "costs.csv", index_col=0).to_numpy()
    sites = Sites(tuple(places["id"]), coordinates=places[["lon", "lat"]].to_numpy(), geographic=True)
    for name, km in {"roads": road_distances(sites).km, "straight × 1.25": FALLBACK_FACTOR * sites.distances()}.items():
        errors = np.abs(km[true > 100] / true[true > 100] - 1)
        yield name, f"{np.median(errors):.2%}", f"{np.percentile(errors, 90):.2%}"


def road_waits(_bench: Bench) -> Table:
    yield "sites", "more time than straight lines", "peak memory over the start"
    for customers, candidates in ((0, 60), (10_000, 200)):
        for region in _REGIONS:
            straight, by_road = (
                in_new_process(_costs, region, customers, candidates, roads) for roads in (False, True)
            )
            name = f"{customers:,} customers and {candidates} candidates" if customers else f"{candidates} sites"
            yield f"{name} in {region}", f"{by_road[0] - straight[0]:.1f} s", f"{by_road[1]:.0f} MB"


def scattered(region: str, customers: int, candidates: int) -> Dataset:
    """Sites within a few km of cities. The candidates come first."""
    west, east, south, north = _REGIONS[region]
    cities = pd.read_csv(gazetteer.EXTRACT, usecols=["kind", "lon", "lat"]).query("kind == 'city'")
    cities = cities[cities["lon"].between(west, east) & cities["lat"].between(south, north)]
    random, count = np.random.default_rng(0), customers + candidates
    places = random.choice(cities[["lon", "lat"]].to_numpy(), count) + random.normal(0, 0.02, (count, 2))
    ids = tuple(f"Site {number}" for number in range(count))
    sites = Sites(ids, coordinates=places, geographic=True, candidates=np.arange(count) < candidates)
    return Dataset(sites, random.integers(1, 100, count), Costs(rate=1), plants=())


def _costs(region: str, customers: int, candidates: int, roads: bool) -> tuple[float, float]:
    """The seconds and the further megabytes until each leg has its cost, and the notices are known."""
    dataset = scattered(region, customers, candidates)
    settings = Settings(hubs=5, only_candidates=True, roads=roads)
    start, megabytes = time.perf_counter(), psutil.Process().memory_info().rss / 2**20
    problem = build_problem(with_roads(dataset, settings), settings)
    problem.tariff.last_legs(problem.rules.candidates[:, None], problem.lanes.destinations)
    list(problem.notices)
    return time.perf_counter() - start, peak_megabytes() - megabytes
