"""The paper's model in this checkout and in release 1.0.0, case by case in one run."""

import json
import os
import subprocess
import sys
import tarfile
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import Run, measure_here
from benchmarks.solver import GROWTH_CASES, HELD_OUT_CASES, PAPER_CASES, Bench, Table

RELEASE_ONE = "27c9f73"
_REPEAT_BELOW_SECONDS, _REPEATS = 1.0, 3
# Runs in that release, with its own benchmarks: a case on each line in, and a run on each line out.
_SERVE = """
import dataclasses, json, pathlib, sys
from benchmarks.cases import Case
from benchmarks.measure import _solve
for line in sys.stdin:
    *case, changes = json.loads(line)
    print(json.dumps(dataclasses.astuple(_solve(Case(*case), pathlib.Path(sys.argv[1]), None, changes))), flush=True)
"""


def against_release_one(bench: Bench) -> Table:
    """A run of under a second is the best of three."""
    yield "data", "weights", "1.0.0", "now", "now ÷ 1.0.0", "same answer"
    generated = [(case, 3 * bench.cap) for case in chain(*HELD_OUT_CASES.values(), *GROWTH_CASES.values())]
    with _checkout(bench.earlier) as folder, _server(folder, bench.folder) as server:
        for case, seconds in (*PAPER_CASES, *generated):
            if not (bench.has(case) and bench.picks(f"{case.data}-{case.weights}")):
                continue
            changes, pairs = {"time_limit": min(seconds, bench.limit)}, list[tuple[Run, Run]]()
            while not pairs or (len(pairs) < _REPEATS and max(run.seconds for run in pairs[0]) < _REPEAT_BELOW_SECONDS):
                assert server.stdin and server.stdout
                print(json.dumps([case.data, case.weights, case.options, changes]), file=server.stdin, flush=True)
                before, run = Run(*json.loads(server.stdout.readline())), measure_here(case, bench.folder, changes)
                assert run is not None
                pairs.append((before, run))
            then, now = (min(runs, key=lambda run: run.seconds) for runs in zip(*pairs, strict=True))
            ratio = f"{now.seconds / then.seconds:.2f}" if then.proven and now.proven else ""
            agree = abs(now.objective / then.objective - 1) <= max(now.gap, then.gap) * 1.2 + 1e-9
            yield f"`{case.data}`", f"`{case.weights}`", str(then), str(now), ratio, "yes" if agree else "NO"


@contextmanager
def _checkout(given: Path | None) -> Iterator[Path]:
    if given:
        yield given.resolve()
        return
    command = ["git", "archive", RELEASE_ONE]
    packed = subprocess.run(command, cwd=Path(__file__).parents[1], stdout=subprocess.PIPE, check=True).stdout
    with TemporaryDirectory() as folder, tarfile.open(fileobj=BytesIO(packed)) as archive:
        archive.extractall(folder)
        yield Path(folder)


def _server(checkout: Path, data: Path) -> "subprocess.Popen[str]":
    command, environment = [sys.executable, "-c", _SERVE, str(data)], os.environ | {"PYTHONPATH": str(checkout)}
    pipe = subprocess.PIPE
    return subprocess.Popen(command, cwd=checkout, env=environment, stdin=pipe, stdout=pipe, text=True)
