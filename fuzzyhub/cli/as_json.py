"""Results as the JSON that `--json` prints. Keys may be added, but never removed or changed in meaning."""

from dataclasses import asdict
from typing import Any

import numpy as np

from fuzzyhub.core.baseline import compare
from fuzzyhub.core.decision import Decision, Rating, decide
from fuzzyhub.core.sensitivity import alpha_curve
from fuzzyhub.core.solution import Plan
from fuzzyhub.core.stress import Stress
from fuzzyhub.core.study import Scenario
from fuzzyhub.core.whatif import Sweep, SweepCase

Json = dict[str, Any]

_PLAN_KEYS = (
    *("hubs", "first_hub", "objective", "bound", "gap", "status"),
    *("transport_cost", "transport_range", "opening_cost", "unplanned_share"),
)


def scenario(solved: Scenario, decision: Decision) -> Json:
    """The decision, the comparison with today, and whichever further questions were answered."""
    result = _decision(decision) | {"today": asdict(compare(decision.solution, decision.plan, solved.today))}
    for key, twin in (("type_one", solved.type_one), ("median_weights", solved.plain)):
        if twin:
            result[key] = _decision(decide(twin, solved.preferences if twin is solved.type_one else None))
    if solved.alternatives:
        variants = [
            {"kind": one.kind, "site": one.site, "plan": one.plan and _plan(one.plan), "reason": one.reason}
            for one in solved.alternatives.variants
        ]
        result["alternatives"] = {"alpha": solved.alternatives.base.alpha, "variants": variants}
    if solved.stress:
        result["stress"] = _stress(solved.stress)
    return result


def sweep(result: Sweep, base: Scenario) -> Json:
    def case(one: SweepCase) -> Json:
        if one.solution is None or one.plan is None:
            return {"value": one.value, "error": one.error}
        decision = _decision(decide(one.solution, base.preferences))
        return {"value": one.value, "error": None, "plan": _plan(one.plan), **decision, "seconds": one.solution.seconds}

    cheapest = result.cheapest
    return {
        "parameter": result.parameter,
        "cases": list(map(case, result.cases)),
        "cheapest": cheapest and cheapest.value,
    }


def _decision(decision: Decision) -> Json:
    solution, curve = decision.solution, alpha_curve(decision)
    type_two = solution.problem.flows.is_type_two
    return {
        "crisp": _plan(solution.crisp),
        "levels": [_level(rating, type_two) for rating in decision.ratings],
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


def _plan(plan: Plan) -> Json:
    return {key: getattr(plan, key) for key in _PLAN_KEYS} | ({"ranks": plan.ranks} if plan.ranks else {})


def _level(rating: Rating, type_two: bool) -> Json:
    return {
        "alpha": rating.plan.alpha,
        **_plan(rating.plan),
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
        "draws": len(stress.plan_costs),
        "plan": summary(stress.plan_costs),
        "today": summary(stress.today_costs),
    }
