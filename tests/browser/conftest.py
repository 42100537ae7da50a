"""Fixtures for tests in real Chromium. Any console error or outside request fails the test.

Starting Chromium and loading Plotly would be most of a test's time, so tests share one tab. One
that closes its tab, goes to another server or changes the profile uses the fixture `context`.
"""

import os
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.explorer import Explorer, visit
from tests.browser.harness import VIEWPORT, Server, launch_chromium

# Long enough for a busy machine to compile the solver's kernels.
PATIENCE_MILLISECONDS = int(os.environ.get("TVGL_TEST_PATIENCE", 120)) * 1000


_FORGET = """() => {
    if (document.documentElement.dataset.theme === "dark") document.querySelector("#theme").click();
    localStorage.clear();
    sessionStorage.clear();
}"""
_CHROMIUM = pytest.StashKey["Chromium"]()


class Chromium(ExitStack):
    def __init__(self, server):
        super().__init__()
        expect.set_options(timeout=PATIENCE_MILLISECONDS)
        self.server, self.complaints = server, []
        self.browser = launch_chromium(self.enter_context(sync_playwright()))
        self.callback(self.browser.close)

    @cached_property
    def tab(self):
        return watched_profile(self.browser, self.server, self.complaints).new_page()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_teardown(item, nextitem):
    """Playwright keeps an event loop running, which would trouble the tests of other folders."""
    try:
        return (yield)
    finally:
        is_last = nextitem is None or nextitem.path.parent != Path(__file__).parent
        if is_last and _CHROMIUM in item.config.stash:
            item.config.stash[_CHROMIUM].close()
            del item.config.stash[_CHROMIUM]


def watched_profile(browser, server, complaints):
    """A browser profile whose relative addresses go to the shared server."""

    def note_message(message):
        if message.type == "error":
            complaints.append(message.text)

    def note_request(request):
        address = urlsplit(request.url)
        if address.scheme not in ("data", "blob") and address.hostname != "127.0.0.1":
            complaints.append(f"A request left the machine: {request.url}")

    profile = browser.new_context(viewport=VIEWPORT, base_url=server.url)
    profile.set_default_timeout(PATIENCE_MILLISECONDS)
    profile.on("console", note_message)
    profile.on("weberror", lambda failure: complaints.append(str(failure.error)))
    profile.on("request", note_request)
    return profile


@pytest.fixture(scope="session")
def server(private_home):
    """The dashboard that most tests share; `server.url` has no final slash."""
    with Server() as running:
        yield running


@pytest.fixture
def chromium(pytestconfig, server):
    if _CHROMIUM not in pytestconfig.stash:
        pytestconfig.stash[_CHROMIUM] = Chromium(server)
    return pytestconfig.stash[_CHROMIUM]


@pytest.fixture
def browser(chromium):
    return chromium.browser


@pytest.fixture
def console_errors(chromium):
    """What the browser has complained of. A test that expects complaints removes them."""
    chromium.complaints.clear()
    yield chromium.complaints
    assert chromium.complaints == []


@pytest.fixture
def context(browser, server, console_errors):
    with watched_profile(browser, server, console_errors) as profile:
        yield profile


@pytest.fixture
def page(request, chromium, console_errors):
    if "context" in request.fixturenames:
        yield request.getfixturevalue("context").new_page()
        return
    yield (tab := chromium.tab)
    tab.unroute_all(behavior="ignoreErrors")
    visit(tab, "/help")
    tab.wait_for_selector(".help")
    tab.evaluate(_FORGET)
    tab.set_viewport_size(VIEWPORT)


@pytest.fixture
def explorer(page):
    return Explorer(page)
