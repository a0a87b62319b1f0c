"""The words that planners use in headers."""

import re
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fuzzyhub.core.base.arrays import Mask
from fuzzyhub.core.data.lanes import CORNER_NAMES
from fuzzyhub.io.reading.names import loose_key, loose_words, name_key
from fuzzyhub.io.reading.places.gazetteer import country_code
from fuzzyhub.io.reading.tables.units import currency_in, period_in


class Fit(IntEnum):
    """How well a header suits a meaning."""

    NONE = 0
    VAGUE = 1
    FAIR = 2
    GOOD = 3
    EXACT = 4


class Naming(IntEnum):
    """How a header names the end of a lane: "Seller", then "Plant", then "Shipper", then "From"."""

    TRADER = 1
    PARTY = 2
    LESSER = 3
    DIRECTION = 4


class Dating(IntEnum):
    NONE = 0
    YEAR = 1
    PERIOD = 2
    DATE = 3


class EndHeader(NamedTuple):
    """`part` is what the column says about its end: one of `LABEL_PARTS` or `POINT_PARTS`."""

    naming: Naming
    part: str


# The parts of an address, from the finest to the coarsest.
PLACE_PARTS = ("postcode", "city", "region", "state", "country")
# What can label a site, best first. A "label" is a bare "From" or "Location".
LABEL_PARTS = ("id", "label", "name", "city", "postcode", "region", "state", "country")
POINT_PARTS = ("lat", "lon", "point", "x", "y")


def _words(text: str) -> frozenset[str]:
    return frozenset(loose_words(text))


_ENDS = {
    "origin": _words(
        "origin origins orig org from von versandort startort origen origine origem départ herkomst nereden çıkış "
        "partenza skąd مبدا مبدأ از 起点 始发地 出发地 发货地 откуда"
    ),
    "destination": _words(
        "destination destinations dest dst to nach ziel zielort empfangsort destino destinazione arrivée naar "
        "bestemming nereye varış arrivo dokąd مقصد به 终点 目的地 收货地 куда"
    ),
}
# These give way to the words above, since "Source" and "Delivery" often mean something else.
_LESSER_ENDS = {
    "origin": _words(
        "source src shipper sender consignor exporter departure pickup pick collection collect loading load dispatch "
        "despatch start o ori i pol sending abgangsort quelle absender versender de kaynak "
        "abs versand beladeort van expéditeur chargement remitente mittente nadawca nadania "
        "collecting originating dispatching despatching"
    ),
    "destination": _words(
        "target receiver recipient consignee importer arrival dropoff drop delivery deliver unloading "
        "unload discharge sink end d des j pod receiving bestimmungsort empfänger vers hedef "
        "empf empfang entladeort destinataire livraison destinatario entrega consegna odbiorca dostawy "
        "delivering liefer aflever"
    ),
}
_DOCUMENTS = _words("load delivery collection pickup dispatch despatch livraison entrega consegna")
# Those who send, down the supply chain.
_STAGES = (
    _words("supplier vendor lieferant fournisseur proveedor fornitore"),
    _words("plant factory werk usine fábrica planta stabilimento کارخانه"),
    _words("warehouse whse wh depot dc lager entrepôt almacén magazzino magazijn"),
)
_PARTIES = {
    "origin": frozenset().union(*_STAGES),
    "destination": _words(
        "customer customers cust client branch branches store shop market outlet dealer retailer "
        "kunde kunden filiale filial magasin cliente tienda negozio loja klant winkel شعبه"
    ),
}
# These are ends only where nothing else is, since a "Buyer" may be the clerk who placed an order.
_TRADERS = {
    "origin": _words("seller merchant verkäufer vendeur vendedor venditore verkoper"),
    "destination": _words("buyer purchaser käufer acheteur comprador acquirente koper"),
}
_FOR_GOODS = _words("shipping shipto envío spedizione")
_FOR_INVOICES = _words(
    "billing bill billto invoice invoicing sold payer mailing hq rechnung rechnungs rechnungsadresse facturation "
    "facturación fatturazione factuur"
)
_ID = _words("id code cd abbr key no nr num number nummer numéro código codice iata locode kod کد")
_CITY = _words("city town ort stadt ville ciudad città cidade plaats miasto localidad comune şehir شهر 城市")
_NAME = _CITY | _words("name label title nom nombre nome naam ad adı نام")
# Alone, these describe the goods.
_DESCRIPTION = _words("description desc descr bezeichnung libellé")
_PLACE = _words(
    "site sites location locations loc node place point airport port station facility hub ship shipped standort "
    "address up off"
)
_ADDRESS = {
    "postcode": _words(
        "zip zip3 zip5 zipcode postal postalcode postcode post plz postleitzahl cp cep cap npa pin pincode eircode "
        "pocztowy postnummer psč"
    ),
    "country": _words("country ctry nation land pays país paese kraj ülke iso iso2 iso3"),
    "state": _words("state st province prov provincia estado uf canton kanton département bundesland"),
    "region": _words("region county zone district area kreis landkreis regione"),
    "city": _CITY,
}
_REGION = frozenset().union(*(words for part, words in _ADDRESS.items() if part != "city"))
_LANE = _words("lane route trip relation od corridor leg pair strecke trajet ruta tratta tradelane")
_FILLER = _words("of the in per total sum du di del da")

