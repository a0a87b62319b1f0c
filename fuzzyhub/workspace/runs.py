"""Starts a scenario's jobs, and puts their results into it, whichever page is open by then."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, cast

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.model.problem import Problem, build_problem, content_key
from fuzzyhub.core.results.measures import reassigned
from fuzzyhub.core.results.reassigning import reassigning_settings
from fuzzyhub.core.results.solution import Solution
from fuzzyhub.core.studies.standing import answers_the_same, keeping_solution, solve_standing
from fuzzyhub.core.studies.study import Scenario
from fuzzyhub.solve.processes.jobs import Job, SolveJob, is_settled
from fuzzyhub.workspace.first_guess import awaits_answers
from fuzzyhub.workspace.work import JobKind, Work
from fuzzyhub.workspace.workspace import Workspace

# Puts an ended job's result into the work. It is given the present name of the job's scenario.
Deliver = Callable[[str], None]
_ABOUT_THE_SOLUTION: tuple[JobKind, ...] = (
    "type_one", "plain", "safer", "trial", "alternatives", "why_not", "firmness", "stress", "prepare",
)  # fmt: skip
# A quick solve is not worth a save of its own.
_FIRST_CHECKPOINT_SECONDS, _CHECKPOINT_SECONDS = 3.0, 15.0


def last_job(workspace: Workspace, name: str, kind: JobKind) -> Job | None:
    return workspace.activity(name).jobs.get(kind)


def running(workspace: Workspace, name: str, kind: JobKind) -> Job | None:
    with workspace.lock:
        return workspace.activity(name).running(kind)


def catch_up(workspace: Workspace, name: str) -> None:
    """Solve a scenario that has never been tried, and then the twins that its result is compared with."""
    with workspace.lock:
        _catch_up(workspace.work, name)


def solve(workspace: Workspace, name: str) -> None:
    """Solve with the present settings, unless that is under way or more time could add nothing."""
    with workspace.editing() as work:
        _solve(work, name)


def reassign(workspace: Workspace, name: str, problem: Problem) -> None:
    """Find the best use of today's hubs under the settings of `problem`, unless that has been tried."""
    with workspace.lock:
        _reassign(workspace.work, name, problem)


def start(work: Work, name: str, kind: JobKind, job: Job, deliver: Deliver | None = None) -> None:
    """Run a job in place of the scenario's last one of that kind. `deliver` is called unless it has been dropped."""

    def on_end() -> None:
        with work.lock:
            job.stage = "ended"
            work.jobs_ended += 1
            work.follow_the_store()
            if deliver and (owner := work.owner_of(job)):
                deliver(owner)
                _catch_up(work, owner)

    with work.lock:
        work.activities[name].drop_jobs(kind)
        work.activities[name].jobs[kind] = job
        job.start(on_end, work.store.folder)


def about(solution: Solution, work: Work, job: Job, change: Callable[[Scenario], Scenario]) -> Deliver:
    """Delivers what the job has found, if the scenario's solution still answers the same problem."""

    def deliver(name: str) -> None:
        if job.latest is not None and answers_the_same(work.study.scenario(name).solution, solution):
            work.update(name, change)

    return deliver


def _catch_up(work: Work, name: str) -> None:
    with suppress(InputError):  # The pages say what is wrong with such settings.
        scenario, activity = work.study.scenario(name), work.activities[name]
        standing = solve_standing(scenario)
        # After an edit, the planner says when the settings are ready.
        is_untouched = "solve" not in activity.jobs and not activity.edits
        if standing == "untried" and is_untouched and not awaits_answers(work.study, scenario):
            _solve(work, name)
        elif standing == "current" and scenario.solution and not activity.running("solve"):
            for twin, settings in scenario.missing_twins().items():
                _solve_twin(work, name, scenario.solution, cast(JobKind, twin), settings)
            if not reassigned(scenario.solution, scenario.today, scenario.reassigned):
                _reassign(work, name, scenario.solution.problem.with_today(scenario.today))


def _solve(work: Work, name: str) -> None:
    scenario, activity = work.study.scenario(name), work.activities[name]
    under_way = activity.running("solve")
    if (
        isinstance(under_way, SolveJob)
        and under_way.problem.settings == scenario.settings
        and not under_way.cancelled()
    ):
        return
    if scenario.was_interrupted:
        work.update(name, partial(replace, was_interrupted=False))
    if scenario.solution and not scenario.is_stale and is_settled(scenario.solution):
        activity.drop_jobs("solve")
        return
    problem = build_problem(work.study.dataset, scenario.settings)
    job = SolveJob(problem, scenario.solution.crisp.hubs if scenario.solution else ())
    activity.drop_jobs("type_one", "plain", "safer")
    ended = threading.Event()

    def deliver(owner: str) -> None:
        ended.set()
        old, found = work.study.scenario(owner), job.solution()
        new = keeping_solution(old, found) if found else replace(old, was_interrupted=False)
        if new.solution and not answers_the_same(old.solution, new.solution):
            work.activities[owner].drop_jobs(*_ABOUT_THE_SOLUTION)
        work.receive(work.study.with_scenario(new))

    start(work, name, "solve", job, deliver)
    threading.Thread(target=_save_now_and_then, args=(work, job, ended), daemon=True).start()


def _save_now_and_then(work: Work, job: SolveJob, ended: threading.Event) -> None:
    """So that a restart of the server leaves the best network so far."""
    pause = _FIRST_CHECKPOINT_SECONDS
    while not ended.wait(pause):
        with work.lock:
            work.follow_the_store()
            if job.stage == "ended" or work.owner_of(job) is None:
                return
            work.save(with_solves_so_far=True)
        pause = _CHECKPOINT_SECONDS if job.latest else _FIRST_CHECKPOINT_SECONDS


def _solve_twin(work: Work, name: str, solution: Solution, kind: JobKind, settings: Settings) -> None:
    if kind in work.activities[name].jobs:
        return
    job = SolveJob(build_problem(work.study.dataset, settings), solution.crisp.hubs, spare=True)

    def with_twin(scenario: Scenario) -> Scenario:
        twin: dict[str, Any] = {kind: job.solution()}
        return replace(scenario, **twin)

    start(work, name, kind, job, about(solution, work, job, with_twin))


def _reassign(work: Work, name: str, problem: Problem) -> None:
    if (settings := reassigning_settings(problem)) is None:
        return
    dataset, tried = work.study.dataset, work.activities[name].jobs.get("reassigned")
    if isinstance(tried, SolveJob) and content_key(dataset, tried.problem.settings) == content_key(dataset, settings):
        return
    job = SolveJob(build_problem(dataset, settings), spare=True)

    def deliver(owner: str) -> None:
        if found := job.solution():
            work.update(owner, partial(replace, reassigned=found))

    start(work, name, "reassigned", job, deliver)
