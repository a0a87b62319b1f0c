"""Why these hubs? The next best hub sets, the cost of losing each hub, and the cost of forcing a site in."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.model.problem import Case, Problem, build_problem
from fuzzyhub.core.networks.refusals import no_fit, shortfall
from fuzzyhub.core.networks.routing import route
from fuzzyhub.core.results.solution import Outcome, Plan, evaluate_plan
from fuzzyhub.core.whatif.variations import Alternatives, Variant, VariantKind, check_runners_up, variant_settings
from fuzzyhub.solve.auto.tree.search import run_round
from fuzzyhub.solve.changes.branches import needs_branches
from fuzzyhub.solve.changes.listing import best_of_branches
from fuzzyhub.solve.control import Stop, core_count
from fuzzyhub.solve.feasibility import started_search
from fuzzyhub.solve.run import prepare_for
from fuzzyhub.solve.solvers import solver_for


def find_variants(
    dataset: Dataset,
    settings: Settings,
    base: Plan,
    runners_up: int,
    losses: bool,
    why_not: Sequence[str],
    cancelled: Callable[[], bool] | None,
    report: Callable[[Alternatives], None] | None,
) -> Alternatives:
    """Answer each question at the level of `base`. The questions share the settings' time limit."""
    check_runners_up(runners_up)
    problem, sites = build_problem(dataset, settings), dataset.sites
    questions: list[tuple[VariantKind, str | None]] = [("lost", hub) for hub in base.hubs if losses]
    questions += [("forced", sites.ids[sites.index(site)]) for site in why_not]
    questions += [("replaced", hub) for hub in base.hubs if losses]
    questions += [("runner_up", None)] * bool(runners_up)
    prepare_for(problem)
    stop = Stop(settings.time_limit, cancelled)
    variants: list[Variant] = []
    unanswered = questions

    def so_far() -> Alternatives:
        return Alternatives(base, tuple(variants), tuple(sorted({kind for kind, _ in unanswered})))

    for position, (kind, site) in enumerate(questions):
        if stop.cancelled():
            break
        try:
            changed = build_problem(dataset, variant_settings(problem, base, kind, site))
            keep = runners_up + 1 if kind == "runner_up" else 1
            plans = _best_plans(changed, base, keep, stop.share(len(questions) - position))
            if kind == "runner_up":
                plans = [plan for plan in plans if plan.hubs != base.hubs][:runners_up]
            variants += [Variant(kind, site, plan) for plan in plans]
        except InputError as error:
            variants.append(Variant(kind, site, None, error.text))
        if not stop.cancelled():
            unanswered = questions[position + 1 :]
        if report:
            report(so_far())
    return so_far()


def _best_plans(problem: Problem, base: Plan, keep: int, stop: Stop) -> list[Plan]:
    """The best distinct hub sets. The bound of the i-th holds for the i-th best of all hub sets."""
    case = problem.case(base.alpha)
    if refusal := shortfall(case):
        raise refusal
    with ThreadPoolExecutor(core_count()) as threads:
        outcomes = _best(case, base, keep, stop, threads)
    return [evaluate_plan(problem, base.alpha, outcome, stop.status) for outcome in outcomes]


def _best(case: Case, base: Plan, keep: int, stop: Stop, threads: ThreadPoolExecutor) -> list[Outcome]:
    if needs_branches(case.problem):
        return best_of_branches(case, keep, stop, lambda plain, share: _best(plain, base, keep, share, threads))
    if (kind := solver_for(case.problem)) is None:
        return _best_by_the_unit(case, base, keep, stop, threads)
    solver = kind([case], base.hubs, stop, keep)
    with stop.waiting_for(lambda: solver.has_network):
        for _ in solver.rounds(threads):
            pass
    return solver.outcomes()


def _best_by_the_unit(case: Case, base: Plan, keep: int, stop: Stop, threads: ThreadPoolExecutor) -> list[Outcome]:
    search = started_search(case, base.hubs, stop, threads, keep)
    while not (search.done or stop()):
        run_round([search], threads)
    if not search.best and search.nearest:
        raise no_fit(case, search.bound == np.inf, route(case.problem, search.network(search.nearest)))
    # A listed hub set's own ties are the best only to the tolerance.
    bounds = [min(search.floor, found.value * (1 if found.exact else 1 - search.tolerance)) for found in search.best]
    return list(map(Outcome, map(search.network, search.best), bounds))
