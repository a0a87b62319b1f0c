"""The solver's tables. Each yields its header, and then its rows as they are measured."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.cases import HELD_OUT, Case
from benchmarks.measure import Run, measure

Table = Iterator[Sequence[str]]

NINE_LEVELS = {"spread": 0.1}
# The paper's model: each case with its time limit.
PAPER_CASES: list[tuple[Case, float]] = [
    (Case("iran-dairy", "k-centrum:10", NINE_LEVELS), 2),
    *((Case("ap50", weights, NINE_LEVELS), 8) for weights in ("median", "k-centrum:10", "center")),
    *((Case("ap50", weights), 30) for weights in ("trimmed:15,5", "anti-k-centrum:25", "centdian:0.5")),
    *((Case("ap50", weights), 60) for weights in ("linear", "blocks")),
    (Case("tr81"), 5),
    (Case("ap100"), 5),
    (Case("tr81", "k-centrum:16"), 60),
    (Case("ap100", "k-centrum:20"), 60),
    (Case("ap200"), 120),
    (Case("ap200", "k-centrum:40"), 120),
    (Case("uniform-1000"), 60),
]
HELD_OUT_WEIGHTS = "median", "k-centrum:12", "center", "trimmed:18,6", "linear"
HELD_OUT_CASES = {kind: [Case(f"{kind}-60", spec) for spec in HELD_OUT_WEIGHTS] for kind in HELD_OUT}
GROWTH_CASES = {
    size: [Case(f"uniform-{size}", spec) for spec in ("median", f"k-centrum:{size // 5}")]
    for size in (20, 50, 100, 150, 200)
}


@dataclass(frozen=True)
class Bench:
    """`folder` holds the public networks. `cap` is the time limit of every run that has no target of its own.

    No run takes longer than `limit`. `pattern` picks cases by name, and `earlier` is a checkout to compare with.
    """

    folder: Path
    cap: float
    limit: float = inf
    pattern: str = ""
    earlier: Path | None = None

    def has(self, case: Case) -> bool:
        return not case.is_public or self.folder.is_dir()

    def picks(self, name: str) -> bool:
        return re.search(self.pattern, name) is not None

    def auto(self, case: Case, seconds: float | None = None, **changes: Any) -> Run:
        run = measure(case, self.folder, time_limit=min(seconds or self.cap, self.limit), **changes)
        assert run is not None
        return run


def engines(bench: Bench) -> Table:
    """Cases small enough for HiGHS to finish, with six times the cap."""
    yield "data", "p", "weights", "`auto`", "`highs`", "`highs` ÷ `auto`", "`paper`"
    for case in Case("ap10", "k-centrum:3", {"hubs": 3}), Case("cab25", "k-centrum:5", {"hubs": 5}):
        if bench.has(case):
            auto, highs = bench.auto(case), measure(case, bench.folder, engine="highs", time_limit=6 * bench.cap)
            paper = measure(case, bench.folder, engine="paper", time_limit=6 * bench.cap)
            assert highs is not None
            ratio = f"{'' if highs.proven else 'over '}{highs.seconds / auto.seconds:,.0f}"
            yield (
                f"`{case.data}`",
                str(case.options["hubs"]),
                f"`{case.weights}`",
                *map(str, (auto, highs, ratio, paper)),
            )


def held_out(bench: Bench) -> Table:
    yield "60 sites", *(f"`{spec}`" for spec in HELD_OUT_WEIGHTS)
    for kind, cases in HELD_OUT_CASES.items():
        yield kind, *(str(bench.auto(case)) for case in cases)


def growth(bench: Bench) -> Table:
    yield "sites", "`median`", "peak MB", "k-centrum on a fifth", "peak MB"
    for size, cases in GROWTH_CASES.items():
        runs = [bench.auto(case, 3 * bench.cap) for case in cases]
        yield str(size), *(cell for run in runs for cell in (str(run), f"{run.megabytes:.0f}"))


def first_second(bench: Bench) -> Table:
    """How far the network after 1 s is above the best of a run to the cap, and that run's gap."""
    weights = "median", "center", "trimmed:30,10", "anti-k-centrum:50", "linear", "blocks", "random"
    yield "data", *(f"`{spec}`" for spec in weights), "peak MB"
    for data in ("tr81", "ap100", "asymmetric-100"):
        if bench.has(Case(data)):
            runs = [(bench.auto(Case(data, spec), 1), bench.auto(Case(data, spec))) for spec in weights]
            cells = (f"{max(early.objective / late.objective - 1, 0):.2%} ({late.gap:.2%})" for early, late in runs)
            yield f"`{data}`", *cells, f"{max(late.megabytes for _, late in runs):.0f}"


def stopping(bench: Bench) -> Table:
    """The longest wait after a cancel, at 0.1, 1, 3 and 8 s into a run with nine levels."""
    yield "sites", "weights", "engine", "longest wait", "peak MB"
    cases = [(200, "linear", "auto"), (340, "median", "auto"), (1000, "blocks", "auto"), (100, "median", "highs")]
    for size, weights, engine in cases:
        case = Case(f"uniform-{size}", weights, {**NINE_LEVELS, "engine": engine})
        runs = {moment: bench.auto(case, cancel_after=moment) for moment in (0.1, 1, 3, 8)}
        wait, peak = max(run.seconds - at for at, run in runs.items()), max(run.megabytes for run in runs.values())
        yield str(size), f"`{weights}`", f"`{engine}`", f"{wait:.2f} s", f"{peak:.0f}" if engine == "auto" else ""


def compiling(_bench: Bench) -> Table:
    yield "kernels", "target", "seconds"
    code = "from fuzzyhub.solve.run import compile_kernels; compile_kernels()"
    with TemporaryDirectory() as empty_cache:
        for label, target in (("compiled for the first time", "40 s"), ("loaded from the cache", "")):
            start = time.perf_counter()
            subprocess.run([sys.executable, "-c", code], env=os.environ | {"NUMBA_CACHE_DIR": empty_cache}, check=True)
            yield label, target, f"{time.perf_counter() - start:.1f}"
