import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import Server, Tab, launch_chromium


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        chromium = launch_chromium(playwright)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server(tmp_path_factory, _keep_out_of_the_users_folders):
    with Server(tmp_path_factory.mktemp("dashboard")) as running:
        yield running


@pytest.fixture
def open_tab(browser, server):
    """Opens a tab on a new `Scenario` or `Document`, or on the ID of a stored one.

    The test fails on a script error, a request that leaves this machine, or a fault in the server.
    """
    tabs = []
    logged = server.log.stat().st_size

    def open_tab(scenario=None, path="", *, plan=None, on=server, **looks):
        stored = scenario is None or isinstance(scenario, str)
        tabs.append(tab := Tab(browser, on, **looks))
        return tab.open(scenario if stored else on.add(scenario, plan), path)

    yield open_tab
    for tab in tabs:
        tab.close()
    assert [fault for tab in tabs for fault in tab.faults] == []
    log = server.log.read_bytes()[logged:].decode(errors="replace")
    assert "The dashboard failed" not in log, log
    assert "Uncaught app" not in log, log
