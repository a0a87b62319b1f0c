"""Sweeps on local worker processes and on a real local Dask cluster, also when workers die."""

import asyncio
import os
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import dask
import pytest
from distributed import LocalCluster

from fuzzyhub import InputError, Settings, solve_network, sweep
from fuzzyhub.solve.processes import batch
from fuzzyhub.solve.processes.tasks import solve_task
from tests.random_cases import plane_dataset

DATASET = plane_dataset(12)
SETTINGS = Settings(hubs=3, spread=0.2, opening_cost=900, time_limit=600)
local_cluster = partial(LocalCluster, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")


def figures(result):
    return [(case.value, case.plan and (case.plan.hubs, case.plan.objective, case.plan.bound)) for case in result.cases]


def deadly_task(folder, deaths, dataset, settings, *arguments, **options):
    """Kills its own process the first `deaths` times that it is asked for three hubs."""
    if settings.hubs == 3 and (earlier := len(list(Path(folder).iterdir()))) < deaths:
        Path(folder, str(earlier)).touch()
        os._exit(9)
    return solve_task(dataset, settings, *arguments, **options)


@pytest.fixture(scope="module")
def local():
    return sweep(DATASET, SETTINGS, "hubs", range(1, 6))


@pytest.fixture(scope="module")
def cluster():
    # Otherwise Dask gives up for good on a worker that is down 15 s after an earlier death.
    with dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"}), local_cluster(n_workers=2) as running:
        yield running.scheduler_address


@pytest.mark.parametrize(
    ("parameter", "value", "change"),
    [
        ("hubs", 5, {"hubs": 5}),
        ("beta", 0.1, {"beta": 0.1}),
        ("delta", 0.9, {"delta": 0.9}),
        ("spread", 0.4, {"spread": 0.4}),
        ("k", 2, {"weights": "k-centrum:2"}),
        ("fairness", 1, {"weights": "center"}),
        ("fairness", 0, {"weights": "median"}),
    ],
)
def test_a_case_is_the_solve_with_that_one_change(parameter, value, change):
    (case,) = sweep(DATASET, SETTINGS, parameter, [value]).cases
    assert case.solution.levels == solve_network(DATASET, replace(SETTINGS, **change)).levels


def test_the_cheapest_case_counts_opening_costs(local):
    totals = {case.value: case.plan.transport_cost + 900 * case.value for case in local.cases}
    assert 1 < local.cheapest.value == min(totals, key=totals.get) < 5


def test_a_sweep_fills_in_and_an_impossible_case_costs_only_itself():
    seen = []
    result = sweep(DATASET, SETTINGS, "hubs", [2, 13, 4], on_progress=seen.append)
    assert [len(part.cases) for part in seen] == [1, 2, 3]
    assert [case.solution.status for case in result.cases[:2]] == ["optimal", "optimal"]
    assert "only 12 sites" in result.cases[2].error


def test_a_cancelled_sweep_says_what_it_did_not_run():
    result = sweep(DATASET, SETTINGS, "hubs", [2, 3], cancelled=lambda: True)
    assert all("cancelled" in case.error for case in result.cases)


@pytest.mark.slow
@pytest.mark.parametrize("where", ["local", "cluster"])
@pytest.mark.parametrize("deaths", [0, 1, 99])
def test_a_dying_worker_loses_only_its_own_case(local, where, deaths, tmp_path, monkeypatch, request):
    monkeypatch.setattr(batch, "solve_task", partial(deadly_task, tmp_path, deaths))
    address = request.getfixturevalue("cluster") if where == "cluster" else None
    result, expected = sweep(DATASET, SETTINGS, "hubs", range(1, 6), cluster=address), figures(local)
    if deaths > 1:
        expected[2] = (3, None)
        assert "worker" in result.cases[2].error
    assert figures(result) == expected
    assert any(tmp_path.iterdir()) == bool(deaths)


@pytest.mark.slow
def test_a_result_that_is_slow_to_fetch_from_a_cluster_is_fetched_once(local):
    fetched = []
    with local_cluster(n_workers=1) as running:
        fetch = running.scheduler.handlers["gather"]

        async def fetch_slowly(keys):
            fetched.append(keys)
            await asyncio.sleep(1 if len(fetched) == 1 else 0)
            return await fetch(keys)

        running.scheduler.handlers["gather"] = fetch_slowly
        result = sweep(DATASET, SETTINGS, "hubs", [1], cluster=running.scheduler_address)
    assert figures(result) == figures(local)[:1]
    assert len(fetched) == 1


@pytest.mark.slow
def test_a_sweep_ends_when_its_cluster_loses_every_worker(monkeypatch):
    monkeypatch.setattr(batch, "_RESTART_SECONDS", 2)
    with local_cluster(n_workers=1) as running:
        deadline = time.monotonic() + 120

        def stop_the_workers():
            """Asked before each case is sent. It cancels only a sweep that would never end."""
            while running.scheduler.workers and time.monotonic() < deadline:
                running.scale(0)
                time.sleep(0.1)
            return time.monotonic() > deadline

        result = sweep(DATASET, SETTINGS, "hubs", [2, 3], cluster=running.scheduler_address, cancelled=stop_the_workers)
    assert [case.error for case in result.cases] == ["The cluster lost all its workers, and none came back."] * 2


@pytest.mark.slow
def test_a_cluster_without_workers_is_refused():
    with (
        local_cluster(n_workers=0) as empty,
        pytest.raises(InputError, match="has no workers"),
    ):
        sweep(DATASET, SETTINGS, "hubs", [2], cluster=empty.scheduler_address)
