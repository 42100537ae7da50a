import numpy as np
import pytest
from scipy.signal import lfilter

from tvgl.data.examples.synthetic import global_shift, local_shift
from tvgl.streaming.alerts import CALMER, LOUDER, STRUCTURE, ShiftDetector


def alerts_in(values, rows=10):
    """(the slice that raised it, the alert) of each."""
    detector = ShiftDetector([f"x{j}" for j in range(values.shape[1])])
    slices = values.reshape(-1, rows, values.shape[1])
    return [(t, alert) for t, part in enumerate(slices) if (alert := detector.observe(part, t, t))]


def unchanging(seed, rows=1500):
    return global_shift(seed, slices=2, rows=rows).table.to_numpy(copy=True)[:rows]


@pytest.mark.parametrize(
    "kind", ["gaussian", "heavy", "autoregressive", "holes", "stuck", "copies"]
)
def test_unchanging_data_raises_no_alert(kind):
    values, random = unchanging(3), np.random.default_rng(0)
    if kind == "heavy":
        values /= np.sqrt(random.chisquare(4, (len(values), 1)))
    if kind == "autoregressive":
        values = lfilter([1], [1, -0.8], values, axis=0)
    if kind == "holes":
        values[500:1000, 2] = values[:300, 5] = np.nan
    if kind == "stuck":
        values[:, 4] = 0.1
    if kind == "copies":
        values[:] = values[:, :1]
    assert alerts_in(values) == []


@pytest.mark.parametrize("seed", range(4))
def test_a_global_shift_is_noticed_within_three_slices_and_only_once(seed):
    ((raised, alert),) = alerts_in(global_shift(seed, slices=60).table.to_numpy())
    assert 30 <= raised <= 33 and abs(alert.slice - 30) <= 1


def test_a_local_shift_names_its_node():
    found = [alerts_in(local_shift(seed, slices=80).table.to_numpy()) for seed in range(4)]
    assert [[(a.kind, a.node) for _, a in alerts] for alerts in found] == [[(STRUCTURE, "x0")]] * 4


def test_volatility_is_told_from_structure():
    values = unchanging(0, 900)
    values[300:600] *= 2
    assert [(a.slice, a.kind) for _, a in alerts_in(values)] == [(30, LOUDER), (60, CALMER)]


@pytest.mark.parametrize("rows", [1, 200])
def test_slices_of_any_size_raise_alerts(rows):
    half = max(150 // rows, 5)
    values = global_shift(1, slices=2 * half, rows=rows).table.to_numpy()
    ((_, alert),) = alerts_in(values, rows)
    assert abs(alert.slice - half) * rows <= 10
