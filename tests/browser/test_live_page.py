import pytest
from playwright.sync_api import expect

from tests.browser.audit import assert_accessible_and_whole
from tests.browser.explorer import stored, visit
from tests.browser.harness import Server
from tests.streaming.test_incident_alerts import good_and_faulty
from tvgl.analysis.networks import edge_table
from tvgl.analysis.settings import Settings
from tvgl.data.examples.synthetic import global_shift
from tvgl.streaming.live_fit import LiveFit
from tvgl.streaming.replay import Replay

_DRAWN = """(id) => document.querySelector(`#${id} .js-plotly-plot`).data[0]"""


def shifting():
    """Forty slices of ten rows, with a shift at row 200."""
    table = global_shift(1, slices=40).table
    table.columns = [f"<b>{name}</b>" for name in table.columns]
    table.attrs["marks"] = [{"time": 120, "label": "Restart"}]
    return table


def drawn_edges(explorer):
    return {ends: edge["weight"] for ends, edge in explorer.edges("live-network").items()}


def replay_to_the_end(page, explorer):
    visit(page, f"/live{stored(shifting())[1:]}")
    explorer.choose("live-speed", "100 slices a second")
    page.keyboard.press("Escape")  # The menu stays open if that was its value.
    expect(page.locator("#live-state")).to_have_text("Finished")


def test_a_replay_raises_its_alert_and_can_be_scrubbed_left_and_played_again(page, explorer):
    replay_to_the_end(page, explorer)
    session = page.evaluate("tvgl.page.state.session")
    expect(page.locator("#live-banner")).to_contain_text("Shift: Row 200")
    expect(page.locator("#live-alerts .alert")).to_have_count(1)
    assert page.title().startswith("Shift")

    source = Replay(shifting(), Settings(10, "none"), [])
    fit = LiveFit(source.outline, 10, [])
    *_, last = (fit.observe(rows, []) for rows in source.take(40, []))
    edges = edge_table(last.networks[-1], fit.names)
    expected = {(e.source, e.target): e.partial_correlation for e in edges.itertuples()}
    assert expected and drawn_edges(explorer) == pytest.approx(expected, abs=2e-4)
    expect(page.locator("#live-edges tbody tr").first).to_contain_text(edges["source"][0])
    page.wait_for_function(f"() => ({_DRAWN})('live-heatmap').z[0].length === 40")
    page.wait_for_function(f"() => ({_DRAWN})('live-deviation').y.length === 40")
    deviation = page.evaluate(_DRAWN, "live-deviation")["y"]
    assert abs(deviation.index(max(deviation)) - 20) <= 1
    expect(page.locator("#live-deviation")).to_contain_text("Restart")
    assert_accessible_and_whole(page)

    label, newest = page.locator("#live-time-label"), drawn_edges(explorer)
    places = explorer.positions("live-network")
    explorer.press("Go there")
    expect(label).to_have_text("Row 200")
    explorer.press("Dismiss")
    expect(page.locator("#live-banner")).to_contain_text("Watching")
    page.keyboard.press("Shift+ArrowLeft")
    expect(label).to_have_text("Row 100")
    assert drawn_edges(explorer).keys() != newest.keys()
    explorer.press("Go to the newest")
    assert drawn_edges(explorer) == newest and explorer.positions("live-network") == places
    explorer.drag_slider("live-time", 0)
    expect(label).to_have_text("Row 0")
    plot = page.locator("#live-heatmap .nsewdrag").bounding_box()
    middle = plot["x"] + plot["width"] * 30.5 / 40, plot["y"] + plot["height"] * 0.45
    page.mouse.move(*middle)
    expect(page.locator("#live-heatmap .hovertext")).to_contain_text("<b>x")
    page.mouse.click(*middle)
    expect(label).to_have_text("Row 300")

    explorer.press("Open history in Explore")
    explorer.wait_for_query(t=30, window=10)
    expect(explorer.time).to_have_text("Row 300")
    assert page.title() == "TVGL"
    page.go_back()
    expect(label).to_have_text("Row 300")
    page.go_forward()
    page.get_by_role("link", name="Live").click()
    expect(label).to_have_text("Row 300")
    page.reload()
    expect(label).to_have_text("Row 300")
    for _ in range(2):  # to the end, and then from the start
        explorer.press("Play")
        expect(page.locator("#live-state")).to_have_text("Finished")
    assert page.evaluate("tvgl.page.state.session") == session
    expect(page.locator("#live-alerts .alert")).to_have_count(1)
    expect(page.locator("#live-banner")).to_contain_text("Watching")  # It stays dismissed.


