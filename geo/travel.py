"""Travel times between a day's points: along streets, in straight lines, or as given."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from threading import Event
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geo.errors import RoadsError
from geo.matrix import Indices, Matrix, fill_matrix, find_points
from geo.network import Network
from geo.progress import Report, Watcher
from geo.speeds import checked_speed
from geo.sphere import Points, Projection, checked_points, metres_between

if TYPE_CHECKING:
    from geo.routing.router import Router

LegPath = tuple[float, Points]
"""A leg's length in metres, and its path as (lat, lon)."""


class Travel(ABC):
    """Travel between points, which are known by their positions in `points`."""

    seconds: Matrix
    """Whole seconds from row to column: finite, with a zero diagonal."""
    label: str
    """Where the times come from, in words."""
    attribution = ""
    network: Network | None = None

    def __init__(self, points: Points, projection: Projection) -> None:
        self.points = points
        self.xy = projection.to_xy(points)
        self.snap_m = np.zeros(len(points))
        """How far each point is from the place where the van stops."""
        self.off_road: NDArray[np.bool_] = np.zeros(len(points), np.bool_)
        """Too far from any road. The times of such a point are those of the nearest street."""

    @abstractmethod
    def legs(self, pairs: Iterable[tuple[int, int]]) -> list[LegPath]:
        """The length and path of each (from, to). Safe to call from several threads."""

    def metres(self, pairs: Iterable[tuple[int, int]]) -> NDArray[np.float64]:
        """The lengths that `legs` gives, at less cost."""
        return np.array([metres for metres, _ in self.legs(pairs)])

    @abstractmethod
    def with_points(
        self, points: ArrayLike, report: Report | None = None, cancel: Event | None = None
    ) -> "Travel":
        """The same kind of travel between other points. Only new points are routed."""


def street_travel(
    network: Network,
    points: ArrayLike,
    max_snap_m: float = 500.0,
    report: Report | None = None,
    cancel: Event | None = None,
) -> Travel:
    """The quickest ways between the places on the streets that are nearest to `points`."""
    if not max_snap_m > 0:
        raise RoadsError(
            f"The greatest distance from a road is {max_snap_m:g} m. It must be more than 0."
        )
    return _StreetTravel(network, checked_points(points), max_snap_m, Watcher(report, cancel))


def straight_travel(
    points: ArrayLike,
    kmh: float = 30.0,
    detour: float = 1.3,
    report: Report | None = None,
    cancel: Event | None = None,
) -> Travel:
    """Straight lines, lengthened by the factor `detour` and driven at one speed."""
    kmh = checked_speed(kmh, "straight lines")
    return _StraightTravel(checked_points(points), kmh, detour, Watcher(report, cancel))


def given_travel(points: ArrayLike, seconds: ArrayLike, detour: float = 1.3) -> Travel:
    """The planner's own times. A float32 matrix is taken over and rounded in place."""
    points = checked_points(points)
    matrix = np.require(seconds, np.float32, ["C_CONTIGUOUS", "WRITEABLE"])
    if matrix.shape != (len(points), len(points)):
        raise RoadsError(
            f"The travel-time matrix needs {len(points):,} rows and as many columns: "
            "one for each depot and site."
        )
    np.fill_diagonal(matrix, 0)
    if matrix.size and not (matrix.min() >= 0 and np.isfinite(matrix.max())):
        raise RoadsError("The travel-time matrix has a missing or negative time. Fill it in.")
    return _GivenTravel(points, np.rint(matrix, out=matrix), detour)


class _StreetTravel(Travel):
    network: Network

    def __init__(
        self,
        network: Network,
        points: Points,
        max_snap_m: float,
        watcher: Watcher,
        previous: Travel | None = None,
    ) -> None:
        super().__init__(points, network.projection)
        self.network, self.label, self.attribution = network, network.label, network.attribution
        self._max_snap_m = max_snap_m
        self._router: Router = network.router(watcher)
        watcher.tell("Finding each site's street")
        self._stops = self._router.snap(points)
        self.snap_m = self._stops.metres
        self.off_road = self.snap_m > max_snap_m
        self.seconds = fill_matrix(
            points,
            self._router.sweeper(self._stops, outward=True),
            self._router.sweeper(self._stops, outward=False),
            watcher,
            (previous.points, previous.seconds) if previous else None,
        )

    def legs(self, pairs: Iterable[tuple[int, int]]) -> list[LegPath]:
        return self._router.paths(*map(self._stops.take, _columns(pairs)))

    def metres(self, pairs: Iterable[tuple[int, int]]) -> NDArray[np.float64]:
        return np.array(self._router.metres(*map(self._stops.take, _columns(pairs))))

    def with_points(
        self, points: ArrayLike, report: Report | None = None, cancel: Event | None = None
    ) -> Travel:
        points = checked_points(points)
        return _StreetTravel(self.network, points, self._max_snap_m, Watcher(report, cancel), self)


class _TravelWithoutRoads(Travel):
    def __init__(self, points: Points, detour: float) -> None:
        if not 1 <= detour <= 10:
            raise RoadsError(
                f"The detour factor is {detour:g}. Give one from 1 to 10; 1.3 suits most towns."
            )
        super().__init__(points, Projection.around(points))
        self._detour = detour

    def legs(self, pairs: Iterable[tuple[int, int]]) -> list[LegPath]:
        lines = self.points[_columns(pairs).T]
        metres = metres_between(lines[:, 0], lines[:, 1]) * self._detour
        return list(zip(metres.tolist(), lines, strict=True))


class _StraightTravel(_TravelWithoutRoads):
    def __init__(
        self,
        points: Points,
        kmh: float,
        detour: float,
        watcher: Watcher,
        previous: Travel | None = None,
    ) -> None:
        super().__init__(points, detour)
        self.label = f"Straight lines at {kmh:g} km/h with a detour factor of {detour:g}, not roads"
        self._kmh = kmh
        known = (previous.points, previous.seconds) if previous else None
        self.seconds = fill_matrix(points, self._sweep, self._sweep, watcher, known)

    def _sweep(self, some: Indices) -> Matrix:
        metres = metres_between(self.points[some, None], self.points)
        return np.rint(metres * (self._detour * 3.6 / self._kmh)).astype(np.float32)

    def with_points(
        self, points: ArrayLike, report: Report | None = None, cancel: Event | None = None
    ) -> Travel:
        points = checked_points(points)
        return _StraightTravel(points, self._kmh, self._detour, Watcher(report, cancel), self)


class _GivenTravel(_TravelWithoutRoads):
    def __init__(self, points: Points, seconds: Matrix, detour: float) -> None:
        super().__init__(points, detour)
        self.label = "Your own travel times; distances are estimated from straight lines"
        self.seconds = seconds

    def with_points(
        self, points: ArrayLike, report: Report | None = None, cancel: Event | None = None
    ) -> Travel:
        points = checked_points(points)
        before = find_points(points, self.points)
        if (before < 0).any():
            lat, lon = points[before.argmin()]
            raise RoadsError(
                f"Your travel-time matrix has no times for the new place at {lat:.5f}, {lon:.5f}. "
                "Load a matrix that includes it, or plan on roads."
            )
        return _GivenTravel(points, self.seconds[np.ix_(before, before)], self._detour)


def _columns(pairs: Iterable[tuple[int, int]]) -> Indices:
    return np.array(list(pairs), np.intp).reshape(-1, 2).T
