"""PowerPoint's native shapes in the product's look. Boxes are (left, top, width, height) in points."""

import math
import re
from collections.abc import Sequence
from typing import Any

import pandas as pd
from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.shapes import MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml.ns import qn
from pptx.util import Emu, Pt

from fuzzyhub.figures.labels import shortened, unbroken
from fuzzyhub.figures.palette import LIGHT, channels
from fuzzyhub.figures.picture import Box, text_width
from fuzzyhub.report.cells import as_text, in_millions, number_styles

WIDTH, HEIGHT, MARGIN = 960, 540, 44
INNER = WIDTH - 2 * MARGIN
TOP, BOTTOM = 92, 500
TINT = "#ebf4f9"

_TITLE_ONLY = 5
_TITLE_BOX = (MARGIN, 28, INNER, 50)
_LINE_HEIGHT = 1.22
_SMALLEST_TEXT = 8
_MOST_CHARACTERS_IN_CELL = 150
_NOT_IN_XML = re.compile("[\x00-\x1f\ufffe\uffff]")


def new_deck() -> Any:
    """An empty 16:9 deck with one layout, and the palette as its theme."""
    deck = Presentation()
    deck.slide_width, deck.slide_height = Pt(WIDTH), Pt(HEIGHT)
    master, layout = deck.slide_master, deck.slide_layouts[_TITLE_ONLY]
    for other in [other for other in deck.slide_layouts if other.name != layout.name]:
        deck.slide_layouts.remove(other)
    for placeholder in master.placeholders:
        left, top, wide, high = (
            side / Pt(1) for side in (placeholder.left, placeholder.top, placeholder.width, placeholder.height)
        )
        place(placeholder, (left * 4 / 3, top, wide * 4 / 3, high))
    place(master.placeholders[0], _TITLE_BOX)
    title_style = master.element.xpath("p:txStyles/p:titleStyle/a:lvl1pPr")[0]
    title_style.set("algn", "l")
    title_style.find("{*}defRPr").attrib.update({"sz": "2600", "b": "1"})
    theme = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    xml = theme.blob.decode().replace('<a:latin typeface="Calibri"/>', '<a:latin typeface="Arial"/>')
    accents = (LIGHT.blue, LIGHT.orange, LIGHT.green, LIGHT.red, LIGHT.purple, LIGHT.grey)
    for number, colour in enumerate(accents, start=1):
        xml = re.sub(rf'(<a:accent{number}>\s*<a:srgbClr val=")\w+', rf"\g<1>{colour[1:]}", xml)
    theme._blob = xml.encode()
    return deck


def add_slide(deck: Any, title: str, footer: str, box: Box = _TITLE_BOX, colour: str = LIGHT.blue) -> Any:
    slide = deck.slides.add_slide(deck.slide_layouts[0])
    place(slide.shapes.title, box)
    write(slide.shapes.title, [title], fitted_size([title], box, 26, bold=True), colour, bold=True, middle=True)
    add_text(slide, (MARGIN, 512, INNER - 60, 16), [shortened(footer, 210)], 9, LIGHT.muted)
    add_text(slide, (WIDTH - MARGIN - 50, 512, 50, 16), [str(len(deck.slides))], 9, LIGHT.muted, align=PP_ALIGN.RIGHT)
    return slide


def add_text(
    slide: Any, box: Box, texts: Sequence[str], size: float = 16, colour: str = LIGHT.text, **look: Any
) -> Any:
    """Paragraphs at the largest size, up to `size`, at which they fit the box."""
    shape = slide.shapes.add_textbox(*emus(box))
    write(shape, texts, fitted_size(texts, box, size, look.get("bold", False)), colour, **look)
    return shape


def add_shape(slide: Any, box: Box, fill: str, edge: str | None = None, *, oval: bool = False) -> Any:
    shape = slide.shapes.add_shape(MSO_SHAPE.OVAL if oval else MSO_SHAPE.RECTANGLE, *emus(box))
    # The template's style would add a shadow and an outline.
    shape.element.remove(shape.element.find("{*}style"))
    paint(shape.fill, fill)
    if edge:
        shape.line.color.rgb, shape.line.width = rgb(edge), Pt(1.5)
    return shape


