"""Shocks in the list, in the lanes and as a file, and the list's order."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

import tvgl
from tests.browser.explorer import stored

_FIRST_DOT = """{
    const dot = plot.querySelector(".scatterlayer .point").getBoundingClientRect();
    const dots = plot.data.find((trace) => trace.meta);
    return [dot.x + dot.width / 2, dot.y + dot.height / 2, dots.meta[0]];
}"""


def test_the_stocks_open_at_the_crash_and_every_shock_is_a_click_away(explorer, page):
    shocks = tvgl.fit(tvgl.example("stocks"), "Q", model="markets", lam=0.2, beta=1).shocks()
    explorer.open("/?data=stocks")
    expect(page.locator("#headline h2")).to_contain_text("24 Mar 2020 holds 15 of the 50 largest")
    expect(page.locator(".shock .event-text")).to_have_text(shocks["text"][:3].tolist())
    expect(page.locator(".event").first).to_be_in_viewport()
    assert explorer.nodes_with("lit") == set(shocks["signals"][0])
    saved = pd.read_csv(explorer.download("Shocks (CSV)", "More exports").path())
    assert saved["text"].tolist() == shocks["text"].tolist()

    page.locator(".shock").nth(1).click()
    expect(explorer.settle().time).to_have_text("Week of 11 Feb 2019")
    page.keyboard.press("Escape")
    explorer.choose("find", "KO · Coca-Cola")
    x, y, number = explorer.wait_for_query(event=None, node=9).plot("series", _FIRST_DOT)
    page.mouse.move(x, y)
    expect(page.locator("#series .hovertext")).to_contain_text("a shock")
    page.mouse.click(x, y)
    assert explorer.wait_for_query(event=number).nodes_with("lit") == {"KO"}

    explorer.press("All 50 shocks")
    explorer.press("By time")
    explorer.wait_for_query(type="shock", order="time")
    page.reload()
    in_time = shocks.sort_values("time")["text"].tolist()
    expect(page.locator(".shock .event-text")).to_have_text(in_time)


def test_a_move_that_was_mended_as_a_split_is_overruled_in_one_click(explorer, page):
    returns = np.random.default_rng(0).normal(0, 0.01, (400, 4))
    returns[250, 1] = np.log(0.5)
    days = pd.bdate_range("2020-01-01", periods=400)
    prices = pd.DataFrame(100 * np.exp(returns.cumsum(0)), days, ["A", "B, Inc", "C", "D"])
    explorer.open(f"{stored(prices)}&model=markets")
    expect(page.locator(".shock")).to_contain_text("split")
    page.locator("#events").get_by_role("button", name="The move is real").click()
    explorer.wait_for_query(kinds='"B, Inc=unmended"')
    expect(page.locator("#headline h2")).to_contain_text("B, Inc fell 50.0%")
    expect(page.get_by_role("button", name="The move is real")).to_have_count(0)
