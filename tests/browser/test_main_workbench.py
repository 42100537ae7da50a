"""Explaining a shift, inspecting, comparing, and large networks."""

import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import tvgl
from tests.browser.explorer import SHIFT, fitted_edges, stored

PANES = ["pane-0", "pane-1", "pane-2"]


@pytest.fixture(scope="module")
def shift():
    return tvgl.fit(tvgl.example("global-shift"), window=10, transform="none", lam=0.15, beta=3)


def strong(edges):
    weights = {pair: e["weight"] if isinstance(e, dict) else e for pair, e in edges.items()}
    return {pair for pair, weight in weights.items() if abs(weight) > 0.1}


def test_a_listed_shift_shows_before_after_and_difference_on_one_layout(explorer, page, shift):
    explorer.open(SHIFT)
    top = shift.shifts().iloc[0]
    explorer.first_spike().click()
    explorer.wait_for_query(t=top["slice"])
    expect(page.locator("#sentence")).to_have_text(
        re.compile(rf"^Row {top['time']}: .+; \d+ edges? appeared, \d+ vanished.*structure\.$")
    )
    page.locator(".thumbnail").first.click()
    explorer.wait_for_query(view="compare")
    expect(page.locator(".pane-title")).to_have_text(
        [f"Before: Row {10 * top['before']}", f"After: Row {10 * top['after']}", "Difference"]
    )
    for pane, side in zip(PANES, ("before", "after"), strict=False):
        assert strong(explorer.edges(pane)) == strong(fitted_edges(shift, int(top[side])))
    assert "appeared" in {edge["kind"] for edge in explorer.edges("pane-2").values()}
    places = [[list(p.values()) for p in explorer.positions(pane).values()] for pane in PANES]
    assert np.ptp(places, axis=0).max() < 2 < np.ptp(places[0], axis=0).min()

    explorer.press("Structure only")
    explorer.wait_for_query(measure="structure")
    curve = explorer.plot("deviation", "plot.data[0].y")
    assert curve == pytest.approx(shift.structure_deviation, abs=0.01)
    assert max(curve) < 0.9 * shift.deviation.max()


def test_nodes_and_edges_are_inspected_by_click_and_by_name(explorer, page, shift):
    explorer.open(SHIFT)
    source, target = shift.edges(0).iloc[0][["source", "target"]]
    i, j = shift.names.index(source), shift.names.index(target)
    # Cytoscape must notice that it has moved on the page.
    page.locator(".network-card").evaluate("(card) => (card.style.translate = '30px 25px')")
    page.mouse.click(*explorer.node_point(source))
    explorer.wait_for_query(node=i)
    neighbours = {name for pair in explorer.edges() if source in pair for name in pair}
    assert explorer.nodes_with("faded") == set(shift.names) - neighbours != set()
    centrality = np.abs(shift.partial_correlation[:, i]).sum(1) - 1
    assert explorer.plot("series", "plot.data[0].y") == pytest.approx(centrality, abs=0.02)
    raw = explorer.plot("series", "plot.data[1].y")
    assert [min(raw), max(raw)] == pytest.approx(shift.table[source].agg(["min", "max"]).tolist())

    ends = np.array([explorer.node_point(source), explorer.node_point(target)])
    page.mouse.move(*ends.mean(0))
    expect(page.locator("#network-layer .tooltip")).to_contain_text(f"{source} – {target}: ")
    page.mouse.click(*ends.mean(0))
    explorer.wait_for_query(edge=f"{i},{j},0", node=None)
    weights = explorer.plot("series", "plot.data[0].y")
    assert weights == pytest.approx(shift.partial_correlation[:, i, j], abs=0.01)
    expect(page.locator("#series")).to_contain_text(f"{source}, as recorded{target}, as recorded")

    page.keyboard.press("Escape")
    explorer.wait_for_query(edge=None)
    assert explorer.nodes_with("faded") == set()

    page.click("#find")
    page.locator(".dash-dropdown-search").fill("x7")
    page.locator(".dash-dropdown-content").get_by_text("x7").click()
    expect(page.locator("#inspected")).to_have_text("x7")
    assert explorer.nodes_with("chosen") == {"x7"}


def test_up_to_three_times_are_pinned_side_by_side(explorer, page, shift):
    explorer.open(f"{SHIFT}&t=20")
    for t in (20, 50, 80, 90):
        explorer.type_value("go-to", str(10 * t))
        explorer.wait_for_query(t=t).press("Pin")
    expect(explorer.notice).to_contain_text("Three times are pinned")
    explorer.wait_for_query(pins="20,50,80", view="compare")
    expect(page.locator(".pane-title")).to_have_text(["Row 200", "Row 500", "Row 800"])
    for pane, t in (("pane-0", 20), ("pane-2", 80)):
        assert strong(explorer.edges(pane)) == strong(fitted_edges(shift, t))
    explorer.press("Unpin Row 500")
    expect(page.locator(".pane-title")).to_have_text(["Row 200", "Row 800", "Row 900 (cursor)"])


