"""What `solve` says of a ledger: paid against modelled, and what re-assigning alone would save."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from fuzzyhub.core.base.errors import NoNetworkError
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.results.measures import comparison, plan_routing, reconciled
from fuzzyhub.core.results.reassigning import reassigning, reassigning_settings
from fuzzyhub.core.results.reconciling import share_beyond_the_ledger
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.studies.study import Scenario, Units
from fuzzyhub.report.ledger import sentences, tables
from fuzzyhub.report.ledger.baseline import reach_of_the_plan, reassigning_of, saving_split
from fuzzyhub.report.table import Table
from fuzzyhub.solve.api import solve_network
from fuzzyhub.solve.control import Stop

_WORST_ROWS = 5


def with_reassigning(scenario: Scenario, problem: Problem, stop: Stop) -> Scenario:
    """The scenario with the best use of today's hubs, if it has a ledger of deliveries and lacks that."""
    problem = problem.with_today(scenario.today)
    if (settings := reassigning_settings(problem)) is None or reassigning(problem, scenario.reassigned):
        return scenario
    settings = replace(settings, time_limit=min(settings.time_limit, stop.remaining))
    # Today may split its customers over hubs in a way that no plan may, and be unable to fit otherwise.
    with suppress(NoNetworkError):
        return replace(scenario, reassigned=solve_network(problem.dataset, settings, cancelled=stop.cancelled))
    return scenario


def ledger_json(scenario: Scenario, solution: Solution, plan: Plan) -> dict[str, Any] | None:
    ledger, found = solution.problem.dataset.ledger, reconciled(solution, scenario.today)
    if ledger is None or not (ledger.of_deliveries or ledger.priced.any()):
        return None
    moved, change = reassigning_of(scenario), comparison(solution, plan, scenario.today)
    is_fitted = bool(found and found.tariff)
    return {
        "paid": ledger.paid if ledger.priced.any() else None,
        "modelled": found and found.modelled,
        "factor": solution.problem.settings.calibration,
        "tariff": found and found.tariff and asdict(found.tariff),
        "usual_error": found and found.usual_error,
        "explained": found and found.explained,
        "beyond_share": share_beyond_the_ledger(plan_routing(solution, plan))[1] if is_fitted else None,
        "transfer_volume": ledger.transfer_volume,
        "transfer_cost": ledger.transfer_cost,
        "reassigning_saving": moved and moved.saving,
        "rebuilding_saving": change.saving - moved.saving if change and moved else None,
    }


def ledger_text(scenario: Scenario, solution: Solution, plan: Plan, units: Units) -> Iterator[str | Table | None]:
    problem, found = solution.problem, reconciled(solution, scenario.today)
    yield saving_split(scenario, plan, units)
    yield sentences.transfers_summary(problem, units)
    yield sentences.tariff_in_words(problem, found, units)
    if found:
        yield f"{sentences.match_summary(found, units)} {sentences.how_it_was_matched(found)}"
        yield reach_of_the_plan(scenario, plan)
        yield tables.by_origin(found, problem.dataset.sites).rows(slice(2 * _WORST_ROWS))
        yield from (tables.by_distance(found, problem.geography.is_in_km), tables.by_size(found, units))
        yield from ("These rows are furthest off:", tables.worst_rows(found, problem.dataset.sites, _WORST_ROWS))
