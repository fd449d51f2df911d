"""Reading roads in a process of their own.

A thread cannot be stopped in the middle of a hung connection or a parser; a process can. It also
hands back all its memory, keeps osmnx's global settings to itself, and leaves the GIL free.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any

from geo.errors import RoadsError
from geo.links import Links
from geo.progress import Watcher

Messages = SimpleQueue[dict[str, Any] | None]


class ReadingError(RoadsError):
    """Its text is a cause, for the caller to put into a sentence."""


def read_in_process(job: dict[str, Any], watcher: Watcher, seconds: float = math.inf) -> Links:
    """Run a job of `geo.read.worker`. However this returns or raises, the process has ended."""
    deadline = time.monotonic() + seconds
    try:
        with tempfile.TemporaryDirectory(prefix="depotwise-", ignore_cleanup_errors=True) as folder:
            result = Path(folder) / "links.npz"
            with _start(job, result) as process:
                messages: Messages = SimpleQueue()
                listener = Thread(target=_listen, args=(process.stdout, messages), daemon=True)
                listener.start()
                try:
                    if not _follow(messages, watcher, deadline):
                        raise ReadingError(f"it was not finished after {seconds:.0f} seconds")
                    if process.wait() != 0:
                        raise ReadingError(
                            "reading stopped unexpectedly. The data may be damaged, "
                            "or memory or disk space may have run out"
                        )
                finally:
                    process.kill()
                    listener.join()
            return Links.load(result)
    except OSError as error:
        raise ReadingError(f"the system reports '{error.strerror or error}'") from error


def _start(job: dict[str, Any], result: Path) -> subprocess.Popen[bytes]:
    # -P: the planner's working folder may hold a `geo` or a `json.py` of its own.
    search_path = [*filter(None, sys.path), str(Path(__file__).parents[1])]
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "geo.read.worker", json.dumps(job), str(result)],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(search_path)},
    )


def _listen(lines: Iterable[bytes], messages: Messages) -> None:
    for line in lines:
        if line.startswith(b"{"):  # Anything else is a library's chatter.
            with suppress(ValueError):
                messages.put(json.loads(line))
    messages.put(None)


def _follow(messages: Messages, watcher: Watcher, deadline: float) -> bool:
    """Pass on progress until the process ends. False if the deadline comes first."""
    while time.monotonic() < deadline:
        watcher.check()
        try:
            message = messages.get(timeout=0.1)
        except Empty:
            continue
        if message is None:
            return True
        if "error" in message:
            raise ReadingError(message["error"])
        if "text" in message:
            watcher.tell(message["text"], message["fraction"])
    return False
