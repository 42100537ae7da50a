"""How the dashboard feels: `python -m benchmarks.browser`.

Slider and time steps are timed inside Chromium, from the user's event to the end of the frame in
which Cytoscape has drawn the new edges. The 416 stocks, cut by quarter, need the outside data
($TVGL_TEST_DATA).
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from playwright.sync_api import Browser, Page, expect, sync_playwright

from tests import outside_data
from tests.browser.explorer import Explorer
from tests.browser.harness import VIEWPORT, Server, launch_chromium

_HAS_EDGES = "document.getElementById('network')?._cyreg?.cy.edges().length > 0"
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


def timed(page: Page, event: str, key: str, act: Callable[[], object]) -> float:
    page.evaluate(_STOPWATCH, [event, key])
    act()
    return page.evaluate("timing")


def new_page(browser: Browser) -> Page:
    page = browser.new_page(viewport=VIEWPORT)
    page.set_default_timeout(300_000)
    return page


def compile_kernels(environment: dict[str, str]) -> None:
    """What the first half minute of use does in the background, once."""
    code = "from tvgl.engine.warmup import warm_up; warm_up()"
    subprocess.run([sys.executable, "-c", code], env=os.environ | environment, check=True)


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


def slider_milliseconds(explorer: Explorer) -> list[float]:
    """Drags of about three steps either side of the opening values, each to a new value."""
    page, samples = explorer.page, []
    for pixels in (9, 9, -30, -9, 24, 9):
        for name in ("lam", "beta"):
            thumb = page.locator(f"#{name}-slider [role=slider]").bounding_box()
            assert thumb is not None
            x, y = thumb["x"] + thumb["width"] / 2, thumb["y"] + thumb["height"] / 2
            page.mouse.move(x, y)
            page.mouse.down()
            page.mouse.move(x + pixels, y, steps=2)
            page.wait_for_timeout(150)  # A hand comes to rest before it lets go.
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


def report(what: str, samples: list[float], unit: str, target: float) -> None:
    median = statistics.median(samples)
    verdict = "met" if median <= target else "missed"
    figures = f"{median:.3g} {unit} | {min(samples):.3g}–{max(samples):.3g} | {len(samples)}"
    print(f"| {what} | {figures} | {target:g} {unit}: {verdict} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--skip-launch", action="store_true", help="time only the open page")
    parser.add_argument("--skip-large", action="store_true", help="leave out the 416 stocks")
    args = parser.parse_args()
    expect.set_options(timeout=300_000)
    print("| What | Median | Range | Runs | Target |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser, home = launch_chromium(playwright), {"TVGL_HOME": folder}
        if not args.skip_launch:
            uncompiled = home | {"NUMBA_CACHE_DIR": str(Path(folder, "kernels"))}
            report("First launch to network", [launch_seconds(browser, uncompiled)], "s", 30)
            compile_kernels(uncompiled)
            launches = [launch_seconds(browser, uncompiled) for _ in range(3)]
            report("Later launch to network", launches, "s", 4)
        compile_kernels(home)
        with Server(environment=home) as server:
            explorer = Explorer(new_page(browser)).open(server.url)
            explorer.settle()
            report("Time step, 20 stocks", step_milliseconds(explorer), "ms", 50)
            report("Slider release to network", slider_milliseconds(explorer), "ms", 300)
            explorer.page.close()
        large = outside_data.FOLDER / "stocks" / "sp500_2007_2011.csv.gz"
        if large.is_file() and not args.skip_large:
            with Server(large, environment=home) as server:
                explorer = Explorer(new_page(browser)).open(f"{server.url}/?window=Q")
                report("Time step, 416 stocks", step_milliseconds(explorer), "ms", 200)
                explorer.page.close()


if __name__ == "__main__":
    main()
