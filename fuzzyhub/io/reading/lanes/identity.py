"""The step that decides what a site is: which mentions of one label are one site, and what to call the others."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from fuzzyhub.io.reading.names import alike, loose_key, name_key, quoted
from fuzzyhub.io.reading.places.gazetteer import region_key
from fuzzyhub.io.reading.tables.table import FAULTS_NAMED, Table

# About 50 km.
SAME_PLACE_DEGREES = 0.5
# What may tell namesakes apart, in the order in which it is tried as an addition to their label.
_TELLING = ("name", "city", "state", "region", "country", "postcode", "id")


@dataclass(eq=False)
class Mention:
    """One way in which rows name a site. `facts` are its name and the parts of its address, where not blank."""

    label: str
    label_part: str
    # What the header calls the sites at this end, such as "Warehouse".
    party: str
    end: str
    facts: dict[str, str]
    point: tuple[float, float] | None = None


@dataclass(eq=False)
class Site:
    label: str
    id: str
    mentions: list[Mention] = field(default_factory=list)
    facts: dict[str, str] = field(default_factory=dict)
    place: dict[str, str] = field(default_factory=dict)
    point: tuple[float, float] | None = None
    ends: set[str] = field(default_factory=set)

    def add(self, mention: Mention, place: dict[str, str]) -> None:
        self.mentions.append(mention)
        self.facts, self.place = mention.facts | self.facts, place | self.place
        self.point = self.point or mention.point
        self.ends.add(mention.end)


def identify(table: Table, mentions: Sequence[Mention]) -> list[Site]:
    """The site of each mention."""
    groups = defaultdict(list)
    for mention in mentions:
        groups[name_key(mention.label)].append(mention)
    table.check_site_count(len(groups))
    namesakes = [_sites_of(table, key, group) for key, group in groups.items()]
    _give_ids(table, namesakes)
    sites = [site for group in namesakes for site in group]
    table.check_site_count(len(sites))
    _note_merges(table, sites)
    site_of = {mention: site for site in sites for mention in site.mentions}
    return [site_of[mention] for mention in mentions]


def _sites_of(table: Table, key: str, mentions: list[Mention]) -> list[Site]:
    if len(mentions) == 1:
        only = mentions[0]
        return [Site(only.label, only.label, mentions, only.facts, point=only.point, ends={only.end})]
    varying = [part for part in _TELLING[1:] if len({m.facts[part] for m in mentions if part in m.facts}) > 1]
    places = [_place(mention, varying) if table.options.namesakes != "merge" else {} for mention in mentions]
    has_gaps = len({frozenset(place) for place in places}) > 1
    sites: list[Site] = []
    at_place: dict[tuple[str, ...], list[Site]] = defaultdict(list)
    for mention, place in zip(mentions, places, strict=True):
        exact = at_place[tuple(map(":".join, place.items()))]
        near = exact or (sites if has_gaps else [])
        site = next((site for site in near if _is_same(table, key, site, mention, place)), None)
        if site is None:
            sites.append(site := Site(mentions[0].label, mentions[0].label))
            table.check_site_count(len(sites))
        if site not in exact:
            exact.append(site)
        site.add(mention, place)
    return sites


def _place(mention: Mention, parts: list[str]) -> dict[str, str]:
    """The parts of an address as keys. A town has many postcodes, and a postcode several towns."""
    place = {}
    for part in (part for part in parts if part in mention.facts):
        text = mention.facts[part]
        if part == "postcode":
            place[part] = loose_key(text.split("-")[0]).zfill(5 * text.isdecimal())
            if mention.label_part == "city":
                place[part] = loose_key(text)[:2]
        elif part in ("state", "country"):
            place[part] = region_key(text, part)
        elif (mention.label_part, part) not in (("postcode", "city"), ("id", "region")):
            place[part] = loose_key(text)
    return place


def _is_same(table: Table, key: str, site: Site, mention: Mention, place: dict[str, str]) -> bool:
    if table.options.namesakes == "merge":
        return True
    if any(site.place.get(part, own) != own for part, own in place.items()) or _lie_apart(site, mention):
        return False
    is_other_end = mention.end not in site.ends
    if is_other_end and key in table.beside.shared_ids:
        return False
    shares_a_place = bool(site.point and mention.point) or bool({"city", "postcode"} & {*site.facts} & {*mention.facts})
    names = site.facts.get("name"), mention.facts.get("name")
    if shares_a_place or (names[0] and names[1] and alike(names[0], names[1])):
        return True
    if names[0] and names[1]:
        if is_other_end or table.options.namesakes == "split":
            return False
        choices = {"split": "different sites", "merge": "one site under several names"}
        text = f'"{mention.label}" comes with both "{names[0]}" and "{names[1]}". What are they, and the like?'
        raise table.question(text, "namesakes", choices)
    # Warehouses and stores each count from 1, unless a list of all sites says otherwise.
    parties = {site.mentions[0].party, mention.party}
    return not (is_other_end and key.isdecimal() and len(parties - {""}) == 2 and key not in table.beside.known_sites)


def _lie_apart(site: Site, mention: Mention) -> bool:
    if not site.point or not mention.point or mention.label_part in ("region", "state", "country"):
        return False
    return max(abs(site.point[0] - mention.point[0]), abs(site.point[1] - mention.point[1])) > SAME_PLACE_DEGREES


def _give_ids(table: Table, groups: list[list[Site]]) -> None:
    """Namesakes become "Warehouse 1" and "Store 1", or "Portland, Oregon" and "Portland, Maine"."""
    split = [group for group in groups if len(group) > 1]
    by_party = any(_are_parties(group) for group in split)
    for site in (site for group in groups for site in group if site.label.isdecimal() and len(site.ends) == 1):
        with_party = f"{site.mentions[0].party} {site.label}".strip()
        if by_party or name_key(with_party) in table.beside.known_sites:
            site.id = with_party
    taken = Counter(name_key(site.id) for group in groups for site in group)
    for group in split:
        clashing = [site for site in group if taken[name_key(site.id)] > 1]
        for site, addition in zip(clashing, _additions(clashing), strict=True):
            site.id = f"{site.id}, {addition}" if addition else site.id
            while addition and taken[name_key(site.id)]:
                site.id += "*"
            taken[name_key(site.id)] += 1
    for group in split[:FAULTS_NAMED]:
        shown = quoted(_with_name(site) for site in group)
        cause = f'"{group[0].label}" was read as {len(group)} sites, {shown}. They can be merged.'
        table.warn(cause, table.option("namesakes", "merge"))
    if len(split) > FAULTS_NAMED:
        table.warn(f"{len(split) - FAULTS_NAMED:,} more labels stand for several sites each.")


def _with_name(site: Site) -> str:
    name = site.facts.get("name", "")
    return site.id if name in site.id else f"{site.id} ({name})"


def _are_parties(group: list[Site]) -> bool:
    return group[0].label.isdecimal() and len({site.mentions[0].party for site in group} - {""}) > 1


def _additions(sites: list[Site]) -> list[str]:
    """The first fact in which all the namesakes differ."""
    options = [[site.facts.get(part, "") for site in sites] for part in _TELLING]
    varying = [texts for texts in options if len(set(texts)) > 1]
    options.append([", ".join(filter(None, texts)) for texts in zip(*varying, strict=True)])
    options.append(["{1:g} {0:g}".format(*site.point) if site.point else "" for site in sites])
    options.append([min(site.ends) for site in sites])
    numbers = [str(number + 1) for number in range(len(sites))]
    return next((texts for texts in options if len(set(map(name_key, texts))) == len(sites)), numbers)


def _note_merges(table: Table, sites: list[Site]) -> None:
    repeated = [site for site in sites if len(site.mentions) > 1]
    if spellings := dict.fromkeys(m.label for site in repeated for m in site.mentions if m.label != site.label):
        table.note(f"spellings that differ only in case or spacing were taken as one site: {quoted(spellings)}.")
    for part, what in (("name", "names"), ("city", "cities"), ("postcode", "postcodes")):
        facts = ((site, dict.fromkeys(m.facts[part] for m in site.mentions if part in m.facts)) for site in repeated)
        if mixed := [(site, texts) for site, texts in facts if len(set(map(name_key, texts))) > 1]:
            others = f" The same holds for {quoted(site.id for site, _ in mixed[1:])}." if mixed[1:] else ""
            table.warn(f'"{mixed[0][0].id}" was kept as one site, with the {what} {quoted(mixed[0][1])}.{others}')
    if any(len({mention.point for mention in site.mentions} - {None}) > 1 for site in repeated):
        table.warn("some sites come with several coordinates. One point was kept for each, so check the map.")
