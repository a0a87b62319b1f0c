"""Coordinates for the sites that have none."""

from collections.abc import Mapping, Sequence

import numpy as np

from fuzzyhub.core.base.arrays import Matrix
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Notice, Option
from fuzzyhub.core.data.sites import Sites
from fuzzyhub.io.reading.names import counted, quoted
from fuzzyhub.io.reading.options import Question, ReadOptions
from fuzzyhub.io.reading.places import gazetteer, postcodes
from fuzzyhub.io.reading.places.by_postcode import Placing, place_by_postcode
from fuzzyhub.io.reading.places.placing import Match, answer_for, place_sites, stated_place
from fuzzyhub.io.reading.places.witnesses import hear_witnesses
from fuzzyhub.io.reading.tables.vocabulary import PLACE_PARTS

_EXAMPLES = 5
_OTHERS_HEARD = 300


class NoDistances(InputError):
    """The flows are sound, but a table of costs or of sites must come with them."""


def match_places(
    sites: Sites, columns: Mapping[str, Sequence[str]], points: Matrix, options: ReadOptions, is_needed: bool
) -> Placing:
    """A match for each site that has no coordinates or that the planner has moved: by postcode, or else by name."""
    stated = {sites.index(site): where for site, where in options.places.items()}
    blank = [site for site in np.flatnonzero(np.isnan(points).any(axis=1)).tolist() if site not in stated]
    texts = {part: columns.get(part) or [""] * len(sites) for part in PLACE_PARTS} | {"name": sites.names}
    country = gazetteer.country_code(options.country or "")
    if options.country and not country:
        raise InputError(f'"{options.country}" is not a country. Give its two letters, such as DE or US.')
    placing = place_by_postcode(sites.ids, texts, blank, country, is_needed)
    if rest := [site for site in blank if site not in placing.matches]:
        # The other sites have a say in which country a shared name lies.
        others = sorted(set(range(len(sites))) - set(rest))[:_OTHERS_HEARD]
        placed = {site: match.place.country for site, match in placing.matches.items() if match.place}
        usual = country or (next(iter(placed.values())) if len(set(placed.values())) == 1 else "")
        asked = rest + [site for site in others if site not in placed]
        found = place_sites(
            [sites.ids[site] for site in asked],
            [_town(texts["city"][site] or sites.names[site]) for site in asked],
            [[*filter(None, (texts["region"][s], texts["state"][s], texts["country"][s] or usual))] for s in asked],
        )
        placing.matches |= dict(zip(rest, found, strict=False))
    placing.matches |= {site: stated_place(sites.ids[site], where) for site, where in stated.items()}
    hear_witnesses(sites.ids, texts, points, placing, options.trust, is_needed)
    placing.matches = dict(sorted(placing.matches.items()))
    if is_needed and placing.doubt and any(not match.place or match.in_doubt for match in placing.matches.values()):
        raise placing.doubt
    return placing


def _town(label: str) -> str:
    """Where "80999 München" has an unknown code, the town may still be known."""
    written = postcodes.in_label(label)
    return written.town if written and written.town else label


def require_certainty(matches: Sequence[Match], site_count: int) -> None:
    """Costs will rest on these places, so each must be found, and none may be in doubt."""
    unknown = [match.site for match in matches if match.place is None]
    if 2 * len(unknown) > site_count:
        cause = (
            f"There are no costs and no coordinates for {quoted(unknown)}, which the gazetteer does not know as "
            "cities, postcodes or airports. Add a costs table, or a sites table with lat, lon or x, y. "
            "If they are postcodes, name their country."
        )
        raise NoDistances(Notice(cause, options=[Option("country", "CC")]))
    if unknown:
        others = f" (nor are {quoted(unknown[1:])})" if len(unknown) > 1 else ""
        text = f'"{unknown[0]}" is not in the gazetteer{others}. Where is it? Give a nearby city, or coordinates.'
        raise Question(text, "places", key=unknown[0])
    for match in matches:
        if match.in_doubt and match.place:
            choices = {
                answer_for(place): f"{place.label}, {place.population:,} people" if place.population else place.label
                for place in (match.place, *match.rivals)
            }
            doubt = "Several places have that name." if match.rivals else "Its only match may be a namesake."
            raise Question(f'Where is "{match.site}"? {doubt}', "places", choices, key=match.site)


def placing_notice(matches: Sequence[Match]) -> Notice:
    """Names the matches, those that had rivals first."""
    shown = sorted(matches, key=lambda match: (not match.in_doubt, not match.rivals))[:_EXAMPLES]
    examples = "; ".join(f'"{match.site}" at {match.place.label}' for match in shown if match.place)
    countries = sorted({match.place.country for match in matches if match.place and match.place.country})
    return Notice(
        f"{counted(len(matches), 'site')} placed by name with the GeoNames gazetteer"
        f"{', in ' + ', '.join(countries) if countries else ''}: {examples}"
        f"{'; …' if len(matches) > _EXAMPLES else '.'} "
        "A wrong match can be corrected.",
        options=[Option("places", "WHERE", key="SITE")],
    )
