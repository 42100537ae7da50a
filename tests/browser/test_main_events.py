"""The answer first: events, their evidence, two periods, and groups."""

import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import tvgl
from tests.browser.explorer import stored, visit

ROWS = "&window=50&transform=none"


@pytest.fixture(scope="module")
def table():
    """`a` and `b` become tied at row 400, and `d` steps up at row 700."""
    values = np.random.default_rng(0).normal(size=(1000, 5))
    values[400:, 1] = 0.95 * values[400:, 0] + 0.3 * values[400:, 1]
    values[700:, 3] += 5
    return pd.DataFrame(values, columns=list("abcde"))


def lanes(explorer):
    return explorer.settle().plot("series", "plot.data.map((trace) => trace.name)")


def test_it_opens_at_the_first_event_and_lists_them_all(explorer, page, table):
    events = tvgl.fit(table, 50, "none", model="auto", lam=0.2, beta=1).events()
    explorer.open(stored(table) + ROWS)
    expect(page.locator("#headline h2")).to_have_text(events["text"][0])
    expect(page.locator(".event .event-text")).to_have_text(events["text"].tolist())
    expect(page.locator(".event-mark")).to_have_count(len(events))
    assert explorer.nodes_with("lit") == set(events["signals"][0])
    assert abs(50 * int(explorer.query()["t"]) - events["time"][0]) <= 25

    explorer.choose("event-type", "Level")
    expect(page.locator(".event")).to_have_text([re.compile("Row (699|70[01]).*d rose")])
    explorer.choose("event-type", "Any type")
    explorer.choose("event-signal", "b")
    page.locator(".event").click()
    assert lanes(explorer) == [
        *("Edge", "Correlation", "Net correlation", "95% from", "95% to"),
        *("a", "b", "Volatility", "Comovement"),
    ]
    for correlation in explorer.plot("series", "[plot.data[1].y, plot.data[2].y]"):
        assert abs(np.mean(correlation[:7])) < 0.15 and min(correlation[9:]) > 0.85

    headline = page.inner_text("#headline h2")
    explorer.type_value("lam-input", "0.5")
    explorer.wait_for_query(lam="0.5")
    page.reload()
    expect(page.locator("#headline h2")).to_have_text(headline)


def test_the_network_does_not_wait_for_events_nor_do_they_move_a_user_on(explorer, page, table):
    page.route("**/ask/found", lambda route: None)
    visit(page, stored(table) + ROWS)
    expect(page.locator("#headline")).to_contain_text("Looking for events")
    assert len(explorer.positions()) == 5
    page.keyboard.press("ArrowRight")
    page.unroute_all(behavior="ignoreErrors")
    expect(page.locator("#headline")).to_contain_text("found. Click one")
    expect(explorer.settle().time).to_have_text("Row 50")


def test_unchanging_data_says_so_and_its_spikes_look_like_chance(explorer, page):
    noise = pd.DataFrame(np.random.default_rng(1).normal(size=(400, 4)), columns=list("abcd"))
    explorer.open(f"{stored(noise)}&window=20&transform=none&lam=0.02&beta=0.1")
    expect(page.locator("#headline")).to_contain_text("Nothing here passes the test")
    marked = explorer.plot("deviation", "plot.data.slice(1).map((marks) => marks.x.length)")
    assert marked[0] > 0 == marked[1]
    explorer.first_spike().click()
    expect(page.locator("#headline")).to_contain_text("No event backs this")


def test_two_dragged_periods_are_compared_as_the_library_compares_them(explorer, page, table):
    explorer.open(stored(table) + ROWS).press("Two periods")
    for first, last in ((10, 13), (1, 6)):
        explorer.drag(*(explorer.plot_point("heatmap", t, 1) for t in (first, last)))
    explorer.wait_for_query(view="compare")
    expect(page.locator("#sentence")).to_contain_text("1 pair differed")
    titles = page.locator(".pane-title").all_inner_texts()[:2]
    periods = [tuple(map(int, re.findall(r"\d+", title))) for title in titles]
    assert np.ravel(periods) == pytest.approx([50, 300, 500, 650], abs=5)
    top = tvgl.fit(table, 50, "none", model="auto", lam=0.2, beta=1).compare(*periods).iloc[0]
    cells = page.locator("#details tbody tr").first.locator("td")
    expect(cells).to_contain_text(
        ["a – b", f"→ +{top.after:.3f}", "p < 0.001", f"→ +{top.raw_after:.3f}", "p < 0.001"]
    )
    assert list(explorer.edges("pane-2")) == [("a", "b")]
    assert explorer.edges("pane-1")["a", "b"]["weight"] > 0.4
    assert abs(explorer.edges("pane-0").get(("a", "b"), {"weight": 0})["weight"]) < 0.2
    explorer.press("Change")
    expect(explorer.time).to_have_text("Two periods")
    assert list(explorer.edges()) == [("a", "b")]
    explorer.press("Clear periods")
    explorer.wait_for_query(periods=None, view=None)


def test_periods_are_chosen_by_keyboard_and_their_refusal_does_not_linger(explorer, page, table):
    def choose(*slices):
        page.press("#periods", "Enter")
        for t in slices:
            step = t - int(explorer.settle().query()["t"])
            for _ in range(abs(step)):
                page.keyboard.press("ArrowRight" if step > 0 else "ArrowLeft")
            explorer.wait_for_query(t=t)
            page.keyboard.press("Enter")

    explorer.open(f"{stored(table)}{ROWS}&t=1")
    choose(1, 3, 2, 4)
    expect(explorer.notice).to_contain_text("share 100 rows")
    page.keyboard.press("ArrowLeft")
    expect(explorer.notice).to_be_empty()
    choose(3, 1, 4, 5)
    explorer.wait_for_query(periods="50,200,200,300", view="compare")


