"""The cheapest supply and the cheapest sizes for a network whose hubs and deliveries are decided."""

from dataclasses import dataclass, replace

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.model.problem import Case, Problem
from fuzzyhub.core.networks.by_product import deliveries_by_product
from fuzzyhub.core.networks.network import Network, Source
from fuzzyhub.core.networks.routing import lane_routes, route
from fuzzyhub.core.terms.capacities import LOAD_TOLERANCE
from fuzzyhub.core.terms.hub_sizes import HubSizes
from fuzzyhub.core.terms.plants import Plants
from fuzzyhub.core.terms.stock import Stock
from fuzzyhub.core.terms.traffic import NO_SIZE

SMALLEST_SHARE = 1e-11
# A unit beyond a capacity costs this many times the dearest unit of supply, so it is the last resort.
_OVERLOAD_PRICE = 1e4


@dataclass(frozen=True, eq=False)
class Ways:
    """Ways to bring a `product` from a `plant`, by a `first` hub, to the `second` that delivers it.

    Hubs are given by their slot. A unit pays `first_costs` on its first leg, premium included, and then `onward`.
    """

    second: Indices
    product: Indices
    plant: Indices
    first: Indices
    first_costs: Vector
    onward: Vector

    def only(self, kept: Mask | Indices) -> "Ways":
        return Ways(*(column[kept] for column in vars(self).values()))

    def sources(self, problem: Problem, hubs: Indices, amounts: Vector) -> tuple[Source, ...]:
        """Each hub's shares, in proportion to the `amounts`. A product with none takes its cheapest way."""
        keys = self.second * len(problem.plants.products) + self.product
        amounts = np.where(amounts > SMALLEST_SHARE * np.bincount(keys, amounts)[keys], amounts, 0.0)
        is_idle = np.bincount(self.plant, amounts)[self.plant] == 0
        order = np.lexsort((self.first_costs + self.onward, is_idle * problem.plants.fixed[self.plant], keys))
        cheapest = order[np.unique(keys[order], return_index=True)[1]]
        amounts[cheapest[np.bincount(keys, amounts)[keys[cheapest]] == 0]] = 1.0
        shares, used = amounts / np.bincount(keys, amounts)[keys], order[amounts[order] > 0]
        columns = hubs[self.second], self.product, problem.plants.sites[self.plant], hubs[self.first], shares
        return tuple(map(Source, *(column[used].tolist() for column in columns)))


def useful_pairs(problem: Problem, hubs: Indices, widest_ratio: tuple[float, float]) -> tuple[Matrix, Matrix, Mask]:
    """The costs by [plant, first] and by [first, second], and which [plant, first, second] the best supply could use.

    A transfer adds to the first hub's throughput, so it counts only if it costs less than coming straight. A first
    leg may carry from the least to the most of `widest_ratio` for each unit on the others.
    """
    plants, through = problem.plants, problem.tariff.through_hubs(hubs)
    legs = problem.tariff.first_legs(plants.sites[:, None], hubs)
    is_useful = np.isfinite(legs[:, :, None] + through)
    if problem.capacities.basis == "throughput":
        with np.errstate(invalid="ignore"):
            saved, added = legs[:, None, :] - legs[:, :, None], through - through.diagonal()
            pays = (np.maximum(widest_ratio[0] * saved, widest_ratio[1] * saved) > added * (1 + 1e-12)) | np.isposinf(
                saved
            )
        is_useful &= pays | np.eye(len(hubs), dtype=bool)
    return legs, through, is_useful


def ways_to(problem: Problem, hubs: Indices, widest_ratio: tuple[float, float]) -> Ways:
    plants, (legs, through, is_useful) = problem.plants, useful_pairs(problem, hubs, widest_ratio)
    plant, first, second = np.nonzero(is_useful)
    way, product = np.nonzero(np.isfinite(plants.premiums)[plant])
    plant, first, second = plant[way], first[way], second[way]
    first_costs = legs[plant, first] + plants.premiums[plant, product]
    return Ways(second, product, plant, first, first_costs, through[first, second])


def ratio_range(case: Case) -> tuple[float, float]:
    """The least and the most that any lane has on its first leg for each unit on the others."""
    moving = (case.flows > 0) | (case.first_flows > 0)
    ratios = case.first_flows[moving] / np.maximum(case.flows[moving], 1e-12 * case.first_flows[moving])
    return (float(ratios.min()), float(ratios.max())) if len(ratios) else (1.0, 1.0)


def equipped(case: Case, network: Network, may_extend: bool = True) -> Network:
    """With its cheapest supply and sizes, where the problem has plants or sizes to choose."""
    if case.problem.tariff.term(Plants):
        network = with_cheapest_supply(case, network)
    return with_cheapest_sizes(case, network, may_extend)


def with_cheapest_sizes(case: Case, network: Network, may_extend: bool = True) -> Network:
    """Each hub in the cheapest size that holds its planned load, or else in the largest."""
    capacities, sizes, hubs = case.problem.capacities, case.problem.tariff.term(HubSizes), list(network.hubs)
    if sizes is None:
        return network
    loads, own = route(case.problem, replace(network, sizes=())).loads(case.flows), capacities.own[hubs]
    room = (1 - capacities.reserve) * (np.nan_to_num(own)[:, None] + capacities.added) * (1 + LOAD_TOLERANCE)
    costs = sizes.costs[hubs]
    room[np.isinf(costs)] = -np.inf
    holds = room >= loads[:, None]
    choice = np.where(holds.any(axis=1), np.where(holds, costs, np.inf).argmin(axis=1), room.argmax(axis=1))
    has_none = np.isfinite(costs[:, NO_SIZE]) & (holds[:, NO_SIZE] | (not may_extend)) | (choice == costs.shape[1] - 1)
    return replace(network, sizes=tuple(np.where(has_none, NO_SIZE, choice).tolist()))


