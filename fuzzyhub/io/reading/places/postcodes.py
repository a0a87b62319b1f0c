"""The centres of postcodes, offline, and the ways in which a code is written. gazetteer.txt credits the source."""

import json
import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from functools import cache, lru_cache
from pathlib import Path
from statistics import median
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

EXTRACT = Path(__file__).with_name("postcodes.parquet")
STEPS_IN_A_DEGREE = 100
# Where only a code's first part is listed: the whole code, that part, and the countries that write it so.
_LONG_FORMS = (
    (re.compile(r"(\d{5})\d{4}"), r"\1", ("US", "PR", "VI", "GU")),
    (re.compile(r"([A-Z]{1,2}\d[A-Z\d]?)\d[A-Z]{2}"), r"\1", ("GB", "GG", "JE", "IM")),
    (re.compile(r"([A-Z]\d[A-Z])\d[A-Z]\d"), r"\1", ("CA",)),
    (re.compile(r"(\d{4})[A-Z]{2}"), r"\1", ("NL",)),
    (re.compile(r"([A-Z]\d[\dW])[A-Z][A-Z\d]{3}"), r"\1", ("IE",)),
    (re.compile(r"[A-Z](\d{4})[A-Z]{3}"), r"\1", ("AR",)),
    (re.compile(r"([A-Z]{3})\d{4}"), r"\1", ("MT",)),
    (re.compile(r"(\d{5})\d{3}"), r"\g<1>000", ("BR",)),
    (re.compile(r"AD(\d{3})"), r"\1", ("AD",)),
    (re.compile(r"[A-Z](\d{4})"), r"\1", ("AR",)),
)
# Planners file these territories' codes under the country whose post serves them.
PARENTS = {
    territory: parent
    for parent, territories in {
        "US": "PR VI GU AS MP MH FM PW",
        "FR": "RE GP MQ GF YT PM NC PF WF MC",
        "FI": "AX",
        "NO": "SJ",
        "DK": "FO GL",
        "IT": "SM VA",
        "CH": "LI",
        "AU": "CC CX NF",
    }.items()
    for territory in territories.split()
}
# These list only the first code of each town's range. A code shares so many digits with that one.
_RANGE_DIGITS = {"BR": 1, "CN": 2}
# The list lacks the city of Buenos Aires, whose codes run from 1000 to 1499.
_BUENOS_AIRES = re.compile(r"C?1[0-4]\d\d(?:[A-Z]{3})?"), -58.44, -34.61
_CAR_PLATES = {"D": "DE", "F": "FR", "A": "AT", "I": "IT", "B": "BE", "E": "ES", "L": "LU", "S": "SE", "N": "NO"}
_CAR_PLATES |= {"H": "HU", "P": "PT", "UK": "GB"}
_BRITISH = re.compile(r"[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2}")
_TELLING = (
    _BRITISH.pattern
    + r"|AD\d{3}|[A-Z]\d{4}[A-Z]{3}|[A-Z]\d[A-Z] ?\d[A-Z]\d|\d{4} ?[A-Z]{2}|\d{5}-\d{3,4}|\d{2}-\d{3}|\d{4}-\d{3}"
)
_CODE = rf"(?:(?P<prefix>[A-Z]{{1,2}})[- ](?=\d\d))?(?P<code>{_TELLING}|\d{{3}}-\d{{4}}|\d{{3}} \d\d|\d{{4,6}})"
_TOWN = r"(?P<town>[^\W\d]\D+?)"
_IN_A_LABEL = [
    re.compile(pattern)
    for pattern in (rf"{_CODE}(?:,? {_TOWN})?", rf".*, {_CODE},? {_TOWN}", rf"(?:.*?, )??{_TOWN},? {_CODE}")
]
# The place of the dash gives these countries away.
_DASHED = {(2, 3): "PL", (4, 3): "PT", (3, 4): "JP", (5, 3): "BR"}


class Written(NamedTuple):
    """A code without spaces and dashes, and the country and town that stand with it."""

    code: str
    country: str = ""
    town: str = ""
    # Whether only a postcode has this shape. A bare number may be any id.
    is_telling: bool = True


class Centre(NamedTuple):
    """`code` is as listed: perhaps the first part of the written one, or with zeros in front."""

    country: str
    code: str
    lon: float
    lat: float


