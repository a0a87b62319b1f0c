"""Starts a scenario's jobs, and puts their results into it, whichever page is open by then."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any
from weakref import WeakSet

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.model.problem import build_problem, content_key
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.studies.study import Scenario
from fuzzyhub.core.whatif.variations import Alternatives, Parameter
from fuzzyhub.solve.processes.jobs import AlternativesJob, Job, SolveJob, SweepJob, is_settled
from fuzzyhub.workspace.first_guess import awaits_rates
from fuzzyhub.workspace.workspace import Workspace

Deliver = Callable[[Scenario], Scenario]

_STARTED_UNASKED = ("solve", "type_one", "plain")
_on_a_solution: WeakSet[Job] = WeakSet()


def last_job(workspace: Workspace, name: str, kind: str) -> Job | None:
    return workspace.jobs.get((name, kind))


def running(workspace: Workspace, name: str, kind: str) -> Job | None:
    with workspace.lock:
        job = last_job(workspace, name, kind)
        return job if job and job.stage != "ended" else None


def is_busy(workspace: Workspace) -> bool:
    with workspace.lock:
        return any(job.stage != "ended" for job in workspace.jobs.values())


def catch_up(workspace: Workspace, name: str) -> None:
    """Solve a scenario that has never been tried, and then the twins that its result is compared with."""
    with workspace.lock, suppress(InputError):  # The pages say what is wrong with such settings.
        scenario = workspace.study.scenario(name)
        solution = scenario.solution
        if solution is None:
            # After an edit, the planner says when the settings are ready.
            is_untouched = not (last_job(workspace, name, "solve") or workspace.can_undo(name))
            if is_untouched and not awaits_rates(workspace.study.dataset, scenario):
                solve(workspace, name)
        elif solution.status != "cancelled" and not scenario.is_stale:
            for kind, settings in scenario.missing_twins().items():
                _solve_twin(workspace, name, solution, kind, settings)


def solve(workspace: Workspace, name: str) -> None:
    """Solve with the present settings, unless that is under way or more time could add nothing."""
    with workspace.lock:
        scenario, under_way = workspace.study.scenario(name), running(workspace, name, "solve")
        if isinstance(under_way, SolveJob) and under_way.problem.settings == scenario.settings:
            return
        if scenario.solution and not scenario.is_stale and is_settled(scenario.solution):
            workspace.drop_jobs(lambda *key: key == (name, "solve"))
            return
        problem = build_problem(workspace.study.dataset, scenario.settings)
        job = SolveJob(problem, scenario.solution.crisp.hubs if scenario.solution else ())
        workspace.drop_jobs(lambda owner, kind: owner == name and kind in ("type_one", "plain"))

        def deliver(scenario: Scenario) -> Scenario:
            solution = job.solution()
            if solution is None or _is_step_back(scenario.solution, solution):
                return scenario
            _drop_jobs_on_the_solution(workspace, scenario.name)
            return scenario.with_solution(solution)

        start(workspace, name, "solve", job, deliver)


def adopt(workspace: Workspace, new_name: str | None = None, **changes: Any) -> str:
    """Change the fields of the scenario on show, or of a copy that is then shown, and solve it. Returns its name.

    A `solution` among the changes is taken in place of a solve.
    """
    with workspace.lock:
        solution, name = changes.pop("solution", None), workspace.scenario.name
        build_problem(workspace.study.dataset, replace(workspace.scenario, **changes).settings)
        if new_name is not None:
            workspace.copy(name, name := workspace.free_name(new_name))
            workspace.receive(name, lambda scenario: replace(scenario, sweeps=()))
        workspace.change(name, **changes)
        if solution:
            _drop_jobs_on_the_solution(workspace, name)
            workspace.receive(name, lambda scenario: scenario.with_solution(solution))
        solve(workspace, name)
        return name


def sweep(
    workspace: Workspace, name: str, parameter: Parameter, values: Sequence[float], settings: Settings | None = None
) -> None:
    job = SweepJob(workspace.study.dataset, settings or workspace.study.scenario(name).settings, parameter, values)

    def deliver(scenario: Scenario) -> Scenario:
        return replace(scenario, sweeps=(*(old for old in scenario.sweeps if old.parameter != parameter), job.latest))

    start(workspace, name, "sweep", job, deliver)


def alternatives(
    workspace: Workspace, name: str, solution: Solution, plan: Plan, runners_up: int = 0, why_not: Sequence[str] = ()
) -> None:
    """Force in the `why_not` sites; or, without any, find the next best hub sets and the cost of each loss."""
    settings = replace(solution.problem.settings, time_limit=workspace.study.scenario(name).settings.time_limit)
    job = AlternativesJob(solution.problem.dataset, settings, plan, runners_up, not why_not, why_not)

    def deliver(scenario: Scenario) -> Scenario:
        return replace(scenario, alternatives=_merged(scenario.alternatives, job.latest))

    start(workspace, name, "why_not" if why_not else "alternatives", job, deliver, solution)


def _solve_twin(workspace: Workspace, name: str, solution: Solution, kind: str, settings: Settings) -> None:
    if last_job(workspace, name, kind) or running(workspace, name, "solve"):
        return
    job = SolveJob(build_problem(workspace.study.dataset, settings), solution.crisp.hubs, spare=True)

    def deliver(scenario: Scenario) -> Scenario:
        twin = job.solution()
        return replace(scenario, plain=twin) if kind == "plain" else replace(scenario, type_one=twin)

    start(workspace, name, kind, job, deliver, solution)


def start(
    workspace: Workspace,
    name: str,
    kind: str,
    job: Job,
    deliver: Deliver | None = None,
    solution: Solution | None = None,
) -> None:
    """Run a job in place of the scenario's last one of that kind. One about a `solution` ends with that solution."""

    def on_end() -> None:
        with workspace.lock:
            job.stage = "ended"
            workspace.jobs_ended += 1
            # By now the scenario may have another name, or the job may have been dropped.
            owner = next((owner for (owner, _), known in workspace.jobs.items() if known is job), None)
            if owner is None or job.latest is None or deliver is None:
                return
            if solution is None or workspace.study.scenario(owner).solution is solution:
                workspace.receive(owner, deliver)
                catch_up(workspace, owner)

    with workspace.lock:
        workspace.drop_jobs(lambda *key: key == (name, kind))
        workspace.jobs[name, kind] = job
        if solution:
            _on_a_solution.add(job)
        workspace.is_stored |= kind not in _STARTED_UNASKED
        job.start(on_end)


def _drop_jobs_on_the_solution(workspace: Workspace, name: str) -> None:
    workspace.drop_jobs(lambda owner, kind: owner == name and workspace.jobs[owner, kind] in _on_a_solution)


def _is_step_back(old: Solution | None, new: Solution) -> bool:
    """Whether a second run on the same problem was cut short before it got as far as the first."""
    if old is None or new.status == "optimal":
        return False
    keys = {content_key(solution.problem.dataset, solution.problem.settings) for solution in (old, new)}
    return len(keys) == 1 and new.gap > old.gap


def _merged(old: Alternatives | None, new: Alternatives) -> Alternatives:
    """New answers, and the earlier ones to other questions about the same plan."""
    if old is None or old.base.alpha != new.base.alpha:
        return new
    asked = {(variant.kind, variant.site) for variant in new.variants}
    kept = (variant for variant in old.variants if (variant.kind, variant.site) not in asked)
    return replace(new, variants=(*kept, *new.variants))
