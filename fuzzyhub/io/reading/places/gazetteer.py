"""Cities, airports and countries by name, offline. gazetteer.txt credits the sources."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from fuzzyhub.core.base.arrays import Matrix, Vector
from fuzzyhub.core.data.sites import EARTH_RADIUS_KM
from fuzzyhub.io.reading.names import loose_key

EXTRACT = Path(__file__).with_name("gazetteer.csv.gz")


class Place(NamedTuple):
    """`kind` is city, airport, postcode, state or country. `own_name` is false for a match on another of its names."""

    kind: str
    name: str
    state: str
    country: str
    lon: float
    lat: float
    population: int
    own_name: bool

    @property
    def label(self) -> str:
        return ", ".join(filter(None, (self.name, self.state, "" if self.kind == "country" else self.country)))


def look_up(names: Iterable[str]) -> dict[str, list[Place]]:
    """The places that go by each name, ignoring case, accents and punctuation."""
    keys = {name: loose_key(name) for name in names}
    if not keys:
        return {}
    table, all_keys, rows = _load()
    hits = np.flatnonzero(pc.is_in(all_keys, pa.array(set(keys.values()) - {""}, pa.string())))
    found = defaultdict(list)
    for key, row in zip(all_keys.take(hits).to_pylist(), table.take(rows[hits]).to_pylist(), strict=True):
        own_name = row.pop("keys").split("|")[0] == key
        found[key].append(Place(**row, own_name=own_name))
    return {name: found.get(key, []) for name, key in keys.items()}


@lru_cache(maxsize=1024)
def places_named(name: str) -> list[Place]:
    return look_up([name])[name]


def region_key(name: str, kind: str) -> str:
    """One key for "OR" and "Oregon", or for "DE" and "Germany"."""
    return next((loose_key(place.name) for place in places_named(name) if place.kind == kind), loose_key(name))


def country(code: str) -> Place:
    unknown = Place("country", code, "", code, 0, 0, 0, True)
    return next((place for place in places_named(code) if place.kind == "country"), unknown)


def country_code(name: str) -> str:
    """The two letters of a country given by any of its names or codes, or "" if it is none."""
    return next((place.country for place in places_named(name) if place.kind == "country"), "") if name else ""


def is_american_state(name: str) -> bool:
    return bool(name) and any(place.kind == "state" and place.state for place in places_named(name))


def people_near(place: Place, km: float) -> int:
    """The population of the cities within some distance."""
    table = _load()[0]
    is_near = _km(_all_directions() @ _directions(np.array([place.lon, place.lat]))) < km
    return pc.sum(table.filter(is_near).filter(pc.field("kind") == "city")["population"], min_count=0).as_py()


def known_names(names: Iterable[str]) -> set[str]:
    return {name for name, places in look_up(names).items() if any(place.kind != "airport" for place in places)}


@cache
def region_keys(state: str, country: str) -> frozenset[str]:
    """What may follow a city's name to say where it is: the codes and names of its country and US state."""
    table = _load()[0]
    regions = table.filter(
        (pc.field("country") == country)
        & ((pc.field("kind") == "country") | ((pc.field("kind") == "state") & (pc.field("state") == (state or "none"))))
    )
    return frozenset(key for keys in regions["keys"].to_pylist() for key in keys.split("|"))


def km_between(first: Matrix, second: Matrix) -> Vector:
    """Great-circle distances between (longitude, latitude) points, row by row."""
    return _km((_directions(first) * _directions(second)).sum(axis=-1))


def km_to_nearest_place(points: Matrix) -> Vector:
    return _km(np.array([(_all_directions() @ direction).max() for direction in _directions(points)]))


@cache
def _all_directions() -> Matrix:
    table = _load()[0]
    return _directions(np.column_stack([table["lon"].to_numpy(), table["lat"].to_numpy()]))


def _directions(points: Matrix) -> Matrix:
    lon, lat = np.radians(points).T
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def _km(cosines: Vector) -> Vector:
    return EARTH_RADIUS_KM * np.arccos(np.clip(cosines, -1, 1))


@cache
def _load() -> tuple[pa.Table, pa.Array, np.ndarray]:
    """The places, all their names as keys, and the row of each key."""
    table = pyarrow.csv.read_csv(EXTRACT, pyarrow.csv.ReadOptions(use_threads=False)).combine_chunks()
    keys = pc.split_pattern(table["keys"].chunk(0), "|")
    return table, keys.flatten(), pc.list_parent_indices(keys).to_numpy()
