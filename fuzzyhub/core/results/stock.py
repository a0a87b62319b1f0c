"""The stock's X and today's cost of holding stock, each from the other."""

import numpy as np

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.networks.today import today_routing
from fuzzyhub.core.terms.stock import Stock


def todays_roots(problem: Problem) -> float:
    """Σ √load over today's hubs, at the expected flows. Today's stock costs X times this in one period."""
    today = today_routing(problem.without(Stock))
    if today is None or not len(today.hubs):
        raise InputError("The cost of today's stock needs today's hubs. Name them first.")
    return float(np.sqrt(today.loads(problem.flows.expected)).sum())
