"""OpenStreetMap's highways, read from the scgraph_data wheel and thinned to evenly spaced nodes."""

import json
import re
import zipfile
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.roads.globe import degrees_of, points_of, straight_km

MEMBER = "scgraph_data/world_highways.py"
JUNCTION_DEGREES = 0.04
LONGEST_EDGE_KM = 25


@dataclass(frozen=True)
class Highways:
    """Nodes, and edges as pairs of nodes. An edge's `winding` is its length over the straight line."""

    points: Matrix
    edges: Indices
    winding: Vector

    @property
    def straight_km(self) -> Vector:
        return straight_km(self.points[self.edges[:, 0]], self.points[self.edges[:, 1]])


def read_highways(wheel: str) -> Highways:
    """The member is Python, which is read as text and never run."""
    with zipfile.ZipFile(wheel) as archive:
        lines = dict(line.split("=", 1) for line in archive.read(MEMBER).decode().splitlines() if "=" in line)
    points = points_of(np.array(json.loads(lines["nodes"]))[:, ::-1])
    rows = np.array([
        (start, int(end), float(km))
        for start, neighbours in enumerate(re.findall(r"\{(.*?)\}", lines["graph"]))
        for end, km in re.findall(r"(\d+): ([\d.]+)", neighbours)
        if start < int(end)
    ])  # fmt: skip
    edges = rows[:, :2].astype(np.int64)
    straight = straight_km(points[edges[:, 0]], points[edges[:, 1]])
    return Highways(points, edges, np.maximum(rows[:, 2] / np.maximum(straight, 1), 1))


def with_junctions_merged(roads: Highways) -> Highways:
    """Nodes that are joined within one small cell, such as those of an interchange, become one."""
    cells = np.floor(degrees_of(roads.points) / JUNCTION_DEGREES)
    inside = roads.edges[(cells[roads.edges[:, 0]] == cells[roads.edges[:, 1]]).all(axis=1)]
    graph = coo_array((np.ones(len(inside)), tuple(inside.T)), shape=(len(cells),) * 2)
    junctions = connected_components(graph, directed=False)[1].astype(np.int64)
    sums = np.column_stack([np.bincount(junctions, axis) for axis in roads.points.T])
    edges = np.sort(junctions[roads.edges], axis=1)
    order = np.argsort(roads.winding, kind="stable")
    order = order[edges[order, 0] != edges[order, 1]]
    distinct, firsts = np.unique(edges[order], axis=0, return_index=True)
    return Highways(points_of(degrees_of(sums.astype(np.float64))), distinct, roads.winding[order][firsts])


def with_long_edges_split(roads: Highways) -> Highways:
    """So that a place beside a long road finds a node on it."""
    points, winding = list(roads.points), []
    edges: list[tuple[int, int]] = []
    for (start, end), km, factor in zip(roads.edges, roads.straight_km, roads.winding, strict=True):
        parts = int(km // LONGEST_EDGE_KM) + 1
        chain = [start, *range(len(points), len(points) + parts - 1), end]
        points += [points[start] + (points[end] - points[start]) * part / parts for part in range(1, parts)]
        edges += pairwise(chain)
        winding += [factor] * parts
    return Highways(points_of(degrees_of(np.array(points))), np.array(edges), np.array(winding))
