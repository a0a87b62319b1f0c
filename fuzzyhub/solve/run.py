"""From a problem to its networks and bounds, with the engine that its settings name."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache

import numpy as np

from fuzzyhub.core.arrays import Indices
from fuzzyhub.core.dataset import Dataset
from fuzzyhub.core.problem import Problem, build_problem
from fuzzyhub.core.settings import Settings
from fuzzyhub.core.sites import Sites
from fuzzyhub.core.solution import Findings
from fuzzyhub.solve.auto.levels import LevelSolver
from fuzzyhub.solve.auto.local_search import spread_hubs
from fuzzyhub.solve.checking import ModelRunner, solve_each_level
from fuzzyhub.solve.control import Stop, core_count
from fuzzyhub.solve.feasibility import feasible_hubs

_SECONDS_BETWEEN_REPORTS = 0.3


def find_networks(
    problem: Problem,
    previous_hubs: Sequence[str] = (),
    threads: int | None = None,
    *,
    cancelled: Callable[[], bool] | None = None,
    report: Callable[[Findings], None] | None = None,
    apart: ModelRunner | None = None,
) -> Findings:
    """Solve the crisp plan and every level. `report` gets the best so far, a few times a second.

    `apart` solves the larger models of the `highs` and `paper` engines where they can be killed.
    """
    compile_kernels()
    stop = Stop(problem.settings.time_limit, cancelled)
    next_report = 0.0

    def stamped(findings: Findings) -> Findings:
        return replace(findings, unproven=stop.status, seconds=stop.elapsed)

    def tell(findings: Callable[[], Findings]) -> None:
        nonlocal next_report
        if report and stop.elapsed >= next_report and not stop():
            report(stamped(findings()))
            next_report = stop.elapsed + _SECONDS_BETWEEN_REPORTS

    starts = starting_hubs(problem, previous_hubs, stop)
    if problem.settings.engine != "auto":
        return stamped(solve_each_level(problem, starts[0], stop, tell, apart))
    solver = LevelSolver(problem, starts, stop)
    tell(solver.findings)
    with ThreadPoolExecutor(threads or core_count()) as pool:
        for _ in solver.rounds(pool):
            tell(solver.findings)
    return stamped(solver.findings())


def starting_hubs(problem: Problem, previous_hubs: Sequence[str], stop: Stop) -> list[Indices]:
    """Hubs that obey the rules, and the previous answer's hubs, filled up or cut down to fit."""
    case, sites = problem.case(None), problem.dataset.sites
    starts = [feasible_hubs(case, sites, stop)]
    if previous_hubs:
        previous = np.isin(sites.ids, previous_hubs) & case.rules.allowed & ~case.rules.required
        busiest_first = np.flatnonzero(previous)[np.argsort(-case.volumes[previous], kind="stable")]
        kept = np.concatenate([np.flatnonzero(case.rules.required), busiest_first])[: case.hub_count]
        starts.append(spread_hubs(case, kept))
    return starts


@cache
def compile_kernels() -> None:
    """Compile the kernels, or load them from their cache, by solving a small case that needs them all."""
    size = 16
    random = np.random.default_rng(0)
    sites = Sites(tuple(map(str, range(size))), coordinates=random.random((size, 2)))
    dataset = Dataset(sites, random.random((size, size)), sites.distances())
    problem = build_problem(dataset, Settings(hubs=3, weights="trimmed:6,2", gap=0.2))
    stop = Stop(np.inf)
    with ThreadPoolExecutor(1) as pool:
        for _ in LevelSolver(problem, starting_hubs(problem, (), stop), stop).rounds(pool):
            pass
