"""Whether a site's coordinates, its postcode and its town agree."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from fuzzyhub.core.base.arrays import Matrix, Vector
from fuzzyhub.core.base.notices import Option
from fuzzyhub.io.reading.names import loose_key, quoted
from fuzzyhub.io.reading.options import Question
from fuzzyhub.io.reading.places import gazetteer, postcodes
from fuzzyhub.io.reading.places.by_postcode import Placing
from fuzzyhub.io.reading.places.gazetteer import Place
from fuzzyhub.io.reading.places.placing import Match

_APART_KM = {"city": 150, "postcode": 150, "state": 1200}
# A smaller town may well have a namesake that the gazetteer lacks.
_WELL_KNOWN = 100_000


class _Clash(NamedTuple):
    site: int
    # What put the site where it stands, and the place at which the rest of its address lies.
    evidence: str
    rival: Place
    km: float


def hear_witnesses(
    ids: Sequence[str],
    texts: Mapping[str, Sequence[str]],
    points: Matrix,
    placing: Placing,
    trust: str | None,
    is_needed: bool,
) -> None:
    """Ask where they disagree, or move the sites in the `placing` as the planner has answered."""
    clashes = [] if trust == "given" else list(_clashes(texts, points, placing))
    if not clashes:
        return
    first, sites = clashes[0], quoted(ids[clash.site] for clash in clashes)
    if trust == "address":
        placing.matches |= {clash.site: Match(ids[clash.site], clash.rival) for clash in clashes}
        placing.warn(
            f"Where a site's details disagree, the rest of its address was followed: {sites}.", Option("trust", "given")
        )
        return
    others = f" The like holds for {quoted(ids[clash.site] for clash in clashes[1:])}." if clashes[1:] else ""
    doubt = (
        f'"{ids[first.site]}" is in {first.rival.label}, but lies {first.km:,.0f} km away by {first.evidence}.{others}'
    )
    if not is_needed:
        placing.warn(doubt, Option("trust", "address"))
        return
    choices = {"address": f"the address, {first.rival.label}", "given": first.evidence}
    raise Question(f"{doubt} Which is right?", "trust", choices)


def _clashes(texts: Mapping[str, Sequence[str]], points: Matrix, placing: Placing) -> Iterator[_Clash]:
    standing = {
        site: (points[site], f"the coordinates {points[site, 1]:g}, {points[site, 0]:g}", "")
        for site in np.flatnonzero(np.nan_to_num(points).any(axis=1)).tolist()
        if site not in placing.matches and (texts["city"][site] or texts["postcode"][site])
    }
    for site, match in placing.matches.items():
        if (place := match.place) and place.kind == "postcode" and texts["postcode"][site]:
            standing[site] = np.array([place.lon, place.lat]), f"the postcode {texts['postcode'][site]}", place.country
    towns = gazetteer.look_up({texts["city"][site] for site in standing} - {""})
    codes = {
        s: postcodes.in_column(texts["postcode"][s]).code
        for s in standing
        if not texts["city"][s] and s not in placing.matches
    }
    codes = {site: code for site, code in codes.items() if _country(texts, site)}
    centres = postcodes.look_up(set(codes.values())) if codes else {}
    for site, (point, evidence, country) in sorted(standing.items()):
        country = _country(texts, site) or country
        if site in codes and (centre := centres[codes[site]].get(country)):
            rivals = namesakes = [Place("postcode", centre.code, "", country, centre.lon, centre.lat, 0, True)]
        elif not texts["city"][site]:
            rivals = namesakes = _american_state(texts["state"][site], country)
        else:
            namesakes = [place for place in towns.get(texts["city"][site], ()) if place.kind == "city"]
            rivals = [place for place in namesakes if _is_surely_meant(place, texts["state"][site], country)]
        if (
            rivals
            and (_km(point, namesakes) > _APART_KM[rivals[0].kind]).all()
            and (country or _is_stray(point, rivals, points))
        ):
            rival = max(rivals, key=lambda place: place.population)
            yield _Clash(site, evidence, rival, float(_km(point, [rival])[0]))


def _country(texts: Mapping[str, Sequence[str]], site: int) -> str:
    return gazetteer.country_code(texts["country"][site])


def _american_state(state: str, country: str) -> list[Place]:
    """Alaska is too wide to say anything."""
    places = gazetteer.places_named(state) if state and country == "US" else []
    return [place for place in places if place.kind == "state" and place.state not in ("", "AK")]


def _is_surely_meant(place: Place, state: str, country: str) -> bool:
    """Most American names recur in several states."""
    if country not in ("", place.country) or not (place.own_name or country):
        return False
    if place.country == "US":
        return bool(state) and loose_key(state) in gazetteer.region_keys(place.state, "US")
    return place.population >= _WELL_KNOWN


def _is_stray(point: Vector, rivals: list[Place], points: Matrix) -> bool:
    """With no country to go by, the other sites are the third witness: the town lies nearer to them."""
    if rivals[0].state:
        return True
    middle = np.nanmedian(points, axis=0)
    return bool(2 * _km(middle, rivals).min() < gazetteer.km_between(middle, point))


def _km(point: Vector, places: list[Place]) -> Vector:
    return gazetteer.km_between(point[None], np.array([(place.lon, place.lat) for place in places]))
