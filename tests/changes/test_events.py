import re
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import tvgl
from benchmarks.accuracy.events import (
    UNCHANGING,
    decomposed,
    events_of,
    recurring_networks,
    recurring_steps,
    recurring_tie,
    sensors,
)
from benchmarks.accuracy.simulated_market import simulated_market
from tvgl.changes.compare import compare_periods
from tvgl.changes.events import COLUMNS
from tvgl.data.examples.synthetic import local_shift

QUICK = {"lam": 0.3, "beta": 1.0, "workers": 1}


def only(events):
    assert len(events) == 1, list(events["text"])
    return events.iloc[0]


def stepped(seed=1, rows=600, at=333):
    table = sensors(seed, 0.8, signals=4, rows=rows)
    table.loc[at:, "x2"] += 5
    return table


def tied(seed, start, stop, signals=6):
    table = sensors(seed, signals=signals)
    table.loc[start : stop - 1, "x4"] = 0.9 * table["x1"] + 0.44 * table["x4"]
    return table.apply(lambda column: lfilter([1.0], [1.0, -0.7], column))


def test_a_step_is_dated_to_the_row_and_told_in_its_own_units():
    table = 10 * stepped() + 1000
    table.index = pd.date_range("2024-03-01", periods=600, freq="min", tz="Europe/Berlin")
    table.attrs["units"] = {"x2": "kPa"}
    event = only(events_of(table))
    assert (event["time"], event["type"], event["signals"]) == (table.index[333], "level", ("x2",))
    before, after = table["x2"].iloc[:333].mean(), table["x2"].iloc[333:].mean()
    assert event["text"] == f"x2 rose from {before:,.0f} kPa to {after:,.0f} kPa on average."
    assert event["end"] is pd.NaT


def test_a_change_that_reverts_is_one_episode():
    table = stepped()
    table.loc[450:, "x2"] -= 5
    event = only(events_of(table))
    assert (event["time"], event["end"]) == (333, 450)
    assert event["text"].endswith(", until row 450.")


def test_a_step_that_takes_many_rows_is_found_in_a_coarse_signal_that_wanders():
    table = sensors(4, signals=4)
    closing = np.interp(np.arange(1000), [400, 450, 700, 750], [0, -2, -2, 0])
    table["x1"] = (32 + closing + 0.4 * table["x1"] + 0.15 * sensors(5, 0.97)["x0"]).round()
    event = only(events_of(table))
    assert (event["type"], event["signals"]) == ("level", ("x1",))
    assert 400 <= event["time"] <= 450 and 700 <= event["end"] <= 750


def test_a_daily_cycle_is_no_event_but_its_stopping_is():
    table = 0.2 * sensors(2, 0.5, signals=3, rows=1500)
    table["x0"] += np.arange(1500) % 96 < 40
    table.loc[:1055, "x1"] += np.arange(1056) % 96 > 50
    event = only(events_of(table))
    assert event["signals"] == ("x1",) and abs(event["time"] - 1056) <= 55


def test_an_angle_is_told_as_it_was_read():
    table = stepped()
    table["x2"] = (350 + 12 * table["x2"]) % 360
    words = only(events_of(table))["text"].split()
    assert words[:3] == ["x2", "turned", "from"]
    assert [float(words[3]), float(words[5])] == pytest.approx([350, 50], abs=5)


def test_restless_sensors_are_told_by_their_steps_and_not_by_where_they_wandered():
    steps = sensors(3, signals=6)
    steps.loc[500:559] *= 4
    event = events_of(steps.cumsum()).iloc[0]
    assert event["text"].startswith("Volatility rose in all 6 signals: the row-to-row steps in")


def test_one_happening_in_two_signals_is_one_row_and_two_happenings_are_two():
    table = stepped()
    table.loc[400:, ["x0", "x3"]] *= [4, 8]
    level, noise = events_of(table).sort_values("time").itertuples()
    assert (level.time, level.signals) == (333, ("x2",))
    assert (noise.type, noise.signals) == ("volatility", ("x3", "x0"))
    assert abs(noise.time - 400) <= 5


def test_a_sensor_that_sticks_is_a_fall_in_its_swings_and_breaks_no_tie():
    table = tied(2, 0, 1000)
    table.loc[600:, "x4"] = table["x4"].mean()
    event = only(events_of(table))
    assert (event["type"], event["signals"]) == ("volatility", ("x4",))
    assert abs(event["time"] - 600) <= 2 and "shrank" in event["text"]


