"""From the opening screen to a saved picture."""

import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import tvgl
from tests.browser.explorer import SHIFT, fitted_edges

STOCKS = "/?data=stocks&lam=0.3&beta=7&view=network"


@pytest.fixture(scope="module")
def stocks():
    return tvgl.fit(tvgl.example("stocks"), window="W", lam=0.3, beta=7)


@pytest.fixture(scope="module")
def shift():
    return tvgl.fit(tvgl.example("global-shift"), window=10, transform="none", lam=0.15, beta=3)


def assert_draws(explorer, result, t):
    """A warm start may settle a faint edge differently, so absent counts as zero."""
    drawn, fitted = explorer.edges(), fitted_edges(result, t)
    assert len(fitted) > 2
    for pair in drawn | fitted:
        weight = drawn[pair]["weight"] if pair in drawn else 0
        assert weight == pytest.approx(fitted.get(pair, 0), abs=0.015), pair


def test_opens_on_real_stocks_in_one_screen(explorer, page):
    explorer.open()
    edges = explorer.edges()
    expect(explorer.status).to_have_text(
        re.compile(rf"^{len(edges)} edges · 20 signals, 209 slices · solved in .+ · gap \d")
    )
    expect(explorer.time).to_contain_text(re.compile("(Feb|Mar) 2020"))
    expect(page.locator("#time-slider")).to_contain_text("27 Dec 2021")
    expect(page.locator(".event-row").first).to_contain_text("18 Mar 2020")
    expect(page.locator("#sign-legend")).to_contain_text("Move oppositely")
    assert explorer.nodes_with("named") == set(tvgl.example("stocks").columns)
    overflows = """[...document.querySelectorAll('html, main, .sidebar')].filter((box) =>
        box.scrollHeight > box.clientHeight || box.scrollWidth > box.clientWidth).length"""
    assert page.evaluate(overflows) == 0
    assert explorer.plot("deviation", "plot._context.showSendToCloud") is False


def test_edges_are_the_fitted_ones_with_width_by_size_and_colour_by_sign(explorer, shift):
    explorer.open(f"{SHIFT}&t=70")
    assert_draws(explorer, shift, 70)
    edges = sorted(explorer.edges().values(), key=lambda edge: abs(edge["weight"]))
    assert np.all(np.diff([edge["width"] for edge in edges]) >= 0)
    assert edges[-1]["width"] > 2 * edges[0]["width"]
    colours = {(edge["weight"] > 0, edge["colour"]) for edge in edges}
    assert colours == {(True, "rgb(47,116,216)"), (False, "rgb(224,123,26)")}


def test_sliders_solve_anew_and_leave_nodes_drags_and_zoom_alone(explorer, page):
    explorer.open(STOCKS)
    x, y = explorer.node_point("AAPL")
    explorer.drag((x, y), (x + 40, y + 25))
    assert explorer.node_point("AAPL") == pytest.approx((x + 40, y + 25), abs=2)
    page.mouse.wheel(0, -200)
    page.wait_for_function("document.getElementById('network')._cyreg.cy.zoom() > 1")
    view = explorer.positions(), explorer.cytoscape("[cy.zoom(), cy.pan()]")
    edges = len(explorer.edges())

    explorer.drag_slider("lam-slider", 0.7)
    page.wait_for_url(lambda address: "lam=0.3&" not in address)
    lam = explorer.settle().query()["lam"]
    assert float(lam) > 0.3
    expect(page.locator("#lam-input")).to_have_value(lam)
    assert len(explorer.edges()) < edges

    spikes = "plot.data[0].y.filter((size) => size > 0).length"
    before = explorer.plot("deviation", spikes)
    explorer.drag_slider("beta-slider", 0.25)
    page.wait_for_url(lambda address: "beta=7&" not in address)
    assert explorer.settle().plot("deviation", spikes) > before

    explorer.drag_slider("time-slider", 0.5)
    expect(explorer.time).to_contain_text(re.compile("Dec 2019|Jan 2020"))
    assert (explorer.positions(), explorer.cytoscape("[cy.zoom(), cy.pan()]")) == view

    explorer.press("Reset")
    assert explorer.node_point("AAPL") == pytest.approx((x, y), abs=1)


