"""Results as the JSON that `--json` prints. Keys may be added, but never removed or changed in meaning."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from fuzzyhub.cli.baseline import ledger_json
from fuzzyhub.core.choices.settings import Preferences
from fuzzyhub.core.results.decision import Decision, Rating, decide
from fuzzyhub.core.results.measures import (
    baseline_service,
    comparison,
    net_present_value,
    one_off_cost,
    plan_service,
    today_overflow,
)
from fuzzyhub.core.results.overflow import overflow_cost, overflow_costs, safer_plan
from fuzzyhub.core.results.payback import payback
from fuzzyhub.core.results.sensitivity import alpha_curve
from fuzzyhub.core.results.service import Service
from fuzzyhub.core.results.solution import Plan
from fuzzyhub.core.studies.study import Scenario, Units
from fuzzyhub.core.whatif.experiment import Combination
from fuzzyhub.core.whatif.regret import Regrets
from fuzzyhub.core.whatif.replay import Replay
from fuzzyhub.core.whatif.stress import Stress
from fuzzyhub.core.whatif.variations import Sweep, SweepCase
from fuzzyhub.report.history.sentences import plan_replay

Json = dict[str, Any]

_FIRMNESS_KEYS = ("solves", "hub_share", "regret", "labels", "unserved", "gap")
_PLAN_KEYS = (
    *("hubs", "first_hub", "objective", "bound", "gap", "status"),
    *("transport_cost", "transport_range", "opening_cost", "unplanned_share"),
    *("handling_cost", "total_cost", "last_hub", "loads", "overload_risk"),
    *("production_cost", "stock_cost", "sizes"),
)


def scenario(solved: Scenario, decision: Decision, units: Units) -> Json:
    """The decision, the comparison with today, and whichever further questions were answered."""
    result = _decision(decision) | {"today": _today(solved, decision, units)}
    if priced := overflow_costs(decision.solution, solved.preferences.overflow_cost, solved.today):
        result["cheapest_alpha_with_overflow"] = priced.cheapest.alpha
    if solved.safer and (safer := safer_plan(decision.solution, solved.safer)):
        reserve = solved.safer.problem.settings.reserve
        result["safer"] = {"alpha": safer.alpha, "reserve": reserve} | _plan(safer, decision)
    if solved.choice:
        result["chosen_by_hand"] = _plan(decision.plan, decision) if decision.by_hand else None
    result["service"] = _service(plan_service(decision.solution, decision.plan))
    result["ledger"] = ledger_json(solved, decision.solution, decision.plan)
    if periods := plan_replay(decision.solution, decision.plan, solved.today):
        result["replay"] = _replay(periods, decision.plan)
    if firm := solved.firmness:
        result["firmness"] = {key: getattr(firm, key) for key in _FIRMNESS_KEYS}
    no_goal = replace(solved.preferences, goal=None, lenient_goal=None, t_norm="product", optimism=0.5)
    for key, twin in (("type_one", solved.type_one), ("median_weights", solved.plain)):
        if twin:
            result[key] = _decision(decide(twin, solved.preferences if twin is solved.type_one else no_goal))
    if solved.alternatives:
        variants = [
            {"kind": one.kind, "site": one.site, "plan": one.plan and _plan(one.plan, decision), "reason": one.reason}
            for one in solved.alternatives.variants
        ]
        result["alternatives"] = {"alpha": solved.alternatives.base.alpha, "variants": variants}
    if solved.stress:
        result["stress"] = _stress(solved.stress)
    return result


def experiment(found: Sequence[Combination], base: Scenario) -> Json:
    cases = [{"values": dict(one.values), **_case(one.case, base)} for one in found]
    return {"parameters": list(found[0].values), "cases": cases}


def _case(one: SweepCase, base: Scenario) -> Json:
    if one.solution is None or one.plan is None:
        return {"error": one.error}
    decision = decide(one.solution, base.preferences)
    return {"error": None, "plan": _plan(one.plan, decision), **_decision(decision), "seconds": one.solution.seconds}


def sweep(result: Sweep, base: Scenario) -> Json:
    cheapest = result.cheapest
    return {
        "parameter": result.parameter,
        "cases": [{"value": one.value, **_case(one, base)} for one in result.cases],
        "cheapest": cheapest and cheapest.value,
    }


def regrets(table: Regrets) -> Json:
    networks, futures = range(len(table.networks)), range(len(table.futures))
    return {key: value for key, value in asdict(table).items() if key != "key"} | {
        "regret": [[table.regret(network, future) for future in futures] for network in networks],
        "safest": None if table.safest is None else table.networks[table.safest],
    }


def _replay(periods: Replay, plan: Plan) -> Json:
    return {
        "periods": periods.periods,
        "volume": periods.volume.tolist(),
        "plan": periods.plan.tolist(),
        "today": None if periods.today is None else periods.today.tolist(),
        "loads": dict(zip(plan.hubs, periods.loads.T.tolist(), strict=True)),
    }


def _decision(decision: Decision) -> Json:
    solution, curve = decision.solution, alpha_curve(decision)
    type_two = solution.problem.flows.is_type_two
    return {
        "distances": solution.problem.geography.source,
        "crisp": _plan(solution.crisp, decision),
        "levels": [_level(rating, decision) for rating in decision.ratings],
        "infeasible_alphas": solution.infeasible_alphas,
        "missing_levels": list(map(asdict, solution.missing_levels)),
        "expected_volume": float(solution.problem.flows.expected.sum()),
        "goal": decision.goal,
        "lenient_goal": decision.lenient_goal if type_two else None,
        "chosen_alpha": decision.chosen and decision.chosen.alpha,
        "curve": curve
        and {
            "changes": curve.changes,
            "best_alpha": curve.best_alpha,
            "best_score": curve.best_score,
            "proven": solution.curve_is_proven,
        },
    }


def _today(solved: Scenario, decision: Decision, units: Units) -> Json | None:
    change = comparison(decision.solution, decision.plan, solved.today)
    service = baseline_service(decision.solution, solved.today)
    if change is None or service is None:
        return None
    asked = _asked(service, solved.preferences)
    asked["payback"] = asdict(payback(change, solved.preferences, units))
    price, overflow = solved.preferences.overflow_cost, today_overflow(decision.solution, solved.today)
    asked["overflow_cost"] = None if price is None or overflow is None else price * overflow
    return asdict(change) | {"today_total_cost": change.today_total_cost, "service": _service(service), **asked}


def _plan(plan: Plan, decision: Decision) -> Json:
    preferences = decision.preferences
    is_asked = preferences.service_distance is not None or preferences.co2 is not None
    asked = _asked(plan_service(decision.solution, plan) if is_asked else None, preferences)
    ranks = {"ranks": plan.ranks} if plan.ranks else {}
    return (
        {key: getattr(plan, key) for key in _PLAN_KEYS}
        | _line_plan(plan)
        | {"supply": [one._asdict() for one in plan.supply]}
        | asked
        | _investment(plan, decision)
        | ranks
    )


def _investment(plan: Plan, decision: Decision) -> Json:
    solution = decision.solution
    return {
        "one_off_cost": one_off_cost(solution, plan),
        "npv": net_present_value(solution, plan),
        "overflow_cost": overflow_cost(solution, plan, decision.preferences.overflow_cost),
    }


def _line_plan(plan: Plan) -> Json:
    figures = "volume", "trucks", "fill", "cost"
    return {
        "lines": [
            {"from": line.start, "to": line.end} | {key: getattr(line, key) for key in figures} for line in plan.lines
        ],
        "relays": [{"from": start, "to": end, "via": via} for start, end, via in plan.relays],
    }


def _asked(service: Service | None, preferences: Preferences) -> Json:
    return {
        "within_service": service and service.within(preferences.service_distance),
        "co2_kg": service and service.emissions(preferences.co2),
    }


def _service(service: Service) -> Json:
    travel = service.travel
    return {
        "costs": service.costs,
        "unit_distance": travel and travel.unit_distance,
        "mean_last_leg": travel and travel.last_leg.mean,
        "mean_door_to_door": travel and travel.door_to_door.mean,
    }


def _level(rating: Rating, decision: Decision) -> Json:
    type_two = decision.solution.problem.flows.is_type_two
    return {
        "alpha": rating.plan.alpha,
        **_plan(rating.plan, decision),
        "cost": rating.plan.cost,
        "satisfaction": rating.satisfaction if type_two else rating.satisfaction[0],
        "decision": rating.decision if type_two else rating.decision[0],
        "score": rating.score,
    }


def _stress(stress: Stress) -> Json:
    def summary(costs: Any) -> Json:
        low, median, high = np.percentile(costs, [5, 50, 95]).tolist()
        return {"mean": float(costs.mean()), "p5": low, "p50": median, "p95": high}

    return {
        **{key: getattr(stress, key) for key in ("alpha", "together", "seed", "short_share", "lane_short_share")},
        **{key: getattr(stress, key) for key in ("by_site", "overload_share", "cheaper_share", "fixed_costs")},
        "draws": len(stress.plan_costs),
        "plan": summary(stress.plan_costs),
        "today": summary(stress.today_costs) if len(stress.today_costs) else None,
    }
