"""Regimes, runs and the present, on the main page."""

import pandas as pd
import pytest
from playwright.sync_api import expect

import tvgl
from tests.browser.explorer import stored
from tests.browser.test_main_access import serious_findings
from tests.browser.test_report import opened
from tvgl.data.examples.machine import simulated_machine

NAME = "<b>Chatter</b>"


def pairs(edges):
    return set(zip(edges["source"], edges["target"], strict=True))


def test_a_machine_opens_on_its_regimes_which_are_shown_named_compared_and_counted(
    explorer, page, browser, console_errors, tmp_path
):
    regimes = tvgl.fit(tvgl.example("machine"), model="auto", lam=0.1, beta=1).regimes(workers=1)
    explorer.open("/?data=machine")
    expect(page.locator(".regime .event-text")).to_have_text(list(regimes.summary["text"]))
    chatter = regimes.visits.query("regime == 3").iloc[0]
    t = int((chatter["start"] + chatter["end"]) / 2 / 30)
    ribbon = page.locator("#series .hm image").bounding_box()
    page.mouse.move(*(point := (explorer.plot_point("series", t, 0)[0], ribbon["y"] + 6)))
    expect(page.locator("#series .hovertext")).to_have_text("Regime 3")
    page.mouse.click(*point)
    explorer.wait_for_query(regime=3)
    assert explorer.edges().keys() == pairs(regimes.edges(3))
    explorer.type_value("regime-name", NAME)
    expect(explorer.time).to_have_text(NAME)
    assert serious_findings(page) == []
    edges = pd.read_csv(explorer.download("Edges at this time (CSV)", "More exports").path())
    assert pairs(edges) == pairs(regimes.edges(3)) and set(edges["name"]) == {NAME}

    explorer.download("Report").save_as(path := tmp_path / "report.html")
    with opened(browser, path, console_errors) as report:
        expect(report.locator("#time-label")).to_have_text(NAME)
        report.locator("#regimes button").first.click()
        expect(report.locator("#headline h2")).to_have_text(regimes.summary["text"][0])

    explorer.press("Compare with Regime 1")
    explorer.wait_for_query(regime="3,1", view="compare")
    assert explorer.edges("pane-1").keys() == pairs(regimes.edges(1))
    assert ("Cutting force (N)", "Vibration (mm/s)") in explorer.edges("pane-2")
    explorer.press("More")
    expect(page.locator(".regime")).to_have_count(5)
    expect(page.locator(".regime", has_text=NAME)).to_contain_text("tied to Vibration")


def test_two_runs_are_compared_within_one_regime(explorer, page):
    runs = [simulated_machine(seed)[:900].reset_index().assign(run="AB"[seed]) for seed in range(2)]
    runs[1]["Coolant flow (L/min)"] += runs[1]["Vibration (mm/s)"].diff().clip(-0.4, 0.4).fillna(0)
    explorer.open(f"{stored(tvgl.read(pd.concat(runs)))}&panel=regimes&regime=0")
    for run in "AB":
        page.locator("button.run", has_text=f"Run {run}").click()
        explorer.settle()
    explorer.wait_for_query(runs="0,1", view="compare")
    tie = "Vibration (mm/s)", "Coolant flow (L/min)"
    assert [tie in explorer.edges(f"pane-{n}") for n in range(3)] == [False, True, True]


@pytest.mark.parametrize("refine", ["true", "false"])
def test_rare_changes_leave_the_regimes_unasked(explorer, page, refine):
    explorer.open(f"/?data=stocks&refine={refine}")
    assert "Regimes" not in explorer.plot("series", "plot.data.map((trace) => trace.name)")
    expect(page.locator("#events")).to_be_visible()


def test_now_tells_what_is_new_or_that_nothing_is(explorer, page):
    explorer.open("/?data=stocks").press("Now")
    expect(explorer.time).to_have_text("Week of 27 Dec 2021")
    explorer.type_value("since", "2021-12-20")
    expect(page.locator("#headline h2")).to_have_text("Nothing is new since 20 Dec 2021.")
    explorer.type_value("since", "2021-11-10")
    expect(page.locator("#now")).to_contain_text("BBY fell 12.3%")
    assert "BBY fell 12.3%" in explorer.download("Report").path().read_text(encoding="utf-8")
    explorer.type_value("since", "yesterday")
    expect(page.locator("#now")).to_contain_text("not understood")
