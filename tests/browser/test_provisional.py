"""While a large problem is solved, a rough network is shown, labelled, and never exported."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from tests.browser.explorer import stored


def test_a_sketch_is_labelled_and_an_export_waits_for_the_certified_network(explorer, page):
    rows = np.random.default_rng(0).normal(size=(2200, 100))
    rows[:, 1:] += 0.5 * rows[:, :-1]
    explorer.open(f"{stored(pd.DataFrame(rows))}&window=20&lam=0.45&beta=3&view=network")
    old, held, files = explorer.edges(), [], []

    def hold_after_the_sketch(route):
        is_analysis = route.request.post_data_json["output"] == "reply-analysis.data"
        if is_analysis and page.evaluate("tvgl.page.state.provisional"):
            return held.append(route)
        route.continue_()

    page.route("**/_dash-update-component*", hold_after_the_sketch)
    page.on("download", lambda file: files.append(file))
    explorer.type_value("lam-input", "0.2")
    expect(page.locator("#provisional")).to_be_visible()
    expect(explorer.status).to_contain_text("provisional")
    assert len(explorer.edges()) > len(old)

    page.click("#export-png")
    page.wait_for_timeout(1500)
    assert not files
    with page.expect_download():
        held[0].continue_()
        page.unroute_all()
    expect(page.locator("#provisional")).to_be_hidden()
    expect(explorer.status).to_contain_text("gap")
