"""What each site is to the planner: a plant, a customer, a depot that sends and receives, or a mere candidate."""

from typing import Literal

import numpy as np

from fuzzyhub.core.base.arrays import Indices
from fuzzyhub.core.model.problem import Problem

Role = Literal["site", "plant", "customer", "candidate"]

# Senders that also receive still count as plants, if there are this many receivers for each.
_CUSTOMERS_PER_PLANT = 5


def plant_sites(problem: Problem) -> Indices | None:
    """The plants of a network that supplies customers, or None where sites send to each other."""
    senders, receivers = problem.lanes.senders, problem.lanes.receivers
    if problem.dataset.plants is not None:
        return problem.dataset.plant_sites
    are_few = len(senders) * _CUSTOMERS_PER_PLANT <= len(receivers)
    return senders if are_few or not np.isin(senders, receivers).any() else None


def site_roles(problem: Problem) -> list[Role]:
    """A site with no flow is a candidate if it may be a hub."""
    lanes, plants = problem.lanes, plant_sites(problem)
    roles = np.where(problem.rules.allowed, "candidate", "site").astype(object)
    roles[lanes.receivers] = "site" if plants is None else "customer"
    roles[lanes.senders if plants is None else plants] = "site" if plants is None else "plant"
    return roles.tolist()
