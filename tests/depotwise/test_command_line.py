import csv
import json
import signal
import socket
import subprocess
import sys
from contextlib import closing, suppress
from http.client import HTTPConnection
from urllib.request import urlopen

import psutil
import pytest
from click.testing import CliRunner

import depotwise
from depotwise.cli import cli
from depotwise.cli import plan as plan_module
from solver.decompose.proximity import MEASURES
from solver.search import DECOMPOSITIONS, OPTIMIZERS, RESTARTS

PLAN = ["plan", "sites.csv", "--depots", "depots.csv", "--out", "out"]
QUICK = ["--roads", "straight", "--iterations", "50"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sites = "id,lat,lon,demand,Gate\na,48.21,16.31,4,7\nb,48.22,16.39,4,8\nbig,48.2,16.35,50,9\n"
    (tmp_path / "sites.csv").write_text(sites)
    (tmp_path / "depots.csv").write_text(
        "id,lat,lon,vehicles,capacity\nW,48.2,16.3,2,10\nE,48.2,16.4,2,10\n"
    )
    return tmp_path


def run(*arguments):
    return CliRunner().invoke(cli, arguments)


def summary(folder):
    return json.loads((folder / "out/summary.json").read_text())


def handshake(port, name):
    """The status that our own server gives a page which knows it by this name."""
    headers = {"Host": name, "Origin": f"http://{name}", "Connection": "Upgrade"}
    headers |= {"Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
    headers |= {"Sec-WebSocket-Key": "A" * 22 + "==", "Sec-WebSocket-Protocol": "streamlit"}
    with closing(HTTPConnection("127.0.0.1", port, timeout=120)) as connection:
        connection.request("GET", "/_stcore/stream", headers=headers)
        return connection.getresponse().status


def test_unassigned_customers_are_a_warning_and_not_a_failure(folder):
    result = run(*PLAN, *QUICK, "--print-column", "Gate", "--save", "day.depotwise")
    assert result.exit_code == 0, result.output
    assert result.stdout.startswith("Served 2 of 3 customers")
    assert "Straight lines" in result.stdout
    assert "1 customer unassigned: 1 too heavy" in result.stderr
    assert set(summary(folder)["timings"]) == {"roads", "matrix", "search", "export"}
    with (folder / "out/borderline.csv").open(encoding="utf-8-sig") as file:
        assert "big" in [row["id"] for row in csv.DictReader(file)]
    scenario, plan = depotwise.open_scenario("day.depotwise")
    assert (scenario.name, scenario.sheet_columns) == ("sites", ("Gate",))
    assert depotwise.is_current(scenario, plan)


def test_a_fleet_a_matrix_and_a_preset(folder):
    (folder / "fleet.csv").write_text("name,depot,count,capacity,cost_per_day\nTruck,W,1,60,99\n")
    ids = ["W", "E", "a", "b", "big"]
    rows = [["id", *ids], *([a, *("0" if a == b else "10" for b in ids)] for a in ids)]
    (folder / "times.csv").write_text("\n".join(map(",".join, rows)))
    flags = "--fleet fleet.csv --matrix times.csv --matrix-unit minutes --preset popmusic-vns"
    own = "--optimizer SISR --iterations 300 --vehicle-minutes 5 --save day.depotwise"
    result = run(*PLAN, *flags.split(), *own.split())
    assert result.exit_code == 0, result.output
    assert "costing 99.00" in result.stdout
    assert summary(folder)["travel_seconds"] == 4 * 600
    search = depotwise.open_scenario("day.depotwise")[0].search
    assert (search.optimizer, search.proximity, search.vehicle_seconds) == ("sisr", "d4", 300)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--roads absent.pbf", "absent.pbf"),
        ("--depots absent.csv", "absent.csv"),
        ("--out sites.csv", "a file stands where a folder is needed"),
        ("--save .", "is a folder"),
        ("--seconds -1", "0 or more"),
        ("--seconds nan", "0 or more"),
        ("--seconds soon", "--seconds"),
        ("--optimizer magic", "Choose from sisr"),
        ("--matrix times.csv", "--matrix-unit"),
        ("--matrix times.csv --matrix-unit minutes --roads x.pbf", "either --matrix or --roads"),
        ("--speed fast", "--speed residential=25"),
        ("--print-column Door", "Choose from: Gate"),
    ],
)
def test_bad_input_ends_with_2_and_a_plain_message(flags, words):
    result = run(*PLAN, *QUICK, *flags.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


def test_a_fault_of_our_own_shows_no_traceback(monkeypatch):
    monkeypatch.delenv("DEPOTWISE_DEBUG", raising=False)
    monkeypatch.setattr(plan_module, "check_scenario", lambda _: 1 / 0)
    result = run(*PLAN)
    assert result.exit_code == 1
    assert "DEPOTWISE_DEBUG=1" in result.stderr


def test_the_help_names_the_solvers_methods():
    text = run("plan", "--help").stdout
    assert all(
        "|".join(names) in text for names in (OPTIMIZERS, DECOMPOSITIONS, MEASURES, RESTARTS)
    )


def test_a_busy_port_gets_a_plain_message():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run("--port", str(taken.getsockname()[1]), "--no-browser")
    assert result.exit_code == 2
    assert "is in use" in result.stderr


def test_a_workspace_that_cannot_be_used_gets_a_plain_message():
    result = run("--workspace", "sites.csv", "--no-browser")
    assert result.exit_code == 2
    assert "as the workspace" in result.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C there reaches the whole console")
def test_ctrl_c_writes_the_best_plan_so_far(folder):
    command = [sys.executable, "-m", "depotwise", *PLAN, "--roads", "straight", "--seconds", "3600"]
    with subprocess.Popen(command, stdout=-1, stderr=-1, text=True) as process:
        try:
            assert any(line.startswith("Searching") for line in process.stderr)
            process.send_signal(signal.SIGINT)
            _, errors = process.communicate(timeout=120)
        finally:
            process.kill()
    assert process.returncode == 0
    assert "best plan so far" in errors
    assert summary(folder)["served"] == 2


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C there reaches the whole console")
def test_the_dashboard_listens_on_this_machine_only_and_ends_quietly(folder, monkeypatch):
    monkeypatch.setenv("STREAMLIT_SERVER_ADDRESS", "127.0.0.2")
    monkeypatch.setenv("DEPOTWISE_HOSTS", "team.test")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    flags = ["--no-browser", "--port", str(port), "--workspace", "kept"]
    command = [sys.executable, "-m", "depotwise", *flags]
    with psutil.Popen(command, stdin=subprocess.DEVNULL, stdout=-1, stderr=-1, text=True) as server:
        try:
            assert server.stdout.readline() == f"Depotwise is running at http://127.0.0.1:{port}\n"
            listening = [c.laddr for c in server.net_connections() if c.status == "LISTEN"]
            assert listening == [("127.0.0.1", port)]
            # The server takes over Ctrl-C a moment after it starts to listen.
            urlopen(f"http://127.0.0.1:{port}/_stcore/health", timeout=120).close()
            names = ("localhost", "team.test", "other.test")
            assert [handshake(port, name) for name in names] == [101, 101, 403]
            server.send_signal(signal.SIGINT)
            _, errors = server.communicate(timeout=120)
        finally:
            with suppress(psutil.NoSuchProcess):
                server.kill()
    assert (server.returncode, "Traceback" in errors) == (0, False)
    assert (folder / "kept").is_dir()
