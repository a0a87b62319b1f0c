"""A scene as a PNG, drawn without a browser. It holds no text, since only a document's own fonts cover every script."""

import math
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from io import BytesIO

import numpy as np
from PIL import Image, ImageDraw

from fuzzyhub.core.base.arrays import Matrix
from fuzzyhub.figures.numbers import percent
from fuzzyhub.figures.palette import LIGHT, channels
from fuzzyhub.figures.scene import Legs, Scene
from fuzzyhub.figures.short_names import name_cutter

# Drawn at six pixels to the point and then halved, because Pillow does not smooth its lines.
_SCALE, _SHRINK = 6, 2
_MARGIN, _FULL_SIZE_WIDTH = 30, 450
_GAPS, _ANGLES = (1, 12, 26), np.radians([0, 180, 270, 90, 315, 225, 45, 135])
_MOST_SITES_NAMED, _MOST_PLANTS_NAMED = 25, 10
_FEW_NAMES, _MOST_HUBS_WITH_CLOSED = 8, 16
# A long name is cut to the first of these lengths that finds a place.
_NAME_LENGTHS = (26, 16, 10)
LABEL_SIZE = 11

Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class Label:
    """A site's name and the free place for it: left, top, width and height, in points from the top left."""

    site: int
    text: str
    box: Box


