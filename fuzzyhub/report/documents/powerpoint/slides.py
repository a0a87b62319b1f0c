"""PowerPoint's native shapes in the product's look. Boxes are (left, top, width, height) in points."""

import re
from collections.abc import Sequence
from io import BytesIO
from typing import Any

from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.shapes import MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml.ns import qn
from pptx.util import Emu, Pt

from fuzzyhub.core.studies.look import Look
from fuzzyhub.figures.labels import shortened, unbroken
from fuzzyhub.figures.palette import LIGHT, channels
from fuzzyhub.figures.picture import Box, text_width
from fuzzyhub.report.documents.branding import accent, logo

WIDTH, HEIGHT, MARGIN = 960, 540, 44
INNER = WIDTH - 2 * MARGIN
TOP, BOTTOM = 104, 498
# The theme's first accent, by how much it is lightened, so that a reader can change it in one place.
ACCENT, HIGHLIGHT, TINT = "accent", "highlight", "tint"

_LIGHTENED = {ACCENT: 0.0, HIGHLIGHT: 0.8, TINT: 0.93}

_TITLE_ONLY = 5
_TITLE_BOX = (MARGIN, 38, INNER, 52)
_LINE_HEIGHT = 1.22
_SMALLEST_TEXT = 8
_NOT_IN_XML = re.compile("[\x00-\x1f\ufffe\uffff]")


def new_deck(look: Look) -> Any:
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
    title_style.find("{*}defRPr").attrib.update({"sz": "2000", "b": "1"})
    theme = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    xml = theme.blob.decode().replace('<a:latin typeface="Calibri"/>', '<a:latin typeface="Arial"/>')
    accents = (accent(look), LIGHT.orange, LIGHT.green, LIGHT.red, LIGHT.purple, LIGHT.grey)
    for number, colour in enumerate(accents, start=1):
        xml = re.sub(rf'(<a:accent{number}>\s*<a:srgbClr val=")\w+', rf"\g<1>{colour[1:]}", xml)
    theme._blob = xml.encode()
    return deck


def add_slide(
    deck: Any, title: str, footer: str, look: Look, box: Box = _TITLE_BOX, colour: str = ACCENT, size: float = 20
) -> Any:
    slide, right = deck.slides.add_slide(deck.slide_layouts[0]), float(WIDTH - MARGIN - 30)
    place(slide.shapes.title, box)
    write(slide.shapes.title, [title], fitted_size([title], box, size, bold=True), colour, bold=True, middle=True)
    add_text(slide, (right, 512, 30, 14), [str(len(deck.slides))], 9, LIGHT.muted, align=PP_ALIGN.RIGHT)
    if look.logo:
        wide, high = logo(look).size_within(120, 28)
        right -= wide
        slide.shapes.add_picture(BytesIO(logo(look).png), *emus((right, 518 - high / 2, wide, high))).name = "Logo"
    add_text(slide, (MARGIN, 506, right - MARGIN - 10, 24), [shortened(footer, 320)], 9, LIGHT.muted, middle=True)
    return slide


def add_text(
    slide: Any, box: Box, texts: Sequence[str], size: float = 16, colour: str = LIGHT.text, **look: Any
) -> None:
    """Paragraphs at the largest size, up to `size`, at which they fit the box."""
    if texts:
        shape = slide.shapes.add_textbox(*emus(box))
        write(shape, texts, fitted_size(texts, box, size, look.get("bold", False)), colour, **look)


def add_shape(slide: Any, box: Box, fill: str, edge: str | None = None, *, oval: bool = False) -> Any:
    shape = slide.shapes.add_shape(MSO_SHAPE.OVAL if oval else MSO_SHAPE.RECTANGLE, *emus(box))
    # The template's style would add a shadow and an outline.
    shape.element.remove(shape.element.find("{*}style"))
    paint(shape.fill, fill)
    if edge:
        shape.line.color.rgb, shape.line.width = rgb(edge), Pt(1.5)
    return shape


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
    fill_frame(frame, texts, size, colour, bold, align)


def fitted_size(texts: Sequence[str], box: Box, size: float, bold: bool = False) -> float:
    while size > _SMALLEST_TEXT and text_height(texts, box[2] / (1.07 if bold else 1), size) > box[3]:
        size -= 1
    return size


def printable(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)


def rgb(colour: str) -> RGBColor:
    return RGBColor(*channels(colour))


def paint(fill: Any, colour: str) -> None:
    fill.solid()
    _set_colour(fill.fore_color, colour)


def make_translucent(shape: Any, opacity: float) -> None:
    """python-pptx has no word for a fill's opacity."""
    colour = shape.element.xpath("p:spPr/a:solidFill/a:srgbClr")[0]
    colour.append(colour.makeelement(qn("a:alpha"), val=str(round(opacity * 100_000))))


def emus(box: Box) -> list[Emu]:
    return [Emu(round(side * Pt(1))) for side in box]


def place(shape: Any, box: Box) -> None:
    shape.left, shape.top, shape.width, shape.height = emus(box)


def fill_frame(frame: Any, texts: Sequence[str], size: float, colour: str, bold: bool, align: PP_ALIGN) -> None:
    for index, text in enumerate(texts):
        paragraph = frame.add_paragraph() if index else frame.paragraphs[0]
        paragraph.alignment, paragraph.space_before = align, Pt(0.7 * size if index else 0)
        run = paragraph.add_run()
        run.text = printable(unbroken(text))
        run.font.size, run.font.bold = Pt(size), bold
        _set_colour(run.font.color, colour)


def _set_colour(target: Any, colour: str) -> None:
    if colour in _LIGHTENED:
        target.theme_color, target.brightness = MSO_THEME_COLOR.ACCENT_1, _LIGHTENED[colour]
    else:
        target.rgb = rgb(colour)


def text_height(texts: Sequence[str], width: float, size: float) -> float:
    lines = sum(_lines(text, width, size) for text in texts)
    return size * (_LINE_HEIGHT * lines + 0.7 * (len(texts) - 1))


def _lines(text: str, width: float, size: float) -> int:
    lines, used = 1, 0.0
    for word in unbroken(text).split(" "):
        wide = text_width(word, size)
        if used and used + wide > width:
            lines, used = lines + 1, 0.0
        further, used = divmod(used + wide, width + 1e-6)
        lines, used = lines + int(further), used + text_width(" ", size)
    return lines
