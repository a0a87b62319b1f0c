"""Tables with a row for each plan: the levels, the methods, scenarios, sweeps and alternatives."""

from collections.abc import Collection, Iterable, Sequence

import numpy as np

from fuzzyhub.core.results.decision import Decision, Rating, decide
from fuzzyhub.core.results.measures import (
    bill_range,
    fullest_hub,
    net_present_value,
    one_off_cost,
    relative_change,
    worst_collection,
)
from fuzzyhub.core.results.overflow import overflow_cost
from fuzzyhub.core.results.solution import Outcome, Plan, Solution, evaluate_plan, network_of
from fuzzyhub.core.studies.futures import contenders, difference
from fuzzyhub.core.studies.study import Scenario
from fuzzyhub.core.terms.plants import Plants
from fuzzyhub.core.whatif.stress import Stress
from fuzzyhub.core.whatif.summaries import ranked_variants
from fuzzyhub.core.whatif.variations import Alternatives, Sweep, loss_of
from fuzzyhub.figures.labels import (
    has_only_transport,
    level_label,
    site_names,
    today_label,
    variant_label,
    variant_site,
)
from fuzzyhub.report import columns as col
from fuzzyhub.report.decision.choice_sentences import overload_note
from fuzzyhub.report.table import Column, Row, Table

_STATUS = {
    "optimal": "Optimal",
    "shortlist": "Best of the shortlist",
    "time_limit": "Time limit",
    "cancelled": "Cancelled",
    "chosen": "Chosen by hand",
}
_METHODS = {"triangle": "Type I", "trapezoid": "Type I", "interval": "Type II", "general": "General type II"}
_COSTS = (*col.COST_PARTS, col.TOTAL_COST)
_LAST = (col.STATUS, col.GAP, col.HUBS)


def levels_table(decision: Decision) -> Table:
    """The paper's table: each level's fuzzy cost, K and μ_D, with ★ under "Best" for the winner. Empty if crisp."""
    solution, plans = decision.solution, [rating.plan for rating in decision.ratings]
    rows = [
        {
            col.BEST: "★" if rating is decision.winner else "",
            col.LEVEL: rating.plan.alpha,
            **dict(zip(col.fuzzy_cost(len(rating.plan.cost)), rating.plan.cost, strict=True)),
            **score_figures(rating, solution.problem.flows.is_type_two),
            **plan_figures(solution, rating.plan, decision.preferences.overflow_cost),
        }
        for rating in decision.ratings
    ]
    parts = () if has_only_transport(solution.problem) else col.COST_PARTS
    return Table.of_rows(
        rows, marked=[rating is decision.winner for rating in decision.ratings], details=(*parts, *_proofs(plans))
    )


def methods_table(decision: Decision, type_one: Solution | None = None) -> Table:
    """Crisp, type I and type II side by side. `type_one` is the type I twin of a type II solution, if solved.

    All bills are at the decision's expected flows. The twin's own differ, which would pass for a saving.
    """
    solution = decision.solution
    plans: list[Plan | None] = [solution.crisp]
    rows = [{col.METHOD: "Crisp", col.LEVEL: None} | plan_figures(solution, solution.crisp)]
    for fuzzy in (decide(type_one, decision.preferences) if type_one else None, decision):
        if fuzzy and fuzzy.ratings:
            row: Row = {col.METHOD: _METHODS[fuzzy.solution.problem.flows.kind], col.STATUS: "No level meets the goal"}
            if plan := fuzzy.chosen:
                row |= {col.LEVEL: plan.alpha} | plan_figures(solution, plan)
                if fuzzy is not decision:
                    same_network = Outcome(network_of(plan), 0.0)
                    costed = evaluate_plan(solution.problem, plan.alpha, same_network, "chosen", must_fit=False)
                    row |= _bill_figures(solution, costed)
            rows.append(row)
            plans.append(plan)
    return Table.of_rows(rows, details=_proofs(plans))


def proof_table(decision: Decision, type_one: Solution | None = None) -> Table:
    """Each plan's objective beside its lower bound, and last that of the type I twin's winner."""
    solution, twin = decision.solution, type_one and decide(type_one, decision.preferences).chosen
    plans = {level_label(plan.alpha): plan for plan in (solution.crisp, *solution.levels)}
    if twin:
        plans[f"Type I, {level_label(twin.alpha)}"] = twin
    return Table.of_rows(
        [
            {
                col.PLAN: name,
                col.OBJECTIVE: plan.objective,
                col.BOUND: plan.bound,
                col.GAP: plan.gap,
                col.STATUS: _STATUS[plan.status],
            }
            for name, plan in plans.items()
        ]
    )


