"""The report, opened from disk."""

from playwright.sync_api import expect

import tvgl
from tests.browser.explorer import Explorer, fitted_edges, stored
from tests.io.results import linked_table

NAMES = ["</script><b>", "<!--<script>", "$title ${x}", "温度"]


def opened(browser, path, complaints):
    page = browser.new_page(offline=True)
    page.on("console", lambda note: note.type == "error" and complaints.append(note.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on(
        "request",
        lambda r: r.url.startswith(("file:", "data:", "blob:")) or complaints.append(r.url),
    )
    page.goto(path.as_uri())
    expect(page.locator("#heatmap[aria-busy=false] .js-plotly-plot")).to_be_visible()
    return page


def test_the_stock_report_shows_the_results_own_networks(browser, console_errors, tmp_path):
    result = tvgl.fit(tvgl.example("stocks"), "M", penalty="l1", lam=0.2, beta=1, model="markets")
    result.report(path := tmp_path / "stocks.html", workers=1)
    assert path.stat().st_size < 8e6
    page = opened(browser, path, console_errors)
    events, lanes = result.events(), "plot.data.map((trace) => trace.name)"
    expect(page.locator("#headline h2")).to_contain_text(result.shocks()["text"][0])
    expect(page.locator("#headline")).to_contain_text("18 Mar 2020")
    page.click("#next-event")
    expect(page.locator("#headline h2")).to_have_text(events["text"][0])
    expect(page.locator(".event-mark")).to_have_count(len(events))
    page.click("#next-event")
    expect(page.locator("#headline h2")).to_have_text(events["text"][1])
    expect(page.locator("#series")).to_have_attribute("aria-busy", "false")
    leader = events["signals"][1][0]
    assert leader in Explorer(page).nodes_with("lit") & set(Explorer(page).plot("series", lanes))
    assert Explorer(page).plot("deviation", "plot.data[2].x.length") > 0, "no spike is backed"
    page.fill("#time-slider", "5")
    expect(page.locator("#time-label")).to_have_text("Jun 2018")
    assert Explorer(page).edges().keys() == fitted_edges(result, 5).keys()
    page.locator("#findings button").first.click()
    expect(page.locator("#time-label")).to_contain_text("2020")
    page.locator("#shocks button").nth(1).click()
    expect(page.locator("#headline h2")).to_contain_text(result.shocks()["text"][1])
    page.close()


def test_the_dashboards_report_keeps_names_as_text(explorer, browser, console_errors, tmp_path):
    table = linked_table(NAMES, rows=200)
    table.iloc[100:, 0] += 9
    table.attrs = {"title": NAMES[0], "notes": [NAMES[1]], "groups": dict.fromkeys(NAMES, NAMES[0])}
    explorer.open(stored(table) + "&window=20&lam=0.05&beta=1")
    explorer.download("Report").save_as(path := tmp_path / "names.html")
    page = opened(browser, path, console_errors)
    assert set(Explorer(page).positions()) == set(NAMES)
    for where in ("h1", "#findings", "#series", "#heatmap", "#group-legend"):
        expect(page.locator(where)).to_contain_text(NAMES[0])
    expect(page.locator("#notes")).to_contain_text(NAMES[1])
    assert page.locator("main b:not(.event-facts b)").count() == 0
    page.close()
