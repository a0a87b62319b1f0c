"""The chapter that earns the saving its credit: the model against what was paid."""

from functools import partial

from fuzzyhub.core.results.measures import reconciled
from fuzzyhub.figures.ledger_charts import match_chart
from fuzzyhub.figures.numbers import cost_title
from fuzzyhub.figures.palette import LIGHT
from fuzzyhub.report import columns as col
from fuzzyhub.report.documents.briefing import Briefing
from fuzzyhub.report.documents.chapters.chapter import Chapter, Chart, said, series_of
from fuzzyhub.report.ledger import sentences, tables

_MOST_ORIGINS = 7


def baseline_chapter(lead: Briefing) -> Chapter | None:
    problem, units = lead.solution.problem, lead.units
    if (found := reconciled(lead.solution, lead.today)) is None:
        return None
    bands = tables.by_distance(found, problem.geography.is_in_km) or tables.by_size(found, units)
    title = bands.columns[0]
    labels = bands[title].tolist()
    chart = Chart(
        "columns",
        labels,
        series_of(bands.only(col.PAID, col.MODELLED)),
        (title.heading, cost_title("Cost", units)),
        partial(match_chart, labels, bands[col.PAID], bands[col.MODELLED], title.heading, units),
        (LIGHT.grey, LIGHT.blue),
    )
    origins = tables.by_origin(found, problem.dataset.sites).without(col.SHIPMENTS)
    texts = said(
        sentences.match_summary(found, units),
        sentences.tariff_in_words(problem, found, units),
        sentences.how_it_was_matched(found),
    )
    return Chapter(
        "The baseline",
        sentences.match_title(found),
        texts,
        chart,
        origins if 0 < len(origins) <= _MOST_ORIGINS else None,
        note=sentences.transfers_summary(problem, units) or lead.units_note,
    )
