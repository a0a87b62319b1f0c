"""Swaps for a plain location problem, in which each client pays for its cheapest hub.

With each client's two cheapest hubs at hand, one pass over the clients prices a newcomer against every hub at once
(Whitaker 1983; Schubert and Rousseeuw 2021).
"""

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.solve.kernels.compile import kernel

_NONE = -1


@kernel
def interchange(
    costs: Matrix, ceilings: Vector, opening_costs: Vector, movable: Indices, fewest: int, most: int, is_hub: Mask
) -> None:
    """Open, close and swap `movable` hubs while that pays. No cost[hub, client] is above the client's ceiling."""
    candidates, clients = costs.shape
    best, least = np.empty((2, clients), np.int64), np.empty((2, clients))
    hubs, losses, changes = np.empty(candidates, np.int64), np.empty(candidates + 1), np.empty(candidates + 1)
    entered = left = _NONE
    count, quiet, turn, noise, stale = 0, 0, 0, 0.0, True
    for ceiling in ceilings:
        noise += 1e-13 * ceiling
    while quiet < len(movable):
        if stale:
            count = 0
            for hub in range(candidates):
                hubs[count], losses[hub] = hub, -opening_costs[hub]
                count += is_hub[hub]
            for client in range(clients):
                afresh = turn == 0 or (left != _NONE and (best[0, client] == left or best[1, client] == left))
                if afresh:
                    best[0, client] = best[1, client] = candidates
                    least[0, client] = least[1, client] = ceilings[client]
                for index in range(count if afresh else int(entered != _NONE)):
                    hub = hubs[index] if afresh else entered
                    if costs[hub, client] < least[0, client]:
                        best[1, client], least[1, client] = best[0, client], least[0, client]
                        best[0, client], least[0, client] = hub, costs[hub, client]
                    elif costs[hub, client] < least[1, client]:
                        best[1, client], least[1, client] = hub, costs[hub, client]
                losses[best[0, client]] += least[1, client] - least[0, client]
        hub, entered, left = movable[turn % len(movable)], _NONE, _NONE
        if is_hub[hub]:
            left = hub if count > fewest and losses[hub] < -noise else _NONE
        else:
            gain = opening_costs[hub]
            for index in range(count):
                changes[hubs[index]] = losses[hubs[index]]
            for client in range(clients):
                if costs[hub, client] < least[1, client]:
                    gain += min(costs[hub, client] - least[0, client], 0.0)
                    changes[best[0, client]] += max(costs[hub, client], least[0, client]) - least[1, client]
            change = 0.0 if count < most else np.inf
            for other in movable:
                if is_hub[other] and changes[other] < change:
                    change, left = changes[other], other
            entered, left = (hub, left) if gain + change < -noise else (_NONE, _NONE)
        stale = entered != _NONE or left != _NONE
        if entered != _NONE:
            is_hub[entered] = True
        if left != _NONE:
            is_hub[left] = False
        quiet, turn = 0 if stale else quiet + 1, turn + 1
