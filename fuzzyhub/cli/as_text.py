"""Results as text for a terminal, in the same sentences and tables as the dashboard."""

import shutil
import textwrap
from collections.abc import Iterable, Iterator, Sequence

from fuzzyhub.cli.baseline import ledger_text
from fuzzyhub.core.results.decision import Decision
from fuzzyhub.core.results.measures import comparison
from fuzzyhub.core.roadmap.cash import roadmap_cash
from fuzzyhub.core.roadmap.ladder import ladder as rungs_of
from fuzzyhub.core.roadmap.roadmap import Roadmap
from fuzzyhub.core.studies.study import Scenario, Study, Units
from fuzzyhub.core.whatif.regret import Regrets
from fuzzyhub.core.whatif.variations import Sweep
from fuzzyhub.figures.numbers import number
from fuzzyhub.report import columns as col
from fuzzyhub.report.cells import texts
from fuzzyhub.report.decision import level_sentences, sentences, tables
from fuzzyhub.report.decision.caveats import caveats
from fuzzyhub.report.decision.overflow_sentences import overflow_summary, safer_summary
from fuzzyhub.report.history import sentences as history_sentences
from fuzzyhub.report.history import tables as history_tables
from fuzzyhub.report.network import lines, service_tables
from fuzzyhub.report.network import sentences as network_sentences
from fuzzyhub.report.network import tables as network_tables
from fuzzyhub.report.network.losses import with_every_loss
from fuzzyhub.report.network.supply import sizes_summary, supply_table
from fuzzyhub.report.roadmap import sentences as roadmap_sentences
from fuzzyhub.report.roadmap import tables as roadmap_tables
from fuzzyhub.report.table import Table, headed
from fuzzyhub.report.whatif import future_sentences
from fuzzyhub.report.whatif import sentences as whatif_sentences

Part = str | Table | None


def scenario(solved: Scenario, decision: Decision, units: Units) -> str:
    notes = caveats(decision, units, solved.today, solved.plain, solved.sweeps)
    notes.pop("proof", None)
    parts = [
        sentences.recommendation(decision, units, solved.today),
        safer_summary(decision, solved.safer),
        sentences.yearly_saving(decision.solution, decision.plan, solved.preferences, units, solved.today),
        " ".join(filter(None, [sentences.proof_status(decision.solution), notes.pop("hub_count", None)])),
        *_network(solved, decision, units),
        *ledger_text(solved, decision.solution, decision.plan, units),
        overflow_summary(decision, units, solved.today),
        *_levels(solved, decision, units),
        *_further_questions(solved, decision, units),
    ]
    return _paragraphs([*parts, *(f"Note: {note}" for note in notes.values())])


def _network(solved: Scenario, decision: Decision, units: Units) -> Iterator[Part]:
    solution, plan, today, preferences = decision.solution, decision.plan, solved.today, solved.preferences
    yield network_tables.hubs_table(solution, plan, today)
    yield network_sentences.loads_summary(solution, plan, units)
    yield sizes_summary(solution, plan, units)
    if solution.problem.has_capacities:
        yield network_tables.loads_table(solution, plan)
    if plan.lines:
        yield from (lines.lines_summary(plan, units), lines.lines_table(solution, plan))
        yield lines.relays_summary(solution, plan)
    if supply := network_sentences.supply_summary(solution, plan, units):
        yield from (supply, network_tables.plants_table(solution, plan))
    if solution.problem.dataset.products:
        yield supply_table(solution, plan)
    yield sentences.against_today(solution, plan, units, today)
    if change := comparison(solution, plan, today):
        yield network_sentences.breaches_summary(solution, change.breaches, units)
    yield service_tables.costs_table(solution, plan, today)
    if preferences.service_distance is not None or preferences.co2 is not None:
        yield (
            network_sentences.service_summary(solution, plan, preferences, today)
            or "Distances need coordinates, or --distances."
        )
        yield network_sentences.carbon_summary(solution, plan, preferences, units, today)
        yield service_tables.service_table(solution, plan, preferences, units, today)


