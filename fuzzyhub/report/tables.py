"""Results as DataFrames of real numbers. Shares and gaps are fractions. `cells.py` formats and exports them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from fuzzyhub.core.baseline import Baseline, compare
from fuzzyhub.core.decision import Decision, Rating, decide
from fuzzyhub.core.network import site_weights
from fuzzyhub.core.solution import Plan, Solution, network_of
from fuzzyhub.core.stress import Stress
from fuzzyhub.core.study import Scenario
from fuzzyhub.core.traffic import traffic
from fuzzyhub.core.whatif import Alternatives, Sweep
from fuzzyhub.figures.labels import PARAMETER_TITLES, site_names, today_label, variant_label
from fuzzyhub.figures.measures import ranked_variants, relative_change, worst_collection

Row = dict[str, Any]

LEVEL = "Level (α)"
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


def hubs_table(solution: Solution, plan: Plan, today: Baseline | None = None) -> pd.DataFrame:
    """The hubs, the busiest first, at the expected flows. If `today` has hubs, it says which open and which stay."""
    problem, network = solution.problem, network_of(plan)
    moved, hubs, first_hub = traffic(problem, network), list(network.hubs), np.array(network.first_hub)
    sent, count = problem.flows.expected.sum(axis=1), len(first_hub)
    table = pd.DataFrame(
        {
            "Hub": _names(solution)[hubs],
            "Id": plan.hubs,
            "Sites collected": np.bincount(first_hub)[hubs],
            "Volume collected": np.bincount(first_hub, sent)[hubs],
            "Volume delivered": np.bincount(moved.routing.second_hub.ravel(), problem.flows.expected.ravel(), count)[
                hubs
            ],
            "Throughput": moved.throughput[hubs],
            "Share of volume": moved.throughput[hubs] / (sent.sum() or 1),
        }
    )
    if problem.rules.opening_costs.any():
        table["Opening cost"] = problem.rules.opening_costs[hubs]
    if today and today.hubs:
        opened = compare(solution, plan, today).opened
        table["Against today"] = ["Opens" if hub in opened else "Stays" for hub in plan.hubs]
    return table.sort_values("Throughput", ascending=False, kind="stable", ignore_index=True)


def allocations_table(solution: Solution, plan: Plan, today: Baseline | None = None) -> pd.DataFrame:
    """Each site's first hub, and what it pays to get there. If `today` has hubs, it shows who is reassigned."""
    problem, network, names = solution.problem, network_of(plan), _names(solution)
    sites, first_hub = problem.dataset.sites, list(network.first_hub)
    sent, legs = problem.flows.expected.sum(axis=1), problem.dataset.costs[np.arange(len(sites)), first_hub]
    table = pd.DataFrame(
        {
            "Site": names,
            "Id": sites.ids,
            "First hub": names[first_hub],
            "Volume sent": sent,
            "Unit cost to hub": legs,
            "Collection cost": sent * legs,
            "Rank weight (λ)": site_weights(problem.case(plan.alpha), network),
        }
    )
    if today and today.hubs:
        moves, name_of = compare(solution, plan, today).reassigned, site_names(sites)
        table["Reassigned from"] = [name_of[moves[site][0]] if site in moves else "" for site in sites.ids]
    return table


def routes_table(solution: Solution, plan: Plan) -> pd.DataFrame:
    """Every lane that carries flow, with its hubs. "Transport cost" adds up to the plan's."""
    problem, names = solution.problem, _names(solution)
    routing, expected = traffic(problem, network_of(plan)).routing, problem.flows.expected
    lanes = origins, destinations = np.nonzero(expected)
    return pd.DataFrame(
        {
            "Origin": names[origins],
            "First hub": names[routing.first_hub[origins]],
            "Second hub": names[routing.second_hub[lanes]],
            "Destination": names[destinations],
            "Expected flow": expected[lanes],
            "Planned flow": problem.case(plan.alpha).flows[lanes],
            "Unit cost": routing.unit_costs[lanes],
            "Transport cost": (routing.unit_costs * expected)[lanes],
        }
    )


