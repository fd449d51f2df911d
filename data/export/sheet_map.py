"""The small street map on a route sheet. It reads in black and white too."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from data import wording
from data.export import fonts
from data.export.paper import GREY, HEIGHT, INK, RULE, WHITE, Paper, rgb
from data.export.report import METRES_PER_DEGREE, Bounds, Report, Street, is_major, route_path
from data.plan import Route

Points = NDArray[np.float64]

_MOST_STREETS = 1500
_MOST_STREET_NAMES = 8
_MARGIN = 16.0
_MARKER = 5.4
"""The radius of a stop's number."""
_SMALLEST_VIEW_M = 400.0

# Where a number may go when its own spot is taken, nearest first.
_NUDGES = np.array(
    [(0.0, 0.0)]
    + [
        (radius * math.cos(turn), radius * math.sin(turn))
        for radius in (4, *range(9, 90, 6))
        for turn in np.linspace(0, math.tau, 16, endpoint=False)
    ]
)


@dataclass(frozen=True, slots=True)
class _View:
    """Maps (lat, lon) to points right of and above the map's bottom left corner."""

    centre: Points
    size: Points
    stretch: Points
    """Points per degree of latitude and of longitude."""

    @classmethod
    def around(cls, places: Points, size: Points) -> "_View":
        centre = (places.min(axis=0) + places.max(axis=0)) / 2
        metres = METRES_PER_DEGREE * np.array([1, max(math.cos(math.radians(centre[0])), 0.01)])
        extent = np.maximum(np.ptp(places, axis=0) * metres, _SMALLEST_VIEW_M)
        return cls(centre, size, metres * ((size[::-1] - 2 * _MARGIN) / extent).min())

    @property
    def points_per_metre(self) -> float:
        return float(self.stretch[0]) / METRES_PER_DEGREE

    @property
    def bounds(self) -> Bounds:
        half = self.size[::-1] / 2 / self.stretch
        (south, west), (north, east) = (self.centre - half).tolist(), (self.centre + half).tolist()
        return south, west, north, east

    def project(self, places: Any) -> Points:
        return ((np.asarray(places) - self.centre) * self.stretch)[:, ::-1] + self.size / 2

    def shows(self, points: Points, inset: float = 0.0) -> NDArray[np.bool_]:
        return np.all((points >= inset) & (points <= self.size - inset), axis=-1)


def draw_map(
    paper: Paper, report: Report, route: Route, colour: str, box: tuple[float, float, float, float]
) -> None:
    """Draw the route into `box`: left, top, width and height."""
    left, top, width, height = box
    path = np.array(route_path(route))
    stops = np.array([(stop.site.lat, stop.site.lon) for stop in route.stops]).reshape(-1, 2)
    view = _choose_view(stops, path, np.array([width, height]))
    streets = report.streets(view.bounds, _MOST_STREETS) if report.streets else ()

    canvas = paper.canvas
    canvas.saveState()
    canvas.translate(left, HEIGHT - top - height)
    canvas.addLiteral(f"0 0 {width:.2f} {height:.2f} re W n 1 J 1 j")
    _stroke(paper, view, report.water, "#c5dff0", 6)
    for major, group in groupby(sorted(streets, key=lambda street: -street.rank), is_major):
        style = ("#a9afb6", 1.1) if major else ("#cdd1d6", 0.5)
        _stroke(paper, view, [street.path for street in group], *style)
    _stroke(paper, view, [path], WHITE, 2.8)
    _stroke(paper, view, [path], colour, 1.5)
    line = view.project(path)
    _draw_arrows(paper, view, line)
    taken = _draw_depot(paper, view, line)
    taken = _draw_stops(paper, view, view.project(stops), taken)
    _draw_street_names(paper, view, streets, taken)
    _draw_scale(paper, view)
    canvas.restoreState()
    paper.box(left, top, width, height, edge=RULE)


def _choose_view(stops: Points, path: Points, size: Points) -> _View:
    """The whole drive, unless the way from the depot would squeeze the stops into a corner."""
    whole = _View.around(np.vstack([stops, path]), size)
    if len(stops) < 3:
        return whole
    close = _View.around(stops, size)
    return whole if whole.points_per_metre > 0.7 * close.points_per_metre else close


def _stroke(paper: Paper, view: _View, paths: Sequence[Any], colour: str, width: float) -> None:
    if not len(paths):
        return
    # Whole quarter-points are short to write, and finer than the eye.
    points = np.clip(view.project(np.concatenate(paths)) * 4, -1e6, 1e6).round().astype(int)
    starts = np.zeros(len(points) + 1, bool)
    starts[np.cumsum([0, *map(len, paths)])] = True
    kept = starts[:-1] | starts[1:]
    kept[1:] |= (np.diff(points // 3, axis=0) != 0).any(axis=1)
    steps = zip(points[kept].tolist(), starts[:-1][kept].tolist(), strict=True)
    shape = "".join([f"{x} {y} {'m' if start else 'l'}\n" for (x, y), start in steps])
    paper.canvas.addLiteral(f"q .25 0 0 .25 0 0 cm {rgb(colour)} RG {4 * width} w {shape}S Q")


def _draw_arrows(paper: Paper, view: _View, line: Points) -> None:
    along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(line, axis=0).T))])
    marks = np.arange(25, along[-1], max(70, along[-1] / 2000))
    tips, tails = (
        np.column_stack([np.interp(at, along, line[:, 0]), np.interp(at, along, line[:, 1])])
        for at in (marks, marks - 5)
    )
    shown = view.shows(tips)
    for (x, y), (dx, dy) in zip(tips[shown], (tails - tips)[shown], strict=True):
        wings = [(x + dx + side * dy, y + dy - side * dx) for side in (0.42, -0.42)]
        corners = " ".join(f"{wing_x:.1f} {wing_y:.1f} l" for wing_x, wing_y in wings)
        paper.canvas.addLiteral(f"{rgb(INK)} rg {x:.1f} {y:.1f} m {corners} f")


