"""The PowerPoint deck: the decision, and then a slide for each chapter of the story."""

from collections.abc import Sequence
from io import BytesIO
from typing import Any

from fuzzyhub.figures.labels import shortened
from fuzzyhub.figures.palette import LIGHT
from fuzzyhub.figures.picture import Box
from fuzzyhub.report.documents.briefing import Briefing
from fuzzyhub.report.documents.chapters.chapter import Chapter, said
from fuzzyhub.report.documents.chapters.story import story
from fuzzyhub.report.documents.powerpoint.charts import add_chart
from fuzzyhub.report.documents.powerpoint.maps import add_network
from fuzzyhub.report.documents.powerpoint.slides import (
    ACCENT,
    BOTTOM,
    INNER,
    MARGIN,
    TINT,
    TOP,
    WIDTH,
    add_shape,
    add_slide,
    add_text,
    fitted_size,
    new_deck,
    printable,
    text_height,
)
from fuzzyhub.report.documents.powerpoint.tables import add_table, rows_that_fit, table_height
from fuzzyhub.report.table import Table

_GUTTER = 26
_MAIN_WIDTH = 510
_NARROW_COLUMNS = 5
_LEAST_CHART_HEIGHT = 150
_MUCH_TEXT = 700
_TEXT_SIZE, _SMALL_TEXT_SIZE = 17, 13


def build(briefings: Sequence[Briefing]) -> bytes:
    lead = briefings[0]
    deck = new_deck(lead.study.look)
    deck.core_properties.title = printable(lead.study.look.title or lead.subject)[:255]
    deck.core_properties.author = deck.core_properties.last_modified_by = "FuzzyHub"
    deck.core_properties.comments = ""
    _decision(deck, briefings)
    for chapter in story(briefings):
        _chapter(deck, lead, chapter)
    file = BytesIO()
    deck.save(file)
    return file.getvalue()


def _decision(deck: Any, briefings: Sequence[Briefing]) -> None:
    lead, figures = briefings[0], briefings[0].key_figures
    title_box = (MARGIN, 50, INNER, 96 if lead.yearly_saving else 126)
    slide = add_slide(
        deck,
        lead.headline,
        lead.source or lead.subject,
        lead.study.look,
        title_box,
        LIGHT.paper,
        fitted_size([lead.headline], (0, 0, INNER, 70), 28, bold=True) if len(lead.headline) < 150 else 22,
    )
    slide.shapes.title.element.addprevious(add_shape(slide, (0, 0, WIDTH, 192), ACCENT).element)
    add_text(slide, (MARGIN, 24, INNER, 20), [shortened(f"{lead.title} · {lead.subject}", 200)], 14, LIGHT.paper)
    if lead.yearly_saving:
        add_text(slide, (MARGIN, 150, INNER, 30), [lead.yearly_saving], 17, LIGHT.paper)
    width = (INNER + 12) / len(figures) - 12
    for index, figure in enumerate(figures):
        left = MARGIN + index * (width + 12)
        add_shape(slide, (left, 208, width, 104), TINT)
        add_text(slide, (left + 12, 218, width - 20, 18), [figure.label], 12, LIGHT.muted)
        add_text(slide, (left + 12, 236, width - 20, 34), [figure.value], 22, bold=True, middle=True)
        add_text(slide, (left + 12, 273, width - 20, 34), [figure.note], 11, LIGHT.muted)
    columns = lead.opening(briefings)
    # A column is wider for having more to say, so that all end at about the same height.
    lengths = {heading: 60 + sum(len(text) + 30 for text in texts) for heading, texts in columns.items()}
    boxes, left = {}, float(MARGIN)
    for heading, length in lengths.items():
        width = (INNER - _GUTTER * (len(columns) - 1)) * length / sum(lengths.values())
        boxes[heading], left = (left, 350, width, BOTTOM - 350), left + width + _GUTTER
    size = min(fitted_size(texts, boxes[heading], 15) for heading, texts in columns.items())
    for heading, texts in columns.items():
        add_text(slide, (boxes[heading][0], 328, boxes[heading][2], 18), [heading], 14, ACCENT, bold=True)
        add_text(slide, boxes[heading], texts, size)


