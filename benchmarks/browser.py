"""How the dashboard feels: `python -m benchmarks.browser`.

Slider and time steps are timed inside Chromium, from the user's event to the end of the frame in
which Cytoscape has drawn the new edges. The 489 stocks need the outside data ($TVGL_TEST_DATA).
"""

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from playwright.sync_api import Browser, Page, expect, sync_playwright

from benchmarks.speed import release
from benchmarks.speed.table import heading, row
from tests import outside_data
from tests.browser.explorer import Explorer
from tests.browser.harness import VIEWPORT, Server, launch_chromium

_MARKET = outside_data.FOLDER / "stocks" / "sp500_2018_2021.csv.gz"
_LOOKING_MILLISECONDS = 10_000  # at the first network, before a slider is moved
_RESTLESS = "/?view=network&refine=false"  # A guided network is the same at most steps.
_HAS_EDGES = "document.getElementById('network')?._cyreg?.cy.edges().length > 0"
_IS_CERTIFIED = "document.getElementById('status')?.textContent.includes('gap')"
# Resolves `window.timing` once `state[key]` has changed and the next frame has been drawn.
_STOPWATCH = """([type, key]) => {
    const { state } = tvgl.page, before = state[key];
    window.timing = new Promise((finish) => {
        addEventListener(type, (event) => {
            const check = () => state[key] === before
                ? requestAnimationFrame(check)
                : setTimeout(() => finish(performance.now() - event.timeStamp));
            requestAnimationFrame(check);
        }, { once: true, capture: true });
    });
}"""
# Resolves `window.timing` with the times to the first frame with other edges, and to the answer.
_PICTURE_WATCH = """() => {
    const { cy } = document.getElementById("network")._cyreg;
    const drawn = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    const isBusy = () => document.getElementById("status").ariaBusy === "true";
    window.timing = new Promise((finish) => {
        addEventListener("pointerup", async ({ timeStamp }) => {
            await cy.promiseOn("add data", "edge");
            await drawn();
            const first = performance.now() - timeStamp;
            while (isBusy()) await drawn();
            finish([first, performance.now() - timeStamp]);
        }, { once: true, capture: true });
    });
}"""


def timed(page: Page, event: str, key: str, act: Callable[[], object]) -> float:
    page.evaluate(_STOPWATCH, [event, key])
    act()
    return page.evaluate("timing")


def new_page(browser: Browser) -> Page:
    page = browser.new_page(viewport=VIEWPORT)
    page.set_default_timeout(300_000)
    return page


def served_from(tree: Path, home: str) -> dict[str, str]:
    return {"TVGL_HOME": home, "PYTHONPATH": str(tree), "PYTHONSAFEPATH": "1"}


def launch_seconds(browser: Browser, environment: dict[str, str]) -> float:
    """From starting the command to the first network, in a browser with an empty cache."""
    page = new_page(browser)
    began = time.perf_counter()
    with Server(environment=environment) as server:
        page.goto(server.url, wait_until="commit")
        page.wait_for_function(_HAS_EDGES, polling=20)
        seconds = time.perf_counter() - began
        page.close()
    return seconds


