"""A check against good data, on the main page."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

import tvgl
from tests.browser.explorer import Explorer, stored
from tests.browser.test_main_access import serious_findings
from tests.browser.test_report import opened


def run(seed, bias=0.0):
    """Three sensors of one quantity, and one apart. From row 600, b may read too high."""
    random = np.random.default_rng(seed)
    rows = 0.2 * random.standard_normal((900, 4)) + random.standard_normal((900, 1)) * [1, 1, 1, 0]
    rows[600:, 1] += bias
    return pd.DataFrame(rows, pd.Index(np.arange(900.0), name="seconds"), list("abcd"))


def test_a_file_of_good_data_shows_the_faulty_sensor_in_every_view(
    explorer, page, browser, console_errors, tmp_path
):
    run(0).to_csv(good := tmp_path / "good.csv")
    check = tvgl.fit(tvgl.read(good), model="auto", lam=0.1, beta=1).check(run(1, bias=1.5))
    worst = check.incidents.iloc[0]
    assert worst["signals"][0] == "b"
    explorer.open(stored(run(1, bias=1.5))).press("Check")
    page.locator("summary", has_text="Other data").click()
    with page.expect_file_chooser() as chooser:
        explorer.press("From a file…")
    chooser.value.set_files(good)
    expect(page.locator("#headline h2")).to_have_text(worst["text"])
    assert "reference" in explorer.settle().query() and serious_findings(page) == []

    explorer.download("Report").save_as(path := tmp_path / "check.html")
    page.reload()
    with opened(browser, path, console_errors) as report:
        for shown in (explorer.settle(), Explorer(report)):
            expect(shown.page.locator("#headline h2")).to_have_text(worst["text"])
            expect(shown.page.locator("#series")).to_have_attribute("aria-busy", "false")
            assert shown.nodes_with("lit") == {"b"}
            broken = {ends for ends, edge in shown.edges().items() if edge["kind"] == "broken"}
            assert broken and all("b" in ends for ends in broken)
            assert shown.plot("heatmap", "plot.layout.yaxis.ticktext[0]") == "b"
            last = shown.plot("series", "plot._fullData.slice(0, 2).map(({y}) => y.at(-1))")
            band = check.expected["b"].iloc[-1] + check.margin["b"].iloc[-1] * np.array([-1, 1])
            np.testing.assert_allclose(last, band, atol=1e-6)
    explorer.type_value("tolerance", "5")
    expect(page.locator("#headline h2")).not_to_contain_text("b reads")
    explorer.settle().press("Remove the tolerance of b")
    expect(page.locator("#headline h2")).to_have_text(worst["text"])
    explorer.press("Stop checking")
    explorer.wait_for_query(reference=None)
    expect(page.get_by_role("heading", name="Perturbed nodes")).to_be_visible()


def test_a_healthy_run_says_so_and_too_short_a_stretch_is_refused(explorer, page):
    explorer.open(f"{stored(run(2))}&normal=0,600")
    expect(page.locator("#headline h2")).to_contain_text("No incident")
    explorer.open(f"{stored(run(2))}&normal=0,20")
    expect(explorer.notice).to_contain_text("has 20 rows")
    explorer.wait_for_query(normal=None)