def test_a_tie_that_forms_and_breaks_names_its_two_signals():
    event = only(events_of(tied(3, 300, 650)))
    assert (event["type"], event["signals"]) == ("tie", ("x1", "x4"))
    assert abs(event["time"] - 300) <= 10 and abs(event["end"] - 650) <= 10
    assert "formed" in event["text"]


def test_a_rewired_node_leads_its_change_of_network():
    event = only(events_of(local_shift(1).table))
    assert (event["type"], event["signals"][0]) == ("network", "x0")
    assert event["node"] == "x0" and re.match("x0 rewired, and left .*, and joined", event["text"])
    assert abs(event["time"] - 500) <= 10


def test_a_crisis_and_a_new_network_are_told_apart():
    market = simulated_market(1, 12, change=300)
    events = events_of(market.table).set_index("type")
    assert sorted(events.index) == ["network", "volatility"]
    times = [*events.loc["volatility", ["time", "end"]], events.loc["network", "time"]]
    assert market.table.index.get_indexer(times) == pytest.approx([600, 750, 300], abs=12)


def test_a_factor_that_takes_over_at_the_same_volatility_is_comovement():
    random = np.random.default_rng(0)
    share = np.where(np.arange(1000) < 500, 0.15, 0.7)[:, None]
    factor, rest = np.split(random.standard_normal((1000, 21)), [1], axis=1)
    returns = 0.01 * (np.sqrt(share) * factor + np.sqrt(1 - share) * rest)
    event = events_of(pd.DataFrame(returns)).iloc[0]
    assert event["type"] == "comovement" and abs(event["time"] - 500) <= 15


def test_unchanging_data_of_every_kind_seldom_has_an_event():
    def alarms(name, seeds):
        return sum(not events_of(UNCHANGING[name](seed)).empty for seed in seeds)

    first = {name: alarms(name, range(3)) for name in UNCHANGING}
    assert sum(first.values()) <= 0.08 * 3 * len(first), first
    # The sum would hide one kind that is always wrong, so any alarm earns that kind 20 fresh runs.
    # More than 3 come once in 60 at a true rate of 5%, and 9 times in 10 at 30%.
    again = {name: alarms(name, range(3, 23)) for name, count in first.items() if count}
    assert max(again.values(), default=0) <= 3, again


@pytest.mark.parametrize(
    "scored",
    [
        partial(recurring_tie, count=12),
        partial(recurring_networks, count=8),
        partial(recurring_steps, 4, 0.5, count=60),
    ],
)
def test_changes_that_recur_do_not_hide_each_other(scored):
    assert scored(0)["F1"] >= 0.9


def test_a_trend_that_turns_is_told_by_its_slopes():
    table = sensors(0, 0.5, signals=3, rows=300).set_axis(pd.date_range("2023", periods=300))
    table["x1"] += np.interp(np.arange(300), [0, 170, 300], [0, -34, 5])
    event = only(events_of(table))
    assert (event["type"], event["shape"], event["signals"]) == ("level", "trend", ("x1",))
    assert abs(event["time"] - table.index[170]).days <= 10
    assert "from falling to rising" in event["text"] and event["text"].endswith("a day.")
    assert numbers_in(event["text"].partition(":")[2]) == pytest.approx([-0.2, 0.3], abs=0.02)


def test_a_set_point_that_steps_is_an_event_though_it_is_not_in_the_network():
    table = sensors(0, 0.7, signals=2, rows=200).assign(load=np.where(np.arange(200) < 120, 40, 95))
    result = tvgl.fit(table, model="auto", **QUICK)
    event = only(result.events())
    assert "load" not in result.names
    assert (event["time"], event["text"]) == (120, "load rose from 40 to 95 on average.")


def test_a_slowly_sampled_direction_is_not_led_through_south():
    table = sensors(0, 0.8, signals=3, rows=900)
    table["x2"] = (15 * table["x2"] % 360).where(np.arange(900) % 3 == 0)
    assert events_of(table).empty
    assert np.nanstd(decomposed(table).readings.in_own_units[:, 2]) < 20


