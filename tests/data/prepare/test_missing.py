"""A gap must not fake a shift, and must not hide one."""

import numpy as np
import pandas as pd
import pytest

import tvgl
from tvgl.data.prepare.rows import prepare
from tvgl.data.slices import cut

ROWS = 1200
HOLES = {
    "late listing": np.s_[:600, 0],
    "long gap": np.s_[400:700, 0],
    "two signals at once": np.s_[400:700, :2],
    "all but one": np.s_[400:700, 1:],
}


def returns(seed, flip_at=ROWS):
    """Five signals with one common factor; the first turns against the others at `flip_at`."""
    random = np.random.default_rng(seed)
    values = random.standard_normal((ROWS, 5)) + random.standard_normal((ROWS, 1))
    values[flip_at:, 0] *= -1
    return values


def as_prices(values):
    return pd.DataFrame(
        50 * np.exp(np.cumsum(values / 100, axis=0)), pd.bdate_range("2015", periods=ROWS)
    )


def fit(table):
    return tvgl.fit(table, window=20, lam=0.05, beta=2)


@pytest.mark.parametrize("form", [pd.DataFrame, as_prices])
@pytest.mark.parametrize("hole", HOLES)
@pytest.mark.parametrize("seed", range(3))
def test_a_gap_in_unchanging_data_makes_no_shift(seed, hole, form):
    whole = form(returns(seed))
    holed = whole.copy()
    holed.iloc[HOLES[hole]] = np.nan
    naive = holed.ffill().bfill()
    honest = fit(holed).deviation.max()
    assert honest < fit(whole).deviation.max() + 0.1
    if form is as_prices:
        assert fit(naive).deviation.max() > 5 * honest


@pytest.mark.parametrize("seed", range(3))
def test_a_real_shift_is_still_the_largest_beside_a_gap(seed):
    table = pd.DataFrame(returns(seed, flip_at=400))
    table.iloc[800:1000, 0] = np.nan
    result = fit(table)
    assert abs(result.deviation.argmax() - 20) <= 1
    assert result.deviation[38:53].max() < result.deviation.max() / 4
    assert result.partial_correlation[45, 0, 1:].max() < 0


def test_scattered_holes_leave_the_correlations_unbiased_and_the_slices_valid():
    values = returns(0)
    holed = np.where(np.random.default_rng(1).random(values.shape) < 0.3, np.nan, values)
    slices = cut(prepare(holed), 3)
    assert np.linalg.eigvalsh(slices.covariances).min() > -1e-12
    np.testing.assert_array_equal(slices.covariances, slices.covariances.transpose(0, 2, 1))
    for estimate in (slices.covariances.mean(axis=0), np.cov(slices.rows.T)):
        np.testing.assert_allclose(estimate, np.corrcoef(values.T), atol=0.08)


def test_signals_that_are_never_seen_together_still_give_finite_slices():
    values = returns(0)
    values[:600, 0] = values[600:, 1] = np.nan
    slices = cut(prepare(values), 20)
    assert np.isfinite(slices.rows).all()
    assert slices.covariances[:, [0, 1], [0, 1]].min() > 0.3
    assert slices.covariances.max() < 3
