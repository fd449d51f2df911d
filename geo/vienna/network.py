"""Joins the drawn lines into a network."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from numpy.typing import NDArray

from geo.links import Links, Road, make_links
from geo.network import Network
from geo.snap import through_links
from geo.speeds import ROAD_CLASSES
from geo.vienna import layout, main_roads
from geo.vienna.layout import Line
from geo.vienna.places import PROJECTION

LABEL = "Generated roads in the shape of Vienna, not its real streets"

# Lines are drawn a little too long, so that rounding cannot leave a gap at a junction.
_OVERSHOOT_M = 2.0
_SHORTEST_DEAD_END_M = 60
_SLIP_ROAD_M = 220
_BETWEEN_EXITS_M = 1200
_ROADS_WITH_EXITS = ("primary", "secondary")
_CITY_RADIUS_M = 8000
_CITY_LIMITS_KMH = {"motorway": 65.0, "primary": 34.0, "secondary": 30.0, "tertiary": 27.0}

Shapes = NDArray[np.object_]


def vienna_network() -> Network:
    surface = layout.surface_roads(np.random.RandomState(1))
    motorways = layout.motorways()
    # Motorways pass over other roads, so each level is cut at its own crossings only.
    ground = _cut_at_crossings(surface)
    above = _cut_at_crossings(motorways, exits := _exits(motorways, surface))
    links = _links([*ground, *above, *_slip_roads(exits, ground, above)])
    water = [
        PROJECTION.to_points(shapely.get_coordinates(layout.course(text)))
        for text in (main_roads.DANUBE, main_roads.CANAL)
    ]
    return Network(links, LABEL, generated=True, water=water)


def _shapes(lines: Sequence[Line]) -> Shapes:
    return np.array([line.shape for line in lines])


def _ends(shapes: Shapes) -> NDArray[np.float64]:
    """[line, first or last, x or y]"""
    return np.stack([shapely.get_coordinates(shapely.get_point(shapes, i)) for i in (0, -1)], 1)


def _junctions(shapes: Shapes) -> NDArray[np.intp]:
    """[line, first or last]: the same number wherever ends meet."""
    return np.unique(_ends(shapes) @ [1, 1j], return_inverse=True)[1].reshape(-1, 2)


def _lengthened(shape: shapely.LineString) -> shapely.LineString:
    xy = shapely.get_coordinates(shape)
    for end, inner in ((0, 1), (-1, -2)):
        step = xy[end] - xy[inner]
        xy[end] += step * _OVERSHOOT_M / max(np.hypot(*step), 1e-6)
    return shapely.LineString(xy)


def _cut_at_crossings(lines: list[Line], cuts: Sequence[shapely.LineString] = ()) -> list[Line]:
    """The pieces between crossings, in order along each line, without stubs."""
    whole = np.array([_lengthened(line.shape) for line in lines])
    pieces = shapely.get_parts(shapely.union_all([*whole, *cuts], grid_size=0.5))
    ends = _junctions(pieces)
    dead_end = (np.bincount(ends.ravel())[ends] == 1).any(axis=1)
    pieces = pieces[~dead_end | (shapely.length(pieces) > _SHORTEST_DEAD_END_M)]

    early, late = (shapely.line_interpolate_point(pieces, at, normalized=True) for at in (0.4, 0.6))
    source = shapely.STRtree(whole).nearest(early)
    start, end = (shapely.line_locate_point(whole[source], point) for point in (early, late))
    pieces = np.where(start <= end, pieces, shapely.reverse(pieces))
    return [lines[source[i]]._replace(shape=pieces[i]) for i in np.lexsort((start, source))]


def _exits(motorways: list[Line], surface: list[Line]) -> list[shapely.LineString]:
    """Short strokes across the motorways, at their ends and where they pass a main road."""
    main = shapely.union_all([line.shape for line in surface if line.highway in _ROADS_WITH_EXITS])
    exits = []
    for motorway in _shapes(motorways):
        crossings = shapely.points(shapely.get_coordinates(motorway.intersection(main)))
        last = -np.inf
        for metres in [0.0, *np.sort(motorway.line_locate_point(crossings)), motorway.length]:
            if metres - last > _BETWEEN_EXITS_M or metres == motorway.length:
                last = metres
                at = np.clip(metres + _SLIP_ROAD_M, 1, motorway.length - 1) if metres else 1
                xy = shapely.get_coordinates(motorway.interpolate([at - 1, at + 1]))
                east, north = xy[1] - xy[0]
                exits.append(shapely.LineString(xy.mean(axis=0) + [[-north, east], [north, -east]]))
    return exits


def _slip_roads(
    exits: list[shapely.LineString], ground: list[Line], above: list[Line]
) -> list[Line]:
    """Join each exit to the nearest junction of a through road."""
    through = [line for line in ground if line.highway != "residential"]
    ends = []
    for lines in (above, through):
        junctions = _ends(_shapes(lines)).reshape(-1, 2)
        ends.append(junctions[shapely.STRtree(shapely.points(junctions)).nearest(exits)])
    return [Line(shape, "motorway_link", "") for shape in shapely.linestrings(np.stack(ends, 1))]


def _links(lines: list[Line]) -> Links:
    shapes = _shapes(lines)
    in_city = np.hypot(*_ends(shapes)[:, 0].T) < _CITY_RADIUS_M
    roads = [
        Road(
            ROAD_CLASSES.index(line.highway),
            two_way=not line.one_way,
            can_stop=not line.highway.startswith("motorway"),
            limit_kmh=_CITY_LIMITS_KMH.get(line.highway, np.inf) if slow else np.inf,
            name=line.name,
        )
        for line, slow in zip(lines, in_city, strict=True)
    ]
    links = make_links(
        PROJECTION.to_points(shapely.get_coordinates(shapes)),
        np.concatenate([[0], np.cumsum(shapely.get_num_coordinates(shapes))]),
        _junctions(shapes),
        roads,
        np.arange(len(roads)),
    )
    # A one-way street that leads nowhere is opened in both directions.
    return replace(links, two_way=links.two_way | ~through_links(links))
