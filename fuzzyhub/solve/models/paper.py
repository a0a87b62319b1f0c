"""The `paper` engine's model: equations 11 to 22 of Tootooni et al. (2020), with their misprints mended."""

from itertools import product
from typing import Any

import numpy as np
import pyomo.environ as pyo

from fuzzyhub.core.arrays import Vector
from fuzzyhub.core.network import Network
from fuzzyhub.core.problem import Case
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.models.highs import until


def build_paper_model(case: Case, stop: Stop, ordering: tuple[Vector, Vector] | None = None) -> Any:
    """`ranked[i, j, k]` is the paper's r, `routed[k, l, m]` its x, and `is_hub[k]` its y.

    `ordering` holds the volumes at which rule 17 costs the lower and the higher of two neighbouring ranks.
    Without it, both are the case's volumes.
    """
    costs, flows, rules, model = case.costs, case.flows, case.rules, pyo.ConcreteModel()
    count = len(costs)
    sites, pairs = range(count), list(product(range(count), repeat=2))
    lower_volumes, higher_volumes = ordering or (case.volumes, case.volumes)
    received, everything = flows.sum(axis=0), flows.sum()
    model.is_hub = y = pyo.Var(
        sites, domain=pyo.Binary, bounds=lambda _, k: (int(rules.required[k]), int(rules.allowed[k]))
    )
    model.ranked = r = pyo.Var(
        sites, pairs, domain=pyo.Binary, bounds=lambda _, i, j, k: (0, int(rules.reachable[j, k]))
    )
    model.routed = x = pyo.Var(sites, pairs, domain=pyo.NonNegativeReals)

    def rank_cost(rank: int, volumes: Vector) -> Any:
        return sum(costs[j, k] * volumes[j] * r[rank, j, k] for j, k in pairs)

    # Naming Σ_i r[i, j, k] changes no solution, and keeps the balance from having n⁴ terms.
    model.sends_to = pyo.Var(pairs, bounds=(0, 1))
    sends_to = model.sends_to
    model.sends_at_some_rank = pyo.Constraint(
        pairs, rule=lambda _, j, k: sends_to[j, k] == sum(r[i, j, k] for i in sites)
    )
    model.one_first_hub_12 = pyo.Constraint(sites, rule=lambda _, j: sum(sends_to[j, k] for k in sites) == 1)
    model.one_origin_per_rank_13 = pyo.Constraint(sites, rule=lambda _, i: sum(r[i, j, k] for j, k in pairs) <= 1)
    model.first_hub_is_open_14 = pyo.Constraint(
        sites, rule=lambda _, k: sum(sends_to[j, k] for j in sites) <= count * y[k]
    )
    model.hub_serves_itself_15 = pyo.Constraint(sites, rule=lambda _, j: sends_to[j, j] == y[j])
    model.flow_balance_16 = pyo.Constraint(
        pairs, rule=lambda _, k, m: sum(x[k, h, m] for h in sites) == sum(flows[j, m] * sends_to[j, k] for j in sites)
    )
    model.ranks_ascend_17 = pyo.ConstraintList()
    for rank in until(stop, range(count - 1)):
        model.ranks_ascend_17.add(rank_cost(rank, lower_volumes) <= rank_cost(rank + 1, higher_volumes))
    model.hub_receives_its_own_flow_18 = pyo.ConstraintList()
    for second, end in until(stop, pairs):
        for first in sites if second != end else ():
            model.hub_receives_its_own_flow_18.add(x[first, second, end] <= (1 - y[end]) * received[end])
    model.flow_leaves_open_hubs_19 = pyo.Constraint(
        sites, rule=lambda _, k: sum(x[k, h, m] for h, m in pairs) <= everything * y[k]
    )
    model.flow_reaches_open_hubs_20 = pyo.Constraint(
        sites, rule=lambda _, h: sum(x[k, h, m] for k, m in pairs) <= everything * y[h]
    )
    model.hub_count_21 = pyo.Constraint(expr=sum(y.values()) == case.hub_count)
    collection = sum(case.weights[rank] * rank_cost(rank, case.volumes) for rank in until(stop, sites))
    onward = sum((case.beta * costs[k, h] + case.delta * costs[h, m]) * x[k, h, m] for k, h, m in x)
    model.cost_11 = pyo.Objective(expr=collection + onward + sum(rules.opening_costs[k] * y[k] for k in sites))
    return model


def paper_network(model: Any, values: Any, with_ranks: bool = False) -> Network:
    chosen = sorted((site, hub, rank) for (rank, site, hub), is_set in model.ranked.items() if values[is_set] > 0.5)
    _, first_hubs, ranks = np.array(chosen).T.tolist()
    return Network(tuple(first_hubs), tuple(ranks) if with_ranks else None)