_FLOW = _words(
    "flow flows quantity qty volume vol demand tonnes tonne tons ton tonnage weight kg lbs pallets units cases "
    "parcels packages pieces shipments loads trips count passengers pax flights teu likely "
    "wt cbm m3 ldm cartons boxes crates drums containers trucks truckloads litres liters gallons freight cargo mail "
    "colli stellplätze lademeter sendungen stück bedarf nachfrage demande palettes colis demanda palés bultos cajas "
    "domanda tonnellate ilość waga "
    "menge gewicht tonnen paletten cantidad toneladas peso quantité qté poids quantidade quantità "
    "aantal miktar akış ağırlık مقدار تقاضا جریان وزن تناژ تعداد 数量 重量 运量"
)
_COST = _words(
    "cost costs distance dist km kilometres kilometers miles mile mileage rate price tariff "
    "kosten entfernung costo coste distancia coût mesafe maliyet هزینه فاصله 距离"
)
_CHARGE = _words("charge charges spend invoice invoiced paid billed fee fracht frachtkosten betrag")
_CARRIAGE = _words("freight fracht frachtkosten shipping transport carriage carrier haulage")
_GOODS = _words("value sales goods customs")
_CONSIGNMENTS = _words("shipment load truck truckload trip consignment order container delivery sendung")
_PAPERS = _CONSIGNMENTS | _words(
    "invoice bill waybill awb bol document doc po ref reference rechnung auftrag lieferung lieferschein beleg "
    "sendungs auftrags rechnungs facture commande expédition envoi livraison pedido envío factura albarán ordine "
    "spedizione fattura zending"
)
_DISTANCE = _words("distance dist km kilometres kilometers miles mile mileage entfernung distancia mesafe")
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
    "flow": _words(
        "kg kgs kgm g t to tne mt ton tons tonne tonnes lb lbs cwt oz pal pl plt plts pallet pallets pc pcs pce piece "
        "pieces ea each st stk un unit units cs case cases ctn car kar carton cartons bx box boxes pk pac pack bag "
        "bags drum roll dz l ltr litre litres liter gal hl m3 cbm ldm teu feu "
        "kilo kilogram gram pound gallon barrel bbl ibc parcel crate container item stück palette paletten karton "
        "tonnen colis colli caja unidad unidades tonelada"
    ),
    "cost": _words("km mi miles usd eur gbp chf pln czk sek nok dkk cad aud jpy cny inr"),
}
_SURE_UNITS = _words("kg kgm pal plt pcs pce stk ctn lbs")
_UNIT_HEADERS = {"unit of measure", "sales unit", "base unit", *_words("unit uom um einheit me meins vrkme unité")}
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
    "lat": _words(
        "lat latitude breite breitengrad latitud latitudine enlem breedtegraad szerokość عرض 纬度 緯度 위도 широта"
    ),
    "lon": _words(
        "lon lng long longitude länge längengrad longitud longitudine boylam lengtegraad długość "
        "طول 经度 経度 經度 경도 долгота"
    ),
    "x": _words("x easting"),
    "y": _words("y northing"),
}
_ABOUT_COORDINATES = _words("coord coordinate deg degrees dd decimal wgs84 gps geo pos position m km n e جغرافیایی")