def scenarios_table(scenarios: Sequence[Scenario], solving: Collection[str] = ()) -> Table:
    """The figures of each scenario's plan. One that is unsolved, stale or among the `solving` says so.

    Where nothing is recommended the figures are the crisp plan's.
    """
    rows: list[Row] = []
    plans, changes, has_remarks = [], _scenario_changes(scenarios), bool(solving)
    for scenario in scenarios:
        row: Row = {col.SCENARIO: scenario.name, col.STATUS: "Stale" if scenario.solution else "Not solved"}
        plan = None
        if not scenario.is_stale and (decision := scenario.decision):
            plan = decision.plan
            row |= {col.LEVEL: plan.alpha} | plan_figures(decision.solution, plan) | plan_costs(plan)
            status = _STATUS["chosen" if decision.by_hand else plan.status]
            is_overloaded = overload_note(decision.solution, plan) is not None
            row[col.STATUS] = f"{status}, but overloaded" if is_overloaded else status
            has_remarks |= decision.by_hand or is_overloaded
        if scenario.name in solving:
            row[col.STATUS] = "Solving"
        rows.append(row | changes.get(scenario.name, {}))
        plans.append(plan)
    others = [part for part in col.COST_PARTS[1:] if any(row.get(part) for row in rows)]
    costs = [col.TRANSPORT_COST, *others, col.TOTAL_COST] if others else [col.TRANSPORT_COST]
    order = [col.SCENARIO, col.LEVEL, *costs, col.BILL_CHANGE, col.NETWORK_CHANGE, col.ASSUMPTIONS_CHANGE]
    order += [col.OBJECTIVE, col.OVERLOAD_RISK, col.UNPLANNED_SHARE, *_LAST]
    return Table.of_rows(rows, order, details=() if has_remarks else _proofs(plans))


def _scenario_changes(scenarios: Sequence[Scenario]) -> dict[str, Row]:
    """Against the first. Where flows or rates differ, what the network changes stands apart from what those do."""
    solved = {one.name: one for one in contenders(scenarios)}
    first = solved.get(scenarios[0].name) if scenarios else None
    if first is None or not (bill := first.plan.total_cost):
        return {}
    changes = {name: difference(first.solution, first.plan, one.solution, one.plan) for name, one in solved.items()}

    def share(amount: float | None) -> float | None:
        return None if amount is None else amount / bill

    if any(change.changed for change in changes.values()):
        return {
            name: {col.NETWORK_CHANGE: share(change.network), col.ASSUMPTIONS_CHANGE: share(change.assumptions)}
            for name, change in changes.items()
        }
    return {name: {col.BILL_CHANGE: share(change.total)} for name, change in changes.items()}


def sweep_table(sweep: Sweep) -> Table:
    """A row for each case. One without a network has its reason, or "Waiting", under "Status"."""
    rows, swept = [], col.swept(sweep.parameter)
    for case in sweep.cases:
        row: Row = {swept: case.value, col.STATUS: case.error or "Waiting"}
        if case.solution and (plan := case.plan):
            row |= plan_figures(case.solution, plan)
            if case.solution.problem.rules.ties_origins:
                row[col.WORST_COLLECTION] = worst_collection(case.solution.problem, plan)
            if sweep.parameter == "spread":
                row[col.ALL_LOW], row[col.ALL_HIGH] = bill_range(case.solution, plan)
        rows.append(row)
    order = [swept, *_COSTS, col.ALL_LOW, col.ALL_HIGH, col.OVERLOAD_RISK, col.WORST_COLLECTION, col.OBJECTIVE, *_LAST]
    return Table.of_rows(rows, order, details=_proofs(case.plan for case in sweep.cases))


def alternatives_table(solution: Solution, alternatives: Alternatives) -> Table:
    """A row for each variant, with its change against the plan or the reason why it has none."""
    base, rows = alternatives.base, []
    for variant in ranked_variants(alternatives):
        row: Row = {
            col.ALTERNATIVE: variant_label(solution.problem.dataset.sites, base, variant),
            col.STATUS: variant.reason or "No network found",
        }
        if plan := variant.plan:
            row |= plan_figures(solution, plan) | {
                col.ADDED_TO_BILL: plan.total_cost - base.total_cost,
                col.BILL_CHANGE: relative_change(plan.total_cost, base.total_cost),
                col.OBJECTIVE_CHANGE: relative_change(plan.objective, base.objective),
            }
            if variant.kind == "lost" and (loss := loss_of(base, variant)) and loss.fixed:
                row |= {col.RUNNING_COST_CHANGE: loss.running_share, col.FIXED_COST_CHANGE: loss.fixed}
            if variant.reason:
                row |= {col.STATUS: variant.reason, col.GAP: None}
        rows.append(row)
    order = [col.ALTERNATIVE, *col.COST_PARTS, col.ADDED_TO_BILL, col.BILL_CHANGE, col.RUNNING_COST_CHANGE]
    order += [col.FIXED_COST_CHANGE, col.OVERLOAD_RISK, col.OBJECTIVE, col.OBJECTIVE_CHANGE, *_LAST]
    plans = (None if variant.reason else variant.plan for variant in alternatives.variants)
    return Table.of_rows(rows, order, details=_proofs(plans))


