"""Writes docs/screenshot.png. Run it as `python -m scripts.screenshot`."""

import tempfile

from playwright.sync_api import expect, sync_playwright

from tests.browser.explorer import Explorer
from tests.browser.harness import ROOT, VIEWPORT, Server, launch_chromium

PATIENCE_MILLISECONDS = 180_000


def main() -> None:
    expect.set_options(timeout=PATIENCE_MILLISECONDS)
    with (
        tempfile.TemporaryDirectory() as home,
        Server(environment={"TVGL_HOME": home}) as server,
        sync_playwright() as playwright,
    ):
        page = launch_chromium(playwright).new_page(viewport=VIEWPORT, device_scale_factor=1.5)
        page.set_default_timeout(PATIENCE_MILLISECONDS)
        explorer = Explorer(page).open(server.url)
        expect(page.locator("#events [aria-current]")).to_be_visible()
        explorer.settle()
        page.screenshot(path=ROOT / "docs" / "screenshot.png")


if __name__ == "__main__":
    main()
