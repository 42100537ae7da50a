import numpy as np
import pandas as pd
import pytest

from tvgl.data.prepare.moving_mean import remove_moving_mean
from tvgl.data.prepare.rows import prepare
from tvgl.errors import InputError


def noise(rows, signals=3):
    return np.random.default_rng(0).standard_normal((rows, signals))


def test_each_row_loses_the_least_squares_line_through_its_neighbours():
    times = np.cumsum(np.random.default_rng(1).uniform(0.2, 3, 2500))
    table = pd.DataFrame(noise(2500) + np.sin(times / 50)[:, None], times)
    table.iloc[1000:1040, 0] = np.nan
    prepared = prepare(table, "none")
    signal, expected = prepared.values[:, 0], np.full(2500, np.nan)
    for row in np.flatnonzero(np.isfinite(signal)):
        near = np.isfinite(signal) & (np.abs(times - times[row]) <= 30)
        design = np.column_stack([np.ones(near.sum()), times[near] - times[row]])
        inverse = np.linalg.inv(design.T @ design)
        line = (inverse @ design.T @ signal[near])[0]
        expected[row] = (signal[row] - line) / np.sqrt(1 - inverse[0, 0])
    expected = (expected - np.nanmean(expected)) / np.nanstd(expected)
    found = remove_moving_mean(prepared, "1min").values[:, 0]
    assert np.allclose(found, expected, atol=1e-6, equal_nan=True)


def test_the_automatic_span_follows_the_drift_and_spares_the_noise():
    def detrended(cycles):
        drift = 3 * np.sin(np.linspace(0, 2 * np.pi * cycles, 4000))
        result = remove_moving_mean(prepare(noise(4000) + drift[:, None], "none"), True)
        assert np.corrcoef(result.values[:, 0], noise(4000)[:, 0])[0, 1] > 0.97
        return int(result.notes[-1].split()[5].replace(",", ""))

    assert detrended(0) > detrended(1) > detrended(10)


def test_a_level_that_jumps_across_a_gap_leaves_no_spike():
    values = noise(400)
    values[200:] += 50
    table = pd.DataFrame(values, np.r_[0:200, 100_000:100_200].astype(float))
    assert np.abs(remove_moving_mean(prepare(table, "none"), 40).values).max() < 4.5


def test_a_pure_ramp_is_left_out_with_a_note():
    table = pd.DataFrame(noise(100, 2), columns=["a", "b"]).assign(odometer=np.arange(100.0))
    result = remove_moving_mean(prepare(table, "none"), 20)
    assert result.names == ["a", "b"] and "odometer" in result.notes[-1]
    with pytest.raises(InputError, match="Nothing is left of odometer"):
        remove_moving_mean(prepare(table[["a", "odometer"]], "none"), 20)


@pytest.mark.parametrize(
    ("span", "words"), [(2, "5 or more"), (-9, "5 or more"), ("often", "period"), ("3s", "stamps")]
)
def test_a_span_that_cannot_be_used_is_refused(span, words):
    with pytest.raises(InputError, match=words):
        remove_moving_mean(prepare(noise(50), "none"), span)
