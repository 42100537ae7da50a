"""The search's quick arithmetic, each against a plain statement of it."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tvgl.analysis.guided import partial_tests
from tvgl.changes.correlations import correlations, cuts_of, effective_rows, fisher_contrasts
from tvgl.changes.null_model import _sum_of_logs, fading_means, stretch_cost
from tvgl.changes.scores.series import Stretch, _moments, _running_sums
from tvgl.data.prepare.ranks import normal_scores, quantile
from tvgl.models.autoregression import regress


def tied_rows(count, signals, holes=0.0):
    random = np.random.default_rng(0)
    rows = random.standard_normal((count, signals))
    rows[count // 2 :, 1] += 0.8 * rows[count // 2 :, 0]
    return np.where(random.random(rows.shape) < holes, np.nan, rows)


@pytest.mark.parametrize("holes", [0.0, 0.2])
def test_correlations_are_pearsons_over_the_rows_that_a_pair_shares(holes):
    rows = tied_rows(200, 5, holes)
    rows[7] = np.nan
    expected = pd.DataFrame(rows).corr().to_numpy()
    np.testing.assert_allclose(correlations(rows), expected, atol=1e-12)
    np.testing.assert_allclose(correlations(rows, np.array([3, 1])), expected[[3, 1]], atol=1e-12)


def test_a_contrast_is_the_squared_change_in_fishers_z_even_far_into_a_long_series():
    rows, start, splits, stop = tied_rows(400_000, 4, 0.1), 199_900, [199_960, 200_000], 200_100
    windows = np.hstack([cuts_of(0, 100, 200), cuts_of(start, np.array(splits), stop)])

    def z_and_variance(side, other):
        one, two = side[:, [0, other]][np.isfinite(side[:, [0, other]]).all(axis=1)].T
        return np.arctanh(one @ two / np.sqrt((one @ one) * (two @ two))), 1 / (len(one) - 3)

    for found, split in zip(fisher_contrasts(rows, 0, 1, windows)[1:], splits, strict=True):
        for other in (1, 2, 3):
            was, now = (z_and_variance(s, other) for s in (rows[start:split], rows[split:stop]))
            expected = (now[0] - was[0]) ** 2 / (was[1] + now[1])
            assert found[other - 1] == pytest.approx(expected, rel=0.01, abs=0.01)


def test_smooth_rows_are_worth_fewer_by_bartletts_formula():
    white = np.random.default_rng(0).standard_normal((20_000, 2))
    smooth = pd.DataFrame(white).ewm(alpha=0.2).mean().to_numpy()
    worth = [effective_rows(rows, correlations(rows))[0, 1] / 20_000 for rows in (white, smooth)]
    assert worth == pytest.approx([1, (1 - 0.8**2) / (1 + 0.8**2)], rel=0.1)


def test_a_stretchs_moments_follow_from_the_running_sums():
    values = np.random.default_rng(0).standard_normal(500).cumsum()
    part, steps = values[120:171], np.diff(values[120:171])
    slope = np.polyfit(np.arange(51), part, 1)[0]
    expected = Stretch(51, part.mean(), part.var(), steps.mean(), steps.var(), slope)
    assert _moments(_running_sums(values), 120, 171) == pytest.approx(expected)


def test_the_regression_is_weighted_least_squares_on_the_terms_that_pay():
    random = np.random.default_rng(0)
    terms, weights = random.standard_normal((5, 700)) + 3, random.random(700)
    values = 2 * terms[1] - terms[3] + random.standard_normal(700)
    errors, used = regress(values, terms, weights, 12.0)
    design, roots = np.column_stack([np.ones(700), terms[1], terms[3]]), np.sqrt(weights)
    slopes = np.linalg.lstsq(design * roots[:, None], values * roots)[0]
    assert used == 2
    np.testing.assert_allclose(errors, values - design @ slopes, atol=1e-9)


def test_white_noise_costs_its_gaussian_likelihood_and_two_parameters():
    values, price = np.random.default_rng(0).standard_normal(2_000), np.log(2_000)
    arrays = np.zeros(2_000, dtype=bool), np.ones(2_000), np.empty((0, 0))
    cost = stretch_cost(values, *arrays, 1e-12, price, False)
    deviance = -2 * stats.norm(values.mean(), values.std()).logpdf(values).sum()
    assert cost == pytest.approx(deviance - 2_000 * (1 + np.log(2 * np.pi)) + 2 * price, abs=0.1)


@pytest.mark.parametrize("size", [1e-30, 1.0, 1e30])
def test_a_sum_of_logs_survives_a_product_that_is_out_of_range(size):
    values = size * np.random.default_rng(0).uniform(0.5, 2, 300)
    assert _sum_of_logs(values, 0.0, 1.0) == pytest.approx(np.log(values).sum())


def test_fading_means_use_only_the_squares_before_each_row():
    squares = np.random.default_rng(0).random(60)
    series = pd.Series([squares[:16].mean(), *squares[:-1]])
    expected = [series.ewm(alpha=1 - kept, adjust=False).mean() for kept in (0.6, 0.8, 0.9, 0.96)]
    np.testing.assert_allclose(fading_means(squares), expected)


def test_quantiles_and_normal_scores_are_the_usual_ones():
    values = np.random.default_rng(0).integers(0, 30, 101).astype(float)
    for share in (0.0, 0.1, 0.555, 1.0):
        assert quantile(values, share) == pytest.approx(np.quantile(values, share))
        assert quantile(values, share, lower=True) == np.quantile(values, share, method="lower")
    values[::9] = np.nan
    ranks = pd.Series(values).rank()
    expected = stats.norm.ppf(ranks / (ranks.count() + 1))
    np.testing.assert_allclose(normal_scores(values[:, None])[:, 0], expected)


def test_a_pair_among_hundreds_is_tested_alike_alone_and_with_all_the_others():
    rows = tied_rows(600, 300)
    rows[:, [10, 200]] += 1.5 * rows[:, [150]]  # a common cause, which the screen must keep
    seen, barred = np.ones(rows.shape, dtype=bool), np.zeros(300, dtype=bool)
    others = np.arange(11, 300)
    among_all = partial_tests.partial_tests(rows, seen, np.full(289, 10), others, barred)
    z, errors = partial_tests.partial_tests(rows, seen, np.array([10]), np.array([200]), barred)
    assert abs(z[0]) < 3 * errors[0] < 0.15
    assert [z[0], errors[0]] == pytest.approx([part[189] for part in among_all], abs=0.005)
