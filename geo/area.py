"""Which area to download for a day's depots and sites."""

import math

import numpy as np

from geo.errors import RoadsError
from geo.sphere import METRES_PER_DEGREE, Bounds, Points, metres_between, middle_point

MOST_KM2 = 15_000
LONGEST_SIDE_KM = 400
NEEDED_MARGIN_M = 1_500
"""The quickest way between two sites may run this far outside the box around them all."""
SPARE_MARGIN_M = 5_000
"""Downloaded all round, so that a moved depot or tomorrow's sites need no new download."""

_STRAY_GAP_M = 100_000


def points_to_cover(points: Points) -> Points:
    """All points if they fit one download; else all but a few strays, far from the rest."""
    if not len(points):
        raise RoadsError("Roads are downloaded around the sites and depots. Add some first.")
    metres = metres_between(points, middle_point(points))
    order = np.argsort(metres, kind="stable")
    most_strays = min(max(3, len(points) // 10), len(points) // 2)
    gaps = np.flatnonzero(np.diff(metres[order]) > _STRAY_GAP_M) + 1
    for count in (len(points), *gaps[gaps >= len(points) - most_strays][::-1]):
        kept = points[order[:count]]
        if _fits(box_around(kept, 0)):
            return kept
    wide, high = sides_km(box_around(kept, 0))
    raise RoadsError(
        f"The sites and depots are spread over {wide:,.0f} × {high:,.0f} km. A download covers "
        f"at most {MOST_KM2:,} km², and {LONGEST_SIDE_KM} km across. The farthest out is at "
        f"{kept[-1, 0]:.4f}, {kept[-1, 1]:.4f}. Correct any wrong coordinates, plan one region "
        "at a time, or choose a roads file or straight lines."
    )


def box_around(points: Points, margin_m: float) -> Bounds:
    (south, west), (north, east) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    up = margin_m / METRES_PER_DEGREE
    across = up / max(math.cos(math.radians((south + north) / 2)), 0.05)
    return (
        max(south - up, -90.0),
        max(west - across, -180.0),
        min(north + up, 90.0),
        min(east + across, 180.0),
    )


def sides_km(box: Bounds) -> tuple[float, float]:
    south, west, north, east = box
    km = METRES_PER_DEGREE / 1000
    return (east - west) * km * math.cos(math.radians((south + north) / 2)), (north - south) * km


def covers(outer: Bounds, inner: Bounds) -> bool:
    return all(outer[side] <= inner[side] and outer[side + 2] >= inner[side + 2] for side in (0, 1))


def _fits(box: Bounds) -> bool:
    wide, high = sides_km(box)
    return wide * high <= MOST_KM2 and max(wide, high) <= LONGEST_SIDE_KM
