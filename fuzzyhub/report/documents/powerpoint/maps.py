"""The deck's picture of a network, with editable names and a legend."""

from collections.abc import Sequence
from io import BytesIO
from typing import Any

from pptx.enum.text import PP_ALIGN

from fuzzyhub.figures.palette import LIGHT
from fuzzyhub.figures.picture import LABEL_SIZE, Box, network_picture, text_width
from fuzzyhub.figures.scene import Scene
from fuzzyhub.report.documents.powerpoint.slides import add_shape, add_text, emus, make_translucent, rgb, write

_LEGEND_LINE = 15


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
    add_text(slide, credit, [scene.caption or "Outlines: Natural Earth"], 8, LIGHT.muted, align=PP_ALIGN.RIGHT)
    for x, line, text, fill, edge in entries:
        y = top + height + 6 + _LEGEND_LINE * line
        add_shape(
            slide,
            (left + x, y + 2, 9, 9) if edge else (left + x, y + 5, 11, 3),
            fill,
            edge,
            oval=bool(edge) and text != "Plant",
        )
        add_text(slide, (left + x + 14, y, text_width(text, 10) + 4, 13), [text], 10, LIGHT.muted)


def _legend_entries(scene: Scene, width: float) -> list[tuple[float, int, str, str, str | None]]:
    """Each entry's place along its line, its line, its words, and the fill and edge of its key."""
    roles = {scene.roles[site] for site in scene.others} | {"plant"} & set(scene.roles)
    others = "Customer" if "customer" in roles else "Site"
    keys: list[tuple[object, str, str, str | None]] = [
        (True, "Hub, by throughput", LIGHT.blue, LIGHT.blue),
        (scene.opened, "Opens", LIGHT.blue, LIGHT.text),
        (scene.closed, "Closes", LIGHT.paper, LIGHT.red),
        (scene.uses, "Ring and %: capacity used", LIGHT.paper, LIGHT.green),
        ("plant" in roles, "Plant", LIGHT.purple, LIGHT.purple),
        ("candidate" in roles, "Unused candidate", LIGHT.paper, LIGHT.blue),
        (roles & {"site", "customer"}, others + ", coloured by hub" * bool(scene.areas), LIGHT.muted, LIGHT.paper),
        (scene.reassigned and not scene.areas, "Reassigned", LIGHT.paper, LIGHT.purple),
        *((legs.count, legs.title, legs.colour(LIGHT), None) for legs in scene.layers),
    ]
    entries, x, line = [], 0.0, 0
    for _, text, fill, edge in (key for key in keys if key[0]):
        room = text_width(text, 10) + 25
        if x + room > width:
            x, line = 0, line + 1
        entries.append((x, line, text, fill, edge))
        x += room
    return entries
