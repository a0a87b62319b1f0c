"""A study's figures through the API of 1.0.0. `format-1-figures.json` holds what that release gave."""

from fuzzyhub import alpha_curve, compare, decide


def figures(study):
    found = {}
    for scenario in (one for one in study.scenarios if one.solution):
        solutions = {name: getattr(scenario, name) for name in ("solution", "type_one", "plain")}
        solutions |= {f"sweep {case.value}": case.solution for sweep in scenario.sweeps for case in sweep.cases}
        for name, solution in solutions.items():
            for plan in (solution.crisp, *solution.levels) if solution else ():
                found[f"{scenario.name}, {name}, {plan.alpha}"] = _plan(plan)
        for number, variant in enumerate(scenario.alternatives.variants if scenario.alternatives else ()):
            found[f"{scenario.name}, {number} {variant.kind}"] = (
                _plan(variant.plan) if variant.plan else [variant.reason]
            )
        decision = decide(scenario.solution, scenario.preferences)
        curve, change = alpha_curve(decision), compare(scenario.solution, decision.plan, scenario.today)
        scores, draws = (
            [rating.score for rating in decision.ratings],
            scenario.stress.plan_costs if scenario.stress else (),
        )
        found[scenario.name] = [scenario.is_stale, curve and curve.best_alpha, change.saving, *scores, *draws]
    return found


def _plan(plan):
    costs = plan.objective, plan.bound, *plan.cost, plan.transport_cost, *plan.transport_range, plan.total_cost
    return [" ".join(plan.hubs), plan.status, *costs, plan.unplanned_share, str(plan.ranks), str(plan.first_hub)]
