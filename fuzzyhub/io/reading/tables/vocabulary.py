"""The words that planners use in headers."""

import re
from functools import lru_cache

import numpy as np

from fuzzyhub.core.arrays import Mask
from fuzzyhub.core.dataset import CORNER_NAMES
from fuzzyhub.io.reading.names import loose_words, name_key


def _words(text: str) -> frozenset[str]:
    return frozenset(loose_words(text))


_ENDS = {
    "origin": _words("origin origins orig org from von origen origine origem nereden çıkış مبدا مبدأ از 起点 откуда"),
    "destination": _words(
        "destination destinations dest dst to nach ziel destino destinazione nereye varış مقصد به 终点 куда"
    ),
}
# These give way to the words above, since "Source" and "Delivery" often mean something else.
_LESSER_ENDS = {
    "origin": _words("source src shipper sender consignor exporter departure pickup start o i quelle de kaynak"),
    "destination": _words(
        "target receiver recipient consignee importer arrival dropoff delivery sink end d j vers hedef"
    ),
}
_PARTIES = {
    "origin": _words("plant factory supplier warehouse depot dc"),
    "destination": _words("customer customers client branch branches store shop market"),
}
_ID = _words("id code key no nr number iata locode kod کد")
_NAME = _words("name city town ort label title ad adı şehir نام شهر")
_PLACE = _words("site sites location locations node place point airport port station facility hub ship shipped")
_REGION = _words("country state province region county zone canton district area zip postal postcode")
_FILLER = _words("of the in per total sum")

_FLOW = _words(
    "flow flows quantity qty volume vol demand tonnes tonne tons ton tonnage weight kg lbs pallets units cases "
    "parcels packages pieces shipments loads trips count passengers pax flights teu likely "
    "menge cantidad quantité quantidade miktar akış مقدار تقاضا جریان 数量"
)
_COST = _words(
    "cost costs distance dist km kilometres kilometers miles mile mileage rate price tariff "
    "kosten entfernung costo coste distancia coût mesafe maliyet هزینه فاصله 距离"
)
_VAGUE = _words("value amount total")
_CORNER_WORDS = {
    **dict.fromkeys(["lower", "min", "minimum", "lo"], "low"),
    **dict.fromkeys(["upper", "max", "maximum", "hi"], "high"),
}
_DATE = _words("date datetime timestamp datum fecha tarih تاریخ 日期")
_PERIOD = _words("period month week quarter day year yr wk ماه")
_SITE_COLUMNS = {
    "lat": _words("lat latitude breitengrad latitud enlem"),
    "lon": _words("lon lng long longitude längengrad longitud boylam"),
    "x": _words("x easting"),
    "y": _words("y northing"),
}
_ABOUT_COORDINATES = _words("coord coordinate deg degrees dd decimal wgs84 gps geo pos position m km n e")
_MONTHS = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
]
MONTH_NUMBERS = {name[:length]: number for number, name in enumerate(_MONTHS, 1) for length in (3, 4, 9)}

_TOTAL = (
    r"(?:(?:grand|sub|row|column)[- ]?)?totals?|sum|summe|gesamt(?:summe|ergebnis)?|totale|totaal|"
    r"(?:genel )?toplam|جمع(?: کل)?|مجموع|合计|总计|итого"
)
TOTAL = rf"^(?:{_TOTAL}|all)(?: (?:in|out|sent|received|flows?|inbound|outbound|general))?\s*:?$"
MENTIONS_TOTAL = rf"(?:^|\s)(?:{_TOTAL})(?:$|[\s:])"
HINTS_AT_TOTAL = rf"{MENTIONS_TOTAL}|^(?:all\s|[Σσ∑]$)"
NOTE = r"^(?:[*#†(]|(?:foot)?notes?\b|sources?\b)|:"
SENTENCE = r"\S+\s+\S+\s+\S"
CELL_ERROR = r"^#(?:n/a|ref!|value!|div/0!|name\?|num!|null!|error|not-calculated)$"
# Columns beside a matrix that are not sites.
REMARKS = _words(
    "note notes comment comments remark remarks average mean share rank population id code lat latitude lon longitude"
)


