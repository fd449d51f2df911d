"""The reading process: `python -m geo.read.worker JOB RESULT`. See `geo.process`."""

import json
import os
import sys
import threading
import time
from pathlib import Path
from typing import Any

from geo.errors import RoadsError
from geo.links import Links
from geo.routing.order import in_routing_order

_speaking = threading.Lock()


def main(job: dict[str, Any], result: Path) -> None:
    threading.Thread(target=_beat, daemon=True).start()
    try:
        links = in_routing_order(_read(job))
    except RoadsError as error:
        _say({"error": str(error)})
    else:
        with result.open("wb") as file:
            links.save(file)
    # Freeing millions of objects one by one would only keep the planner waiting.
    os._exit(0)


def _read(job: dict[str, Any]) -> Links:
    if "path" in job:
        from geo.read.files import read_links

        return read_links(Path(job["path"]), _report)
    from geo.read.overpass import download_links

    return download_links(**job, report=_report)


def _report(text: str, fraction: float | None) -> None:
    _say({"text": text, "fraction": fraction})


def _beat() -> None:
    """Writing fails once Depotwise has gone, and that ends this process too."""
    while True:
        time.sleep(0.5)
        _say({})


def _say(message: dict[str, Any]) -> None:
    try:
        with _speaking:
            print(json.dumps(message), flush=True)
    except OSError:
        os._exit(1)


if __name__ == "__main__":
    main(json.loads(sys.argv[1]), Path(sys.argv[2]))