_ABOUT_A_SITE = _ID | _NAME | _DESCRIPTION | _PLACE | _REGION | _PARTIES["origin"] | _PARTIES["destination"]
_ABOUT_A_POINT = _ABOUT_COORDINATES.union(*_SITE_COLUMNS.values(), _words("coords coordinates latlon latlng latlong"))
# Databases write "customername" and "destzip" as one word.
_HEADS = _words("site location product period ship flow total shipping billing rechnungs").union(
    *_ENDS.values(), *_LESSER_ENDS.values(), *_PARTIES.values()
)
_TAILS = _words("id code name city state country zip zipcode postcode lat lon lng latitude longitude to from date")
_TAILS |= _words("quantity qty demand weight volume nr nummer ort plz")
_GLUED = {head + tail: (head, tail) for head in _HEADS if len(head) > 1 for tail in _TAILS}
_GLUED |= {
    head + tail: (head, tail)
    for head in ("sendungs", "auftrags", "rechnungs", "lieferschein", "beleg", "order", "shipment")
    for tail in ("nr", "nummer", "id")
}
_GLUED |= {
    spelling: (end, part)
    for part in ("lat", "lon", "lng", "x", "y", "zip")
    for number, end in enumerate(_ENDS, start=1)
    for spelling in (f"{part}{number}", end[0] + part)
}

_TOTAL = (
    r"(?:(?:grand|sub|row|column)[- ]?)?totals?|sum|summe|gesamt(?:summe|ergebnis)?|totale|totaal|"
    r"insgesamt|zusammen|ensemble|ogółem|"
    r"(?:genel )?toplam|razem|suma|جمع(?: کل)?|مجموع|合计|总计|итого"
)
TOTAL = rf"^(?:{_TOTAL}|all)(?: (?:in|out|sent|received|flows?|inbound|outbound|general))?\s*:?$"
MENTIONS_TOTAL = rf"(?:^|\s)(?:{_TOTAL})(?:$|[\s:])"
HINTS_AT_TOTAL = rf"{MENTIONS_TOTAL}|^(?:all\s|[Σσ∑]$)"
STATISTIC = r"^(?:average|avg|mean|median|share|percent|%.*|count|durchschnitt|moyenne|میانگین)\s*:?$"
_PIVOT_HEADER = r"^(?:(?:sum|count) (?:of|-)|summe von|somme de|suma de) "
_PIVOT_PREFIX = re.compile(r"^(?:average of|(?:summe|mittelwert) von|(?:somme|moyenne|suma|promedio) de) ", re.I)
UNKNOWN = r"^(?:n/?a|n\.a\.|null|\?)$"
PIVOT_BLANK = r"^\((?:blank|empty|leer|vide|en blanco)\)$"
PLACEHOLDER = r"^(?:\(.*\)|null|none|nan|n/a|unknown|other|others|tbd|[-–—?]+)$"
NOTE = r"^(?:[*#†(]|(?:foot)?notes?\b|sources?\b)|:"
STATUS = r"^(?:open|closed|done|delivered|shipped|complete|pending|cancel|entregad|pendiente|anulad)"
SENTENCE = r"\S+\s+\S+\s+\S"
# How a spreadsheet saves a long number. "219E01" may be an id.
ROUNDED_ID = r"^\d(?:[.,]\d+e\+?|e\+)\d\d$"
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
    words = loose_words(re.sub(r"[(\[].*?[)\]]", " ", spaced)) or loose_words(spaced)
    return tuple(part for word in words for part in _GLUED.get(word, (word,)))


