"""A GPX 1.1 file per route, for navigation devices and apps."""

from collections.abc import Iterator
from pathlib import Path
from xml.sax.saxutils import escape

from data import wording
from data.export.report import Report, route_path
from data.plan import Route
from data.records import Depot, Site

FOLDER = "gpx"

_OPENING = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<gpx version="1.1" creator="Depotwise" xmlns="http://www.topografix.com/GPX/1/1">\n'
)


def route_files(report: Report) -> Iterator[tuple[str, bytes]]:
    """Each route's file name and content. Names differ even where letter case is ignored."""
    taken: set[str] = set()
    for route in report.plan.routes:
        name = stem = wording.file_name(route.name, "route")
        number = 1
        while name.casefold() in taken:
            number += 1
            name = f"{stem}_{number}"
        taken.add(name.casefold())
        yield f"{name}.gpx", _document(report, route, f"{name}.gpx").encode()


def is_ours(path: Path) -> bool:
    """Whether an export wrote this file under this name. A renamed copy is the user's."""
    with path.open("rb") as file:
        return file.read(1000).startswith(_head(path.name).encode(errors="replace"))


def _head(file_name: str) -> str:
    return f"{_OPENING}<metadata><name>{_text(file_name)}</name>"


def _document(report: Report, route: Route, file_name: str) -> str:
    depot, name = wording.label(route.depot), _text(route.name)
    visits: list[tuple[Site | Depot, str, str]] = [
        (route.depot, depot, f"Leave at {wording.clock(route.departure)}")
    ]
    for number, stop in enumerate(route.stops, 1):
        site = stop.site
        details = (
            f"Arrive at {wording.clock(stop.arrival)}",
            f"Window {wording.window(site.window_start, site.window_end)}",
            site.address,
            report.remarks(site),
        )
        visits.append((site, f"{number}. {wording.label(site)}", " · ".join(filter(None, details))))
    back = (route.depot, depot, f"Back at {wording.clock(route.arrival)}")
    lines = [
        f"{_head(file_name)}<desc>{_text(' · '.join(report.provenance))}</desc></metadata>",
        *(_point("wpt", *visit) for visit in visits),
        f"<rte><name>{name}</name>",
        *(_point("rtept", *visit) for visit in (*visits, back)),
        f"</rte>\n<trk><name>{name}</name><trkseg>",
        *(f'<trkpt lat="{lat:.6f}" lon="{lon:.6f}"/>' for lat, lon in route_path(route)),
        "</trkseg></trk>\n</gpx>\n",
    ]
    return "\n".join(lines)


def _point(tag: str, place: Site | Depot, name: str, description: str) -> str:
    return (
        f'<{tag} lat="{place.lat:.6f}" lon="{place.lon:.6f}">'
        f"<name>{_text(name)}</name><desc>{_text(description)}</desc></{tag}>"
    )


def _text(text: str) -> str:
    return escape(wording.printable(text))
