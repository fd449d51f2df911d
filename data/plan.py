"""A finished plan. The map, the figures and every export read these records.

Units are those of `data.records`. A plan holds its own sites and depots, so it stays
readable after its scenario has changed.
"""

from dataclasses import dataclass, field

from data.records import Depot, Site, VehicleType


@dataclass(frozen=True, slots=True, kw_only=True)
class Leg:
    """The drive from one stop to the next."""

    seconds: float
    metres: float
    path: tuple[tuple[float, float], ...] = ()
    """(lat, lon) along the streets, both ends included."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Stop:
    """A visit, with the leg that leads to it."""

    site: Site
    leg: Leg
    arrival: float
    start: float
    departure: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Route:
    """One vehicle's day."""

    name: str
    """Unique in its plan, such as `D1-07`. It holds the user's text."""
    depot: Depot
    vehicle: VehicleType
    departure: float
    stops: tuple[Stop, ...]
    return_leg: Leg
    arrival: float
    locked: bool = False

    @property
    def legs(self) -> tuple[Leg, ...]:
        return (*(stop.leg for stop in self.stops), self.return_leg)

    @property
    def travel_seconds(self) -> float:
        return sum(leg.seconds for leg in self.legs)

    @property
    def distance_m(self) -> float:
        return sum(leg.metres for leg in self.legs)

    @property
    def duration_seconds(self) -> float:
        return self.arrival - self.departure

    @property
    def load(self) -> float:
        return sum(stop.site.demand for stop in self.stops)

    @property
    def volume(self) -> float:
        return sum(stop.site.volume for stop in self.stops)

    @property
    def cost(self) -> float:
        """Money, by the vehicle's rates. Hours run from departure to return."""
        return (
            self.vehicle.cost_per_day
            + self.vehicle.cost_per_km * self.distance_m / 1000
            + self.vehicle.cost_per_hour * self.duration_seconds / 3600
        )


@dataclass(frozen=True, slots=True, kw_only=True)
class Unassigned:
    """A customer whom the plan does not serve."""

    site: Site
    cause: str
    """`off_road`, `no_vehicle`, `skills`, `too_heavy`, `too_bulky`, `window`, `too_far`,
    `fleet_full`, or `not_planned` for one taken off by hand."""
    reason: str
    remedy: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Plan:
    """Routes that break no rule, and the customers who are left."""

    depots: tuple[Depot, ...]
    routes: tuple[Route, ...]
    unassigned: tuple[Unassigned, ...]
    roads: str
    """Where the travel times come from, in words. Shown wherever the plan is."""
    attribution: str = ""
    """The credit that the roads' licence asks for."""
    inputs: str = ""
    """A fingerprint of the inputs, which tells when the plan is out of date."""
    timings: dict[str, float] = field(default_factory=dict, compare=False)
    """Seconds spent on each stage."""

    @property
    def served(self) -> int:
        return sum(len(route.stops) for route in self.routes)

    @property
    def travel_seconds(self) -> float:
        return sum(route.travel_seconds for route in self.routes)

    @property
    def distance_m(self) -> float:
        return sum(route.distance_m for route in self.routes)

    @property
    def cost(self) -> float:
        return sum(route.cost for route in self.routes)