def part_of(header: str) -> str | None:
    """What a header such as "City" or "Site code" says about a site, if it names no end."""
    words = frozenset(header_words(_PIVOT_PREFIX.sub("", header))) - _FILLER
    return None if words <= _DESCRIPTION else _part(words)


def stem_and_part(header: str) -> tuple[frozenset[str], str | None]:
    """The unknown words of a header such as "Clinic postcode", and what the others say about a site."""
    words = frozenset(header_words(header)) - _FILLER
    stem = words - _ABOUT_A_SITE - _ABOUT_A_POINT
    return stem, _part(words - stem)


def _part(words: frozenset[str]) -> str | None:
    if not words <= _ABOUT_A_SITE | _ABOUT_A_POINT:
        return None
    axes = [axis for axis, own in _SITE_COLUMNS.items() if words & own]
    if axes or any(word.startswith(("coord", "latl", "gps")) for word in words):
        return axes[0] if len(axes) == 1 else "point"
    if not words <= _ABOUT_A_SITE:
        return None
    if words & _REGION:
        return next(part for part, own in _ADDRESS.items() if words & own)
    return "id" if words & _ID else "city" if words & _CITY else "name" if words & (_NAME | _DESCRIPTION) else "label"


def end_header(header: str, end: str) -> EndHeader | None:
    """What a header says about the origin or the destination, if anything."""
    words = frozenset(header_words(header)) - _FILLER
    if directions := words & (_ENDS[end] | _LESSER_ENDS[end]):
        # "Load" and "Drop" are ends only with a place after them, and "Delivery no" numbers a document.
        is_document = len(words) > 1 and words <= _DOCUMENTS | _DESCRIPTION | _ID - {"code"}
        if words <= {"load", "drop", "pick"} | _ID or is_document:
            return None
        naming, part = Naming.DIRECTION if words & _ENDS[end] else Naming.LESSER, _part(words - directions)
    elif words & _PARTIES[end] and not words & (_PARTIES["origin"] | _PARTIES["destination"]) - _PARTIES[end]:
        naming, part = Naming.PARTY, _part(words)
    elif words & _TRADERS[end]:
        naming, part = Naming.TRADER, _part(words - _TRADERS[end])
    elif end == "destination" and words & _FOR_GOODS and _part(words - _FOR_GOODS) in (*PLACE_PARTS, *POINT_PARTS):
        # A "Shipping point" sends, and a bare "Shipping" is a charge.
        naming, part = Naming.PARTY, _part(words - _FOR_GOODS)
    else:
        return None
    return EndHeader(naming, part) if part else None


def is_shipping_address(header: str) -> bool:
    """Whether a header such as "Ship-to city" says where the goods go."""
    words = set(header_words(header))
    says_so = words & (_FOR_GOODS | _LESSER_ENDS["destination"] - {"d", "j", "des"}) or "ship" in words
    is_address = any(words & own for own in _ADDRESS.values())
    return bool(says_so) and is_address and not words & (_FOR_INVOICES | _ENDS["origin"])


def is_billing_address(header: str) -> bool:
    return not _FOR_INVOICES.isdisjoint(header_words(header))


def names_an_end(header: str, end: str) -> bool:
    """Whether a header is a direction, such as "From", and not just a party, such as "Plant"."""
    found = end_header(header, end)
    return found is not None and found.naming > Naming.PARTY


def is_vague_end(header: str) -> bool:
    return " ".join(header_words(header)) in _DOCUMENTS | {"source", "target", "start", "end"}


