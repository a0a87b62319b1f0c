"""The public ways to solve."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from fuzzyhub.core.base.values import site_list
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.core.results.solution import Plan, Solution, evaluate
from fuzzyhub.core.roadmap.roadmap import Roadmap, evaluate_roadmap
from fuzzyhub.core.studies.study import Scenario
from fuzzyhub.core.whatif.variations import Alternatives
from fuzzyhub.roads.needs import with_roads
from fuzzyhub.solve.processes.tasks import alternatives_task, model_in_worker, roadmap_task


def solve_network(
    dataset: Dataset,
    settings: Settings,
    *,
    start: Plan | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Solution:
    """Find the best network for the likely flows and for each level α, each with a bound and a status.

    At the time limit, the best networks so far are returned with their true gaps.

    Arguments:
        dataset: The sites, flows and costs.
        settings: The number of hubs, the rates and the rules.
        start: An earlier plan, whose hubs the search tries first.
        cancelled: A function that is asked often. Once it is true, the work so far is returned.
    """
    from fuzzyhub.solve.run import find_networks  # Numba takes a second to import.

    problem = build_problem(with_roads(dataset, settings), settings)
    findings = find_networks(problem, start.hubs if start else (), cancelled=cancelled, apart=model_in_worker)
    return evaluate(problem, findings)


def alternatives(
    solution: Solution,
    plan: Plan,
    *,
    runners_up: int = 3,
    losses: bool = True,
    why_not: Sequence[str] = (),
    time_limit: float | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Alternatives:
    """What other hubs would cost, at the level of a plan.

    Arguments:
        solution: What `solve_network` gave.
        plan: One of its plans.
        runners_up: How many of the next best sets of hubs to find.
        losses: Whether to cost the loss of each hub, and its replacement.
        why_not: Sites to force in, one at a time.
        time_limit: Seconds for all of these. By default, those of the settings.
        cancelled: A function that is asked often. Once it is true, the work so far is returned.
    """
    dataset, settings = solution.problem.dataset, solution.problem.settings
    if time_limit is not None:
        settings = replace(settings, time_limit=time_limit)
    return alternatives_task(dataset, settings, plan, runners_up, losses, site_list(why_not), cancelled=cancelled)


def solve_roadmap(dataset: Dataset, scenario: Scenario, *, cancelled: Callable[[], bool] | None = None) -> Roadmap:
    """The hubs for each year of the scenario's horizon, under its `outlook`, with a bound.

    The level is the outlook's, else that of the scenario's plan if it is solved, and else the crisp plan. At the time
    limit, or once `cancelled()` is true, the best roadmap so far is returned with its true gap.
    """
    dataset, question = with_roads(dataset, scenario.settings, scenario.today.hubs), scenario.roadmap_question
    findings = roadmap_task(dataset, question, scenario.roadmap_starts, cancelled=cancelled)
    return evaluate_roadmap(dataset, question, findings)
