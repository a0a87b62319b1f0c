"""Sites without coordinates, placed by their names."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.io.reading.names import loose_key
from fuzzyhub.io.reading.places import gazetteer
from fuzzyhub.io.reading.places.gazetteer import Place

_POINT = re.compile(r"\s*([-+]?\d+(?:\.\d+)?)\s*[,; ]\s*([-+]?\d+(?:\.\d+)?)\s*")
_FACILITY = re.compile(r"\b(dc|hub|depot|plant|factory|warehouse|branch|store|terminal)\b", re.IGNORECASE)
_SAME_PLACE_KM = 50
_SERVED_KM = 70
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
    # FRA, POL and ITA are airports too.
    are_countries = are_codes and all(any(place.kind == "country" for place in found[id_]) for id_ in ids)
    candidates = []
    for id_, name, within in zip(ids, names, regions, strict=True):
        by_id = _candidates(id_, within, found)
        by_name = _candidates(name, within, found)
        countries_by_id = [place for place in by_id if place.kind == "country" and are_countries]
        # A code beside a name may be the planner's own, so it counts only if the name agrees or is unknown.
        airports = [place for place in by_id if place.kind == "airport" and are_codes and _is_near(place, by_name)]
        candidates.append(countries_by_id or airports or by_name or by_id)
    kinds = Counter(kind for places in candidates for kind in {place.kind for place in places})
    weights = [np.array([_weight(place, kinds, len(ids)) for place in places]) for places in candidates]
    votes = [_votes(places, weight) for places, weight in zip(candidates, weights, strict=True)]
    countries: Counter[str] = sum(votes, Counter())
    matches = []
    for id_, places, weight, own in zip(ids, candidates, weights, votes, strict=True):
        shares = np.array([countries[place.country] - own[place.country] for place in places]) / max(len(ids) - 1, 1)
        matches.append(_best(id_, places, weight * (0.001 + shares**2)))
    countries_found = Counter(match.place.country for match in matches if match.place)
    return [
        replace(match, in_doubt=True) if _is_unlikely(match, within, countries_found) else match
        for match, within in zip(matches, regions, strict=True)
    ]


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


def _is_unlikely(match: Match, regions: Sequence[str], countries: Counter[str]) -> bool:
    """Whether a match may be just a namesake of a place that the gazetteer lacks."""
    place = match.place
    if place is None or "," in match.site:
        return False
    states = list(filter(gazetteer.is_american_state, regions)) if place.country == "US" else []
    if states:
        return not any(_lies_in(place, state) for state in states)
    if any(_lies_in(place, region) for region in regions):
        return False
    if any(map(_names_a_country, regions)):
        return True
    if countries[place.country] > 1 or countries.total() < 2:
        return False
    is_abroad = max(countries.values()) >= max(3, 0.75 * countries.total())
    if place.kind == "airport":
        # Nearly any three letters are an airstrip somewhere, so a planner's own codes would match too.
        return gazetteer.people_near(place, _SERVED_KM) < _WELL_KNOWN * (30 if is_abroad else 5)
    return place.kind == "city" and is_abroad and place.population < _WELL_KNOWN * (1 if place.own_name else 10)


def _names_a_country(region: str) -> bool:
    """Short codes do not count, since a province or a canton may share one with a country."""
    return len(region) > 3 and any(place.kind == "country" for place in gazetteer.places_named(region))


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