def test_escape_in_a_menu_closes_only_the_menu(explorer, page, table):
    event = explorer.open(stored(table) + ROWS).query()["event"]
    page.locator("summary", has_text="More exports").click()
    page.keyboard.press("Escape")
    expect(page.locator(".menu[open]")).to_have_count(0)
    page.click("#event-type")
    expect(page.locator(".dash-dropdown-content")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.locator(".dash-dropdown-content")).to_be_hidden()
    assert page.evaluate("tvgl.page.state.event") == int(event)


def test_two_periods_compare_the_signals_levels_too(explorer, page, table):
    explorer.open(f"{stored(table)}{ROWS}&periods=450,650,750,950&panel=change").press("Signals")
    explorer.wait_for_query(of="signals")
    expect(page.locator("#sentence")).to_contain_text("1 signal in level or volatility")
    means = [f"{table['d'][first : first + 200].mean():z.1f}" for first in (450, 750)]
    expect(page.locator("#details tbody tr").first.locator("td")).to_have_text(
        ["d", "level", *(mean.replace("-", "−") for mean in means), "p < 0.001"]
    )


def test_a_slider_keeps_the_model_that_was_chosen_and_a_new_model_gets_its_own(explorer, page):
    explorer.open("/?data=stocks")
    expect(page.locator("#model")).to_contain_text("Auto: markets")
    expect(page.locator("[data-option=model]")).to_contain_text("Because the values look like")
    explorer.type_value("lam-input", "0.25")
    explorer.wait_for_query(lam="0.25", model="auto", penalty="l1")
    page.click("#model")
    page.locator(".dash-dropdown-content label:has([value=paper])").click()
    explorer.wait_for_query(model="paper", lam=None, penalty=None)


def test_a_run_is_picked_and_a_kind_overruled_from_menus(explorer, page, tmp_path):
    random = np.random.default_rng(0)
    values = np.column_stack([random.normal(size=(400, 2)).cumsum(0), np.arange(400) % 200])
    table = pd.DataFrame(values, columns=["a", "b", "tick, s"]).assign(run=np.repeat([1, 2], 200))
    table.assign(time=np.arange(400) % 200 / 2).to_csv(tmp_path / "runs.csv", index=False)
    table = tvgl.read(tmp_path / "runs.csv")
    table.attrs["units"] = {"a": "bar"}
    explorer.open(f"{stored(table)}&model=sensors&node=0")
    expect(page.locator("#series")).to_contain_text("a, as recorded in bar")
    explorer.choose("run", "2")
    x, y = explorer.wait_for_query(run=2).plot("series", "[plot.data[1].x, plot.data[1].y]")
    assert (x[0], x[-1]) == (0, 99.5) and y == pytest.approx(values[200:, 0])

    page.locator("summary", has_text="Preparation").click()
    expect(page.locator("#factors")).to_be_hidden()
    explorer.choose("kind-signal", "tick, s (set aside)")
    explorer.choose("kind", "A plain reading")
    assert len(explorer.wait_for_query(kinds='"tick, s=level"').positions()) == 3
    explorer.press("Guess the kind of tick, s again")
    page.wait_for_function("tvgl.page.state.cast.nodes.length === 2")
    assert list(explorer.settle().positions()) == ["a", "b"]


def test_groups_have_regions_and_captions_and_fold_and_open(explorer, page):
    random, sector = np.random.default_rng(0), np.arange(75) % 3
    values = random.normal(size=(200, 3))[:, sector] + random.normal(size=(200, 75))
    table = pd.DataFrame(values, columns=[f"s{number}" for number in range(75)])
    table.attrs["groups"] = {name: "ABC"[group] for name, group in zip(table, sector, strict=True)}
    explorer.open(f"{stored(table)}&window=100&transform=none&lam=0.3&beta=0&t=0")
    places = np.array([[place["x"], place["y"]] for place in explorer.positions().values()])
    middles = np.array([places[sector == group].mean(0) for group in range(3)])
    assert np.linalg.norm(places[:, None] - middles, axis=2).argmin(1).tolist() == sector.tolist()

    named = list(explorer.nodes_with("named"))
    page.mouse.move(*explorer.node_point("s0"))
    page.mouse.wheel(0, -600)
    newly = "(old) => network._cyreg.cy.$('.named').some((n) => !old.includes(n.data('label')))"
    page.wait_for_function(newly, arg=named)
    explorer.press("Reset")

    explorer.choose("find", "s1")
    box = page.locator("#network").bounding_box()
    middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    assert explorer.wait_for_query(node=1).cytoscape("cy.zoom()") > 2
    assert explorer.node_point("s1") == pytest.approx(middle, abs=12)
    page.keyboard.press("Escape")
    explorer.press("Reset")

    page.locator(".caption", has_text="B").click()
    assert len(explorer.wait_for_query(folded=1).positions()) == 51
    explorer.press("Open groups")
    explorer.press("Fold groups")
    assert set(explorer.wait_for_query(folded="0,1,2").positions()) == {"A", "B", "C"}
    page.mouse.click(*explorer.node_point("C"))
    assert len(explorer.wait_for_query(folded="0,1").positions()) == 27
