"""What the map and the timeline show of a day and its plan. Points are (lat, lon)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from data.errors import InputError
from data.plan import Plan, Route
from data.records import Depot, Search, Site
from depotwise.borderline import depot_times
from depotwise.day import Day
from depotwise.fingerprint import require_current
from depotwise.warm_start import tours_of
from solver.decompose import cluster_popmusic, fixed
from solver.decompose.p_median import capacitated_clusters
from solver.decompose.proximity import MEASURES, ranked_routes
from solver.problem import NO_LIMIT
from solver.progress import Cluster

Ring = tuple[tuple[float, float], ...]

_MARGIN_DEGREES = 0.001


@dataclass(frozen=True, slots=True, kw_only=True)
class Territory:
    """The customers to whom this depot is nearest by road."""

    depot: Depot
    sites: tuple[Site, ...]
    demand: float
    outlines: tuple[tuple[Ring, ...], ...]
    """Polygons, each as its outer ring and then its holes."""


@dataclass(frozen=True, slots=True, kw_only=True)
class ClusterView:
    """A p-median cluster."""

    sites: tuple[Site, ...]
    median: Site
    demand: float
    capacity: float | None
    """Its share of the fleet's capacity, or None if the fleet has no limit."""
    outline: Ring


@dataclass(frozen=True, slots=True, kw_only=True)
class Span:
    """A stretch of a vehicle's day."""

    route: str
    activity: str
    """`driving`, `waiting` or `serving`."""
    start: float
    end: float
    site: Site | None
    """The customer in question, or None on the way back."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Workload:
    """The seconds that one vehicle spends on each activity."""

    route: Route
    driving: float
    waiting: float
    serving: float


def territories(day: Day) -> tuple[Territory, ...]:
    """One for each depot with vehicles. Sites off the roads belong to none."""
    times, first = depot_times(day), day.problem.num_depots
    nearest = np.where(day.travel.off_road, -1, times.argmin(axis=1))
    staffed = np.flatnonzero(np.isfinite(times[0])).tolist()
    outlines = _areas(day, nearest, staffed)
    members = {
        depot: tuple(day.site(n) for n in np.flatnonzero(nearest == depot).tolist() if n >= first)
        for depot in staffed
    }
    return tuple(
        Territory(
            depot=day.scenario.depots[depot],
            sites=sites,
            demand=sum(site.demand for site in sites),
            outlines=outlines.get(depot, ()),
        )
        for depot, sites in members.items()
    )


def clusters(day: Day, search: Search) -> tuple[ClusterView, ...]:
    """P-median clusters, as many as a search with these settings starts from."""
    moving = search.optimizer == "ma" and search.decomposition == "popmusic"
    count = search.clusters or (cluster_popmusic if moving else fixed).DEFAULT_CLUSTERS
    found = capacitated_clusters(day.problem, count, np.random.default_rng(search.seed))
    return cluster_views(day, found)


def cluster_views(day: Day, found: Sequence[Cluster]) -> tuple[ClusterView, ...]:
    endless = any(vehicle.count is None for vehicle in day.vehicle_types)
    return tuple(
        ClusterView(
            sites=tuple(day.site(node) for node in cluster.customers.tolist()),
            median=day.site(cluster.median),
            demand=cluster.demand,
            capacity=None if endless or cluster.capacity >= NO_LIMIT else cluster.capacity,
            outline=_ring(_hull(day.travel.points[cluster.customers]).exterior),
        )
        for cluster in found
        if len(cluster.customers)
    )


def proximity_picks(day: Day, plan: Plan, seed: str, count: int) -> dict[str, tuple[str, ...]]:
    """For each measure, the names of the routes nearest to the seed route, nearest first."""
    require_current(day.scenario, plan)
    tours = tours_of(day, plan)
    if seed not in tours:
        raise InputError(f"There is no route {seed}.")
    names, routes = list(tours), list(tours.values())
    locked = {route.name for route in plan.routes if route.locked}
    free = np.array([name not in locked for name in names])
    return {
        measure: tuple(
            names[index]
            for index in ranked_routes(
                day.problem, routes, [names.index(seed)], count, measure, free
            )
        )
        for measure in MEASURES
    }


def timeline(routes: Sequence[Route]) -> tuple[Span, ...]:
    """Each route's day without gaps, from its departure to its return."""
    spans = []
    for route in routes:
        clock = route.departure
        steps: list[tuple[str, float, Site | None]] = [
            (activity, end, stop.site)
            for stop in route.stops
            for activity, end in (
                ("driving", stop.arrival),
                ("waiting", stop.start),
                ("serving", stop.departure),
            )
        ]
        for activity, end, site in [*steps, ("driving", route.arrival, None)]:
            if end > clock:
                spans.append(
                    Span(route=route.name, activity=activity, start=clock, end=end, site=site)
                )
            clock = end
    return tuple(spans)


def workloads(routes: Sequence[Route]) -> tuple[Workload, ...]:
    return tuple(
        Workload(
            route=route,
            driving=route.travel_seconds,
            waiting=sum(stop.start - stop.arrival for stop in route.stops),
            serving=sum(stop.departure - stop.start for stop in route.stops),
        )
        for route in routes
    )


def _areas(
    day: Day, nearest: np.ndarray, depots: Sequence[int]
) -> dict[int, tuple[tuple[Ring, ...], ...]]:
    """Every spot goes with the place closest to it."""
    nodes = np.flatnonzero(nearest >= 0)
    points, first = np.unique(day.travel.points[nodes].round(5), axis=0, return_index=True)
    # Closeness needs degrees of equal length in both directions.
    scale = np.array([1.0, max(math.cos(math.radians(points[:, 0].mean())), 0.01)])
    frame = _hull(points * scale)
    cells = np.array([frame])
    try:
        if len(points) > 1:
            seeds = shapely.multipoints(points * scale)
            cells = shapely.get_parts(
                shapely.voronoi_polygons(seeds, extend_to=frame, ordered=True)
            )
        owners = nearest[nodes[first]]
        areas = {depot: _merged(cells[owners == depot]) & frame for depot in depots}
    except shapely.errors.GEOSException:
        return {}  # The sites' colours still tell the territories.
    return {
        depot: tuple(
            tuple(map(_ring, shapely.get_rings(part)))
            for part in shapely.get_parts(shapely.transform(area, lambda xy: xy / scale))
            if part.area > 0
        )
        for depot, area in areas.items()
    }


def _merged(cells: np.ndarray) -> shapely.Geometry:
    try:
        merged = shapely.coverage_union_all(cells)
        if merged.is_valid:
            return merged
    except shapely.errors.GEOSException:
        pass
    # Much slower, but it copes with cells whose corners rounding has moved apart.
    return shapely.union_all(shapely.make_valid(cells))


def _hull(points: np.ndarray) -> shapely.Polygon:
    return shapely.multipoints(points).convex_hull.buffer(_MARGIN_DEGREES, quad_segs=2)


def _ring(ring: shapely.LinearRing) -> Ring:
    return tuple((lat, lon) for lat, lon in shapely.get_coordinates(ring).round(6).tolist())
