from contextlib import suppress
from dataclasses import replace
from functools import partial

import psutil
import pytest

from fuzzyhub import load_sample, load_study
from fuzzyhub.io.study.store import Store, new_token
from fuzzyhub.solve.processes import jobs, tasks
from fuzzyhub.solve.processes.turns import Turns
from fuzzyhub.workspace import runs, whatifs
from fuzzyhub.workspace.work import Work, sample
from fuzzyhub.workspace.workspace import Workspace
from tests.solve.errands import hang
from tests.ui.support import endless_study, finish_jobs, sentence, six_sites, wait_until


def change(workspace, **changes):
    workspace.change(workspace.scenario.name, settings=replace(workspace.scenario.settings, **changes))


def solve(workspace, **changes):
    change(workspace, **changes)
    runs.solve(workspace, workspace.scenario.name)
    finish_jobs(workspace)
    return workspace.scenario.solution


def start_endless(workspace):
    runs.solve(workspace, "Base")
    job = runs.running(workspace, "Base", "solve")
    wait_until(lambda: job.latest)
    return job


def kill_workers():
    """Waits for their end, or the next test could be given an idle one that is still dying."""
    killed = []
    for child in psutil.Process().children():
        with suppress(psutil.NoSuchProcess):
            if "fuzzyhub.solve.processes.worker" in child.cmdline():
                child.kill()
                killed.append(child)
    wait_until(lambda: not any(child.is_running() for child in killed))


def test_a_proven_answer_is_remembered_by_content(work_on, monkeypatch):
    first = solve(work_on(load_sample("six-sites")), beta=0.123)
    monkeypatch.delattr(jobs, "run_in_worker")
    assert solve(work_on(load_sample("six-sites")), beta=0.123, time_limit=7).findings is first.findings


def test_a_result_reaches_a_scenario_that_was_renamed_meanwhile(work_on, store):
    workspace = work_on(endless_study())
    job = start_endless(workspace)
    workspace.rename("Base", "Renamed")
    job.cancel()
    finish_jobs(workspace)
    assert store.load().scenario("Renamed").solution.status == "cancelled"


def test_a_job_never_brings_back_deleted_work(work_on, store):
    workspace = work_on(endless_study())
    job = start_endless(workspace)
    workspace.delete_everything()
    wait_until(lambda: job.stage == "ended")
    assert workspace.study is sample("carrier-trucks")
    assert not store.folder.exists()


def test_new_settings_replace_the_solve_under_way(work_on):
    workspace = work_on(endless_study())
    job = start_endless(workspace)
    runs.solve(workspace, "Base")
    assert runs.running(workspace, "Base", "solve") is job
    assert len(solve(workspace, hubs=1, weights="median").crisp.hubs) == 1
    wait_until(lambda: job.stage == "ended")
    assert not workspace.scenario.is_stale


def test_the_best_network_outlives_a_worker_that_dies(work_on):
    workspace = work_on(endless_study())
    job = start_endless(workspace)
    kill_workers()
    wait_until(lambda: job.stage == "ended")
    assert "stopped unexpectedly" in job.faults[0]
    assert len(workspace.scenario.solution.crisp.hubs) == 15


@pytest.mark.slow
def test_a_time_limit_gives_a_network_with_its_gap(work_on):
    solution = solve(work_on(endless_study()), time_limit=0.2, weights="median")
    assert (solution.status, len(solution.crisp.hubs)) == ("time_limit", 15)
    assert solution.gap > 0


def test_a_job_waits_for_its_turn_and_can_be_cancelled_there(work_on, monkeypatch):
    monkeypatch.setattr(jobs, "_turns", Turns(0))
    workspace = work_on(endless_study())
    runs.solve(workspace, "Base")
    job = runs.running(workspace, "Base", "solve")
    wait_until(lambda: job.stage == "queued")
    assert job.place == 1
    job.cancel()
    finish_jobs(workspace)
    assert (workspace.scenario.solution, job.faults) == (None, ())


@pytest.mark.slow
def test_a_warm_up_that_never_ends_is_reported_and_tried_again(work_on, monkeypatch):
    workspace = work_on(six_sites())
    change(workspace, beta=0.321)
    with monkeypatch.context() as patch:
        patch.setattr(jobs, "_warm_up", None)
        patch.setattr(jobs, "warm_up", hang)
        patch.setattr(jobs, "_WARM_UP_SECONDS", 0.3)
        assert solve(workspace).problem.settings.beta != 0.321
        assert "was not ready after" in runs.last_job(workspace, "Base", "solve").faults[0]
        patch.setattr(jobs, "warm_up", tasks.warm_up)
        patch.setattr(jobs, "_WARM_UP_SECONDS", 600)
        assert solve(workspace).problem.settings.beta == 0.321


def test_the_twins_of_a_solution_follow_it(work_on):
    workspace = work_on(six_sites())
    solve(workspace, weights="center", inner_spread=(0.1, 0.1))
    assert workspace.scenario.plain.problem.objective_is_money
    assert workspace.scenario.type_one.problem.flows.kind == "triangle"


@pytest.mark.slow
def test_a_what_if_on_the_first_sample_is_work_to_keep(store):
    workspace = Workspace(Work(store))
    whatifs.stress(workspace, 100, 0, together=True, by_site=False)
    finish_jobs(workspace)
    assert len(store.load().scenario().stress.plan_costs) == 100


def test_a_restart_during_a_solve_leaves_the_best_network_so_far(work_on, store, monkeypatch):
    monkeypatch.setattr(runs, "_FIRST_CHECKPOINT_SECONDS", 0.05)
    stored = partial(load_study, store.folder / "study.fuzzyhub")
    workspace = work_on(endless_study())
    job = start_endless(workspace)
    wait_until(lambda: stored().scenario().solution)
    after_a_restart = stored().scenario()
    assert after_a_restart.was_interrupted and len(after_a_restart.solution.crisp.hubs) == 15
    job.cancel()
    finish_jobs(workspace)
    assert not stored().scenario().was_interrupted


@pytest.mark.slow
def test_five_visitors_who_solve_at_once_each_get_their_own_answer(store):
    visitors = {hubs: Workspace(Work(Store(new_token()))) for hubs in range(1, 6)}
    for hubs, workspace in visitors.items():
        workspace.open(load_sample("six-sites"))
        change(workspace, hubs=hubs, beta=0.234)
        runs.solve(workspace, "Base")
    for hubs, workspace in visitors.items():
        finish_jobs(workspace)
        assert sentence(workspace.study) == sentence(six_sites(hubs=hubs, beta=0.234))
