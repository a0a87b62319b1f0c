"""The unit, the currency and the period that a header names, as in "Annual cost EUR" or "Capacity (pallets/yr)"."""

import re

from fuzzyhub.io.reading.names import loose_words

_PERIODS = {
    "year": r"annual|annually|yearly|year|yr|annum|p a|pa|jahr|jahrlich|annuel|annuelle",
    "quarter": r"quarterly|quarter|qtr",
    "month": r"monthly|month|mo|mth|monat|monatlich|mensuel|mois",
    "week": r"weekly|week|wk|woche",
    "day": r"daily|day|tag",
}
_FLOW_UNITS = {
    "pallets": r"pallets?|plts?|paletten",
    "tonnes": r"tonnes?|tonnage|tonnen|t",
    "tons": r"tons?",
    "kg": r"kgs?",
    "lb": r"lbs?",
    "m³": r"m3|cbm",
    "TEU": r"teus?",
    **{f"{unit}s": f"{unit}s" for unit in ("parcel", "package", "carton", "case", "piece", "unit", "load", "trip")},
    **{f"{unit}s": f"{unit}s" for unit in ("shipment", "passenger", "flight")},
}
_CURRENCIES = {"€": "eur|euros?", "$": "usd|dollars?", "£": "gbp"} | {
    code.upper(): code for code in ("chf", "pln", "czk", "sek", "nok", "dkk", "jpy", "cny", "inr", "cad", "aud")
}


def period_in(header: str) -> str:
    return _first_named(header, _PERIODS)


def flow_unit_in(header: str) -> str:
    return _first_named(header, _FLOW_UNITS)


def currency_in(header: str) -> str:
    return next((sign for sign in "€$£" if sign in header), "") or _first_named(header, _CURRENCIES)


def _first_named(header: str, patterns: dict[str, str]) -> str:
    text = " ".join(loose_words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200])))
    return next((name for name, pattern in patterns.items() if re.search(rf"\b(?:{pattern})\b", text)), "")
