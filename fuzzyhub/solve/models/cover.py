"""The fewest hubs that bring every site within reach."""

import math

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Mask
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.models.program import Program


def smallest_cover(within: Mask, required: Mask, known: Indices, enough: int, stop: Stop) -> tuple[Indices, int]:
    """The smallest cover found, and a size that none can beat. Gives up improving once it has `enough` or fewer."""
    covers, program = [known], Program()
    needs = np.unique(np.vstack([within, np.eye(len(required), dtype=bool)[required]]), axis=0)
    is_hub, (sites, hubs) = program.add_columns(np.ones(len(required)), whole=True), np.nonzero(needs)
    program.add_entries(program.add_rows(len(needs), lower=1.0)[sites], is_hub[hubs])
    satisfied = Stop(stop.remaining, lambda: stop.cancelled() or len(covers[-1]) <= enough)
    answer = program.solve(satisfied, note=lambda values: covers.append(np.flatnonzero(values > 0.5)))
    if answer.values is not None:
        covers.append(np.flatnonzero(answer.values > 0.5))
    return min(covers, key=len), math.ceil(max(answer.bound, 0.0) - 1e-6)
