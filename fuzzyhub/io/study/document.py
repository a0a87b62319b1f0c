"""A study as a JSON document, and back. A plan's figures are never stored, only its network and its bound."""

from collections.abc import Callable
from dataclasses import fields
from functools import partial
from typing import Any

from fuzzyhub.core.base.notices import Notice, Option, Weight
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.costs import Costs
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.lanes import Lanes
from fuzzyhub.core.model.problem import Problem, build_problem
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.results.solution import (
    Findings,
    Outcome,
    Plan,
    Solution,
    Status,
    evaluate,
    evaluate_plan,
    network_of,
    searched_bound,
)
from fuzzyhub.core.roadmap.roadmap import Roadmap, RoadmapFindings, evaluate_roadmap
from fuzzyhub.core.roadmap.years import Question
from fuzzyhub.core.studies.study import Scenario, Study
from fuzzyhub.core.whatif.variations import Alternatives, Variant, variant_settings
from fuzzyhub.io.study.members import Members
from fuzzyhub.io.study.records import Document, Reader, Writer

_MATRICES = ("flows", "costs", "corners", "_parts")


def to_document(study: Study) -> tuple[Document, Members]:
    stand_ins: dict[type, Callable[[Any], Any]] = {
        Dataset: _dataset_parts,
        Solution: _solution_parts,
        Plan: _plan_parts,
        Roadmap: _roadmap_parts,
        Notice: _notice_parts,
    }
    writer = Writer(Members(), stand_ins)
    return writer.write(study), writer.members


def from_document(document: Document, members: Members) -> Study:
    """Every network is checked against its rules and costed again on the way in."""
    reader = Reader(members, {Notice: partial(_read_notice, Reader(members))})
    dataset = _read_dataset(reader, dict(document["dataset"]))
    reader = reader.knowing(
        {Solution: partial(_read_solution, reader, dataset), Roadmap: partial(_read_roadmap, reader, dataset)}
    )
    return reader.knowing({Scenario: partial(_read_scenario, reader)}).record(Study, document, dataset=dataset)


def _dataset_parts(dataset: Dataset) -> Document:
    labels = {one.name: getattr(dataset, one.name) for one in fields(dataset) if one.name not in _MATRICES}
    return labels | {"lanes": dataset.lanes, "costs": dataset.unit_costs}


def _read_dataset(reader: Reader, stored: Document) -> Dataset:
    lanes, costs = reader.read(Lanes, stored.pop("lanes")), reader.read(Costs, stored.pop("costs"))
    return reader.record(Dataset, stored, flows=lanes, costs=costs, corners=None, _parts=None)


def _notice_parts(notice: Notice) -> Document:
    return {"cause": notice.cause, "place": notice.place, "weight": notice.weight, "options": notice.options}


def _read_notice(reader: Reader, stored: Document | str) -> Notice:
    """Plain text is a note."""
    if isinstance(stored, str):
        return Notice(stored)
    cause, place = (reader.read(str, stored[name]) for name in ("cause", "place"))
    return Notice(
        cause, place, reader.read(Weight, stored["weight"]), reader.read(tuple[Option, ...], stored["options"])
    )


def _read_scenario(reader: Reader, stored: Document) -> Scenario:
    solution = reader.read(Solution | None, stored["solution"])
    if solution is None:
        return reader.record(Scenario, stored, alternatives=None)
    builders = {Plan: _read_plan, Alternatives: _read_alternatives}
    reader = reader.knowing({kind: partial(build, reader, solution.problem) for kind, build in builders.items()})
    return reader.record(Scenario, stored, solution=solution)


def _solution_parts(solution: Solution) -> Document:
    return {"settings": solution.problem.settings, "findings": solution.findings}


def _read_solution(reader: Reader, dataset: Dataset, stored: Document) -> Solution:
    problem = build_problem(dataset, reader.read(Settings, stored["settings"]))
    return evaluate(problem, reader.read(Findings, stored["findings"]))


def _roadmap_parts(roadmap: Roadmap) -> Document:
    return {"question": roadmap.question, "findings": roadmap.findings}


def _read_roadmap(reader: Reader, dataset: Dataset, stored: Document) -> Roadmap:
    question, findings = reader.read(Question, stored["question"]), reader.read(RoadmapFindings, stored["findings"])
    return evaluate_roadmap(dataset, question, findings)


def _plan_parts(plan: Plan) -> Document:
    return {"alpha": plan.alpha, "status": plan.status, "network": network_of(plan), "bound": searched_bound(plan)}


def _read_plan(reader: Reader, problem: Problem, stored: Document) -> Plan:
    outcome = Outcome(reader.read(Network, stored["network"]), float(stored["bound"]))
    status = reader.read(Status, stored["status"])
    alpha = reader.read(float | None, stored["alpha"])
    return evaluate_plan(problem, alpha, outcome, "time_limit" if status == "optimal" else status)


def _read_alternatives(reader: Reader, problem: Problem, stored: Document) -> Alternatives:
    """Each variant is a plan for rules of its own."""
    base, variants = _read_plan(reader, problem, stored["base"]), []
    for one in stored["variants"]:
        question, plan = reader.record(Variant, one, plan=None), None
        if one["plan"] is not None:
            settings = variant_settings(problem, base, question.kind, question.site)
            plan = _read_plan(reader, build_problem(problem.dataset, settings), one["plan"])
        variants.append(reader.record(Variant, one, plan=plan))
    return reader.record(Alternatives, stored, base=base, variants=tuple(variants))
