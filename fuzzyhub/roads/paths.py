"""Shortest paths between places, on the road network and on minor roads to it."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from fuzzyhub.core.base.arrays import Indices, Mask, Matrix, Vector
from fuzzyhub.core.data.roads import NO_ROAD
from fuzzyhub.roads.globe import degrees_of, points_of, straight_km
from fuzzyhub.roads.network import RoadNetwork, world

FARTHEST_ROAD_KM = 100.0
# A place reaches its nearest nodes, or a place close by, on minor roads this much longer than the straight line.
MINOR_ROAD_FACTOR = 1.4
# A truck waits for a ferry or at a slow border only if that saves so much driving. The wait adds nothing to the km.
WAIT_KM = 80
_JOINS = 16
_CLOSE_BY_KM = 40.0
# An edge's weight is a whole number with three digits in this base: its metres, its waits and its crossings. So one
# search finds the shortest path and also counts what is on it.
_BASE = 64


@dataclass(frozen=True, eq=False)
class Route:
    """The (longitude, latitude) of each point on the way, and whether each step to the next is a crossing."""

    degrees: Matrix
    is_crossing: np.ndarray


class Paths:
    """Paths between places given as rows of (longitude, latitude).

    Places have the same number in `groups` if a path joins them, and `NO_ROAD` if they reach no road.
    """

    def __init__(self, degrees: Matrix, network: RoadNetwork | None = None) -> None:
        self._network = network = network or world()
        self._places = points_of(degrees)
        self._ashore = network.ground.ashore(self._places)
        roads, pieces = _road_graph(network)
        nodes, self._join_weights, self.groups = self._joins(pieces)
        self._is_inland = self._far_from_roads_on_land(nodes[:, 0])
        self._nodes = self._nodes_in_reach(roads, nodes)
        self._join_nodes = np.searchsorted(self._nodes, nodes)
        self._graph = self._with_places(roads[self._nodes][:, self._nodes])

    def measure(self, place: int) -> tuple[Vector, Indices]:
        """The km and the number of crossings from one place to all. With no path, the km are infinite."""
        reached = dijkstra(self._graph, indices=len(self._nodes) + place)
        weights = (reached[self._join_nodes] + self._join_weights).min(axis=1)
        weights = np.minimum(weights, self._shortcuts(place, np.arange(len(weights)), weights))
        weights[place] = 0
        found = np.isfinite(weights)
        metres, counts = np.divmod(np.where(found, weights, 0).astype(np.int64), _BASE**2)
        waits, crossings = np.divmod(counts, _BASE)
        return np.where(found, metres / 1000 - WAIT_KM * waits, np.inf), crossings + self._is_overseas(place, ~found)

    def routes(self, place: int, others: Indices) -> list[Route]:
        """The ways that `measure` measures, from one place to some others. With no path, it is the straight line."""
        reached, previous = dijkstra(self._graph, indices=len(self._nodes) + place, return_predecessors=True)
        by_join = reached[self._join_nodes[others]] + self._join_weights[others]
        is_on_roads = by_join.min(axis=1) < self._shortcuts(place, others, by_join.min(axis=1))
        is_overseas = self._is_overseas(place, (self.groups != self.groups[place]) | (self.groups == NO_ROAD))
        routes = []
        for other, join, has_nodes in zip(others, by_join.argmin(axis=1), is_on_roads, strict=True):
            way = [self._join_nodes[other, join]] if has_nodes else []
            while way and previous[way[-1]] < len(self._nodes):
                way.append(previous[way[-1]])
            way.reverse()
            points = np.vstack([self._places[place], self._network.points[self._nodes[way]], self._places[other]])
            crossings_so_far = np.append(0, reached[way] % _BASE)
            routes.append(Route(degrees_of(points), np.append(np.diff(crossings_so_far) > 0, is_overseas[other])))
        return routes

    def _is_overseas(self, place: int, has_no_path: Mask) -> Mask:
        """Such a pair counts as one crossing, or a hub on an island with no ferry would dodge every fare and ban."""
        return has_no_path & ~self._is_inland & ~self._is_inland[place]

    def _far_from_roads_on_land(self, nearest: Indices) -> Mask:
        is_inland, off_road = np.zeros(len(nearest), dtype=bool), np.flatnonzero(self.groups == NO_ROAD)
        ground, nodes = self._network.ground, self._network.points[nearest[off_road]]
        is_inland[off_road] = ground.is_passable(self._ashore[off_road], ground.ashore(nodes))
        return is_inland

    def _joins(self, pieces: Indices) -> tuple[Indices, Matrix, Indices]:
        """Each place's nearest nodes, the weights of the minor roads to them, and its piece of the network."""
        every = np.arange(len(self._places))
        nodes, km = self._nearest_by_land(every, _JOINS)
        # On a coast, all the nearest nodes may lie over the water.
        if len(cut_off := np.flatnonzero(np.isinf(km[:, 0]))):
            nodes[cut_off], km[cut_off] = self._nearest_by_land(cut_off, 8 * _JOINS)
        groups = np.where(np.isfinite(km[:, 0]), pieces[nodes[:, 0]], NO_ROAD).astype(np.int64)
        # A place must not bridge two pieces, so it keeps to that of its nearest node.
        km[pieces[nodes] != groups[:, None]] = np.inf
        return np.where(np.isfinite(km), nodes, nodes[:, :1]), _weights(MINOR_ROAD_FACTOR * km), groups

    def _nearest_by_land(self, places: Indices, tried: int) -> tuple[Indices, Matrix]:
        """Of so many nodes around each place, the nearest that it can reach, with their km. Others have infinite km."""
        network = self._network
        nodes = network.tree.query(self._places[places], k=tried)[1]
        km = straight_km(self._places[places, None], network.points[nodes])
        usable = km <= FARTHEST_ROAD_KM
        near, positions = np.unique(nodes[usable], return_inverse=True)
        starts = self._ashore[places[np.nonzero(usable)[0]]]
        ends = network.ground.ashore(network.points[near])[positions]
        usable[np.nonzero(usable)] = network.ground.is_passable(starts, ends)
        km[~usable] = np.inf
        best = km.argsort(axis=1, kind="stable")[:, :_JOINS]
        return np.take_along_axis(nodes, best, axis=1), np.take_along_axis(km, best, axis=1)

    def _nodes_in_reach(self, roads: csr_array, joined: Indices) -> Indices:
        """The nodes that a path can use. Leaving out the others makes each search faster.

        If all of a group's nodes are within r of a centre, a path between two is at most 2r long, and so stays
        within 2r of the centre.
        """
        kept = [joined.ravel()]
        for group in np.unique(self.groups[self.groups != NO_ROAD]):
            own = np.unique(joined[self.groups == group])
            points = self._network.points[own]
            middle = (points.min(axis=0) + points.max(axis=0)) / 2
            reached = dijkstra(roads, indices=own[np.linalg.norm(points - middle, axis=1).argmin()])
            kept.append(np.flatnonzero(reached <= 2 * reached[own].max()))
        return np.unique(np.concatenate(kept))

    def _with_places(self, roads: csr_array) -> csr_array:
        """The graph with a node for each place, after the others. No edge leads to one, so no path runs through."""
        usable = np.isfinite(self._join_weights)
        weights = np.append(roads.data, self._join_weights[usable])
        ends = np.append(roads.indices, self._join_nodes[usable]).astype(np.int32)
        firsts = np.append(roads.indptr, roads.nnz + usable.sum(axis=1).cumsum()).astype(np.int32)
        return csr_array((weights, ends, firsts), shape=(len(firsts) - 1,) * 2)

    def _shortcuts(self, place: int, others: Indices, by_network: Vector) -> Vector:
        """The weight of a minor road straight to each other place, where one is close by and beats the network."""
        km = straight_km(self._places[place], self._places[others])
        weights = _weights(MINOR_ROAD_FACTOR * km)
        usable = (km <= _CLOSE_BY_KM) & (weights < by_network) & np.isfinite(by_network)
        # Each pair is probed from the same end, so that both directions agree.
        starts, ends = np.minimum(others[usable], place), np.maximum(others[usable], place)
        usable[np.nonzero(usable)] = self._network.ground.is_passable(self._ashore[starts], self._ashore[ends])
        return np.where(usable, weights, np.inf)


def _weights(km: np.ndarray, waits: np.ndarray | int = 0, crossings: np.ndarray | int = 0) -> np.ndarray:
    return (np.round(1000 * (km + WAIT_KM * waits)) * _BASE + waits) * _BASE + crossings


@lru_cache(maxsize=1)
def _road_graph(network: RoadNetwork) -> tuple[csr_array, Indices]:
    """The weights of the edges, and the number of the connected piece that each node is in."""
    weights = np.tile(_weights(network.km, network.has_wait, network.is_crossing), 2)
    starts = np.append(network.starts, network.ends).astype(np.int32)
    ends = np.append(network.ends, network.starts).astype(np.int32)
    graph = csr_array((weights, (starts, ends)), shape=(len(network.points),) * 2)
    return graph, connected_components(graph, directed=False)[1]
