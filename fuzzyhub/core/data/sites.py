"""The places of a network, and what the planner's files say about each."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fuzzyhub.core.base.arrays import Mask, Matrix, Vector, frozen_array
from fuzzyhub.core.base.errors import InputError, did_you_mean, raise_faults
from fuzzyhub.core.data.periods import periods_covered

MAX_SITES = 20_000
EARTH_RADIUS_KM = 6371.0088
SITES_NAMED = 8
# The figures that a site may have as a hub, each with its name in a message.
HUB_FIGURES = {"opening_costs": "fixed cost", "capacities": "capacity", "handling": "handling cost"}
ONE_OFF_FIGURES = {"costs_to_open": "cost to open", "costs_to_close": "cost to close"}
# All the figures that a site may have. A plant has a cost for each unit that it makes.
SITE_FIGURES = HUB_FIGURES | ONE_OFF_FIGURES | {"unit_costs": "unit cost"}


@dataclass(frozen=True, eq=False)
class Sites:
    """The places of a network, in the order of the flow table.

    The figures and `candidates` have an entry for each site, and count only when the settings ask for them. NaN is a
    blank.

    Arguments:
        ids: What settings and results call each site.
        names: What a reader sees. By default, the ids.
        coordinates: A row for each site: (longitude, latitude) when `geographic`, otherwise (x, y).
        geographic: Whether the sites are on the Earth.
        opening_costs: The fixed cost of each as a hub.
        capacities: The most that each takes as a hub, or makes as a plant.
        handling: What each charges as a hub, for a unit.
        candidates: Which may be hubs.
        hubs_today: Which are hubs today.
        per: The period that a figure's header names, such as {"capacities": "year"}, and under "flows" that of the
            flows.
        columns: The table's other text, by which sites can be picked.
        unit_costs: What it costs a plant to make a unit.
        costs_to_open: Paid once if the site becomes a hub.
        costs_to_close: Paid once if it stops being one.
    """

    ids: tuple[str, ...]
    names: tuple[str, ...] = ()
    coordinates: Matrix | None = None
    geographic: bool = False
    opening_costs: Vector | None = None
    capacities: Vector | None = None
    handling: Vector | None = None
    candidates: Mask | None = None
    hubs_today: Mask | None = None
    per: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    unit_costs: Vector | None = None
    costs_to_open: Vector | None = None
    costs_to_close: Vector | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "ids", tuple(map(str, self.ids)))
        object.__setattr__(self, "names", tuple(map(str, self.names)) or self.ids)
        object.__setattr__(self, "per", {str(name): str(period) for name, period in self.per.items()})
        object.__setattr__(self, "columns", {str(k): tuple(map(str, texts)) for k, texts in self.columns.items()})
        count = len(self.ids)
        if not 1 <= count <= MAX_SITES:
            raise InputError(f"There are {count:,} sites. FuzzyHub takes from 1 to {MAX_SITES:,}.")
        for name, texts in {"names": self.names, **self.columns}.items():
            if len(texts) != count:
                raise InputError(f"There are {count} site ids but {len(texts)} {name}.")
        raise_faults(f'Site "{id_}" is listed twice.' for id_, seen in Counter(self.ids).items() if seen > 1)
        for name in ("coordinates", *SITE_FIGURES, "candidates", "hubs_today"):
            if (given := getattr(self, name)) is not None:
                shape = (count, 2) if name == "coordinates" else (count,)
                kind = bool if name in ("candidates", "hubs_today") else np.float64
                object.__setattr__(self, name, frozen_array(given, shape, name, kind))
        raise_faults(self._faults())

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def has_one_off_costs(self) -> bool:
        return self.costs_to_open is not None or self.costs_to_close is not None

    def index(self, site: str) -> int:
        """The position of a site given by its id, or by a name that only one site has."""
        if site in self._positions:
            return self._positions[site]
        wanted = site.strip().casefold()
        for labels in (self.ids, self.names):
            matches = [position for position, label in enumerate(labels) if label.casefold() == wanted]
            if len(matches) == 1:
                return matches[0]
            if matches:
                choices = ", ".join(f'"{self.ids[position]}"' for position in matches)
                raise InputError(f'"{site}" names several sites. Use one of the ids {choices}.')
        raise InputError(f'"{site}" is not in the site list.{did_you_mean(site, self.ids + self.names)}')

    def periods_covered(self, figure: str) -> float:
        """How many of the flows' periods the "capacities" or "opening_costs" are for: 1 unless both are known."""
        return periods_covered(self.per.get(figure, ""), self.per.get("flows", "")) or 1.0

    def distances(self) -> Matrix:
        """Great-circle kilometres between geographic sites, or straight lines in the units of x and y."""
        every = np.arange(len(self))
        return self.distance(every[:, None], every)

    def distance(self, starts: ArrayLike, ends: ArrayLike) -> Matrix:
        """The same between sites given by position, in arrays that broadcast."""
        if self.coordinates is None:
            raise InputError("Distances need coordinates. Add a sites file with lat, lon or x, y.")
        starts, ends = np.asarray(starts), np.asarray(ends)
        if not self.geographic:
            x, y = self.coordinates.T
            return np.hypot(x[starts] - x[ends], y[starts] - y[ends])
        lon, lat = np.radians(self.coordinates.T)
        width = np.cos(lat)
        haversine = (
            np.sin((lat[starts] - lat[ends]) / 2) ** 2
            + width[starts] * width[ends] * np.sin((lon[starts] - lon[ends]) / 2) ** 2
        )
        return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {site: position for position, site in enumerate(self.ids)}

    def _faults(self) -> Iterator[str]:
        if self.coordinates is not None and not np.isfinite(self.coordinates).all():
            yield "The sites' coordinates must all be finite numbers."
        for name, label in SITE_FIGURES.items():
            if (values := getattr(self, name)) is not None:
                if name != "capacities" and np.isinf(values).any():
                    yield f"Each site's {label} must be a finite number."
                for site in np.flatnonzero(values < 0)[:SITES_NAMED]:
                    yield f'The {label} of "{self.ids[site]}" is negative.'


def site_mask(sites: Sites, chosen: Iterable[str], purpose: str) -> Mask:
    """True at each chosen site. All unknown sites are reported together, under `purpose`."""
    mask = np.zeros(len(sites), dtype=bool)
    faults = []
    for site in chosen:
        try:
            mask[sites.index(site)] = True
        except InputError as error:
            faults.append(f"{purpose}: {error}")
    raise_faults(faults)
    return mask


def name_list(sites: Sites, chosen: Iterable[int]) -> str:
    """The first few names, for a message."""
    names = [sites.names[site] for site in chosen]
    more = f" and {len(names) - SITES_NAMED:,} more" if len(names) > SITES_NAMED else ""
    return ", ".join(names[:SITES_NAMED]) + more
