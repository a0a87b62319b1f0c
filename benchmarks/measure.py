"""Times one solve in a process of its own, so that its peak memory is its own too."""

import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from math import inf
from multiprocessing import get_context
from pathlib import Path
from typing import Any, TypeVar

from benchmarks.cases import Case
from fuzzyhub import InputError, solve_network
from fuzzyhub.core.base.errors import proves_no_network
from fuzzyhub.core.model.engines import ENGINES
from fuzzyhub.solve.run import compile_kernels

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Run:
    """`gap` is the widest of all levels, and `objective` that of the crisp plan.

    `last` has the bound and the objective of the last level, or of the crisp plan. `unfound` counts the levels that
    have neither a network nor a proof that none exists. A run that has no network at all has an infinite objective.
    """

    seconds: float
    gap: float
    proven: bool
    objective: float
    megabytes: float
    last: tuple[float, float] = (0.0, inf)
    unfound: int = 0

    def __str__(self) -> str:
        if self.proven:
            return f"{self.seconds:.2f} s"
        if self.objective == inf:
            return f"no network at {self.seconds:.0f} s"
        return f"{'no bound' if self.gap == 1 else f'{self.gap:.2%}'} at {self.seconds:.0f} s"


def measure(case: Case, folder: Path, cancel_after: float | None = None, **changes: Any) -> Run | None:
    """The run, or None if the engine refuses a case of this size."""
    return in_new_process(measure_here, case, folder, changes, cancel_after)


def in_new_process(function: Callable[..., _Result], *arguments: Any) -> _Result:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def measure_here(case: Case, folder: Path, changes: dict[str, Any], cancel_after: float | None = None) -> Run | None:
    """The same in this process, which is quicker for many small cases. The peak memory is then theirs together."""
    dataset, settings = case.load(folder)
    settings = replace(settings, **changes)
    if (most := ENGINES[settings.engine].refused_beyond) and len(dataset.sites) > most:
        return None
    compile_kernels()
    start = time.perf_counter()

    def cancelled() -> bool:
        return cancel_after is not None and time.perf_counter() - start > cancel_after

    try:
        solution = solve_network(dataset, settings, cancelled=cancelled)
    except InputError as error:
        is_proven = proves_no_network(error)
        return Run(
            time.perf_counter() - start, 1.0, is_proven, inf, peak_megabytes(), (inf if is_proven else 0, inf), 1
        )
    seconds, last = time.perf_counter() - start, (solution.crisp, *solution.levels)[-1]
    unfound = sum(not level.proven for level in solution.missing_levels)
    figures = solution.gap, solution.status == "optimal", solution.crisp.objective, peak_megabytes()
    return Run(seconds, *figures, (last.bound, last.objective), unfound)


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
