import re

import numpy as np
import pandas as pd
import pytest

import tvgl
from tvgl.figures import placement
from tvgl.figures.charts import time_axis
from tvgl.figures.findings import event_rows, shock_rows
from tvgl.figures.lanes import lanes_figure, most_changed, round_ticks, thinned


def test_a_million_rows_are_thinned_without_losing_a_spike():
    values = np.random.default_rng(0).normal(size=1_000_003)
    spikes = [5, 400_000, 400_001, 1_000_001]
    values[spikes] = 9, -9, 8, 7
    kept = thinned(values)
    assert len(kept) <= 1002
    assert set(spikes) < set(kept)


def test_a_zoomed_lane_holds_every_row_in_view():
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(20_000, 2)), columns=["a", "b"])
    result = tvgl.fit(table, 1000, "none", lam=0.1, beta=1)
    recorded = lanes_figure(time_axis(result, [5000, 5400]), result, ["a", "b"])["data"][0]
    assert recorded["x"] == list(range(4999, 5401))
    assert recorded["y"].tolist() == table["a"][4999:5401].tolist()
    assert set(recorded["customdata"]) == {4, 5}


@pytest.mark.parametrize("ends", [(0, 4.3), (-470, 310), (1e9, 1e9 + 0.5), (0.0021, 0.0029)])
def test_a_lane_has_two_ticks_that_are_inside_it_and_apart(ends):
    low, high = round_ticks(*ends)
    assert ends[0] < low < high <= ends[1] and high - low >= 0.39 * (ends[1] - ends[0])


def test_without_a_choice_the_lanes_lead_with_the_node_that_rewired():
    result = tvgl.fit(tvgl.example("local-shift"), 100, "none", "node", lam=0.1, beta=1)
    assert most_changed(result)[0] == most_changed(result, 5)[0] == "x0"


def test_an_event_is_shown_in_the_first_slice_that_lies_mostly_after_it():
    result = tvgl.fit(tvgl.example("global-shift"), 100, "none", lam=0.1, beta=1)
    events = {"time": [110, 190, 270], "end": [np.nan, np.nan, 290], "signals": [("x3",)] * 3}
    rows = event_rows(result, pd.DataFrame(events).assign(type="level", text="", p_value=0.0))
    assert [(row["t"], row["last"]) for row in rows] == [(1, None), (2, None), (2, 2)]
    assert rows[2]["when"] == "Row 270 to Row 290"


def test_a_change_of_the_network_shows_the_correlations_that_its_sentence_gives():
    result = tvgl.fit(tvgl.example("global-shift"), 50, "none", lam=0.1, beta=1)
    (event,) = event_rows(result, result.events(workers=1))
    _, plain, net, *_ = lanes_figure(time_axis(result), result, [], event["link"])["data"]
    said = [float(text) for text in re.findall(r"[+-]\d\.\d+", event["text"].replace("−", "-"))]
    assert event["type"] == "network"
    drawn = np.append(plain["y"], net["y"]).reshape(4, -1).mean(1)
    assert drawn == pytest.approx(said, abs=0.1)


def test_a_ties_plain_correlation_keeps_the_market_that_the_net_one_is_without():
    prices = tvgl.example("stocks")
    result = tvgl.fit(prices, "Q", model="markets", lam=0.2, beta=1)
    edge = {"source": result.signals.index("AAPL"), "target": result.signals.index("XOM"), "lag": 0}
    _, plain, net, *_ = lanes_figure(time_axis(result), result, [], edge)["data"]
    returns = np.log(prices).diff().loc["2020-01":"2020-03"]
    assert plain["y"][8] == pytest.approx(returns["AAPL"].corr(returns["XOM"]), abs=1e-5)
    assert net["y"][8] < plain["y"][8] - 0.5


def test_a_set_point_outside_the_network_has_a_lane_with_a_dot_at_its_shock():
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(400, 2)), columns=["a", "b"])
    table["load"] = np.repeat([40.0, 95.0], [230, 170])
    result = tvgl.fit(table, 50, model="sensors", lam=0.1, beta=1)
    (shock,) = shock_rows(result, result.shocks())
    assert (shock["nodes"], shock["t"]) == ([], 4)
    marked = [shock | {"number": 7}]
    line, dots, *_ = lanes_figure(time_axis(result), result, ["load"], shocks=marked)["data"]
    assert (line["name"], dots["x"], dots["y"].tolist(), dots["meta"]) == ("load", [230], [95], [7])


def test_groups_of_any_size_get_places_that_are_apart():
    for sizes in ([70], [1] * 70, [68, 1, 1], [5, 5, 5]):
        groups = np.repeat(np.arange(len(sizes)), sizes)
        places = placement.place(np.eye(len(groups)), groups)
        apart = np.linalg.norm(places[:, None] - places, axis=2) + np.eye(len(groups))
        assert apart.min() > 0.02
