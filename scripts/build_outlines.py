"""Builds the map's outlines: `python -m scripts.build_outlines`. It needs npm.

Countries are Natural Earth's at 1:50 million, and borders between US states are the Census Bureau's.
Both are in the public domain.
"""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from fuzzyhub.core.base.arrays import Matrix
from fuzzyhub.figures.outlines import OUTLINE_FILE, STEPS_PER_DEGREE
from scripts.npm_package import read_from_package

Topology = dict[str, Any]


def arcs(topology: Topology) -> list[Matrix]:
    """A TopoJSON file's arcs, as longitudes and latitudes."""
    transform = topology["transform"]
    return [np.cumsum(arc, axis=0) * transform["scale"] + transform["translate"] for arc in topology["arcs"]]


def rings(topology: Topology, layer: str) -> Iterator[list[int]]:
    """Each outer ring, as arc numbers. An enclave is drawn by the country that fills it."""
    for shape in topology["objects"][layer]["geometries"]:
        if shape["properties"]["name"] != "Antarctica":
            for polygon in shape["arcs"] if shape["type"] == "MultiPolygon" else [shape["arcs"]]:
                yield polygon[0]


def outline(pieces: list[Matrix], ring: list[int]) -> Matrix:
    """A ring's points, which do not jump at the antimeridian."""
    shape = np.vstack([pieces[arc] if arc >= 0 else pieces[~arc][::-1] for arc in ring])
    shape[:, 0] = np.unwrap(shape[:, 0], period=360)
    return shape


def countries(topology: Topology) -> list[Matrix]:
    """Closed rings, the largest first so that enclaves lie on top."""
    pieces = arcs(topology)
    shapes = [outline(pieces, ring) for ring in rings(topology, "countries")]
    return sorted(shapes, key=lambda shape: -np.ptp(shape, axis=0).prod())


def state_borders(topology: Topology) -> list[Matrix]:
    pieces = arcs(topology)
    uses = Counter(max(arc, ~arc) for ring in rings(topology, "states") for arc in ring)
    return [pieces[arc] for arc in sorted(uses) if uses[arc] > 1]


def main() -> None:
    land = countries(json.loads(*read_from_package("world-atlas@2.0.2", "countries-50m.json")))
    borders = state_borders(json.loads(*read_from_package("us-atlas@3.0.1", "states-10m.json")))
    points = np.round(np.vstack(land + borders) * STEPS_PER_DEGREE).astype(np.int32)
    lengths = [len(shape) for shape in land + borders]
    # Differences between neighbours are small, and so compress well.
    np.savez_compressed(OUTLINE_FILE, steps=np.diff(points.T, prepend=0), lengths=lengths, land_count=len(land))


if __name__ == "__main__":
    main()
