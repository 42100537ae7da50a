import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.stats import multivariate_normal
from sklearn.base import clone
from sklearn.covariance import GraphicalLasso
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

import tvgl
from tests.io.results import linked_table
from tvgl.analysis.settings import OPTIONS
from tvgl.estimator import TimeVaryingGraphicalLasso

FIXED = {"lam": 0.05, "beta": 0.5}


def test_scikit_learns_own_checks_pass():
    results = check_estimator(TimeVaryingGraphicalLasso(**FIXED), on_fail=None, on_skip=None)
    failed = {r["check_name"]: r["exception"] for r in results if r["status"] == "failed"}
    assert len(results) > 30 and not failed


def test_with_one_slice_it_is_scikit_learns_graphical_lasso():
    rows = StandardScaler().fit_transform(linked_table(rows=200))
    ours = TimeVaryingGraphicalLasso(model="paper", window=200, lam=0.1, beta=0).fit(rows)
    theirs = GraphicalLasso(alpha=0.1, tol=1e-8, enet_tol=1e-8).fit(rows)
    np.testing.assert_allclose(ours.precision_, theirs.precision_, atol=5e-3)
    assert ours.score(rows[:50] + 1) == pytest.approx(theirs.score(rows[:50] + 1), abs=0.02)


def test_prices_are_scored_as_returns_and_a_hole_leaves_the_rest_of_its_row():
    prices = tvgl.example("stocks").iloc[:420, :6]
    fitted = TimeVaryingGraphicalLasso(**FIXED).fit(prices[:400])
    assert fitted.result_.settings.model == "markets"
    assert list(fitted.feature_names_in_) == list(prices)
    returns, mean, covariance = np.log(prices).diff()[400:], fitted.location_, fitted.covariance_
    assert fitted.score(prices[400:]) == pytest.approx(
        multivariate_normal(mean, covariance).logpdf(returns).mean()
    )
    assert fitted.score(prices[400:].assign(AAPL=np.nan)) == pytest.approx(
        multivariate_normal(mean[1:], covariance[1:, 1:]).logpdf(returns.iloc[:, 1:]).mean()
    )


def test_a_search_through_time_prefers_the_network_that_may_change():
    table = linked_table(rows=600, index=pd.date_range("2020-01-01", periods=600))
    estimator = TimeVaryingGraphicalLasso(model="paper", transform="none", window="M", lam=0.02)
    pipeline = make_pipeline(StandardScaler().set_output(transform="pandas"), estimator)
    grid = {"timevaryinggraphicallasso__beta": [1.0, 1e4]}
    search = GridSearchCV(pipeline, grid, cv=TimeSeriesSplit(2, test_size=60)).fit(table)
    assert list(search.best_params_.values()) == [1.0]
    best = search.best_estimator_[-1]
    assert best.covariance_[0, 1] < -0.3  # It was positive in the first half.
    assert pickle.loads(pickle.dumps(best)).score(table[-9:]) == best.score(table[-9:])
    assert clone(best).get_params()["transform"] == "none"
    assert best.get_params().keys() == {*OPTIONS, "workers"}


@pytest.mark.parametrize("form", [np.asarray, pd.DataFrame])
def test_a_fold_from_elsewhere_is_not_scored_on_a_return_across_the_seam(form):
    steps = np.random.default_rng(0).normal(0.002, 0.01, (400, 3))
    prices = form(100 * np.exp(np.cumsum(steps, axis=0)))
    estimator = TimeVaryingGraphicalLasso(model="paper", transform="log-return", **FIXED)
    fitted = estimator.fit(prices[100:380])
    density = multivariate_normal(fitted.location_, fitted.covariance_).logpdf
    assert fitted.score(prices[:100]) == pytest.approx(density(steps[1:100]).mean())
    assert fitted.score(prices[380:]) == pytest.approx(density(steps[380:]).mean())