def test_typed_values_are_exact_and_a_dull_result_names_the_slider_to_move(explorer, page):
    explorer.open(SHIFT)
    explorer.type_value("lam-input", "0.1234")
    explorer.wait_for_query(lam="0.1234")
    thumb = page.locator("#lam-slider [role=slider]")
    expect(thumb).to_have_attribute("aria-valuenow", "-0.9")

    explorer.type_value("beta-input", "1e6")
    expect(explorer.status).to_contain_text("constant over time. Move β to the left")
    explorer.type_value("lam-input", "50")
    expect(explorer.status).to_contain_text(re.compile("^0 edges.*Move λ to the left"))
    expect(explorer.notice).to_contain_text("The network is empty")

    explorer.type_value("lam-input", "much")
    expect(explorer.notice).to_contain_text("λ must be a number")
    expect(page.locator("#lam-input")).to_have_value("50")


def test_data_set_window_and_penalty_can_be_chosen(explorer, page):
    explorer.open(SHIFT)
    explorer.choose("penalty", "One node rewires")
    explorer.wait_for_query(penalty="node")
    expect(page.get_by_text("Perturbed node: one signal")).to_be_visible()

    explorer.choose("dataset", "Car in a right turn (simulated)")
    explorer.wait_for_query(data="car", penalty=None, lam=None).drag_slider("time-slider", 0)
    expect(page.locator("#penalty")).to_contain_text("Smooth drift")
    assert set(explorer.positions()) == set(tvgl.example("car").columns)

    page.locator("#time-label").click()
    for _ in range(6):
        page.keyboard.press("ArrowRight")
    expect(explorer.time).to_have_text("6.0 s")
    explorer.choose("window", "2 seconds")
    explorer.wait_for_query(window="2s", t=3)
    expect(explorer.time).to_have_text("6.0 s")


def test_time_moves_by_slider_keys_and_play_without_the_server(explorer, page, shift):
    explorer.open(SHIFT)
    explorer.settle()
    asked = []
    page.route("**", lambda route: (asked.append(route.request.url), route.continue_()))
    explorer.drag_slider("time-slider", 0.8)
    page.wait_for_function("tvgl.page.state.t > 75")
    t = int(explorer.settle().query()["t"])
    assert_draws(explorer, shift, t)
    cursor = page.locator("#time-plots .time-cursor").bounding_box()
    for plot in ("deviation", "heatmap"):
        x, _ = explorer.plot_point(plot, t, 0)
        assert cursor["x"] + cursor["width"] / 2 == pytest.approx(x, abs=1)

    page.keyboard.press("ArrowLeft")  # The slider's thumb has the focus.
    expect(explorer.time).to_have_text(f"Row {10 * (t - 1)}")
    explorer.time.click()
    page.keyboard.press("ArrowLeft")
    expect(explorer.time).to_have_text(f"Row {10 * (t - 2)}")

    page.click("#play")
    page.wait_for_function(f"tvgl.page.state.t >= {t}")
    expect(page.locator("#play")).to_have_attribute("aria-pressed", "true")
    page.click("#play")
    expect(page.locator("#play")).to_have_attribute("aria-pressed", "false")
    assert asked == []


def test_a_click_near_a_spike_moves_there_and_shows_what_changed(explorer, page, shift):
    explorer.open(SHIFT)
    top = shift.shifts().iloc[0]
    assert top["slice"] in explorer.plot(
        "deviation", "plot.data.slice(1).flatMap((m) => m.customdata)"
    )
    explorer.click_plot("deviation", top["slice"], 0.1, pixels_off=2)
    explorer.wait_for_query(t=top["slice"], view="change")

    before, after = (fitted_edges(shift, int(top[side])) for side in ("before", "after"))
    kinds = {pair: edge["kind"] for pair, edge in explorer.edges().items()}
    appeared = [pair for pair in after if pair not in before and abs(after[pair]) > 0.021]
    vanished = [pair for pair in before if pair not in after and abs(before[pair]) > 0.021]
    assert {kinds[pair] for pair in appeared} == {"appeared"}
    assert {kinds[pair] for pair in vanished} <= {"vanished"}
    for pair in appeared:
        assert explorer.edges()[pair]["sign"] == ("positive" if after[pair] > 0 else "negative")
    counts = [list(kinds.values()).count(kind) for kind in ("appeared", "vanished")]
    expect(page.locator("#sentence")).to_contain_text(
        "{} edges appeared, {} vanished".format(*counts)
    )
    largest = max(before | after, key=lambda pair: abs(after.get(pair, 0) - before.get(pair, 0)))
    expect(page.locator("#details tbody tr").first).to_contain_text(" – ".join(largest))

    page.keyboard.press("ArrowRight")
    explorer.wait_for_query(t=top["slice"] + 1, view=None)
    assert_draws(explorer, shift, top["slice"] + 1)


