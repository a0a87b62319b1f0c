"""Results as DataFrames of real numbers. Shares and gaps are fractions. `cells.py` formats and exports them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from fuzzyhub.core.results.decision import Decision, Rating, decide
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.studies.futures import contenders, difference
from fuzzyhub.core.studies.study import Scenario
from fuzzyhub.core.whatif.stress import Stress
from fuzzyhub.core.whatif.variations import Alternatives, Sweep, loss_of
from fuzzyhub.figures.labels import (
    PARAMETER_TITLES,
    bill_name,
    level_label,
    site_names,
    today_label,
    variant_label,
    variant_site,
)
from fuzzyhub.figures.measures import bill_range, fullest_hub, ranked_variants, relative_change, worst_collection
from fuzzyhub.report.network.tables import allocations_table as allocations_table
from fuzzyhub.report.network.tables import hubs_table as hubs_table
from fuzzyhub.report.network.tables import routes_table as routes_table

Row = dict[str, Any]

LEVEL = "Level (α)"
COSTS = ("Transport cost", "Handling cost", "Fixed cost", "Total cost")
RANGE = ("All flows low", "All flows high")
_CORNERS = {
    3: ("Cost low", "Cost likely", "Cost high"),
    4: ("Cost low", "Cost top low", "Cost top high", "Cost high"),
    5: ("Cost low", "Cost inner low", "Cost likely", "Cost inner high", "Cost high"),
}
_STATUS = {"optimal": "Optimal", "time_limit": "Time limit", "cancelled": "Cancelled"}
_METHODS = {"triangle": "Type I", "trapezoid": "Type I", "interval": "Type II", "general": "General type II"}


def levels_table(decision: Decision) -> pd.DataFrame:
    """The paper's table: each level's fuzzy cost, K and μ_D, with ★ under "Best" for the winner. Empty if crisp."""
    solution = decision.solution
    return pd.DataFrame(
        {
            "Best": "★" if rating.plan is decision.chosen else "",
            LEVEL: rating.plan.alpha,
            **dict(zip(_CORNERS[len(rating.plan.cost)], rating.plan.cost, strict=True)),
            **_scores(rating, solution.problem.flows.is_type_two),
            **_figures(solution, rating.plan),
        }
        for rating in decision.ratings
    )


def methods_table(decision: Decision, type_one: Solution | None = None) -> pd.DataFrame:
    """Crisp, type I and type II side by side. `type_one` is the type I twin of a type II solution, if solved."""
    rows = [_plan_row("Method", "Crisp", decision.solution, decision.solution.crisp)]
    for fuzzy in (decide(type_one, decision.preferences) if type_one else None, decision):
        if fuzzy and fuzzy.ratings:
            rows.append(_plan_row("Method", _METHODS[fuzzy.solution.problem.flows.kind], fuzzy.solution, fuzzy.chosen))
    return pd.DataFrame(rows).astype({LEVEL: float})


def proof_table(decision: Decision, type_one: Solution | None = None) -> pd.DataFrame:
    """Each plan's objective beside its lower bound, and last that of the type I twin's winner."""
    solution, twin = decision.solution, type_one and decide(type_one, decision.preferences).chosen
    plans = {level_label(plan.alpha): plan for plan in (solution.crisp, *solution.levels)}
    plans |= {f"Type I, {level_label(twin.alpha)}": twin} if twin else {}
    rows = [(name, plan.objective, plan.bound, plan.gap, _STATUS[plan.status]) for name, plan in plans.items()]
    return pd.DataFrame(rows, columns=["Plan", "Objective", "Lower bound", "Gap", "Status"])


def scenarios_table(scenarios: Sequence[Scenario]) -> pd.DataFrame:
    """The figures of each scenario's plan. A scenario that is unsolved or stale says so, and has none.

    Where nothing is recommended the figures are the crisp plan's. Changes are against the first row. Where
    the flows or the rates differ, what the network changes stands apart from what those assumptions do.
    """
    rows: list[Row] = []
    for scenario in scenarios:
        if scenario.solution is None or scenario.is_stale:
            rows.append({"Scenario": scenario.name, "Status": "Stale" if scenario.solution else "Not solved"})
            continue
        plan = decide(scenario.solution, scenario.preferences).plan
        row = _plan_row("Scenario", scenario.name, scenario.solution, plan)
        rows.append(row | _costs(plan))
    solved = {one.name: one for one in contenders(scenarios)}
    first = solved.get(scenarios[0].name) if scenarios else None
    changes = {
        name: difference(first.solution, first.plan, one.solution, one.plan) for name, one in solved.items() if first
    }
    is_split = any(change.changed for change in changes.values())
    titles = ("Change by network", "Change by assumptions") if is_split else ("Change in bill",)
    for row in rows:
        if first and first.plan.total_cost and (change := changes.get(row["Scenario"])):
            amounts = (change.network, change.assumptions) if is_split else (change.total,)
            row |= {
                title: np.nan if x is None else x / first.plan.total_cost
                for title, x in zip(titles, amounts, strict=True)
            }
    order = ["Scenario", LEVEL, *COSTS, *titles, "Objective", "Overload risk"]
    table = pd.DataFrame(rows, columns=[*order, "Unplanned share", "Status", "Gap", "Hubs"]).astype({LEVEL: float})
    unused = [name for name in COSTS[1:3] if not table[name].any()]
    unused += ["Total cost"] * (len(unused) == 2)
    return table.drop(columns=unused + ["Overload risk"] * bool(table["Overload risk"].isna().all()))


def sweep_table(sweep: Sweep) -> pd.DataFrame:
    """A row for each case. One without a network has its reason, or "Waiting", under "Status"."""
    rows: list[Row] = []
    for case in sweep.cases:
        row: Row = {PARAMETER_TITLES[sweep.parameter]: case.value}
        if case.solution and (plan := case.plan):
            row |= _figures(case.solution, plan)
            if case.solution.problem.rules.ties_origins:
                row["Worst collection cost"] = worst_collection(case.solution.problem, plan)
            if sweep.parameter == "spread":
                row |= dict(zip(RANGE, bill_range(case.solution, plan), strict=True))
        rows.append({"Status": case.error or "Waiting"} | row)
    columns = [PARAMETER_TITLES[sweep.parameter], *COSTS, *RANGE, "Overload risk"]
    return _in_order(rows, [*columns, "Worst collection cost", "Objective", "Status", "Gap", "Hubs"])


def alternatives_table(solution: Solution, alternatives: Alternatives) -> pd.DataFrame:
    """A row for each variant, with its change against the plan or the reason why it has none."""
    base, rows = alternatives.base, []
    for variant in ranked_variants(alternatives):
        row: Row = {
            "Alternative": variant_label(solution.problem.dataset.sites, base, variant),
            "Status": variant.reason or "No network found",
        }
        if plan := variant.plan:
            row |= _figures(solution, plan) | {
                "Added to bill": plan.total_cost - base.total_cost,
                "Change in bill": relative_change(plan.total_cost, base.total_cost),
                "Change in objective": relative_change(plan.objective, base.objective),
            }
            if variant.kind == "lost" and (loss := loss_of(base, variant)) and loss.fixed:
                row |= {"Change in running cost": loss.running_share, "Change in fixed cost": loss.fixed}
            if variant.reason:
                row |= {"Status": variant.reason, "Gap": None}
        rows.append(row)
    columns = ["Alternative", *COSTS[:3], "Added to bill", "Change in bill", "Change in running cost"]
    columns += ["Change in fixed cost", "Overload risk", "Objective"]
    return _in_order(rows, [*columns, "Change in objective", "Status", "Gap", "Hubs"])


def losses_table(solution: Solution, alternatives: Alternatives) -> pd.DataFrame:
    """For each hub that is lost: transport and handling ("running cost"), its fixed cost apart, and the loads."""
    base, rows = alternatives.base, []
    replaced = {one.site: one.plan for one in alternatives.variants if one.kind == "replaced"}
    for variant in (one for one in ranked_variants(alternatives) if one.kind == "lost"):
        row: Row = {"Hub lost": variant_site(solution.problem.dataset.sites, variant)}
        if variant.plan and (loss := loss_of(base, variant)):
            row |= {"Added running cost": loss.running, "Change in running cost": loss.running_share}
            row |= {"Change in fixed cost": loss.fixed} if loss.fixed else {}
            row |= {"Fullest hub": fullest[1]} if (fullest := fullest_hub(solution, variant.plan)) else {}
        if variant.reason or not variant.plan:
            row["The others cope"] = "No"
        if other := replaced.get(variant.site):
            row["Change if replaced"] = relative_change(other.total_cost, base.total_cost)
        rows.append(row)
    columns = ["Hub lost", "The others cope", "Added running cost", "Change in running cost", "Change in fixed cost"]
    return _in_order(rows, [*columns, "Fullest hub", "Change if replaced"]).fillna({"The others cope": "Yes"})


def stress_table(stress: Stress) -> pd.DataFrame:
    """The cost of transport and handling from the cheapest draw to the dearest, for the plan and for today."""
    ranks = {"Lowest": 0, "5%": 5, "25%": 25, "Median": 50, "75%": 75, "95%": 95, "Highest": 100}
    costs = {"The plan": stress.plan_costs, today_label(not stress.today.hubs): stress.today_costs}
    columns = {name: np.percentile(draws, list(ranks.values())) for name, draws in costs.items() if len(draws)}
    return pd.DataFrame({"Draw": list(ranks), **columns})


def _in_order(rows: Sequence[Mapping[str, Any]], columns: Sequence[str]) -> pd.DataFrame:
    present = {columns[0], *(column for row in rows for column in row)}
    return pd.DataFrame(list(rows), columns=[column for column in columns if column in present])


def _scores(rating: Rating, type_two: bool) -> Row:
    if not type_two:
        return {"Goal met (K)": rating.satisfaction[0], "Decision (μ_D)": rating.score}
    names = ("K low", "K high", "μ_D low", "μ_D high", "Score")
    return dict(zip(names, (*rating.satisfaction, *rating.decision, rating.score), strict=True))


def _plan_row(heading: str, name: str, solution: Solution, plan: Plan | None) -> Row:
    if plan is None:
        return {heading: name, "Status": "No level meets the goal"}
    return {heading: name, LEVEL: plan.alpha, **_figures(solution, plan)}


def _costs(plan: Plan) -> Row:
    return dict(zip(COSTS, (plan.transport_cost, plan.handling_cost, plan.opening_cost, plan.total_cost), strict=True))


def _figures(solution: Solution, plan: Plan) -> Row:
    names = site_names(solution.problem.dataset.sites)
    row: Row = {"Objective": plan.objective, "Transport cost": plan.transport_cost}
    if solution.problem.tariff.handling.any():
        row["Handling cost"] = plan.handling_cost
    if solution.problem.rules.opening_costs.any():
        row["Fixed cost"] = plan.opening_cost
    row[bill_name(solution.problem)] = plan.total_cost
    if plan.overload_risk is not None:
        row["Overload risk"] = plan.overload_risk
    return row | {
        "Unplanned share": plan.unplanned_share,
        "Status": _STATUS[plan.status],
        "Gap": plan.gap,
        "Hubs": ", ".join(names[hub] for hub in plan.hubs),
    }
