"""Auto, refinement, tested shifts, baselines, and the paper's extensions."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import tvgl
from tests.browser.explorer import SHIFT, fitted_edges, stored
from tvgl.data.examples.synthetic import global_shift


def test_auto_chooses_what_fit_chooses_and_can_be_stopped(explorer, page):
    table = global_shift(signals=6, slices=20, rows=20).table
    explorer.open(f"{stored(table)}&lam=0.01&beta=0.01&t=0")
    held = []
    page.route("**/ask/auto", lambda route: route.continue_() if held else held.append(route))
    explorer.press("Auto")
    expect(page.locator("#auto-progress")).to_contain_text("Searching")
    page.keyboard.press("ArrowRight")
    explorer.wait_for_query(t=1).press("Stop")
    expect(page.locator("#auto-progress")).to_be_empty()
    held[0].continue_()

    explorer.press("Auto")
    chosen = tvgl.fit(table, window=20, transform="none").settings
    expect(page.locator("#lam-input")).to_have_value(f"{chosen.lam:g}")
    expect(page.locator("#beta-input")).to_have_value(f"{chosen.beta:g}")


def test_the_true_shift_is_marked_and_baselines_and_refinement_are_switches(explorer, page):
    explorer.open(SHIFT)
    expect(page.locator(".event")).to_have_count(1)
    (marked,) = explorer.settle().plot("deviation", "plot.data[2].customdata")
    assert abs(marked - 50) <= 1
    shifts = pd.read_csv(explorer.download("Shifts (CSV)", menu="More exports").path())
    assert shifts.loc[shifts["p_value"] <= 0.05, "slice"].tolist() == [marked]

    page.get_by_role("switch", name="Baselines").click()
    expect(page.locator("#baseline-keys").get_by_text("Kernel")).to_be_visible()
    curves = explorer.settle().plot("deviation", "plot.data.map((trace) => trace.y)")
    result = tvgl.fit(tvgl.example("global-shift"), 10, "none", lam=0.15, beta=3)
    for curve, method in zip(curves[3:], ("static", "kernel"), strict=True):
        deviation = result.baseline(method).deviation
        assert curve == pytest.approx(deviation * max(curves[0]) / deviation.max(), abs=0.02)
    page.get_by_role("switch", name="Baselines").click()
    assert explorer.wait_for_query(baselines=None).plot("deviation", "plot.data.length") == 3

    page.get_by_role("switch", name="Guided by evidence").click()
    refined = explorer.wait_for_query(refine="true").plot("deviation", "plot.data[0].y")
    assert np.count_nonzero(refined) == 1 < np.count_nonzero(curves[0])


def test_a_gap_is_shown_and_a_time_inside_it_is_inferred(explorer, page):
    first, second = np.random.default_rng(0).normal(size=(2, 140))
    sign = np.repeat([1, -1], 70)
    days = pd.date_range("2024-01-01", periods=70).append(pd.date_range("2024-06-03", periods=70))
    table = pd.DataFrame({"a": first, "b": sign * first + 0.5 * second}, index=days)
    explorer.open(f"{stored(table)}&window=W&transform=none&penalty=laplacian&lam=0.02&beta=2&t=0")
    assert explorer.plot("deviation", "plot.data[0].y.indexOf(null)") == 10
    assert explorer.plot("heatmap", "plot.data[0].z[0].indexOf(null)") == 10
    assert explorer.plot("heatmap", "plot.layout.shapes.map((gap) => gap.x0.slice(0, 7))") == [
        "2024-03"
    ]

    explorer.type_value("go-to", "2024-03-25 12:00")
    expect(explorer.time).to_have_text("25 Mar 2024 12:00inferred")
    result = tvgl.fit(table, "W", "none", "laplacian", lam=0.02, beta=2)
    precision = result.at("2024-03-25 12:00")
    weight = -precision[0, 1] / np.sqrt(precision[0, 0] * precision[1, 1])
    assert abs(weight - fitted_edges(result, 9)["a", "b"]) > 0.1
    assert explorer.edges()["a", "b"]["weight"] == pytest.approx(weight, abs=0.02)

    explorer.type_value("go-to", "1999-01-01")
    expect(explorer.notice).to_contain_text("lies outside the data")
    explorer.time.click()
    page.keyboard.press("ArrowRight")
    expect(explorer.time).to_have_text("Week of 3 Jun 2024")
    expect(page.locator("#go-to")).to_have_value("")


def test_a_moving_mean_removes_a_false_edge_and_a_lead_is_an_arrow(explorer, page):
    noise = np.random.default_rng(0).normal(size=(600, 4))
    drift = 4 * np.sin(np.arange(600) / 60)
    columns = {"p": drift + noise[:, 0], "q": drift + noise[:, 1]}
    columns |= {"follower": np.roll(noise[:, 2], 1) + 0.5 * noise[:, 3], "leader": noise[:, 2]}
    explorer.open(f"{stored(pd.DataFrame(columns))}&window=100&transform=none&lam=0.2&beta=9")
    assert list(explorer.edges()) == [("p", "q")]

    page.locator("summary", has_text="Preparation").click()
    explorer.choose("detrend", "Remove")
    assert explorer.wait_for_query(detrend="true").edges() == {}
    explorer.choose("lags", "Up to 1 row")
    edges = explorer.wait_for_query(lags=1).edges()
    assert {pair: edge["arrow"] for pair, edge in edges.items()} == {
        ("leader", "follower", 1): "triangle"
    }
    explorer.press("Edges")
    explorer.press("leader → follower (lag 1)")
    assert min(explorer.settle().plot("series", "plot.data[0].y")) > 0.5

    explorer.choose("transform", "Differences")
    explorer.wait_for_query(transform="diff")
    expect(page.locator("#preparation-in-use")).to_have_text(
        "differences, moving mean removed, 1 lag"
    )
