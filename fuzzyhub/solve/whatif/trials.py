"""Trying a set of hubs beside a plan: at once, or with a short solve where a capacity needs other ties."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.model.engines import SUPPLY_TERMS
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.core.results.solution import Outcome, Plan, Solution, network_of
from fuzzyhub.core.terms.whole_trucks import WholeTrucks
from fuzzyhub.core.whatif.trial import Trial, cost_trial
from fuzzyhub.core.whatif.variations import one_level_settings, settings_with_hubs
from fuzzyhub.roads.needs import with_roads
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.processes.jobs import start_warming_up
from fuzzyhub.solve.processes.tasks import solve_task
from fuzzyhub.solve.processes.workers import Abandoned, WorkerFailed, run_in_worker

_MENDED_BY_TIES = {"capacity", "service"}
_TRIAL_GAP = 0.002
_SECONDS_WITH_TRUCKS = 0.3
# A worker that has to start first still answers in this time.
_PATIENCE_SECONDS = 20.0


def try_hubs(solution: Solution, plan: Plan, hubs: Sequence[str], *, time_limit: float = 0.7) -> Trial:
    """Cost `hubs` at the level of `plan`, and say which rules they break.

    `plan` is one of the plans of `solution`. Where the cheapest ties break a rule, or the bill is not linear, a solve
    of at most `time_limit` seconds looks for better ties.
    """
    problem = solution.problem
    if set(hubs) == set(plan.hubs):
        return cost_trial(problem, hubs, plan.alpha, network_of(plan))
    if (dataset := with_roads(problem.dataset, problem.settings, hubs)) is not problem.dataset:
        problem = build_problem(dataset, problem.settings, problem.today)
    trial = cost_trial(problem, hubs, plan.alpha)
    broken = {breach.kind for breach in trial.breaches}
    is_linear = not any(isinstance(term, (WholeTrucks, *SUPPLY_TERMS)) for term in problem.tariff.terms)
    if not time_limit or not broken <= _MENDED_BY_TIES or (is_linear and not broken):
        return trial
    if problem.tariff.term(WholeTrucks):  # Such a solve proves nothing this soon, so it would use all its time.
        time_limit = min(time_limit, _SECONDS_WITH_TRUCKS)
    settings = settings_with_hubs(problem.settings, problem.dataset.sites, trial.plan.hubs)
    settings = replace(one_level_settings(settings, plan.alpha), gap=_TRIAL_GAP, time_limit=time_limit)
    patience = time_limit + _PATIENCE_SECONDS
    if not start_warming_up().ended.wait(patience):  # A second worker would only slow the first one's start.
        return trial
    with suppress(InputError, Abandoned, WorkerFailed):  # Then no ties fit, and the trial's breaches say by how much.
        findings = run_in_worker(solve_task, (problem.dataset, settings), cancelled=Stop(patience), grace=0)
        if isinstance(outcome := findings.crisp if plan.alpha is None else findings.levels[0], Outcome):
            solved = cost_trial(problem, hubs, plan.alpha, outcome.network)
            return solved if broken or solved.plan.objective < trial.plan.objective else trial
    return trial
