"""The words that planners use in headers."""

import re
from functools import lru_cache

import numpy as np

from fuzzyhub.core.arrays import Mask
from fuzzyhub.core.lanes import CORNER_NAMES
from fuzzyhub.io.reading.names import loose_key, loose_words, name_key


def _words(text: str) -> frozenset[str]:
    return frozenset(loose_words(text))


_ENDS = {
    "origin": _words(
        "origin origins orig org from von versandort startort origen origine origem départ herkomst nereden çıkış "
        "مبدا مبدأ از 起点 始发地 出发地 发货地 откуда"
    ),
    "destination": _words(
        "destination destinations dest dst to nach ziel zielort empfangsort destino destinazione arrivée naar "
        "bestemming nereye varış مقصد به 终点 目的地 收货地 куда"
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
    "origin": _words("plant factory supplier warehouse depot dc werk usine کارخانه"),
    "destination": _words("customer customers client branch branches store shop market kunde filiale شعبه"),
}
_ID = _words("id code cd key no nr number iata locode kod کد")
_CITY = _words("city town ort stadt ville ciudad città şehir شهر 城市")
_NAME = _CITY | _words("name label title nom nombre ad adı نام")
_PLACE = _words(
    "site sites location locations loc node place point airport port station facility hub ship shipped standort"
)
_REGION = _words("country state province region county zone canton district area zip postal postcode")
_FILLER = _words("of the in per total sum")

_FLOW = _words(
    "flow flows quantity qty volume vol demand tonnes tonne tons ton tonnage weight kg lbs pallets units cases "
    "parcels packages pieces shipments loads trips count passengers pax flights teu likely "
    "wt cbm cartons menge gewicht tonnen paletten cantidad toneladas peso quantité qté poids quantidade quantità "
    "aantal miktar akış ağırlık مقدار تقاضا جریان وزن تناژ تعداد 数量 重量 运量"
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
_ABOUT_CORNERS = _words("bound estimate est case")
# "Unit weight" and "Cost per km" are factors of a flow or a cost, not the thing itself.
_FACTOR = {
    "flow": re.compile(r"\bunit (weight|volume)|\b(per|/) ?(unit|piece|item|case|pallet)\b"),
    "cost": re.compile(r"(\bper |/ ?)(t?km|kilomet|mile|mi\b)"),
}
_UNITS = {
    "flow": _words("kg kgs kgm g t to tne mt ton tons tonne tonnes lb lbs pal pallet pallets pc pcs ea l m3"),
    "cost": _words("km mi miles usd eur gbp chf"),
}
_DATE = _words("date dt datetime timestamp datum fecha tarih تاریخ 日期")
_STEPS = {
    "day": _words("day"),
    "week": _words("week wk kw woche semaine semana هفته"),
    "month": _words("month monat mois mes ماه"),
    "quarter": _words("quarter qtr quartal trimestre"),
    "year": _words("year yr jahr année سال"),
}
_PERIOD = _words("period periode دوره").union(*_STEPS.values())
_SITE_COLUMNS = {
    "lat": _words("lat latitude breite breitengrad latitud latitudine enlem عرض 纬度"),
    "lon": _words("lon lng long longitude länge längengrad longitud longitudine boylam طول 经度"),
    "x": _words("x easting"),
    "y": _words("y northing"),
}
_ABOUT_COORDINATES = _words("coord coordinate deg degrees dd decimal wgs84 gps geo pos position m km n e جغرافیایی")

_TOTAL = (
    r"(?:(?:grand|sub|row|column)[- ]?)?totals?|sum|summe|gesamt(?:summe|ergebnis)?|totale|totaal|"
    r"(?:genel )?toplam|razem|suma|جمع(?: کل)?|مجموع|合计|总计|итого"
)
TOTAL = rf"^(?:{_TOTAL}|all)(?: (?:in|out|sent|received|flows?|inbound|outbound|general))?\s*:?$"
MENTIONS_TOTAL = rf"(?:^|\s)(?:{_TOTAL})(?:$|[\s:])"
HINTS_AT_TOTAL = rf"{MENTIONS_TOTAL}|^(?:all\s|[Σσ∑]$)"
STATISTIC = r"^(?:average|avg|mean|median|share|percent|%.*|count|durchschnitt|moyenne|میانگین)\s*:?$"
_PIVOT_HEADER = r"^(?:(?:sum|count) (?:of|-)|summe von|somme de|suma de) "
UNKNOWN = r"^(?:n/?a|n\.a\.|null|\?)$"
PIVOT_BLANK = r"^\((?:blank|empty|leer|vide|en blanco)\)$"
PLACEHOLDER = r"^(?:\(.*\)|null|none|nan|n/a|unknown|other|others|tbd|[-–—?]+)$"
NOTE = r"^(?:[*#†(]|(?:foot)?notes?\b|sources?\b)|:"
SENTENCE = r"\S+\s+\S+\s+\S"
CELL_ERROR = r"^#(?:n/a|ref!|value!|div/0!|name\?|num!|null!|error|not-calculated)$"
# Rows and columns beside a matrix that are not sites.
_REMARKS = _words(
    "note notes comment comments remark remarks rank population id code lat latitude lon longitude "
    "supply demand capacity"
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
    if _FACTOR[value].search(header.lower()):
        return 0
    if " ".join(words) in {"flow": ("flow", "flows", "likely"), "cost": ("cost", "costs", "unit cost")}[value]:
        return 3
    if _COST.intersection(words):
        return 2 if value == "cost" else 0
    if _FLOW.intersection(words):
        return 2 if value == "flow" else 0
    return 1 if words and _VAGUE.issuperset(words) else 0


def corner_of(header: str) -> str | None:
    words = [_CORNER_WORDS.get(word, word) for word in header_words(header) if word not in _FLOW | _ABOUT_CORNERS]
    return name if (name := "_".join(words)) in CORNER_NAMES else None


def is_corner(header: str, corner: str) -> bool:
    return corner_of(header) == corner


def date_rank(header: str) -> int:
    words = set(header_words(header))
    return 3 if words & _DATE else 0 if not words & _PERIOD else 1 if words <= _STEPS["year"] else 2


def step_of(header: str) -> str | None:
    """The shortest period that a header names: "Year-week" is a week."""
    return next((step for step, words in _STEPS.items() if words.intersection(header_words(header))), None)


def is_unit(header: str, value: str) -> bool:
    """Whether a column states the unit of the flow or the cost."""
    units = {"flow": ("weight unit", "quantity unit", "qty unit"), "cost": ("currency", "distance unit")}
    return " ".join(header_words(header)) in ("unit", "uom", "unit of measure", *units[value])


def are_units(texts: list[str], value: str) -> bool:
    return all(name_key(text).strip("()[].") in _UNITS[value] for text in texts)


def is_known(header: str) -> bool:
    """Whether any word of a header has a meaning here."""
    known = (_FLOW, _COST, _VAGUE, _ID, _REGION, _DATE, _PERIOD, *_SITE_COLUMNS.values())
    return any(not words.isdisjoint(header_words(header)) for words in known) or any(
        end_rank(header, end) for end in _ENDS
    )


def heads_a_pivot(headers: list[str]) -> bool:
    return any(re.match(_PIVOT_HEADER, name_key(header)) for header in headers)


def is_city(header: str) -> bool:
    return bool(_CITY.intersection(header_words(header)))


def is_remark(label: str) -> bool:
    return loose_key(label) in _REMARKS or bool(re.match(STATISTIC, name_key(label)))


def describes_a_place(header: str) -> bool:
    """Whether a header such as "Code" or "City" can stand under "Origin"."""
    words = set(header_words(header))
    return bool(words) and words <= _ID | _NAME | _REGION | _SITE_COLUMNS["lat"] | _SITE_COLUMNS["lon"]


def is_axis_of(header: str, axis: str, end: str | None) -> bool:
    """Whether a header names the latitude or the longitude of an end, or that of no end in particular."""
    words = header_words(header)
    others = " ".join(word for word in words if word not in _SITE_COLUMNS[axis] | _ABOUT_COORDINATES)
    return bool(_SITE_COLUMNS[axis].intersection(words)) and (end_rank(others, end) > 0 if end else not others)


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


def ends_named(corner: str) -> list[str]:
    """The ends that a matrix's corner names, as in "To \\ From". The first is usually the rows'."""
    words = [word for word in header_words(corner) if len(word) > 1]
    if len([word for word in words if word not in _ID | _NAME | _PLACE | _REGION]) > 3:
        return []
    return [end for word in words for end in _ENDS if word in _ENDS[end] | _LESSER_ENDS[end] | _PARTIES[end]]


def matching_labels(labels: list[str], known_sites: frozenset[str], pattern: str) -> Mask:
    """Which labels match a pattern, other than those that another table knows as sites."""
    keys = map(name_key, labels)
    return np.array([bool(re.search(pattern, key)) and key not in known_sites for key in keys], dtype=bool)


def is_id(header: str) -> bool:
    return bool(_ID.intersection(header_words(header)))
