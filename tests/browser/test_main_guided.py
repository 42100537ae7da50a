"""The guided fit that the page opens with: tested edges, and the way to the plain optimum."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import tvgl
from tests.browser.explorer import fitted_edges, stored

ROWS = "&window=50&transform=none&model=paper&penalty=l1"


def breaking_tie():
    """a and b part at row 400; c and d stay together, and e follows f by a row."""
    rows = np.random.default_rng(1).normal(size=(800, 6))
    rows[:400, 1] = 0.8 * rows[:400, 0] + 0.6 * rows[:400, 1]
    rows[:, 3] += 0.7 * rows[:, 2]
    rows[1:, 4] += 0.7 * rows[:-1, 5]
    return pd.DataFrame(rows, columns=list("abcdef"))


def fitted(**options):
    return tvgl.fit(breaking_tie(), 50, "none", "l1", workers=1, **options)


def weights(explorer):
    return {pair: edge["weight"] for pair, edge in explorer.edges().items()}


def test_it_opens_as_fit_does_and_the_plain_optimum_is_one_click_away(explorer, page):
    guided = fitted(refine=True)
    t = int(explorer.open(stored(breaking_tie()) + ROWS).query()["t"])
    assert explorer.query()["refine"] == "true"
    assert weights(explorer) == pytest.approx(fitted_edges(guided, t), abs=1e-3)
    assert explorer.plot("deviation", "plot.data.slice(1).map((m) => m.customdata)") == [[], [8]]
    # The leading event is the tie that broke, and its edge is still to be seen.
    expect(page.locator("#headline")).to_contain_text("broke")
    assert t == 7 and ("a", "b") in explorer.edges()

    switch = page.get_by_role("switch", name="Guided by evidence")
    expect(switch).to_be_in_viewport()
    switch.click()
    plain = fitted(lam=guided.settings.lam, beta=guided.settings.beta)
    explorer.wait_for_query(refine="false")
    assert weights(explorer) == pytest.approx(fitted_edges(plain, t), abs=1e-3)
    expect(page.locator("#unconfirmed-key")).to_be_hidden()


def test_an_address_with_a_time_and_no_fit_is_plain(explorer):
    assert explorer.open(f"{stored(breaking_tie())}{ROWS}&t=3").query()["refine"] == "false"


def test_a_lower_lam_lets_in_dotted_edges_and_auto_returns_to_the_confirmed(explorer, page):
    confirmed = set(explorer.open(f"{stored(breaking_tie())}{ROWS}&refine=true&t=0").edges())
    explorer.type_value("lam-input", "0.03")
    edges = explorer.wait_for_query(lam=0.03, refine="true").edges()
    dotted = {pair for pair, edge in edges.items() if edge["kind"] == "unconfirmed"}
    assert dotted and dotted == set(edges) - confirmed
    assert explorer.cytoscape("cy.edges('[kind=\"unconfirmed\"]').style('line-style')") == "dashed"
    expect(page.locator("#unconfirmed-key")).to_be_visible()

    explorer.press("Auto")
    expect(explorer.notice).to_contain_text("Back to the confirmed picture")
    assert set(explorer.settle().edges()) == confirmed


def test_a_lead_has_an_interval_under_the_pointer_and_a_band_in_its_lane(explorer, page):
    explorer.open(f"{stored(breaking_tie())}{ROWS}&lags=1&refine=true&t=0&edge=5,4,1")
    edges = fitted(refine=True, lags=1).edges(0)
    (lead,) = edges.query("source == 'f' and target == 'e' and lag == 1").itertuples()
    point = explorer.cytoscape("cy.edges('.chosen')[0].renderedMidpoint()")
    box = page.locator("#network").bounding_box()
    page.mouse.move(box["x"] + point["x"], box["y"] + point["y"], steps=3)
    words = f"95%: {lead.low:+.3f} to {lead.high:+.3f}; q < 0.001"
    expect(page.locator("#network-layer .tooltip")).to_contain_text(words)
    band = explorer.plot("series", "plot.data.slice(3, 5).map((line) => line.y[0])")
    assert band == pytest.approx([lead.low, lead.high], abs=1e-4)
