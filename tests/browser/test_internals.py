"""Each private part of a library that assets/core/internals.mjs relies on."""

import pytest
from playwright.sync_api import expect

from tests.browser.explorer import SHIFT


@pytest.fixture
def tab(explorer, page):
    explorer.open(f"{SHIFT}&t=70")
    page.evaluate("async () => { window.internals = await import('/assets/core/internals.mjs') }")
    return page


def test_a_network_is_found_in_its_component_tells_dash_nothing_and_keeps_no_layers(tab):
    assert tab.evaluate("internals.cytoscapeIn(network).container().id") == "network"
    tab.evaluate("internals.cytoscapeIn(network).nodes()[0].emit('tap'), null")
    expect(tab.locator("#inspected")).to_be_visible()
    assert tab.evaluate("dash_component_api.getLayout('network').props.tapNodeData") is None
    layers = "internals.cytoscapeIn(network).renderer().data.lyrTxrCache"
    assert tab.evaluate(f"'getLayers' in Object.getPrototypeOf({layers})")


def test_plotly_is_loaded_once_from_the_server_itself_and_its_axes_give_pixels(tab):
    sources = tab.evaluate("(internals.loadPlotly(), [...document.scripts].map((s) => s.src))")
    assert sum("plotly.min.js" in source for source in sources) == 1
    assert tab.evaluate("typeof Plotly.react") == "function"

    span, pixels = tab.evaluate("""async () => {
        const xaxis = {type: "date", range: ["1970-01-01", "1970-01-03"]};
        const layout = {xaxis, width: 300, height: 100, margin: {l: 50, r: 50}};
        const plot = await Plotly.newPlot(document.createElement("div"), [], layout);
        const axis = internals.timeAxisOf(plot);
        return [axis.span, [axis.pixel(0), axis.pixel("1970-01-02")]];
    }""")
    assert (span, pixels) == ([0, 2 * 86_400_000], [50, 150])


def test_a_question_or_callback_whose_request_fails_is_sent_again(tab, console_errors):
    tab.route("**/ask/change", lambda route: route.abort(), times=1)
    tab.get_by_role("button", name="Change", exact=True).click()
    expect(tab.locator("#offline")).to_contain_text("not answering")
    tab.get_by_role("button", name="What changed").click()
    expect(tab.locator("#sentence")).to_be_visible()
    expect(tab.locator("#offline")).to_be_hidden()
    tab.route("**/_dash-update-component*", lambda route: route.abort(), times=1)
    tab.get_by_role("link", name="Help").click()
    expect(tab.locator(".help")).to_be_visible()
    console_errors[:] = [words for words in console_errors if "net::ERR_" not in words]


def test_sliders_and_menus_have_names_and_readings(tab):
    thumb = tab.get_by_role("slider", name="Time")
    expect(thumb).to_have_attribute("aria-valuetext", "Row 700")
    menu = tab.get_by_role("button", name="Window 10 rows")
    expect(menu).to_have_attribute("tabindex", "0")


def test_a_thumb_chooses_when_it_is_let_go_and_at_once_when_moved_otherwise(tab, explorer):
    def lam():
        return explorer.settle().page.evaluate("tvgl.page.state.result.query.lam")

    seen, thumb = [lam()], tab.locator("#lam-slider [role=slider]")
    thumb.hover()
    tab.mouse.down()
    tab.mouse.move(thumb.bounding_box()["x"] + 40, 0, steps=3)  # and off the slider
    expect(tab.locator("#lam-input")).not_to_have_value(seen[0])
    assert lam() == seen[0]
    for move in (
        tab.mouse.up,
        lambda: thumb.press("ArrowLeft"),
        lambda: tab.locator("#lam-slider .dash-slider-track").click(position={"x": 30, "y": 1}),
        lambda: tab.evaluate("dash_clientside.set_props('lam-slider', { value: -0.7 })"),
    ):
        move()
        tab.wait_for_function("old => tvgl.page.state.result.query.lam !== old", arg=seen[-1])
        seen.append(lam())
        expect(tab.locator("#lam-input")).to_have_value(seen[-1])
    assert len(set(seen)) == 5 and seen[-1] == "0.2"