def in_label(label: str) -> Written | None:
    """The code in "LS1 4AP", "80331 München", "D-80331" or "Boston, MA 02134"."""
    if _BRITISH.fullmatch(label.upper()):
        label = label.upper()
    found = next(filter(None, (pattern.fullmatch(label) for pattern in _IN_A_LABEL)), None) if len(label) < 80 else None
    if not found:
        return None
    prefix, code, town = found["prefix"] or "", found["code"], found["town"] or ""
    if prefix and town and found.start("town") < found.start("code"):
        town, prefix = f"{town.rpartition(', ')[2]}, {prefix}", ""
    country = _CAR_PLATES.get(prefix, prefix) or _DASHED.get((code.find("-"), len(code.partition("-")[2])), "")
    if re.fullmatch(r"C1\d{3}[A-Z]{3}", code):
        country = "AR"
    return Written(
        _compact(code), country, town, bool(re.fullmatch(_TELLING, code) or (prefix and "-" in label and len(code) > 4))
    )


def in_column(text: str) -> Written:
    """Under a header that says postcode, any text is one."""
    if text.isdecimal() and text.isascii():
        return Written(text)
    written = in_label(text) or in_label(text.upper())
    return written._replace(is_telling=True) if written else Written(_compact(text.removesuffix(".0")))


def look_up(codes: Iterable[str]) -> dict[str, dict[str, Centre]]:
    """For each code, its centre in each country that it fits."""
    forms = {code: _forms(code) for code in codes}
    table = _load()
    wanted = pa.array({key for own in forms.values() for key, _ in own}, pa.string())
    listed = defaultdict(list)
    for centre in _centres(table.filter(pc.is_in(table["code"], wanted))):
        listed[centre.code].append(centre)
    found = {
        code: {c.country: c for key, within in own[::-1] for c in listed[key] if not within or c.country in within}
        for code, own in forms.items()
    }
    return {code: _with_parents(centres) if code.isdecimal() else centres for code, centres in found.items()}


def _with_parents(centres: dict[str, Centre]) -> dict[str, Centre]:
    return {PARENTS[country]: centre for country, centre in centres.items() if country in PARENTS} | centres


def neighbour(code: str, country: str) -> Centre | None:
    """A listed code that starts its range, or that differs only in its last two places, as that of a box may."""
    if country == "AR" and _BUENOS_AIRES[0].fullmatch(code):
        return Centre(country, code, *_BUENOS_AIRES[1:])
    centres, codes = _of_country(country)
    for key, within in _forms(code.zfill(8) if country == "BR" and len(code) == 7 else code):
        at = bisect_left(codes, key)
        if at and country in _RANGE_DIGITS and len(key) == len(codes[at - 1]):
            is_in_range = codes[at - 1].startswith(key[: _RANGE_DIGITS[country]])
            return centres[at - 1] if is_in_range else None
        for near in centres[max(at - 1, 0) : at + 1] if not within or country in within else ():
            if len(near.code) == len(key) and near.code.startswith(key[: max(len(key) - 2, 3)]):
                return near
    return None


def area(prefix: str, country: str) -> Centre | None:
    """The middle of all the codes that start so, as for a three-digit ZIP."""
    centres, codes = _of_country(country)
    within = [c for c in centres[bisect_left(codes, prefix) : bisect_left(codes, prefix + "~")] if c.code != prefix]
    if not within:
        return None
    return Centre(country, prefix, median(c.lon for c in within), median(c.lat for c in within))


def spacing_km(country: str) -> int:
    """The typical distance between neighbouring centres."""
    return json.loads(_load().schema.metadata[b"spacing_km"])[country]


def _compact(code: str) -> str:
    return re.sub(r"[^A-Z0-9]", "", code.upper())


def _forms(code: str) -> list[tuple[str, tuple[str, ...]]]:
    """What a code may be listed as, likeliest first, and in which countries if not in any."""
    if code.isdecimal() and len(code) < 7:
        return [(code, ()), *((code.zfill(length), ()) for length in (len(code) + 1, len(code) + 2) if length > 3)]
    wholes = [code, code.zfill(9)] if code.isdecimal() else [code]
    parts = [
        (found.expand(part), within)
        for whole in dict.fromkeys(wholes)
        for pattern, part, within in _LONG_FORMS
        if (found := pattern.fullmatch(whole))
    ]
    return [(code, ()), *parts]


def _centres(table: pa.Table) -> list[Centre]:
    points = ((table[axis].to_numpy() / STEPS_IN_A_DEGREE).tolist() for axis in ("lon", "lat"))
    return list(map(Centre, table["country"].to_pylist(), table["code"].to_pylist(), *points))


@lru_cache(maxsize=4)
def _of_country(country: str) -> tuple[list[Centre], list[str]]:
    centres = _centres(_load().filter(pc.equal(_load()["country"], country)))
    return centres, [centre.code for centre in centres]


@cache
def _load() -> pa.Table:
    from pyarrow.parquet import ParquetFile

    with ParquetFile(EXTRACT) as file:
        return file.read(use_threads=False)
