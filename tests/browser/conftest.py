"""Fixtures for tests in real Chromium. Any console error or outside request fails the test."""

import os
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.explorer import SHIFT, Explorer
from tests.browser.harness import VIEWPORT, Server, ask, launch_chromium

# Long enough for a busy machine to compile the solver's kernels.
PATIENCE_MILLISECONDS = int(os.environ.get("TVGL_TEST_PATIENCE", 120)) * 1000


@pytest.fixture(scope="session")
def server(private_home):
    """The dashboard that most tests share; `server.url` has no final slash."""
    with Server() as running:
        # Tests compare this view with a cold fit. Solved first, it is cold too, in any test order.
        while "running" in ask(running.port, "first", dict(parse_qsl(urlsplit(SHIFT).query))):
            pass
        yield running


@pytest.fixture(scope="module")
def browser():
    # Playwright keeps an event loop running, which would trouble other tests if left for longer.
    expect.set_options(timeout=PATIENCE_MILLISECONDS)
    with sync_playwright() as playwright:
        chromium = launch_chromium(playwright)
        yield chromium
        chromium.close()


@pytest.fixture
def console_errors():
    """What the browser has complained of. A test that expects complaints removes them."""
    errors = []
    yield errors
    assert errors == []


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


@pytest.fixture
def context(browser, server, console_errors):
    with watched_profile(browser, server, console_errors) as profile:
        yield profile


@pytest.fixture(scope="module")
def lasting_tab(browser, server):
    complaints = []
    with watched_profile(browser, server, complaints) as profile:
        yield profile.new_page(), complaints


@pytest.fixture
def page(request, console_errors):
    """A new tab, unless the module sets `SHARES_A_TAB`: loading Plotly is most of a test's time."""
    if not getattr(request.module, "SHARES_A_TAB", False):
        yield request.getfixturevalue("context").new_page()
        return
    tab, complaints = request.getfixturevalue("lasting_tab")
    yield tab
    tab.unroute_all(behavior="ignoreErrors")
    tab.set_viewport_size(VIEWPORT)
    console_errors.extend(complaints)
    complaints.clear()


@pytest.fixture
def explorer(page):
    return Explorer(page)
