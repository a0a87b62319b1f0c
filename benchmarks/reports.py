"""Time and size of each of the four reports. `python -m benchmarks.reports` prints them for both cases."""

import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from fuzzyhub import (
    Baseline,
    Dataset,
    Preferences,
    Scenario,
    Settings,
    Sites,
    Study,
    Units,
    decide,
    save_study,
    solve_network,
    stress_test,
)
from fuzzyhub.core.data.costs import Costs
from fuzzyhub.core.data.lanes import POOL, Lanes
from fuzzyhub.report.documents import MEDIA_TYPES
from fuzzyhub.solve.whatif.preparing import prepare

SITES, CUSTOMERS = 200, 10_000
_PLANTS, _CANDIDATES = 5, 200
# A report takes no longer for a proven network, so the searches can be short.
_SECONDS = 5


def time_reports() -> dict[str, float]:
    """Seconds for each kind, with a flow on every lane of 200 sites."""
    return {kind: seconds for kind, (seconds, _) in measure_reports(every_lane_study()).items()}


def measure_reports(study: Study) -> dict[str, tuple[float, float]]:
    """Seconds and megabytes for a whole `fuzzyhub report` of each kind, with starting Python and opening the study."""
    figures = {}
    with tempfile.TemporaryDirectory() as folder:
        save_study(study, file := Path(folder, "study.fuzzyhub"))
        for kind in MEDIA_TYPES:
            output = file.with_suffix(f".{kind}")
            command = [sys.executable, "-m", "fuzzyhub", "report", str(file), "--output", str(output)]
            start = time.perf_counter()
            subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
            figures[kind] = time.perf_counter() - start, output.stat().st_size / 1e6
    return figures


def every_lane_study() -> Study:
    """Places over Europe with a flow on every lane, nine type II levels, today's network and a stress test."""
    random = np.random.default_rng(0)
    ids = tuple(f"Site {number}" for number in range(SITES))
    sites = Sites(ids, coordinates=random.uniform((-5, 42), (25, 55), (SITES, 2)), geographic=True)
    size = random.lognormal(size=SITES)
    dataset = Dataset(sites, np.outer(size, size), sites.distances())
    settings = Settings(hubs=10, spread=(0.2, 0.3), inner_spread=(0.1, 0.15), time_limit=_SECONDS)
    solution, today = solve_network(dataset, settings), Baseline(ids[:8])
    stress = stress_test(solution, decide(solution).plan, today)
    return Study(dataset, (Scenario(settings=settings, today=today, solution=solution, stress=stress),))


def customers_study(customers: int = CUSTOMERS) -> Study:
    """Five plants, 200 candidates and 15 hubs over the United States, with today's ten and the full what-ifs."""
    random, counts = np.random.default_rng(0), {"Plant": _PLANTS, "Warehouse": _CANDIDATES, "Customer": customers}
    ids = tuple(f"{kind} {number + 1}" for kind, count in counts.items() for number in range(count))
    towns = random.uniform((-120, 33), (-80, 46), (60, 2))
    places = towns[random.integers(len(towns), size=len(ids))] + random.normal(0, 1.2, (len(ids), 2))
    is_candidate = np.array([site.startswith("Warehouse") for site in ids])
    sites = Sites(ids, coordinates=places, geographic=True, candidates=is_candidate)
    lanes = Lanes(np.full(customers, POOL), np.arange(len(ids))[-customers:], random.lognormal(3, 1, customers))
    dataset = Dataset(sites, lanes, Costs(rate=1), name="Illustrative customers", plants=ids[:_PLANTS])
    settings = Settings(hubs=15, chi=0.06, beta=0.06, delta=0.2, only_candidates=True, spread=(0.2, 0.2))
    settings = replace(settings, opening_cost=250_000, handling=2, time_limit=_SECONDS)
    preferences = Preferences(service_distance=300, co2=0.05, cost_to_open=400_000)
    today, solution = Baseline(ids[_PLANTS : _PLANTS + 10]), solve_network(dataset, settings)
    scenario = prepare(Scenario(settings=settings, preferences=preferences, today=today, solution=solution))
    return Study(dataset, (scenario,), Units(currency="$", flow="pallets", period="year"))


def main() -> None:
    print(f"| case | {' | '.join(MEDIA_TYPES)} |\n{'|---' * (1 + len(MEDIA_TYPES))}|")
    for name, study in (
        (f"{SITES} sites, every lane", every_lane_study),
        (f"{CUSTOMERS:,} customers", customers_study),
    ):
        cells = (f"{seconds:.1f} s, {size:.1f} MB" for seconds, size in measure_reports(study()).values())
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
