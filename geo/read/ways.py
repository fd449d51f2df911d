"""Gathering OpenStreetMap's nodes and ways, in any order, into links."""

from array import array
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from geo.errors import RoadsError
from geo.links import Links, Road, join_segments
from geo.read.tags import Tags, road_of, runs_backwards
from geo.sphere import Points, on_globe


class NoRoadsError(RoadsError):
    """The data is sound, but holds nothing that a van can drive on."""


class Ways:
    """Keeps plain arrays, because an extract has millions of nodes."""

    def __init__(self) -> None:
        self._node_ids = array("q")
        self._coordinates = array("d")
        self._roads: list[Road] = []
        self._members = array("q")
        self._sizes = array("q")
        self._seen: set[int] = set()

    def add_node(self, node: int, lat: float, lon: float) -> None:
        self._node_ids.append(node)
        self._coordinates.extend((lat, lon))

    def add_nodes(self, nodes: NDArray[np.int64], places: Points) -> None:
        self._node_ids.frombytes(nodes.tobytes())
        self._coordinates.frombytes(places.tobytes())

    def add_way(self, way: int, nodes: Sequence[int], tags: Tags) -> None:
        road = road_of(tags)
        if road is None or way in self._seen:
            return
        self._seen.add(way)
        self._roads.append(road)
        self._members.extend(nodes[::-1] if runs_backwards(tags) else nodes)
        self._sizes.append(len(nodes))

    def node_ids(self) -> NDArray[np.int64]:
        """The nodes that the roads so far run through, in rising order."""
        if not self._members:
            raise NoRoadsError
        return np.unique(self._members)

    def links(self) -> Links:
        """A way that leaves the extract is cut where its nodes are missing."""
        if not (self._node_ids and self._members):
            raise NoRoadsError
        ids, first_seen = np.unique(self._node_ids, return_index=True)
        places = np.reshape(self._coordinates, (-1, 2))[first_seen]
        members = np.asarray(self._members)
        node = np.minimum(np.searchsorted(ids, members), len(ids) - 1)
        known = (ids[node] == members) & on_globe(places)[node]
        road = np.repeat(np.arange(len(self._roads)), self._sizes)
        joined = known[:-1] & known[1:] & (road[:-1] == road[1:]) & (node[:-1] != node[1:])
        if not joined.any():
            raise NoRoadsError
        segments = np.column_stack([node[:-1], node[1:]])[joined]
        return join_segments(places, segments, self._roads, road[1:][joined])
