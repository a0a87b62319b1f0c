"""The `highs` engine's model: first-hub binaries, flows between hubs, and a term for each step in λ."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from fuzzyhub.core.network import Network
from fuzzyhub.core.problem import Case
from fuzzyhub.solve.auto.layers import plain_weights
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.models.highs import until
from fuzzyhub.solve.models.ranking import add_first_hubs, chosen_first_hubs


def build_compact_model(case: Case, stop: Stop) -> Any:
    """`share[k, l, m]` is the part of destination m's flow that goes through first hub k and second hub l."""
    rules, costs, model = case.rules, case.costs, pyo.ConcreteModel()
    hubs, received = np.flatnonzero(rules.allowed).tolist(), case.flows.sum(axis=0)
    destinations = np.flatnonzero(received).tolist()
    legs = case.volumes[:, None] * costs
    collection = add_first_hubs(model, rules.reachable & rules.allowed, legs, plain_weights(case), stop)
    is_hub = {k: model.sends_to[k, k] for k in hubs}
    for hub in np.flatnonzero(rules.required).tolist():
        is_hub[hub].setlb(1)
    model.hub_count = pyo.Constraint(expr=sum(is_hub.values()) == case.hub_count)
    model.first_hub_is_open = pyo.Constraint(
        [(j, k) for j, k in model.sends_to if j != k], rule=lambda m, j, k: m.sends_to[j, k] <= is_hub[k]
    )
    model.share = pyo.Var(hubs, hubs, destinations, domain=pyo.NonNegativeReals, dense=False)
    model.all_flow_goes_on = pyo.ConstraintList()
    model.second_hub_is_open = pyo.ConstraintList()
    model.hub_receives_its_own_flow = pyo.ConstraintList()
    onward = []
    for end in until(stop, destinations):
        senders = case.flows[:, end] / received[end]
        for hub in hubs:
            origins = np.flatnonzero(rules.reachable[:, hub] & (senders > 0)).tolist()
            collected = sum(senders[j] * model.sends_to[j, hub] for j in origins)
            model.all_flow_goes_on.add(sum(model.share[hub, second, end] for second in hubs) == collected)
            delivered = sum(model.share[first, hub, end] for first in hubs)
            if hub == end:
                model.hub_receives_its_own_flow.add(delivered == is_hub[hub])
            else:
                model.second_hub_is_open.add(delivered <= is_hub[hub])
        unit = received[end] * (case.beta * costs + case.delta * costs[:, end])
        onward += [unit[first, second] * model.share[first, second, end] for first in hubs for second in hubs]
    opening = sum(rules.opening_costs[k] * is_hub[k] for k in hubs)
    model.cost = pyo.Objective(expr=collection + sum(onward) + opening)
    return model


def compact_network(model: Any, values: Any) -> Network:
    return Network.of(chosen_first_hubs(model, values))
