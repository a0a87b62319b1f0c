"""The nodes that a search has yet to explore, kept within a budget of memory."""

import heapq
from dataclasses import replace
from itertools import count

import numpy as np

from fuzzyhub.solve.auto.tree.nodes import Node

_BYTES_BESIDES_ARRAYS = 3000
# Forgetting goes this far below the budget, so that it is not needed again at once.
_SHARE_KEPT = 0.8
_FEW_CELLS = 100**3


def memory_budget(cells: int) -> float:
    """Bytes for the open nodes of a run, by its lanes × candidates. With the work in hand, that keeps to 1 or 4 GB."""
    return 250e6 if cells <= _FEW_CELLS else 1100e6


class OpenNodes:
    def __init__(self, ties: int) -> None:
        self._heap: list[tuple[float, int, Node]] = []
        self._arrival = count()
        self._region_bytes = ties + _BYTES_BESIDES_ARRAYS

    def __len__(self) -> int:
        return len(self._heap)

    @property
    def bound(self) -> float:
        return self._heap[0][0] if self._heap else np.inf

    def add(self, node: Node) -> None:
        heapq.heappush(self._heap, (node.bound, next(self._arrival), node))

    def take(self, most: int, budget: float) -> list[Node]:
        """The nodes with the lowest bounds, or the deepest once the regions alone fill half the budget."""
        most = min(most, max(2, len(self) // 2), len(self))
        diving = len(self) * self._region_bytes > budget / 2
        stored = sum({id(node.start): node.start.nbytes for *_, node in self._heap if node.start}.values())
        if not diving and stored <= budget:
            return [heapq.heappop(self._heap)[2] for _ in range(most)]
        self._heap.sort(key=lambda entry: (-entry[2].depth if diving else 0, entry[:2]))
        taken, self._heap = self._heap[:most], self._heap[most:]
        if stored > budget:
            self._forget_multipliers(_SHARE_KEPT * budget)
        heapq.heapify(self._heap)
        return [node for *_, node in taken]

    def prune(self, cutoff: float) -> float:
        """Drop the nodes whose bounds reach the cutoff, and return the least of those bounds."""
        least = min((bound for bound, *_ in self._heap if bound >= cutoff), default=np.inf)
        self._heap = [entry for entry in self._heap if entry[0] < cutoff]
        heapq.heapify(self._heap)
        return least

    def _forget_multipliers(self, room: float) -> None:
        """The nodes that come first keep theirs. The others will start their ascent afresh."""
        kept: set[int] = set()
        for position, (bound, arrival, node) in enumerate(self._heap):
            if node.start and id(node.start) not in kept:
                room -= node.start.nbytes
                if room >= 0:
                    kept.add(id(node.start))
                else:
                    self._heap[position] = bound, arrival, replace(node, start=None)