def add_table(slide: Any, box: Box, table: pd.DataFrame, largest: float = 13) -> float:
    """As many rows as fit the box, with a note on the rest. Returns the height used."""
    table = in_millions(table)
    cells = [list(table.columns), *as_text(table).to_numpy().tolist()]
    cells = [[shortened(text, _MOST_CHARACTERS_IN_CELL) for text in row] for row in cells]
    numeric = table.columns.isin(list(number_styles(table)))
    size, widths, heights = _table_layout(cells, box, largest)
    while sum(heights) > box[3] - 14 * (len(heights) < len(cells)) and len(heights) > 2:
        heights.pop()
    grid = slide.shapes.add_table(len(heights), len(widths), *emus((*box[:3], sum(heights)))).table
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = Pt(width)
    for index, (row, height, texts) in enumerate(zip(grid.rows, heights, cells, strict=False)):
        row.height, best = Pt(height), texts[0] == "★"
        fill = LIGHT.blue if index == 0 else "#c9e2f1" if best else TINT if index % 2 == 0 else LIGHT.paper
        for cell, text, is_number in zip(row.cells, texts, numeric, strict=True):
            paint(cell.fill, fill)
            align = PP_ALIGN.RIGHT if is_number else PP_ALIGN.LEFT
            _fill_frame(
                cell.text_frame, [text or " "], size, LIGHT.text if index else LIGHT.paper, best or not index, align
            )
            cell.margin_left = cell.margin_right = Pt(5)
            cell.margin_top = cell.margin_bottom = Pt(1)
            cell.vertical_anchor = MSO_ANCHOR.MIDDLE
    if hidden := len(cells) - len(heights):
        more = f"{hidden:,} more in the Excel workbook."
        add_text(slide, (box[0], box[1] + sum(heights) + 2, box[2], 14), [more], 10, LIGHT.muted)
    return sum(heights) + 14 * bool(hidden)


def write(
    shape: Any,
    texts: Sequence[str],
    size: float,
    colour: str,
    *,
    bold: bool = False,
    middle: bool = False,
    align: PP_ALIGN = PP_ALIGN.LEFT,
) -> None:
    frame = shape.text_frame
    frame.word_wrap, frame.vertical_anchor = True, MSO_ANCHOR.MIDDLE if middle else MSO_ANCHOR.TOP
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    _fill_frame(frame, texts, size, colour, bold, align)


def fitted_size(texts: Sequence[str], box: Box, size: float, bold: bool = False) -> float:
    while size > _SMALLEST_TEXT and _height(texts, box[2] / (1.07 if bold else 1), size) > box[3]:
        size -= 1
    return size


def printable(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)


def rgb(colour: str) -> RGBColor:
    return RGBColor(*channels(colour))


def paint(fill: Any, colour: str) -> None:
    fill.solid()
    fill.fore_color.rgb = rgb(colour)


def make_translucent(shape: Any, opacity: float) -> None:
    """python-pptx has no word for a fill's opacity."""
    colour = shape.element.xpath("p:spPr/a:solidFill/a:srgbClr")[0]
    colour.append(colour.makeelement(qn("a:alpha"), val=str(round(opacity * 100_000))))


def emus(box: Box) -> list[Emu]:
    return [Emu(round(side * Pt(1))) for side in box]


def place(shape: Any, box: Box) -> None:
    shape.left, shape.top, shape.width, shape.height = emus(box)


def _fill_frame(frame: Any, texts: Sequence[str], size: float, colour: str, bold: bool, align: PP_ALIGN) -> None:
    for index, text in enumerate(texts):
        paragraph = frame.add_paragraph() if index else frame.paragraphs[0]
        paragraph.alignment, paragraph.space_before = align, Pt(0.7 * size if index else 0)
        run = paragraph.add_run()
        run.text = printable(unbroken(text))
        run.font.size, run.font.bold, run.font.color.rgb = Pt(size), bold, rgb(colour)


def _height(texts: Sequence[str], width: float, size: float) -> float:
    lines = sum(max(1, math.ceil(text_width(text, size) / width)) for text in texts)
    return size * (_LINE_HEIGHT * lines + 0.7 * (len(texts) - 1))


def _table_layout(cells: list[list[str]], box: Box, size: float) -> tuple[float, list[float], list[float]]:
    """The largest size at which the table fits, down to 9 points, with its column widths and row heights."""
    while True:
        columns = list(zip(*cells, strict=True))
        least = [
            12 + max(1.1 * text_width(word[:16], size) for text in column for word in text.split(" "))
            for column in columns
        ]
        most = [12 + max(1.1 * text_width(text, size) for text in column[1:]) for column in columns]
        wishes = [max(wanted - needed, 0) + 6 for wanted, needed in zip(most, least, strict=True)]
        spare = box[2] - sum(least)
        widths = [needed + min(spare * wish / sum(wishes), wish) for needed, wish in zip(least, wishes, strict=True)]
        widths = [width * box[2] / sum(widths) for width in (widths if spare > 0 else least)]
        heights = [
            0.6 * size
            + max(
                _height([text], max(width - 10, 1) / (1 if index else 1.15), size)
                for text, width in zip(row, widths, strict=True)
            )
            for index, row in enumerate(cells)
        ]
        if size <= 9 or (spare >= 0 and sum(heights) <= box[3]):
            return size, widths, heights
        size -= 1
