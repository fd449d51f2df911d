"""How quickly the dashboard answers in Chromium, and whether the browser's memory stays flat."""

import argparse
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from statistics import median

import psutil
from playwright.sync_api import Browser, sync_playwright

import depotwise
from benchmarks.harness import data_folder, print_table
from data.records import Roads, Scenario, Search
from tests.browser.driver import Server, Tab, launch_chromium

# Resolves on the first frame after the map has drawn, or has dropped, a layer.
_DRAWN = """async (_, [name, wanted]) => {
    const frame = () => new Promise(requestAnimationFrame);
    while (depotwise.shown.layers.some((layer) => layer.name === name) !== wanted) await frame();
    await frame();
}"""


def stored_day(server: Server, name: str, seconds: float) -> tuple[str, Scenario]:
    folder = data_folder()
    roads = folder / "roads" / "rhein_neckar.osm.pbf"
    scenario = Scenario(
        name=name,
        sites=depotwise.read_sites(folder / "days" / f"{name}.csv"),
        depots=depotwise.read_depots(folder / "days" / f"{name}_depots.csv"),
        roads=Roads(source=server.workspace.keep_upload(roads.name, roads.read_bytes())),
        search=Search(seconds=seconds),
    )
    return server.add(scenario), scenario


def timed(tab: Tab, act: Callable[[], object], layer: str, wanted: bool = True) -> float:
    """Seconds from an action until the map shows its result."""
    tab.page.wait_for_timeout(700)
    began = time.perf_counter()
    act()
    tab.map.evaluate(_DRAWN, [layer, wanted])
    return time.perf_counter() - began


def clicks(tab: Tab, scenario: Scenario, rounds: int) -> dict[str, list[float]]:
    middle = sorted(scenario.sites, key=lambda site: site.lat)[len(scenario.sites) // 2]
    tab.map.evaluate(
        "(_, at) => void map.setView(at, 12, {animate: false})", [middle.lat, middle.lon]
    )

    def view(name: str) -> Callable[[], object]:
        return lambda: tab.switch_to(name)

    def page(title: str) -> Callable[[], object]:
        return lambda: (
            tab.go_to(title),
            tab.page.wait_for_selector(f".st-key-page-{title.lower()}"),
        )

    steps: dict[str, tuple[Callable[[], object], str, bool]] = {
        "Click a customer": (lambda: tab.map.click(middle.lat, middle.lon), "selected", True),
        "Close the customer": (lambda: tab.button("Close").click(), "selected", False),
        "Territories": (view("Territories"), "territories", True),
        "Clusters": (view("Clusters"), "clusters", True),
        "Sub-problems": (view("Sub-problems"), "other routes", True),
        "Routes": (view("Routes"), "routes", True),
        "Borderline page": (page("Borderline"), "closest", True),
        "Plan page": (page("Plan"), "routes", True),
    }
    seconds: dict[str, list[float]] = {name: [] for name in steps}
    for _ in range(rounds):
        for name, step in steps.items():
            seconds[name].append(timed(tab, *step))
    return seconds


def answer_times(browser: Browser, server: Server, rounds: int) -> None:
    scenario_id, scenario = stored_day(server, "rn_1848", 3600)
    tab = Tab(browser, server).open(scenario_id)
    tab.button("Solve").click()
    tab.map.wait_for("routes")
    solving = clicks(tab, scenario, rounds)
    tab.button("Stop").click()
    tab.button("Start over").wait_for()
    idle = clicks(tab, scenario, rounds)
    tab.close()
    print_table(
        ["1,848 customers", "Median (s)", "Slowest (s)", "Solving: median (s)", "Slowest (s)"],
        (
            [name, *(f"{of(times[name]):.2f}" for times in (idle, solving) for of in (median, max))]
            for name in idle
        ),
    )


def first_sight(browser: Browser, server: Server, rounds: int) -> None:
    _, scenario = stored_day(server, "rn_20000", 20)
    seconds = []
    for number in range(rounds):
        # A new copy each time, which the server has to read, in a tab with an empty cache.
        copy = server.add(replace(scenario, name=f"Copy {number}"))
        tab, began = Tab(browser, server), time.perf_counter()
        tab.page.goto(f"{server.url}/?scenario={copy}")
        tab.map.evaluate(_DRAWN, ["sites", True])
        seconds.append(time.perf_counter() - began)
        assert len(tab.map.layer("sites")["ids"]) == len(scenario.sites)
        tab.close()
    print_table(
        ["20,000 customers", "Median (s)", "Slowest (s)"],
        [["From the address to the map", f"{median(seconds):.2f}", f"{max(seconds):.2f}"]],
    )


def memory(browser: Browser, server: Server, seconds: float) -> None:
    tab = Tab(browser, server).open(stored_day(server, "rn_1848", seconds + 120)[0])
    tab.button("Solve").click()
    tab.map.wait_for("routes")
    tools, rows, began = tab.context.new_cdp_session(tab.page), [], time.monotonic()
    processes = browser.new_browser_cdp_session()
    for _ in range(10):
        tab.page.wait_for_timeout(seconds * 100)
        tools.send("HeapProfiler.collectGarbage")
        heap = tools.send("Runtime.getHeapUsage")["usedSize"]
        listed = processes.send("SystemInfo.getProcessInfo")["processInfo"]
        pages = (psutil.Process(one["id"]) for one in listed if one["type"] == "renderer")
        rows.append(
            [
                f"{time.monotonic() - began:.0f}",
                tab.map.evaluate("() => depotwise.shown.scenes"),
                f"{heap / 1e6:.1f}",
                f"{max(page.memory_info().rss for page in pages) / 1e6:.0f}",
                tools.send("Memory.getDOMCounters")["nodes"],
            ]
        )
    tab.button("Stop").click()
    tab.close()
    header = [
        "Solving for (s)",
        "Map updates",
        "Script heap (MB)",
        "Page process (MB)",
        "DOM nodes",
    ]
    print_table(header, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("clicks", "large", "memory"))
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=300, help="of the memory run")
    arguments = parser.parse_args()
    parts: dict[str, tuple[Callable[..., None], float]] = {
        "clicks": (answer_times, arguments.rounds),
        "large": (first_sight, arguments.rounds),
        "memory": (memory, arguments.seconds),
    }
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(folder) as server,
        sync_playwright() as playwright,
    ):
        browser = launch_chromium(playwright)
        # The server's first page view imports the dashboard, which is no part of these figures.
        Tab(browser, server).open().close()
        for name, (measure, size) in parts.items():
            if arguments.only in (None, name):
                measure(browser, server, size)


if __name__ == "__main__":
    main()
