"""Finding the place on a street where a van stops for a site."""

from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from geo.errors import RoadsError
from geo.links import Links
from geo.sphere import Points, Projection, metres_between


class Snapped(NamedTuple):
    """For each site, the nearest place where a van can stop, and get away again."""

    link: NDArray[np.intp]
    fraction: NDArray[np.float64]
    """How far along the link: 0 at its tail, 1 at its head."""
    points: Points
    metres: NDArray[np.float64]
    """From the site to that place."""

    def take(self, sites: NDArray[np.intp]) -> "Snapped":
        return Snapped._make(column[sites] for column in self)


def through_links(links: Links) -> NDArray[np.bool_]:
    """The links of the largest part of the network in which every junction reaches every other.

    That leaves out islands and one-way traps, which can be entered but not left, or the reverse.
    """
    tails = np.concatenate([links.tail, links.head[links.two_way]])
    heads = np.concatenate([links.head, links.tail[links.two_way]])
    size = max(tails.max(), heads.max()) + 1
    graph = coo_array((np.ones(len(tails)), (tails, heads)), shape=(size, size))
    _, part = connected_components(graph, connection="strong")
    inside = part[links.tail] == part[links.head]
    metres = np.bincount(part[links.tail], weights=links.metres * inside * links.can_stop)
    return inside & (part[links.tail] == metres.argmax())


class Snapper:
    def __init__(self, links: Links, through: NDArray[np.bool_], projection: Projection) -> None:
        usable = through & links.can_stop
        if not usable.any():
            raise RoadsError(
                "These roads have no street where a van could stop and drive on: only "
                "motorways, tunnels or one-way dead ends. Choose roads that cover a larger area."
            )
        sizes = np.diff(links.first)
        self._links = np.flatnonzero(usable)
        self._projection = projection
        self._lines = shapely.linestrings(
            projection.to_xy(links.points[np.repeat(usable, sizes)]),
            indices=np.repeat(np.arange(len(self._links)), sizes[usable]),
        )
        self._tree = shapely.STRtree(self._lines)

    def snap(self, points: Points) -> Snapped:
        sites = shapely.points(self._projection.to_xy(points))
        nearest = self._tree.nearest(sites)
        lines = self._lines[nearest]
        along = shapely.line_locate_point(lines, sites)
        xy = shapely.get_coordinates(shapely.line_interpolate_point(lines, along))
        places = self._projection.to_points(xy)
        fraction = np.clip(along / np.maximum(shapely.length(lines), 1e-9), 0.0, 1.0)
        return Snapped(self._links[nearest], fraction, places, metres_between(points, places))