def hold_slider(page: Page, name: str, pixels: int) -> None:
    thumb = page.locator(f"#{name}-slider [role=slider]").bounding_box()
    assert thumb is not None
    x, y = thumb["x"] + thumb["width"] / 2, thumb["y"] + thumb["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + pixels, y, steps=2)
    page.wait_for_timeout(150)  # A hand comes to rest before it lets go.


def slider_milliseconds(explorer: Explorer) -> list[float]:
    """Drags of about three steps either side of the opening values, each to a new value."""
    page, samples = explorer.page, []
    for pixels in (9, 9, -30, -9, 24, 9):
        for name in ("lam", "beta"):
            hold_slider(page, name, pixels)
            samples.append(timed(page, "pointerup", "result", page.mouse.up))
            explorer.settle()
    return samples


def step_milliseconds(explorer: Explorer) -> list[float]:
    """Arrow keys across the largest shift, where the network changes at almost every step."""
    page = explorer.page
    shift, count = page.evaluate(
        "(({ result, clock }) => [result.shifts[0].t, clock.labels.length])(tvgl.page.state)"
    )
    page.evaluate("(t) => tvgl.page.moveTo(t)", max(0, min(shift - 2, count - 11)))
    explorer.settle().time.click()
    samples = []
    for key in ["ArrowRight"] * 10 + ["ArrowLeft"] * 10:
        page.wait_for_timeout(120)
        samples.append(timed(page, "keydown", "t", partial(page.keyboard.press, key)))
    return samples


def market_seconds(browser: Browser, tree: Path) -> dict[str, list[float]]:
    """The 489 stocks, served from `tree`. It uses nothing that the release's page lacks."""
    page = new_page(browser)
    with tempfile.TemporaryDirectory() as home:
        began = time.perf_counter()
        with Server(_MARKET, environment=served_from(tree, home)) as server:
            page.goto(server.url, wait_until="commit")
            page.wait_for_function(_HAS_EDGES, polling=50)
            first = time.perf_counter() - began
            page.wait_for_function(_IS_CERTIFIED, polling=50)
            certified, sketches, answers = time.perf_counter() - began, [], []
            page.wait_for_timeout(_LOOKING_MILLISECONDS)
            for name, pixels in [("lam", 9), ("beta", 9), ("lam", -18)]:
                hold_slider(page, name, pixels)
                page.evaluate(_PICTURE_WATCH)
                page.mouse.up()
                sketch, answer = page.evaluate("timing")
                sketches.append(sketch / 1e3)
                answers.append(answer / 1e3)
                page.wait_for_timeout(2000)
            page.close()
    return {
        "File to first network": [first],
        "File to certified network": [certified],
        "Slider to first new picture": sketches,
        "Slider to certified picture": answers,
    }


def market_table(browser: Browser) -> None:
    heading("489 stocks", "Baseline", "TVGL", "Faster by")
    before, after = (market_seconds(browser, tree) for tree in release.trees())
    for what in before:
        compare(what, before[what], after[what], "s")


def compare(what: str, before: list[float], after: list[float], unit: str) -> None:
    was, now = statistics.median(before), statistics.median(after)
    row(what, f"{was:.3g} {unit}", f"{now:.3g} {unit}", f"{was / now:.1f}×")


def example_waits(browser: Browser, tree: Path) -> dict[tuple[str, str], list[float]]:
    with tempfile.TemporaryDirectory() as folder:
        own = served_from(tree, folder)
        first = launch_seconds(browser, own | {"NUMBA_CACHE_DIR": str(Path(folder, "kernels"))})
        with Server(environment=own) as server:
            explorer = Explorer(new_page(browser))
            explorer.page.goto(server.url + _RESTLESS)
            explorer.page.wait_for_function(_IS_CERTIFIED)
            explorer.page.wait_for_timeout(_LOOKING_MILLISECONDS)
            steps = step_milliseconds(explorer)
            explorer.page.goto(f"{server.url}/?view=network")
            explorer.page.wait_for_function(_IS_CERTIFIED)
            explorer.page.wait_for_timeout(_LOOKING_MILLISECONDS)
            sliders = slider_milliseconds(explorer)
            explorer.page.close()
        return {
            ("First launch to network", "s"): [first],
            ("Later launch to network", "s"): [launch_seconds(browser, own) for _ in range(3)],
            ("Slider release to network", "ms"): sliders,
            ("One step in time", "ms"): steps,
        }


def page_table(browser: Browser) -> None:
    heading("20 stocks", "Baseline", "TVGL", "Faster by")
    before, after = (example_waits(browser, tree) for tree in release.trees())
    for what, unit in before:
        compare(what, before[what, unit], after[what, unit], unit)


def main() -> None:
    tables = {"page": page_table} | ({"market": market_table} if _MARKET.is_file() else {})
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=tables, default=tables)
    expect.set_options(timeout=300_000)
    with sync_playwright() as playwright:
        for name in parser.parse_args().only:
            print(f"\n## {name}\n")
            tables[name](launch_chromium(playwright))


if __name__ == "__main__":
    main()
