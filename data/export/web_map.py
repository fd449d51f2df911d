"""`map.html`: the whole plan in one file that needs no internet."""

import base64
from importlib.resources import files
from typing import Any, BinaryIO

import numpy as np

from data import palette, tiles, wording
from data.export.report import Report, is_major, navigation_url, route_path
from data.plan import Route
from data.records import Site

_MOST_STREETS = 25_000
_STEPS_PER_DEGREE = 100_000


def write_map(report: Report, file: BinaryIO) -> None:
    # folium brings pandas with it, which no other export needs.
    import folium
    from folium.template import Template

    page = folium.Map(tiles=None, prefer_canvas=True, control_scale=True, zoom_snap=0.25)
    page.default_js = [("leaflet", _leaflet("leaflet.js", "text/javascript"))]
    page.default_css = [("leaflet_css", _leaflet("leaflet.css", "text/css"))]
    layer = folium.MacroElement()
    layer._template = Template(
        "{% macro header(this, kwargs) %}<style>{{ this.css }}</style>{% endmacro %}"
        "{% macro html(this, kwargs) %}{{ this.panel }}{% endmacro %}"
        "{% macro script(this, kwargs) %}{{ this.code }}\n"
        "showPlan({{ this._parent.get_name() }}, PLAN_DATA);{% endmacro %}"
    )
    vars(layer).update(css=_asset("css"), panel=_asset("html"), code=_asset("js"))
    page.add_child(layer)
    # The data goes in after the templates have run: they would take long to read through it.
    before, after = page.get_root().render().rsplit("PLAN_DATA", 1)
    for text in (before, tiles.script_json(_plan_data(report)), after):
        file.write(text.encode())


def _asset(suffix: str) -> str:
    return files("data.export").joinpath(f"web_map.{suffix}").read_text(encoding="utf-8")


def _leaflet(name: str, mime: str) -> str:
    content = (tiles.LEAFLET_FOLDER / name).read_bytes()
    return f"data:{mime};base64,{base64.b64encode(content).decode()}"


def _plan_data(report: Report) -> dict[str, object]:
    plan = report.plan
    colours, depot_colours = palette.route_colours(plan), palette.depot_colours(plan)
    return {
        "title": report.scenario.name,
        "headline": report.headline,
        "provenance": report.provenance,
        "credit": plan.attribution,
        # Real tiles under generated roads would show routes that cross houses.
        "tiles": None if report.generated_roads else tiles.tile_url(),
        "tileCredit": tiles.TILE_ATTRIBUTION,
        "stepsPerDegree": _STEPS_PER_DEGREE,
        "unassignedColour": palette.UNASSIGNED,
        "water": [_steps(line) for line in report.water],
        "streets": _streets(report),
        "depots": [
            {
                "id": depot.id,
                "name": wording.label(depot),
                "at": (depot.lat, depot.lon),
                "colour": depot_colours[depot.id],
            }
            for depot in plan.depots
        ],
        "routes": [_route(report, route, colours[route.name]) for route in plan.routes],
        "unassigned": [
            _customer(left.site, f"{left.reason} {left.remedy}") for left in plan.unassigned
        ],
    }


def _route(report: Report, route: Route, colour: str) -> dict[str, object]:
    hours = f"{wording.clock(route.departure)}–{wording.clock(route.arrival)}"
    facts = [
        wording.distance(route.distance_m),
        f"{wording.duration(route.travel_seconds)} of driving",
        f"load {wording.load(route.load, route.vehicle.capacity)}",
    ]
    if report.has_costs:
        facts.append(f"cost {wording.money(route.cost)}")
    stops = []
    for stop in route.stops:
        site = stop.site
        details = (
            wording.window(site.window_start, site.window_end),
            f"quantity {wording.quantity(site.demand)}",
            report.remarks(site),
        )
        customer = _customer(site, " · ".join(filter(None, details)))
        stops.append({**customer, "arrival": wording.clock(stop.arrival)})
    return {
        "name": route.name,
        "depot": route.depot.id,
        "colour": colour,
        "summary": f"{wording.count(len(route.stops), 'stop')} · {hours}",
        "facts": " · ".join(facts),
        "path": _steps(route_path(route)),
        "stops": stops,
    }


def _customer(site: Site, details: str) -> dict[str, object]:
    return {
        "id": site.id,
        "name": wording.label(site),
        "address": site.address,
        "details": details,
        "at": (round(site.lat, 6), round(site.lon, 6)),
        "link": navigation_url(site.lat, site.lon),
    }


def _streets(report: Report) -> dict[str, list[list[int]]]:
    streets: dict[str, list[list[int]]] = {"major": [], "minor": []}
    plan = report.plan
    places = [(stop.site.lat, stop.site.lon) for route in plan.routes for stop in route.stops]
    places += [(depot.lat, depot.lon) for depot in plan.depots]
    if report.streets and places:
        margin = 0.01 + 0.15 * np.ptp(places, axis=0)
        (south, west), (north, east) = np.min(places, 0) - margin, np.max(places, 0) + margin
        for street in report.streets((south, west, north, east), _MOST_STREETS):
            streets["major" if is_major(street) else "minor"].append(_steps(street.path))
    return streets


def _steps(path: Any) -> list[int]:
    """A line as whole steps from each point to the next, a third as long as its coordinates."""
    points = (np.asarray(path, float).reshape(-1, 2) * _STEPS_PER_DEGREE).round().astype(int)
    points[1:] = points[1:] - points[:-1]
    return list(points.ravel().tolist())
