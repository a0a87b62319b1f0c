"""Sites placed by their postcodes, once it is clear in which country each lies."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from fuzzyhub.core.base.notices import Notice, Option
from fuzzyhub.io.reading.names import counted, quoted
from fuzzyhub.io.reading.options import Question
from fuzzyhub.io.reading.places import gazetteer, postcodes
from fuzzyhub.io.reading.places.gazetteer import Place
from fuzzyhub.io.reading.places.placing import Match
from fuzzyhub.io.reading.places.postcodes import Centre, Written

_TOWN_KM = 60
# A country is the file's if it has this share of the codes. Bare numbers need this many to prove it.
_NEARLY_ALL, _ENOUGH_NUMBERS = 0.9, 5


@dataclass
class Placing:
    """The matches by position. `doubt` is what to ask if the others cannot be placed by name."""

    matches: dict[int, Match] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    doubt: Question | None = None

    def note(self, cause: str) -> None:
        self.notices.append(Notice(cause))

    def warn(self, cause: str, *options: Option) -> None:
        self.notices.append(Notice(cause, "", "warning", options))


def place_by_postcode(
    ids: Sequence[str], texts: Mapping[str, Sequence[str]], blank: list[int], country: str, is_needed: bool
) -> Placing:
    """`texts` are each site's name and the parts of its address. `country` is the one that the planner stated."""
    written = _written(ids, texts, blank, country, is_needed)
    if not written:
        return Placing()
    fits = postcodes.look_up({own.code for own in written.values()})
    countries = {site: _stated_country(own, texts, site) or country for site, own in written.items()}
    countries |= _countries_of_towns({site: own for site, own in written.items() if not countries[site]}, fits)
    placing = Placing()
    if still_open := [own for site, own in written.items() if not countries[site]]:
        common = _common_country(still_open, fits, set(countries.values()), placing)
        for site, own in written.items():
            is_unique = own.is_telling and len(fits[own.code]) == 1 and not (common and own.code.isdecimal())
            countries[site] = countries[site] or (next(iter(fits[own.code])) if is_unique else common)
    if areas := _areas(written, countries):
        placing.matches = {site: _match(ids[site], centre) for site, centre in areas.items()}
        placing.note(f"{counted(len(areas), 'site')} placed in the middle of all the postcodes that start so.")
        return placing
    centres = {
        site: centre
        for site, own in written.items()
        if countries[site] and (centre := _centre(own, countries[site], fits[own.code]))
    }
    listed = sum(centre.country in fits[written[site].code] for site, centre in centres.items())
    listed += sum(
        own.is_telling and bool(own.country) and not fits[own.code] for own in map(written.get, centres) if own
    )
    if 2 * listed < len(written) and not any(texts["postcode"]):
        return Placing(doubt=placing.doubt)  # The labels only look like postcodes.
    placing.matches = {site: _match(ids[site], centre) for site, centre in centres.items()}
    _explain(placing, [(written[site].code, centre) for site, centre in centres.items()], fits)
    return placing


def _match(site: str, centre: Centre) -> Match:
    return Match(site, Place("postcode", centre.code, "", centre.country, centre.lon, centre.lat, 0, True))


def _areas(written: Mapping[int, Written], countries: Mapping[int, str]) -> dict[int, Centre]:
    """Codes that all have two or three digits are the first digits of longer ones, where the country has such."""
    length = max(len(own.code) for own in written.values())
    if length > 3 or not all(own.code.isdecimal() and countries[site] for site, own in written.items()):
        return {}
    found = {site: postcodes.area(own.code.zfill(length), countries[site]) for site, own in written.items()}
    return {site: centre for site, centre in found.items() if centre}


def _written(
    ids: Sequence[str], texts: Mapping[str, Sequence[str]], blank: list[int], country: str, is_needed: bool
) -> dict[int, Written]:
    """A column's codes, or those in the labels. Numbers alone count only if nothing else could place the sites."""
    written = {}
    for site in blank:
        city, code = texts["city"][site], texts["postcode"][site]
        own = postcodes.in_column(code) if code else postcodes.in_label(city or ids[site])
        own = own or (None if city else postcodes.in_label(texts["name"][site]))
        if not own and not city and country and re.fullmatch(r"\d{3,9}|[A-Z]{1,2}\d[A-Z\d]?", ids[site]):
            own = Written(ids[site], is_telling=False)
        if own:
            written[site] = own._replace(town=own.town or (city if code else ""))
    towns = gazetteer.known_names({own.town.partition(",")[0] for own in written.values()} - {""})
    are_wanted = (is_needed or bool(country)) and 2 * len(written) > len(blank)
    return {
        site: own._replace(is_telling=own.is_telling or own.town.partition(",")[0] in towns)
        for site, own in written.items()
        if own.is_telling or own.town.partition(",")[0] in towns or (are_wanted and (towns or not own.town))
    }


