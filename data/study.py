"""A depot study: what was asked, and what came of it. Units are those of `data.records`."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from data.records import Depot, Scenario, Site, VehicleType, has_rates

RANKINGS = ("time", "money")


@dataclass(frozen=True, slots=True, kw_only=True)
class Question:
    """Which depots to try, on which days."""

    days: tuple[Scenario, ...]
    """All have today's depots and fleet. The first one's `search` holds the whole budget."""
    candidates: tuple[Depot, ...]
    open: int
    may_close: tuple[str, ...] = ()
    share_fleet: bool = False
    rank_by: str = "time"
    cost_per_vehicle: float = 0.0
    cost_per_km: float = 0.0
    cost_per_hour: float = 0.0
    """These three are the rates of the vehicles that have none of their own."""

    @property
    def depots(self) -> tuple[Depot, ...]:
        return self.days[0].depots

    @property
    def priced(self) -> bool:
        """Whether running a vehicle costs money."""
        own = any(has_rates(vehicle) for vehicle in self.days[0].fleet)
        return own or any((self.cost_per_vehicle, self.cost_per_km, self.cost_per_hour))


class Tour(NamedTuple):
    """A route in brief."""

    vehicle: int
    """A place in the option's fleet."""
    stops: tuple[int, ...]
    """Places in the day's sites."""


@dataclass(frozen=True, slots=True, kw_only=True)
class DayFigures:
    """The best plan found for one option on one day."""

    day: str
    served: int
    unassigned: int
    travel_seconds: float
    distance_m: float
    vehicles: int
    cost: float
    """Money, for the vehicles and the open sites."""
    saving_seconds: float
    saving_cost: float
    """Both savings are against today's set-up on the same day."""
    tours: tuple[Tour, ...] = field(repr=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class Option:
    """One set of depots. Its figures are totals over the days."""

    open: tuple[str, ...]
    """The IDs of the candidates that open."""
    close: tuple[str, ...]
    """The IDs of today's depots that close."""
    depots: tuple[Depot, ...]
    fleet: tuple[VehicleType, ...]
    days: tuple[DayFigures, ...]
    runs: int
    """How often each day was routed."""
    finalist: bool
    """Whether it got the same effort as today's set-up, to the end and with every seed."""
    tied: bool = False
    """Whether it is closer to the first option than the solver's noise."""

    @property
    def served(self) -> int:
        return sum(day.served for day in self.days)

    @property
    def unassigned(self) -> int:
        return sum(day.unassigned for day in self.days)

    @property
    def travel_seconds(self) -> float:
        return sum(day.travel_seconds for day in self.days)

    @property
    def distance_m(self) -> float:
        return sum(day.distance_m for day in self.days)

    @property
    def vehicles(self) -> int:
        """As many as the busiest day needs."""
        return max(day.vehicles for day in self.days)

    @property
    def cost(self) -> float:
        return sum(day.cost for day in self.days)

    @property
    def saving_seconds(self) -> float:
        return sum(day.saving_seconds for day in self.days)

    @property
    def saving_cost(self) -> float:
        return sum(day.saving_cost for day in self.days)


@dataclass(frozen=True, slots=True, kw_only=True)
class CandidateSaving:
    """What the best option with this candidate saves, in the unit of the ranking."""

    candidate: Depot
    saving: float
    routed: bool
    """If not, the saving is an estimate from the screening."""


class DepotChange(NamedTuple):
    """A customer whom an option serves from another depot. None stands for unassigned."""

    site: Site
    today: str | None
    then: str | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Study:
    """The standings of a study, finished or not."""

    question: Question = field(repr=False)
    combinations: int
    stage: str
    """What is going on, in words for a person."""
    fraction: float
    """How much is done, from 0 to 1: of the race, or of the stage before it has begun."""
    options: tuple[Option, ...] = ()
    """Best first: by customers served, then by driving time or money."""
    today: Option | None = None
    """None, like `noise`, until it has been measured."""
    curve: tuple[Option, ...] = ()
    """The best option for each number of depots, fewest first."""
    candidates: tuple[CandidateSaving, ...] = ()
    noise: float | None = None
    """Totals closer than this, in the unit of the ranking, may be in their order by chance."""
    seconds: float = 0.0
    finished: bool = False
    roads: str = ""
    attribution: str = ""
    notes: tuple[str, ...] = ()

    def value(self, figures: Option | DayFigures) -> float:
        """Driving time or money, whichever the study ranks by."""
        return figures.cost if self.question.rank_by == "money" else figures.travel_seconds

    def saving(self, figures: Option | DayFigures) -> float:
        """The saving against today, in the unit of the ranking."""
        return figures.saving_cost if self.question.rank_by == "money" else figures.saving_seconds

    def scenario(self, option: Option, day: int = 0) -> Scenario:
        """One of the days with the option's depots and vehicles, ready to plan.

        Customers who were tied to a depot that closes are tied to none.
        """
        own = self.question.days[day]
        sites = (replace(s, depot=None) if s.depot in option.close else s for s in own.sites)
        search = replace(self.question.days[0].search, seconds=None, iterations=None)
        return replace(
            own, sites=tuple(sites), depots=option.depots, fleet=option.fleet, search=search
        )

    def serving_depots(self, option: Option, day: int = 0) -> list[str | None]:
        """For each of the day's sites, the ID of the depot that serves it."""
        depots: list[str | None] = [None] * len(self.question.days[day].sites)
        for tour in option.days[day].tours:
            for stop in tour.stops:
                depots[stop] = option.fleet[tour.vehicle].depot
        return depots

    def changes(self, option: Option, day: int = 0) -> list[DepotChange]:
        """The customers who would change depot on one of the days, counted from 0."""
        if self.today is None:
            return []
        before, after = self.serving_depots(self.today, day), self.serving_depots(option, day)
        rows = map(DepotChange, self.question.days[day].sites, before, after)
        return [row for row in rows if row.today != row.then]
