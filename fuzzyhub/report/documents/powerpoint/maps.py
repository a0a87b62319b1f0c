"""The deck's picture of a network, with editable names and a legend."""

from collections.abc import Iterator, Sequence
from io import BytesIO
from typing import Any, NamedTuple

from pptx.enum.text import PP_ALIGN

from fuzzyhub.figures.palette import LIGHT
from fuzzyhub.figures.picture import LABEL_SIZE, Box, network_picture, text_width
from fuzzyhub.figures.scene import Scene
from fuzzyhub.report.documents.powerpoint.slides import add_shape, add_text, emus, make_translucent, rgb, write

_LEGEND_LINE = 15


class _Key(NamedTuple):
    """An entry of the legend. One with no edge is a stroke."""

    text: str
    fill: str
    edge: str | None
    is_round: bool = True


def add_network(slide: Any, box: Box, scene: Scene, beside: Sequence[Scene] = ()) -> None:
    """The picture, with native labels on it and a legend under it. It is as tall as those `beside` it."""
    left, top, width, height = box
    entries = _legend_entries(scene, width)
    height -= 6 + _LEGEND_LINE * (1 + max(_legend_entries(one, width)[-1][1] for one in (scene, *beside)))
    png, labels = network_picture(scene, width, height)
    picture = slide.shapes.add_picture(BytesIO(png), *emus((left, top, width, height)))
    picture.element.xpath(".//p:cNvPr")[0].set("descr", "Map of the hubs and the legs between sites")
    picture.line.color.rgb = rgb(LIGHT.grid)
    for label in labels:
        is_hub, (x, y, wide, high) = label.site in scene.hubs, label.box
        shape = add_shape(slide, (left + x, top + y, wide, high), LIGHT.paper)
        make_translucent(shape, 0.75)
        colour = LIGHT.text if is_hub else LIGHT.red if label.site in scene.closed else LIGHT.muted
        write(shape, [label.text], LABEL_SIZE - 1, colour, bold=is_hub, middle=True, align=PP_ALIGN.CENTER)
        shape.text_frame.word_wrap = False
        shape.name = "Hub label" if is_hub else "Site label"
    credit = (left + 4, top + height - 13, width - 8, 11)
    sources = " | ".join(filter(None, [scene.caption or "Outlines: Natural Earth", scene.credit]))
    add_text(slide, credit, [sources], 8, LIGHT.muted, align=PP_ALIGN.RIGHT)
    for x, line, key in entries:
        y = top + height + 6 + _LEGEND_LINE * line
        mark = (left + x, y + 2, 9, 9) if key.edge else (left + x, y + 5, 11, 3)
        add_shape(slide, mark, key.fill, key.edge, oval=key.is_round)
        add_text(slide, (left + x + 14, y, text_width(key.text, 10) + 4, 13), [key.text], 10, LIGHT.muted)


def _legend_entries(scene: Scene, width: float) -> list[tuple[float, int, _Key]]:
    """Each key, after its place along its line and its line."""
    entries, x, line = [], 0.0, 0
    for key in _keys(scene):
        room = text_width(key.text, 10) + 25
        if x + room > width:
            x, line = 0, line + 1
        entries.append((x, line, key))
        x += room
    return entries


def _keys(scene: Scene) -> Iterator[_Key]:
    roles = {scene.roles[site] for site in scene.others}
    yield _Key("Hub, by throughput", LIGHT.blue, LIGHT.blue)
    if scene.opened:
        yield _Key("Opens", LIGHT.blue, LIGHT.text)
    if scene.closed:
        yield _Key("Closes", LIGHT.paper, LIGHT.red)
    if scene.uses:
        yield _Key("Ring and %: capacity used", LIGHT.paper, LIGHT.green)
    if "plant" in scene.roles:
        yield _Key("Plant", LIGHT.purple, LIGHT.purple, is_round=False)
    if "candidate" in roles:
        yield _Key("Unused candidate", LIGHT.paper, LIGHT.blue)
    if roles & {"site", "customer"}:
        others = "Customer" if "customer" in roles else "Site"
        yield _Key(f"{others}, coloured by hub" if scene.areas else others, LIGHT.muted, LIGHT.paper)
    if scene.reassigned and not scene.areas:
        yield _Key("Reassigned", LIGHT.paper, LIGHT.purple)
    yield from (_Key(legs.title, legs.colour(LIGHT), None, is_round=False) for legs in scene.layers if legs.count)
    if scene.has_crossings:
        yield _Key("Dotted: ferry or rail shuttle", LIGHT.muted, None, is_round=False)