def _draw_depot(paper: Paper, view: _View, line: Points) -> Points:
    """Mark the depot, or where the route comes in from it. Returns the spots now taken."""
    text, spot = "Depot", line[0]
    if not view.shows(spot):
        inside = max(1, int(view.shows(line).argmax()))
        approach = np.linspace(line[inside - 1], line[inside], 400)
        text, spot = "From depot", approach[view.shows(approach).argmax()]
    half = fonts.width(text, fonts.BOLD, 6) / 2 + 3
    x, y = np.clip(spot, (half + 1, 6), view.size - (half + 1, 6))
    paper.box(x - half, HEIGHT - y - 5, 2 * half, 10, fill=INK)
    paper.text(x, HEIGHT - y + 2.2, text, 6, bold=True, colour=WHITE, align=0.5)
    label = [(x + dx, y) for dx in np.linspace(5 - half, half - 5, 6)]
    return np.array([*label, *((dx, 7) for dx in range(5, 90, 8))])  # The scale is there.


def _draw_stops(paper: Paper, view: _View, stops: Points, taken: Points) -> Points:
    """Number the stops, moving numbers aside on a leader line so that none hides another."""
    first = len(taken)
    for stop in stops:
        spots = stop + _NUDGES
        spots = spots[view.shows(spots, _MARKER + 1)]
        near = taken[np.abs(taken - stop).max(axis=1) < 100]
        gaps = np.linalg.norm(spots[:, None] - near, axis=2).min(axis=1, initial=np.inf)
        taken = np.vstack([taken, spots[np.minimum(gaps, 2 * _MARKER + 0.4).argmax()]])
    canvas = paper.canvas
    canvas.addLiteral(f"{rgb(INK)} RG {rgb(INK)} rg 0.45 w")
    for (x, y), spot in zip(stops, taken[first:], strict=True):
        canvas.line(x, y, *spot)
        _dot(paper, x, y, 1.2, INK)
    for number, (x, y) in enumerate(taken[first:], 1):
        _dot(paper, x, y, _MARKER, INK)
        _dot(paper, x, y, _MARKER - 0.6, WHITE)
        size = 6 if number < 100 else 4.2
        paper.text(x, HEIGHT - y + 0.36 * size, str(number), size, bold=True, align=0.5)
    return taken


def _dot(paper: Paper, x: float, y: float, radius: float, colour: str) -> None:
    # A very short line with round ends is a disc, in a tenth of the bytes of four curves.
    ends = f"{x:.2f} {y:.2f} m {x + 0.01:.2f} {y:.2f} l"
    paper.canvas.addLiteral(f"q {rgb(colour)} RG {2 * radius:.1f} w {ends} S Q")


def _draw_street_names(paper: Paper, view: _View, streets: Sequence[Street], taken: Points) -> None:
    named = [street for street in streets if street.name and len(street.path) > 1]
    if not named:
        return
    starts = view.project([street.path[0] for street in named])
    ends = view.project([street.path[-1] for street in named])
    lengths = np.hypot(*(ends - starts).T)
    written: set[str] = set()
    for index in np.argsort(-lengths)[:80]:
        name, path = fonts.one_line(named[index].name), named[index].path
        half = fonts.width(name, fonts.REGULAR, 5.5) / 2
        if name in written or lengths[index] < max(0.8 * half, 1):
            continue
        line = view.project(path)
        if np.hypot(*np.diff(line, axis=0).T).sum() > 1.05 * lengths[index]:
            continue  # A straight name beside a winding street would mislead.
        heading = (ends[index] - starts[index]) / lengths[index]
        heading = heading if heading[0] >= 0 else -heading
        middle = (starts[index] + ends[index]) / 2 + 4 * np.array([-heading[1], heading[0]])
        span = middle + np.linspace(-half, half, 12)[:, None] * heading
        if view.shows(span, 5).all() and np.linalg.norm(span[:, None] - taken, axis=2).min() > 9:
            paper.canvas.saveState()
            paper.canvas.transform(*heading, -heading[1], heading[0], *middle)
            paper.text(0, HEIGHT + 2, name, 5.5, colour=GREY, align=0.5)
            paper.canvas.restoreState()
            taken = np.vstack([taken, span])
            written.add(name)
        if len(written) == _MOST_STREET_NAMES:
            return


def _draw_scale(paper: Paper, view: _View) -> None:
    longest = 50 / view.points_per_metre
    power = 10 ** math.floor(math.log10(longest))
    metres = max(step * power for step in (1, 2, 5) if step * power <= longest)
    length, text = metres * view.points_per_metre, wording.distance(metres).replace(".0", "")
    paper.box(1, HEIGHT - 11, length + fonts.width(text, fonts.REGULAR, 6) + 10, 10, fill=WHITE)
    paper.box(5, HEIGHT - 6.5, length, 1.2, fill=INK)
    paper.text(8 + length, HEIGHT - 4, text, 6)
