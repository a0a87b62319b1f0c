"""Where each result of a scenario stands, and which of two results is kept. Pages and documents only ask here.

current: whole, and about the plan on show. untried: never run. unfinished: cut short. impossible: there is no answer.
stale: about other settings or another plan.
"""

from dataclasses import replace
from typing import Literal

from fuzzyhub.core.model.problem import content_key
from fuzzyhub.core.results.solution import Plan, Solution, network_of, searched_gap
from fuzzyhub.core.roadmap.roadmap import Roadmap
from fuzzyhub.core.studies.study import Scenario
from fuzzyhub.core.whatif.firmness import Firmness, flows_vary
from fuzzyhub.core.whatif.stress import tested_network
from fuzzyhub.core.whatif.variations import (
    Alternatives,
    NoAnswer,
    Parameter,
    Sweep,
    VariantKind,
    has_level,
    is_current,
)

Standing = Literal["current", "stale"] | NoAnswer


def solve_standing(scenario: Scenario) -> Standing:
    """A solve that ran to its time limit is whole. It carries its gap."""
    if scenario.was_interrupted:
        return "unfinished"
    if scenario.solution is None:
        return "untried"
    return _standing(not scenario.is_stale, scenario.solution.status != "cancelled")


def sweep_of(scenario: Scenario, parameter: Parameter) -> Sweep | None:
    return next((sweep for sweep in scenario.sweeps if sweep.parameter == parameter), None)


def sweep_standing(scenario: Scenario, parameter: Parameter) -> Standing:
    if (sweep := sweep_of(scenario, parameter)) is None:
        return "untried"
    if (decision := scenario.decision) is None:
        return "stale"
    if parameter == "max_changes" and sweep.settings.starting_point != scenario.starting_point:
        return "stale"
    fits = is_current(sweep, scenario.settings, decision.solution) and has_level(sweep, decision.plan.alpha)
    return _standing(fits, sweep.is_whole)


def alternatives_standing(scenario: Scenario, kind: VariantKind) -> Standing:
    found, plan = scenario.alternatives, _current_plan(scenario)
    if found and (kind in found.unfinished or any(variant.kind == kind for variant in found.variants)):
        return _standing(plan is not None and found.is_about(plan), kind not in found.unfinished)
    if kind == "runner_up" and scenario.solution and not has_choice_of_hubs(scenario.solution):
        return "impossible"
    return "untried"


def firmness_standing(scenario: Scenario) -> Standing:
    found, plan = scenario.firmness, _current_plan(scenario)
    if found is None:
        return "impossible" if scenario.solution and not flows_vary(scenario.solution.problem) else "untried"
    return _standing(plan is not None and found.hubs == plan.hubs, found.is_whole)


def stress_standing(scenario: Scenario) -> Standing:
    found, plan = scenario.stress, _current_plan(scenario)
    if found is None:
        return "impossible" if scenario.solution and scenario.solution.problem.flows.kind == "crisp" else "untried"
    if plan is None or (found.alpha, found.today) != (plan.alpha, scenario.today):
        return "stale"
    return "current" if tested_network(found) in (None, network_of(plan)) else "stale"


def roadmap_standing(scenario: Scenario) -> Standing:
    if (found := scenario.roadmap) is None:
        return "untried"
    dataset = found.frame.whole.dataset
    return _standing(found.question.key(dataset) == scenario.roadmap_question.key(dataset), found.findings.is_whole)


def has_choice_of_hubs(solution: Solution) -> bool:
    rules = solution.problem.rules
    return bool(rules.required.sum() < rules.most and rules.fewest < len(rules.candidates))


def answers_the_same(old: Solution | None, new: Solution) -> bool:
    keys = {content_key(one.problem.dataset, one.problem.settings) for one in (old or new, new)}
    return old is not None and len(keys) == 1


def with_only(scenario: Scenario, *wanted: Standing) -> Scenario:
    """The scenario without the what-ifs that stand otherwise."""
    alternatives = scenario.alternatives
    if alternatives:
        kept = tuple(one for one in alternatives.variants if alternatives_standing(scenario, one.kind) in wanted)
        alternatives = replace(alternatives, variants=kept) if kept else None
    return replace(
        scenario,
        alternatives=alternatives,
        sweeps=tuple(sweep for sweep in scenario.sweeps if sweep_standing(scenario, sweep.parameter) in wanted),
        firmness=scenario.firmness if firmness_standing(scenario) in wanted else None,
        roadmap=scenario.roadmap if roadmap_standing(scenario) in wanted else None,
        stress=scenario.stress if stress_standing(scenario) in wanted else None,
    )


def keeping_solution(scenario: Scenario, new: Solution) -> Scenario:
    """A solve replaces one for the present settings only if it is for those too, and got at least as far."""
    old = scenario.solution
    if old is None or not answers_the_same(old, new):
        arrives_late = old is not None and not scenario.is_stale
        return replace(scenario, was_interrupted=False) if arrives_late else scenario.with_solution(new)
    is_step_back = new.status != "optimal" and (
        searched_gap(new) > searched_gap(old) or len(new.levels) < len(old.levels)
    )
    # The what-ifs answer the same problem, and each knows which plan it is about.
    return replace(scenario, solution=old if is_step_back else new, was_interrupted=False)


def keeping_sweep(scenario: Scenario, new: Sweep) -> Scenario:
    old = sweep_of(scenario, new.parameter)
    if not new.is_whole and old and (old.is_whole or _answers(old) > _answers(new)):
        return scenario
    return replace(scenario, sweeps=(*(sweep for sweep in scenario.sweeps if sweep is not old), new))


def keeping_alternatives(scenario: Scenario, new: Alternatives) -> Scenario:
    return replace(scenario, alternatives=scenario.alternatives.updated(new) if scenario.alternatives else new)


def keeping_firmness(scenario: Scenario, new: Firmness) -> Scenario:
    old = scenario.firmness
    if not new.is_whole and old and (old.is_whole or old.done > new.done):
        return scenario
    return replace(scenario, firmness=new)


def keeping_roadmap(scenario: Scenario, new: Roadmap) -> Scenario:
    """One that was cut short does not replace a whole answer to the same question."""
    is_step_back = not new.findings.is_whole and roadmap_standing(scenario) == "current"
    return scenario if is_step_back else replace(scenario, roadmap=new)


def _standing(fits: bool, is_whole: bool) -> Standing:
    if not fits:
        return "stale"
    return "current" if is_whole else "unfinished"


def _current_plan(scenario: Scenario) -> Plan | None:
    return scenario.decision.plan if scenario.decision and not scenario.is_stale else None


def _answers(sweep: Sweep) -> int:
    return sum(case.solution is not None for case in sweep.cases)
