"""The address, saved analyses and exports."""

from urllib.parse import urlencode

import networkx
import pandas as pd
import pytest
from playwright.sync_api import expect

import tvgl
from tests.browser.explorer import SHIFT, Explorer


def test_back_a_link_and_a_reload_restore_the_view_and_tabs_are_apart(explorer, page):
    explorer.open(f"{SHIFT}&t=70")
    edges = explorer.edges()
    explorer.type_value("lam-input", "0.4")
    explorer.wait_for_query(lam="0.4")
    page.mouse.click(*explorer.node_point("x3"))
    explorer.wait_for_query(node=3)

    other = Explorer(page.context.new_page()).open(page.evaluate("location.href"))
    assert other.edges() == explorer.edges() != edges
    expect(other.page.locator("#inspected")).to_have_text("x3")
    other.type_value("beta-input", "0.2")
    other.wait_for_query(beta="0.2")
    other.page.reload()
    expect(other.page.locator("#beta-input")).to_have_value("0.2")
    expect(other.time).to_have_text("Row 700")
    other.page.close()

    page.get_by_role("link", name="Help").click()
    expect(page.locator("main")).to_contain_text("An edge is not a cause")
    page.get_by_role("link", name="Explore").click()
    expect(page.locator("#lam-input")).to_have_value("0.4")
    expect(page.locator("#beta-input")).to_have_value("3")

    page.evaluate("history.go(-3)")
    expect(page.locator("#lam-input")).to_have_value("0.15")
    expect(explorer.time).to_have_text("Row 700")
    assert explorer.settle().edges() == edges


def test_a_saved_analysis_opens_as_it_was_and_a_damaged_one_is_refused(explorer, page, tmp_path):
    def open_file(path):
        with page.expect_file_chooser() as chooser:
            explorer.press("Open")
        chooser.value.set_files(path)

    explorer.open("/?data=car&lam=0.1234&beta=2&penalty=l1&t=30")
    edges, path = explorer.edges(), tmp_path / "kept.tvgl"
    explorer.download("Save").save_as(path)
    assert tvgl.load(path).settings.lam == 0.1234
    explorer.type_value("lam-input", "0.5")
    explorer.wait_for_query(lam="0.5")

    damaged = tmp_path / "damaged.tvgl"
    damaged.write_bytes(path.read_bytes()[:500])
    open_file(damaged)
    expect(explorer.notice).to_contain_text("damaged.tvgl")
    expect(page.locator("#lam-input")).to_have_value("0.5")

    open_file(path)
    expect(page.locator("#lam-input")).to_have_value("0.1234")
    expect(page.locator("#penalty")).to_contain_text("A few edges change")
    expect(page.locator("#dataset")).to_contain_text("simulated")
    assert explorer.settle().edges() == edges


def test_two_exports_at_once_hold_the_moment_and_the_periods_on_the_screen(explorer, page):
    explorer.open("/?data=global-shift&lam=0.15&beta=3&penalty=laplacian&at=505&view=network")
    shown = {pair: edge["weight"] for pair, edge in explorer.edges().items()}
    explorer.open(f"/?{urlencode(explorer.query())}&periods=100,400,600,900")
    files = []
    page.on("download", keep := lambda file: files.append(file))
    page.evaluate("""["edges", "period-pairs"].map(
        (kind) => document.querySelector(`[data-action=download-${kind}]`).click())""")
    while len(files) < 2:
        page.wait_for_event("download")
    page.remove_listener("download", keep)
    edges, pairs = (pd.read_csv(file.path()) for file in files)
    assert set(edges["time"]) == {505}
    weights = edges.set_index(["source", "target"])["partial_correlation"].to_dict()
    assert weights == pytest.approx(shown, abs=2e-4)
    assert pairs.loc[0, ["before_start", "after_end"]].tolist() == [100, 899]
    assert pairs.loc[0, "p_value"] == pytest.approx(
        page.evaluate("tvgl.page.state.compared.edges[0].p_value")
    )


def test_a_clicked_spike_is_still_explained_after_a_reload(explorer, page):
    explorer.open("/?data=global-shift&lam=0.15&beta=0.5&view=network")
    explorer.click_plot("deviation", 20, 0)
    expect(page.locator("#headline")).to_contain_text("chance")
    page.reload()
    expect(page.locator("#headline")).to_contain_text("chance")


def test_tables_graphml_and_python_lines_hold_what_is_on_the_screen(explorer, page):
    def export(label):
        return explorer.download(label, menu="More exports").path()

    explorer.open(f"{SHIFT}&t=70")
    shown = {pair: edge["weight"] for pair, edge in explorer.edges().items()}
    now = pd.read_csv(export("Edges at this time (CSV)")).set_index(["source", "target"])
    assert now["partial_correlation"].to_dict() == pytest.approx(shown, abs=2e-4)
    always = pd.read_csv(export("Edges at all times (CSV)"))
    assert always["slice"].nunique() == 100
    graph = networkx.read_graphml(export("Network at this time (GraphML)"))
    assert set(map(frozenset, graph.edges())) == set(map(frozenset, shown))

    page.locator("summary", has_text="More exports").click()
    explorer.press("Python lines")
    lines, names = page.locator("#python-lines").text_content(), {}
    exec(lines, names)
    edges = names["result"].edges(70).set_index(["source", "target"])["partial_correlation"]
    assert edges.head(3).to_dict() == pytest.approx(
        {p: shown[p] for p in edges.index[:3]}, abs=0.01
    )
    assert explorer.download("Download").path().read_text(encoding="utf-8") == lines
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    explorer.press("Copy")
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()").splitlines() == lines.splitlines()
    explorer.press("Close")
    expect(page.locator("dialog")).to_have_count(0)
