"""An experiment as one tidy table."""

from collections.abc import Sequence
from numbers import Real
from typing import Any

from fuzzyhub.core.choices.settings import Preferences
from fuzzyhub.core.results.decision import decide
from fuzzyhub.core.whatif.experiment import Combination
from fuzzyhub.report import columns as col
from fuzzyhub.report.decision.tables import plan_costs, plan_figures, score_figures
from fuzzyhub.report.table import Column, Row, Table


def experiment_table(found: Sequence[Combination], preferences: Preferences) -> Table:
    """A row for each case. Its settings are headed by their own names, for grouping and pivoting."""
    settings = dict(_setting(name, [one.values[name] for one in found]) for name in found[0].values)
    rows = [_figures(one, preferences) for one in found]
    figures = Table.of_rows(rows)
    first = figures.only(col.LEVEL, col.OBJECTIVE, col.BOUND, *col.COST_PARTS, col.TOTAL_COST)
    last = figures.only(col.SECONDS, col.STATUS, col.GAP, col.HUBS)
    return Table(settings | first.cells | figures.without(*last.columns).cells | last.cells)


def _setting(name: str, values: list[Any]) -> tuple[Column, list[Any]]:
    if all(isinstance(value, Real) and not isinstance(value, bool) for value in values):
        is_count = name in ("hubs", "k") and all(float(value).is_integer() for value in values)
        return Column(name, "number"), [int(value) for value in values] if is_count else values
    return Column(name), [value if isinstance(value, str) else _written(value) for value in values]


def _written(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(_written, value))
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _figures(one: Combination, preferences: Preferences) -> Row:
    solution, plan = one.case.solution, one.case.plan
    if solution is None or plan is None:
        return {col.STATUS: one.case.error}
    row = {col.LEVEL: plan.alpha, col.BOUND: plan.bound, col.SECONDS: solution.seconds}
    row |= plan_figures(solution, plan) | plan_costs(plan)
    if preferences.goal and solution.levels:
        winner = decide(solution, preferences).winner
        row[col.WINNING_LEVEL] = winner.plan.alpha if winner else None
        if winner:
            row |= score_figures(winner, solution.problem.flows.is_type_two)
    return row