def party_in(header: str) -> str:
    """ "Warehouse" in "Warehouse ID"."""
    parties = _PARTIES["origin"] | _PARTIES["destination"]
    return next(
        (word.upper() if word == "dc" else word.title() for word in header_words(header) if word in parties), ""
    )


def stage_of(header: str) -> int | None:
    """How far down the supply chain the party of a header stands."""
    words = set(header_words(header))
    return next((stage for stage, parties in enumerate(_STAGES) if words & parties), None)


def names_a_lane(header: str) -> bool:
    """Whether a header such as "Route" or "From - To" stands over both ends."""
    words = set(header_words(header))
    return (
        bool(words & _LANE and words <= _LANE | _ID | _NAME | {"trade", "city", "description"})
        or len(set(ends_named(header))) == 2
    )


def place_fit(header: str, part: str) -> Fit:
    """How well a header of a sites table names a part of the address."""
    if part_of(header) == part:
        return Fit.EXACT
    words = set(header_words(header))
    return Fit.VAGUE if words & _ADDRESS[part] and not words & (_FLOW | _COST | _ID - {"code"}) else Fit.NONE


def value_fit(header: str, value: str) -> Fit:
    """How well a header names the flow or the cost."""
    words = header_words(header)
    if corner_of(header) or _ID.intersection(words[1:]) or _DATE.intersection(words):
        return Fit.NONE
    if _FACTOR[value].search(header.lower()):
        return Fit.NONE
    if " ".join(words) in {"flow": ("flow", "flows", "likely"), "cost": ("cost", "costs", "unit cost")}[value]:
        return Fit.EXACT
    if _COST.intersection(words):
        return Fit.GOOD if value == "cost" else Fit.NONE
    if (_CHARGE.intersection(words) and not (_FLOW - {"freight"}).intersection(words)) or _is_freight_bill(header):
        return Fit.FAIR if value == "cost" else Fit.NONE
    if _FLOW.intersection(words):
        return Fit.GOOD if value == "flow" and not {"class", "type", "terms"}.intersection(words) else Fit.NONE
    if any(word.endswith("gewicht") for word in words):
        return Fit.FAIR if value == "flow" else Fit.NONE
    return Fit.VAGUE if words and _VAGUE.issuperset(words) else Fit.NONE


def _is_freight_bill(header: str) -> bool:
    words = header_words(header)
    return not {"freight", "billing"}.isdisjoint(words) and bool(
        currency_in(header) or {"amount", "value"}.intersection(words)
    )


def basis_of(header: str) -> str:
    """The word after "per" or a slash."""
    found = re.search(r"(?:\b(?:per|pro|je|par|por) |(?<!\bw)/ ?)(\w+)", name_key(header).replace("_", " "))
    return found[1] if found else ""


def cost_kind(header: str, quantity: str = "") -> str:
    """Whether costs are a "distance", a "rate" for one unit or the "total" of a row, or "" if the header is silent.

    A cost per load is a rate if the `quantity` beside it counts loads.
    """
    words = set(loose_words(header)) | set(header_words(header))
    basis = basis_of(header)
    if basis in _CONSIGNMENTS:
        return "rate" if any(word.startswith(basis) for word in header_words(quantity)) else "total"
    if basis or words & {"unit", "per"}:
        return "rate"
    if words & _DISTANCE:
        return "distance"
    # A rate is often that of a whole load.
    if words & {"rate", "tariff"}:
        return ""
    return "total" if words & (_CHARGE | {"total", "freight", "amount"}) else ""


def spend_fit(header: str) -> Fit:
    """How well a header names all that was paid for carriage. The value of the goods is no such thing."""
    words = set(header_words(header))
    if value_fit(header, "cost") <= Fit.VAGUE or (words & _GOODS and not words & _CARRIAGE):
        return Fit.NONE
    if "total" in words:
        return Fit.EXACT if words & _CARRIAGE else Fit.GOOD
    return Fit.FAIR if words & _CARRIAGE else Fit.VAGUE


