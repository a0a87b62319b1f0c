"""What the planner's files hold, once read: sites, lanes and unit costs."""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyhub.core.base.arrays import LARGEST_VALUE, Indices, Mask, Matrix, Vector
from fuzzyhub.core.base.errors import raise_faults
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.data.costs import Costs
from fuzzyhub.core.data.geography import Geography
from fuzzyhub.core.data.labelled import site_matrix
from fuzzyhub.core.data.lanes import CORNER_NAMES, POOL, Lanes
from fuzzyhub.core.data.ledger import Ledger
from fuzzyhub.core.data.products import ListedSize, Products
from fuzzyhub.core.data.roads import Roads
from fuzzyhub.core.data.sites import SITE_FIGURES, Sites, site_mask

_LANES_NAMED = 5


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Dataset:
    """The `sites` of a network, with their likely `flows`, the unit `costs` between them and any `distances`.

    Each is an n × n matrix whose rows are origins, or else `Lanes` and `Costs`. A DataFrame is aligned by its labels,
    which must be the sites' ids or names. `corners` has further matrices of the flows, such as "low" and "high".
    The package reads `lanes` and `geography`. The matrices are built only when someone asks for them.

    With `plants`, any of those sites may supply any demand, and `flows` is one row. No plants at all, (), is demand
    with no origin. `name` and `source` say what the data is, and `notices` what was assumed in reading it.
    `spend` is what the file says was really paid for freight, in the flows' period. `roads` keeps what has been
    measured by road. It counts only where the settings ask for roads, and is no part of the fingerprint.
    `ledger` holds the shipments one by one, where `read_dataset` was asked to keep them. With `products`, the demand
    is by product. `sizes` are those that the files list for a hub, which count only once they are in the settings.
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
    distances: Costs | None = None
    roads: Roads | None = None
    ledger: Ledger | None = None
    products: Products | None = None
    sizes: tuple[ListedSize, ...] = ()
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
        *,
        distances: ArrayLike | Costs | None = None,
        roads: Roads | None = None,
        ledger: Ledger | None = None,
        products: Products | None = None,
        sizes: Sequence[ListedSize] = (),
    ) -> None:
        if plants is not None:
            plants = (plants,) if isinstance(plants, str) else plants
            plants = tuple(sites.ids[site] for site in np.flatnonzero(site_mask(sites, plants, "Plants")))
        if _parts and len(sites) == len(_parts.geography.sites):
            flows, costs = _parts.unspelled(flows, costs, corners, sites)
        if not isinstance(flows, Lanes):
            flows = _lanes_of(flows, corners or {}, sites, pooled=plants is not None)
        costs = _table_of(costs, sites, "costs")
        if distances is not None:
            distances = _table_of(distances, sites, "distances")
        labels = {"name": name, "source": source, "notices": tuple(map(Notice.of, notices)), "spend": spend}
        vars(self).update(labels, sites=sites, plants=plants, distances=distances, roads=roads, ledger=ledger)
        vars(self).update(products=products, sizes=tuple(sizes))
        vars(self).update(_parts=_Parts(flows, Geography(sites, costs, distances), plants is not None))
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
        return self._parts.geography.costs

    @property
    def geography(self) -> Geography:
        """Distances and unit costs, with no road factor."""
        assert self._parts
        return self._parts.geography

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
        arrays |= {name: getattr(sites, name) for name in ("coordinates", "candidates", *SITE_FIGURES)}
        arrays |= {"history": lanes.history.flows if lanes.history else None, **lanes.corners}
        if self.distances:
            arrays |= {"distances": self.distances.values, "measured": self.distances.pairs}
        if self.ledger:
            digest.update(self.ledger.fingerprint.encode())
        if self.products:
            digest.update(self.products.fingerprint.encode())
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

    @property
    def _tables(self) -> dict[str, Costs]:
        return {"cost": self.unit_costs, **({"distance": self.distances} if self.distances else {})}

    def _table_faults(self, what: str, table: Costs) -> Iterator[str]:
        origins, destinations = table.listed_pairs(len(self.sites))
        for cause, wrong in {
            "is missing or not a number (NaN)": np.isnan(table.values),
            "is negative": table.values < 0,
            "is infinite or too large to use": table.values > LARGEST_VALUE,
            "must be zero": (origins == destinations) & (table.values > 0),
        }.items():
            yield from self.pair_faults(origins[wrong], destinations[wrong], what, cause)

    def _shape_faults(self) -> Iterator[str]:
        lanes, costs, count = self.lanes, self.unit_costs, len(self.sites)
        origins = (0, count - 1) if self.plants is None else (POOL, POOL)
        for ends, (first, last) in ((lanes.origins, origins), (lanes.destinations, (0, count - 1))):
            if ((ends < first) | (ends > last)).any():
                yield "A lane names a site that is not in the site list."
        if self.ledger and not self.ledger.is_within(count):
            yield "A shipment names a site that is not in the site list."
        for what, table in self._tables.items():
            if len(table.values) != count**2 if table.pairs is None else (table.pairs // count**2).any():
                yield f"The {what}s are for other sites than those in the site list."
        if costs.rate is not None and self.geography.source is None:
            yield "Costs from distances need coordinates. Add a sites file with lat, lon or x, y."

    def _value_faults(self) -> Iterator[str]:
        lanes = self.lanes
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
        for what, table in self._tables.items():
            yield from self._table_faults(what, table)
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

    lanes: Lanes
    geography: Geography
    pooled: bool

    def __reduce__(self) -> tuple[Any, ...]:
        return _Parts, (self.lanes, self.geography, self.pooled)

    @cached_property
    def flows(self) -> Matrix:
        return self._spelled(self.lanes.flows, 0.0)

    @cached_property
    def corners(self) -> dict[str, Matrix]:
        return {name: self._spelled(values, np.nan) for name, values in self.lanes.corners.items()}

    @cached_property
    def costs(self) -> Matrix:
        every = np.arange(len(self.geography.sites))
        costs = self.geography.cost(every[:, None], every)
        costs.flags.writeable = False
        return costs

    def unspelled(self, flows: Any, costs: Any, corners: Any, sites: Sites) -> tuple[Any, Any]:
        """The lanes and the costs in place of their own matrices. Other values stay as they are."""
        built, old = vars(self), self.geography.sites
        same_flows = "flows" in built and flows is self.flows and corners is self.corners
        same_places = sites.geographic == old.geographic and np.array_equal(
            sites.coordinates,  # type: ignore[arg-type]
            old.coordinates,  # type: ignore[arg-type]
        )
        same_costs = "costs" in built and costs is self.costs and same_places
        return self.lanes if same_flows else flows, self.geography.costs if same_costs else costs

    def _spelled(self, values: Vector, blank: float) -> Matrix:
        count = len(self.geography.sites)
        matrix = np.full((1 if self.pooled else count, count), blank)
        matrix[self.lanes.origins, self.lanes.destinations] = values
        matrix.flags.writeable = False
        return matrix


def _lanes_of(flows: ArrayLike, corners: Mapping[str, ArrayLike], sites: Sites, pooled: bool) -> Lanes:
    own = {name: site_matrix(values, sites, name, pooled) for name, values in corners.items()}
    return Lanes.of_matrices(site_matrix(flows, sites, "flows", pooled), own, pooled)


def _table_of(values: ArrayLike | Costs, sites: Sites, name: str) -> Costs:
    return values if isinstance(values, Costs) else Costs.of_matrix(site_matrix(values, sites, name))
