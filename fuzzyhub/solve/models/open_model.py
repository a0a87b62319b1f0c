"""The model of the `highs` or `paper` engine in a researcher's hands: in money, with the sites' own ids."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.core.networks.checks import obeys_rules
from fuzzyhub.core.networks.routing import route
from fuzzyhub.core.results.solution import Outcome, Plan, evaluate_plan
from fuzzyhub.core.terms.most_changes import MostChanges
from fuzzyhub.core.terms.one_off_costs import OneOffCosts
from fuzzyhub.core.terms.site_states import CLOSED, OPEN
from fuzzyhub.roads.needs import with_roads
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.models.coefficients import ExactCoefficients
from fuzzyhub.solve.models.compact import CompactModel
from fuzzyhub.solve.models.paper import PaperModel

_WHOLE_WITHIN = 1e-4
_LONGEST_NAME = 40


class Model:
    """One plan's mixed-integer programme, whose objective is that of `Plan.objective`.

    `pyomo` is the Pyomo model. Its binaries are `is_hub[hub]` and `tied[site, hub]`, by the sites' ids.

    Args:
        dataset: The data.
        settings: With `engine="paper"` it is the paper's model, and otherwise that of the `highs` engine.
        alpha: The level to plan at, or None for the crisp plan.

    Raises:
        InputError: For a cost or a rule that the engine does not solve, or a model too large for it.
    """

    def __init__(self, dataset: Dataset, settings: Settings, alpha: float | None = None) -> None:
        settings = replace(settings, engine="paper" if settings.engine == "paper" else "highs")
        dataset = with_roads(dataset, settings)
        problem = build_problem(dataset, settings if alpha is None else replace(settings, alphas=(alpha,)))
        if alpha is not None and not problem.alphas:
            raise InputError("The flows are crisp, so there are no levels. Give a spread, or leave α out.")
        self._case = problem.case(None if alpha is None else problem.alphas[0])
        kind = PaperModel if settings.engine == "paper" else CompactModel
        self._built = built = kind(ExactCoefficients(self._case), Stop(np.inf))
        ids, hubs = problem.dataset.sites.ids, problem.rules.candidates
        self.pyomo = pyo.ConcreteModel("FuzzyHub")
        self.pyomo.network = built.model
        # As references of no type, or Pyomo's MPS writer would meet their variables twice.
        is_hub = {ids[hubs[slot]]: one for slot, one in built.model.is_hub.items()}
        self.pyomo.is_hub = pyo.Reference(is_hub, ctype=None)
        if ties := {(ids[site], ids[hubs[slot]]): one for (site, slot), one in built.ties.items()}:
            self.pyomo.tied = pyo.Reference(ties, ctype=None)
        self._count_changes()
        for variable in self._variables():
            if variable.is_binary() and variable.bounds != (0, 1):  # A file's "binary" would undo the bounds.
                variable.bounds, variable.domain = variable.bounds, pyo.Integers

    def plan(self) -> Plan:
        """The network of the values that a solver has loaded into `pyomo`, costed afresh.

        Its status is "chosen" and its bound 0, since the solver's proof is for the model as you changed it.
        """
        if any(variable.value is None for variable in self._built.model.is_hub.values()):
            raise InputError("The model holds no solution. Solve it first.")
        values = ComponentMap((variable, variable.value or 0.0) for variable in self._variables())
        if any(one.is_integer() and abs(value - round(value)) > _WHOLE_WITHIN for one, value in values.items()):
            raise InputError("The model's values are not whole numbers, so they are no network.")
        network, problem = self._built.network(values), self._case.problem
        if not obeys_rules(route(problem, network)):
            raise InputError("The model's values break a rule of the settings. Change the settings, not their rows.")
        return evaluate_plan(problem, self._case.alpha, Outcome(network, 0.0), "chosen", must_fit=False)

    def write(self, path: str | PathLike[str]) -> None:
        """Write the model to a file that ends in .lp or .mps, with names such as `tied(Qom,Tehran)`."""
        check_model_file(path)
        kind = Path(path).suffix.lower().removeprefix(".")
        try:
            self.pyomo.write(str(path), kind, io_options={"labeler": self._labeler()})
        except OSError as error:
            raise InputError(f"{path} cannot be written: {error.strerror or error}.") from error

    def _count_changes(self) -> None:
        """A solve handles these two terms outside the model, so here they get their cost and their row."""
        model, problem = self._built.model, self._case.problem

        def summed(table: np.ndarray) -> Any:
            steps = table[problem.rules.candidates, OPEN] - table[problem.rules.candidates, CLOSED]
            return float(table[:, CLOSED].sum()) + sum(float(steps[slot]) * one for slot, one in model.is_hub.items())

        if one_off := problem.tariff.term(OneOffCosts):
            next(model.component_data_objects(pyo.Objective)).expr += summed(one_off.costs / one_off.periods)
        if limit := problem.tariff.term(MostChanges):
            model.most_changes = pyo.Constraint(expr=summed(limit.changes.astype(float)) <= limit.most)

    def _variables(self) -> list[Any]:
        return list(self._built.model.component_data_objects(pyo.Var))

    def _labeler(self) -> Callable[[Any], str]:
        problem = self._case.problem
        sites = _plain_names(problem.dataset.sites.ids)
        names = {"site": sites, "hub": [sites[hub] for hub in problem.rules.candidates]}
        taken: set[str] = set()

        def label(entry: Any) -> str:
            name, index = entry.parent_component().local_name, entry.index()
            parts = [] if index is None else list(index) if isinstance(index, tuple) else [index]
            if entry.parent_block() is self._built.model and (axes := self._built.AXES.get(name)):
                parts = [names[axis][part] if axis else part for axis, part in zip(axes, parts, strict=True)]
            text = _plain(name) + (f"({','.join(_plain(str(part)) for part in parts)})" if parts else "")
            return _unique(text, taken)

        labels = ComponentMap()
        return lambda entry: labels[entry] if entry in labels else labels.setdefault(entry, label(entry))


def check_model_file(path: str | PathLike[str]) -> None:
    if Path(path).suffix.lower() not in (".lp", ".mps"):
        raise InputError(f"The model's file {Path(path).name} must end in .lp or .mps.")


def _plain_names(ids: Sequence[str]) -> list[str]:
    """A site whose id has no Latin letter or digit is named by its place in the list."""
    taken: set[str] = set()
    return [_unique(_plain(id_) or f"site{place}", taken) for place, id_ in enumerate(ids, start=1)]


def _plain(text: str) -> str:
    """In the letters that every solver reads."""
    unaccented = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return re.sub(r"[^A-Za-z0-9]+", "_", unaccented).strip("_")[:_LONGEST_NAME]


def _unique(name: str, taken: set[str]) -> str:
    free, number = name, 1
    while free in taken:
        number += 1
        free = f"{name}_{number}"
    taken.add(free)
    return free
