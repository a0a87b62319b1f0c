"""The unit, the currency and the period that a header names, as in "Annual cost EUR" or "Capacity (pallets/yr)"."""

import re

from fuzzyhub.io.reading.names import loose_words

_PERIODS = {
    "year": r"annual|annually|yearly|year|yr|annum|p a|pa|jahr|jahrlich|annuel|annuelle|anual|annuo|annua|jaar",
    "quarter": r"quarterly|quarter|qtr",
    "month": r"monthly|month|mo|mth|monat|monatlich|mensuel|mensuelle|mois|mensual|mes",
    "week": r"weekly|week|wk|woche",
    "night": r"nightly|night|nacht|nuit",
    "working day": r"working day|work day|workday|weekday|business day|arbeitstag|werktag|jour ouvre",
    "day": r"daily|day|tag",
}
_FLOW_UNITS = {
    "pallets": r"pallets?|plts?|paletten|palettes",
    "tonnes": r"tonnes?|tonnage|tonnen|t",
    "tons": r"tons?",
    "kg": r"kgs?",
    "lb": r"lbs?",
    "m³": r"m3|cbm",
    "m²": r"m2|sqm|sq m",
    "sq ft": r"sqft|sq ft|ft2",
    "TEU": r"teus?",
    **{f"{unit}s": f"{unit}s" for unit in ("parcel", "package", "carton", "case", "piece", "unit", "load", "trip")},
    **{f"{unit}s": f"{unit}s" for unit in ("shipment", "passenger", "flight", "truck", "container")},
}
_CURRENCIES = {"€": "eur|euros?", "$": "usd|dollars?", "£": "gbp"} | {
    code.upper(): code for code in ("chf", "pln", "czk", "sek", "nok", "dkk", "jpy", "cny", "inr", "cad", "aud")
}
_MULTIPLES = {
    1e3: r"(?<![\d.,])['’]?000s?\b|\b(?:in|x) ?1[,. ]?000\b|\b(?:thousands?|tsd|teur|keur|kusd|kt)\b|"
    r"\bk ?[€$£]|[€$£] ?k\b",
    1e6: r"\b(?:millions?|mio|meur|musd)\b|\bm ?[€$£]|[€$£] ?m\b",
}


def multiple_in(header: str) -> float:
    """A thousand for "Rent (k€)" or "Capacity ('000 t)"."""
    return next((size for size, pattern in _MULTIPLES.items() if re.search(pattern, header[:200].lower())), 1.0)


def period_in(header: str) -> str:
    return _first_named(header, _PERIODS)


def flow_unit_in(header: str) -> str:
    return _first_named(header, _FLOW_UNITS)


def currency_in(header: str) -> str:
    return next((sign for sign in "€$£" if sign in header), "") or _first_named(header, _CURRENCIES)


def _first_named(header: str, patterns: dict[str, str]) -> str:
    text = " ".join(loose_words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200])))
    return next((name for name, pattern in patterns.items() if re.search(rf"\b(?:{pattern})\b", text)), "")
