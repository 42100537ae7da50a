"""Simulated daily returns with a known network under factors, GARCH and a crisis."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

_REACTION, _PERSISTENCE = 0.08, 0.90  # of GARCH(1, 1)
_SMALLEST_EIGENVALUE = 0.25
_DAILY = 0.01


@dataclass(frozen=True)
class Market:
    table: pd.DataFrame
    precision: np.ndarray  # (2, p, p) of what the factors leave, before and after `change`
    crisis: slice  # of rows
    change: int | None  # the first row of the second network


def simulated_market(
    seed: int,
    signals: int = 30,
    rows: int = 1_000,
    factors: int = 1,
    crisis: float = 3.0,
    change: int | None = None,
    freedom: float | None = None,
    drift: float = 0.0,
    garch: str = "common",
    weak: bool = False,
) -> Market:
    """A network of as many edges as signals, `crisis` times as volatile for 15% of the run.

    `freedom` gives Student's t shocks. Loadings wander by about `drift`. Volatility clusters in
    `"common"`, in `"each"` signal as a whole, or `"apart"` in each factor and each rest.
    `weak` halves the partial correlations, which are otherwise about 0.2 to 0.4.
    """
    random = np.random.default_rng(seed)
    precision = np.stack([_network(random, signals, weak)] * 2)
    if change is not None:
        precision[1] = _network(random, signals, weak)
    shocks = random.standard_normal((rows, signals + factors))
    if freedom:
        shocks = random.standard_t(freedom, shocks.shape) * np.sqrt(1 - 2 / freedom)
    rest, common = np.split(shocks, [signals], axis=1)
    before, after = (rest @ np.linalg.cholesky(np.linalg.inv(each)).T for each in precision)
    rest = np.where(np.arange(rows)[:, None] < (change or rows), before, after)

    loadings = random.normal(0, 0.6, (signals, factors))
    loadings[:, :1] = random.uniform(0.5, 1.3, (signals, min(factors, 1)))
    walk = np.cumsum(random.standard_normal((rows, signals, factors)), axis=0)
    moving = loadings + drift * (walk - walk.mean(axis=0)) / walk.std(axis=0)
    if garch == "apart":
        rest, common = rest * _volatility(rest), common * _volatility(common)
    returns = rest + np.einsum("nik,nk->ni", moving, common)
    if garch == "each":
        returns *= _volatility(returns / returns.std(axis=0))
    elif garch == "common":
        returns *= _volatility(common[:, :1] if factors else random.standard_normal((rows, 1)))
    loud = slice(round(0.6 * rows), round(0.75 * rows))
    returns[loud] *= crisis
    days = pd.bdate_range("2015-01-01", periods=rows)
    table = pd.DataFrame(_DAILY * returns, days, [f"x{j}" for j in range(signals)])
    table.attrs = {"simulated": True}
    return Market(table, precision, loud, change)


def _network(random: np.random.Generator, signals: int, weak: bool) -> np.ndarray:
    """A precision matrix whose inverse is a correlation matrix."""
    first, second = np.triu_indices(signals, 1)
    chosen = random.choice(len(first), signals, replace=False)
    edges = np.zeros((signals, signals))
    weights = random.uniform(0.3, 0.6, signals) * random.choice([-1.0, 1.0], signals)
    edges[first[chosen], second[chosen]] = weights
    edges += edges.T
    diagonal = (_SMALLEST_EIGENVALUE - np.linalg.eigvalsh(edges)[0]) * (2 if weak else 1)
    precision = edges + diagonal * np.eye(signals)
    scale = np.sqrt(np.diag(np.linalg.inv(precision)))
    return precision * np.outer(scale, scale)


def _volatility(shocks: np.ndarray) -> np.ndarray:
    variances = np.ones_like(shocks)
    for row in range(1, len(shocks)):
        kept = _PERSISTENCE + _REACTION * shocks[row - 1] ** 2
        variances[row] = 1 - _REACTION - _PERSISTENCE + kept * variances[row - 1]
    return np.sqrt(variances)
