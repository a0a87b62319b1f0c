"""What the planner's files hold, once read: sites, flows and unit costs."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256

import numpy as np

from fuzzyhub.core.arrays import Mask, Matrix, Vector
from fuzzyhub.core.errors import InputError, did_you_mean, raise_faults

MAX_SITES = 1000
EARTH_RADIUS_KM = 6371.0088
# In ascending order. `top_low` and `top_high` are the two ends of a trapezoid's top.
CORNER_NAMES = ("low", "inner_low", "top_low", "top_high", "inner_high", "high")
# Products of two such numbers, summed over every lane, still fit a float.
LARGEST_VALUE = 1e100
_LANES_NAMED = 5


@dataclass(frozen=True, eq=False)
class Sites:
    """The places of a network, in the order of the flow table.

    `names` default to the ids. `coordinates` has one row for each site: (longitude, latitude) when
    `geographic`, otherwise (x, y). `opening_costs` count only when the settings ask for them.
    """

    ids: tuple[str, ...]
    names: tuple[str, ...] = ()
    coordinates: Matrix | None = None
    geographic: bool = False
    opening_costs: Vector | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "ids", tuple(map(str, self.ids)))
        object.__setattr__(self, "names", tuple(map(str, self.names)) or self.ids)
        count = len(self.ids)
        if not 1 <= count <= MAX_SITES:
            raise InputError(f"There are {count:,} sites. FuzzyHub takes from 1 to {MAX_SITES:,}.")
        if len(self.names) != count:
            raise InputError(f"There are {count} site ids but {len(self.names)} names.")
        raise_faults(f'Site "{id_}" is listed twice.' for id_, seen in Counter(self.ids).items() if seen > 1)
        for name, shape in (("coordinates", (count, 2)), ("opening_costs", (count,))):
            if getattr(self, name) is not None:
                values = _frozen_array(getattr(self, name), shape, name)
                if not np.isfinite(values).all():
                    raise InputError(f"The sites' {name.replace('_', ' ')} must all be finite numbers.")
                object.__setattr__(self, name, values)
        if self.opening_costs is not None:
            raise_faults(
                f'The opening cost of "{self.ids[site]}" is negative.'
                for site in np.flatnonzero(self.opening_costs < 0)
            )

    def __len__(self) -> int:
        return len(self.ids)

    def index(self, site: str) -> int:
        """The position of a site given by its id, or by a name that only one site has."""
        if site in self.ids:
            return self.ids.index(site)
        wanted = site.strip().casefold()
        for labels in (self.ids, self.names):
            matches = [position for position, label in enumerate(labels) if label.casefold() == wanted]
            if len(matches) == 1:
                return matches[0]
            if matches:
                choices = ", ".join(f'"{self.ids[position]}"' for position in matches)
                raise InputError(f'"{site}" names several sites. Use one of the ids {choices}.')
        raise InputError(f'"{site}" is not in the site list.{did_you_mean(site, self.ids + self.names)}')

    def distances(self) -> Matrix:
        """Great-circle kilometres between geographic sites, or straight lines in the units of x and y."""
        if self.coordinates is None:
            raise InputError("Distances need coordinates. Add a sites file with lat, lon or x, y.")
        if not self.geographic:
            x, y = self.coordinates.T
            return np.hypot(x[:, None] - x, y[:, None] - y)
        lon, lat = np.radians(self.coordinates.T)
        haversine = (
            np.sin((lat[:, None] - lat) / 2) ** 2
            + np.outer(np.cos(lat), np.cos(lat)) * np.sin((lon[:, None] - lon) / 2) ** 2
        )
        return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


@dataclass(frozen=True, eq=False)
class Dataset:
    """Sites with their likely flows and unit costs, as n × n matrices whose rows are origins.

    `corners` holds the flows' own fuzzy corners under the keys of `CORNER_NAMES`, with NaN for a flow that
    has none. For a trapezoid, `flows` is the middle of its top. `notices` are the assumptions made in
    reading, and `source` says where the data comes from.
    """

    sites: Sites
    flows: Matrix
    costs: Matrix
    corners: Mapping[str, Matrix] = field(default_factory=dict)
    name: str = "Your data"
    source: str = ""
    notices: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        shape = (len(self.sites),) * 2
        raise_faults(
            f'"{name}" is not a corner of a flow. Use {", ".join(CORNER_NAMES)}.'
            for name in self.corners
            if name not in CORNER_NAMES
        )
        corners = {name: _frozen_array(self.corners[name], shape, name) for name in self.corners}
        object.__setattr__(self, "flows", _frozen_array(self.flows, shape, "flows"))
        object.__setattr__(self, "costs", _frozen_array(self.costs, shape, "costs"))
        object.__setattr__(self, "corners", {k: v for k, v in corners.items() if not np.isnan(v).all()})
        object.__setattr__(self, "notices", tuple(self.notices))
        raise_faults(self._faults())

    @cached_property
    def fingerprint(self) -> str:
        """A digest of everything that a solve depends on."""
        digest = sha256(repr((self.sites.ids, self.sites.names, self.sites.geographic)).encode())
        arrays = {"flows": self.flows, "costs": self.costs, **self.corners}
        for name in ("coordinates", "opening_costs"):
            if getattr(self.sites, name) is not None:
                arrays[name] = getattr(self.sites, name)
        for name in sorted(arrays):
            digest.update(name.encode() + arrays[name].tobytes())
        return digest.hexdigest()

    def lane_faults(self, wrong: Mask, what: str, cause: str) -> Iterator[str]:
        """A fault for each of the first few lanes that are wrong, and a count of the others."""
        lanes = np.argwhere(wrong)
        for origin, destination in lanes[:_LANES_NAMED]:
            yield f'The {what} from "{self.sites.ids[origin]}" to "{self.sites.ids[destination]}" {cause}.'
        if len(lanes) > _LANES_NAMED:
            yield f"The same holds for {len(lanes) - _LANES_NAMED:,} more lanes."

    def order_faults(self, ascending: Mapping[str, Matrix]) -> Iterator[str]:
        """Faults for flows whose corners, given from the lowest to the highest, are out of order."""
        names = list(ascending)
        reported = np.zeros(self.flows.shape, dtype=bool)
        for distance in range(1, len(names)):
            for lower, upper in zip(names, names[distance:], strict=False):
                wrong = (ascending[lower] > ascending[upper]) & ~reported
                reported |= wrong
                yield from self.lane_faults(wrong, "flow", f"has {lower} above {upper}")

    def _faults(self) -> Iterator[str]:
        for what, values in {"flow": self.flows, "cost": self.costs}.items():
            yield from self.lane_faults(np.isnan(values), what, "is missing or not a number (NaN)")
        corners = {f"{name} flow": values for name, values in self.corners.items()}
        for what, values in {"flow": self.flows, "cost": self.costs, **corners}.items():
            yield from self.lane_faults(values < 0, what, "is negative")
            yield from self.lane_faults(values > LARGEST_VALUE, what, "is infinite or too large to use")
        yield from self.lane_faults(np.diag(np.diag(self.costs) > 0), "cost", "must be zero")
        if not self.flows.any():
            yield "Every flow is zero, so there is nothing to plan."
        known = {**self.corners, "likely": self.flows}
        order = (*CORNER_NAMES[:3], "likely", *CORNER_NAMES[3:])
        yield from self.order_faults({name: known[name] for name in order if name in known})


def _frozen_array(values: object, shape: tuple[int, ...], name: str) -> Matrix:
    try:
        array = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"The {name} must be an array of numbers.") from error
    if array.shape != shape:
        raise InputError(f"The {name} have the shape {array.shape}, but the sites need {shape}.")
    array.flags.writeable = False
    return array