def _levels(solved: Scenario, decision: Decision, units: Units) -> Iterator[Part]:
    solution, history = decision.solution, decision.solution.problem.lanes.history
    if history:
        yield history_sentences.history_summary(history, units)
    if solution.levels or history:
        yield history_sentences.how_sure(solution, decision.plan, units, solved.today)
    if not solution.levels:
        yield f"The objective is {number(decision.plan.objective)}."
        return
    yield level_sentences.what_a_level_buys(decision, units)
    yield sentences.chosen_level(decision, units)
    yield tables.levels_table(decision)
    yield from (sentences.stability(solution), sentences.best_alpha(decision), sentences.optimism_effect(decision))
    yield sentences.against_crisp(decision, units)
    yield tables.methods_table(decision, solved.type_one) if solved.type_one else None


def _further_questions(solved: Scenario, decision: Decision, units: Units) -> Iterator[Part]:
    solution = decision.solution
    if solved.alternatives:
        found = with_every_loss(solution, solved.alternatives, units)
        yield from whatif_sentences.alternatives_summary(solution, found, units)
        same = (col.OBJECTIVE, col.OBJECTIVE_CHANGE) if solution.problem.objective_is_money else ()
        yield tables.alternatives_table(solution, found).without(col.HUBS, *col.COST_PARTS, *same)
    if solved.stress:
        yield from (
            whatif_sentences.stress_summary(solved.stress, units),
            whatif_sentences.stress_method(solved.stress),
        )
    if solved.firmness:
        yield history_sentences.firmness_summary(solved.firmness, solution)
        yield history_tables.firmness_table(solved.firmness, solution)
        yield history_sentences.firmness_method(solved.firmness, solution)


def regrets(table: Regrets, study: Study, scenarios: Sequence[Scenario]) -> str:
    return _paragraphs(
        [
            future_sentences.regret_summary(table, study),
            history_tables.regrets_table(table, study),
            future_sentences.regret_method(table, study.units),
            *whatif_sentences.scenarios_summary(scenarios, study.units),
        ]
    )


def sweep(result: Sweep, units: Units) -> str:
    return _paragraphs([whatif_sentences.sweep_summary(result, units), tables.sweep_table(result)])


def ladder(result: Sweep, base: Scenario, units: Units) -> str:
    rungs = rungs_of(result, base, units)
    return _paragraphs([roadmap_sentences.ladder_summary(result, rungs, units), roadmap_tables.ladder_table(rungs)])


def roadmap(found: Roadmap, units: Units) -> str:
    cash = roadmap_cash(found)
    return _paragraphs(
        [
            roadmap_sentences.roadmap_summary(found, units),
            roadmap_tables.years_table(found),
            roadmap_sentences.cash_summary(cash, units) if cash else None,
            roadmap_sentences.first_moves_summary(found),
            roadmap_sentences.standing_still_note(found, units),
            roadmap_sentences.roadmap_proof(found),
        ]
    )


def experiment(table: Table) -> str:
    return _paragraphs([table.without(col.BOUND, col.UNPLANNED_SHARE, col.SECONDS, *col.COST_PARTS)])


def _paragraphs(parts: Iterable[Part]) -> str:
    width = min(shutil.get_terminal_size().columns, 110)
    shown = (part for part in parts if part is not None and len(part))
    return "\n\n".join(textwrap.fill(part, width) if isinstance(part, str) else _table(part) for part in shown)


def _table(table: Table) -> str:
    """A terminal is narrow, and the sentences name the hubs where they are the same in every row."""
    shown = table.for_page()
    if col.HUBS in shown and len(shown) > 1 and len(set(shown[col.HUBS])) == 1:
        shown = shown.without(col.HUBS)
    return headed(shown.columns, [texts(shown, column) for column in shown.columns]).to_string(index=False)
