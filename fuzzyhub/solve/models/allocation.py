"""The best first hubs for fixed hubs and a λ of many steps, where the compiled bound does not close."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from fuzzyhub.core.arrays import Indices
from fuzzyhub.core.network import Network, objective
from fuzzyhub.solve.auto.instance import Candidate, undominated
from fuzzyhub.solve.auto.scaling import LONGEST_LEG, Scaled
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.models.highs import OBJECTIVE_SIZE, solve_model
from fuzzyhub.solve.models.ranking import add_first_hubs, chosen_first_hubs


def solve_allocation(
    scaled: Scaled, hubs: Indices, cutoff: float, gap: float, stop: Stop
) -> tuple[Candidate | None, float]:
    """The best network below the cutoff, if any, and a bound for these hubs. Both limits are in scaled units."""
    instance, unit = scaled.instance, scaled.objective / OBJECTIVE_SIZE
    options = instance.options(hubs)
    if options is None:
        return None, np.inf
    # Lowering what is far too dear keeps the bound valid, and the coefficients in a range that HiGHS takes.
    legs, onward = (np.minimum(part / unit, LONGEST_LEG * OBJECTIVE_SIZE) for part in options)

    def build() -> Any:
        model = pyo.ConcreteModel()
        ranked = add_first_hubs(model, undominated(*options), legs, instance.steps.weights, stop)
        plain = sum(onward[pair] * variable for pair, variable in model.sends_to.items())
        model.cost = pyo.Objective(expr=ranked + plain + instance.arrays.opening_costs[hubs].sum() / unit)
        return model

    model, answer = solve_model(build, gap / 2, stop, cutoff * OBJECTIVE_SIZE)
    if answer.values is None:
        return None, answer.bound / OBJECTIVE_SIZE
    network = Network.of(hubs[chosen_first_hubs(model, answer.values)])
    return Candidate(objective(instance.case, network), network), answer.bound / OBJECTIVE_SIZE
