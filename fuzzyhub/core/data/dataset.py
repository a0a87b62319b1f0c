"""What the planner's files hold, once read: sites, lanes and unit costs."""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyhub.core.base.arrays import LARGEST_VALUE, Indices, Mask, Matrix, Vector, frozen_array
from fuzzyhub.core.base.errors import raise_faults
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.data.costs import Costs
from fuzzyhub.core.data.lanes import CORNER_NAMES, POOL, Lanes
from fuzzyhub.core.data.sites import HUB_FIGURES, Sites, site_mask

_LANES_NAMED = 5


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Dataset:
    """Sites with their likely flows and unit costs.

    They are given as n × n matrices whose rows are origins, or as `Lanes` and `Costs`. The package reads `lanes`
    and `unit_costs`. The matrices `flows`, `costs` and `corners` are built only when someone asks for them.

    With `plants`, any of those sites may supply any demand, and `flows` is one row. No plants at all, (), is demand
    with no origin. `notices` are the assumptions made in reading, and `source` says where the data comes from.
    `spend` is what the file says was really paid for freight, in the flows' period.
    """

    sites: Sites
    flows: Matrix
    costs: Matrix
    corners: Mapping[str, Matrix]
    name: str = "Your data"
    source: str = ""
    notices: tuple[Notice, ...] = ()
    plants: tuple[str, ...] | None = None
    spend: float | None = None
    # `dataclasses.replace` passes the matrices on. With this, what they cannot hold (a history, a rate) follows.
    _parts: "_Parts | None" = None

    def __init__(
        self,
        sites: Sites,
        flows: ArrayLike | Lanes,
        costs: ArrayLike | Costs,
        corners: Mapping[str, ArrayLike] | None = None,
        name: str = "Your data",
        source: str = "",
        notices: Sequence[str] = (),
        plants: Sequence[str] | None = None,
        spend: float | None = None,
        _parts: "_Parts | None" = None,
    ) -> None:
        if plants is not None:
            plants = (plants,) if isinstance(plants, str) else plants
            plants = tuple(sites.ids[site] for site in np.flatnonzero(site_mask(sites, plants, "Plants")))
        if _parts and len(sites) == len(_parts.sites):
            flows, costs = _parts.unspelled(flows, costs, corners, sites)
        if not isinstance(flows, Lanes):
            flows = _lanes_of(flows, corners or {}, len(sites), pooled=plants is not None)
        if not isinstance(costs, Costs):
            costs = Costs.of_matrix(frozen_array(costs, (len(sites),) * 2, "costs"))
        labels = {"name": name, "source": source, "notices": tuple(map(Notice.of, notices)), "spend": spend}
        vars(self).update(labels, sites=sites, plants=plants, _parts=_Parts(sites, flows, costs, plants is not None))
        raise_faults(self._shape_faults())
        raise_faults(self._value_faults())

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name in ("flows", "costs", "corners"):
                return getattr(self._parts, name)
            raise AttributeError(name)

    def __repr__(self) -> str:
        return f"Dataset({self.name!r}, {len(self.sites):,} sites, {len(self.lanes):,} lanes)"

    @property
    def lanes(self) -> Lanes:
        assert self._parts
        return self._parts.lanes

    @property
    def unit_costs(self) -> Costs:
        assert self._parts
        return self._parts.unit_costs

    @property
    def unedited(self) -> "Dataset":
        """The data as it was read, before a scenario's edits."""
        return vars(self).get("_unedited", self)

    @property
    def edit_notices(self) -> tuple[Notice, ...]:
        """What a scenario's edits had to assume."""
        return vars(self).get("edit_notices", ())

    @cached_property
    def plant_sites(self) -> Indices:
        return np.array([self.sites.index(plant) for plant in self.plants or ()], dtype=np.int64)

    def labelled(self, **labels: Any) -> "Dataset":
        """The same data under another `name`, `source`, `notices` or `spend`. Unlike `replace`, it builds no matrix."""
        twin = copy(self)
        vars(twin).update(labels, notices=tuple(map(Notice.of, labels.get("notices", self.notices))))
        return twin

    @cached_property
    def fingerprint(self) -> str:
        """A digest of everything that a solve depends on."""
        sites, lanes, costs = self.sites, self.lanes, self.unit_costs
        digest = sha256(repr((sites.ids, sites.names, sites.geographic, self.plants, costs.rate)).encode())
        digest.update(repr((sites.columns, lanes.history and (lanes.history.labels, lanes.history.unit))).encode())
        arrays = {"lanes": lanes.keys, "flows": lanes.flows, "costs": costs.values, "pairs": costs.pairs}
        arrays |= {name: getattr(sites, name) for name in ("coordinates", "candidates", *HUB_FIGURES)}
        arrays |= {"history": lanes.history.flows if lanes.history else None, **lanes.corners}
        for name, values in sorted(arrays.items()):
            if values is not None:
                digest.update(name.encode() + values.tobytes())
        return digest.hexdigest()

    def pair_faults(self, origins: Indices, destinations: Indices, what: str, cause: str) -> Iterator[str]:
        """A fault for each of the first few pairs of sites, and a count of the others."""
        for origin, destination in zip(origins[:_LANES_NAMED], destinations, strict=False):
            start = "" if origin == POOL else f' from "{self.sites.ids[origin]}"'
            yield f'The {what}{start} to "{self.sites.ids[destination]}" {cause}.'
        if len(origins) > _LANES_NAMED:
            yield f"The same holds for {len(origins) - _LANES_NAMED:,} more lanes."

    def order_faults(self, ascending: Mapping[str, Vector]) -> Iterator[str]:
        """Faults for flows whose corners, given from the lowest to the highest, are out of order."""
        names = list(ascending)
        reported = np.zeros(len(self.lanes), dtype=bool)
        for distance in range(1, len(names)):
            for lower, upper in zip(names, names[distance:], strict=False):
                wrong = (ascending[lower] > ascending[upper]) & ~reported
                reported |= wrong
                yield from self._lane_faults(wrong, "flow", f"has {lower} above {upper}")

    def _lane_faults(self, wrong: Mask, what: str, cause: str) -> Iterator[str]:
        return self.pair_faults(self.lanes.origins[wrong], self.lanes.destinations[wrong], what, cause)

    def _shape_faults(self) -> Iterator[str]:
        lanes, costs, count = self.lanes, self.unit_costs, len(self.sites)
        origins = (0, count - 1) if self.plants is None else (POOL, POOL)
        for ends, (first, last) in ((lanes.origins, origins), (lanes.destinations, (0, count - 1))):
            if ((ends < first) | (ends > last)).any():
                yield "A lane names a site that is not in the site list."
        if len(costs.values) != count**2 if costs.pairs is None else (costs.pairs // count**2).any():
            yield "The costs are for other sites than those in the site list."
        if costs.rate is not None and self.sites.coordinates is None:
            yield "Costs from distances need coordinates. Add a sites file with lat, lon or x, y."

    def _value_faults(self) -> Iterator[str]:
        lanes, costs = self.lanes, self.unit_costs.values
        origins, destinations = self.unit_costs.listed_pairs(len(self.sites))
        yield from self._lane_faults(np.isnan(lanes.flows), "flow", "is missing or not a number (NaN)")
        flows = {"flow": lanes.flows, **{f"{name} flow": values for name, values in lanes.corners.items()}}
        for what, values in flows.items():
            yield from self._lane_faults(values < 0, what, "is negative")
            yield from self._lane_faults(values > LARGEST_VALUE, what, "is infinite or too large to use")
        if lanes.history:
            usable = (lanes.history.flows >= 0) & (lanes.history.flows <= LARGEST_VALUE)
            yield from self._lane_faults(
                np.asarray(~usable.all(axis=0)), "flow", "is negative or missing in some period"
            )
        for cause, wrong in {
            "is missing or not a number (NaN)": np.isnan(costs),
            "is negative": costs < 0,
            "is infinite or too large to use": costs > LARGEST_VALUE,
            "must be zero": (origins == destinations) & (costs > 0),
        }.items():
            yield from self.pair_faults(origins[wrong], destinations[wrong], "cost", cause)
        if not lanes.flows.any():
            yield "Every flow is zero, so there is nothing to plan."
        elif lanes.history and not lanes.history.flows.any():
            yield "The history has no flow in any period."
        known = {**lanes.corners, "likely": lanes.flows}
        order = (*CORNER_NAMES[:3], "likely", *CORNER_NAMES[3:])
        yield from self.order_faults({name: known[name] for name in order if name in known})


@dataclass(frozen=True, eq=False)
class _Parts:
    """A dataset's lanes and costs, and the matrices that spell them out."""

    sites: Sites
    lanes: Lanes
    unit_costs: Costs
    pooled: bool

    def __reduce__(self) -> tuple[Any, ...]:
        return _Parts, (self.sites, self.lanes, self.unit_costs, self.pooled)

    @cached_property
    def flows(self) -> Matrix:
        return self._spelled(self.lanes.flows, 0.0)

    @cached_property
    def corners(self) -> dict[str, Matrix]:
        return {name: self._spelled(values, np.nan) for name, values in self.lanes.corners.items()}

    @cached_property
    def costs(self) -> Matrix:
        every = np.arange(len(self.sites))
        costs = self.unit_costs.between(self.sites, every[:, None], every)
        costs.flags.writeable = False
        return costs

    def unspelled(self, flows: Any, costs: Any, corners: Any, sites: Sites) -> tuple[Any, Any]:
        """The lanes and the costs in place of their own matrices. Other values stay as they are."""
        built = vars(self)
        same_flows = "flows" in built and flows is self.flows and corners is self.corners
        same_places = sites.geographic == self.sites.geographic and np.array_equal(
            sites.coordinates,  # type: ignore[arg-type]
            self.sites.coordinates,  # type: ignore[arg-type]
        )
        same_costs = "costs" in built and costs is self.costs and same_places
        return self.lanes if same_flows else flows, self.unit_costs if same_costs else costs

    def _spelled(self, values: Vector, blank: float) -> Matrix:
        matrix = np.full((1 if self.pooled else len(self.sites), len(self.sites)), blank)
        matrix[self.lanes.origins, self.lanes.destinations] = values
        matrix.flags.writeable = False
        return matrix


def _lanes_of(flows: ArrayLike, corners: Mapping[str, ArrayLike], site_count: int, pooled: bool) -> Lanes:
    def matrix(values: ArrayLike, name: str) -> Matrix:
        array = frozen_array(values, None, name)
        return frozen_array(np.atleast_2d(array) if pooled else array, (1 if pooled else site_count, site_count), name)

    return Lanes.of_matrices(matrix(flows, "flows"), {k: matrix(v, k) for k, v in corners.items()}, pooled)
