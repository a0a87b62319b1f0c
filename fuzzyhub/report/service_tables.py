"""The plan beside today: the parts of the bill, and the figures of service and carbon."""

import pandas as pd

from fuzzyhub.core.baseline import Baseline
from fuzzyhub.core.service import Travel
from fuzzyhub.core.settings import Preferences
from fuzzyhub.core.solution import Plan, Solution
from fuzzyhub.core.study import Units
from fuzzyhub.figures.labels import today_label
from fuzzyhub.figures.measures import PLAN, cost_parts, travels
from fuzzyhub.figures.numbers import carbon, distance, number, per_period, percent


def costs_table(solution: Solution, plan: Plan, today: Baseline | None = None) -> pd.DataFrame:
    """A row for each leg, for handling and for fixed costs, and their total."""
    before, after = cost_parts(solution, plan, today)
    table = pd.DataFrame({"Part of the bill": [*after, "Total"]})
    new = pd.Series([*after.values(), sum(after.values())])
    if before is None:
        return table.assign(**{PLAN: new, "Share of bill": new / (new.iloc[-1] or 1)})
    old = pd.Series([*before.values(), sum(before.values())])
    return table.assign(**{today_label(not (today and today.hubs)): old, PLAN: new, "Change": new - old})


def service_table(
    solution: Solution, plan: Plan, preferences: Preferences, units: Units, today: Baseline | None = None
) -> pd.DataFrame:
    """Its cells are text, since each row has its own unit. It is empty without coordinates."""
    sites = solution.problem.dataset.sites

    def figures(travel: Travel) -> dict[str, str]:
        rows, last = {}, travel.last_leg
        if (limit := preferences.service_distance) is not None:
            rows[f"Delivered within {distance(limit, sites)}"] = percent(last.within(limit))
        rows |= {
            "Last leg, on average": distance(last.mean, sites),
            "Last leg, for 90% of the volume": distance(last.covering(0.9), sites),
            "Longest last leg": distance(last.longest, sites),
            "Door to door, on average": distance(travel.door_to_door.mean, sites),
            ("Unit-km" if sites.geographic else "Units × distance") + per_period(units): number(travel.unit_distance),
        }
        if preferences.co2 is not None:
            rows[f"CO₂{per_period(units)}"] = carbon(preferences.co2 * travel.unit_distance)
        return rows

    columns = {name: figures(travel) for name, travel in travels(solution, plan, today).items()}
    return pd.DataFrame(columns).rename_axis("Figure").reset_index() if columns else pd.DataFrame()
