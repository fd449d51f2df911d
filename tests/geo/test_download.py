import re
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest

from geo import download, sources
from geo.area import points_to_cover
from geo.errors import CancelledError, RoadsError
from geo.sources import open_network
from geo.travel import street_travel
from tests.geo.overpass import BREAK_OFF, HANG, serving
from tests.geo.towns import BLOCK, at, elements

GOOD = {"elements": elements(BLOCK)}
POINTS = at((200, 0), (700, 0), (500, 500))
NEW_YORK = (40.7, -74.0)


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("DEPOTWISE_CACHE", str(tmp_path))
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setattr(download, "RETRY_PAUSES", (0.0, 0.0))
    return tmp_path


@pytest.fixture
def overpass(monkeypatch):
    with serving(GOOD) as server:
        monkeypatch.setenv("DEPOTWISE_OVERPASS_URL", server.url)
        yield server


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def readers_running():
    children = psutil.Process().children()
    return [c for c in children if c.status() != "zombie" and "geo.read.worker" in c.cmdline()]


def test_a_download_is_cached_and_serves_a_moved_depot(overpass, cache):
    overpass.replies = [429, GOOD]
    told = []
    roads = open_network("download", POINTS, report=lambda text, _: told.append(text))
    assert street_travel(roads, POINTS).metres([(1, 0)]) == pytest.approx([2500], abs=0.1)
    assert "downloaded" in roads.label
    assert any("busy" in text for text in told)
    assert any("MB" in text for text in told)

    moved = np.vstack([at((-2000, 0)), POINTS[1:]])
    assert open_network("download", moved) is roads
    sources._slots.clear()
    assert open_network("download", moved).links.metres.tolist() == roads.links.metres.tolist()
    assert len(overpass.queries) == 2
    assert not download.download_for(at((-9000, 0), (0, 0))).path.exists()

    [cached] = files_in(cache)
    cached.write_bytes(cached.read_bytes()[:500])
    sources._slots.clear()
    assert len(open_network("download", POINTS).links) == len(roads.links)
    assert len(overpass.queries) == 3


def test_a_site_on_another_continent_is_off_road_and_widens_nothing(overpass):
    points = np.vstack([POINTS, NEW_YORK])
    travel = street_travel(open_network("download", points), points)
    [query] = overpass.queries
    corners = np.array(re.search(r"poly:'([^']*)'", query)[1].split(), float).reshape(-1, 2)
    assert np.abs(corners - (49, 8)).max() < 0.1
    assert travel.off_road.tolist() == [False, False, False, True]
    assert travel.snap_m[3] == pytest.approx(6_200_000, rel=0.01)


@pytest.mark.parametrize(
    ("reply", "message", "tries"),
    [
        ({"elements": []}, "knows no roads", 1),
        (429, "too many requests", 3),
        (504, "overloaded", 3),
        (GOOD | {"remark": "runtime error: out of memory"}, "out of memory", 1),
        (b"<html>Log in to the hotel's network</html>", "not map data", 1),
        (BREAK_OFF, "connection broke", 1),
    ],
    ids=["empty", "429", "504", "remark", "web page", "broken off"],
)
def test_a_failure_gives_a_way_on_and_caches_nothing(overpass, cache, reply, message, tries):
    overpass.replies = [reply]
    with pytest.raises(RoadsError, match=f"{message}.*roads file or straight lines"):
        open_network("download", POINTS)
    assert len(overpass.queries) == tries
    assert not files_in(cache)
    assert not readers_running()


def test_a_large_area_whose_second_part_fails_caches_nothing(overpass, cache):
    overpass.replies = [GOOD, 500]
    with pytest.raises(RoadsError, match="error 500"):
        open_network("download", at((0, 0), (80_000, 80_000)))
    assert len(overpass.queries) == 2
    assert not files_in(cache)


def test_no_network(monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("DEPOTWISE_OVERPASS_URL", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        with pytest.raises(RoadsError, match="cannot be reached"):
            open_network("download", POINTS)


def test_a_hang_ends_at_the_deadline(overpass, cache, monkeypatch):
    overpass.replies = [HANG]
    monkeypatch.setenv("DEPOTWISE_DOWNLOAD_SECONDS", "2")
    with pytest.raises(RoadsError, match="not finished after 2 seconds"):
        open_network("download", POINTS)
    assert not readers_running()
    assert not files_in(cache)


def test_cancelling_hangs_up_on_the_server(overpass, cache):
    overpass.replies = [HANG]
    cancel = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(open_network, "download", POINTS, cancel=cancel)
        assert overpass.asked.wait(60)
        assert readers_running()
        cancel.set()
        assert isinstance(waiting.exception(60), CancelledError)
    assert overpass.hung_up.wait(60)
    assert not readers_running()
    assert not files_in(cache)


@pytest.mark.parametrize(
    "points",
    [
        at(*[(x, x) for x in range(0, 200_000, 10_000)]),
        at(*[(x, 0) for x in range(0, 500_000, 10_000)]),
        [*POINTS.tolist() * 10, *[NEW_YORK] * 20],
    ],
    ids=["too large", "too long", "two continents"],
)
def test_too_wide_a_day_is_refused_before_anything_is_asked(overpass, points):
    with pytest.raises(RoadsError, match="A download covers at most"):
        open_network("download", points)
    assert not overpass.queries


def test_which_points_a_download_covers():
    distant_depot = np.vstack([at((150_000, 0)), POINTS])
    assert len(points_to_cover(distant_depot)) == 4
    assert len(points_to_cover(np.vstack([NEW_YORK, distant_depot, (0, 0), (8, 49)]))) == 4
    assert points_to_cover(np.vstack([POINTS[0], NEW_YORK])).tolist() == [POINTS[0].tolist()]


@pytest.mark.parametrize("setting", ["DEPOTWISE_OVERPASS_URL", "DEPOTWISE_DOWNLOAD_SECONDS"])
def test_a_wrong_setting_is_named(overpass, monkeypatch, setting):
    monkeypatch.setenv(setting, "soon")
    with pytest.raises(RoadsError, match=setting):
        open_network("download", POINTS)