def _stated_country(own: Written, texts: Mapping[str, Sequence[str]], site: int) -> str:
    """After a town, "CA" is California, and "Germany" or "FR" a country."""
    region = own.town.partition(", ")[2]
    if stated := gazetteer.country_code(texts["country"][site]) or gazetteer.country_code(own.country):
        return stated
    is_american = own.code.isdecimal() and gazetteer.is_american_state(texts["state"][site] or region)
    return "US" if is_american and region != "DE" else gazetteer.country_code(region)


def _countries_of_towns(written: Mapping[int, Written], fits: Mapping[str, Mapping[str, Centre]]) -> dict[int, str]:
    """Of the countries that a code fits, the one in which it lies at the town beside it."""
    towns = gazetteer.look_up({own.town for own in written.values()} - {""})
    countries = {}
    for site, own in written.items():
        for town in towns.get(own.town, ()):
            centre = fits[own.code].get(town.country)
            if centre and gazetteer.km_between(np.array(centre[2:]), np.array([town.lon, town.lat])) < _TOWN_KM:
                countries[site] = town.country
    return countries


def _common_country(
    written: list[Written], fits: Mapping[str, Mapping[str, Centre]], elsewhere: set[str], placing: Placing
) -> str:
    """The one country that has nearly all the codes. If there is none, or several, that is the placing's doubt."""
    codes, are_telling = list(dict.fromkeys(own.code for own in written)), any(own.is_telling for own in written)
    counts = Counter(country for code in codes for country in fits[code])
    as_written = {c for code in codes for c, centre in fits[code].items() if not _lost_zero(code, centre)} | elsewhere
    counts = Counter({country: count for country, count in counts.items() if country in as_written}) or counts
    most = max(counts.values(), default=0)
    best = [country for country, count in counts.items() if count == most]
    best = [country for country in best if country in elsewhere] or best
    best = [country for country in best if country not in map(postcodes.PARENTS.get, best)]
    has_nearly_all = most >= _NEARLY_ALL * len(codes)
    are_proven = len(codes) >= _ENOUGH_NUMBERS and np.ptp([int(c) for c in codes if c.isdecimal()] or [0]) > 10_000
    if len(best) == 1 and has_nearly_all and (are_telling or are_proven):
        if any(len(fits[code]) > 1 for code in codes):
            placing.warn(f"The postcodes were taken to be in {best[0]}, which they fit best.", Option("country", "CC"))
        return best[0]
    if counts and (are_telling or has_nearly_all):
        example = max(codes, key=lambda code: len(fits[code]))
        text = f'The postcode "{example}" fits several countries. In which do the codes lie?'
        if not are_telling:
            text = f'Sites such as "{example}" have no coordinates. If they are no postcodes, add a table of sites or '
            text += "costs. If they are, in which country?"
        offered = sorted(counts, key=lambda country: (-counts[country], -gazetteer.country(country).population))
        placing.doubt = Question(text, "country", {code: gazetteer.country(code).name for code in offered})
    return ""


def _centre(own: Written, country: str, fits: Mapping[str, Centre]) -> Centre | None:
    """A long form such as a Jersey code has its own country, whatever is stated."""
    if country in fits:
        return fits[country]
    if len(fits) == 1 and not own.code.isdecimal():
        return next(iter(fits.values()))
    return postcodes.neighbour(own.code, country)


def _lost_zero(code: str, centre: Centre) -> bool:
    return centre.code.startswith("0") and len(centre.code) - len(centre.code.lstrip("0")) > len(code) - len(
        code.lstrip("0")
    )


def _explain(placing: Placing, placed: list[tuple[str, Centre]], fits: Mapping[str, Mapping[str, Centre]]) -> None:
    if not placed:
        return
    countries = Counter(centre.country for _, centre in placed)
    coarseness = ", ".join(f"{postcodes.spacing_km(code)} km in {code}" for code, _ in countries.most_common(8))
    cut = next((f' Of "{code}", only "{c.code}" is known.' for code, c in placed if len(c.code) < len(code)), "")
    placing.note(
        f"{counted(len(placed), 'site')} placed at the centres of their postcodes, from GeoNames. "
        f"From one centre to the next is typically {coarseness}, and more in the countryside.{cut}"
    )
    if restored := {code: centre.code for code, centre in placed if _lost_zero(code, centre)}:
        placing.warn(
            f"A leading zero that a spreadsheet dropped was restored in {counted(len(restored), 'postcode')}: "
            f"{quoted(restored.values())}."
        )
    if unlisted := dict.fromkeys(code for code, centre in placed if centre.country not in fits[code]):
        placing.warn(f"Postcodes that are not listed stand at the nearest number: {quoted(unlisted)}.")
