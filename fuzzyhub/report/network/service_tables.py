"""The plan beside today: the parts of the bill, and the figures of service and carbon."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from fuzzyhub.core.choices.settings import Preferences
from fuzzyhub.core.results.comparison import Baseline
from fuzzyhub.core.results.service import Travel
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.studies.study import Units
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
    sites, table = solution.problem.dataset.sites, service_figures(solution, plan, preferences, today)
    if table.empty:
        return table
    written: dict[str, Callable[[float], str]] = {"share": percent, "kg": carbon, "": number}
    units_of = table.pop("Unit").tolist()
    for name in table.columns[1:]:
        pairs = zip(units_of, table[name], strict=True)
        table[name] = [written.get(unit, partial(distance, sites=sites))(value) for unit, value in pairs]
    table["Figure"] += [per_period(units) * (unit in ("kg", "")) for unit in units_of]
    return table


def service_figures(
    solution: Solution, plan: Plan, preferences: Preferences, today: Baseline | None = None
) -> pd.DataFrame:
    """The same as numbers, with a column of their units."""
    sites = solution.problem.dataset.sites
    length = "km" if sites.geographic else "distance"

    def figures(travel: Travel) -> dict[tuple[str, str], float]:
        rows, last = {}, travel.last_leg
        if (limit := preferences.service_distance) is not None:
            rows[f"Delivered within {distance(limit, sites)}", "share"] = last.within(limit)
        rows |= {
            ("Last leg, on average", length): last.mean,
            ("90% delivered within", length): last.covering(0.9),
            ("Longest last leg", length): last.longest,
            ("Door to door, on average", length): travel.door_to_door.mean,
            ("Unit-km" if sites.geographic else "Units × distance", ""): travel.unit_distance,
        }
        return rows if preferences.co2 is None else rows | {("CO₂", "kg"): preferences.co2 * travel.unit_distance}

    columns = {name: pd.Series(figures(travel)) for name, travel in travels(solution, plan, today).items()}
    return pd.DataFrame(columns).rename_axis(["Figure", "Unit"]).reset_index() if columns else pd.DataFrame()