def losses_table(solution: Solution, alternatives: Alternatives) -> Table:
    """For each hub that is lost: transport and handling ("running cost"), its fixed cost apart, and the loads."""
    base, rows = alternatives.base, []
    replaced = {one.site: one.plan for one in alternatives.variants if one.kind == "replaced"}
    lost = [one for one in ranked_variants(alternatives) if one.kind == "lost"]
    coping = [variant.plan is not None and not variant.reason for variant in lost]
    for variant, copes in zip(lost, coping, strict=True):
        row: Row = {col.HUB_LOST: variant_site(solution.problem.dataset.sites, variant)}
        if not all(coping):
            row[col.OTHERS_COPE] = "Yes" if copes else "No"
        if variant.plan and (loss := loss_of(base, variant)):
            row |= {col.ADDED_RUNNING_COST: loss.running, col.RUNNING_COST_CHANGE: loss.running_share}
            if loss.fixed:
                row[col.FIXED_COST_CHANGE] = loss.fixed
            if fullest := fullest_hub(solution, variant.plan):
                row[col.FULLEST_HUB] = fullest[1]
        if other := replaced.get(variant.site):
            row[col.CHANGE_IF_REPLACED] = relative_change(other.total_cost, base.total_cost)
        rows.append(row)
    order = [col.HUB_LOST, col.OTHERS_COPE, col.ADDED_RUNNING_COST, col.RUNNING_COST_CHANGE, col.FIXED_COST_CHANGE]
    return Table.of_rows(rows, [*order, col.FULLEST_HUB, col.CHANGE_IF_REPLACED])


def stress_table(stress: Stress) -> Table:
    """The cost of transport and handling from the cheapest draw to the dearest, for the plan and for today."""
    ranks = {"Lowest": 0, "5%": 5, "25%": 25, "Median": 50, "75%": 75, "95%": 95, "Highest": 100}
    costs = {col.THE_PLAN: stress.plan_costs, col.cost(today_label(not stress.today.hubs)): stress.today_costs}
    cells = {column: np.percentile(draws, list(ranks.values())) for column, draws in costs.items() if len(draws)}
    return Table({col.DRAW: list(ranks), **cells})


def _proofs(plans: Iterable[Plan | None]) -> tuple[Column, ...]:
    """The status and the gap, if every row is proven, so that they tell a reader nothing."""
    return (col.STATUS, col.GAP) if all(plan and plan.status == "optimal" for plan in plans) else ()


def score_figures(rating: Rating, type_two: bool) -> Row:
    if not type_two:
        return {col.GOAL_MET: rating.satisfaction[0], col.DECISION: rating.score}
    columns = (col.K_LOW, col.K_HIGH, col.DECISION_LOW, col.DECISION_HIGH, col.SCORE)
    return dict(zip(columns, (*rating.satisfaction, *rating.decision, rating.score), strict=True))


def plan_costs(plan: Plan) -> Row:
    row: Row = {col.TRANSPORT_COST: plan.transport_cost, col.HANDLING_COST: plan.handling_cost}
    further = {col.PRODUCTION_COST: plan.production_cost, col.STOCK_COST: plan.stock_cost}
    row |= {col.FIXED_COST: plan.opening_cost} | {column: amount for column, amount in further.items() if amount}
    return row | {col.TOTAL_COST: plan.total_cost}


def _bill_figures(solution: Solution, plan: Plan) -> Row:
    row: Row = {col.TRANSPORT_COST: plan.transport_cost}
    if solution.problem.tariff.handling.any():
        row[col.HANDLING_COST] = plan.handling_cost
    if solution.problem.tariff.fixed_costs.any() or solution.problem.settings.hub_sizes:
        row[col.FIXED_COST] = plan.opening_cost
    if solution.problem.tariff.term(Plants):
        row[col.PRODUCTION_COST] = plan.production_cost
    if solution.problem.settings.stock_cost:
        row[col.STOCK_COST] = plan.stock_cost
    row[col.bill(solution.problem)] = plan.total_cost
    if plan.overload_risk is not None:
        row[col.OVERLOAD_RISK] = plan.overload_risk
    return row


def _investment_figures(solution: Solution, plan: Plan, overflow_price: float | None) -> Row:
    row: Row = {}
    if solution.problem.has_capacities and (overflow := overflow_cost(solution, plan, overflow_price)) is not None:
        row |= {col.OVERFLOW_COST: overflow, col.WITH_OVERFLOW: plan.total_cost + overflow}
    if (paid := one_off_cost(solution, plan)) is not None:
        row |= {col.ONE_OFF_COST: paid, col.NET_PRESENT_VALUE: net_present_value(solution, plan)}
    return row


def plan_figures(solution: Solution, plan: Plan, overflow_price: float | None = None) -> Row:
    names = site_names(solution.problem.dataset.sites)
    return {
        col.OBJECTIVE: plan.objective,
        **_bill_figures(solution, plan),
        **_investment_figures(solution, plan, overflow_price),
        col.UNPLANNED_SHARE: plan.unplanned_share,
        col.STATUS: _STATUS[plan.status],
        col.GAP: plan.gap,
        col.HUBS: ", ".join(names[hub] for hub in plan.hubs),
    }
