"""Opening roads by the name of their source. The last few stay in memory."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event, Lock

from numpy.typing import ArrayLike

from geo.errors import RoadsError
from geo.network import Network
from geo.progress import Report, Watcher
from geo.speeds import class_speeds
from geo.sphere import checked_points

DOWNLOAD = "download"
VIENNA = "sample:vienna"
HELSINKI = "sample:helsinki"

_MOST_KEPT = 4


@dataclass
class _Slot:
    loading: Lock = field(default_factory=Lock)
    network: Network | None = None


_slots: OrderedDict[Hashable, _Slot] = OrderedDict()
_slots_lock = Lock()


def open_network(
    source: str,
    points: ArrayLike = (),
    speeds_kmh: Mapping[str, float] | None = None,
    report: Report | None = None,
    cancel: Event | None = None,
) -> Network:
    """The roads of `download`, `sample:vienna`, `sample:helsinki` or a file.

    `points`, as (lat, lon), tell a download what to cover. Asking again for the same roads and
    speeds gives the same object, so `is` tells whether a matrix can be reused.
    """
    watcher = Watcher(report, cancel)
    speeds = class_speeds(speeds_kmh)
    key, load = _locate(source, points, watcher)
    network = _remembered(key, load, watcher)
    if speeds == network.speeds:
        return network
    return _remembered((key, speeds), lambda: network.with_speeds(speeds_kmh), watcher)


def _locate(
    source: str, points: ArrayLike, watcher: Watcher
) -> tuple[Hashable, Callable[[], Network]]:
    """What identifies the roads, and how to load them."""
    if source == VIENNA:
        from geo.vienna.network import vienna_network

        return source, vienna_network
    if source == HELSINKI:
        from geo.helsinki import extract_path

        label = "OpenStreetMap roads of central Helsinki"
        return source, lambda: Network(read_file(extract_path(), watcher), label)
    if source.startswith("sample:"):
        raise RoadsError(f"There are no roads called '{source}'. Use {VIENNA} or {HELSINKI}.")
    if source == DOWNLOAD:
        download = fetch_download(checked_points(points), watcher)
        return download.key, lambda: Network(download.links(watcher), download.label)
    path = Path(source).expanduser()
    return file_identity(path), lambda: Network(read_file(path, watcher), f"Roads from {path.name}")


def _remembered(key: Hashable, load: Callable[[], Network], watcher: Watcher) -> Network:
    """Threads that want the same roads load them once; other roads need not wait for that."""
    with _slots_lock:
        slot = _slots.setdefault(key, _Slot())
        _slots.move_to_end(key)
    with watcher.holding(slot.loading):
        try:
            if slot.network is None:
                slot.network = load()
            return slot.network
        finally:
            with _slots_lock:
                if slot.network is None:
                    _slots.pop(key, None)
                while len(_slots) > _MOST_KEPT:
                    _slots.popitem(last=False)
