"""The folium map of a network, as one HTML page that needs no internet."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

import folium
import numpy as np
from xstatic.pkg import leaflet

from fuzzyhub.core.base.arrays import Matrix
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.results.lines import mean_fill
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures.labels import counted, listed
from fuzzyhub.figures.layout import Ground
from fuzzyhub.figures.numbers import number, percent, volume
from fuzzyhub.figures.palette import FONT, Palette, palette
from fuzzyhub.figures.scene import Legs, Scene, build_scene
from fuzzyhub.figures.short_names import short_names

FoliumMap = folium.Map

_ASSETS = Path(__file__).parent / "assets"
_ROLE_LETTERS = {"site": "s", "plant": "p", "customer": "c", "candidate": "o"}
_LONGEST_LABEL = 24
_SCRIPTS = ("labels.js", "legs.js", "relays.js", "sites.js", "pointer.js", "controls.js", "map.js")


class _Verbatim(folium.Element):
    """Text that folium passes on as it is. Anything else it would run as a Jinja template."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text


def network_map(
    solution: Solution,
    plan: Plan,
    units: Units,
    today: Baseline | None = None,
    *,
    dark: bool = False,
    street_tiles: bool = False,
    shares: Mapping[str, float] | None = None,
) -> str:
    """A whole HTML page that fills its frame. The same arguments give the same text.

    If `today` has hubs, the hubs that open and close and the sites reassigned are marked. `shares` shade sites by how
    often each is a hub. Only `street_tiles` makes a request, to OpenStreetMap. Hubs have the CSS class `hub-marker`,
    and their labels `hub-label`.
    """
    return scene_map(build_scene(solution, plan, today, shares), units, dark=dark, street_tiles=street_tiles)


def scene_map(scene: Scene, units: Units, *, dark: bool = False, street_tiles: bool = False) -> str:
    return folium_map(scene, units, dark=dark, street_tiles=street_tiles).get_root().render()


def folium_map(scene: Scene, units: Units, *, dark: bool = False, street_tiles: bool = False) -> folium.Map:
    return _map(scene, drawing(scene, units, dark=dark), dark, street_tiles)


def control_map(ground: Ground, *, dark: bool = False, street_tiles: bool = False) -> str:
    """A page with no network. The page around it sends it each `drawing`, and hears of clicks: see controls.js."""
    return _map(ground, None, dark, street_tiles).get_root().render()


def drawing(scene: Scene, units: Units, *, dark: bool = False) -> dict[str, Any]:
    """What the map's scripts need to draw a network on its ground."""
    colours, marked = palette(dark), [*scene.hubs, *scene.closed]
    return {
        "roles": "".join(_ROLE_LETTERS[role] for role in scene.roles),
        "firstHub": scene.first_hub.tolist(),
        "lastHub": scene.last_hub.tolist(),
        "hubs": scene.hubs,
        "radii": scene.radii.round(1).tolist(),
        "loads": {hub: _load_lines(scene, slot, units) for slot, hub in enumerate(scene.hubs)},
        "uses": {hub: [round(use, 6), percent(use)] for hub, use in scene.uses.items()},
        "shares": {site: [round(share, 3), percent(share)] for site, share in scene.shares.items()},
        "areas": scene.areas,
        "layers": [_layer(legs, colours, units) for legs in scene.layers if legs.count],
        "relays": scene.relays,
        "hasCrossings": scene.has_crossings,
        "credit": scene.credit,
        "opened": scene.opened,
        "closed": scene.closed,
        "reassigned": scene.reassigned,
        "labels": dict(zip(marked, short_names([scene.names[site] for site in marked], _LONGEST_LABEL), strict=True)),
    }


