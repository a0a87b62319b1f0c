"""All the tables of a result, as the workbook and a notebook get them."""

from collections.abc import Callable, Iterator, Sequence

from fuzzyhub.core.results.measures import reconciled
from fuzzyhub.report import columns as col
from fuzzyhub.report.decision import tables
from fuzzyhub.report.documents.briefing import Briefing
from fuzzyhub.report.history import tables as history_tables
from fuzzyhub.report.history.sentences import plan_replay
from fuzzyhub.report.ledger import tables as ledger_tables
from fuzzyhub.report.ledger.baseline import reassigning_of
from fuzzyhub.report.network import lines, service_tables
from fuzzyhub.report.network import tables as network_tables
from fuzzyhub.report.network.supply import supply_table
from fuzzyhub.report.roadmap import tables as roadmap_tables
from fuzzyhub.report.settings_tables import differences_table, settings_table
from fuzzyhub.report.table import Table

_WORST_ROWS = 100


def sheets(briefings: Sequence[Briefing]) -> Iterator[tuple[str, Table]]:
    """Each table by its name. One that does not apply is empty."""

    def of_all(table_of: Callable[[Briefing], Table]) -> Table:
        parts = {briefing.scenario.name: table_of(briefing) for briefing in briefings}
        return Table.stacked(parts, col.SCENARIO) if len(parts) > 1 else parts[briefings[0].scenario.name]

    lead, scenarios = briefings[0], [briefing.scenario for briefing in briefings]
    if len(scenarios) > 1:
        yield "Scenarios", tables.scenarios_table(scenarios)
        yield "Differences", differences_table(scenarios)
    yield "Levels", of_all(lambda one: tables.levels_table(one.decision))
    yield "Methods", of_all(lambda one: tables.methods_table(one.decision, one.scenario.type_one))
    yield "Hubs", of_all(lambda one: network_tables.hubs_table(one.solution, one.plan, one.today))
    yield "Loads", of_all(lambda one: network_tables.loads_table(one.solution, one.plan))
    yield "Lines", of_all(lambda one: lines.lines_table(one.solution, one.plan))
    yield "Relays", of_all(lambda one: lines.relays_table(one.solution, one.plan))
    yield "Local lines", of_all(lambda one: lines.local_lines_table(one.solution, one.plan))
    yield "Plants", of_all(lambda one: network_tables.plants_table(one.solution, one.plan))
    yield "Supply", of_all(lambda one: supply_table(one.solution, one.plan))
    yield "Bill", of_all(lambda one: service_tables.costs_table(one.solution, one.plan, one.today))
    yield (
        "Service",
        of_all(
            lambda one: service_tables.service_table(
                one.solution, one.plan, one.scenario.preferences, one.units, one.today
            )
        ),
    )
    yield "Allocations", of_all(lambda one: network_tables.allocations_table(one.solution, one.plan, one.today))
    yield "Routes", network_tables.routes_table(lead.solution, lead.plan)
    if paid := reconciled(lead.solution, lead.today):
        yield "Paid by origin", ledger_tables.by_origin(paid, lead.dataset.sites)
        yield "Paid by length", ledger_tables.by_distance(paid, lead.solution.problem.geography.is_in_km)
        yield "Paid by size", ledger_tables.by_size(paid, lead.units)
        yield "Worst rows", ledger_tables.worst_rows(paid, lead.dataset.sites, _WORST_ROWS)
    if moved := reassigning_of(lead.scenario):
        yield "Re-assigning", ledger_tables.moves_table(moved)
    if roadmap := lead.scenario.roadmap:
        yield "Roadmap", roadmap_tables.years_table(roadmap)
        yield "First moves", roadmap_tables.first_moves_table(roadmap)
    if lead.ladder:
        yield "Ladder", roadmap_tables.ladder_table(lead.ladder[1])
    if periods := plan_replay(lead.solution, lead.plan, lead.today):
        yield "Replay", history_tables.replay_table(periods)
    if lead.firmness:
        yield "Firmness", history_tables.firmness_table(lead.firmness, lead.solution)
    if regrets := lead.regrets:
        yield "Regret", history_tables.regrets_table(regrets, lead.study)
    if found := lead.alternatives:
        yield "Alternatives", tables.alternatives_table(lead.solution, found)
    if lead.stress:
        yield "Stress test", tables.stress_table(lead.stress)
    shown = {sweep.parameter: sweep for sweep in lead.sweeps}
    for number, sweep in enumerate(lead.scenario.sweeps, start=1):
        yield f"Sweep {number} ({sweep.parameter})", tables.sweep_table(shown.get(sweep.parameter, sweep))
    yield "Settings", of_all(lambda one: settings_table(one.scenario, one.units))
