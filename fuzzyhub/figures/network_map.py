"""The folium map of a network, as one HTML page that needs no internet."""

import json
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

import folium
import numpy as np
from xstatic.pkg import leaflet

from fuzzyhub.core.arrays import Matrix
from fuzzyhub.core.baseline import Baseline
from fuzzyhub.core.solution import Plan, Solution
from fuzzyhub.core.study import Units
from fuzzyhub.figures.numbers import volume
from fuzzyhub.figures.palette import FONT, Palette, palette
from fuzzyhub.figures.scene import Legs, Scene, build_scene

_ASSETS = Path(__file__).parent / "assets"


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
) -> str:
    """A whole HTML page that fills its frame. The same arguments give the same text.

    If `today` has hubs, the hubs that open and close and the sites reassigned are marked. Only `street_tiles`
    makes a request, to OpenStreetMap. Hubs have the CSS class `hub-marker`, and their labels `hub-label`.
    """
    scene, colours = build_scene(solution, plan, today), palette(dark)
    base = folium.Map(
        tiles=None,
        crs="EPSG3857" if scene.outlines else "Simple",
        zoom_snap=0,
        zoom_delta=0.75,
        zoom_animation=False,
        scroll_wheel_zoom=False,
        attribution_control=False,
    )
    # folium's own ids are random, and its own scripts and fonts come from the internet.
    base._id, base.default_js, base.default_css, base.glyphicons_css = "network", [], [], ""
    if street_tiles and scene.outlines:
        tiles = folium.TileLayer("OpenStreetMap", opacity=0.75).add_to(base)
        tiles._id = "streets"
    page = base.get_root()
    assert isinstance(page, folium.Figure)
    variables = "".join(f"--{name}: {value};" for name, value in {**asdict(colours), "font": FONT}.items())
    drawing = script_json(_drawing(scene, colours, units))
    start = f"addEventListener('DOMContentLoaded', () => drawNetwork({base.get_name()}, {drawing}));"
    page.header.add_child(_Verbatim(f"<title>Hub network</title>{_libraries()}<style>:root {{{variables}}}</style>"))
    page.script.add_child(_Verbatim(start))
    return page.render()


def script_json(value: object) -> str:
    """JSON that cannot end the script element that holds it."""
    return json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


@cache
def _libraries() -> str:
    files = [Path(leaflet.BASE_DIR, "leaflet.css"), _ASSETS / "map.css"]
    files += [Path(leaflet.BASE_DIR, "leaflet.js"), _ASSETS / "labels.js", _ASSETS / "map.js"]
    page = ""
    for file in files:
        tag = "style" if file.suffix == ".css" else "script"
        page += f"<{tag}>{file.read_text(encoding='utf-8').partition('//# sourceMappingURL')[0]}</{tag}>"
    return page


def _drawing(scene: Scene, colours: Palette, units: Units) -> dict[str, Any]:
    outlines = scene.outlines
    return {
        "names": scene.names,
        "points": scene.points.round(3).tolist(),
        "view": scene.view.round(3).tolist(),
        "geographic": outlines is not None,
        "land": list(map(_steps, outlines.land)) if outlines else [],
        "borders": list(map(_steps, outlines.borders)) if outlines else [],
        "caption": scene.caption,
        "firstHub": [hub if hub >= 0 else site for site, hub in enumerate(scene.first_hub.tolist())],
        "hubs": scene.hubs,
        "throughput": {hub: volume(scene.throughput[hub], units) for hub in scene.hubs},
        "radii": scene.radii.round(1).tolist(),
        "layers": [_layer(legs, colours, units) for legs in scene.layers if legs.count],
        "opened": scene.opened,
        "closed": scene.closed,
        "reassigned": scene.reassigned,
    }


def _layer(legs: Legs, colours: Palette, units: Units) -> dict[str, Any]:
    columns = [values.round(2).tolist() for values in (legs.starts, legs.ends, legs.widths, legs.opacities)]
    rows = list(zip(*columns, [volume(carried, units) for carried in legs.volumes], strict=True))
    return {"kind": legs.kind, "title": legs.title, "colour": legs.colour(colours), "bend": legs.bend, "legs": rows}


def _steps(shape: Matrix) -> list[int]:
    """x, y, x, y, … in half kilometres, each from the point before: a third of the text of the points."""
    return np.diff(np.round(2 * shape).astype(int), axis=0, prepend=0).ravel().tolist()