def _map(ground: Ground, network: dict[str, Any] | None, dark: bool, street_tiles: bool) -> folium.Map:
    base = folium.Map(
        tiles=None,
        crs="EPSG3857" if ground.outlines else "Simple",
        zoom_snap=0,
        zoom_delta=0.75,
        zoom_animation=False,
        fade_animation=False,
        scroll_wheel_zoom=False,
        attribution_control=False,
    )
    # folium's own ids are random, and its own scripts and fonts come from the internet.
    base._id, base.default_js, base.default_css, base.glyphicons_css = "network", [], [], ""
    if street_tiles and ground.outlines:
        tiles = folium.TileLayer("OpenStreetMap", opacity=0.75).add_to(base)
        tiles._id = "streets"
    page = base.get_root()
    assert isinstance(page, folium.Figure)
    variables = "".join(f"--{name}: {value};" for name, value in {**asdict(palette(dark)), "font": FONT}.items())
    arguments = f"{base.get_name()}, {script_json(_ground(ground))}, {script_json(network)}"
    start = f"addEventListener('DOMContentLoaded', () => drawMap({arguments}));"
    page.header.add_child(_Verbatim(f"<title>Hub network</title>{_libraries()}<style>:root {{{variables}}}</style>"))
    page.script.add_child(_Verbatim(start))
    return base


def script_json(value: object) -> str:
    """JSON that cannot end the script element that holds it."""
    return json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


@cache
def _libraries() -> str:
    files = [Path(leaflet.BASE_DIR, "leaflet.css"), _ASSETS / "map.css"]
    files += [Path(leaflet.BASE_DIR, "leaflet.js"), *(_ASSETS / name for name in _SCRIPTS)]
    page = ""
    for file in files:
        tag = "style" if file.suffix == ".css" else "script"
        page += f"<{tag}>{file.read_text(encoding='utf-8').partition('//# sourceMappingURL')[0]}</{tag}>"
    return page


def _ground(ground: Ground) -> dict[str, Any]:
    outlines = ground.outlines
    return {
        "names": ground.names,
        "points": ground.points.round(3).tolist(),
        "view": ground.view.round(3).tolist(),
        "geographic": outlines is not None,
        "land": list(map(_steps, outlines.land)) if outlines else [],
        "borders": list(map(_steps, outlines.borders)) if outlines else [],
        "caption": ground.caption,
    }


def _load_lines(scene: Scene, slot: int, units: Units) -> list[str]:
    loads, hub = scene.loads, scene.hubs[slot]
    lines = [f"Throughput: {volume(scene.throughput[hub], units)}"]
    if hub in scene.uses:
        capacity = loads.capacities[slot]
        figures = {"Expected": loads.expected[slot], "As planned": loads.planned[slot], "At worst": loads.worst[slot]}
        lines.append(f"Capacity: {volume(capacity, units)}")
        lines += [f"{name}: {percent(load / capacity)} full" for name, load in figures.items()]
    return lines


def _layer(legs: Legs, colours: Palette, units: Units) -> dict[str, Any]:
    columns = [values.round(2).tolist() for values in (legs.starts, legs.ends, legs.widths, legs.opacities)]
    hints = [volume(carried, units) for carried in legs.volumes]
    for leg, lines in enumerate(legs.lines):
        trucks = counted(sum(line.trucks for line in lines), "truck")
        hints[leg] += f"\n{trucks} both ways together, {percent(mean_fill(lines) or 0)} full"
    for leg, products in enumerate(legs.products):
        hints[leg] += f": {listed([f'{name} {number(carried)}' for name, carried in products.items()], 6)}"
    for leg, count in legs.crossings.items():
        hints[leg] += f"\n{counted(count, 'crossing')} by ferry or rail shuttle"
    return {
        "kind": legs.kind,
        "title": legs.title,
        "colour": legs.colour(colours),
        "bend": legs.bend,
        "legs": list(zip(*columns, hints, strict=True)),
        "crossings": legs.crossings,
        "courses": [[(part.points.round(2).tolist(), part.is_crossing) for part in course] for course in legs.courses],
    }


def _steps(shape: Matrix) -> list[int]:
    """x, y, x, y, … in half kilometres, each from the point before: a third of the text of the points."""
    return np.diff(np.round(2 * shape).astype(int), axis=0, prepend=0).ravel().tolist()