def test_two_factors_that_come_to_move_together_are_named():
    random = np.random.default_rng(0)
    shares, bonds = random.standard_normal((2, 1500, 1))
    bonds = bonds + np.where(np.arange(1500) < 900, -0.5, 0.4)[:, None] * shares
    returns = np.hstack([shares] * 8 + [bonds] * 8) + 0.5 * random.standard_normal((1500, 16))
    names = [f"{kind} {k}" for kind in ("share", "bond") for k in range(8)]
    table = pd.DataFrame(
        np.exp(0.01 * returns.cumsum(0)), pd.bdate_range("2016", periods=1500), names
    )
    event = events_of(table).iloc[0]
    assert event["type"] == "comovement" and "came to move together" in event["text"]
    assert {name[:4] for name in event["signals"][:2]} == {"shar", "bond"}
    assert abs(table.index.get_loc(event["time"]) - 900) <= 30


def test_lists_nest_and_no_seed_decides_them():
    result = tvgl.fit(tvgl.example(), **QUICK)
    every = result.events(0.2)
    assert every["p_value"].max() > 0.005 and every["p_value"].min() < 1e-5
    for alpha, seed in ((0.05, 1), (0.001, 2), (1e-5, 3)):
        again = tvgl.fit(tvgl.example(), **QUICK).events(alpha, seed)
        assert list(again["text"]) == list(every["text"][every["p_value"] <= alpha])


def test_the_sure_are_ranked_by_size():
    table = sensors(0, 0.5, signals=4, rows=3000)
    table.loc[1500:, "x0"] += 2
    table.loc[2900:, "x1"] += 6
    table.loc[700:, "x2"] += 4
    events = events_of(table)
    assert list(events["signals"]) == [("x1",), ("x2",), ("x0",)]
    assert list(events["size"]) == pytest.approx([6, 4, 2], rel=0.15)


def numbers_in(text):
    found = re.findall(r"(?<![\w.])[−+±]?\d[\d,]*\.?\d*(?!\w)", text)
    return [float(re.sub("[,±]", "", each).replace("−", "-")) for each in found]


@pytest.mark.parametrize("seed", range(4))
def test_every_number_in_a_sentence_comes_from_the_rows_that_it_names(seed):
    random = np.random.default_rng(seed)
    table = tied(seed, 0, random.integers(300, 700))
    for name in ("x0", "x2", "x0", "x3"):
        start = random.integers(100, 900)
        rows = slice(start, start + random.choice([60, 200, 1000]))
        table.loc[rows, name] = table.loc[rows, name] * random.choice([1, 4]) + random.choice(
            [0, 15]
        )
    events = events_of(table)
    assert len(events) >= 3
    for event in events.itertuples():
        since = re.search(r"from row (\d+)", event.text)
        stop = re.search(r"(?:until|up to) row (\d+)", event.text)
        sides = (
            table[int(since[1]) if since else 0 : event.time],
            table[event.time : int(stop[1]) if stop else None],
        )
        said = numbers_in(re.sub(r"row \d+|\d+ others|\d+ signals|\d+ of", "", event.text))
        if event.type in ("tie", "network"):
            first, second = re.search(
                r"(?:between|correlation of) (x\d) and (x\d)", event.text
            ).groups()
            spans = [(side.index[0], side.index[-1]) for side in sides]
            pairs = compare_periods(decomposed(table), *spans).set_index(["source", "target"])
            net = pairs.loc[tuple(sorted((first, second))), ["before", "after"]]
            true = [*(side[first].corr(side[second]) for side in sides), *net]
        else:
            own = [side[event.signals[0]] for side in sides]
            own = [side.diff() for side in own] if "row-to-row" in event.text else own
            true = [side.mean() if event.type == "level" else side.std(ddof=0) for side in own]
        assert said == pytest.approx(true, abs=max(0.051 * abs(true[1] - true[0]), 0.0051)), (
            event.text
        )


def test_glitches_holes_and_slow_instruments_are_no_events():
    table = sensors(5, 0.9)
    table.loc[[100, 500, 501], "x0"] = 500
    table.loc[300:420, "x1"] = np.nan
    table.loc[:700, "x2"] = np.nan
    table["x3"] = np.repeat(table["x3"].to_numpy()[::5], 5)
    assert events_of(table).empty


def test_nothing_is_found_across_a_seam_between_runs():
    runs = [sensors(6, 0.8, signals=4, rows=300), 3 * sensors(7, 0.8, signals=4, rows=300) + 20]
    runs[1].loc[150:, "x1"] += 20
    table = pd.concat([run.assign(run=name) for name, run in zip("ab", runs, strict=True)])
    event = only(tvgl.fit(table.reset_index(drop=True), **QUICK).events())
    assert event["signals"] == ("x1",) and 450 <= event["time"] <= 470


