"""The `highs` engine's model of the general network. It grows with the cube of the sites."""

from types import MappingProxyType
from typing import Any

import numpy as np
import pyomo.environ as pyo

from fuzzyhub.core.base.arrays import Indices, Matrix
from fuzzyhub.core.networks.checks import fits
from fuzzyhub.core.networks.network import DIRECT, Network
from fuzzyhub.core.networks.routing import Routing, rerouted, route
from fuzzyhub.core.networks.ties import nearest_hubs
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.models.coefficients import Coefficients, Stream
from fuzzyhub.solve.models.highs import until
from fuzzyhub.solve.models.ranking import ranked_cost

# A capacity's size in its row, so that HiGHS's tolerance on that row is below the one that loads are checked to.
_CAPACITY_SIZE = 1e3
_MOST_CAPACITIES_IN_A_FLOW = 1e5
_SMALLEST_SHARE = 1e-8


class CompactModel:
    """Binaries open the hubs (`is_hub[k]`) and tie sites to them (`tied[site, k]`).

    A lane is shared among its first hubs (`enters[lane, k]`) and the direct way. From there on, the lanes of a
    stream travel together: `passes[stream, k, l]` is the part of it that takes first hub k and second hub l.
    """

    # Which indices are a "site" or a "hub" by its slot, so that a file can name them.
    AXES = MappingProxyType(
        {
            "is_hub": ("hub",),
            "tied": ("site", "hub"),
            "one_tie": ("site",),
            "enters": ("", "hub"),
            "passes": ("", "hub", "hub"),
            "excess": ("", "site"),
            "taken_off": ("", "site", "hub"),
        }
    )

    def __init__(self, numbers: Coefficients, stop: Stop) -> None:
        self.numbers, self.model = numbers, pyo.ConcreteModel()
        self._slots, self._slot_of = range(len(numbers.hubs)), {hub: k for k, hub in enumerate(numbers.hubs.tolist())}
        self._streams = numbers.streams()
        self._loads: list[list[tuple[float, Any]]] = [[] for _ in self._slots]
        self._bypasses: dict[int, Any] = {}
        opening = self._open_hubs()
        self._tie_sites()
        collection = self._collect_by_lane(stop) if numbers.problem.routes_depend_on_level else self._collect(stop)
        onward = self._pass_on(stop)
        self._limit_loads(stop)
        self.model.cost = pyo.Objective(expr=opening + collection + onward)

    @property
    def ties(self) -> Any:
        return self.model.tied

    def network(self, values: Any) -> Network:
        """The network of a solution. It leaves the cheapest routes only if those break a capacity."""
        case, candidates = self.numbers.case, self.numbers.hubs
        is_open = np.array([values[variable] > 0.5 for variable in self.model.is_hub.values()])
        hubs = candidates[is_open]
        ties = nearest_hubs(case.problem, hubs, np.arange(len(case.problem.dataset.sites)))
        for (site, slot), variable in self.model.tied.items():
            if values[variable] > 0.5:
                ties[site] = candidates[slot]
        ties[hubs] = hubs
        routing = route(case.problem, Network.of(case, hubs, ties))
        return routing.network if fits(routing, case.flows) else self._split(routing, np.flatnonzero(is_open), values)

    def _open_hubs(self) -> Any:
        model, rules = self.model, self.numbers.rules
        required = rules.required[self.numbers.hubs]
        model.is_hub = pyo.Var(self._slots, domain=pyo.Binary, bounds=lambda _, k: (int(required[k]), 1))
        model.hub_count = pyo.Constraint(expr=(rules.fewest, sum(model.is_hub.values()), rules.most))
        return sum(self.numbers.opening_costs[k] * model.is_hub[k] for k in self._slots)

    def _tie_sites(self) -> None:
        model, rules, lanes = self.model, self.numbers.rules, self.numbers.problem.lanes
        ends: set[int] = set()
        if rules.ties_origins:
            ends.update(lanes.senders.tolist())
        if rules.ties_destinations:
            ends.update(lanes.receivers.tolist())
        model.tied = pyo.Var(sorted(ends), self._slots, domain=pyo.Binary)
        model.one_tie = pyo.Constraint(sorted(ends), rule=lambda m, j: sum(m.tied[j, k] for k in self._slots) == 1)
        model.tied_to_a_hub = pyo.ConstraintList()
        for (site, slot), tie in model.tied.items():
            is_itself = self._slot_of.get(site) == slot
            model.tied_to_a_hub.add(tie == model.is_hub[slot] if is_itself else tie <= model.is_hub[slot])

    def _collect(self, stop: Stop) -> Any:
        """Where an origin's tie settles the first leg of all its lanes."""
        model, problem, legs = self.model, self.numbers.problem, self.numbers.ranked_collection()
        for site, slot in np.argwhere(np.isinf(legs)).tolist():
            model.tied[site, slot].setub(0)
        self._enters = [[model.tied[origin, k] for k in self._slots] for origin in problem.lanes.origins.tolist()]
        # The hubs' own zeros take the first ranks, so steps there would only add variables.
        weights, zeros = problem.weights.copy(), min(problem.rules.fewest, len(problem.weights) - 1)
        weights[:zeros] = weights[zeros]
        return ranked_cost(model, problem.lanes.senders.tolist(), legs, weights, stop)

    def _collect_by_lane(self, stop: Stop) -> Any:
        model, numbers, lanes = self.model, self.numbers, self.numbers.problem.lanes
        tariff, flows = numbers.problem.tariff, numbers.case.first_flows
        legs = numbers.priced(flows[:, None], tariff.first_legs(lanes.origins[:, None], numbers.hubs))
        direct = numbers.priced(flows, tariff.direct_legs(lanes.origins, lanes.destinations))
        model.enters = pyo.Var(range(len(lanes)), self._slots, bounds=lambda _, *at: (0, int(np.isfinite(legs[at]))))
        model.bypasses = pyo.Var(np.flatnonzero(np.isfinite(direct)).tolist(), bounds=(0, 1))
        model.whole_lane_leaves, model.first_hub_is_usable = pyo.ConstraintList(), pyo.ConstraintList()
        self._enters = [[model.enters[lane, k] for k in self._slots] for lane in range(len(lanes))]
        self._bypasses = dict(model.bypasses.items())
        for lane, origin in until(stop, enumerate(lanes.origins.tolist())):
            model.whole_lane_leaves.add(sum(self._enters[lane]) + self._bypasses.get(lane, 0) == 1)
            by_slot = dict(enumerate(self._enters[lane]))
            self._keep_to_hubs(model.first_hub_is_usable, origin, by_slot, numbers.rules.ties_origins)
        through_hubs = sum(legs[at] * share for at, share in model.enters.items() if np.isfinite(legs[at]))
        return through_hubs + sum(direct[lane] * share for lane, share in self._bypasses.items())

    def _pass_on(self, stop: Stop) -> Any:
        model, rules, slots = self.model, self.numbers.rules, self._slots
        model.passes = pyo.Var(pyo.Any, domain=pyo.NonNegativeReals, dense=False)
        model.all_flow_goes_on, model.second_hub_is_usable = pyo.ConstraintList(), pyo.ConstraintList()
        costs = []
        for number, stream in until(stop, enumerate(self._streams)):
            prices, lanes = self.numbers.onward(stream.end, stream.flow), stream.lanes.tolist()
            delivered: dict[int, list[Any]] = {}
            for first in slots:
                seconds = np.flatnonzero(np.isfinite(prices[first])).tolist()
                leaving = {second: model.passes[number, first, second] for second in seconds}
                collected = sum(part * self._enters[n][first] for n, part in zip(lanes, stream.parts, strict=True))
                model.all_flow_goes_on.add(sum(leaving.values()) == collected)
                for second, share in leaving.items():
                    costs.append(prices[first, second] * share)
                    delivered.setdefault(second, []).append(share)
                    if self.numbers.problem.has_capacities:
                        for hub in (
                            {first, second} if self.numbers.problem.capacities.basis == "throughput" else {first}
                        ):
                            self._loads[hub].append((stream.flow, share))
            by_slot = {second: sum(shares) for second, shares in delivered.items()}
            self._keep_to_hubs(model.second_hub_is_usable, stream.end, by_slot, rules.ties_destinations)
        return sum(costs)

    def _keep_to_hubs(self, rows: Any, site: int, shares: dict[int, Any], is_tied: bool) -> None:
        """A site's shares by slot: only through its tie or else through hubs, and as a hub only through itself."""
        model, own = self.model, self._slot_of.get(site)
        for slot, share in shares.items():
            rows.add(share <= (model.tied[site, slot] if is_tied else model.is_hub[slot]))
        if own is not None and not is_tied:
            rows.add(sum(share for slot, share in shares.items() if slot != own) <= 1 - model.is_hub[own])

    def _limit_loads(self, stop: Stop) -> None:
        model, everything = self.model, self.numbers.case.flows.sum()
        model.within_capacity = pyo.ConstraintList()
        for slot in until(stop, np.flatnonzero(self.numbers.capacities < everything).tolist()):
            capacity = self.numbers.capacities[slot]
            load = sum(
                flow / max(capacity, flow / _MOST_CAPACITIES_IN_A_FLOW) * share
                for flow, share in self._loads[slot]
                if flow
            )
            model.within_capacity.add(_CAPACITY_SIZE * (load - float(capacity > 0) * model.is_hub[slot]) <= 0)

    def _split(self, cheapest: Routing, slots: Indices, values: Any) -> Network:
        routes = []
        for number, stream in enumerate(self._streams):
            onward = self._onward_shares(number, stream, cheapest, slots, values)
            for lane in stream.lanes.tolist():
                entering = _tidied(np.array([values[self._enters[lane][slot]] for slot in slots]))
                shares = entering[:, None] * onward
                ways = {(first, second): shares[first, second] for first, second in np.argwhere(shares).tolist()}
                if lane in self._bypasses and values[self._bypasses[lane]] > _SMALLEST_SHARE:
                    ways[DIRECT, DIRECT] = values[self._bypasses[lane]]
                routes += [(lane, *way, share / sum(ways.values())) for way, share in ways.items()]
        lanes, firsts, seconds, parts = map(np.array, zip(*routes, strict=True))
        return rerouted(cheapest, lanes, firsts, seconds, parts)

    def _onward_shares(self, number: int, stream: Stream, cheapest: Routing, slots: Indices, values: Any) -> Matrix:
        """[k, l] among the open hubs: the part of what the stream brings to k that goes on by l."""
        passes = self.model.passes
        keys = [(number, first, second) for first in slots.tolist() for second in slots.tolist()]
        shares = _tidied(np.array([values[passes[key]] if key in passes else 0.0 for key in keys]))
        shares = shares.reshape(len(slots), len(slots))
        if self.numbers.rules.ties_destinations:
            shares *= cheapest.hubs == cheapest.network.ties[stream.end]
        return shares / np.maximum(shares.sum(axis=1, keepdims=True), _SMALLEST_SHARE)


def _tidied(shares: Matrix) -> Matrix:
    return np.where(shares > _SMALLEST_SHARE, shares, 0.0)