def with_cheapest_supply(case: Case, network: Network, running: Mask | None = None) -> Network:
    """Within the capacities as far as that can be done. Only the `running` plants are used, where those are given."""
    problem, hubs, width = case.problem, np.array(network.hubs), len(case.problem.plants.products)
    lane, share, _, second = lane_routes(problem, network)
    wanted = deliveries_by_product(problem, network, lane, share, second)
    keys = wanted.second * width + wanted.product
    first_needs, needs = (
        np.bincount(keys, wanted.share * flows[wanted.lane], len(hubs) * width).astype(np.float64)
        for flows in (case.first_flows, case.flows)
    )
    ways = ways_to(problem, hubs, ratio_range(case))
    ways = ways.only(np.isin(ways.second * width + ways.product, keys) & (running is None or running[ways.plant]))
    served = ways.second * width + ways.product
    if len(lacking := np.setdiff1d(keys, served)):
        if problem.tariff.enforced and running is None:
            return with_cheapest_supply(replace(case, problem=problem.as_it_runs()), network)
        slot, product = divmod(int(lacking[0]), width)
        raise InputError(
            f"No plant that makes {problem.plants.products[product] or 'anything'} has a cost for its way to "
            f"{problem.dataset.sites.names[hubs[slot]]}. Add that cost."
        )
    costs = first_needs[served] * ways.first_costs + needs[served] * ways.onward
    uses, room = _limits(problem, network, ways, needs.reshape(len(hubs), width))
    if stock := problem.tariff.term(Stock):
        # What passes a hub adds to its stock at about this rate.
        delivered = np.maximum(needs.reshape(len(hubs), width).sum(axis=1), needs[served].max() * 1e-3 + 1e-300)
        costs = costs + (stock.rate / (2 * np.sqrt(delivered))) @ uses[-len(hubs) :]
    fixed = problem.plants.fixed if running is None else np.zeros(len(running))
    return replace(network, supply=ways.sources(problem, hubs, _shares(ways, served, costs, fixed, uses, room)))


def _limits(problem: Problem, network: Network, ways: Ways, needs: Matrix) -> tuple[Matrix, Vector]:
    """[limit, way]: what a way with the whole share would use of each plant, and then of each hub. Then their room."""
    plants, capacities, hubs = problem.plants, problem.capacities.built(network.hubs, network.sizes), list(network.hubs)
    volumes, every, count = needs[ways.second, ways.product], np.arange(len(ways.plant)), len(plants.sites)
    uses, hub_room = np.zeros((len(plants.limits) + len(hubs), len(every))), capacities.usable[hubs]
    uses[ways.plant, every] = uses[count + ways.plant * len(plants.products) + ways.product, every] = volumes
    if capacities.basis == "throughput":
        volumes, hub_room = volumes * (ways.first != ways.second), np.maximum(hub_room - needs.sum(axis=1), 0.0)
    uses[len(plants.limits) + ways.first, every] = volumes
    return uses, np.append((1 - plants.reserve) * plants.limits, hub_room)


def _shares(ways: Ways, served: Indices, costs: Vector, fixed: Vector, uses: Matrix, room: Vector) -> Vector:
    order, shares = np.lexsort((ways.first != ways.second, costs, served)), np.zeros(len(costs))
    shares[order[np.unique(served[order], return_index=True)[1]]] = 1.0
    if not fixed.any() and (uses @ shares <= room).all():
        return shares
    from scipy import optimize, sparse  # It takes a third of a second to import.

    binding = np.isfinite(room) & uses.any(axis=1)
    uses, room, paid, every = uses[binding], room[binding], np.flatnonzero(fixed), np.arange(len(costs))
    unit, money = uses.max(initial=0.0) or 1.0, max(costs.max(), fixed.max()) or 1.0
    needs = np.unique(served, return_inverse=True)[1]
    linked = np.flatnonzero(fixed[ways.plant])
    rows = sparse.block_array(
        [
            [sparse.coo_array((np.ones(len(every)), (needs, every))), None, None],
            [sparse.coo_array(uses / unit), -sparse.eye_array(len(room)), None],
            [
                sparse.eye_array(len(every)).tocsr()[linked],
                None,
                sparse.coo_array(-1.0 * (ways.plant[linked, None] == paid)),
            ],
        ]
    )
    ones = np.ones(needs.max() + 1)
    lower = np.append(ones, np.full(len(room) + len(linked), -np.inf))
    answer = optimize.milp(
        np.concatenate([costs / money, np.full(len(room), _OVERLOAD_PRICE), fixed[paid] / money]) * 1e3,
        constraints=optimize.LinearConstraint(rows, lower, np.concatenate([ones, room / unit, np.zeros(len(linked))])),
        integrality=np.append(np.zeros(len(every) + len(room)), np.ones(len(paid))),
        options={"mip_rel_gap": 1e-7, "node_limit": 200},
    )
    return shares if answer.x is None else np.where(answer.x[: len(every)] > 1e-9, answer.x[: len(every)], 0.0)