def _chapter(deck: Any, lead: Briefing, chapter: Chapter) -> None:
    slide, table = _slide(deck, lead, chapter), chapter.table
    if len(chapter.maps) > 1:
        _side_by_side(slide, chapter)
        return
    if table is None:
        _exhibit_and_aside(slide, chapter, TOP, _MAIN_WIDTH + 50)
    elif len(table.columns) > _NARROW_COLUMNS or any(column.kind == "names" for column in table.columns):
        table = _wide_table_above(slide, chapter, table)
    elif chapter.chart or chapter.maps:
        _exhibit_and_aside(slide, chapter, TOP, _MAIN_WIDTH + 60 if chapter.maps else _MAIN_WIDTH, table)
    else:
        words = sum(map(len, chapter.sentences))
        width = INNER if not words else _MAIN_WIDTH - (70 if words < _MUCH_TEXT else 170)
        table = _put_table(slide, (MARGIN, TOP, width, BOTTOM - TOP), table, chapter.complete, 15, roomy=True)[1]
        add_text(
            slide, (MARGIN + width + _GUTTER, TOP, INNER - width - _GUTTER, BOTTOM - TOP), chapter.sentences, _TEXT_SIZE
        )
    while chapter.complete and table is not None and len(table):
        more = _slide(deck, lead, chapter, " (continued)")
        table = _put_table(more, (MARGIN, TOP, INNER, BOTTOM - TOP), table, complete=True)[1]


def _slide(deck: Any, lead: Briefing, chapter: Chapter, suffix: str = "") -> Any:
    slide = add_slide(deck, chapter.title, chapter.note or lead.subject, lead.study.look)
    add_text(slide, (MARGIN, 22, INNER, 16), [chapter.topic + suffix], 12, LIGHT.muted)
    return slide


def _side_by_side(slide: Any, chapter: Chapter) -> None:
    width, texts = (INNER + 20) / len(chapter.maps) - 20, said(" ".join(chapter.sentences))
    below = text_height(texts, INNER, _SMALL_TEXT_SIZE) + 6 if texts else 0
    for index, (caption, scene) in enumerate(chapter.maps.items()):
        left = MARGIN + index * (width + 20)
        add_text(slide, (left, TOP - 6, width, 18), [shortened(caption, 60)], 14, bold=True)
        add_network(slide, (left, TOP + 14, width, BOTTOM - TOP - 14 - below), scene, list(chapter.maps.values()))
    add_text(slide, (MARGIN, BOTTOM - below + 6, INNER, below), texts, _SMALL_TEXT_SIZE)


def _wide_table_above(slide: Any, chapter: Chapter, table: Table) -> Table:
    """The chart gives way if the table leaves it too little room. Returns the rows that did not fit."""
    tall = BOTTOM - TOP
    if chapter.chart and table_height(table, INNER, 11) <= tall - _LEAST_CHART_HEIGHT - 12:
        used, rest = _put_table(
            slide, (MARGIN, TOP, INNER, tall - _LEAST_CHART_HEIGHT - 12), table, chapter.complete, 12
        )
        _exhibit_and_aside(slide, chapter, TOP + used + 12, _MAIN_WIDTH + 70)
        return rest
    below = min(text_height(chapter.sentences, INNER, _SMALL_TEXT_SIZE) + 14, tall / 2) if chapter.sentences else 0
    used, rest = _put_table(slide, (MARGIN, TOP, INNER, tall - below), table, chapter.complete, 14)
    add_text(slide, (MARGIN, TOP + used + 14, INNER, tall - used - 14), chapter.sentences, _TEXT_SIZE)
    return rest


def _exhibit_and_aside(slide: Any, chapter: Chapter, top: float, width: float, table: Table | None = None) -> None:
    box = (MARGIN, top, width, BOTTOM - top)
    if chapter.chart:
        add_chart(slide, box, chapter.chart)
    for scene in chapter.maps.values():
        add_network(slide, box, scene)
    left, aside = MARGIN + width + _GUTTER, INNER - width - _GUTTER
    if table is not None:
        words = min(text_height(chapter.sentences, aside, _SMALL_TEXT_SIZE) + 16, (BOTTOM - top) * 0.55)
        top += 16 + _put_table(slide, (left, top, aside, BOTTOM - top - words), table, complete=False)[0]
    size = _TEXT_SIZE if table is None and top == TOP else 15
    add_text(slide, (left, top, aside, BOTTOM - top), chapter.sentences, size, middle=table is None)


def _put_table(
    slide: Any, box: Box, table: Table, complete: bool, size: float = 13, roomy: bool = False
) -> tuple[float, Table]:
    """The height used, and the rows that did not fit. A table that is cut for good says so."""
    count = rows_that_fit(table, box, size)
    if count == len(table) or complete:
        return add_table(slide, box, table, size, count, roomy), table.rows(slice(count, None))
    count = rows_that_fit(table, (*box[:3], box[3] - 16), size)
    used = add_table(slide, box, table, size, count)
    add_text(
        slide,
        (box[0], box[1] + used + 2, box[2], 14),
        [f"{len(table) - count:,} more in the workbook."],
        10,
        LIGHT.muted,
    )
    return used + 16, table.rows(slice(count, None))
