"""Judge an export against the clean input files, with no code of the product's."""

import csv
import json
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise
from pathlib import Path

Row = dict[str, str]


def faults_in(out: Path, sites_file: Path, depots_file: Path) -> list[str]:
    sites = {row["id"]: row for row in _rows(sites_file)}
    depots = {row["id"]: row for row in _rows(depots_file)}
    stops = _rows(out / "stops.csv")
    routes = [list(rows) for _, rows in groupby(stops, key=lambda row: row["route"])]
    faults = [
        f"{route[0]['route']}: {fault}"
        for route in routes
        for fault in _route_faults(route, depots[route[0]["depot"]], sites)
    ]
    seen = [row["id"] for route in routes for row in route[1:-1]]
    seen += [row["id"] for row in _rows(out / "unassigned.csv")]
    if sorted(seen) != sorted(sites):
        faults.append("not every customer appears exactly once")
    for depot, used in Counter(route[0]["depot"] for route in routes).items():
        if used > int(depots[depot]["vehicles"]):
            faults.append(f"{depot} sends out {used} vehicles")
    summary = json.loads((out / "summary.json").read_text(encoding="utf-8"))
    if abs(sum(float(row["leg_seconds"]) for row in stops) - summary["travel_seconds"]) > 1:
        faults.append("the legs do not add up to the summary")
    return faults


def _route_faults(route: list[Row], depot: Row, sites: dict[str, Row]) -> Iterator[str]:
    leaves, returns = _seconds(route[0]["departure"]), _seconds(route[-1]["arrival"])
    if not route[0]["id"] == route[-1]["id"] == depot["id"]:
        yield "does not start and end at its depot"
    if leaves < _seconds(depot["open"]) or returns > _seconds(depot["close"]):
        yield "is out while the depot is closed"
    if returns - leaves > 3600 * float(depot["max_route_hours"]) + 1:
        yield "takes too long"
    if sum(float(sites[row["id"]]["demand"]) for row in route[1:-1]) > float(depot["capacity"]):
        yield "is overloaded"
    for before, row in pairwise(route):
        drive = _seconds(row["arrival"]) - _seconds(before["departure"])
        if abs(drive - float(row["leg_seconds"])) > 1:
            yield f"the drive to {row['id']} does not match its times"
    for row in route[1:-1]:
        site, start = sites[row["id"]], _seconds(row["start"])
        earliest = max(_seconds(row["arrival"]), _seconds(site["window_start"] or "0:00"))
        if not earliest <= start <= _seconds(site["window_end"] or "48:00"):
            yield f"{row['id']} is served outside its window"
        if abs(_seconds(row["departure"]) - start - 60 * float(site["service_min"])) > 1:
            yield f"{row['id']} gets the wrong service time"


def _rows(path: Path) -> list[Row]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def _seconds(clock: str) -> int:
    return sum(
        int(part) * unit for part, unit in zip(clock.split(":"), (3600, 60, 1), strict=False)
    )
