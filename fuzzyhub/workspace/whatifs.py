"""The questions that a planner asks about the scenario on show. Each runs as a job, and its answer is kept."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.results.decision import Decision
from fuzzyhub.core.roadmap.years import Years
from fuzzyhub.core.studies import standing
from fuzzyhub.core.studies.study import Scenario
from fuzzyhub.core.whatif.variations import Parameter
from fuzzyhub.solve.processes import jobs
from fuzzyhub.workspace import runs
from fuzzyhub.workspace.bench import Bench
from fuzzyhub.workspace.work import JobKind
from fuzzyhub.workspace.workspace import Workspace

_RUNNERS_UP = 3


def sweep(workspace: Workspace, parameter: Parameter, values: Sequence[float]) -> None:
    """With the latest settings, at the plan's level alone, since that is all that is shown."""
    with workspace.editing() as work:
        settings, alpha = workspace.scenario.settings, _decision(workspace).plan.alpha
        if alpha in settings.levels:
            settings = replace(settings, alphas=(alpha,))
        if parameter == "max_changes":
            settings = replace(settings, starting_point=workspace.scenario.starting_point)
        job = jobs.SweepJob(work.study.dataset, settings, parameter, values)

        def deliver(name: str) -> None:
            if job.latest is not None:
                work.update(name, lambda scenario: standing.keeping_sweep(scenario, job.latest))

        work.is_stored = True
        runs.start(work, workspace.scenario.name, "sweep", job, deliver)


def roadmap(workspace: Workspace) -> None:
    """With the latest settings. Rules that contradict each other are refused at once."""
    with workspace.editing() as work:
        scenario, question = workspace.scenario, workspace.scenario.roadmap_question
        Years(work.study.dataset, question)
        job = jobs.RoadmapJob(work.study.dataset, question, scenario.roadmap_starts)

        def deliver(name: str) -> None:
            if found := job.roadmap():
                work.update(name, lambda scenario: standing.keeping_roadmap(scenario, found))

        work.is_stored = True
        runs.start(work, scenario.name, "roadmap", job, deliver)


def alternatives(workspace: Workspace, why_not: Sequence[str] = ()) -> None:
    """Force in the `why_not` sites; or, without any, find the next best hub sets and the cost of each loss."""
    decision = _decision(workspace)
    problem = decision.solution.problem
    settings = replace(problem.settings, time_limit=workspace.scenario.settings.time_limit)
    runners_up = 0 if why_not else _RUNNERS_UP
    job = jobs.AlternativesJob(problem.dataset, settings, decision.plan, runners_up, not why_not, why_not)
    kind: JobKind = "why_not" if why_not else "alternatives"
    _ask(workspace, decision, kind, job, lambda scenario: standing.keeping_alternatives(scenario, job.latest))


def firmness(workspace: Workspace, solves: int) -> None:
    decision = _decision(workspace)
    job = jobs.FirmnessJob(decision.solution, decision.plan, solves, workspace.scenario.settings.time_limit)
    _ask(workspace, decision, "firmness", job, lambda scenario: standing.keeping_firmness(scenario, job.latest))


def stress(workspace: Workspace, draws: int, seed: int, *, together: bool, by_site: bool) -> None:
    decision = _decision(workspace)
    job = jobs.StressJob(decision.solution, decision.plan, workspace.scenario.today, together, draws, seed, by_site)
    _ask(workspace, decision, "stress", job, lambda scenario: replace(scenario, stress=job.latest))


def prepare(workspace: Workspace) -> None:
    job = jobs.PrepareJob(workspace.scenario)
    _ask(workspace, _decision(workspace), "prepare", job, lambda scenario: job.latest.merged_into(scenario))


def regret(workspace: Workspace, names: Sequence[str]) -> jobs.RegretJob:
    """The table belongs to the study. Its job is filed under the first of the scenarios."""
    with workspace.editing() as work:
        job = jobs.RegretJob(work.study, names)

        def deliver(_: str) -> None:
            if job.latest is not None:
                work.receive(replace(work.study, regrets=job.latest))

        for activity in work.activities.values():
            activity.drop_jobs("regret")
        runs.start(work, names[0], "regret", job, deliver)
        return job


def optimise_the_rest(workspace: Workspace, bench: Bench) -> None:
    with workspace.editing() as work:
        if job := bench.optimising():
            runs.start(work, workspace.scenario.name, "trial", job)


def _decision(workspace: Workspace) -> Decision:
    if (decision := workspace.scenario.decision) is None:
        raise InputError("This scenario has no network yet. Solve it first.")
    return decision


def _ask(
    workspace: Workspace, decision: Decision, kind: JobKind, job: jobs.Job, change: Callable[[Scenario], Scenario]
) -> None:
    with workspace.editing() as work:
        work.is_stored = True
        runs.start(work, workspace.scenario.name, kind, job, runs.about(decision.solution, work, job, change))
