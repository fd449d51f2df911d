"""The `plan` command on a usual day and on a very large one, and where time and memory go.

python -m benchmarks.whole_day [--days rn_1848 rn_20000] [--seconds S] [--only command|stages]
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path

import psutil

from benchmarks.harness import data_folder, print_table
from benchmarks.stops_check import faults_in

SEARCH_SECONDS = {"rn_1848": 20.0, "rn_20000": 120.0}
STAGES = ("reading", "roads", "snapping", "matrix", "construction", "search", "timetable", "export")
_FIRST_PLAN = re.compile(r"Searching.*?: (?:([\d,]+) h )?(\d+) min")


@dataclass
class Use:
    seconds: float = 0.0
    peak_bytes: int = 0


@contextmanager
def measured(process: psutil.Process) -> Iterator[Use]:
    """Wall time, and the most memory that the process and its children held together."""
    use, over, began = Use(), threading.Event(), time.perf_counter()

    def sample() -> None:
        with suppress(psutil.Error):
            family = (process, *process.children(recursive=True))
            use.peak_bytes = max(use.peak_bytes, sum(p.memory_info().rss for p in family))

    def watch() -> None:
        while not over.wait(0.1):
            sample()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield use
    finally:
        use.seconds = time.perf_counter() - began
        over.set()
        watcher.join()
        sample()


def files_of(day: str) -> tuple[Path, Path, Path]:
    folder = data_folder()
    roads = folder / "roads/rhein_neckar.osm.pbf"
    return folder / f"days/{day}.csv", folder / f"days/{day}_depots.csv", roads


def run_command(day: str, seconds: float) -> list[object]:
    sites, depots, roads = files_of(day)
    first_at = first_seconds = float("nan")
    with tempfile.TemporaryDirectory() as out:
        flags = {"--depots": depots, "--roads": roads, "--seconds": seconds, "--out": out}
        command = [sys.executable, "-m", "depotwise", "plan", str(sites)]
        command += [str(word) for flag in flags.items() for word in flag]
        began, log = time.perf_counter(), []
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=-1, encoding="utf-8")
        with measured(process) as use:
            for line in process.stderr:
                if (match := _FIRST_PLAN.match(line)) and not any(map(_FIRST_PLAN.match, log)):
                    first_at = time.perf_counter() - began
                    hours = int((match[1] or "0").replace(",", ""))
                    first_seconds = 3600 * hours + 60 * int(match[2])
                log.append(line)
            if process.wait():
                sys.exit("".join(log))
        summary = json.loads(Path(out, "summary.json").read_text(encoding="utf-8"))
        faults = faults_in(Path(out), sites, depots)
    for fault in faults[:5]:
        print(f"{day}: {fault}", file=sys.stderr)
    return [
        day,
        f"{seconds:g} s",
        f"{summary['served']:,} of {summary['customers']:,}",
        summary["routes"],
        f"{summary['travel_seconds']:,.0f} s",
        f"{first_at:.1f} s",
        f"{1 - summary['travel_seconds'] / first_seconds:.1%}",
        f"{use.seconds:.1f} s",
        f"{use.peak_bytes / 1e9:.2f} GB",
        len(faults),
    ]


def run_stages(day: str, seconds: float) -> dict[str, Use]:
    """The command's steps, one by one. Run it in a fresh process."""
    import numpy as np

    import depotwise
    from data.export.bundle import write_all
    from depotwise.day import prepare, settings_of
    from depotwise.planning import report_of
    from depotwise.timetable import make_plan
    from geo.progress import Watcher
    from geo.sources import open_network
    from solver.search import compile_kernels, solve

    sites, depots, roads = files_of(day)
    uses, search = {}, depotwise.Search(seconds=seconds)
    read_sites, read_depots = depotwise.read_sites, depotwise.read_depots
    compile_kernels(settings_of(search))
    with measured(psutil.Process()) as uses["reading"]:
        scenario = depotwise.Scenario(
            sites=read_sites(sites),
            depots=read_depots(depots),
            roads=depotwise.Roads(source=str(roads)),
        )
    with measured(psutil.Process()) as uses["roads"]:
        router = open_network(str(roads)).router(Watcher())
    with measured(psutil.Process()) as uses["snapping"]:
        router.snap(np.array([(site.lat, site.lon) for site in scenario.sites]))
    with measured(psutil.Process()) as uses["matrix"]:
        prepared = prepare(scenario)
    with measured(psutil.Process()) as uses["construction"]:
        first = solve(prepared.problem, settings_of(depotwise.Search(iterations=0)))
    with measured(psutil.Process()) as uses["search"]:
        best = solve(prepared.problem, settings_of(search), start=first)
    with measured(psutil.Process()) as uses["timetable"]:
        plan = make_plan(prepared, best)
    with tempfile.TemporaryDirectory() as out, measured(psutil.Process()) as uses["export"]:
        write_all(report_of(scenario, plan, prepared), out)
    return uses


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", nargs="+", default=list(SEARCH_SECONDS))
    parser.add_argument("--seconds", type=float, help="in place of each day's own search time")
    parser.add_argument("--only", choices=("command", "stages"))
    options = parser.parse_args()
    from depotwise import compiling

    compiling.start().join()  # The figures are for a compiled installation.
    if options.only != "stages":
        header = ["day", "search", "served", "routes", "driving", "first plan after"]
        header += ["gain on it", "whole command", "peak memory", "faults in stops.csv"]
        limits = {day: options.seconds or SEARCH_SECONDS.get(day, 20.0) for day in options.days}
        print_table(header, [run_command(day, seconds) for day, seconds in limits.items()])
    if options.only != "command":
        seconds, days = options.seconds or 10.0, []
        for day in options.days:
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                days.append(pool.submit(run_stages, day, seconds).result())
        print(f"The matrix stage snaps again. The search has {seconds:g} s at each size.\n")
        print_table(
            ["stage", *(f"{day} {what}" for day in options.days for what in ("time", "peak"))],
            [[stage, *(cell for uses in days for cell in _cells(uses[stage]))] for stage in STAGES],
        )


def _cells(use: Use) -> tuple[str, str]:
    return f"{use.seconds:.2f} s", f"{use.peak_bytes / 1e9:.2f} GB"


if __name__ == "__main__":
    main()
