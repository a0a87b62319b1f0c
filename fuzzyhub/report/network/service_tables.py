"""The plan beside today: the parts of the bill, and the figures of service and carbon."""

import numpy as np

from fuzzyhub.core.choices.settings import Preferences
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.results.service import Travel
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures.labels import today_label
from fuzzyhub.figures.numbers import carbon, distance, number, per_period, percent
from fuzzyhub.figures.series import cost_parts, travels
from fuzzyhub.report import columns as col
from fuzzyhub.report.table import Column, Row, Table, Worded


def costs_table(solution: Solution, plan: Plan, today: Baseline | None = None) -> Table:
    """A row for each leg, for handling and for fixed costs, and their total."""
    before, after = cost_parts(solution, plan, today)
    new = np.array([*after.values(), sum(after.values())])
    cells: Row = {col.PART: [*(part.title for part in after), "Total"]}
    if before is None:
        cells |= {col.THE_PLAN: new, col.SHARE_OF_BILL: new / (new[-1] or 1)}
    else:
        old = np.array([*before.values(), sum(before.values())])
        cells |= {col.cost(today_label(not (today and today.hubs))): old, col.THE_PLAN: new, col.CHANGE: new - old}
    return Table(cells, marked=[False] * len(after) + [True])


def service_table(
    solution: Solution, plan: Plan, preferences: Preferences, units: Units, today: Baseline | None = None
) -> Table:
    """Each row has its own unit. It is empty where no distances are known."""
    geography = solution.problem.geography

    def length(name: str, value: float) -> tuple[str, str, Worded]:
        return name, "km" if geography.is_in_km else "distance", Worded(value, distance(value, geography))

    def figures(travel: Travel) -> list[tuple[str, str, Worded]]:
        """Each one's name, unit and value."""
        rows, last, carried = [], travel.last_leg, travel.unit_distance
        if (limit := preferences.service_distance) is not None:
            share = last.within(limit)
            rows.append((f"Delivered within {distance(limit, geography)}", "share", Worded(share, percent(share))))
        work = "Unit-km" if geography.is_in_km else "Units × distance"
        rows += [
            length("Last leg, on average", last.mean),
            length("90% delivered within", last.covering(0.9)),
            length("Longest last leg", last.longest),
            length("Door to door, on average", travel.door_to_door.mean),
            (work + per_period(units), "", Worded(carried, number(carried))),
        ]
        if preferences.co2 is not None:
            emitted = preferences.co2 * carried
            rows.append((f"CO₂{per_period(units)}", "kg", Worded(emitted, carbon(emitted))))
        return rows

    cells: Row = {}
    for name, travel in travels(solution, plan, today).items():
        cells[col.FIGURE], cells[col.UNIT], cells[Column(name, "worded")] = zip(*figures(travel), strict=True)
    return Table(cells, details=[col.UNIT])
