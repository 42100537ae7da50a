import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import tvgl
from tests.browser.audit import assert_accessible_and_whole
from tests.browser.explorer import stored, visit
from tvgl.analysis.settings import Settings
from tvgl.analysis.tuning.choose import select
from tvgl.data.examples.synthetic import global_shift


def small_table():
    table = global_shift(1, signals=5, slices=8, rows=40).table
    table.attrs["title"] = "<img src=x onerror=alert(1)>"
    return table


def open_tune(page, table, query=""):
    visit(page, f"/tune{stored(table)[1:]}{query}")
    expect(page.locator("#tune-use")).to_be_visible()
    wait_for_whole_map(page)


def wait_for_whole_map(page):
    expect(page.locator("#tune-map")).to_have_attribute("aria-busy", "false")


@pytest.fixture(scope="module")
def by_bic():
    return select(small_table(), Settings(40, "none", criterion="bic"), True, workers=1)


def test_the_map_shows_the_selection_and_a_click_uses_a_cell(page, explorer, by_bic):
    open_tune(page, small_table(), "&criterion=bic&refine=false&view=matrix")
    expect(page.locator("a.cell")).to_have_count(len(by_bic.grid))
    expect(page.locator("#tune-best dd")).to_have_text([f"{by_bic.lam:g}", f"{by_bic.beta:g}"])
    expect(page.locator(".cell.in-use")).to_have_count(1)
    expect(page.locator("#tune-data")).to_contain_text("<img src=x")

    point = by_bic.grid.iloc[len(by_bic.grid) // 3]
    cell = page.get_by_role("link", name=f"λ = {point.lam:g}, β = {point.beta:g}. ")
    cell.hover()
    expect(page.locator("#tune-tip")).to_contain_text(f"a slice, {point.shifts} shift")
    edges = re.search(r"([\d.]+) edges? a slice", page.inner_text("#tune-tip div >> nth=1"))[1]
    fitted = tvgl.fit(small_table(), 40, "none", lam=point.lam, beta=point.beta)
    assert float(edges) == pytest.approx(fitted.edge_counts.mean(), abs=0.5)

    cell.click()
    explorer.wait_for_query(lam=point.lam, beta=point.beta, view="matrix")
    page.get_by_role("link", name="Tune").click()
    expect(page.locator(".cell.in-use")).to_have_attribute(
        "aria-label", re.compile(f"^λ = {point.lam:g}, β = {point.beta:g}")
    )


def test_the_map_works_by_keyboard_and_passes_the_audit(page, explorer, by_bic):
    open_tune(page, small_table(), "&criterion=bic")
    assert_accessible_and_whole(page)
    page.focus("#tune-criterion")
    page.keyboard.press("Tab")
    expect(page.locator(".cell.best")).to_be_focused()
    page.keyboard.press("ArrowLeft")
    smaller = by_bic.grid["lam"][by_bic.grid["lam"] < by_bic.lam].max()
    expect(page.locator("#tune-tip")).to_contain_text(f"λ = {smaller:g}, β = {by_bic.beta:g}")
    page.keyboard.press("Enter")
    explorer.wait_for_query(lam=smaller, beta=by_bic.beta, refine="false")


def test_the_map_is_of_the_plain_optimum_and_holds_the_point_that_fit_chooses(page, explorer):
    prices = tvgl.example("stocks").iloc[:200, :5]
    open_tune(page, prices, "&model=markets&window=M&penalty=l1")
    expect(page.locator("#tune-plain")).to_contain_text("plain optimum")
    expect(page.locator(".cell.in-use")).to_have_count(0)
    chosen = tvgl.fit(prices, "M", penalty="l1", model="markets", workers=1).selection
    name = f"λ = {chosen.lam:g}, β = {chosen.beta:g}. "
    expect(page.get_by_role("link", name=name)).to_have_count(1)
    assert page.evaluate("tvgl.page.state.map.score") <= chosen.grid["score"].min() + 0.01
    expect(page.locator("#tune-warning")).to_contain_text("has no edge. The best with edges is λ")
    explorer.press("Compare all five")
    expect(page.locator("#tune-compare")).to_be_hidden()
    expect(page.locator("#tune-penalties")).not_to_contain_text("Not scored yet")
    expect(page.locator("#tune-penalties .badge").first).to_have_text("Best")


def test_criteria_and_penalties_can_be_compared(page, explorer):
    open_tune(page, small_table(), "&criterion=bic")
    explorer.choose("tune-criterion", "AIC")
    expect(page.locator("#tune-notes")).to_contain_text("by AIC")
    explorer.press("Compare all five")
    expect(page.locator("#tune-compare")).to_be_hidden()

    best = select(small_table(), Settings(40, "none", "auto", criterion="aic"), workers=1)
    winner = page.locator(f"[data-tuned={best.penalty}]")
    expect(winner.locator(".badge")).to_have_text("Best")
    winner.click()
    expect(winner).to_have_attribute("aria-pressed", "true")
    wait_for_whole_map(page)
    lam, beta = map(float, page.locator("#tune-best dd").all_inner_texts())
    page.click("#tune-use")
    explorer.wait_for_query(penalty=best.penalty, lam=lam, beta=beta)


def test_the_quick_search_can_be_used_while_the_rest_is_being_scored(page):
    page.route(
        "**/ask/tune-map",
        lambda route: None if '"whole":true' in route.request.post_data else route.continue_(),
    )
    visit(page, f"/tune{stored(small_table())[1:]}&criterion=bic")
    expect(page.locator("#tune-filling progress")).to_be_visible()
    expect(page.locator("a.cell.best")).to_be_visible()
    assert page.locator(".cell.unscored").count() > page.locator("a.cell").count()
    page.evaluate(
        "tvgl.openQuestions.get('tune-map').progress = {}"
    )  # as if the server had replied
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#tune-error")).to_contain_text("Cancelled")
    page.unroute_all(behavior="ignoreErrors")
    page.get_by_role("button", name="Start again").click()
    expect(page.locator(".cell.unscored")).to_have_count(0)
    wait_for_whole_map(page)
    expect(page.locator("#tune-error")).to_be_hidden()


def test_a_best_cell_on_the_edge_is_pointed_out(page):
    random = np.random.default_rng(0)
    dense = random.standard_normal((400, 4)) @ random.standard_normal((4, 4))
    open_tune(page, pd.DataFrame(dense), "&window=100&transform=none&criterion=aic")
    expect(page.locator("#tune-warning")).to_contain_text("edge of the map, so a smaller λ")


def test_an_address_that_makes_no_sense_is_explained(page):
    visit(page, "/tune?criterion=luck")
    expect(page.locator("#dead-end")).to_contain_text("Unknown criterion")
