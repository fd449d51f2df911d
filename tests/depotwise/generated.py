"""Generated scenarios on straight lines, and a slow, obvious judge of their plans."""

import math
from collections import Counter

import numpy as np

from depotwise import Depot, Roads, Scenario, Search, Site, VehicleType

HOUR = 3600.0
QUICK = Search(iterations=200, workers=1)
STRAIGHT = Roads(source="straight")
WEST = Depot(id="W", lat=48.2, lon=16.3)
EAST = Depot(id="E", lat=48.2, lon=16.4)


def site(name="a", **fields):
    return Site(**{"id": name, "lat": 48.21, "lon": 16.33, **fields})


def small(*sites, depots=(WEST,), **fields):
    return Scenario(sites=sites, depots=depots, **{"roads": STRAIGHT, "search": QUICK, **fields})


def random_day(seed, customers=30, vehicles=4, mixed=False):
    """`mixed` adds vehicle types, volumes, skills, required depots and impossible orders."""
    rng = np.random.default_rng(seed)

    def sometimes(chance, value, otherwise):
        return value if mixed and rng.random() < chance else otherwise

    def customer(number):
        start = float(rng.integers(4 if mixed else 7, 18 if mixed else 14)) * HOUR
        return Site(
            id=f"c{number}",
            lat=48.2 + rng.uniform(-0.06, 0.06) + sometimes(0.05, 0.6, 0),
            lon=16.35 + rng.uniform(-0.1, 0.1),
            demand=sometimes(0.05, 130.0, float(rng.integers(1, 25))),
            volume=sometimes(0.5, float(rng.integers(1, 35)), 0.0),
            service_seconds=float(rng.integers(0, 900)),
            window_start=sometimes(0.2, None, start),
            window_end=sometimes(0.2, None, start + float(rng.integers(1, 4)) * HOUR),
            skills=sometimes(0.15, ("cooling",), sometimes(0.05, ("crane",), ())),
            depot=sometimes(0.15, str(rng.choice(["W", "E"])), None),
            priority=sometimes(0.3, int(rng.integers(1, 4)), 0),
        )

    own = {"vehicles": vehicles, "capacity": 100.0, "max_route_seconds": 8 * HOUR}
    depots = tuple(Depot(id=d.id, lat=d.lat, lon=d.lon, **own) for d in (WEST, EAST))
    fleet = tuple(
        VehicleType(
            name=name,
            depot=depot.id,
            count=int(rng.integers(0, vehicles + 1)),
            capacity=float(rng.integers(40, 120)),
            volume=float(rng.integers(20, 60)),
            shift_start=float(rng.integers(5, 9)) * HOUR,
            shift_end=float(rng.integers(13, 19)) * HOUR,
            max_route_seconds=float(rng.integers(3, 8)) * HOUR,
            skills=skills,
            cost_per_day=50.0,
            cost_per_km=0.4,
            cost_per_hour=30.0,
        )
        for depot in depots
        for name, skills in (("Van", ()), ("Fridge", ("cooling",)))
        if mixed
    )
    return small(*map(customer, range(customers)), depots=depots, fleet=fleet)


def limit(value):
    return math.inf if value is None else value


def hours(vehicle, depot):
    return max(depot.open, vehicle.shift_start or 0), min(depot.close, limit(vehicle.shift_end))


def drives(day, depot, sites):
    nodes = [day.scenario.depots.index(depot), *(day.node_of[s.id] for s in sites)]
    return [
        float(day.travel.seconds[a, b]) for a, b in zip(nodes, [*nodes[1:], nodes[0]], strict=True)
    ]


def return_time(departure, legs, sites):
    """None if a window is missed."""
    clock = departure
    for leg, stop in zip(legs, sites, strict=False):
        clock = max(clock + leg, stop.window_start or 0)
        if clock > limit(stop.window_end):
            return None
        clock += stop.service_seconds
    return clock + legs[-1]


def can_drive(day, vehicle, sites):
    depot = next(depot for depot in day.scenario.depots if depot.id == vehicle.depot)
    if (
        sum(s.demand for s in sites) > limit(vehicle.capacity)
        or sum(s.volume for s in sites) > limit(vehicle.volume)
        or any(
            set(s.skills) - set(vehicle.skills) or s.depot not in (None, depot.id) for s in sites
        )
    ):
        return False
    legs, (first, last) = drives(day, depot, sites), hours(vehicle, depot)
    departure = last - legs[-1]
    for leg, stop in reversed(list(zip(legs, sites, strict=False))):
        departure = min(departure - stop.service_seconds, limit(stop.window_end)) - leg
    back = return_time(departure, legs, sites) if departure >= first else None
    return (
        back is not None and back <= last and back - departure <= limit(vehicle.max_route_seconds)
    )


def idle_types(day, plan):
    busy = Counter(route.vehicle for route in plan.routes)
    return [vehicle for vehicle in day.vehicle_types if busy[vehicle] < limit(vehicle.count)]


def sites_of(route):
    return [stop.site for stop in route.stops]


def orders(plan):
    return {route.name: [stop.site.id for stop in route.stops] for route in plan.routes}


def assert_sound(day, plan):
    """Everyone is accounted for once, no rule is broken, and the times add up."""
    seen = [s for route in plan.routes for s in sites_of(route)] + [u.site for u in plan.unassigned]
    assert Counter(seen) == Counter(day.scenario.sites)
    assert len(orders(plan)) == len(plan.routes)
    for vehicle, used in Counter(route.vehicle for route in plan.routes).items():
        assert used <= limit(vehicle.count)
    for route in plan.routes:
        assert can_drive(day, route.vehicle, sites_of(route))
        assert [leg.seconds for leg in route.legs] == drives(day, route.depot, sites_of(route))
        clock = route.departure
        for stop in route.stops:
            assert stop.arrival == clock + stop.leg.seconds
            assert stop.start == max(stop.arrival, stop.site.window_start or 0)
            assert stop.start <= limit(stop.site.window_end)
            clock = stop.start + stop.site.service_seconds
            assert stop.departure == clock
        first, last = hours(route.vehicle, route.depot)
        assert first <= route.departure <= route.arrival == clock + route.return_leg.seconds <= last
        assert route.duration_seconds <= limit(route.vehicle.max_route_seconds)
