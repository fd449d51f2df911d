"""A plan as the scenario file holds it: each site once, and street paths as one array."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from data.plan import Leg, Plan, Route, Stop, Unassigned
from data.records import Depot, Site, VehicleType

_COORDINATE = np.dtype("<f8")


@dataclass(slots=True)
class PackedLeg:
    seconds: float
    metres: float
    points: int
    """How many of the path array's points are this leg's. Legs follow in the order driven."""


@dataclass(slots=True)
class PackedStop:
    site: int
    """A place in the scenario's sites, continued by the plan's `former_sites`."""
    leg: PackedLeg
    arrival: float
    start: float
    departure: float


@dataclass(slots=True)
class PackedRoute:
    name: str
    depot: Depot
    vehicle: VehicleType
    departure: float
    stops: list[PackedStop]
    return_leg: PackedLeg
    arrival: float
    locked: bool


@dataclass(slots=True)
class PackedUnassigned:
    site: int
    cause: str
    reason: str
    remedy: str


@dataclass(slots=True)
class PackedPlan:
    depots: tuple[Depot, ...]
    former_sites: list[Site]
    """Sites that the scenario has changed or dropped since the plan was made."""
    routes: list[PackedRoute]
    unassigned: list[PackedUnassigned]
    roads: str
    attribution: str
    inputs: str
    timings: dict[str, float]


def pack(plan: Plan, sites: Sequence[Site]) -> tuple[PackedPlan, bytes]:
    """The plan's records, and its paths as latitude, longitude, latitude, and so on."""
    places = {site.id: place for place, site in enumerate(sites)}
    former: list[Site] = []

    def place_of(site: Site) -> int:
        place = places.get(site.id)
        if place is not None and (sites[place] is site or sites[place] == site):
            return place
        former.append(site)
        return len(sites) + len(former) - 1

    def leg(leg: Leg) -> PackedLeg:
        return PackedLeg(leg.seconds, leg.metres, len(leg.path))

    routes = [
        PackedRoute(
            route.name,
            route.depot,
            route.vehicle,
            route.departure,
            [
                PackedStop(place_of(at.site), leg(at.leg), at.arrival, at.start, at.departure)
                for at in route.stops
            ],
            leg(route.return_leg),
            route.arrival,
            route.locked,
        )
        for route in plan.routes
    ]
    unassigned = [
        PackedUnassigned(place_of(left.site), left.cause, left.reason, left.remedy)
        for left in plan.unassigned
    ]
    packed = PackedPlan(
        plan.depots,
        former,
        routes,
        unassigned,
        plan.roads,
        plan.attribution,
        plan.inputs,
        plan.timings,
    )
    return packed, b"".join(map(_path_bytes, plan.routes))


def _path_bytes(route: Route) -> bytes:
    points = chain.from_iterable(leg.path for leg in route.legs)
    return np.fromiter(chain.from_iterable(points), _COORDINATE).tobytes()


def unpack(packed: PackedPlan, paths: bytes, sites: Sequence[Site]) -> Plan:
    """The plan again. Raises ValueError where the parts do not fit each other."""
    legs = [stop.leg for route in packed.routes for stop in route.stops]
    counts = [leg.points for leg in (*legs, *(route.return_leg for route in packed.routes))]
    if min(counts, default=0) < 0 or sum(counts) * 2 * _COORDINATE.itemsize != len(paths):
        raise ValueError("the street paths do not fit the routes")
    coordinates = np.frombuffer(paths, _COORDINATE).reshape(-1, 2)
    if not (np.abs(coordinates) <= (90, 360)).all():
        raise ValueError("a street path leaves the globe")
    points = zip(coordinates[:, 0].tolist(), coordinates[:, 1].tolist(), strict=True)
    known = (*sites, *packed.former_sites)

    def site(place: int) -> Site:
        if not 0 <= place < len(known):
            raise ValueError("the plan refers to a customer who is not there")
        return known[place]

    def leg(leg: PackedLeg) -> Leg:
        return Leg(seconds=leg.seconds, metres=leg.metres, path=tuple(islice(points, leg.points)))

    def stop(at: PackedStop) -> Stop:
        return Stop(
            site=site(at.site),
            leg=leg(at.leg),
            arrival=at.arrival,
            start=at.start,
            departure=at.departure,
        )

    return Plan(
        depots=packed.depots,
        routes=tuple(
            Route(
                name=route.name,
                depot=route.depot,
                vehicle=route.vehicle,
                departure=route.departure,
                stops=tuple(map(stop, route.stops)),
                return_leg=leg(route.return_leg),
                arrival=route.arrival,
                locked=route.locked,
            )
            for route in packed.routes
        ),
        unassigned=tuple(
            Unassigned(
                site=site(left.site), cause=left.cause, reason=left.reason, remedy=left.remedy
            )
            for left in packed.unassigned
        ),
        roads=packed.roads,
        attribution=packed.attribution,
        inputs=packed.inputs,
        timings=packed.timings,
    )
