"""From a problem to its networks and bounds, with the engine that its settings name."""

import gc
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from itertools import chain

import numpy as np

from fuzzyhub.core.choices.rates import Rate
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.sites import Sites
from fuzzyhub.core.model.problem import Problem, build_problem
from fuzzyhub.core.results.solution import Findings
from fuzzyhub.core.terms.capacities import Capacities
from fuzzyhub.solve.auto.levels.limited import LimitedLevelSolver
from fuzzyhub.solve.auto.levels.unlimited import LevelSolver
from fuzzyhub.solve.auto.tree.search import run_round
from fuzzyhub.solve.changes.branches import needs_branches
from fuzzyhub.solve.changes.search import ChangeSearch, Report
from fuzzyhub.solve.checking import ModelRunner, solve_each_level
from fuzzyhub.solve.control import Stop, core_count
from fuzzyhub.solve.feasibility import started_search
from fuzzyhub.solve.lines.closing import close_hubs
from fuzzyhub.solve.lines.levels import LineSolver
from fuzzyhub.solve.solvers import Solver, solver_for
from fuzzyhub.solve.supply.levels import SupplySolver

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
    prepare_for(problem)
    stop = Stop(problem.settings.time_limit, cancelled)
    next_report = 0.0

    def stamped(findings: Findings) -> Findings:
        return replace(findings, unproven=stop.status, seconds=stop.elapsed)

    def tell(findings: Callable[[], Findings]) -> None:
        nonlocal next_report
        if report and stop.elapsed >= next_report and not stop():
            report(stamped(findings()))
            next_report = stop.elapsed + _SECONDS_BETWEEN_REPORTS

    if needs_branches(problem):

        def engine(plain: Problem, hubs: Sequence[str], is_enough: Callable[[], bool], note: Report) -> Findings:
            return find_networks(plain, hubs, threads, cancelled=is_enough, report=note, apart=apart)

        return stamped(ChangeSearch(problem, engine, previous_hubs, stop).run(tell))
    with ThreadPoolExecutor(threads or core_count()) as pool:
        solver: Solver
        if kind := solver_for(problem):
            solver = kind([problem.case(alpha) for alpha in (None, *problem.alphas)], previous_hubs, stop, 1)
        else:
            highest = problem.without(Capacities).case(problem.alphas[-1] if problem.alphas else None)
            first = started_search(highest, previous_hubs, stop, pool)
            if problem.settings.engine != "auto":
                return stamped(
                    solve_each_level(problem, problem.rules.candidates[first.best[0].hubs], stop, tell, apart)
                )
            levels = LevelSolver(first, stop)
            solver = LimitedLevelSolver(problem, levels, stop) if problem.has_capacities else levels
        with stop.waiting_for(lambda: solver.has_network):
            for _ in chain([None], solver.rounds(pool)):
                if solver.has_network:
                    tell(solver.findings)
    return stamped(solver.findings())


def prepare_for(problem: Problem) -> None:
    """Compiling does not count against a time limit."""
    (_compile_supply_kernels if solver_for(problem) is SupplySolver else compile_kernels)()


@cache
def _compile_supply_kernels() -> None:
    sites = Sites(tuple("ABCD"), coordinates=np.arange(8.0).reshape(4, 2))
    problem = build_problem(Dataset(sites, np.ones(4), sites.distances(), plants=()), Settings(hubs=2, stock_cost=1))
    with _garbage_left():
        SupplySolver([problem.case(None)], (), Stop(np.inf)).searches[0].start()


@cache
def compile_kernels() -> None:
    """Compile the kernels, or load them from their cache, by solving small cases that need them all."""
    size = 16
    random = np.random.default_rng(0)
    sites = Sites(tuple(map(str, range(size))), coordinates=random.random((size, 2)))
    dataset, stop = Dataset(sites, random.random((size, size)), sites.distances()), Stop(np.inf)
    with _garbage_left(), ThreadPoolExecutor(1) as pool:
        for settings in (
            Settings(hubs=3, weights="trimmed:6,2", gap=0.2),
            Settings(hubs=3, allocation="multiple", capacity=size**2 / 3, gap=0.2),
            Settings(hubs=3, allocation="single", capacity=size**2 / 3, gap=0.2),
        ):
            search = started_search(build_problem(dataset, settings).case(None), (), stop, pool)
            while not search.done and search.rounds < 2:
                run_round([search], pool)
        trucks = Settings(hubs=3, allocation="single", whole_trucks="between", trucks=(Rate(1, 5),))
        solver = LineSolver([build_problem(dataset, trucks).case(None)], (), stop)
        next(solver.rounds(pool))
        close_hubs(solver.searches[0].tables, np.arange(1), np.inf, 0.0, None, stop)


@contextmanager
def _garbage_left() -> Iterator[None]:
    """Numba makes millions of objects, and looking for cycles among them would take a tenth of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
