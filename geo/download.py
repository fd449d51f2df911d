"""Roads downloaded around a day's points, and kept in the user's cache folder."""

import hashlib
import math
import os
import re
import uuid
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple
from zipfile import BadZipFile

import platformdirs

from geo.area import NEEDED_MARGIN_M, SPARE_MARGIN_M, box_around, covers, points_to_cover, sides_km
from geo.errors import RoadsError
from geo.links import FORMAT_VERSION, Links
from geo.network import Network
from geo.process import ReadingError, read_in_process
from geo.progress import Watcher
from geo.sphere import Bounds, Points

PUBLIC_SERVER = "https://overpass-api.de/api"
RETRY_PAUSES = (2.0, 6.0)
"""Seconds to wait before each further try, when the server says that it is busy."""

_MOST_KEPT = 20
_CACHED_NAME = re.compile("_".join([r"(-?\d+\.\d\d)"] * 4))


class Download(NamedTuple):
    """A box of roads from one server, which may be in the cache already."""

    url: str
    bounds: Bounds
    path: Path

    def network(self, watcher: Watcher) -> Network:
        try:
            day = date.fromtimestamp(self.path.stat().st_mtime)
            links = Links.load(self.path)
        except (OSError, ValueError, KeyError, EOFError, BadZipFile):  # Absent or damaged.
            day, links = date.today(), self._fetch(watcher)
            self._keep(links)
        return Network(links, f"OpenStreetMap roads, downloaded on {day.isoformat()}")

    def _fetch(self, watcher: Watcher) -> Links:
        wide, high = sides_km(self.bounds)
        watcher.tell(f"Downloading the roads of {wide:.0f} × {high:.0f} km")
        seconds = _seconds_allowed(wide * high)
        job = {"bounds": self.bounds, "url": self.url, "seconds": seconds, "pauses": RETRY_PAUSES}
        try:
            return read_in_process(job, watcher, seconds)
        except ReadingError as cause:
            raise RoadsError(
                f"The roads could not be downloaded: {cause}. "
                "Try again later, or choose a roads file or straight lines."
            ) from None

    def _keep(self, links: Links) -> None:
        """A cache that cannot be written costs another download, not today's plan."""
        unfinished = self.path.with_name(f"{uuid.uuid4().hex}.part")
        with suppress(OSError):
            self.path.parent.mkdir(parents=True, exist_ok=True)
            try:
                with unfinished.open("wb") as file:
                    links.save(file)
                unfinished.replace(self.path)
            finally:
                unfinished.unlink(missing_ok=True)
            for old in _newest_first(self.path.parent)[_MOST_KEPT:]:
                old.unlink()


def download_for(points: Points) -> Download:
    """The newest cached download that covers the points, or else the one to make."""
    url = _server()
    server = hashlib.sha256(url.encode()).hexdigest()[:12]
    cache = os.environ.get("DEPOTWISE_CACHE") or platformdirs.user_cache_dir("depotwise", False)
    folder = Path(cache) / "roads" / f"v{FORMAT_VERSION}-{server}"
    points = points_to_cover(points)
    needed = box_around(points, NEEDED_MARGIN_M)
    for path in _newest_first(folder):
        if name := _CACHED_NAME.fullmatch(path.stem):
            south, west, north, east = map(float, name.groups())
            if covers((south, west, north, east), needed):
                return Download(url, (south, west, north, east), path)
    south, west, north, east = (round(side, 2) for side in box_around(points, SPARE_MARGIN_M))
    path = folder / f"{south:.2f}_{west:.2f}_{north:.2f}_{east:.2f}.npz"
    return Download(url, (south, west, north, east), path)


def _newest_first(folder: Path) -> list[Path]:
    try:
        return sorted(folder.glob("*.npz"), key=lambda path: path.stat().st_mtime, reverse=True)
    except OSError:
        return []


def _server() -> str:
    url = os.environ.get("DEPOTWISE_OVERPASS_URL", "").strip() or PUBLIC_SERVER
    if not re.match(r"https?://[^/\s]", url):
        raise RoadsError(f"DEPOTWISE_OVERPASS_URL must be an address such as {PUBLIC_SERVER}.")
    return url.rstrip("/").removesuffix("/interpreter")


def _seconds_allowed(km2: float) -> float:
    setting = os.environ.get("DEPOTWISE_DOWNLOAD_SECONDS")
    if not setting:
        return 60 + km2 / 25
    with suppress(ValueError):
        if 0 < float(setting) < math.inf:
            return float(setting)
    raise RoadsError(f"DEPOTWISE_DOWNLOAD_SECONDS is '{setting}'. Set it to a number above 0.")
