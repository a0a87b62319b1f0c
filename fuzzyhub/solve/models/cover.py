"""The fewest hubs that bring every origin within reach."""

import math
from typing import Any

import numpy as np
import pyomo.environ as pyo

from fuzzyhub.core.arrays import Indices
from fuzzyhub.core.rules import Rules
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.models.highs import Answer, solve_model, until


def smallest_cover(rules: Rules, known: Indices, enough: int, stop: Stop) -> tuple[Indices, int]:
    """The smallest cover found, and a size that none can beat. Gives up improving once it has `enough` or fewer."""
    covers = [known]

    def build() -> Any:
        model = pyo.ConcreteModel()
        candidates = np.flatnonzero(rules.allowed).tolist()
        model.is_hub = pyo.Var(candidates, domain=pyo.Binary, bounds=lambda _, k: (int(rules.required[k]), 1))
        model.has_a_hub_in_reach = pyo.ConstraintList()
        for reach in until(stop, np.unique(rules.reachable & rules.allowed, axis=0)):
            model.has_a_hub_in_reach.add(sum(model.is_hub[k] for k in np.flatnonzero(reach).tolist()) >= 1)
        model.hub_count = pyo.Objective(expr=sum(model.is_hub.values()))
        return model

    def note(model: Any, answer: Answer) -> None:
        if answer.values is not None:
            covers.append(np.array([hub for hub, is_hub in model.is_hub.items() if answer.values[is_hub] > 0.5]))

    satisfied = Stop(stop.remaining, lambda: stop.cancelled() or len(covers[-1]) <= enough)
    model, answer = solve_model(build, 0.0, satisfied, report=note)
    note(model, answer)
    return min(covers, key=len), math.ceil(answer.bound - 1e-6)
