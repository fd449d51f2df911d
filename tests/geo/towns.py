"""Tiny towns for tests, laid out in metres east and north of one spot."""

from xml.sax.saxutils import quoteattr

import numpy as np

from geo.network import Network
from geo.read.ways import Ways
from geo.sphere import Projection

CENTRE = Projection(49.0, 8.0)
STREET = {"highway": "residential"}
ONE_WAY = STREET | {"oneway": "yes"}


def at(*xy):
    """(lat, lon) of each (x, y)."""
    return CENTRE.to_points(np.array(xy, float).reshape(-1, 2))


def elements(ways):
    """Overpass's form of `ways`, each a list of (x, y) and its tags. Equal spots are one node."""
    ids = {}
    for spots, _ in ways:
        for spot in spots:
            ids.setdefault(spot, len(ids) + 1)
    nodes = [
        {"type": "node", "id": node, "lat": lat, "lon": lon}
        for node, (lat, lon) in zip(ids.values(), at(*ids).tolist(), strict=True)
    ]
    return nodes + [
        {"type": "way", "id": way, "nodes": [ids[spot] for spot in spots], "tags": tags}
        for way, (spots, tags) in enumerate(ways, start=1)
    ]


def network(ways, speeds_kmh=None):
    gathered = Ways()
    for element in elements(ways):
        if element["type"] == "node":
            gathered.add_node(element["id"], element["lat"], element["lon"])
        else:
            gathered.add_way(element["id"], element["nodes"], element["tags"])
    return Network(gathered.links(), "A test town", speeds_kmh=speeds_kmh)


def osm_xml(ways):
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for element in elements(ways):
        if element["type"] == "node":
            lines.append('<node id="{id}" lat="{lat}" lon="{lon}"/>'.format(**element))
        else:
            lines.append(f'<way id="{element["id"]}">')
            lines += [f'<nd ref="{node}"/>' for node in element["nodes"]]
            lines += [f'<tag k="{k}" v={quoteattr(v)}/>' for k, v in element["tags"].items()]
            lines.append("</way>")
    return "\n".join([*lines, "</osm>"]).encode()


# A block of 1,000 by 500 m whose south side is one-way, eastwards.
BLOCK = [
    ([(0, 0), (500, 0), (1000, 0)], ONE_WAY | {"name": "Südgasse"}),
    ([(1000, 0), (1000, 500), (0, 500), (0, 0)], STREET | {"name": "Bogen"}),
]
