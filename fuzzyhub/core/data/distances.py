"""A table of distances between sites, kept apart from what the legs cost."""

from dataclasses import dataclass
from typing import Literal

from fuzzyhub.core.data.costs import Costs

DistanceSource = Literal["table", "roads", "straight"]


@dataclass(frozen=True, eq=False)
class Distances:
    """The km of the pairs that `table` lists, and where they came from. Other pairs fall back on straight lines."""

    table: Costs
    source: DistanceSource = "table"