def test_a_click_on_the_heatmap_also_selects_the_node(explorer, page, stocks):
    explorer.open(STOCKS)
    t = int(stocks.deviation.argmax())
    rows = explorer.plot("heatmap", "plot.layout.yaxis.ticktext")
    explorer.click_plot("heatmap", t, rows.index("JPM"))
    explorer.wait_for_query(t=t, node=stocks.names.index("JPM"))
    expect(page.locator("#inspected")).to_have_text("JPM")
    assert explorer.nodes_with("chosen") == {"JPM"}


def test_a_newer_value_wins_and_the_old_picture_stays_meanwhile(explorer, page):
    explorer.open(SHIFT)
    edges, held = explorer.edges(), []

    def report_progress(route):
        if route.request.post_data_json["query"].get("lam") != "0.01":
            return route.continue_()
        if not held:
            route.fulfill(json={"running": {"fraction": 0.4, "message": "Solving"}})
        held.append(route)

    page.route("**/ask/analysis", report_progress)
    explorer.type_value("lam-input", "0.01")
    expect(page.locator("#progress progress")).to_have_attribute("value", "0.4")
    assert explorer.edges() == edges

    explorer.type_value("lam-input", "0.3")
    explorer.wait_for_query(lam="0.3")
    newer = explorer.edges()
    with page.expect_response(lambda response: response.request == held[-1].request):
        held[-1].continue_()
    assert explorer.settle().edges() == newer
    assert len(newer) < len(edges)
    expect(page.locator("#progress")).to_be_hidden()


def coloured_rows(image, colour):
    """The heights, as shares of the whole, at which the image has this colour."""
    pixels = np.asarray(image.convert("RGB"))[::2, ::2].astype(np.int16)
    return np.flatnonzero((np.abs(pixels - colour).max(2) < 25).any(1)) / len(pixels)


def test_export_png_is_one_captioned_picture_and_each_panel_has_its_own(explorer, page):
    blue, violet, pink = (60, 125, 218), (124, 92, 224), (232, 48, 110)
    explorer.open(f"{STOCKS}&t=150&colour=none")
    page.evaluate("""() => {
        const serialize = XMLSerializer.prototype.serializeToString;
        window.written = new Set();
        XMLSerializer.prototype.serializeToString = function (drawing) {
            written.add(drawing.textContent);
            return serialize.call(this, drawing);
        };
    }""")
    saved = explorer.download("Export PNG")
    assert saved.suggested_filename == "tvgl-20-us-stocks-2018-2021-week-of-16-nov-2020.png"
    image = Image.open(saved.path())
    assert image.format == "PNG"
    assert image.width >= 1600
    assert image.convert("RGBA").getchannel("A").getextrema() == (255, 255)
    assert coloured_rows(image, blue).min() < 0.3
    assert 0.6 < coloured_rows(image, violet).min() < 0.8
    assert coloured_rows(image, pink).min() > 0.7
    written = page.evaluate("[...written].join('|')")
    assert "20 US stocks, 2018–2021 · Week of 16 Nov 2020" in written
    assert "as recorded" in written and "Volatility of all signals" in written
    assert "Model: paper · penalty: whole network shifts (l2) · λ = 0.3 · β = 7" in written

    for panel, has in {"Network": [1, 0], "Deviation": [0, 0], "Heatmap": [0, 1]}.items():
        alone = Image.open(explorer.download(f"{panel} as PNG", menu="More exports").path())
        assert alone.width >= 1600
        assert [coloured_rows(alone, colour).size > 0 for colour in (blue, pink)] == has
        assert panel == "Network" or coloured_rows(alone, violet).size > 0
