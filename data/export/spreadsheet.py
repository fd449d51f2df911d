"""The plan as a workbook for the office."""

from collections.abc import Iterable, Iterator, Sequence
from typing import BinaryIO

from data import wording
from data.export import borderline_table
from data.export.cells import Cell, Column, Workbook, workbook
from data.export.loading_lists import departures, loading_order
from data.export.report import Report
from data.plan import Route

Row = dict[str, Cell]
"""Cells by their column's title."""

_ROUTES = (
    Column("Route", width=12),
    Column("Depot", width=26),
    Column("Vehicle", width=16),
    Column("Leave", "clock", 9),
    Column("Back", "clock", 9),
    Column("Stops", "whole", 9),
    Column("Load", "number", 10),
    Column("Capacity", "number", 12),
    Column("Full", "percent", 8),
    Column("Volume", "number", 11),
    Column("km", "tenths", 10),
    Column("Driving (h:mm)", "duration", 11),
    Column("Working (h:mm)", "duration", 11),
    Column("Cost", "money", 12),
)
_STOPS = (
    Column("Route", width=12),
    Column("Stop", "whole", 7),
    Column("ID", width=12),
    Column("Name", width=22),
    Column("Address", width=23),
    Column("Window", width=13),
    Column("Arrive", "clock", 8),
    Column("Start", "clock", 7),
    Column("Leave", "clock", 8),
    Column("Quantity", "number", 10),
    Column("Volume", "number", 9),
    Column("km", "tenths", 7),
    Column("Notes", width=21),
)
_LOADING = (
    Column("Depot", width=20),
    Column("Route", width=12),
    Column("Leave", "clock", 9),
    Column("Stop", "whole", 8),
    Column("ID", width=12),
    Column("Name", width=26),
    Column("Quantity", "number", 12),
    Column("Volume", "number", 11),
    Column("Needs", width=16),
)
_UNASSIGNED = (
    Column("ID", width=12),
    Column("Name", width=22),
    Column("Address", width=23),
    Column("Quantity", "number", 10),
    Column("Reason", width=36),
    Column("Remedy", width=36),
)
_KEPT_WHEN_EMPTY = ("Route", "Depot", "ID", "Reason", "Remedy")


def write_spreadsheet(report: Report, file: BinaryIO) -> None:
    plan = report.plan
    with workbook(file, " · ".join(report.provenance)) as book:
        _add_routes(book, report)
        stops = (row for route in plan.routes for row in _stop_rows(report, route))
        book.table("Stops", *_in_use(_STOPS, stops), page_per=0)
        book.table("Loading", *_in_use(_LOADING, _loading_rows(report)), page_per=0)
        unassigned: list[Row] = [
            {
                "ID": left.site.id,
                "Name": left.site.name,
                "Address": left.site.address,
                "Quantity": left.site.demand,
                "Reason": left.reason,
                "Remedy": left.remedy,
            }
            for left in plan.unassigned
        ]
        notes = [] if unassigned else ["Every customer is served."]
        book.table("Unassigned", *_in_use(_UNASSIGNED, unassigned), notes=notes)
        if report.borderline:
            borderline_table.add_worksheet(book, report)


def _in_use(
    columns: Sequence[Column], rows: Iterable[Row]
) -> tuple[list[Column], Iterator[list[Cell]]]:
    """The table without the columns that have nothing in them."""
    rows = list(rows)
    used = [
        column
        for column in columns
        if column.title in _KEPT_WHEN_EMPTY
        or any(row.get(column.title) not in (None, "") for row in rows)
    ]
    return used, ([row.get(column.title) for column in used] for row in rows)


def _add_routes(book: Workbook, report: Report) -> None:
    volumes, costs = report.has_volumes, report.has_costs
    rows: list[Row] = [
        {
            "Route": route.name,
            "Depot": wording.label(route.depot),
            "Vehicle": route.vehicle.name if report.scenario.fleet else None,
            "Leave": route.departure,
            "Back": route.arrival,
            "Stops": len(route.stops),
            "Load": route.load,
            "Capacity": route.vehicle.capacity,
            "Full": route.load / route.vehicle.capacity if route.vehicle.capacity else None,
            "Volume": route.volume if volumes else None,
            "km": route.distance_m / 1000,
            "Driving (h:mm)": route.travel_seconds,
            "Working (h:mm)": route.duration_seconds,
            "Cost": route.cost if costs else None,
        }
        for route in report.plan.routes
    ]
    columns, cells = _in_use(_ROUTES, rows)
    summed = ("Stops", "Load", "Volume", "km", "Driving (h:mm)", "Working (h:mm)", "Cost")
    total: Row = {title: sum(float(row[title] or 0) for row in rows) for title in summed}
    total["Route"] = "Total"
    # A spreadsheet cuts the seconds off, and the headline above rounds them.
    total["Driving (h:mm)"] = (round(report.plan.travel_seconds) + 30) // 60 * 60
    book.table(
        "Routes",
        columns,
        cells,
        title=report.scenario.name,
        notes=[report.headline, *report.provenance],
        total=[total.get(column.title) for column in columns],
    )


def _stop_rows(report: Report, route: Route) -> Iterator[Row]:
    depot: Row = {"Route": route.name, "ID": route.depot.id, "Name": route.depot.name}
    yield {**depot, "Stop": "Depot", "Leave": route.departure}
    for number, stop in enumerate(route.stops, 1):
        site = stop.site
        yield {
            "Route": route.name,
            "Stop": number,
            "ID": site.id,
            "Name": site.name,
            "Address": site.address,
            "Window": wording.window(site.window_start, site.window_end),
            "Arrive": stop.arrival,
            "Start": stop.start,
            "Leave": stop.departure,
            "Quantity": site.demand,
            "Volume": site.volume or None,
            "km": stop.leg.metres / 1000,
            "Notes": report.remarks(site),
        }
    back = route.return_leg.metres / 1000
    yield {**depot, "Stop": "Depot", "Arrive": route.arrival, "km": back}


def _loading_rows(report: Report) -> Iterator[Row]:
    for depot, routes in departures(report.plan):
        for route in routes:
            for number, stop in loading_order(route):
                yield {
                    "Depot": wording.label(depot),
                    "Route": route.name,
                    "Leave": route.departure,
                    "Stop": number,
                    "ID": stop.site.id,
                    "Name": stop.site.name,
                    "Quantity": stop.site.demand,
                    "Volume": stop.site.volume or None,
                    "Needs": ", ".join(stop.site.skills),
                }
