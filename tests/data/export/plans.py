"""Generated plans, built without the solver, for testing what presents them."""

from collections import namedtuple
from dataclasses import replace
from itertools import pairwise

import numpy as np

from data.export.report import Report
from data.plan import Leg, Plan, Route, Stop, Unassigned
from data.records import Depot, Scenario, Site, VehicleType

Street = namedtuple("Street", "path rank name")

NORTH = Depot(id="N", name="North", lat=48.23, lon=16.36)
SOUTH = Depot(id="S", name="South", lat=48.18, lon=16.38)
VAN = VehicleType(name="Van", depot="N", capacity=500)
COSTLY_VAN = replace(VAN, cost_per_day=100, cost_per_km=0.5, cost_per_hour=30)

HOSTILE = (
    "<img src=x onerror=alert(1)>",
    "</script><b>&amp;",
    "${1+1} `x` \\ '",
    "{{ 7*7 }} {{ {%",
    "**bold** [a](b)",
    "=1+1",
    "+1+1",
    "-1+1",
    "@SUM(A1)",
    "{=1+1}",
    "<r>x</r>",
    "http://127.0.0.1:9/",
    "PLAN_DATA ) Tj (",
)


def sites(count, first=1):
    return [
        Site(
            id=f"C{number}",
            name=f"Shop {number}",
            address=f"High Street {number}",
            lat=48.19 + number * 7 % 31 / 1000,
            lon=16.34 + number * 11 % 59 / 1000,
            demand=10,
            window_start=8 * 3600,
            window_end=18 * 3600,
        )
        for number in range(first, first + count)
    ]


def route(name, depot, visited, vehicle=VAN, departure=8 * 3600):
    """Each leg takes 10 minutes for 2 km, and turns one corner."""
    legs = [
        Leg(seconds=600, metres=2000, path=((a.lat, a.lon), (a.lat, b.lon), (b.lat, b.lon)))
        for a, b in pairwise([depot, *visited, depot])
    ]
    stops, now = [], departure
    for site, leg in zip(visited, legs, strict=False):
        start = max(now + 600, site.window_start or 0)
        stops.append(
            Stop(site=site, leg=leg, arrival=now + 600, start=start, departure=start + 300)
        )
        now = start + 300
    return Route(
        name=name,
        depot=depot,
        vehicle=vehicle,
        departure=departure,
        stops=tuple(stops),
        return_leg=legs[-1],
        arrival=now + 600,
    )


def report_of(routes, left=(), **scenario_fields):
    depots = tuple(dict.fromkeys(each.depot for each in routes)) or (NORTH,)
    served = [stop.site for each in routes for stop in each.stops]
    plan = Plan(
        depots=depots,
        routes=tuple(routes),
        unassigned=tuple(
            Unassigned(site=site, cause="too_heavy", reason="Too heavy.", remedy="Split it.")
            for site in left
        ),
        roads="Straight lines at 30 km/h",
        attribution="© OpenStreetMap contributors",
        timings={"roads": 1.0, "matrix": 2.0, "search": 3.0, "compile": 4.0},
    )
    fields = {"name": "Tuesday", "note": "Generated customers", **scenario_fields}
    return Report(scenario=Scenario(sites=(*served, *left), depots=depots, **fields), plan=plan)


def small_report(vehicle=VAN):
    """C1 to C3 from North, C4 and C5 from South, and C6 unassigned."""
    routes = [route("N-01", NORTH, sites(3), vehicle), route("S-01", SOUTH, sites(2, 4), vehicle)]
    return report_of(routes, sites(1, 6))


def hostile_report():
    """One route for each hostile text, which also names everything on that route."""
    routes = []
    for site, text in zip(sites(len(HOSTILE)), HOSTILE, strict=True):
        visited = replace(site, id=text, name=text, address=text, notes=text)
        depot = replace(NORTH, id=text, name=text, lat=site.lat + 0.05, lon=site.lon)
        routes.append(route(text, depot, [visited], replace(VAN, name=text)))
    left = replace(sites(1, 40)[0], id="=2+2", name=HOSTILE[0])
    report = report_of(routes, [left], name=HOSTILE[3] + HOSTILE[1], note=HOSTILE[0])
    return replace(report, plan=replace(report.plan, roads=HOSTILE[2], attribution=HOSTILE[0]))


def street_grid(bounds, most):
    south, west, north, east = bounds
    return [
        Street(np.array([(lat, west), (lat, east)]), number, f"Avenue {number}")
        for number, lat in enumerate(np.linspace(south, north, 8))
    ][:most]
