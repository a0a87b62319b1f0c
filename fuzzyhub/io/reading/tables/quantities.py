"""Units of quantity, and which of them convert exactly.

A table does this better than a units library: the work is in knowing planners' words, such as CWT, TO and "je 100 kg".
"""

import re
from collections.abc import Collection
from typing import NamedTuple

from fuzzyhub.io.reading.names import loose_words

KG_IN_A_POUND = 0.45359237
KM_IN_A_MILE = 1.609344


class Unit(NamedTuple):
    """Units of one `kind` convert by their `size`, which is in kg, litres, km or pieces."""

    name: str
    kind: str
    size: float = 1.0

    @property
    def is_physical(self) -> bool:
        return self.kind in _BASES


KG, LITRE, KM = Unit("kg", "weight"), Unit("litres", "volume"), Unit("km", "length")
TON = Unit("tons", "weight", 1000)
_BASES = {unit.kind: unit for unit in (KG, LITRE, KM)}
_POUND, _CWT = Unit("lb", "weight", KG_IN_A_POUND), Unit("CWT", "weight", 100 * KG_IN_A_POUND)
_TONNE, _METRE = Unit("tonnes", "weight", 1000), Unit("metres", "length", 0.001)
_SPELLINGS = {
    KG: "kgs?|kgm|kilos?|kilogram(?:me?)?s?|kilogramos?|chilogrammi",
    _TONNE: "t|mt|tne|tonnes?|tonnage|tonnen|metric tons?|toneladas?|tonnellat[ae]",
    Unit("short tons", "weight", 2000 * KG_IN_A_POUND): "(?:short|us) tons?",
    Unit("long tons", "weight", 2240 * KG_IN_A_POUND): "long tons?",
    TON: "tons?",
    _POUND: "lbs?|lbr|pounds?",
    _CWT: "cwt|hundredweights?",
    Unit("quintals", "weight", 100): "quintal(?:s|e|es|i)?|quintaux",
    Unit("g", "weight", 0.001): "g|grm|gram(?:me?)?s?",
    Unit("oz", "weight", KG_IN_A_POUND / 16): "oz|ounces?",
    LITRE: "l|ltr|lit(?:re|er|ro)s?",
    Unit("hl", "volume", 100): "hl|hectolit(?:re|er)s?",
    Unit("m³", "volume", 1000): "m3|cbm|cubic met(?:re|er)s?",
    Unit("cu ft", "volume", 28.316846592): "ft3|cuft|cu ft|cubic f(?:ee|oo)t",
    Unit("loading metres", "loading metres"): "ldm|lademeter|loading met(?:re|er)s?",
    KM: "kms?|kilomet(?:re|er|ro)s?",
    Unit("miles", "length", KM_IN_A_MILE): "mi|miles?|mileage|meilen|millas",
    _METRE: "m|met(?:re|er|ro)s?|metri",
    Unit("pallets", "pallets"): "pal|plts?|pall?ett?(?:s|e|es|en)?|pales?|stellplatze?",
    Unit("parcels", "parcels"): "parcels?|packages?|pakete?|colis",
    Unit("cases", "cases"): "cases?|cartons?|box(?:es)?|ctn|kartons?|cajas?",
    Unit("TEU", "TEU"): "teus?",
    # Any of these may be called by another's name.
    Unit("loads", "loads"): "trucks?|truckloads?|ftl|lorry|lorries|vehicles?|trailers?|loads?|trips?|containers?|"
    "shipments?|consignments?|lkw|ladung(?:en)?|fahrt(?:en)?|tour(?:en)?|sendung(?:en)?|camion(?:s|es)?|viajes?",
}
_PATTERNS = {unit: re.compile(rf"\b(?:{words})\b") for unit, words in _SPELLINGS.items()}
_PER = re.compile(r"(?:\b(?:per|pro|je|par|por|pour|aux?|les) |(?<!\bw)/ ?)(?:(\d[\d.,' ]*) ?)?([^\W\d].*)")
_AMOUNT = re.compile(r"(\d[\d.,' ]*)(\D.*)")


def unit_in(header: str) -> Unit | None:
    """The unit of quantity in a header. A weight or a volume goes first, as in "Shipment weight (kg)"."""
    text = _plain(header)
    units = [unit for unit in _named(text) if unit.kind != "length"]
    if units and not units[0].is_physical and names_a_weight(header):
        return None  # "Pallet weight" counts no pallets.
    return units[0] if units else None


def length_in(header: str) -> Unit | None:
    lengths = [unit for unit in _named(_plain(re.sub(r"\d", " ", header))) if unit.kind == "length"]
    return lengths[0] if lengths else None


def unit_of_cell(text: str) -> Unit | None:
    """The unit that a cell consists of: "kg", "per 100 kg" or "€/t"."""
    if basis := basis_in(text):
        return basis
    if found := _AMOUNT.fullmatch(text):
        return _times(found[1], unit_of_cell(found[2]))
    plain = _plain(text)
    # SAP writes a tonne as TO, which in a header is only a direction.
    return _TONNE if plain == "to" else next((u for u, words in _PATTERNS.items() if words.fullmatch(plain)), None)


def basis_in(header: str) -> Unit | None:
    """What a rate is for, as in "Rate per 100 kg" and "USD/CWT"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[pP]er)(?=\d)|_", " ", header[:200]).lower()
    if found := _PER.search(spaced):
        words = _plain(found[2])
        named = [unit for unit, pattern in _PATTERNS.items() if pattern.match(words) and unit.kind != "length"]
        return _times(found[1], named[0] if named else None)
    return None


def names_a_weight(header: str) -> bool:
    return bool(re.search(r"\b(?:weight|wt|wgt|peso|poids|waga)\b|gewicht", _plain(header)))


def factor(source: Unit, target: Unit) -> float | None:
    """How many of the `target` one of the `source` is, or None if no table can say."""
    if source.kind != target.kind:
        return None
    # A ton is a short one beside pounds, and otherwise metric.
    is_american = _POUND in (source, target) or _CWT in (source, target)
    sizes = [2000 * KG_IN_A_POUND if unit == TON and is_american else unit.size for unit in (source, target)]
    return sizes[0] / sizes[1]


def common_unit(units: Collection[Unit], preferred: Unit | None) -> Unit | None:
    """The unit in which to add these up, or None if they do not convert."""
    kinds = {unit.kind for unit in units}
    if len(kinds) != 1:
        return None
    if preferred and preferred.kind in kinds:
        return preferred
    first = next(iter(units))
    return first if len(set(units)) == 1 else _BASES.get(first.kind, first)


def _named(text: str) -> list[Unit]:
    return [unit for unit, pattern in _PATTERNS.items() if pattern.search(text)]


def _times(amount: str | None, unit: Unit | None) -> Unit | None:
    count = int(re.sub(r"\D", "", amount or "1"))
    if unit is None or count <= 1:
        return unit
    return Unit(f"{count:,} {unit.name}", unit.kind, count * unit.size)


def _plain(text: str) -> str:
    return " ".join(loose_words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])))
