import numpy as np
import pytest
from sklearn.covariance import graphical_lasso

import tvgl
from tvgl.analysis.baselines import baseline_deviations
from tvgl.data.examples.synthetic import global_shift


@pytest.fixture(scope="module")
def result():
    return tvgl.fit(global_shift(0, signals=6).table, window=10, lam=0.25, beta=4)


def test_the_static_baseline_is_a_graphical_lasso_of_each_slice(result):
    static = result.baseline("static", lam=0.4)
    for t in (0, 50, 99):
        expected = graphical_lasso(result.slices.covariances[t], 0.4, tol=1e-8, enet_tol=1e-10)[1]
        np.testing.assert_allclose(static.precision[t], expected, atol=0.03)


def test_the_kernel_baseline_is_a_graphical_lasso_of_a_moving_average(result):
    kernel = result.baseline("kernel")
    for t in (0, 50):
        # 1,000 rows: the kernel reaches a tenth of the run.
        weights = np.maximum(1 - ((np.arange(100) - t) / 10) ** 2, 0)
        average = np.average(result.slices.covariances, axis=0, weights=weights)
        np.testing.assert_allclose(
            kernel.precision[t], graphical_lasso(average, 0.25)[1], atol=0.02
        )


def test_a_shift_stands_out_far_less_in_either_baseline(result):
    def prominence(deviation):
        return deviation[50] / deviation.mean()

    curves = baseline_deviations(result)
    assert list(curves) == ["static", "kernel"]
    for curve in curves.values():
        assert 0 < prominence(curve["deviation"]) < prominence(result.deviation) / 5


def test_a_signal_at_rest_is_noted_and_the_result_is_left_alone():
    values = np.random.default_rng(0).standard_normal((60, 3))
    values[:, 0] = np.append(np.zeros(30), np.tile([-1, 1], 15))
    result = tvgl.fit(values, window=10, transform="none", lam=0.2, beta=1)
    assert "were raised to it (3 in all)" in result.baseline("static").notes[-1]
    assert result.slices.covariances[0, 0, 0] == 0


def test_an_unknown_baseline_is_refused(result):
    with pytest.raises(tvgl.InputError, match="static, kernel"):
        result.baseline("rolling")