def test_a_level_that_drifts_unseen_across_a_long_gap_is_no_event():
    assert events_of(sensors(8, signals=4, rows=5000).cumsum().drop(range(300, 4700))).empty


def test_a_steady_signal_that_steps_during_a_gap_is_an_event():
    event = only(events_of(stepped().drop(range(300, 360))))
    assert (event["time"], event["signals"]) == (360, ("x2",))


def test_the_list_depends_on_neither_the_fit_nor_who_runs_it():
    table = tied(3, 300, 1000)
    table.loc[700:, "x0"] += 8
    fractions = []
    first = tvgl.fit(table, **QUICK).events(progress=lambda done, _: fractions.append(done))
    other = tvgl.fit(table, 50, penalty="l1", lam=0.05, beta=9.0, model="auto", lags=1)
    pd.testing.assert_frame_equal(first, other.events(workers=2))
    assert sorted(first["type"]) == ["level", "tie"]
    assert fractions == sorted(fractions) and fractions[-1] == 1


def test_a_search_can_be_cancelled_and_bad_arguments_are_refused():
    result = tvgl.fit(stepped(), **QUICK)
    with pytest.raises(tvgl.Cancelled):
        result.events(cancel=lambda: True)
    for bad in ({"alpha": 0}, {"alpha": "5%"}, {"alpha": np.nan}, {"seed": -1}):
        with pytest.raises(tvgl.InputError, match=next(iter(bad))):
            result.events(**bad)
    assert only(result.events(alpha=1e-4))["p_value"] <= 1e-4


@pytest.mark.parametrize("rows", [3, 29, 31, 55, 70])
@pytest.mark.parametrize("model", ["sensors", "markets"])
def test_few_rows_give_an_empty_list(rows, model):
    events = tvgl.fit(sensors(0, signals=2, rows=rows), model=model, **QUICK).events()
    assert events.empty and tuple(events.columns) == COLUMNS


def test_the_crash_of_2020_leads_the_stock_examples_shocks_and_changes_its_network():
    result = tvgl.fit(tvgl.example(), model="auto", **QUICK)
    shock, events = result.shocks().iloc[0], result.events()
    assert shock["time"].strftime("%Y-%m") == "2020-03" and len(shock["signals"]) > 3
    assert events.query("type == 'network'")["time"].between("2020-02-20", "2020-03-16").any()


def test_shares_and_bonds_came_to_move_together(outside_data):
    events = events_of(tvgl.read(outside_data / "markets" / "funds.csv.gz"))
    texts = events["text"][events["time"].between("2021", "2022-12-31")]
    assert any(
        "SPY" in text and "TLT" in text and "came to move together" in text for text in texts
    )


def test_the_rigs_two_changes_of_cooler_are_lasting_steps(outside_data):
    steps = events_of(tvgl.read(outside_data / "labelled/rig/cycles.csv.gz")).query(
        "shape == 'step'"
    )
    for row in (732, 1464):
        assert (steps["type"] == "level")[(steps["time"] - row).abs() <= 5].any()


def test_mergers_are_the_clearest_ties_among_real_stocks(outside_data):
    prices = tvgl.read(outside_data / "stocks" / "sp500_2018_2021.csv.gz")
    mergers = {("AON", "WLTW"): "2020-03-09", ("AMD", "XLNX"): "2020-10-27"}
    chosen = {*prices.columns[::6], *(name for pair in mergers for name in pair)}
    ties = events_of(prices[sorted(chosen)]).query("type == 'tie'").head(4)
    dates = dict(zip(ties["signals"], ties["time"], strict=True))
    for pair, announced in mergers.items():
        assert abs(dates[pair] - pd.Timestamp(announced)).days <= 45


def test_each_turn_of_the_real_drive_names_the_steering(outside_data):
    events = events_of(tvgl.read(outside_data / "car" / "openxc_drive.trace"))
    steering = events["time"][["steering_wheel_angle" in names[:3] for names in events["signals"]]]
    for start, stop in ((39.1, 44.8), (64.7, 68.6), (119.8, 125.3), (151.5, 155.6)):
        assert steering.between(start - 2, stop).any()
    assert len(events) <= 40
    assert not any("fuel" in names[0] or "odometer" in names[0] for names in events["signals"][:5])
