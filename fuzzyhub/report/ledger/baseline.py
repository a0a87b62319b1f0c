"""A solved scenario's baseline, as the reports and the command line tell it."""

from fuzzyhub.core.results.measures import comparison, plan_routing, reassigned, reconciled
from fuzzyhub.core.results.reassigning import Reassigning
from fuzzyhub.core.results.reconciling import share_beyond_the_ledger
from fuzzyhub.core.results.solution import Plan
from fuzzyhub.core.studies.study import Scenario, Units
from fuzzyhub.report.ledger import sentences


def reassigning_of(scenario: Scenario) -> Reassigning | None:
    """What re-assigning saves under the settings that the scenario was solved with, if that is known."""
    if scenario.solution is None:
        return None
    return reassigned(scenario.solution, scenario.today, scenario.reassigned)


def saving_split(scenario: Scenario, plan: Plan, units: Units) -> str | None:
    if scenario.solution is None or (found := reassigning_of(scenario)) is None:
        return None
    change = comparison(scenario.solution, plan, scenario.today)
    return sentences.saving_split(found, change.saving, units) if change else None


def reach_of_the_plan(scenario: Scenario, plan: Plan) -> str | None:
    """How much of the plan a fitted tariff prices beyond what it has seen."""
    if scenario.solution is None or not ((found := reconciled(scenario.solution, scenario.today)) and found.tariff):
        return None
    routing = plan_routing(scenario.solution, plan)
    return sentences.beyond_the_ledger(*share_beyond_the_ledger(routing), routing.problem)
