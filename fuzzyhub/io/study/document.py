"""A study as a JSON document with named arrays, and back. Figures are never stored, only networks and bounds."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, fields
from typing import Any, TypeVar, get_args

import numpy as np

from fuzzyhub.core.arrays import Matrix
from fuzzyhub.core.baseline import Baseline
from fuzzyhub.core.dataset import Dataset
from fuzzyhub.core.network import Network
from fuzzyhub.core.problem import Problem, build_problem
from fuzzyhub.core.settings import Preferences, Settings
from fuzzyhub.core.sites import Sites
from fuzzyhub.core.solution import Findings, Outcome, Plan, Solution, Status, evaluate, evaluate_plan, network_of
from fuzzyhub.core.stress import Stress
from fuzzyhub.core.study import Scenario, Study, Units
from fuzzyhub.core.whatif import Alternatives, Parameter, Sweep, SweepCase, Variant, VariantKind, variant_settings

Document = dict[str, Any]
_In = TypeVar("_In")
_Out = TypeVar("_Out")
_SOLUTIONS = ("solution", "type_one", "plain")


def to_document(study: Study) -> tuple[Document, dict[str, Matrix]]:
    dataset, sites = study.dataset, study.dataset.sites
    document = {
        "dataset": {"name": dataset.name, "source": dataset.source, "notices": dataset.notices},
        "sites": dict(list(_plain_fields(sites).items())[:5]),
        "units": asdict(study.units),
        "scenarios": [_write_scenario(scenario) for scenario in study.scenarios],
    }
    return document, {"flows": dataset.flows, "costs": dataset.costs, **dataset.corners}


def from_document(document: Document, arrays: Mapping[str, Matrix]) -> Study:
    """Every network is checked against its rules and costed again on the way in."""
    corners = {name: values for name, values in arrays.items() if name not in ("flows", "costs")}
    dataset = Dataset(Sites(**document["sites"]), arrays["flows"], arrays["costs"], corners, **document["dataset"])
    units = Units(**document["units"])
    for text in (dataset.name, dataset.source, *dataset.notices, *asdict(units).values()):
        _text(text)
    return Study(dataset, tuple(_read_scenario(dataset, scenario) for scenario in document["scenarios"]), units)


def _write_scenario(scenario: Scenario) -> Document:
    return {
        "name": scenario.name,
        "settings": asdict(scenario.settings),
        "preferences": asdict(scenario.preferences),
        "today": asdict(scenario.today),
        **{name: _optional(_write_solution, getattr(scenario, name)) for name in _SOLUTIONS},
        "alternatives": _optional(_write_alternatives, scenario.alternatives),
        "stress": _optional(_plain_fields, scenario.stress),
        "sweeps": [_write_sweep(sweep) for sweep in scenario.sweeps],
    }


def _read_scenario(dataset: Dataset, stored: Document) -> Scenario:
    solution, type_one, plain = (_read_solution(dataset, stored[name]) for name in _SOLUTIONS)
    return Scenario(
        name=_text(stored["name"]),
        settings=Settings(**stored["settings"]),
        preferences=Preferences(**stored["preferences"]),
        today=Baseline(**stored["today"]),
        solution=solution,
        type_one=type_one,
        plain=plain,
        alternatives=_read_alternatives(solution.problem, stored["alternatives"]) if solution else None,
        stress=_optional(_read_stress, stored["stress"]),
        sweeps=tuple(_read_sweep(dataset, sweep) for sweep in stored["sweeps"]),
    )


def _write_solution(solution: Solution) -> Document:
    findings = solution.findings
    return {
        "settings": asdict(solution.problem.settings),
        "crisp": _write_outcome(findings.crisp),
        "levels": [_write_outcome(outcome) for outcome in findings.levels],
        "between": [network.first_hub for network in findings.between],
        "curve_gap": findings.curve_gap,
        "unproven": findings.unproven,
        "seconds": findings.seconds,
    }


def _read_solution(dataset: Dataset, stored: Document | None) -> Solution | None:
    if stored is None:
        return None
    problem = build_problem(dataset, Settings(**stored["settings"]))
    between = tuple(Network(tuple(first_hub)) for first_hub in stored["between"])
    levels = tuple(map(_read_outcome, stored["levels"]))
    figures = float(stored["curve_gap"]), _one_of(Status, stored["unproven"]), float(stored["seconds"])
    return evaluate(problem, Findings(_read_outcome(stored["crisp"]), levels, between, *figures))


def _write_outcome(outcome: Outcome) -> Document:
    return {"first_hub": outcome.network.first_hub, "ranks": outcome.network.ranks, "bound": outcome.bound}


def _read_outcome(stored: Document) -> Outcome:
    return Outcome(Network(tuple(stored["first_hub"]), _optional(tuple, stored["ranks"])), float(stored["bound"]))


def _write_plan(plan: Plan) -> Document:
    return _write_outcome(Outcome(network_of(plan), plan.bound)) | {"alpha": plan.alpha, "status": plan.status}


def _read_plan(problem: Problem, stored: Document) -> Plan:
    unproven: Status = "cancelled" if stored["status"] == "cancelled" else "time_limit"
    return evaluate_plan(problem, _optional(float, stored["alpha"]), _read_outcome(stored), unproven)


def _write_alternatives(alternatives: Alternatives) -> Document:
    variants = [
        {"kind": one.kind, "site": one.site, "plan": _optional(_write_plan, one.plan), "reason": one.reason}
        for one in alternatives.variants
    ]
    return {"base": _write_plan(alternatives.base), "variants": variants}


def _read_alternatives(problem: Problem, stored: Document | None) -> Alternatives | None:
    if stored is None:
        return None
    base, variants = _read_plan(problem, stored["base"]), []
    for one in stored["variants"]:
        kind, site, plan = _one_of(VariantKind, one["kind"]), _optional(_text, one["site"]), None
        if one["plan"] is not None:
            plan = _read_plan(build_problem(problem.dataset, variant_settings(problem, base, kind, site)), one["plan"])
        variants.append(Variant(kind, site, plan, _optional(_text, one["reason"])))
    return Alternatives(base, tuple(variants))


def _read_stress(stored: Document) -> Stress:
    costs = {name: np.array(stored[name], dtype=float) for name in ("plan_costs", "today_costs")}
    return Stress(**{**stored, **costs, "today": Baseline(**stored["today"])})


def _write_sweep(sweep: Sweep) -> Document:
    cases = [
        {"value": case.value, "solution": _optional(_write_solution, case.solution), "error": case.error}
        for case in sweep.cases
    ]
    return {"parameter": sweep.parameter, "settings": asdict(sweep.settings), "cases": cases}


def _read_sweep(dataset: Dataset, stored: Document) -> Sweep:
    cases = tuple(
        SweepCase(float(case["value"]), _read_solution(dataset, case["solution"]), _optional(_text, case["error"]))
        for case in stored["cases"]
    )
    return Sweep(_one_of(Parameter, stored["parameter"]), Settings(**stored["settings"]), cases)


def _plain_fields(record: Sites | Stress) -> Document:
    def plain(value: Any) -> Any:
        return (
            value.tolist() if isinstance(value, np.ndarray) else asdict(value) if isinstance(value, Baseline) else value
        )

    return {field.name: plain(getattr(record, field.name)) for field in fields(record)}


def _optional(convert: Callable[[_In], _Out], value: _In | None) -> _Out | None:
    return None if value is None else convert(value)


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{value!r} is not text")
    return value


def _one_of(choices: object, value: Any) -> Any:
    if value not in get_args(choices):
        raise ValueError(f"{value!r} is not one of {get_args(choices)}")
    return value
