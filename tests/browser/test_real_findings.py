"""Known happenings in real files, within three clicks and with no setting changed."""

import json
import re

import numpy as np
from playwright.sync_api import expect

import tvgl
from tests.browser.explorer import visit

TURNS = [(39.1, 44.8), (64.7, 68.6), (119.8, 125.3), (151.5, 155.6)]


def open_file(explorer, path):
    """This takes the first click."""
    visit(explorer.page, "/data")
    explorer.page.set_input_files("#data-file", path)
    expect(explorer.page.locator("#data-title")).to_contain_text(path.name)
    explorer.page.click("#data-go")
    findings = explorer.settle().page.evaluate("tvgl.page.state.events")
    return [finding for finding in findings if finding["type"] != "shock"]


def show(explorer, number):
    """The second click. Returns the lanes' names."""
    explorer.page.locator(".event").nth(number).click()
    explorer.wait_for_query(event=number)
    return explorer.plot("series", "plot.data.map((trace) => trace.name)")


def test_the_merger_of_amd_and_xilinx_among_489_stocks(explorer, page, outside_data):
    events = open_file(explorer, outside_data / "stocks/sp500_2018_2021.csv.gz")
    pair = {list(explorer.positions()).index(name) for name in ("AMD", "XLNX")}
    number = next(n for n, event in enumerate(events) if set(event["nodes"]) == pair)
    assert number < 10
    assert {"Correlation", "AMD", "XLNX"} < set(show(explorer, number))
    expect(page.locator("#headline")).to_contain_text("2020")
    assert {"AMD", "XLNX"} == explorer.nodes_with("lit") < explorer.nodes_with("named")
    assert explorer.edges()["AMD", "XLNX"]["weight"] > 0.2


def test_the_fall_of_the_franc_is_the_first_thing_seen(explorer, page, outside_data):
    open_file(explorer, outside_data / "markets/ecb_2010_2019.csv.gz")
    expect(page.locator("#headline")).to_contain_text("15 Jan 2015")
    expect(page.locator("#headline h2")).to_contain_text("CHF fell 14.4%, alone")
    assert explorer.nodes_with("lit") == {"CHF"}


def test_a_turn_in_the_raw_drive_with_the_steering_beside_it(explorer, outside_data):
    events = open_file(explorer, outside_data / "car/openxc_drive.trace")
    explorer.press("Events")
    steering = list(explorer.positions()).index("steering_wheel_angle")
    number = next(
        number
        for number, event in enumerate(events)
        if steering in event["nodes"][:3]
        and any(start - 2 <= event["position"] <= end for start, end in TURNS)
    )
    assert "steering_wheel_angle" in show(explorer, number)


def test_the_turning_regime_of_the_raw_drive_with_its_network(explorer, page, outside_data):
    open_file(explorer, outside_data / "car/openxc_drive.trace")
    for part in ("network", "time-slider", "deviation", "heatmap", "lam-slider", "beta-slider"):
        expect(page.locator(f"#{part}")).to_be_in_viewport(ratio=0.99)
    expect(page.locator("#export-png")).to_be_in_viewport(ratio=1)
    expect(page.locator("#regimes")).to_be_visible()
    state = page.evaluate("({...tvgl.page.state.regimes, ...tvgl.page.state.clock})")
    slices = np.searchsorted(state["positions"], np.mean(TURNS, axis=1), "right") - 1
    (turning,) = {state["bySlice"][t] for t in slices}
    page.locator(".regime").nth(turning).click()
    explorer.wait_for_query(regime=turning)
    expect(page.locator("#headline h2")).to_contain_text("steering_wheel_angle")
    assert list(explorer.edges()) == [("accelerator_pedal_position", "powertrain_torque")]
    shaded = explorer.plot("series", "plot.layout.shapes.filter(({name}) => name === 'visit')")
    assert all(any(v["x0"] < (a + b) / 2 < v["x1"] for v in shaded) for a, b in TURNS)


def test_the_bearing_that_failed_first(explorer, page, outside_data):
    open_file(explorer, outside_data / "labelled/bearings.csv.gz")
    explorer.press("Check")
    explorer.drag(*(explorer.plot_point("heatmap", t, 1) for t in (0, 20)))
    expect(page.locator("#headline h2")).to_contain_text("Bearing 1 reads")
    expect(page.locator("#headline b")).to_contain_text(re.compile("^16 Feb 2004"))
    assert explorer.settle().nodes_with("lit") == {"Bearing 1"}


def test_the_fault_in_a_run_of_a_water_pump(explorer, outside_data):
    path = outside_data / "labelled/skab/valve1_2.csv.gz"
    labels = json.loads((path.parent / "labels.json").read_text())
    fault = tvgl.read(path).index[labels[path.name][0]].timestamp() * 1000
    events = open_file(explorer, path)
    number = next(n for n, event in enumerate(events) if abs(event["position"] - fault) <= 30_000)
    assert number < 5
    assert "Volume Flow RateRMS" in show(explorer, number)
