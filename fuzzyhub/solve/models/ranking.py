"""The ranked collection cost for any λ, as a part of a Pyomo model."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from fuzzyhub.core.base.arrays import Matrix, Vector
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.models.highs import until


def ranked_cost(model: Any, senders: list[int], legs: Matrix, weights: Vector, stop: Stop) -> Any:
    """Σ λ[i]·(i-th smallest collection cost) over the senders, whose hubs are chosen by `model.tied[j, k]`.

    Each step in λ adds or takes away the sum of the K largest costs. A step up is the least
    K·t + Σ max(cost − t, 0). A step down lets the model choose the K origins whose costs come off.
    """
    options = {site: np.flatnonzero(np.isfinite(legs[site])).tolist() for site in senders}
    pairs = [(site, hub) for site in senders for hub in options[site]]
    sizes = np.diff(weights)
    ups, downs = np.flatnonzero(sizes > 0).tolist(), np.flatnonzero(sizes < 0).tolist()
    model.threshold = pyo.Var(ups, domain=pyo.NonNegativeReals)
    model.excess = pyo.Var(ups, senders, domain=pyo.NonNegativeReals, dense=False)
    model.taken_off = pyo.Var(downs, pairs, bounds=(0, 1), dense=False)
    model.excess_over_threshold = pyo.ConstraintList()
    model.taken_off_only_if_used = pyo.ConstraintList()
    model.taken_off_count = pyo.ConstraintList()
    collection = {j: sum(legs[j, k] * model.tied[j, k] for k in options[j]) for j in senders}
    terms = [weights[0] * sum(collection.values())]
    for step in until(stop, ups):
        for site in senders:
            model.excess_over_threshold.add(model.excess[step, site] >= collection[site] - model.threshold[step])
        largest = (len(sizes) - step) * model.threshold[step] + sum(model.excess[step, j] for j in senders)
        terms.append(sizes[step] * largest)
    for step in until(stop, downs):
        for pair in pairs:
            model.taken_off_only_if_used.add(model.taken_off[step, pair] <= model.tied[pair])
        model.taken_off_count.add(sum(model.taken_off[step, pair] for pair in pairs) <= len(sizes) - step)
        terms.append(sizes[step] * sum(legs[pair] * model.taken_off[step, pair] for pair in pairs))
    return sum(terms)
