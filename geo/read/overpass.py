"""Downloading the roads in a box from an Overpass server, through osmnx."""

import io
import time
from collections.abc import Sequence
from typing import Any

import osmnx
import requests
import shapely
import urllib3

# The public functions go on to build a networkx graph, which takes gigabytes for a region.
from osmnx._overpass import _download_overpass_network

from geo.errors import RoadsError
from geo.links import Links
from geo.progress import Report
from geo.read.tags import CLASS_OF_HIGHWAY
from geo.read.ways import NoRoadsError, Ways
from geo.sphere import Bounds

_DRIVABLE = f'["highway"~"^({"|".join(CLASS_OF_HIGHWAY)})$"]["service"!~"driveway|parking_aisle"]'
_BUSY = {429: "is getting too many requests (429)", 504: "is overloaded (504)"}
_MOST_BYTES = 1_000_000_000
_KM2_PER_QUERY = 5_000
# A server that has answered makes a client wait its turn, and that is worth waiting for.
_PATIENCE_ONCE_SERVED = 10


def download_links(
    bounds: Bounds, url: str, seconds: float, pauses: Sequence[float], report: Report
) -> Links:
    """Changes osmnx's settings and, through it, name lookup: call it in a process of its own."""
    settings = osmnx.settings
    settings.overpass_url = url
    settings.use_cache = settings.overpass_rate_limit = False
    settings.doh_url_template = None
    settings.requests_timeout = max(1, round(seconds)) + 5
    settings.max_query_area_size = _KM2_PER_QUERY * 1e6
    settings.http_user_agent = settings.http_referer = f"Depotwise (OSMnx {osmnx.__version__})"
    settings.requests_kwargs = {"stream": True, "hooks": {"response": _Receiver(pauses, report)}}

    south, west, north, east = bounds
    ways = Ways()
    try:
        for reply in _download_overpass_network(
            shapely.box(west, south, east, north), "drive", _DRIVABLE
        ):
            _add_reply(ways, reply)
        return ways.links()
    except NoRoadsError:
        raise RoadsError(
            "the map server knows no roads around these sites. "
            "Check that latitude and longitude are not swapped"
        ) from None
    except RoadsError:
        raise
    except (requests.ConnectionError, requests.Timeout) as error:
        raise RoadsError(
            "the map server cannot be reached. Check the internet connection"
        ) from error
    except urllib3.exceptions.HTTPError as error:
        raise RoadsError("the connection broke before all roads had arrived") from error
    except (ValueError, KeyError, TypeError, requests.RequestException) as error:
        raise RoadsError("the server's reply is not map data") from error


def _add_reply(ways: Ways, reply: dict[str, Any]) -> None:
    if reply.get("remark"):  # It gave up part-way, and what it sent lacks roads.
        remark = " ".join(str(reply["remark"]).split())[:200].rstrip(".")
        raise RoadsError(f'the map server gave up, saying "{remark}"')
    for element in reply["elements"]:
        if element["type"] == "node":
            ways.add_node(element["id"], element["lat"], element["lon"])
        elif element["type"] == "way":
            ways.add_way(element["id"], element["nodes"], element.get("tags", {}))


class _Receiver:
    """Sees each response before osmnx does, which would retry a busy server without end."""

    def __init__(self, pauses: Sequence[float], report: Report) -> None:
        self._pauses = pauses
        self._report = report
        self._received = 0

    def __call__(self, response: requests.Response, **options: Any) -> requests.Response:
        for pause in self._pauses:
            if response.status_code not in _BUSY:
                break
            self._report("The map server is busy; asking again", None)
            response.close()
            time.sleep(pause * (_PATIENCE_ONCE_SERVED if self._received else 1))
            response = response.connection.send(response.request, **options)
        if response.is_redirect:
            return response
        if not response.ok:
            status = response.status_code
            raise RoadsError(f"the map server {_BUSY.get(status, f'answered with error {status}')}")
        response.raw = self._read(response)
        return response

    def _read(self, response: requests.Response) -> io.BytesIO:
        body = io.BytesIO()
        for piece in response.raw.stream(1 << 20, decode_content=True):
            self._received += body.write(piece)
            if self._received > _MOST_BYTES:
                raise RoadsError("this area has too many roads. Plan a smaller area")
            self._report(f"Downloading roads: {self._received / 1e6:.0f} MB so far", None)
        body.seek(0)
        return body
