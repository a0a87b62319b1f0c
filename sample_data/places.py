"""Real cities for the invented samples, from the GeoNames extract that FuzzyHub ships."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fuzzyhub.core.base.arrays import Matrix
from fuzzyhub.core.data.sites import Sites
from fuzzyhub.io.reading.places.gazetteer import EXTRACT, places_named


def cities(named: Sequence[tuple[str, str]], by: str = "country") -> pd.DataFrame:
    """The largest city of each name in its country or state."""
    rows = []
    for name, region in named:
        found = [place for place in places_named(name) if place.kind == "city" and getattr(place, by) == region]
        city = max(found, key=lambda place: place.population)
        rows.append({"id": name, by: region, "lat": city.lat, "lon": city.lon, "population": city.population})
    return pd.DataFrame(rows)


def largest_cities(country: str, count: int, km_apart: float, left_out: Sequence[str]) -> pd.DataFrame:
    """Without those in the states that are `left_out`, or near a larger one."""
    table = pd.read_csv(EXTRACT, keep_default_na=False)
    table = table[(table["kind"] == "city") & (table["country"] == country) & ~table["state"].isin(left_out)]
    table = table.nlargest(8 * count, "population").drop_duplicates("name").rename(columns={"name": "id"})
    near_a_larger = np.tril(km_among(table) < km_apart, -1).any(axis=1)
    return table.iloc[np.flatnonzero(~near_a_larger)].head(count)


def km_among(sites: pd.DataFrame) -> Matrix:
    return Sites(tuple(sites["id"]), coordinates=sites[["lon", "lat"]].to_numpy(), geographic=True).distances()