@lru_cache(maxsize=4096)
def header_words(header: str) -> tuple[str, ...]:
    """The words of a header, with "ShipFromID" taken apart and a bracketed unit left out."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200])
    return tuple(loose_words(re.sub(r"[(\[].*?[)\]]", " ", spaced)) or loose_words(spaced))


def end_rank(header: str, end: str) -> int:
    """How well a header names the origin or the destination, or 0.

    The tens rank the word (From, then Shipper, then Plant) and the units what it gives (id, name, region).
    """
    words = set(header_words(header)) - _FILLER
    about_place = _ID | _NAME | _PLACE | _REGION | _PARTIES["origin"] | _PARTIES["destination"]
    if words & (_ENDS[end] | _LESSER_ENDS[end]) and words <= _ENDS[end] | _LESSER_ENDS[end] | about_place:
        tens = 20 if words & _ENDS[end] else 10
    elif words & _PARTIES[end] and words <= _PARTIES[end] | _ID | _NAME | _REGION:
        tens = 0
    else:
        return 0
    if words & _REGION:
        return tens + (2 if words & _ID else 1)
    return tens + (5 if words & _ID else 3 if words & _NAME else 4)


def names_an_end(header: str, end: str) -> bool:
    """Whether a header is a direction, such as "From", and not just a party, such as "Plant"."""
    return end_rank(header, end) > 10


def region_of(header: str) -> frozenset[str]:
    """The words of a header that name a kind of region, such as a state."""
    return _REGION.intersection(header_words(header))


def is_region(header: str) -> bool:
    return bool(region_of(header))


def value_rank(header: str, value: str) -> int:
    """How well a header names the flow or the cost."""
    words = header_words(header)
    if corner_of(header) or _ID.intersection(words[1:]) or _DATE.intersection(words):
        return 0
    if " ".join(words) in {"flow": ("flow", "flows", "likely"), "cost": ("cost", "costs", "unit cost")}[value]:
        return 3
    if _COST.intersection(words):
        return 2 if value == "cost" else 0
    if _FLOW.intersection(words):
        return 2 if value == "flow" else 0
    return 1 if words and _VAGUE.issuperset(words) else 0


def corner_of(header: str) -> str | None:
    words = [_CORNER_WORDS.get(word, word) for word in header_words(header) if word not in _FLOW | {"bound"}]
    return name if (name := "_".join(words)) in CORNER_NAMES else None


def is_corner(header: str, corner: str) -> bool:
    return corner_of(header) == corner


def date_rank(header: str) -> int:
    words = set(header_words(header))
    return 3 if words & _DATE else 0 if not words & _PERIOD else 1 if words <= {"year", "yr"} else 2


def is_unit(header: str, value: str) -> bool:
    """Whether a column states the unit of the flow or the cost."""
    units = {"flow": ("weight unit", "quantity unit", "qty unit"), "cost": ("currency", "distance unit")}
    return " ".join(header_words(header)) in ("unit", "uom", "unit of measure", *units[value])


def site_rank(header: str, meaning: str) -> int:
    """How well a header of a sites table has a meaning."""
    words = set(header_words(header))
    places = _PLACE | _PARTIES["origin"] | _PARTIES["destination"]
    if meaning in _SITE_COLUMNS:
        return int(
            bool(words & _SITE_COLUMNS[meaning]) and words <= _SITE_COLUMNS[meaning] | _ABOUT_COORDINATES | places
        )
    if meaning == "opening_cost":
        return int(bool(words & {"opening", "open", "fixed", "setup"} and words & {"cost", "costs"}))
    if not words:
        return 0
    if meaning == "name":
        return 0 if not words & _NAME or not words <= _NAME | places else 2 if "name" in words else 1
    if words <= _ID | places:
        return 4 if "id" in words else 3 if words & _ID else 2
    return 1 if words & _ID and not words & {"zip", "postal"} else 0


def is_period_name(header: str) -> bool:
    words = loose_words(header)
    is_month = bool(words) and words[0] in MONTH_NUMBERS and all(word.isdigit() for word in words[1:])
    return is_month or bool(re.fullmatch(r"(19|20)\d\d([-/].*)?|(q[1-4]|week ?\d+)\b.*", header, re.IGNORECASE))


def ends_named(corner: str) -> list[str]:
    """The ends that a matrix's corner names, as in "To \\ From". The first is usually the rows'."""
    words = [word for word in header_words(corner) if len(word) > 1]
    if len(words) > 3:
        return []
    return [end for word in words for end in _ENDS if word in _ENDS[end] | _LESSER_ENDS[end] | _PARTIES[end]]


def are_totals(labels: list[str], known_sites: frozenset[str], pattern: str = TOTAL) -> Mask:
    keys = map(name_key, labels)
    return np.array([bool(re.search(pattern, key)) and key not in known_sites for key in keys], dtype=bool)


def is_id(header: str) -> bool:
    return bool(_ID.intersection(header_words(header)))
