"""Columns that sort the rows into kinds which must not be added up: measures, versions, directions and stops."""

import re
from collections.abc import Callable, Iterator

import numpy as np

from fuzzyhub.core.base.arrays import Mask
from fuzzyhub.io.reading.cells.grid import Grid, combinations
from fuzzyhub.io.reading.names import counted, loose_words, quoted
from fuzzyhub.io.reading.options import ANY, Question
from fuzzyhub.io.reading.tables import vocabulary
from fuzzyhub.io.reading.tables.columns import ENDS, ranked, reference
from fuzzyhub.io.reading.tables.filters import open_categories
from fuzzyhub.io.reading.tables.quantities import names_a_weight, unit_in
from fuzzyhub.io.reading.tables.table import Table
from fuzzyhub.io.reading.tables.units import currency_in
from fuzzyhub.io.reading.tables.vocabulary import Fit, Naming

# These are matched against plain words: no capitals, accents or punctuation.
_MEASURE_HEADER = (
    r"(measure|metric|kpi|indicator|key figure|kennzahl|mesure|indicateur|medida|indicador|misura)s?( names?)?"
)
_MONEY = r".*\b(revenue|sales|turnover|margin|profit|umsatz|erlos|chiffre|ventas|ingresos|fatturato|omzet)\b.*"
_COUNTS = r"(number of |no of )?(orders|deliveries|lines|stops|auftrage|commandes|pedidos)"
_VERSION_HEADER = r"(plan |data |forecast )?(version|versione|versie|scenario|szenario|escenario)( name)?"
_VERSION = (
    r"(\w*\d+ )?(actuals?|act|budget|bud|forecast|fcst|fc|plan|target|baseline|prior year|ist|soll|prognose|reel|"
    r"realise|prevision|real|presupuesto|consuntivo|previsione|werkelijk|begroting)( ?\w*\d+)?"
)
_INBOUND = (
    r"in|inbound|incoming|inward|ib|imports?|receipts?|received|returns?|(waren)?eingang|eingehend|entrees?|"
    r"entrant|entradas?|entrata|inkomend"
)
_OUTBOUND = (
    r"out|outbound|outgoing|outward|ob|exports?|issues?|sent|(waren)?ausgang|ausgehend|sorties?|sortant|salidas?|"
    r"uscita|uitgaand"
)
_PICKUP = (
    r"pick ?ups?|pu|collect(ions?)?|load(ing)?|abholung|beladung|enlevement|chargement|collecte|recogida|carga|"
    r"ritiro|carico|laden|ophalen"
)
_DROP = (
    r"drop( ?off)?s?|del|deliver(y|ies)?|unload(ing)?|zustellung|(an)?lieferung|entladung|livraison|dechargement|"
    r"entrega|descarga|consegna|scarico|lossen|afleveren"
)


def inbound_rows(table: Table, body: Grid) -> Mask:
    """The rows that run from the customer to the depot. Any other rows that do not add up are a question."""
    inbound = np.zeros(len(body), dtype=bool)
    for column, texts in open_categories(table, body):
        if len(texts) < 2:
            continue
        for doubt in _doubts(table, body, column, texts):
            table.raise_faults()
            raise _which_kind(table, column, texts, doubt)
        if _are_directions(table, texts):
            inbound |= _turned_round(table, body, column, texts)
    return inbound


def _doubts(table: Table, body: Grid, column: int, texts: list[str]) -> Iterator[str]:
    header, has_two_ends = table.headers[column], set(ENDS) <= set(table.columns)
    is_vague = vocabulary.value_fit(table.header_of("flow"), "flow") != Fit.GOOD or not unit_in(table.header_of("flow"))
    are_measures = len(set(map(_measure, texts)) - {""}) > 1 and (
        vocabulary.value_fit(table.header_of("flow"), "flow") <= Fit.VAGUE
    )
    if "flow" in table.columns and (are_measures or (is_vague and _says(_MEASURE_HEADER)(header))):
        yield "different measures"
    are_versions = _says(_VERSION_HEADER)(header) or sum(map(_says(_VERSION), texts)) > 1
    if are_versions and _cover_the_same_lanes(table, body, column):
        yield "versions of the same flows"
    are_stops = set(texts) == {"P", "D"} or (any(map(_says(_PICKUP), texts)) and any(map(_says(_DROP), texts)))
    if are_stops and not has_two_ends:
        yield "the two stops of the same goods"


def _measure(text: str) -> str:
    """What a cell such as "Tonnes" or "Revenue" measures, if anything."""
    if _says(_MONEY)(text) or currency_in(text) or vocabulary.value_fit(text, "cost") > Fit.VAGUE:
        return "money or distance"
    if (unit := unit_in(text)) and len(text) > 1:
        return unit.name
    if names_a_weight(text):
        return "weight"
    return "count" if _says(f"{_COUNTS}|qty|quantity|units|volume|menge")(text) else ""


def _cover_the_same_lanes(table: Table, body: Grid, column: int) -> bool:
    """Actuals to June and a forecast from July do add up."""
    dates = [table.columns["date"]] if "date" in table.columns else []
    keys = [table.columns[end] for end in ENDS if end in table.columns] + dates + ranked(table, vocabulary.dating)
    lanes = combinations(*body.codes[:, keys].T)[1]
    return len(combinations(lanes, body.codes[:, column])[0]) > lanes.max() + 1


def _are_directions(table: Table, texts: list[str]) -> bool:
    """Beside From and To, a direction is only a remark."""
    is_directed = all(vocabulary.names_an_end(table.header_of(end), end) for end in ENDS)
    is_outbound_too = any(map(_says(_OUTBOUND), texts))
    return not is_directed and "lane" not in table.columns and is_outbound_too and any(map(_says(_INBOUND), texts))


def _turned_round(table: Table, body: Grid, column: int, texts: list[str]) -> Mask:
    """Inbound is seen from the planner's own site. Where that is not clearly the origin, it is a question."""
    ends = [vocabulary.end_header(table.header_of(end), end) for end in ENDS]
    is_ours = vocabulary.stage_of(table.header_of("origin")) not in (None, 0)
    if table.options.ledger or not is_ours or not all(end and end.naming == Naming.PARTY for end in ends):
        table.raise_faults()
        raise _which_kind(table, column, texts, "opposite directions")
    named = list(filter(_says(_INBOUND), texts))
    distinct, positions = body.distinct(body.codes[:, column])
    rows = np.isin(body.texts_of(distinct), named)[positions]
    table.warn(
        f'"{table.headers[column]}" is {quoted(named)} in {counted(int(rows.sum()), "row")}, which were read as going '
        f'from the "{table.header_of("destination")}" to the "{table.header_of("origin")}".',
        table.option("where", ANY, reference(table, column)),
    )
    return rows


def _which_kind(table: Table, column: int, texts: list[str], doubt: str) -> Question:
    return table.question(
        f'"{table.headers[column]}" holds {quoted(texts)}, which look like {doubt}. Which rows count?',
        "where",
        {text: text for text in texts} | {ANY: "all, added up"},
        reference(table, column),
    )


def _says(pattern: str) -> Callable[[str], bool]:
    return lambda text: bool(re.fullmatch(pattern, " ".join(loose_words(text))))