def numbers_a_document(header: str) -> bool:
    """Whether a header such as "Invoice no" may number what several rows were billed under."""
    words = set(header_words(header))
    return bool(words & _PAPERS) and words <= _PAPERS | _ID | {
        "freight",
        "of",
        "lading",
        "de",
        "di",
        "n",
        "sales",
        "note",
    }


def mentions_a_document(header: str) -> bool:
    """As "Shipment weight" and "Sendungsgewicht" do."""
    return any(word.removesuffix("gewicht") in _PAPERS for word in header_words(header))


def are_currencies(header: str, texts: list[str]) -> bool:
    is_named = not _words("currency curr ccy währung devise moneda valuta").isdisjoint(header_words(header))
    return is_named or are_units(header, texts, "cost") or all(len(text) <= 3 and currency_in(text) for text in texts)


def names_a_distance(text: str) -> bool:
    words = set(_letters_of(text))
    return bool(words & (_DISTANCE | {"distances"}) or words in ({"metres"}, {"meters"})) or names_miles(text)


def names_miles(text: str) -> bool:
    return not _words("mi mile miles mileage").isdisjoint(_letters_of(text))


def names_a_flow(text: str) -> bool:
    return not _FLOW.isdisjoint(_letters_of(text))


def _letters_of(text: str) -> list[str]:
    """The words, in brackets too, and apart from any number that they touch: "50km"."""
    return loose_words(re.sub(r"\d|(?<=[a-z])(?=[A-Z])", " ", text[:500]))


def corner_of(header: str) -> str | None:
    words = [_CORNER_WORDS.get(word, word) for word in header_words(header) if word not in _FLOW | _ABOUT_CORNERS]
    return name if (name := "_".join(words)) in CORNER_NAMES else None


def is_corner(header: str, corner: str) -> bool:
    return corner_of(header) == corner


def dating(header: str) -> Dating:
    words = set(header_words(header))
    if words & _DATE:
        return Dating.DATE
    if not words & _PERIOD or words & (_FLOW | _COST):
        return Dating.NONE
    return Dating.YEAR if words <= _STEPS["year"] else Dating.PERIOD


def step_of(header: str) -> str | None:
    """The shortest period that a header names: "Year-week" is a week."""
    return next((step for step, words in _STEPS.items() if words.intersection(header_words(header))), None)


def is_unit(header: str, value: str) -> bool:
    """Whether a column states the unit of the flow or the cost."""
    units = {"flow": ("weight unit", "quantity unit", "qty unit"), "cost": ("currency", "distance unit")}
    return " ".join(header_words(header)) in (*_UNIT_HEADERS, *units[value]) or loose_key(header) == "uom"


def is_unit_word(text: str, value: str) -> bool:
    word = " ".join(loose_words(text))
    return word in _UNITS[value] or (len(word) > 3 and word.removesuffix("s") in _UNITS[value])


def are_units(header: str, texts: list[str], value: str) -> bool:
    """Whether most of a column's values are units, or they are short codes among which is one that must be."""
    known = [text for text in texts if is_unit_word(text, value)]
    are_codes = all(len(text) <= 4 for text in texts) and not _SURE_UNITS.isdisjoint(known)
    if part := part_of(header):  # KG, PL and MT are places too.
        return are_codes and len(known) == len(texts) and not (part == "country" and all(map(country_code, texts)))
    return 2 * len(known) > len(texts) or (are_codes and value == "flow")


def is_known(header: str) -> bool:
    """Whether any word of a header has a meaning here."""
    known = (_FLOW, _COST, _CHARGE, _VAGUE, _ID, _REGION, _DATE, _PERIOD, *_SITE_COLUMNS.values())
    return any(not words.isdisjoint(header_words(header)) for words in known) or any(
        end_header(header, end) for end in _ENDS
    )


