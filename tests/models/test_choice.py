import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import tvgl
from benchmarks.accuracy.problems import PROBLEMS
from benchmarks.accuracy.simulated_market import simulated_market
from benchmarks.accuracy.unchanging import pegged

SET = {"lam": 0.3, "beta": 3.0}


def random_walks():
    return 1_000 + np.cumsum(np.random.default_rng(0).normal(size=(600, 5)), axis=0)


@pytest.mark.parametrize(
    ("model", "make"),
    [
        ("markets", lambda: tvgl.example("stocks")),
        ("markets", lambda: tvgl.example("stocks").to_numpy()),
        ("markets", lambda: simulated_market(0, 12).table.to_numpy()),
        ("markets", lambda: simulated_market(0, 12, factors=0).table),
        ("markets", lambda: simulated_market(0, 12, factors=0, crisis=1, garch="each").table),
        ("sensors", lambda: tvgl.example("car")),
        ("sensors", lambda: PROBLEMS["AR(1)"](0).table),
        ("sensors", random_walks),
        ("paper", lambda: tvgl.example("global-shift")),
        ("paper", lambda: tvgl.example("local-shift")),
    ],
)
def test_auto_says_what_it_chose_and_the_paper_s_model_names_a_better_one(model, make):
    table = make()
    chosen, default = tvgl.fit(table, model="auto", **SET), tvgl.fit(table, **SET)
    assert (chosen.settings.model, default.settings.model) == (model, "paper")
    assert any(f"Chose the model {model}, because" in note for note in chosen.notes)
    assert np.array_equal(chosen.precision, tvgl.fit(table, model=model, **SET).precision)
    warnings = [note for note in default.notes if "may mislead" in note]
    assert [f"The model {model}" in note for note in warnings] == [True] * (model != "paper")


def test_a_setting_that_the_model_does_not_use_is_noted():
    notes = tvgl.fit(tvgl.example("car"), model="auto", factors=2, **SET).notes
    assert "The model sensors has no use for the setting factors." in notes


def test_the_papers_model_names_the_signals_that_events_leave_out():
    table = tvgl.example("car").assign(ticks=np.arange(600.0), mode=np.arange(600) // 400)
    result = tvgl.fit(table, "10s", lam=0.3, beta=1)
    (note,) = [note for note in result.notes if note.startswith("Events are not looked for")]
    assert ": ticks." in note and {"ticks", "mode"} < set(result.names)


def chosen(table):
    result = tvgl.fit(table, model="auto", **SET)
    return result.settings.model, " ".join(result.notes)


def test_a_unit_or_a_coarse_reading_tells_a_wandering_sensor_from_a_price():
    daily = pd.DataFrame(random_walks(), pd.date_range("2020", periods=600))
    assert chosen(daily)[0] == "markets"
    model, notes = chosen(daily.add_suffix(" [hPa]"))
    assert model == "sensors" and "likely" not in notes
    minutes = (daily / 4).round().set_axis(pd.date_range("2020", periods=600, freq="min"))
    model, notes = chosen(minutes)
    assert model == "sensors" and "likely" not in notes


def test_signals_that_move_together_but_have_memory_are_no_market():
    noise = np.random.default_rng(0).normal(size=(400, 9))
    assert chosen(lfilter([1], [1, -0.4], noise[:, 1:] + noise[:, :1], axis=0))[0] == "sensors"


def test_hourly_bars_are_prices_beside_their_indicators():
    close = pd.Series(random_walks()[:, 0], pd.date_range("2023", periods=600, freq="h"))
    bars = pd.DataFrame({"open": close.shift(), "close": close})
    bars = bars.assign(**{f"mean {k}": close.rolling(k).mean() for k in (10, 20, 40)})
    assert chosen(bars)[0] == "markets"


def test_a_speed_that_only_rises_is_no_counter():
    table = pd.DataFrame(np.abs(np.diff(random_walks(), axis=0)).cumsum(axis=0)).add_prefix(
        "wheel "
    )
    assert "Running totals" in chosen(table)[1]
    table.attrs["units"] = dict.fromkeys(table, "m/s")
    assert "Running totals" not in chosen(table)[1]


def test_filled_weekends_are_named_and_left_out():
    table = tvgl.example("stocks")
    filled = tvgl.fit(table.asfreq("D").ffill(), "M", model="auto", **SET)
    assert any("such as weekends" in note for note in filled.notes)
    assert np.allclose(filled.precision, tvgl.fit(table, "M", model="auto", **SET).precision)


def test_a_peg_is_set_aside_and_is_no_stale_price():
    model, notes = chosen(pegged(0))
    assert model == "markets" and "pegs, which hardly ever move: fixed" in notes
    assert "stale" not in notes
