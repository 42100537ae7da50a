"""Until a large or a guided fit is there, a rough one is shown, labelled, and never exported."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from tests.browser.explorer import stored, visit
from tests.browser.harness import ask


def hold_after_a_sketch(route):
    """Until the route is taken away."""
    if route.request.post_data_json["sketchOn"]:
        route.continue_()


def test_a_sketch_is_labelled_and_an_export_waits_for_the_certified_network(server, explorer, page):
    rows = np.random.default_rng(0).normal(size=(2200, 100))
    rows[:, 1:] += 0.5 * rows[:, :-1]
    address = stored(pd.DataFrame(rows))
    # The nodes are laid out beforehand: that can take longer than the rest of a solve.
    query = {"data": address.partition("=")[2], "window": "20", "lam": "3", "beta": "3"}
    while "running" in ask(server.port, "layout", query):
        pass
    files, label = [], page.locator("#provisional")

    page.on("download", lambda file: files.append(file))
    page.route("**/ask/analysis", hold_after_a_sketch)
    page.goto(f"{address}&window=20&lam=0.4&beta=3&view=network")
    expect(label).to_be_visible()
    assert explorer.edges()
    page.mouse.click(*explorer.node_point(next(iter(explorer.edges()))[0]))
    page.unroute_all()
    expect(explorer.settle().status).to_contain_text("gap")
    expect(label).to_be_hidden()

    old = explorer.edges()
    page.route("**/ask/analysis", hold_after_a_sketch)
    explorer.type_value("lam-input", "0.2")
    expect(label).to_be_visible()
    expect(explorer.status).to_contain_text("provisional")
    assert len(explorer.edges()) > len(old)
    page.click("#export-png")
    page.wait_for_timeout(1500)
    assert not files
    with page.expect_download():
        page.unroute_all()
    expect(label).to_be_hidden()
    expect(explorer.status).to_contain_text("gap")


def test_the_plain_optimum_is_shown_as_provisional_until_the_guided_fit_is_there(explorer, page):
    rows = np.random.default_rng(1).normal(size=(3000, 12))
    rows[:, 1:] += 0.5 * rows[:, :-1]
    label = page.locator("#provisional")
    page.route("**/ask/analysis", hold_after_a_sketch)
    visit(page, f"{stored(pd.DataFrame(rows))}&window=100")
    expect(label).to_be_visible()
    assert explorer.edges()
    page.unroute_all()
    expect(explorer.settle().status).to_contain_text("gap")
    expect(label).to_be_hidden()
    assert explorer.query()["refine"] == "true"
