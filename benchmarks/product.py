"""What a planner waits for besides one solve: starting, type II, sweeps, reading, redrawing and reports."""

import os
import subprocess
import sys
import tempfile
import time
from statistics import median

from benchmarks.cases import Case
from benchmarks.measure import in_new_process
from benchmarks.reading import time_reading
from benchmarks.redraw import time_first_screen, time_redraw
from benchmarks.reports import time_reports
from benchmarks.solver import Bench, Table
from benchmarks.visitors import time_visitors
from fuzzyhub import load_sample, sweep

_REPEATS = 7
_FILES: list[tuple[str, int, dict[str, bool]]] = [
    ("CSV", 250_000, {}),
    ("CSV", 1_000_000, {}),
    ("quoted, with decimal commas", 1_000_000, {"quoted": True}),
    ("as a history", 1_000_000, {"history": True}),
    ("CSV", 2_000_000, {}),
]


def waits(bench: Bench) -> Table:
    yield "what", "target", "measured"
    sentence, screen = map(median, zip(*(time_first_screen() for _ in range(3)), strict=True))
    what = "From a first `fuzzyhub app` to the solved carrier in Chromium, median of 3"
    yield what, "5 s", f"{screen:.1f} s, the sentence at {sentence:.1f} s"
    first, cached = _time_starts()
    yield "First `fuzzyhub solve` of six sites, which compiles", "40 s", f"{first:.1f} s"
    yield "The same again, from the cache", "3 s", f"{cached:.1f} s"
    one, two = (
        median(bench.auto(Case("iran-dairy", "k-centrum:10", {"spread": 0.1, **more})).seconds for _ in range(_REPEATS))
        for more in ({}, {"inner_spread": 0.05})
    )
    yield (
        f"`iran-dairy`, type II ÷ type I, medians of {_REPEATS}",
        "1.5",
        f"{two / one:.2f} ({two:.2f} s ÷ {one:.2f} s)",
    )
    first_case, all_cases = in_new_process(_time_sweep)
    yield "Sweep of p = 2…12 on `iran-dairy`, all proven", "15 s", f"{all_cases:.1f} s, the first at {first_case:.1f} s"
    for name, rows, options in _FILES:
        read, target = time_reading(rows, **options), "5 s, 1 GB" if rows == 1_000_000 else ""
        what = f"Reading {rows:,} shipments, {name} ({read.file_megabytes:.0f} MB)"
        yield what, target, f"{read.seconds:.1f} s, {read.peak_megabytes:.0f} MB"
    redraws = time_redraw()
    yield "Redrawing after a moved goal, in Chromium", "0.5 s", f"{median(redraws):.2f} s, at most {max(redraws):.2f} s"
    yield "Five visitors who solve 150 sites at once, while a sixth turns pages", "2 s a page", str(time_visitors())
    for kind, seconds in in_new_process(time_reports).items():
        yield f"The `{kind}` report at 200 sites", "10 s", f"{seconds:.1f} s"


def _time_starts() -> list[float]:
    seconds = []
    with tempfile.TemporaryDirectory() as empty_cache:
        for _ in range(2):
            command, start = [sys.executable, "-m", "fuzzyhub", "solve", "--sample", "six-sites"], time.perf_counter()
            subprocess.run(command, env=os.environ | {"NUMBA_CACHE_DIR": empty_cache}, capture_output=True, check=True)
            seconds.append(time.perf_counter() - start)
    return seconds


def _time_sweep() -> tuple[float, float]:
    """Seconds until the first case and the last, with the start of the worker processes."""
    study, arrivals, start = load_sample("iran-dairy"), [], time.perf_counter()
    result = sweep(
        study.dataset,
        study.scenario().settings,
        "hubs",
        range(2, 13),
        on_progress=lambda _: arrivals.append(time.perf_counter() - start),
    )
    if not all(case.solution and case.solution.status == "optimal" for case in result.cases):
        raise AssertionError("A case of the sweep was not proven.")
    return arrivals[0], arrivals[-1]