def test_a_large_network_is_grouped_filtered_and_shown_as_a_matrix(explorer, page):
    random = np.random.default_rng(0)
    sector = np.arange(90) % 3
    values = random.normal(size=(400, 3))[:, sector] + random.normal(size=(400, 90))
    table = pd.DataFrame(values, columns=[f"s{number}" for number in range(90)])
    table.attrs["groups"] = {name: "AB"[int(name[1:]) % 2] for name in table}
    explorer.open(f"{stored(table)}&window=100&transform=none&lam=0.05&beta=0.5&t=0")
    total = int(explorer.status.inner_text().split()[0].replace(",", ""))
    assert total > 1000
    assert len(explorer.edges()) == 500
    expect(page.locator("#hidden-edges")).to_have_text(f"Strongest 500 of {total:,}")
    page.locator("summary", has_text="Display").click()
    explorer.choose("edge-limit", "All")
    expect(page.locator("#hidden-edges")).to_be_empty()
    assert len(explorer.edges()) == total
    explorer.choose("edge-limit", "Strongest 50")
    explorer.wait_for_query(edges=50)
    assert len(explorer.edges()) == 50

    colours = "cy.nodes().map((node) => node.style('background-color'))"
    assert pd.factorize(np.array(explorer.cytoscape(colours)))[0].tolist() == [0, 1] * 45
    explorer.choose("colour", "Detected community")
    explorer.wait_for_query(colour="community")
    assert pd.factorize(np.array(explorer.cytoscape(colours)))[0].tolist() == sector.tolist()

    assert explorer.plot("heatmap", "plot.layout.yaxis.ticktext.at(-1)") == "71 others"
    page.locator("#row-choice").get_by_role("button", name="All").click()
    assert explorer.wait_for_query(rows="all").plot("heatmap", "plot.data[0].z.length") == 60

    explorer.press("Give the network the plots’ room")
    explorer.wait_for_query(size="large")
    assert page.locator("#network").bounding_box()["height"] > 650
    explorer.press("Matrix")
    expect(page.locator("#matrix image")).to_be_visible()
    explorer.settle()
    cells = np.nan_to_num(np.array(explorer.plot("matrix", "plot.data[0].z"), dtype=float))
    assert np.count_nonzero(cells) == 2 * total
    in_blocks = sum(cells[first : first + 30, first : first + 30].sum() for first in (0, 30, 60))
    assert in_blocks > 0.85 * np.abs(cells).sum()

    row, column = np.unravel_index(cells.argmax(), cells.shape)
    point = explorer.plot(
        "matrix",
        f"""{{const {{xaxis, yaxis}} = plot._fullLayout, box = plot.getBoundingClientRect();
        return [box.x + xaxis._offset + xaxis.l2p({column}),
                box.y + yaxis._offset + yaxis.l2p({row})]}}""",
    )
    page.mouse.move(*point)
    expect(page.locator("#matrix .hovertext")).to_be_visible()
    page.mouse.click(*point)
    expect(page.locator("#inspected")).to_have_text(
        explorer.plot("matrix", f"plot.data[0].text[{row}][{column}]")
    )


def test_a_long_run_comes_in_blocks_and_zooms_to_single_slices(explorer, page):
    random = np.random.default_rng(1)
    first, second = random.normal(size=(2, 12_000))
    sign = np.where(np.arange(12_000) < 10_000, 1, -1)
    table = pd.DataFrame({"a": first, "b": sign * first + 0.5 * second})
    explorer.open(f"{stored(table)}&window=5&transform=none&lam=0.05&beta=20&penalty=l1&t=0")
    assert explorer.edges()["a", "b"]["kind"] == "positive"
    explorer.drag_slider("time-slider", 0.95)
    page.wait_for_function("tvgl.page.state.t > 2100")
    assert explorer.settle().edges()["a", "b"]["kind"] == "negative"

    assert explorer.settle().plot("heatmap", "plot.data[0].z[0].length") < 300
    explorer.drag(*(explorer.plot_point("heatmap", t, 0.5) for t in (1930, 2070)))
    expect(page.locator("#unzoom")).to_be_visible()
    explorer.settle()
    slices = explorer.plot("heatmap", "plot.data[0].customdata[0].map((key) => key >> 1)")
    assert 2000 in slices
    assert set(np.diff(slices)) == {1}
    ranges = [explorer.plot(plot, "plot.layout.xaxis.range") for plot in ("deviation", "heatmap")]
    assert ranges[0] == ranges[1] == pytest.approx([9650, 10_350], abs=40)
    explorer.press("Show all")
    assert explorer.wait_for_query(span=None).plot("deviation", "plot.layout.xaxis.range")[0] < 0
