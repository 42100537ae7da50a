"""Restarts, dead workers, odd addresses and hostile names."""

import re

import numpy as np
import pandas as pd
import psutil
from playwright.sync_api import expect

from tests.browser.explorer import stored, visit
from tests.browser.harness import Server
from tvgl.data.examples.synthetic import global_shift

NAMES = [
    '<a href="https://example.invalid">link</a>',
    "<img src=x onerror=window.hacked=1>",
    'x"], node[id="',
    "%{z} &amp; $x^2$",
    "7203",
    "__proto__",
]


def test_the_page_outlives_its_workers_and_its_server(explorer, page, context, console_errors):
    address = stored(global_shift(signals=5, slices=20).table)
    with Server() as first:
        explorer.open(f"{first.url}{address}&lam=0.1&t=7")
        workers = psutil.Process(first.process.pid).children()
        assert workers
        for worker in workers:
            worker.kill()
        explorer.type_value("lam-input", "0.2")
        explorer.wait_for_query(lam="0.2")

    edges = explorer.edges()
    explorer.type_value("lam-input", "0.01")
    expect(page.locator("#offline")).to_be_visible()
    assert explorer.edges() == edges

    with Server(port=first.port):
        explorer.wait_for_query(lam="0.01", t=7)
        expect(page.locator("#offline")).to_be_hidden()
        assert len(explorer.edges()) > len(edges)
        page.close()
    console_errors[:] = [words for words in console_errors if "net::ERR_" not in words]


def test_a_failed_solve_is_put_in_words_and_can_be_tried_again(explorer, page):
    explorer.open("/?data=global-shift&lam=0.15&beta=3")
    page.route(
        "**/ask/analysis", lambda route: route.fulfill(json={"error": "The worker stopped."})
    )
    explorer.type_value("beta-input", "4")
    expect(explorer.notice).to_contain_text("The worker stopped.")
    expect(page.locator("#beta-input")).to_have_value("3")
    page.unroute("**/ask/analysis")
    explorer.press("Try again")
    explorer.wait_for_query(beta="4")
    expect(explorer.notice).to_be_hidden()


def test_an_odd_address_gives_a_view_or_a_way_out(explorer, page):
    odd = "t=99999&node=500&edge=1,77,0&pins=x,-1,900&view=<b>&span=5e6,6e6&at=%00&colour=group"
    explorer.open(f"/?data=global-shift&lam=0.15&beta=3&{odd}")
    expect(explorer.time).to_have_text("Row 990")
    expect(explorer.notice).to_contain_text("is not understood")

    # The controls must work even though there is no picture.
    visit(page, "/?data=global-shift&window=W")
    expect(explorer.notice).to_contain_text("needs time stamps")
    expect(page.locator("#window")).to_contain_text("1 week")
    explorer.choose("window", "50 rows")
    explorer.wait_for_query(window=50)

    visit(page, "/?data=nothing")
    expect(explorer.notice).to_contain_text("Data page")
    expect(page.get_by_role("button", name="Start afresh")).to_be_visible()
    explorer.choose("dataset", "Global shift (simulated)")
    explorer.wait_for_query(data="global-shift")


def test_names_stay_text_everywhere(explorer, page):
    values = np.random.default_rng(0).normal(size=(200, len(NAMES)))
    values[100:, 1:] += 2 * values[100:, :1]
    table = pd.DataFrame(values, columns=NAMES)
    title = '../<script>window.hacked=1</script>".csv'
    table.attrs = {"title": title, "notes": NAMES, "groups": dict(zip(NAMES, NAMES, strict=True))}
    explorer.open(f"{stored(table)}&window=20&transform=none&lam=0.05&beta=1")
    assert list(explorer.positions()) == NAMES
    expect(page.locator("#dataset")).to_contain_text(title)
    shortened = {name if len(name) <= 24 else name[:23] + "…" for name in NAMES}
    assert set(page.locator("#heatmap .ytick text").all_text_contents()) == shortened

    row = explorer.settle().plot(
        "heatmap", "plot.layout.yaxis.ticktext.findIndex((t) => t.includes('z}'))"
    )
    page.mouse.move(*explorer.plot_point("heatmap", 5, row))
    expect(page.locator("#heatmap .hovertext")).to_contain_text(NAMES[3])

    for name in NAMES[:3]:
        page.mouse.click(*explorer.node_point(name))
        expect(page.locator("#inspected")).to_have_text(name)
        assert explorer.settle().nodes_with("chosen") == {name}
        expect(page.locator("#series")).to_contain_text(name[:30])
    explorer.first_spike().click()
    explorer.settle().press("Matrix")
    expect(page.locator("#matrix .ytick")).to_have_count(len(NAMES))
    assert set(page.locator("#matrix .ytick text").all_text_contents()) == {n[:24] for n in NAMES}

    for button in ("Export PNG", "Save"):
        assert re.fullmatch(r"\w[\w-]*\.(png|tvgl)", explorer.download(button).suggested_filename)
    assert page.locator("#explore :is(a, img, script)").count() == 0
    assert page.evaluate("window.hacked") is None


def test_a_reload_during_a_solve_keeps_its_settings_and_tells_the_server(explorer, page):
    explorer.open("/?data=global-shift&lam=0.15&beta=3")
    page.evaluate("navigator.sendBeacon = (to, news) => (sessionStorage.left = to + news), null")
    tab = page.get_attribute("#page", "data-tab")
    page.route("**/ask/analysis", lambda route: None, times=1)
    with page.expect_request("**/ask/analysis"):
        explorer.type_value("lam-input", "0.37")
    page.reload()
    expect(page.locator("#lam-input")).to_have_value("0.37")
    assert page.evaluate("sessionStorage.left").startswith(f'/leave{{"tab":"{tab}"')
