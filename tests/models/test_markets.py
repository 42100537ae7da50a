import pickle

import numpy as np
import pandas as pd
import pytest

import tvgl
from benchmarks.accuracy.measures import f1_score
from benchmarks.accuracy.models import sector_scores
from benchmarks.accuracy.simulated_market import simulated_market
from tvgl.engine.penalties import PENALTIES
from tvgl.models.markets.returns import decompose

SET = {"window": 20, "model": "markets", "lam": 0.2, "beta": 3.0}


@pytest.fixture(scope="module")
def market():
    return simulated_market(1)


@pytest.fixture(scope="module")
def result(market):
    return tvgl.fit(market.table, 20, model="auto")


def edge_f1(result, market):
    truth = np.broadcast_to(market.precision[0], result.precision.shape)
    return f1_score(result.precision, truth, diagonal=False)


def test_a_fixed_network_is_found_under_a_factor_garch_and_a_crisis(market, result):
    assert (result.settings.model, result.settings.factors) == ("markets", 1)
    assert edge_f1(result, market) >= 0.85
    assert result.edge_counts[30:37].mean() <= 1.3 * result.edge_counts[:30].mean()
    assert edge_f1(tvgl.fit(market.table, **SET | {"model": "paper"}), market) < 0.3


@pytest.mark.parametrize("factors", [0, 1, 3])
def test_the_number_of_factors_comes_from_the_data(factors):
    values = simulated_market(2, signals=60, factors=factors).table.to_numpy()
    assert decompose(values).scores.shape[1] == factors


def test_the_rest_has_the_true_correlations_and_no_negative_bias():
    market = simulated_market(3, signals=12, rows=4_000)
    error = np.corrcoef(decompose(market.table.to_numpy()).rest.T) - np.linalg.inv(
        market.precision[0]
    )
    assert np.abs(error).max() < 0.1 and abs(error.mean()) < 0.02


def test_the_backdrop_shows_a_crisis_and_the_factor_s_share():
    market = simulated_market(4, garch="none")
    backdrop = tvgl.fit(market.table, **SET).backdrop
    assert list(backdrop) == ["volatility", "comovement"] and len(backdrop) == 50
    loud, calm = backdrop["volatility"].iloc[31:37], backdrop["volatility"].iloc[:29]
    assert loud.mean() / calm.mean() == pytest.approx(3, rel=0.1)
    loadings = np.linspace(0.5, 1.3, 100)
    share = np.mean(loadings**2 / (1 + loadings**2))
    assert backdrop["comovement"].mean() == pytest.approx(share, abs=0.06)


@pytest.mark.parametrize("model", ["markets", "paper"])
def test_covariance_is_in_the_signals_own_units(model):
    table = simulated_market(5, signals=10, garch="none").table * np.logspace(0, 3, 10)
    result = tvgl.fit(table, 50, model=model, lam=0.01, beta=0.1)
    for rows, slices in ((slice(0, 550), range(11)), (slice(600, 750), range(12, 15))):
        actual = table.iloc[rows].cov()
        error = sum(map(result.covariance, slices)) / len(slices) - actual
        deviations = np.sqrt(np.diag(actual))
        assert list(error.index) == list(error.columns) == list(table.columns)
        assert np.abs(error / np.outer(deviations, deviations)).max(axis=None) < 0.25


@pytest.mark.parametrize("penalty", PENALTIES)
def test_every_penalty_is_certified(market, penalty):
    result = tvgl.fit(market.table.iloc[:400, :12], penalty=penalty, **SET)
    assert result.solution.converged and result.edge_counts.min() > 0


def test_refinement_baselines_and_lags_work_on_the_rest(market, result):
    assert edge_f1(tvgl.fit(market.table, refine=True, **SET), market) >= 0.85
    kernel = result.baseline("kernel")
    assert edge_f1(kernel, market) > 0.5 and kernel.backdrop.equals(result.backdrop)
    lagged = tvgl.fit(market.table.iloc[:, :8], lags=1, detrend=100, **SET)
    assert lagged.precision.shape[1] == 16 and lagged.covariance(-1).shape == (8, 8)


def test_holes_and_one_wild_value_leave_the_network_alone(market):
    table = market.table.copy()
    table.iloc[:300, 0] = table.iloc[::7, 1] = np.nan
    table.iloc[500, 2] = 50.0
    assert edge_f1(tvgl.fit(table, **SET), market) >= 0.85


def test_the_settings_as_chosen_repeat_the_result(market, result):
    again = tvgl.fit(market.table, **vars(result.settings))
    assert np.array_equal(again.precision, result.precision)


def test_the_backdrop_survives_saving_and_pickling(result, tmp_path):
    result.save(tmp_path / "market.tvgl")
    for copy in (tvgl.load(tmp_path / "market.tvgl"), pickle.loads(pickle.dumps(result))):
        assert copy.settings == result.settings
        pd.testing.assert_frame_equal(copy.backdrop, result.backdrop)
        pd.testing.assert_frame_equal(copy.covariance(33), result.covariance(33))


@pytest.mark.parametrize("shape", [(3, 2), (12, 3), (30, 40), (200, 2)])
def test_small_tables_are_taken(shape):
    rows = np.random.default_rng(0).normal(size=shape)
    result = tvgl.fit(rows, model="markets", lam=0.3, beta=1)
    assert result.solution.converged and np.isfinite(result.backdrop).all(axis=None)


def test_too_many_factors_are_refused(market):
    with pytest.raises(tvgl.InputError, match="Take out at most 2"):
        tvgl.fit(market.table.iloc[:, :6], factors=3, **SET)


def test_the_stock_example_shows_its_industries_in_the_crash_too():
    table = tvgl.example("stocks")
    result = tvgl.fit(table, "W", model="auto")
    crash = result.times.searchsorted("2020-03-16")
    edges = result.edges(crash).head(12)
    sector = table.attrs["groups"]
    assert sum(edges["source"].map(sector) == edges["target"].map(sector)) >= 10
    assert result.edge_counts[crash] <= 1.5 * np.median(result.edge_counts)
    assert abs(result.backdrop["volatility"].argmax() - crash) <= 1


@pytest.mark.parametrize("years", ["2007_2011", "2018_2021"])
def test_real_stocks_are_tied_within_their_sectors(outside_data, years):
    sectors = pd.read_csv(outside_data / "stocks" / "sectors.csv", index_col=0)["Sector"]
    prices = pd.read_csv(outside_data / "stocks" / f"sp500_{years}.csv.gz", index_col=0)
    result = tvgl.fit(prices.sample(100, axis=1, random_state=7), "M", model="auto")
    within, fewest, swelling = sector_scores(result, sectors)
    assert within >= 0.6 and fewest >= 40 and swelling <= 2.5
