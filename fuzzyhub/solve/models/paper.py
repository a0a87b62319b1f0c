"""The `paper` engine's model: equations 11 to 22 of Tootooni et al. (2020), with their misprints mended."""

from itertools import product
from types import MappingProxyType
from typing import Any

import numpy as np
import pyomo.environ as pyo

from fuzzyhub.core.base.arrays import Matrix
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.networks.ties import nearest_hubs
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.models.coefficients import Coefficients
from fuzzyhub.solve.models.highs import until


class PaperModel:
    """`ranked[i, j, k]` is the paper's r, `routed[k, l, m]` its x, and `is_hub[k]` its y.

    x is measured as a share of its stream m, so that a small flow does not hide beside a large one in 18 to 20.
    """

    # Which indices are a "site" or a "hub" by its slot, so that a file can name them.
    AXES = MappingProxyType(
        {
            "is_hub": ("hub",),
            "ranked": ("", "site", "hub"),
            "sends_to": ("site", "hub"),
            "routed": ("hub", "hub", ""),
            "sends_at_some_rank": ("site", "hub"),
            "one_first_hub_12": ("site",),
            "first_hub_is_open_14": ("hub",),
            "hub_serves_itself_15": ("hub",),
            "flow_leaves_open_hubs_19": ("hub",),
            "flow_reaches_open_hubs_20": ("hub",),
        }
    )

    def __init__(self, numbers: Coefficients, stop: Stop) -> None:
        self.numbers, self.model = numbers, pyo.ConcreteModel()
        model, rules, slots = self.model, numbers.rules, range(len(numbers.hubs))
        self._has_fuzzy_ranks = numbers.problem.settings.fuzzy_ordering and numbers.case.alpha is not None
        required = rules.required[numbers.hubs]
        model.is_hub = y = pyo.Var(slots, domain=pyo.Binary, bounds=lambda _, k: (int(required[k]), 1))
        model.hub_count_21 = pyo.Constraint(expr=sum(y.values()) == rules.most)
        opening = sum(numbers.opening_costs[k] * y[k] for k in slots)
        model.cost_11 = pyo.Objective(expr=self._collect(stop) + self._pass_on(stop) + opening)

    @property
    def ties(self) -> Any:
        return self.model.sends_to

    def network(self, values: Any) -> Network:
        problem = self.numbers.problem
        chosen = sorted((j, k, rank) for (rank, j, k), is_set in self.model.ranked.items() if values[is_set] > 0.5)
        _, slots, ranks = np.array(chosen).T
        ties = self.numbers.hubs[slots]
        hubs = np.unique(ties)
        idle = np.setdiff1d(np.arange(len(ties)), [*problem.lanes.senders, *hubs])
        ties[idle] = nearest_hubs(problem, hubs, idle)
        given_ranks = tuple(ranks.tolist()) if self._has_fuzzy_ranks else None
        return Network(tuple(hubs.tolist()), tuple(ties.tolist()), ranks=given_ranks)

    def _collect(self, stop: Stop) -> Any:
        model, hubs, weights = self.model, self.numbers.hubs.tolist(), self.numbers.problem.weights
        sites, slots, y = range(len(weights)), range(len(hubs)), model.is_hub
        legs, lower, higher = self._legs()
        pairs = list(product(sites, slots))
        model.ranked = r = pyo.Var(
            sites, pairs, domain=pyo.Binary, bounds=lambda _, i, j, k: (0, int(np.isfinite(legs[j, k])))
        )

        def rank_cost(rank: int, costs: Matrix) -> Any:
            return sum(costs[j, k] * r[rank, j, k] for j, k in pairs if np.isfinite(legs[j, k]))

        # Naming Σ_i r[i, j, k] changes no solution, and keeps the balance from having n⁴ terms.
        model.sends_to = sends_to = pyo.Var(pairs, bounds=(0, 1))
        model.sends_at_some_rank = pyo.Constraint(
            pairs, rule=lambda _, j, k: sends_to[j, k] == sum(r[i, j, k] for i in sites)
        )
        model.one_first_hub_12 = pyo.Constraint(sites, rule=lambda _, j: sum(sends_to[j, k] for k in slots) == 1)
        model.one_origin_per_rank_13 = pyo.Constraint(sites, rule=lambda _, i: sum(r[i, j, k] for j, k in pairs) <= 1)
        model.first_hub_is_open_14 = pyo.Constraint(
            slots, rule=lambda _, k: sum(sends_to[j, k] for j in sites) <= len(sites) * y[k]
        )
        model.hub_serves_itself_15 = pyo.Constraint(slots, rule=lambda _, k: sends_to[hubs[k], k] == y[k])
        model.ranks_ascend_17 = pyo.ConstraintList()
        for rank in until(stop, sites[:-1]):
            model.ranks_ascend_17.add(rank_cost(rank, lower) <= rank_cost(rank + 1, higher))
        return sum(weights[rank] * rank_cost(rank, legs) for rank in until(stop, sites))

    def _legs(self) -> tuple[Matrix, Matrix, Matrix]:
        """The collection costs in the objective, and in rule 17 for the lower and the higher of two ranks.

        At degree α, that rule costs the lower at (1 − α)·E1 + α·E2, and the higher at (1 − α)·E2 + α·E1.
        """
        numbers, problem, alpha = self.numbers, self.numbers.problem, self.numbers.case.alpha
        if alpha is None or not self._has_fuzzy_ranks:
            return (legs := numbers.ranked_collection()), legs, legs
        flows = numbers.case.first_flows, problem.flows.planned(alpha), problem.flows.planned(1 - alpha)
        legs, lower, higher = (numbers.collection(problem.lanes.sent(one, len(problem.weights))) for one in flows)
        return legs, lower, higher

    def _pass_on(self, stop: Stop) -> Any:
        model, streams, hubs = self.model, self.numbers.streams(), self.numbers.hubs.tolist()
        slots, ends, y = range(len(hubs)), range(len(streams)), model.is_hub
        prices = [self.numbers.onward(stream.end, stream.flow) for stream in streams]
        model.routed = x = pyo.Var(slots, slots, ends, bounds=lambda _, k, h, m: (0, int(np.isfinite(prices[m][k, h]))))
        model.flow_balance_16, model.hub_receives_its_own_flow_18 = pyo.ConstraintList(), pyo.ConstraintList()
        for m, stream in until(stop, enumerate(streams)):
            parts = dict(zip(self.numbers.problem.lanes.origins[stream.lanes].tolist(), stream.parts, strict=True))
            for k in slots:
                collected = sum(part * model.sends_to[j, k] for j, part in parts.items())
                model.flow_balance_16.add(sum(x[k, h, m] for h in slots) == collected)
            if stream.end in hubs:
                own = hubs.index(stream.end)
                for k, h in product(slots, slots):
                    if h != own:
                        model.hub_receives_its_own_flow_18.add(x[k, h, m] <= 1 - y[own])
        model.flow_leaves_open_hubs_19 = pyo.Constraint(
            slots, rule=lambda _, k: sum(x[k, h, m] for h in slots for m in ends) <= len(ends) * y[k]
        )
        model.flow_reaches_open_hubs_20 = pyo.Constraint(
            slots, rule=lambda _, h: sum(x[k, h, m] for k in slots for m in ends) <= len(ends) * y[h]
        )
        return sum(prices[m][k, h] * x[k, h, m] for k, h, m in x if np.isfinite(prices[m][k, h]))
