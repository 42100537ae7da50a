"""Next month's covariance of real stocks, from the past only."""

import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import multivariate_normal
from sklearn.covariance import LedoitWolf, graphical_lasso
from sklearn.exceptions import ConvergenceWarning

from benchmarks.accuracy.report import print_table
from tvgl.estimator import TimeVaryingGraphicalLasso

PERIODS = ("sp500_2007_2011", "sp500_2018_2021")
STOCKS, DRAWS, PAST_ROWS, YEAR = 40, (10, 11), 504, 252

Method = Callable[[pd.DataFrame], np.ndarray]


def ledoit_wolf(rows: int) -> Method:
    return lambda past: LedoitWolf().fit(past[-rows:]).covariance_


def exponential(half_life: int) -> Method:
    def covariance(past: pd.DataFrame) -> np.ndarray:
        return np.cov(past.T, aweights=0.5 ** (np.arange(len(past))[::-1] / half_life))

    return covariance


def static(alpha: float, rows: int) -> Method:
    def covariance(past: pd.DataFrame) -> np.ndarray:
        recent = past[-rows:]
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            correlation = graphical_lasso(recent.corr().to_numpy(), alpha, enet_tol=1e-7)[0]
        return correlation * np.outer(recent.std(), recent.std())

    return covariance


def ours(past: pd.DataFrame) -> np.ndarray:
    return TimeVaryingGraphicalLasso().fit(past).covariance_


# Each peer is shown at whichever of its settings turns out best, for each figure.
METHODS: dict[str, list[Method]] = {
    "TVGL, defaults": [ours],
    "Ledoit–Wolf": [ledoit_wolf(rows) for rows in (63, 126, 252, 504)],
    "Exponentially weighted": [exponential(half_life) for half_life in (21, 42, 84, 168)],
    "Static graphical lasso": [
        static(a, rows) for a in (0.05, 0.1, 0.2) for rows in (63, 126, 252)
    ],
}


def walk(returns: pd.DataFrame, method: Method) -> tuple[float, float]:
    """The log-likelihood a stock and day, and the minimum-variance portfolio's volatility in %."""
    likelihoods, gains = [], []
    for _, month in returns.groupby(returns.index.to_period("M")):
        past = returns[returns.index < month.index[0]][-PAST_ROWS:]
        if len(past) >= YEAR - 5:
            covariance = method(past)
            weights = np.linalg.solve(covariance, np.ones(len(covariance)))
            likelihoods.append(np.atleast_1d(multivariate_normal(cov=covariance).logpdf(month)))
            gains.append(np.expm1(month) @ weights / weights.sum())
    volatility = 100 * np.sqrt(YEAR) * np.concatenate(gains).std()
    return np.concatenate(likelihoods).mean() / returns.shape[1], volatility


def forecast_table(folder: Path) -> None:
    rows = {name: [name] for name in METHODS}
    for period in PERIODS:
        prices = pd.read_csv(folder / "stocks" / f"{period}.csv.gz", index_col=0, parse_dates=True)
        returns = np.log(prices).diff()[1:]
        draws = [returns.sample(STOCKS, axis=1, random_state=seed) for seed in DRAWS]
        for name, methods in METHODS.items():
            scores = np.mean([[walk(draw, method) for method in methods] for draw in draws], axis=0)
            rows[name] += [f"{scores[:, 0].max():.3f}", f"{scores[:, 1].min():.2f}%"]
    figures = [
        f"{p[6:].replace('_', '–')}: {f}" for p in PERIODS for f in ("likelihood", "volatility")
    ]
    print_table("Next month, from the past only", ["Method", *figures], list(rows.values()))
