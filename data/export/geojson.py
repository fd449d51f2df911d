"""The plan for a GIS."""

import json
from collections.abc import Iterator
from typing import BinaryIO

from data import palette
from data.export.report import Report, route_path
from data.plan import Route
from data.records import Depot, Site
from data.wording import exact_clock

Feature = dict[str, object]


def write_geojson(report: Report, file: BinaryIO) -> None:
    """One line per route. Points go into a file of their own, as a GIS wants one type a layer."""
    colours = palette.route_colours(report.plan)
    lines = (_route(report, route, colours[route.name]) for route in report.plan.routes)
    _write_collection(report, "routes", lines, file)


def write_places(report: Report, file: BinaryIO) -> None:
    """One point per depot, stop and unassigned customer."""
    _write_collection(report, "places", _places(report), file)


def _write_collection(
    report: Report, name: str, features: Iterator[Feature], file: BinaryIO
) -> None:
    description = json.dumps(" · ".join([report.scenario.name, *report.provenance]))
    head = f'{{"type":"FeatureCollection","name":"{name}","description":{description},"features":['
    file.write(head.encode())
    for number, feature in enumerate(features):
        file.write(b",\n" if number else b"\n")
        file.write(json.dumps(feature, separators=(",", ":")).encode())
    file.write(b"\n]}\n")


def _route(report: Report, route: Route, colour: str) -> Feature:
    properties = {
        "route": route.name,
        "depot": route.depot.id,
        "vehicle": route.vehicle.name,
        "stops": len(route.stops),
        "departure": exact_clock(route.departure),
        "arrival": exact_clock(route.arrival),
        "travel_seconds": round(route.travel_seconds, 3),
        "distance_m": round(route.distance_m, 3),
        "load": round(route.load, 6),
        "volume": round(route.volume, 6),
        **({"cost": round(route.cost, 2)} if report.has_costs else {}),
        "roads": report.plan.roads,
        "stroke": colour,
    }
    line = [(round(lon, 6), round(lat, 6)) for lat, lon in route_path(route)]
    geometry = {"type": "LineString", "coordinates": line}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def _places(report: Report) -> Iterator[Feature]:
    for depot in report.plan.depots:
        yield _point("depot", depot)
    for route in report.plan.routes:
        for sequence, stop in enumerate(route.stops, 1):
            yield _point(
                "stop",
                stop.site,
                route=route.name,
                depot=route.depot.id,
                sequence=sequence,
                arrival=exact_clock(stop.arrival),
                demand=stop.site.demand,
            )
    for left in report.plan.unassigned:
        yield _point("unassigned", left.site, demand=left.site.demand, reason=left.reason)


def _point(kind: str, place: Site | Depot, **more: object) -> Feature:
    return {
        "type": "Feature",
        "properties": {"kind": kind, "id": place.id, "name": place.name, **more},
        "geometry": {"type": "Point", "coordinates": (place.lon, place.lat)},
    }
