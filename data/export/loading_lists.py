"""What each depot loads onto which vehicle. The last stop's goods go in first."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO

from data import wording
from data.export.paper import BOTTOM, GREY, LEFT, RIGHT, TINT, TOP, Paper
from data.export.report import Report
from data.plan import Plan, Route, Stop
from data.records import Depot

_GUTTER = 16.0
_WIDTH = (RIGHT - LEFT - _GUTTER) / 2
_START = TOP + 44
_HEADING, _LINE, _GAP = 38.0, 12.0, 12.0


def departures(plan: Plan) -> Iterator[tuple[Depot, list[Route]]]:
    """Each depot that has work, with its routes in the order in which they leave."""
    for depot in plan.depots:
        routes = [route for route in plan.routes if route.depot.id == depot.id]
        if routes:
            yield depot, sorted(routes, key=lambda route: route.departure)


def loading_order(route: Route) -> list[tuple[int, Stop]]:
    """The stops with their numbers, last first."""
    return list(enumerate(route.stops, 1))[::-1]


@dataclass(frozen=True, slots=True)
class _Block:
    """As much of a vehicle's list as stands in one column."""

    route: Route
    stops: list[tuple[int, Stop]]
    top: float
    continued: bool


def write_loading_lists(report: Report, file: BinaryIO) -> None:
    paper = Paper(file, f"{report.scenario.name}: loading lists", report.provenance)
    volumes, typed = report.has_volumes, bool(report.scenario.fleet)
    for depot, routes in departures(report.plan):
        paper.bookmark(wording.label(depot))
        columns = _columns(routes)
        pages = [columns[first : first + 2] for first in range(0, len(columns), 2)]
        for number, page in enumerate(pages, 1):
            _draw_title(paper, report, depot, routes)
            for place, column in enumerate(page):
                for block in column:
                    _draw_block(paper, block, LEFT + place * (_WIDTH + _GUTTER), volumes, typed)
            paper.end_page(f"Page {number} of {len(pages)}")
    if not report.plan.routes:
        paper.notice(report.scenario.name, "This plan has nothing to load.")
    paper.canvas.save()


def _columns(routes: list[Route]) -> list[list[_Block]]:
    """A vehicle's list is split only if it is longer than a column."""
    longest = int((BOTTOM - _START - _HEADING) // _LINE)
    columns: list[list[_Block]] = [[]]
    y = _START
    for route in routes:
        stops = loading_order(route)
        for first in range(0, len(stops), longest):
            part = stops[first : first + longest]
            height = _HEADING + _LINE * len(part)
            if y + height > BOTTOM:
                columns.append([])
                y = _START
            columns[-1].append(_Block(route, part, y, first > 0))
            y += height + _GAP
    return columns


def _draw_title(paper: Paper, report: Report, depot: Depot, routes: list[Route]) -> None:
    paper.text(LEFT, TOP + 15, f"Loading list: {wording.label(depot)}", 16, bold=True, room=340)
    paper.text(RIGHT, TOP + 15, report.scenario.name, 9, colour=GREY, align=1, room=190)
    totals = (
        wording.count(len(routes), "vehicle"),
        wording.count(sum(len(route.stops) for route in routes), "order"),
        f"quantity {wording.quantity(sum(route.load for route in routes))}",
        "Load from the top down, so that the first stop is at the door.",
    )
    paper.text(LEFT, TOP + 31, " · ".join(totals), 8.5, colour=GREY, room=RIGHT - LEFT)


def _draw_block(paper: Paper, block: _Block, left: float, volumes: bool, typed: bool) -> None:
    route, y, right = block.route, block.top, left + _WIDTH - 4
    paper.box(left, y, _WIDTH, 26, fill=TINT)
    title = f"{route.name}{', continued' if block.continued else ''}"
    paper.text(left + 4, y + 11.5, title, 10, bold=True, room=_WIDTH - 100)
    paper.text(right, y + 11.5, f"leaves {wording.clock(route.departure)}", 9, bold=True, align=1)
    facts = [route.vehicle.name] if typed else []
    facts.append(f"load {wording.load(route.load, route.vehicle.capacity)}")
    if volumes:
        facts.append(f"volume {wording.load(route.volume, route.vehicle.volume)}")
    paper.text(left + 4, y + 22, " · ".join(filter(None, facts)), 7.5, room=_WIDTH - 8)

    quantity = right - (40 if volumes else 0)
    paper.text(left + 32, y + 35, "Stop", 6.5, colour=GREY, align=1)
    paper.text(left + 38, y + 35, "Customer", 6.5, colour=GREY)
    paper.text(quantity, y + 35, "Quantity", 6.5, colour=GREY, align=1)
    paper.text(right, y + 35, "Volume" if volumes else "", 6.5, colour=GREY, align=1)
    y += _HEADING
    for number, stop in block.stops:
        site = stop.site
        needs = f"[{', '.join(site.skills)}]" if site.skills else ""
        customer = "  ".join(filter(None, (site.id, needs, site.name)))
        paper.box(left + 4, y + 2.5, 7, 7, edge=GREY)
        paper.text(left + 32, y + 9, str(number), bold=True, align=1)
        paper.text(left + 38, y + 9, customer, 7.5, room=quantity - left - 76)
        paper.text(quantity, y + 9, wording.quantity(site.demand), align=1, room=36)
        if volumes:
            paper.text(right, y + 9, wording.quantity(site.volume), align=1, room=36)
        y += _LINE
        paper.rule(left, left + _WIDTH, y)
