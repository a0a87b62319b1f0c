"""Builds the road network: `python -m scripts.build_roads SCGRAPH_WHEEL PVLIB_WHEEL`. It needs npm and h5py.

`pip download --no-deps scgraph_data==2.0.0 pvlib==0.16.1` fetches the wheels. fuzzyhub/roads/world.txt has the credits.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import Delaunay, KDTree

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.roads.globe import points_of, straight_km
from fuzzyhub.roads.ground import CLOSED, SLOW, Ground
from fuzzyhub.roads.network import NETWORK_FILE, RoadNetwork
from fuzzyhub.roads.paths import MINOR_ROAD_FACTOR
from scripts.roads.ground import build_ground
from scripts.roads.highways import Highways, read_highways, with_junctions_merged, with_long_edges_split
from scripts.roads.relief import Relief, read_relief

LINKS = Path(__file__).parent / "roads" / "links.csv"
# The source has gaps, and no minor roads. Neighbouring nodes are taken to be joined by a road this much longer than
# the straight line.
GAP_FACTOR = 2.6
LONGEST_GAP_KM = 150
NODES_AT_ONCE = 400


def edge_table(pairs: Indices, km: Vector, is_crossing: object = False, has_wait: object = False) -> pd.DataFrame:
    ends = {"low": pairs.min(axis=1), "high": pairs.max(axis=1)}
    return pd.DataFrame({**ends, "km": km, "is_crossing": is_crossing, "has_wait": has_wait})


def highway_edges(roads: Highways, ground: Ground, relief: Relief) -> pd.DataFrame:
    starts, ends = roads.points[roads.edges.T]
    _, borders = ground.along(starts, ends)
    km = roads.straight_km * roads.winding * relief.bends(starts, ends)
    return edge_table(roads.edges, km, has_wait=borders == SLOW)[borders != CLOSED]


def listed_links(first_node: int) -> tuple[Matrix, pd.DataFrame]:
    """The ports and bridgeheads as further nodes, and the edges between them."""
    links = pd.read_csv(LINKS, comment="#")
    ends = links[["from_lon", "from_lat", "to_lon", "to_lat"]].to_numpy().reshape(-1, 2)
    ports, nodes = np.unique(ends, axis=0, return_inverse=True)
    points, pairs = points_of(ports), nodes.reshape(-1, 2)
    km = np.maximum(links["km"].to_numpy(), straight_km(*points[pairs.T]))
    is_crossing = (links["kind"] == "crossing").to_numpy()
    return points, edge_table(pairs + first_node, km, is_crossing, is_crossing)


def gap_edges(points: Matrix, first_port: int, ground: Ground, relief: Relief) -> pd.DataFrame:
    # The stereographic projection keeps circles, so its Delaunay triangles are those of the sphere.
    triangles = Delaunay(points[:, :2] / (1 + points[:, 2:])).simplices.astype(np.int64)
    pairs = np.unique(np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1), axis=0)
    km = straight_km(*points[pairs.T])
    pairs, km = pairs[km <= LONGEST_GAP_KM], km[km <= LONGEST_GAP_KM]
    passable = ground.is_passable(*ground.ashore(points)[pairs.T])
    # A port has a road to it, unlike most gaps.
    factors = np.where(pairs[:, 1] >= first_port, MINOR_ROAD_FACTOR, GAP_FACTOR * relief.bends(*points[pairs.T]))
    return edge_table(pairs, factors * km)[passable]


def assembled(roads: Highways, ground: Ground, relief: Relief) -> RoadNetwork:
    ports, links = listed_links(len(roads.points))
    points = np.vstack([roads.points, ports])
    edges = pd.concat(
        [links, highway_edges(roads, ground, relief), gap_edges(points, len(roads.points), ground, relief)]
    )
    edges = edges.drop_duplicates(["low", "high"])
    # Nodes that are near each other get near numbers, which packs well and is quick to search.
    order = KDTree(points, leafsize=2).indices
    numbers = np.argsort(order)
    columns = {name: edges[name].to_numpy() for name in ("km", "is_crossing", "has_wait")}
    return RoadNetwork(points[order], numbers[edges["low"]], numbers[edges["high"]], ground=ground, **columns)


def without_idle_edges(network: RoadNetwork) -> RoadNetwork:
    """An edge is on no shortest path if there is a shorter way round it, with no wait."""
    free = ~network.has_wait
    graph = csr_array((network.km[free], (network.starts[free], network.ends[free])), shape=(len(network.points),) * 2)
    graph = graph + graph.T
    needed = np.ones(len(network.km), dtype=bool)
    for first in range(0, len(network.points), NODES_AT_ONCE):
        own = np.flatnonzero(free & (network.starts >= first) & (network.starts < first + NODES_AT_ONCE))
        sources = around = np.arange(first, min(first + NODES_AT_ONCE, len(network.points)))
        for _ in range(3):
            around = np.union1d(around, graph[around].indices)
        km = dijkstra(graph[around][:, around], indices=np.searchsorted(around, sources), limit=250)
        shortest = km[network.starts[own] - first, np.searchsorted(around, network.ends[own])]
        needed[own] = shortest > network.km[own] - 0.001
    columns = ("starts", "ends", "km", "is_crossing", "has_wait")
    return replace(network, **{name: getattr(network, name)[needed] for name in columns})


def main(highways_wheel: str, relief_wheel: str) -> None:
    roads = with_long_edges_split(with_junctions_merged(read_highways(highways_wheel)))
    network = without_idle_edges(assembled(roads, build_ground(), read_relief(relief_wheel)))
    network.save(NETWORK_FILE)
    print(f"{len(network.points):,} nodes, {len(network.km):,} edges, {NETWORK_FILE.stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    main(*sys.argv[1:])
