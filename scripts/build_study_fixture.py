"""Writes a small study that uses all of the present format, as `tests/io/study/format-N.fuzzyhub`."""

from dataclasses import replace
from pathlib import Path

import numpy as np

import fuzzyhub as fh
from fuzzyhub.core.data.history_flows import history_flows
from fuzzyhub.core.data.lanes import History
from fuzzyhub.io.study.archive import FORMAT, SUFFIX

_SIZE, _MONTHS = 6, 36


def build_dataset() -> fh.Dataset:
    random, blank = np.random.default_rng(0), np.nan
    sites = fh.Sites(
        tuple("ABCDEF"),
        ("=1+1", "<b>B</b>", "تهران", "北京", "NA", "01"),
        coordinates=np.array([(0, 10), (10, 10), (10, 0), (50, 10), (50, 20), (60, 10)]),
        opening_costs=np.array([100, 120, 90, 150, 80, blank]),
        capacities=np.array([np.inf, 70, 75, 70, blank, 70]),
        handling=np.array([1, 2, blank, 1, 1, 1]),
        candidates=np.arange(_SIZE) < 5,
        hubs_today=np.isin(np.arange(_SIZE), (0, 4)),
        per={"capacities": "month"},
        columns={"region": ("West",) * 3 + ("East",) * 3},
    )
    origins, destinations = np.nonzero(1 - np.eye(_SIZE))
    season = 1 + 0.4 * np.sin(np.arange(_MONTHS) * np.pi / 6)[:, None]
    periods = np.round(season * random.integers(4, 14, len(origins))) * (random.random((_MONTHS, len(origins))) < 0.4)
    history = History(tuple(f"{2022 + month // 12}-{month % 12 + 1:02}" for month in range(_MONTHS)), "month", periods)
    fuzzy = history_flows(periods, origins, destinations, (5, 25, 75, 95))
    corners = dict(zip(("low", "inner_low", "inner_high", "high"), fuzzy.feet, strict=True))
    costs = fh.Costs.of_pairs(_SIZE, np.array([1, 3]), np.array([3, 1]), np.array([35.0, 45.0]), rate=1.0)
    lanes = fh.Lanes(origins, destinations, fuzzy.likely, corners, history)
    return fh.Dataset(sites, lanes, costs, name="Six depots", source="Illustrative figures.", notices=("A notice.",))


def build_study() -> fh.Study:
    dataset = build_dataset()
    common = fh.Settings(hubs=2, cover=True, alphas=(0.2, 0.5, 1), only_candidates=True, handling_from_sites=True)
    tight = replace(common, allocation="multiple", capacity=53, reserve=0.05, capacity_basis="collected")
    future = replace(
        common,
        hubs="auto",
        allocation="single",
        direct=2.5,
        opening_cost=50,
        opening_costs_from_sites=True,
        scale=[(("East",), 1.3, "region")],  # type: ignore[arg-type]
        lane_flows={("A", "B"): 9},  # type: ignore[arg-type]
        added_sites={"New": (30, 10)},
    )
    today, solution = fh.Baseline(("A", "E")), fh.solve_network(dataset, tight)
    base = fh.Scenario(
        settings=tight,
        preferences=fh.Preferences(goal=(2000, 3000), service_distance=12, rates=fh.Rates(transfer=fh.Rate(6, 20))),
        today=today,
        solution=solution,
        type_one=fh.solve_network(dataset, replace(tight, flow_type="type1")),
        alternatives=fh.alternatives(solution, solution.levels[0], runners_up=2, why_not=["A"]),
        stress=fh.stress_test(solution, solution.levels[0], today, draws=20),
        sweeps=(fh.sweep(dataset, tight, "capacity", [10, 200]),),
        firmness=fh.firmness(solution, solution.levels[0], 3),
    )
    grown = fh.Scenario(name="East grows", settings=future, solution=fh.solve_network(dataset, future))
    look = fh.Look(title="Depots", logo=b"\x89PNG\r\n\x1a\n", accent="#1f6feb")
    units = fh.Units(currency="€", flow="pallets", period="month")
    study = fh.Study(dataset, (base, grown, fh.Scenario(name="Draft", settings=common)), units, look)
    return replace(study, regrets=fh.regret_table(study, [base.name, grown.name]))


if __name__ == "__main__":
    fh.save_study(build_study(), Path(__file__).parents[1] / "tests" / "io" / "study" / f"format-{FORMAT}{SUFFIX}")
