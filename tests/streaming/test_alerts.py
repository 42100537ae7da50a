import numpy as np
import pandas as pd
import pytest

import tvgl
from benchmarks.streaming import alerts_in, gaussian, level_jump, sensors
from tvgl.data.examples.machine import machine_modes, simulated_machine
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


def test_a_faint_change_is_news_however_many_came_before_it():
    values = gaussian(0, 400)[:, :5]
    values[300:, 4] *= 2
    for column, row in enumerate(range(60, 300, 50)):
        values[row:, column % 4] += 30
    found = alerts(values, 50)
    assert [alert.onset for alert in found[:-1]] == list(range(60, 300, 50))
    assert (found[-1].node, found[-1].type) == ("4", "volatility")


def test_each_mode_of_a_machine_is_news_once_and_a_fault_between_them_still_is():
    table, modes = simulated_machine(), machine_modes()
    table.iloc[3_100:, 0] += 150  # six times the noise of a speed that ranges over 3,600
    found = [alert for _, alert in alerts_in(table[:3_150], 50, model="sensors")]
    firsts = [np.argmax(modes == mode) for mode in ("roughing", "finishing", "chatter")]
    steps = [alert for alert in found if alert.shape != "shock"]
    assert [alert.onset for alert in steps] == pytest.approx([*firsts, 3_100], abs=12)
    assert [alert.type for alert in steps[2:]] == ["network", "level"] and len(found) <= 5


def test_a_cycle_longer_than_a_search_is_learnt_and_hides_no_jump():
    values = sensors(0, 3_200)[:, :3]
    values[:, 0] += 30 * np.sin(np.arange(3_200) * 2 * np.pi / 700)
    values[3_100:, 0] += 12  # well within the cycle's range
    found = [alert.onset for _, alert in alerts_in(values, 50, 45, model="sensors")]
    assert found == [pytest.approx(3_100, abs=12)]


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