def heads_a_pivot(headers: Sequence[str]) -> bool:
    return any(re.match(_PIVOT_HEADER, name_key(header)) for header in headers)


def is_remark(label: str) -> bool:
    return loose_key(label) in _REMARKS or bool(re.match(STATISTIC, name_key(label)))


def describes_a_place(header: str) -> bool:
    """Whether a header such as "Code" or "City" can stand under "Origin"."""
    words = set(header_words(header))
    return bool(words) and words <= _ID | _NAME | _REGION | _SITE_COLUMNS["lat"] | _SITE_COLUMNS["lon"]


def site_fit(header: str, meaning: str) -> Fit:
    """How well a header of a sites table has a meaning."""
    words = set(header_words(header))
    places = _PLACE | _PARTIES["origin"] | _PARTIES["destination"] | {"candidate"}
    if meaning in _SITE_COLUMNS:
        return Fit.EXACT if part_of(header) == meaning else Fit.NONE
    if (paid_once := _paid_once(header)) or meaning in ("cost_to_open", "cost_to_close"):
        return Fit.EXACT if meaning == paid_once else Fit.NONE
    if meaning in ("opening_cost", "capacity", "handling", "type"):
        return _hub_figure_fit(header, meaning)
    if meaning == "name":
        return (
            Fit.NONE if not words & _NAME or not words <= _NAME | places else Fit.GOOD if "name" in words else Fit.FAIR
        )
    if words and words <= _ID | places and "address" not in words:
        return Fit.EXACT if "id" in words else Fit.GOOD if words & _ID else Fit.FAIR
    return Fit.VAGUE if words & _ID and not words & _ADDRESS["postcode"] else Fit.NONE


def _paid_once(header: str) -> str:
    """The kind of one-off cost that a header names, if any. An "opening cost" is the paper's word for a fixed cost."""
    words, text = set(header_words(header)), " ".join(header_words(header))
    is_cost = bool(words & {"cost", "costs"})
    if period_in(header):
        return ""
    if is_cost and words & {"close", "closing", "closure", "exit"}:
        return "cost_to_close"
    if words & {"capex", "investment"} or (is_cost and re.search(r"\b(?:to (?:open|build)|one ?(?:off|time))\b", text)):
        return "cost_to_open"
    return ""


def _hub_figure_fit(header: str, meaning: str) -> Fit:
    words = set(header_words(header))
    is_cost = bool(words & _words("cost costs kosten coût coûts coste costo umschlagkosten fixkosten"))
    is_handling = bool(words & _words("handling umschlag umschlagkosten manutention manipulación movimentazione"))
    is_variable = is_handling or "variable" in words or bool(_FACTOR["flow"].search(header.lower()))
    if " ".join(header_words(header)) == meaning.replace("_", " ") and meaning != "opening_cost":
        return Fit.EXACT
    if meaning == "type":
        return Fit.FAIR if words & {"type", "role", "kind", "category", "status", "typ"} else Fit.NONE
    if meaning == "capacity":
        says_so = words & _words("capacity cap kapazität capacité capacidad capacità capacidade capaciteit") or (
            words & {"max", "maximum", "limit"} and ("throughput" in words or (words & _FLOW and period_in(header)))
        )
        return Fit.GOOD if says_so and not is_cost else Fit.NONE
    if meaning == "handling":
        return Fit.GOOD if is_variable and (is_cost or is_handling) and "capacity" not in words else Fit.NONE
    if is_cost and words & {"opening", "open", "fixed", "setup"}:
        return Fit.GOOD
    return Fit.VAGUE if (is_cost or words & {"rent", "lease", "miete", "loyer"}) and not is_variable else Fit.NONE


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


def is_address(header: str) -> bool:
    return not _words("address adresse anschrift dirección indirizzo adres").isdisjoint(header_words(header))


def is_id(header: str) -> bool:
    return bool(_ID.intersection(header_words(header)))
