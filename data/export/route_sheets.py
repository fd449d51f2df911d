"""The drivers' sheets: one page per vehicle, and more only when the stops do not fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import BinaryIO

from data import palette, wording
from data.export import fonts, qr
from data.export.fonts import BOLD, REGULAR
from data.export.paper import BOTTOM, GREY, LEFT, RIGHT, RULE, TINT, TOP, Paper
from data.export.report import Report, navigation_url
from data.export.sheet_map import draw_map
from data.plan import Route, Stop

# The columns' left edges; the quantity's is its right edge.
_CUSTOMER, _WINDOW, _ARRIVAL, _QUANTITY, _SIGNATURE, _CODES = 50, 238, 310, 388, 396, 468
_TITLE_HEIGHT, _HEADER_HEIGHT, _RETURN_HEIGHT, _FACTS_WIDTH = 26, 17, 17, 140
_PAGE_ROOM = BOTTOM - TOP - _TITLE_HEIGHT - _HEADER_HEIGHT - _RETURN_HEIGHT
_TALLEST_MAP = 340
_MOST_LINES = 24
"""Of one stop's name, address or notes, so that a stop always fits on a page."""


@dataclass(frozen=True, slots=True)
class _Layout:
    map_height: float
    """At least; the map also takes what the first page's stops leave."""
    row_height: float
    size: float
    """Of a customer's name. Other text is a point smaller."""
    lanes: int
    """In two lanes, codes alternate left and right, so each can be twice as tall as a row."""

    @property
    def code_side(self) -> float:
        return min(36.0 if self.lanes == 1 else 34.0, 0.86 * self.lanes * self.row_height)


# From the roomiest to the tightest that still reads and scans.
_LAYOUTS = (
    _Layout(300, 46, 9, 1),
    _Layout(240, 42, 9, 1),
    _Layout(280, 27, 9, 2),
    _Layout(230, 24, 8.5, 2),
    _Layout(200, 22, 8, 2),
    _Layout(170, 20, 8, 2),
    _Layout(140, 19, 7.5, 2),
)


@dataclass(frozen=True, slots=True)
class _Row:
    number: int
    stop: Stop
    name: list[str]
    address: list[str]
    remarks: list[str]
    remarks_beside: bool
    """Whether the remarks share the address's line."""
    height: float


def write_route_sheets(report: Report, file: BinaryIO) -> None:
    paper = Paper(file, f"{report.scenario.name}: route sheets", report.provenance)
    colours = palette.depot_colours(report.plan)
    routes = [route for route in report.plan.routes if report.only_route in (None, route.name)]
    for route in routes:
        _draw_sheet(paper, report, route, colours[route.depot.id])
    if not routes:
        paper.notice(report.scenario.name, "This plan has no routes.")
    paper.canvas.save()


def _draw_sheet(paper: Paper, report: Report, route: Route, colour: str) -> None:
    layout, pages = _choose_layout(report, route)
    paper.bookmark(route.name)
    for number, rows in enumerate(pages, 1):
        _draw_title(paper, report, route, colour, continued=number > 1)
        y = TOP + _TITLE_HEIGHT
        if number == 1:
            height = min(_TALLEST_MAP, _PAGE_ROOM - sum(row.height for row in rows))
            _draw_facts(paper, report, route, y, height)
            box = (LEFT + _FACTS_WIDTH, y, RIGHT - LEFT - _FACTS_WIDTH, height)
            draw_map(paper, report, route, colour, box)
            y += height
        _draw_header(paper, y)
        y += _HEADER_HEIGHT
        for row in rows:
            _draw_row(paper, row, layout, y)
            _draw_code(paper, row, layout, y)
            y += row.height
        if number < len(pages):
            paper.text(_CUSTOMER, y + 11, "Continued on the next page", colour=GREY)
        else:
            back = f"Back at {wording.label(route.depot)}"
            paper.text(_CUSTOMER, y + 11, back, bold=True, room=_ARRIVAL - _CUSTOMER - 6)
            paper.text(_ARRIVAL, y + 11, wording.clock(route.arrival), bold=True)
        paper.end_page(f"Page {number} of {len(pages)}")


def _choose_layout(report: Report, route: Route) -> tuple[_Layout, list[list[_Row]]]:
    """The roomiest layout among those that need the fewest pages."""
    options = []
    for layout in _LAYOUTS:
        rows = [_measure(report, at, stop, layout) for at, stop in enumerate(route.stops, 1)]
        options.append((layout, _paginate(rows, layout)))
    return min(options, key=lambda option: len(option[1]))


def _measure(report: Report, number: int, stop: Stop, layout: _Layout) -> _Row:
    site, small, wide = stop.site, layout.size - 1, _QUANTITY - _CUSTOMER
    name = _lines(wording.label(site), BOLD, layout.size, _WINDOW - _CUSTOMER - 6)
    where = site.address or f"{site.lat:.5f}, {site.lon:.5f}"
    address = _lines(f"{where} · {site.id}" if site.name else where, REGULAR, small, wide)
    wait = f"Wait until {wording.clock(stop.start)}" if stop.start - stop.arrival >= 60 else ""
    volume = f"Volume {wording.quantity(site.volume)}" if site.volume else ""
    notes = " · ".join(filter(None, (wait, volume, report.remarks(site))))
    remarks = _lines(notes, BOLD, small, wide)
    beside = (
        len(remarks) == len(address) == 1
        and fonts.width(address[0], REGULAR, small) + fonts.width(remarks[0], BOLD, small)
        < wide - 10
    )
    lines = len(name) + len(address) + (0 if beside else len(remarks))
    height = max(layout.row_height, lines * (layout.size + 0.5) + 3)
    return _Row(number, stop, name, address, remarks, beside, height)


