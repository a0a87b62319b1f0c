"""The line plan of a network with whole trucks, in sentences and tables, at the expected flows."""

from collections.abc import Sequence

from fuzzyhub.core.choices.settings import Preferences
from fuzzyhub.core.data.periods import PERIODS_PER_YEAR
from fuzzyhub.core.results.lines import Line, fill_at, local_lines, mean_fill
from fuzzyhub.core.results.measures import plan_routing
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures.labels import counted, listed, site_names
from fuzzyhub.figures.numbers import number, per_period, percent
from fuzzyhub.report import columns as col
from fuzzyhub.report.table import Row, Table

# Below this share of the fill that a rate assumes, the bill by the unit misleads.
_FAR_BELOW = 0.8


def lines_summary(plan: Plan, units: Units) -> str | None:
    if (fill := mean_fill(plan.lines)) is None:
        return None
    trucks = counted(sum(line.trucks for line in plan.lines), "truck")
    run = "line between hubs runs" if len(plan.lines) == 1 else "lines between hubs run"
    return f"{len(plan.lines):,} {run} {trucks}{per_period(units)}, {percent(fill)} full."


def relays_summary(solution: Solution, plan: Plan) -> str | None:
    if not plan.relays:
        return None
    names = site_names(solution.problem.dataset.sites)
    where = listed([names[hub] for hub in dict.fromkeys(via for _, _, via in plan.relays)], 5)
    return f"Goods between {counted(len(plan.relays), 'pair')} of hubs change trucks on the way, at {where}."


def lines_table(solution: Solution, plan: Plan) -> Table:
    """The lines between hubs, the busiest first. It is empty without whole trucks."""
    return _table(solution, plan.lines)


def local_lines_table(solution: Solution, plan: Plan) -> Table:
    """The lines between the sites and their hubs, where whole trucks run those too."""
    return _table(solution, local_lines(plan_routing(solution, plan), solution.problem.flows.expected))


def relays_table(solution: Solution, plan: Plan) -> Table:
    names = site_names(solution.problem.dataset.sites)
    ends = col.LINE_START, col.LINE_END, col.RELAYED_AT
    return Table.of_rows(
        [{column: names[hub] for column, hub in zip(ends, relay, strict=True)} for relay in plan.relays]
    )


def empty_trucks(solution: Solution, plan: Plan, preferences: Preferences, units: Units) -> str | None:
    """A warning where the bill is by the unit, and a daily departure would leave trucks far emptier than assumed."""
    problem, rates, in_a_year = solution.problem, preferences.rates, units.periods_per_year
    if problem.settings.whole_trucks or not (rates and rates.transfer and rates.transfer.size and in_a_year):
        return None
    working_days = PERIODS_PER_YEAR["working day"] / in_a_year
    count, fill = fill_at(plan_routing(solution, plan), rates.transfer, working_days)
    if not count or fill >= _FAR_BELOW * rates.transfer.fill or not rates.explain(problem.dataset, problem.settings):
        return None
    advice = " Turn on whole trucks to plan for that." if problem.rules.allocation == "single" else ""
    return (
        f"The bill assumes that trucks between hubs run {percent(rates.transfer.fill)} full. With a departure on every "
        f"working day, its {counted(count, 'line')} would run {percent(fill)} full, and cost more.{advice}"
    )


def _table(solution: Solution, lines: Sequence[Line]) -> Table:
    names, rows = site_names(solution.problem.dataset.sites), []
    kinds = dict.fromkeys(truck for line in lines for truck, _ in line.fleet)
    geography = solution.problem.geography
    crossings = {line: int(geography.crossings(*map(geography.sites.index, (line.start, line.end)))) for line in lines}
    for line in sorted(lines, key=lambda line: -line.volume):
        row: Row = {col.LINE_START: names[line.start], col.LINE_END: names[line.end], col.DEPARTURES: line.trucks}
        if len(kinds) > 1:
            row[col.FLEET] = ", ".join(f"{count:,} of size {number(truck.size or 0)}" for truck, count in line.fleet)
        if any(crossings.values()):
            row[col.CROSSINGS] = crossings[line]
        rows.append(row | {col.VOLUME: line.volume, col.FILL: line.fill, col.LINE_COST: line.cost})
    return Table.of_rows(rows)
