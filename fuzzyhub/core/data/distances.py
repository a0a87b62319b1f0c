"""A table of distances between sites, kept apart from what the legs cost."""

from dataclasses import dataclass

from fuzzyhub.core.data.costs import Costs


@dataclass(frozen=True, eq=False)
class Distances:
    """The km of the pairs that `table` lists. Other pairs fall back on roads or on straight lines."""

    table: Costs
