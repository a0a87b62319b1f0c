"""New scenarios from the one on show: with a network that the planner picked, or with other flows.

The scenario on show is never changed, so its results stay, and there is nothing to undo.
"""

from dataclasses import replace

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.edits import Scaling
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.studies.futures import future_of
from fuzzyhub.core.studies.study import Scenario
from fuzzyhub.report.whatif.future_sentences import scaling_label
from fuzzyhub.workspace import runs
from fuzzyhub.workspace.bench import Bench
from fuzzyhub.workspace.workspace import Workspace

LONGEST_NAME = 60


def adopt(workspace: Workspace, name: str, solution: Solution, plan: Plan, settings: Settings | None = None) -> None:
    """Show a scenario with the very network and level of `plan`, under the latest settings or the given ones."""
    with workspace.editing() as work:
        base = workspace.scenario
        try:
            new = replace(base, settings=settings or base.settings).with_choice(solution, plan)
        except InputError as error:
            raise InputError(f"This network cannot be kept with your latest settings. {error.text}") from error
        if twin := next((one for one in work.study.scenarios if _choices(one) == _choices(new)), None):
            workspace.select(twin.name)
        else:
            workspace.select(_add(workspace, name, new))


def keep_trial(workspace: Workspace, bench: Bench) -> None:
    """A second click finds no trial, and does nothing."""
    with workspace.editing():
        if bench.trial:
            adopt(workspace, bench.name, bench.solution, bench.trial.plan)
            bench.start_over()


def add_future(workspace: Workspace, scaling: Scaling) -> None:
    """The scenario on show stays on show, so that the next future, and the report, start from it again."""
    if not scaling.sites:
        raise InputError("Choose where the flows change, or let all flows change.")
    if scaling.factor == 1:
        raise InputError("A change of 0% leaves the flows as they are. Enter another.")
    with workspace.editing() as work:
        base, name = workspace.scenario, scaling_label(scaling, work.study.dataset.sites)
        future = replace(future_of(base, scaling), choice=None)
        build_problem(work.study.dataset, future.settings)
        _add(workspace, name if base.name == workspace.names[0] else f"{base.name}, {name}", future)


def _add(workspace: Workspace, name: str, scenario: Scenario) -> str:
    """Without the what-ifs, which were about another plan. It is solved if its settings are new."""
    name = workspace.free_name(name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 1]}…")
    new = replace(scenario.with_solution(None if scenario.is_stale else scenario.solution), name=name, sweeps=())
    workspace.add(new)
    if new.solution is None:
        runs.solve(workspace, name)
    return name


def _choices(scenario: Scenario) -> tuple[object, ...]:
    return scenario.settings, scenario.preferences, scenario.today, scenario.choice