def test_pause_holds_the_stream_and_a_setting_begins_it_again(page, explorer):
    visit(page, "/live?data=stocks-long&window=W")
    status = page.locator("#live-status")
    expect(status).to_contain_text("20 signals")
    expect(page.locator("#live-penalty")).to_contain_text("A few edges change")  # as in Explore
    explorer.press("Pause")
    page.wait_for_function("() => !tvgl.openQuestions.size")
    count = page.evaluate("tvgl.page.state.stream.count")
    page.evaluate("tvgl.page.moveTo(Infinity)")
    page.keyboard.press("ArrowRight")
    expect(status).to_contain_text(f"Slice {count + 1} of {count + 1} ")
    expect(page.locator("#live-state")).to_have_text("Paused")

    explorer.type_value("live-lam", "much")
    expect(page.locator("#live-error")).to_contain_text("λ must be a number")
    expect(status).to_contain_text(f"Slice {count + 1} of {count + 1} ")
    explorer.type_value("live-lam", "90.0")
    expect(page.locator("#live-edges")).to_contain_text("A lower λ")
    expect(page.locator("#live-error")).to_be_hidden()
    session = page.evaluate("tvgl.page.state.session")
    visit(page, "/live?data=stocks-long&window=W")  # as the navigation's link has it
    expect(status).to_contain_text("λ 90,")
    page.reload()
    expect(status).to_contain_text("λ 90,")
    assert page.evaluate("tvgl.page.state.session") == session


def test_a_replay_is_checked_against_good_data_that_was_opened_before(page, explorer):
    good, run = good_and_faulty()
    good.attrs["title"] = "A good run"
    explorer.open(f"{stored(good)}&window=100&lam=0.2&beta=1")
    visit(page, f"/live{stored(run)[1:]}&window=50")
    explorer.choose("live-reference", "A good run")
    expect(page.locator("#live-banner")).to_contain_text("Incident: 1 Jan 2024 00:15:55")
    expect(page.locator("#live-alerts .alert")).to_have_count(3)
    expect(page.locator("#live-alerts .over")).to_contain_text("Now over: a ")
    explorer.press("Dismiss")
    expect(page.locator("#live-banner")).to_contain_text("1 incident open")


def test_a_growing_file_is_followed_through_truncation_and_a_restart(
    page, explorer, context, tmp_path, console_errors
):
    header, *rows = shifting().rename_axis("step").to_csv().splitlines(keepends=True)
    path, status = tmp_path / "feed.csv", page.locator("#live-status")
    path.write_text(header)
    with Server("--follow", path) as server:
        page.goto(f"{server.url}/live?data=stocks&window=W")
        expect(page.locator("#live-progress")).to_have_text("Waiting for rows")
        with path.open("a") as file:
            file.write("".join(rows[:149]) + rows[149][:30])
        expect(status).to_contain_text("Slice 14 of 14")
        expect(page.locator("#live-state")).to_have_text("Live")
        with path.open("a") as file:
            file.write(rows[149][30:] + "not a row\n")
        expect(status).to_contain_text("Slice 15 of 15")
        expect(page.locator("#live-alerts")).to_have_text("None so far.")
        path.write_text(header + "".join(rows[150:300]))
        expect(page.locator("#live-banner")).to_contain_text("Shift: Row 200")
        expect(status).to_contain_text("Slice 30 of 30")
        expect(page.locator("#live-notes")).to_contain_text("truncated")
        expect(page.locator("#live-notes")).to_contain_text("not a row")
        path.rename(tmp_path / "moved.csv")
        expect(page.locator("#live-state")).to_have_text("File gone")
        expect(page.locator("#live-banner")).to_contain_text("The file is gone")
        (tmp_path / "moved.csv").rename(path)
        explorer.press("Open history in Explore")
        explorer.wait_for_query(t=29)
        notes = page.locator("#notes").text_content()
        assert "not a row" in notes and "judged from the first" not in notes
        expect(page.locator("#dataset")).to_contain_text("feed.csv, up to 299")
        page.go_back()
        explorer.press("Play")
    with Server("--follow", path, port=server.port):
        expect(page.locator("#live-notes")).to_contain_text("begun again")
        expect(status).to_contain_text("Slice 15 of 15")
        page.close()
    console_errors[:] = [error for error in console_errors if "net::ERR_" not in error]