def _lines(text: str, font: str, size: float, room: float) -> list[str]:
    lines = fonts.wrap(text, font, size, room)
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 1 :] = ["… (the rest is in route_sheets.xlsx)"]
    return lines


def _paginate(rows: Sequence[_Row], layout: _Layout) -> list[list[_Row]]:
    pages: list[list[_Row]] = [[]]
    room = _PAGE_ROOM - layout.map_height
    for row in rows:
        if row.height > room:
            pages.append([])
            room = _PAGE_ROOM
        pages[-1].append(row)
        room -= row.height
    return pages


def _draw_title(paper: Paper, report: Report, route: Route, colour: str, continued: bool) -> None:
    paper.box(LEFT, TOP, 5, 19, fill=colour)
    title = f"Route {route.name}{', continued' if continued else ''}"
    paper.text(LEFT + 11, TOP + 15.5, title, 17, bold=True, room=330)
    paper.text(RIGHT, TOP + 15.5, report.scenario.name, 9, colour=GREY, align=1, room=190)


def _draw_facts(paper: Paper, report: Report, route: Route, top: float, height: float) -> None:
    vehicle = route.vehicle
    facts = {
        "Leave": wording.clock(route.departure),
        "Back": wording.clock(route.arrival),
        "Stops": str(len(route.stops)),
        "Load": wording.load(route.load, vehicle.capacity),
        "Volume": wording.load(route.volume, vehicle.volume) if report.has_volumes else "",
        "Distance": wording.distance(route.distance_m),
        "Driving": wording.duration(route.travel_seconds),
        "Vehicle": vehicle.name if report.scenario.fleet else "",
    }
    facts = {label: value for label, value in facts.items() if value}
    right, room = LEFT + _FACTS_WIDTH - 10, _FACTS_WIDTH - 10
    depot = fonts.wrap(wording.label(route.depot), BOLD, 9, room - 42) or [""]
    depot[1:] = [" ".join(depot[1:])] if depot[1:] else []
    step = min(17.0, (height - 4 - 10 * len(depot)) / (len(facts) + 1.2))
    y = top + 9
    paper.text(LEFT, y, "Depot", colour=GREY)
    for line in depot:
        paper.text(LEFT + 42, y, line, 9, bold=True, room=room - 42)
        y += 10
    y += step - 10
    for label, value in facts.items():
        paper.text(LEFT, y, label, colour=GREY)
        paper.text(LEFT + 42, y, value, 9, bold=label in ("Leave", "Load"), room=room - 42)
        y += step
    paper.text(LEFT, y + 2, "Driver", colour=GREY)
    paper.rule(LEFT + 42, right, y + 4, GREY)


def _draw_header(paper: Paper, top: float) -> None:
    paper.box(LEFT, top + 5, RIGHT - LEFT, _HEADER_HEIGHT - 5, fill=TINT)
    titles = (
        (LEFT + 3, "No.", 0),
        (_CUSTOMER, "Customer, address and notes", 0),
        (_WINDOW, "Window", 0),
        (_ARRIVAL, "Arrive", 0),
        (_QUANTITY, "Quantity", 1),
        (_SIGNATURE + 4, "Signature", 0),
        (RIGHT - 3, "Scan to navigate", 1),
    )
    for x, title, align in titles:
        paper.text(x, top + 13.5, title, 7, colour=GREY, align=align)


def _draw_row(paper: Paper, row: _Row, layout: _Layout, top: float) -> None:
    site, size, leading = row.stop.site, layout.size, layout.size + 0.5
    lines = len(row.name) + len(row.address) + (0 if row.remarks_beside else len(row.remarks))
    first = y = top + (row.height - lines * leading) / 2 + 0.83 * leading
    paper.text(_CUSTOMER - 5, y, str(row.number), size + 0.5, bold=True, align=1)
    for line in row.name:
        paper.text(_CUSTOMER, y, line, size, bold=True)
        y += leading
    for line in row.address:
        paper.text(_CUSTOMER, y, line, size - 1)
        y += leading
    if row.remarks_beside:
        x = _CUSTOMER + fonts.width(row.address[0], REGULAR, size - 1) + 10
        paper.text(x, y - leading, row.remarks[0], size - 1, bold=True)
    else:
        for line in row.remarks:
            paper.text(_CUSTOMER, y, line, size - 1, bold=True)
            y += leading
    window = wording.window(site.window_start, site.window_end)
    paper.text(_WINDOW, first, window, size, room=_ARRIVAL - _WINDOW - 4)
    paper.text(_ARRIVAL, first, wording.clock(row.stop.arrival), size, bold=True, room=40)
    paper.text(_QUANTITY, first, wording.quantity(site.demand), size, align=1, room=36)
    right = _CODES if layout.lanes == 2 else RIGHT - layout.code_side - 8
    for x in (_SIGNATURE, right):
        paper.box(x, top, 0.4, row.height, fill=RULE)
    paper.rule(LEFT, right, top + row.height)


def _draw_code(paper: Paper, row: _Row, layout: _Layout, top: float) -> None:
    site, side = row.stop.site, layout.code_side
    x, y = RIGHT - side, top + (row.height - side) / 2
    if layout.lanes == 2:
        # The code hangs from its row, and carries the stop's number at its top corner.
        y = top + 3
        x -= (row.number % 2) * (RIGHT - _CODES) / 2
        paper.text(x - 4, y + 5, str(row.number), 6 if row.number < 100 else 4, align=1)
    qr.draw_link(paper, navigation_url(site.lat, site.lon), x, y, side)