def network_picture(scene: Scene, width: float, height: float) -> tuple[bytes, list[Label]]:
    """A PNG for a frame of this size in points, and the labels to set on top of it."""
    shrink = min(1, width / _FULL_SIZE_WIDTH)
    scene = replace(scene, radii=scene.radii * shrink)
    zoom = (((width, height) - np.array([3, 2]) * _MARGIN * shrink) / np.ptp(scene.view, axis=0)).min()

    def placed(points: Matrix) -> Matrix:
        return (points - scene.view.mean(axis=0)) * (zoom, -zoom) + (width / 2, height / 2)

    image = Image.new(
        "RGB", (round(width * _SCALE), round(height * _SCALE)), LIGHT.sea if scene.outlines else LIGHT.land
    )
    pen, spots = ImageDraw.Draw(image, "RGBA"), placed(scene.points)
    if scene.outlines:
        for ring in scene.outlines.land:
            pen.polygon(_pixels(placed(ring)), fill=LIGHT.land)
        for shape in (*scene.outlines.land, *scene.outlines.borders):
            pen.line(_pixels(placed(shape)), fill=LIGHT.border, width=_SCALE // 2)
    for legs in scene.layers:
        _draw_legs(pen, legs, spots, placed)
    labels = list(_labels(scene, spots, width, height))
    for label in labels:
        left, top, wide, high = label.box
        nearest = np.clip(spots[label.site], (left, top), (left + wide, top + high))
        pen.line(_pixels(np.array([spots[label.site], nearest])), fill=LIGHT.text, width=_SCALE // 2)
    _draw_sites(pen, scene, spots)
    file = BytesIO()
    image.reduce(_SHRINK).save(file, "PNG")
    return file.getvalue(), labels


def text_width(text: str, size: float) -> float:
    """An estimate in points, on the generous side, for any usual sans-serif font."""
    return size * sum(map(_ems, text))


def _ems(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF" or letter in "MW%@":
        return 1.0
    return 0.31 if letter in " ijlftI.,:;'()-" else 0.85 if letter in "mw" else 0.72 if letter.isupper() else 0.56


def _pixels(points: Matrix) -> list[float]:
    return (points * _SCALE).ravel().tolist()


def _draw_legs(pen: ImageDraw.ImageDraw, legs: Legs, spots: Matrix, placed: Callable[[Matrix], Matrix]) -> None:
    along = np.linspace(0, 1, 17 if legs.bend else 2)[:, None]
    for leg, (start, end) in enumerate(zip(spots[legs.starts], spots[legs.ends], strict=True)):
        if not legs.courses:
            right = (end - start)[::-1] * (-1, 1)
            curve = start + along * (end - start) + 2 * legs.bend * along * (1 - along) * right
            stretches = [(curve, leg in legs.crossings)]
        else:
            stretches = [(placed(part.points), part.is_crossing) for part in legs.courses[leg]]
        colour, width = (*channels(legs.colour(LIGHT)), round(255 * legs.opacities[leg])), 0.85 * legs.widths[leg]
        for shape, is_crossing in stretches:
            if is_crossing:
                for dot in _evenly_along(shape, 2 * width + 1.5):
                    pen.circle(_pixels(dot), max(width / 2, 0.5) * _SCALE, colour)
            elif not legs.courses:
                pen.line(_pixels(shape), colour, round(width * _SCALE))
            else:
                _draw_winding(pen, shape, colour, width)


def _draw_winding(pen: ImageDraw.ImageDraw, shape: Matrix, colour: tuple[int, ...], width: float) -> None:
    """Through a mask, or a translucent line would be darker wherever its pieces overlap."""
    corner = np.floor(shape.min(axis=0) - width)
    mask = Image.new("L", tuple(np.ceil((shape.max(axis=0) + width - corner) * _SCALE).astype(int).tolist()))
    stencil = ImageDraw.Draw(mask)
    stencil.line(_pixels(shape - corner), colour[3], round(width * _SCALE))
    for bend in shape - corner:
        stencil.circle(_pixels(bend), width / 2 * _SCALE, colour[3])
    pen.bitmap((corner * _SCALE).astype(int).tolist(), mask, colour[:3])


def _evenly_along(shape: Matrix, spacing: float) -> Matrix:
    lengths = np.append(0, np.hypot(*np.diff(shape, axis=0).T).cumsum())
    return np.column_stack([np.interp(np.arange(0, lengths[-1], spacing), lengths, axis) for axis in shape.T])


def _radius(scene: Scene, site: int) -> float:
    return 6 if site in scene.closed else 0.85 * scene.radii[site]


def _draw_sites(pen: ImageDraw.ImageDraw, scene: Scene, spots: Matrix) -> None:
    uses, hubs = scene.uses, set(scene.hubs)
    others = sorted(scene.others, key=lambda site: ("candidate", "plant").count(scene.roles[site]))
    for site in (*others, *scene.closed, *scene.hubs):
        fill, edge, thickness = scene.area_colour(site) or LIGHT.muted, LIGHT.paper, 0.0 if scene.areas else 0.5
        if site in hubs:
            fill, edge, thickness = LIGHT.blue, LIGHT.text if site in scene.opened else LIGHT.paper, 1.8
        elif site in scene.closed:
            fill, edge, thickness = LIGHT.paper, LIGHT.red, 2
        elif scene.roles[site] == "candidate":
            fill, edge, thickness = LIGHT.paper, LIGHT.blue, 1
        elif site in scene.reassigned and not scene.areas:
            fill, edge, thickness = LIGHT.paper, LIGHT.purple, 1.5
        radius, spot = _radius(scene, site) + thickness / 2, spots[site]
        if scene.roles[site] == "plant":
            pen.rectangle(_pixels(np.array([spot - radius, spot + radius])), LIGHT.purple, LIGHT.paper, _SCALE // 2)
        if site in uses:
            ring, width = _pixels(np.array([spot - radius - 2.5, spot + radius + 2.5])), 3 * _SCALE
            pen.arc(ring, 0, 360, LIGHT.border, width)
            pen.arc(ring, -90, 360 * min(uses[site], 1) - 90, LIGHT.red if uses[site] > 1 else LIGHT.green, width)
        if scene.roles[site] != "plant" or site in hubs or site in scene.closed:
            pen.circle(_pixels(spot), radius * _SCALE, fill, edge if thickness else None, round(thickness * _SCALE))


def _labels(scene: Scene, spots: Matrix, width: float, height: float) -> Iterator[Label]:
    """Each name in the nearest place that covers no named site and no other name, the busiest hub first."""
    everyone = range(len(spots)) if len(spots) <= _MOST_SITES_NAMED else ()
    plants, uses = [site for site, role in enumerate(scene.roles) if role == "plant"][:_MOST_PLANTS_NAMED], scene.uses
    closed = scene.closed if len(scene.hubs) + len(scene.closed) <= _MOST_HUBS_WITH_CLOSED else ()
    named = (*scene.hubs, *closed, *plants, *everyone)
    radii = {site: _radius(scene, site) + (4 if site in uses else 1) for site in named}
    taken: list[Box] = [(spots[site, 0] - r, spots[site, 1] - r, 2 * r, 2 * r) for site, r in radii.items()]
    lengths = _NAME_LENGTHS if width >= _FULL_SIZE_WIDTH or len(radii) <= _FEW_NAMES else _NAME_LENGTHS[1:]
    cut = name_cutter(scene.names)
    for index, (site, radius) in enumerate(radii.items()):
        obstacles = taken[:index] + taken[index + 1 :]
        use = f"\u200e {percent(uses[site])}" if site in uses else ""
        texts = dict.fromkeys(cut(scene.names[site], most) + use for most in lengths)
        choices = ((text, box) for text in texts for box in _places(spots[site], radius, text))
        for text, box in choices:
            inside = 0 <= box[0] <= width - box[2] and 0 <= box[1] <= height - box[3]
            if inside and not any(_overlap(box, other) for other in obstacles):
                taken.append(box)
                yield Label(site, text, box)
                break


def _places(spot: Matrix, radius: float, text: str) -> Iterator[Box]:
    wide, high = text_width(text, LABEL_SIZE) + 6, 1.3 * LABEL_SIZE
    for gap in _GAPS:
        for angle in _ANGLES:
            cos, sin = math.cos(angle), math.sin(angle)
            x, y = spot[0] + (radius + gap) * cos, spot[1] + (radius + gap) * sin
            yield x + (round(cos) - 1) * wide / 2, y + (round(sin) - 1) * high / 2, wide, high


def _overlap(a: Box, b: Box) -> bool:
    return a[0] < b[0] + b[2] and b[0] < a[0] + a[2] and a[1] < b[1] + b[3] and b[1] < a[1] + a[3]
