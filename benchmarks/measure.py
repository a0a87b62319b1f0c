"""Times one solve in a process of its own, so that its peak memory is its own too."""

import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from multiprocessing import get_context
from pathlib import Path
from typing import Any, TypeVar

from benchmarks.cases import Case
from fuzzyhub import InputError, solve_network
from fuzzyhub.solve.run import compile_kernels

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Run:
    """`gap` is the widest of all levels, and `objective` that of the crisp plan."""

    seconds: float
    gap: float
    proven: bool
    objective: float
    megabytes: float

    def __str__(self) -> str:
        if self.proven:
            return f"{self.seconds:.2f} s"
        return f"{'no bound' if self.gap == 1 else f'{self.gap:.2%}'} at {self.seconds:.0f} s"


def measure(case: Case, folder: Path, cancel_after: float | None = None, **changes: Any) -> Run | None:
    """The run, or None if the engine refuses a case of this size."""
    return in_new_process(_solve, case, folder, cancel_after, changes)


def in_new_process(function: Callable[..., _Result], *arguments: Any) -> _Result:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def _solve(case: Case, folder: Path, cancel_after: float | None, changes: dict[str, Any]) -> Run | None:
    dataset, settings = case.load(folder)
    compile_kernels()
    start = time.perf_counter()

    def cancelled() -> bool:
        return cancel_after is not None and time.perf_counter() - start > cancel_after

    try:
        solution = solve_network(dataset, replace(settings, **changes), cancelled=cancelled)
    except InputError:
        if changes.get("engine", "auto") == "auto":
            raise
        return None
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Run(seconds, solution.gap, solution.status == "optimal", solution.crisp.objective, peak)
