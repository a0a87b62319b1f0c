"""The tables of the ladder, of a roadmap, and of its cash flows."""

from collections.abc import Iterable, Sequence

import numpy as np

from fuzzyhub.core.results.measures import plan_routing
from fuzzyhub.core.results.solution import Plan, Solution, network_of
from fuzzyhub.core.roadmap.cash import Cash
from fuzzyhub.core.roadmap.ladder import Rung
from fuzzyhub.core.roadmap.roadmap import Roadmap
from fuzzyhub.figures.labels import site_names
from fuzzyhub.figures.numbers import number, payback_time
from fuzzyhub.report import columns as col
from fuzzyhub.report.table import Column, Table

YEAR = Column("Year", "number")
OPENS, GROWS, CLOSES = Column("Opens", "names"), Column("Grows", "names"), Column("Closes", "names")
RUNNING_COST = col.cost("Running cost", "For one period, at the flows that the roadmap plans for.")
STANDING_STILL = col.cost("Standing still", "The same with today's hubs, and with their overflow.")
YEARLY_SAVING = Column("Saving in the year", "number")
CUMULATIVE_CASH = Column(
    "Cumulative cash", "number", help="The savings less the one-off costs so far, with no interest."
)
PRESENT_VALUE = Column("Present value", "number")
_SAVING = col.cost("Saving", "Against today, at the expected flows.")
_PAYBACK = Column("Payback")
_MOVE, _SLOWER, _FASTER = Column("First move"), Column("With slower growth"), Column("With faster growth")
_VERDICTS = {"holds": "Holds", "other size": "In another size", "no": "Not made", "no roadmap": "No roadmap found"}


def ladder_table(rungs: Sequence[Rung]) -> Table:
    rows = [
        {
            col.swept("max_changes"): rung.most,
            _SAVING: rung.change.saving,
            col.ONE_OFF_COST: rung.payback.one_off_cost,
            _PAYBACK: (payback_time(rung.payback) or "Never") if rung.payback.one_off_cost else None,
            col.NET_PRESENT_VALUE: rung.npv,
            **_moves(rung.solution, rung.plan, rung.change.opened, rung.change.grown, rung.change.closed),
            col.GAP: rung.gap,
        }
        for rung in rungs
    ]
    are_proven = all(rung.gap <= rung.solution.problem.settings.gap for rung in rungs)
    return _without_blank_texts(Table.of_rows(rows, details=[col.GAP] if are_proven else []))


def years_table(roadmap: Roadmap) -> Table:
    rows = [
        {
            YEAR: year.year,
            **_moves(year.solution, year.plan, year.opened, year.grown, year.closed),
            col.ONE_OFF_COST: year.one_off_cost,
            RUNNING_COST: year.objective,
            STANDING_STILL: year.today_objective,
            col.HUBS: _names(year.solution, year.hubs),
        }
        for year in roadmap.years
    ]
    return _without_blank_texts(Table.of_rows(rows, details=[col.HUBS]))


def first_moves_table(roadmap: Roadmap) -> Table:
    names = site_names(roadmap.frame.whole.dataset.sites)
    verbs = {"open": "Open", "grow": "Extend", "close": "Close"}
    rows = [
        {
            _MOVE: f"{verbs[move.kind]} {names[move.site]}",
            _SLOWER: _VERDICTS[move.slower],
            _FASTER: _VERDICTS[move.faster],
        }
        for move in roadmap.first_moves
    ]
    return Table.of_rows(rows, marked=[move.holds for move in roadmap.first_moves])


def cash_table(cash: Cash) -> Table:
    return Table(
        {
            YEAR: np.arange(1, len(cash.today) + 1),
            STANDING_STILL: cash.today,
            RUNNING_COST: cash.planned,
            col.ONE_OFF_COST: cash.one_off,
            YEARLY_SAVING: cash.savings,
            CUMULATIVE_CASH: cash.cumulative,
            PRESENT_VALUE: cash.present_values,
        }
    )


def _moves(
    solution: Solution, plan: Plan, opened: Iterable[str], grown: Iterable[str], closed: Iterable[str]
) -> dict[Column, str]:
    """With sizes, a hub that is built or grows has its new capacity beside its name."""
    sites, names = solution.problem.dataset.sites, site_names(solution.problem.dataset.sites)
    labels = {hub: names[hub] for hub in plan.hubs}
    if network_of(plan).sizes:
        full = plan_routing(solution, plan).capacities.full * solution.problem.settings.capacity_periods
        labels = {hub: f"{name} ({number(full[sites.index(hub)])})" for hub, name in labels.items()}
    built = {column: ", ".join(labels[hub] for hub in hubs) for column, hubs in ((OPENS, opened), (GROWS, grown))}
    return built | {CLOSES: _names(solution, closed)}


def _names(solution: Solution, hubs: Iterable[str]) -> str:
    names = site_names(solution.problem.dataset.sites)
    return ", ".join(names[hub] for hub in hubs)


def _without_blank_texts(table: Table) -> Table:
    return table.without(*(column for column in table.columns if column.is_text and not any(table[column])))
