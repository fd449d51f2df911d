"""Opening roads by the name of their source. The last few stay in memory."""

import os
from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event, Lock

from numpy.typing import ArrayLike

from geo.download import download_for
from geo.errors import RoadsError
from geo.helsinki import extract_path
from geo.network import Network
from geo.process import ReadingError, read_in_process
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
        label = "OpenStreetMap roads of central Helsinki"
        return source, lambda: _read_file(extract_path(), label, watcher)
    if source.startswith("sample:"):
        raise RoadsError(f"There are no roads called '{source}'. Use {VIENNA} or {HELSINKI}.")
    if source == DOWNLOAD:
        download = download_for(checked_points(points))
        return download, lambda: download.network(watcher)
    path = Path(os.path.expanduser(source))  # noqa: PTH111 - leaves an unknown ~name as it is
    return _file_identity(path), lambda: _read_file(path, f"Roads from {path.name}", watcher)


def _file_identity(path: Path) -> Hashable:
    """Changes when the file does."""
    with suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb"):
                return path.resolve(), path.stat().st_size, path.stat().st_mtime_ns
    raise RoadsError(
        f"There is no readable roads file at '{path}'. "
        "Check the path, or choose 'download' or 'straight' as the roads."
    )


def _read_file(path: Path, label: str, watcher: Watcher) -> Network:
    watcher.tell("Reading the roads")
    try:
        return Network(read_in_process({"path": str(path.resolve())}, watcher), label)
    except ReadingError as cause:
        raise RoadsError(f"The roads file {path.name} cannot be used: {cause}.") from None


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
