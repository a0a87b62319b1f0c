"""What a history costs: the replay, firmness and regret on a carrier's file, and a million shipments' study."""

import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import fuzzyhub as fh
from benchmarks.reading import SITES, time_reading, write_shipments
from benchmarks.solver import Bench, Table

_Result = TypeVar("_Result")
_LOCAL, _TRUNK = fh.Rate(1.4, 33, 0.6), fh.Rate(1.4, 33, 0.85)


def histories(bench: Bench, shipments: int = 1_000_000) -> Table:
    yield "what", "target", "measured"
    if (folder := bench.folder.parent / "planner_files").is_dir():
        yield from _carrier_rows(*carrier(folder))
    reading = time_reading(shipments, history=True)
    measured = f"{reading.seconds:.1f} s, {reading.peak_megabytes:.0f} MB"
    yield f"Reading {shipments:,} shipments by month", "5 s, 1 GB", measured
    for period in ("month", "day"):
        megabytes = _study_megabytes(shipments, period)
        yield f"A study of {shipments:,} shipments in a year, by {period}", "20 MB", f"{megabytes:.1f} MB"


def carrier(folder: Path) -> tuple[fh.Dataset, fh.Settings, fh.Baseline]:
    """24 months among 60 cities, with the rates and capacities that its README gives."""
    options = fh.ReadOptions(history="type1", period="month", rate=1, site_figures=("capacity",))
    dataset = fh.read_dataset(folder / "carrier_shipments.csv", sites=folder / "carrier_hubs.xlsx", options=options)
    settings = fh.Settings(
        hubs="auto", allocation="single", road_factor=1.25, handling=1.2, max_leg_distance=600,
        opening_cost=750_000, opening_costs_from_sites=True, opening_cost_periods=12,
        capacity=120_000, capacities_from_sites=True, capacity_periods=12, alphas=(0.5,),
        **fh.Rates(_LOCAL, _TRUNK, _LOCAL).factors(dataset),
    )  # fmt: skip
    sites = dataset.sites
    assert sites.hubs_today is not None
    return dataset, settings, fh.Baseline(tuple(sites.ids[site] for site in sites.hubs_today.nonzero()[0]))


def _carrier_rows(dataset: fh.Dataset, limited: fh.Settings, today: fh.Baseline) -> Table:
    free = replace(limited, capacity=None, capacities_from_sites=False)
    for label, settings, target in (("without capacities", free, "10 s"), ("with capacities", limited, "60 s")):
        solution = fh.solve_network(dataset, settings)
        seconds, _ = _timed(fh.replay, solution, solution.levels[0], today)
        yield f"The carrier's replay, {label}", "0.2 s", f"{seconds:.3f} s"
        seconds, found = _timed(fh.firmness, solution, solution.levels[0])
        yield f"Its firmness over {found.done} months, {label}", target, f"{seconds:.1f} s, gap {found.gap:.2%}"
    east = replace(limited, scale=((("PL", "CZ", "HU", "SK"), 1.3, "country"),))  # type: ignore[arg-type]
    grown = fh.Scenario(name="East", settings=east, solution=fh.solve_network(dataset, east))
    seconds, table = _timed(
        fh.regret_table, fh.Study(dataset, (fh.Scenario(settings=limited, solution=solution), grown))
    )
    assert table is not None
    yield "Its table of regret, with the east 30% up", "", f"{seconds:.1f} s, gap {table.gap:.2%}"


def _study_megabytes(shipments: int, period: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        flows, sites, study = (Path(folder, name) for name in ("shipments.csv", "sites.csv", "study.fuzzyhub"))
        write_shipments(flows, shipments, quoted=False)
        sites.write_text("id,x,y\n" + "".join(f"Site {site},{site % 17},{site // 17}\n" for site in range(SITES)))
        dataset = fh.read_dataset(flows, sites=sites, options=fh.ReadOptions(history="type2", period=period))
        fh.save_study(fh.Study(dataset, (fh.Scenario(settings=fh.Settings(hubs=5)),)), study)
        return study.stat().st_size / 2**20


def _timed(function: Callable[..., _Result], *arguments: object) -> tuple[float, _Result]:
    start = time.perf_counter()
    result = function(*arguments)
    return time.perf_counter() - start, result
