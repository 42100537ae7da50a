import numpy as np
import pandas as pd
import pytest

import tvgl
from benchmarks.streaming import alerts_in, gaussian, level_jump, sensors
from tvgl.data.examples.synthetic import global_shift, local_shift
from tvgl.streaming.alerts import CALMER, LOUDER, STRUCTURE


def alerts(values, rows=10):
    return [alert for _, alert in alerts_in(values, rows, transform="none")]


@pytest.mark.parametrize(
    "kind", ["gaussian", "heavy", "autoregressive", "holes", "stuck", "copies"]
)
def test_unchanging_data_raises_no_alert(kind):
    values = (sensors if kind == "autoregressive" else gaussian)(3, 900)
    if kind == "heavy":
        values /= np.sqrt(np.random.default_rng(0).chisquare(4, (len(values), 1)))
    if kind == "holes":
        values[300:600, 2] = values[:200, 5] = np.nan
    if kind == "stuck":
        values[:, 4] = 0.1
    if kind == "copies":
        values[:] = values[:, :1]
    # Heavy tails have their shocks, which are facts and no change.
    assert [a for a in alerts(values, 50) if (kind, a.shape) != ("heavy", "shock")] == []


def test_a_daily_stream_tells_of_a_shock_on_its_day():
    returns = np.log(tvgl.example().iloc[:260, :6]).diff().iloc[1:]
    returns.iloc[250, 2] = -0.25
    ((raised, alert),) = alerts_in(returns, 1, 245, model="markets")
    assert (raised, alert.onset, alert.node) == (250, returns.index[250], returns.columns[2])
    assert (alert.type, alert.shape) == ("level", "shock")


@pytest.mark.parametrize("seed", range(2))
def test_a_global_shift_is_noticed_within_three_slices_and_only_once(seed):
    ((raised, alert),) = alerts_in(global_shift(seed, slices=60).table[:400], first=25)
    assert 30 <= raised <= 33 and abs(alert.slice - 30) <= 1
    assert (alert.kind, alert.type) == (STRUCTURE, "network") and len(alert.signals) >= 3


def test_a_local_shift_names_its_node():
    found = [alerts(local_shift(seed, slices=80).table[:550], 50) for seed in range(4)]
    assert [[(a.kind, a.node) for a in some] for some in found] == [[(STRUCTURE, "x0")]] * 4


def test_a_jump_in_level_is_told_as_the_list_of_events_tells_it():
    table = pd.DataFrame(level_jump(0)[:320, :4], columns=list("abcd"))
    stream = tvgl.Stream(standardise=True, alerts=True)
    for start in range(0, 320, 20):
        assert stream.alert is None
        stream.update(table[start : start + 20])
    event = tvgl.fit(table, 20, lam=0.3, beta=1).events().iloc[0]
    alert = stream.alert
    assert (alert.slice, alert.time, alert.kind, alert.node) == (15, None, STRUCTURE, "a")
    assert (alert.onset, alert.type, alert.signals) == (300, "level", ("a",))
    assert alert.text == event["text"]


def test_a_switch_that_has_hardly_flipped_yet_raises_no_alert():
    values = sensors(0, 300)[:, :3]
    values[:, 0] = np.arange(300) // 80 % 2
    assert alerts(values, 50) == []


def test_a_jump_soon_after_another_signal_s_is_told_too():
    values = sensors(0, 240)[:, :3]
    values[200:, 0] += 15 * values[:, 0].std()
    values[211:, 1] += 15 * values[:, 1].std()
    found = [alert for _, alert in alerts_in(values, 10, first=20, transform="none")]
    assert [(alert.onset, alert.node) for alert in found] == [(200, "0"), (211, "1")]


def test_after_a_run_of_alerts_only_a_clear_change_is_news():
    values = gaussian(0, 400)[:, :5]
    values[300:, 4] *= 2
    assert [alert.node for alert in alerts(values, 50)] == ["4"]
    for column, row in enumerate(range(60, 300, 50)):
        values[row:, column % 4] += 30
    assert [alert.onset for alert in alerts(values, 50)] == list(range(60, 300, 50))


def test_volatility_is_told_from_structure_and_its_end_is_told_too():
    values = gaussian(0, 700)
    values[300:600] *= 2
    rise, fall = alerts(values, 25)
    assert [(a.slice, a.kind) for a in (rise, fall)] == [(12, LOUDER), (24, CALMER)]
    assert fall.text.startswith("Now over: Volatility rose")


@pytest.mark.parametrize("rows", [1, 200, 1000])
def test_slices_of_any_size_raise_alerts(rows):
    half = max(150 // rows, 2)
    (alert,) = alerts(global_shift(1, slices=2 * half, rows=rows).table, rows)
    assert abs(alert.onset - half * rows) <= 10
