"""Unit costs: those that a table lists, and a rate times the distance for the rest, worked out as needed."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector, frozen_array, positions_in
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.sites import Sites


@dataclass(frozen=True, eq=False)
class Costs:
    """`values` are the costs of the `pairs`, each origin × the number of sites + destination, in ascending order.

    With `pairs` None, every pair is listed. Any other pair costs `rate` times its distance, or without a rate has
    no cost (NaN). A site costs nothing to itself.
    """

    values: Vector = field(default_factory=lambda: np.zeros(0))
    pairs: Indices | None = field(default_factory=lambda: np.zeros(0, np.int64))
    rate: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", frozen_array(self.values, None, "costs").ravel())
        if self.pairs is not None:
            pairs = frozen_array(self.pairs, self.values.shape, "pairs of sites", np.int64)
            if (np.diff(pairs) <= 0).any():
                raise InputError("A pair of sites has two costs.")
            object.__setattr__(self, "pairs", pairs)
        if self.rate is not None and not 0 <= self.rate < np.inf:
            raise InputError(f"The rate is {self.rate:g}. It must be a finite number, at least 0.")
        # A rate of 1 and one of 1.0 must give one fingerprint.
        object.__setattr__(self, "rate", None if self.rate is None else float(self.rate))

    @classmethod
    def of_matrix(cls, costs: Matrix) -> "Costs":
        return cls(costs, None)

    @classmethod
    def of_pairs(
        cls, site_count: int, origins: Indices, destinations: Indices, values: Vector, rate: float | None = None
    ) -> "Costs":
        """From a list of distinct pairs in any order."""
        pairs = np.asarray(origins, np.int64) * site_count + destinations
        order = np.argsort(pairs, kind="stable")
        return cls(np.asarray(values)[order], pairs[order], rate)

    def listed_pairs(self, site_count: int) -> tuple[Indices, Indices]:
        """The origin and the destination of each of `values`."""
        return np.divmod(np.arange(len(self.values)) if self.pairs is None else self.pairs, site_count)

    @property
    def is_table(self) -> bool:
        """Whether any pair has a value of its own."""
        return len(self.values) > 0

    def listed(self, site_count: int, starts: ArrayLike, ends: ArrayLike) -> Matrix:
        """The values between sites given by position, in arrays that broadcast. A pair that is not listed has NaN."""
        starts, ends = np.asarray(starts), np.asarray(ends)
        if self.pairs is None:
            return self.values[starts * site_count + ends]
        unlisted = np.where(starts == ends, 0.0, np.nan)
        if not self.is_table:
            return unlisted
        positions, is_listed = positions_in(self.pairs, starts * site_count + ends)
        return np.where(is_listed, self.values[positions], unlisted)

    def between(self, sites: Sites, starts: ArrayLike, ends: ArrayLike, road_factor: float = 1.0) -> Matrix:
        """The same, with the rate times the straight line for a pair that is not listed."""
        listed = self.listed(len(sites), starts, ends)
        if self.rate is None:
            return listed
        return np.where(np.isnan(listed), self.rate * road_factor * sites.distance(starts, ends), listed)
