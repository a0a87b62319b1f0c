"""Whole trucks: how soon each level has a network, the gap that is left, and how long a trial takes."""

import statistics
import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import fuzzyhub as fh
from benchmarks.solver import Bench, Table
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.core.networks.bill import objective
from fuzzyhub.core.networks.relays import with_cheapest_relays
from fuzzyhub.core.networks.routing import route
from fuzzyhub.core.results.solution import Findings, Outcome, evaluate, network_of
from fuzzyhub.solve.run import compile_kernels, find_networks

_TEN_LEVELS = tuple(np.arange(1, 11) / 10)
_TRIALS = 8


def whole_trucks(bench: Bench) -> Table:
    yield "case", "time", "a network for each", "objective", "linear plan, best relays", "widest gap", "trial"
    compile_kernels()
    for name, dataset, settings in _cases(bench):
        if bench.picks(name):
            solution, first = _solve(dataset, replace(settings, time_limit=min(settings.time_limit, bench.limit)))
            plan = solution.plan_at(0.5) or solution.crisp
            figures = f"{plan.objective:,.0f}", f"{_linear_plan(solution, plan.alpha):,.0f}", f"{solution.gap:.2%}"
            yield name, f"{solution.seconds:.0f} s", f"{first:.1f} s", *figures, _trials(solution, plan)


def _cases(bench: Bench) -> Iterator[tuple[str, fh.Dataset, fh.Settings]]:
    sample = fh.load_sample("carrier")
    scenario = sample.scenario()
    settings = replace(scenario, settings=replace(scenario.settings, whole_trucks="between", departures=21)).settings
    yield "`carrier`, level 0.5", sample.dataset, replace(settings, alphas=(0.5,), time_limit=10)
    yield "`carrier`, ten levels", sample.dataset, replace(settings, time_limit=40)
    if (files := bench.folder.parent / "planner_files").is_dir():
        options = fh.ReadOptions(history="type1")
        dataset = fh.read_dataset(files / "carrier_shipments.csv", sites=files / "carrier_hubs.xlsx", options=options)
        settings = fh.Settings(
            hubs="auto", allocation="single", road_factor=1.25, handling=1.2, cover=True, alphas=_TEN_LEVELS,
            max_leg_distance=600, max_delivery_distance=600, whole_trucks="between", departures=21, time_limit=60,
            opening_cost=750_000, opening_costs_from_sites=True, opening_cost_periods=12,
            capacity=120_000, capacities_from_sites=True, capacity_periods=12,
        )  # fmt: skip
        rates = fh.Rates(fh.Rate(1.4, 33, 0.6), fh.Rate(1.4, 33, 0.85), fh.Rate(1.4, 33, 0.6))
        yield "60 depots, ten levels", dataset, fh.Scenario(settings=settings).with_rates(dataset, rates).settings
    if (folder := bench.folder / "ap100").is_dir():
        dataset = fh.read_dataset(folder / "flows.csv", folder / "costs.csv")
        settings = fh.Settings(hubs=10, allocation="single", whole_trucks="between", departures=4, time_limit=60)
        rates = fh.Rates(fh.Rate(1), fh.Rate(5, 20), fh.Rate(0.667))
        yield "`ap100`, 10 hubs", dataset, fh.Scenario(settings=settings).with_rates(dataset, rates).settings


def _solve(dataset: fh.Dataset, settings: fh.Settings) -> tuple[fh.Solution, float]:
    """Also the seconds after which every level had a network."""
    problem, times = build_problem(dataset, settings), []

    def note(findings: Findings) -> None:
        if all(isinstance(level, Outcome) for level in findings.levels):
            times.append(findings.seconds)

    solution = evaluate(problem, find_networks(problem, report=note))
    return solution, min(times, default=np.inf)


def _linear_plan(solution: fh.Solution, alpha: float | None) -> float:
    """The best network by the unit, costed in trucks with its cheapest relays, whether or not those fit."""
    problem = solution.problem
    settings = replace(problem.settings, whole_trucks=None, alphas=(alpha or 0.5,), gap=1e-3, time_limit=30)
    linear = fh.solve_network(problem.dataset, settings)
    case, network = problem.case(alpha), network_of(linear.plan_at(alpha) or linear.crisp)
    return objective(route(problem, with_cheapest_relays(case, network)), case)


def _trials(solution: fh.Solution, plan: fh.Plan) -> str:
    """The slowest and the median of moving one hub to a site that it serves. The first trial starts the worker."""
    moves = [(hub, site) for site, hub in plan.first_hub.items() if site != hub][: _TRIALS + 1]
    seconds = []
    for hub, site in moves:
        start = time.perf_counter()
        fh.try_hubs(solution, plan, [site if one == hub else one for one in plan.hubs])
        seconds.append(time.perf_counter() - start)
    return f"{statistics.median(seconds[1:]):.2f} s, at most {max(seconds[1:]):.2f} s"
