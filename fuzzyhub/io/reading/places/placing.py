"""Sites without coordinates, placed by their names."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fuzzyhub.core.errors import InputError
from fuzzyhub.io.reading.names import loose_key
from fuzzyhub.io.reading.places import gazetteer
from fuzzyhub.io.reading.places.gazetteer import Place

_POINT = re.compile(r"\s*([-+]?\d+(?:\.\d+)?)\s*[,; ]\s*([-+]?\d+(?:\.\d+)?)\s*")
_FACILITY = re.compile(r"\b(dc|hub|depot|plant|factory|warehouse|branch|store|terminal)\b", re.IGNORECASE)
_SAME_PLACE_KM = 50
# A match is in doubt unless it outweighs every distant rival by this factor.
_CLEAR_LEAD = 3
_RIVALS_OFFERED = 5
_WELL_KNOWN = 100_000


@dataclass(frozen=True)
class Match:
    """Where a site was placed, if anywhere, and the places that it could be instead."""

    site: str
    place: Place | None
    rivals: tuple[Place, ...] = ()
    in_doubt: bool = False


def place_sites(ids: Sequence[str], names: Sequence[str], regions: Sequence[Sequence[str]]) -> list[Match]:
    """Match each site by its name or else its id. The other sites' countries settle a shared name."""
    found = gazetteer.look_up(spelling for label in {*ids, *names} for spelling, _ in _spellings(label))
    are_codes = 2 * sum(bool(re.fullmatch("[A-Za-z]{3}", id_)) for id_ in ids) > len(ids)
    candidates = []
    for id_, name, within in zip(ids, names, regions, strict=True):
        by_id = _candidates(id_, within, found)
        by_name = _candidates(name, within, found)
        # A code beside a name may be the planner's own, so it counts only if the name agrees or is unknown.
        airports = [place for place in by_id if place.kind == "airport" and are_codes and _is_near(place, by_name)]
        candidates.append(airports or by_name or by_id)
    kinds = Counter(kind for places in candidates for kind in {place.kind for place in places})
    weights = [np.array([_weight(place, kinds, len(ids)) for place in places]) for places in candidates]
    votes = [_votes(places, weight) for places, weight in zip(candidates, weights, strict=True)]
    countries: Counter[str] = sum(votes, Counter())
    matches = []
    for id_, places, weight, own in zip(ids, candidates, weights, votes, strict=True):
        shares = np.array([countries[place.country] - own[place.country] for place in places]) / max(len(ids) - 1, 1)
        matches.append(_best(id_, places, weight * (0.001 + shares**2)))
    return _doubting_strays(matches)


def answer_for(place: Place) -> str:
    """What to state in order to get a place: its label if that leaves no doubt, otherwise its coordinates."""
    found = place_sites([place.label], [place.label], [()])[0]
    is_found = found.place and (found.place.lon, found.place.lat) == (place.lon, place.lat) and not found.in_doubt
    return place.label if is_found else f"{place.lat},{place.lon}"


def stated_place(site: str, where: str) -> Match:
    """The planner's own correction: "latitude, longitude", or a name such as "Portland, ME"."""
    if found := _POINT.fullmatch(where):
        lat, lon = float(found[1]), float(found[2])
        if abs(lat) > 90 or abs(lon) > 180:
            raise InputError(f'The place "{where}" for "{site}" is off the globe. Give the latitude first.')
        return Match(site, Place("point", f"{lat:g}, {lon:g}", "", "", lon, lat, 0, True))
    match = place_sites([where], [where], [()])[0]
    if match.place is None:
        raise InputError(f'The place "{where}" for "{site}" is not in the gazetteer. Give its latitude, longitude.')
    return Match(site, match.place, match.rivals, match.in_doubt)


def _doubting_strays(matches: list[Match]) -> list[Match]:
    """A small town abroad, when nearly all sites are in one country, may be a namesake of an unlisted place."""
    countries = Counter(match.place.country for match in matches if match.place)
    if max(countries.values(), default=0) < max(3, 0.75 * len(matches)):
        return matches

    def is_stray(place: Place | None) -> bool:
        if place is None or place.kind != "city" or countries[place.country] > 1:
            return False
        return place.population < (_WELL_KNOWN if place.own_name else 10 * _WELL_KNOWN)

    return [
        replace(match, in_doubt=True) if is_stray(match.place) and "," not in match.site else match for match in matches
    ]


def _spellings(label: str) -> list[tuple[str, list[str]]]:
    """A label as it stands, then as a name and its regions: "Portland, OR", "Lyon (FR)", "Leeds DC"."""
    name, *regions = [part for part in re.split(r"\s*[,(/)]\s*", label) if part] or [label]
    spellings = [(label, []), (name, regions)]
    if found := re.fullmatch(r"(.+) ([A-Z]{2})", label):
        spellings.append((found[1], [found[2]]))
    return [*spellings, (_FACILITY.sub("", name), regions)]


def _candidates(label: str, within: Sequence[str], found: dict[str, list[Place]]) -> list[Place]:
    for spelling, regions in _spellings(label):
        places = [
            place
            for place in found[spelling]
            if (place.kind == "country" and "(" in label and len(spelling) > 3)
            or all(_lies_in(place, region) for region in regions)
        ]
        for region in within:
            places = [place for place in places if _lies_in(place, region)] or places
        if places:
            return places
    return []


def _lies_in(place: Place, region: str) -> bool:
    return loose_key(region) in gazetteer.region_keys(place.state, place.country)


def _weight(place: Place, kinds: Counter[str], site_count: int) -> float:
    """Larger places are likelier. Countries, states and airports are, too, where most sites could be one."""
    if place.kind == "city":
        return max(place.population, 1) * (1 if place.own_name else 0.05)
    is_usual = kinds[place.kind] > 0.8 * site_count and (place.kind != "state" or kinds["state"] > kinds["city"])
    return 1e12 if is_usual else 1


def _votes(places: list[Place], weights: np.ndarray) -> Counter[str]:
    votes: Counter[str] = Counter()
    for place, share in zip(places, weights / weights.sum() if places else (), strict=True):
        votes[place.country] += share
    return votes


def _is_near(place: Place, others: list[Place]) -> bool:
    return not others or bool((_km_from(place, others) < 2 * _SAME_PLACE_KM).any())


def _km_from(place: Place, others: list[Place]) -> np.ndarray:
    return gazetteer.km_between(np.array([[place.lon, place.lat]]), np.array([[p.lon, p.lat] for p in others]))


def _best(site: str, places: list[Place], weights: np.ndarray) -> Match:
    if not places:
        return Match(site, None)
    order = np.argsort(-weights, kind="stable")
    best = places[order[0]]
    distant = order[_km_from(best, places)[order] > _SAME_PLACE_KM][:_RIVALS_OFFERED]
    in_doubt = len(distant) > 0 and weights[order[0]] < _CLEAR_LEAD * weights[distant[0]]
    return Match(site, best, tuple(places[index] for index in distant), bool(in_doubt))
