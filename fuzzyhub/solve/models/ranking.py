"""First hubs and their ranked collection cost, for any λ, as a part of a Pyomo model."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from fuzzyhub.core.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.models.highs import until


def add_first_hubs(model: Any, usable: Mask, legs: Matrix, weights: Vector, stop: Stop) -> Any:
    """Add `sends_to[j, k]` for each usable pair, and return Σ λ[i]·(i-th smallest collection cost).

    Each step in λ adds or takes away the sum of the K largest costs. A step up is the least
    K·t + Σ max(cost − t, 0). A step down lets the model choose the K origins whose costs come off.
    """
    sites = range(len(legs))
    options = [np.flatnonzero(row).tolist() for row in usable]
    pairs = [(site, hub) for site in sites for hub in options[site]]
    sizes = np.diff(weights)
    ups, downs = np.flatnonzero(sizes > 0).tolist(), np.flatnonzero(sizes < 0).tolist()
    model.sends_to = pyo.Var(pairs, domain=pyo.Binary)
    model.threshold = pyo.Var(ups, domain=pyo.NonNegativeReals)
    model.excess = pyo.Var(ups, sites, domain=pyo.NonNegativeReals, dense=False)
    model.taken_off = pyo.Var(downs, pairs, bounds=(0, 1), dense=False)
    model.one_first_hub = pyo.Constraint(sites, rule=lambda m, j: sum(m.sends_to[j, k] for k in options[j]) == 1)
    model.excess_over_threshold = pyo.ConstraintList()
    model.taken_off_only_if_used = pyo.ConstraintList()
    model.taken_off_count = pyo.ConstraintList()
    collection = [sum(legs[j, k] * model.sends_to[j, k] for k in options[j]) for j in sites]
    terms = [weights[0] * sum(collection)]
    for step in until(stop, ups):
        for site in sites:
            model.excess_over_threshold.add(model.excess[step, site] >= collection[site] - model.threshold[step])
        largest = (len(legs) - 1 - step) * model.threshold[step] + sum(model.excess[step, j] for j in sites)
        terms.append(sizes[step] * largest)
    for step in until(stop, downs):
        for pair in pairs:
            model.taken_off_only_if_used.add(model.taken_off[step, pair] <= model.sends_to[pair])
        model.taken_off_count.add(sum(model.taken_off[step, pair] for pair in pairs) <= len(legs) - 1 - step)
        terms.append(sizes[step] * sum(legs[pair] * model.taken_off[step, pair] for pair in pairs))
    return sum(terms)


def chosen_first_hubs(model: Any, values: Any) -> Indices:
    return np.array([hub for (_, hub), variable in model.sends_to.items() if values[variable] > 0.5])