def scenarios_table(scenarios: Sequence[Scenario]) -> pd.DataFrame:
    """The figures of each scenario's plan. A scenario that is unsolved or stale says so, and has none.

    Where nothing is recommended the figures are the crisp plan's. "Change in bill" is against the first row.
    """
    rows: list[Row] = []
    for scenario in scenarios:
        if scenario.solution is None or scenario.is_stale:
            rows.append({"Scenario": scenario.name, "Status": "Stale" if scenario.solution else "Not solved"})
            continue
        plan = decide(scenario.solution, scenario.preferences).plan
        row = _plan_row("Scenario", scenario.name, scenario.solution, plan)
        rows.append(row | {"Total cost": plan.total_cost, "Opening cost": plan.opening_cost})
    first = rows[0].get("Total cost", np.nan) if rows else np.nan
    for row in rows:
        row["Change in bill"] = relative_change(row.get("Total cost", np.nan), first)
    order = ["Scenario", LEVEL, "Transport cost", "Opening cost", "Total cost", "Change in bill", "Objective"]
    table = pd.DataFrame(rows, columns=[*order, "Unplanned share", "Status", "Gap", "Hubs"]).astype({LEVEL: float})
    return table if table["Opening cost"].any() else table.drop(columns=["Opening cost", "Total cost"])


def sweep_table(sweep: Sweep) -> pd.DataFrame:
    """A row for each case. One without a network has its reason, or "Waiting", under "Status"."""
    rows: list[Row] = []
    for case in sweep.cases:
        row: Row = {PARAMETER_TITLES[sweep.parameter]: case.value}
        if case.solution and (plan := case.plan):
            row |= {
                "Worst collection cost": worst_collection(case.solution.problem, plan),
                **_figures(case.solution, plan),
            }
            if sweep.parameter == "spread":
                row |= dict(zip(RANGE, plan.transport_range, strict=True))
        rows.append({"Status": case.error or "Waiting"} | row)
    columns = [PARAMETER_TITLES[sweep.parameter], "Transport cost", *RANGE, "Opening cost", "Total cost"]
    return _in_order(rows, [*columns, "Worst collection cost", "Objective", "Status", "Gap", "Hubs"])


def alternatives_table(solution: Solution, alternatives: Alternatives) -> pd.DataFrame:
    """A row for each variant, with its change against the plan or the reason why it has none."""
    base, rows = alternatives.base, []
    for variant in ranked_variants(alternatives):
        row: Row = {
            "Alternative": variant_label(solution.problem.dataset.sites, base, variant),
            "Status": variant.reason,
        }
        if plan := variant.plan:
            row |= _figures(solution, plan) | {
                "Added to bill": plan.total_cost - base.total_cost,
                "Change in bill": relative_change(plan.total_cost, base.total_cost),
                "Change in objective": relative_change(plan.objective, base.objective),
            }
        rows.append(row)
    columns = ["Alternative", "Transport cost", "Opening cost", "Added to bill", "Change in bill", "Objective"]
    return _in_order(rows, [*columns, "Change in objective", "Status", "Gap", "Hubs"])


def stress_table(stress: Stress) -> pd.DataFrame:
    """The transport cost from the cheapest draw to the dearest, for the plan and for today."""
    ranks = {"Lowest": 0, "5%": 5, "25%": 25, "Median": 50, "75%": 75, "95%": 95, "Highest": 100}
    costs = {"The plan": stress.plan_costs, today_label(not stress.today.hubs): stress.today_costs}
    columns = {name: np.percentile(draws, list(ranks.values())) for name, draws in costs.items()}
    return pd.DataFrame({"Draw": list(ranks), **columns})


def _in_order(rows: Sequence[Mapping[str, Any]], columns: Sequence[str]) -> pd.DataFrame:
    present = {columns[0], *(column for row in rows for column in row)}
    return pd.DataFrame(list(rows), columns=[column for column in columns if column in present])


def _names(solution: Solution) -> np.ndarray:
    return np.array(list(site_names(solution.problem.dataset.sites).values()), dtype=object)


def _scores(rating: Rating, type_two: bool) -> Row:
    if not type_two:
        return {"Goal met (K)": rating.satisfaction[0], "Decision (μ_D)": rating.score}
    names = ("K low", "K high", "μ_D low", "μ_D high", "Score")
    return dict(zip(names, (*rating.satisfaction, *rating.decision, rating.score), strict=True))


def _plan_row(heading: str, name: str, solution: Solution, plan: Plan | None) -> Row:
    if plan is None:
        return {heading: name, "Status": "No level meets the goal"}
    return {heading: name, LEVEL: plan.alpha, **_figures(solution, plan)}


def _figures(solution: Solution, plan: Plan) -> Row:
    names = site_names(solution.problem.dataset.sites)
    row: Row = {"Objective": plan.objective, "Transport cost": plan.transport_cost}
    if solution.problem.rules.opening_costs.any():
        row |= {"Opening cost": plan.opening_cost, "Total cost": plan.total_cost}
    return row | {
        "Unplanned share": plan.unplanned_share,
        "Status": _STATUS[plan.status],
        "Gap": plan.gap,
        "Hubs": ", ".join(names[hub] for hub in plan.hubs),
    }
