"""Time to build each of the four reports at 200 sites."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from fuzzyhub import Baseline, Dataset, Scenario, Settings, Sites, Study, decide, save_study, solve_network, stress_test
from fuzzyhub.report.documents import MEDIA_TYPES

SITES = 200


def time_reports() -> dict[str, float]:
    """Seconds for a whole `fuzzyhub report` of each kind, with starting Python and opening the study."""
    seconds = {}
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder, "study.fuzzyhub")
        save_study(_solved_study(), study)
        for kind in MEDIA_TYPES:
            output = study.with_suffix(f".{kind}")
            command = [sys.executable, "-m", "fuzzyhub", "report", str(study), "--output", str(output)]
            start = time.perf_counter()
            subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
            seconds[kind] = time.perf_counter() - start
    return seconds


def _solved_study() -> Study:
    """Places over Europe with a flow on every lane, nine type II levels, today's network and a stress test."""
    random = np.random.default_rng(0)
    ids = tuple(f"Site {number}" for number in range(SITES))
    sites = Sites(ids, coordinates=random.uniform((-5, 42), (25, 55), (SITES, 2)), geographic=True)
    size = random.lognormal(size=SITES)
    dataset = Dataset(sites, np.outer(size, size), sites.distances())
    # A report takes no longer for a proven network, so the search can be short.
    settings, today = Settings(hubs=10, spread=(0.2, 0.3), inner_spread=(0.1, 0.15), time_limit=5), Baseline(ids[:8])
    solution = solve_network(dataset, settings)
    stress = stress_test(solution, decide(solution).plan, today)
    return Study(dataset, (Scenario(settings=settings, today=today, solution=solution, stress=stress),))
