"""The benchmark's problems, all standardised, and the one objective that judges every solver."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import tvgl
from benchmarks.speed.trial import Call
from tests import outside_data
from tvgl.analysis.settings import Settings
from tvgl.analysis.slicing import slice_table
from tvgl.data.examples.synthetic import global_shift
from tvgl.engine.arrays import Array

ACCURACY = 1e-4


@dataclass(frozen=True)
class Case:
    name: str
    S: Array
    lam: float
    beta: float

    @property
    def size(self) -> int:
        return self.S.shape[0] * self.S.shape[1]

    def call(self, penalty: str, **changes: Any) -> Call:
        keywords = {"lam": self.lam, "beta": self.beta, "penalty": penalty, "workers": 1} | changes
        # Enough signals for the rehearsal to take the same route.
        return "solve", self.S[:10, :230, :230], self.S, keywords


def objective(case: Case, theta: Array, penalty: str, fuse_diagonal: bool = True) -> float:
    """Written from the paper's formula, sharing no code with the engine."""
    try:
        log_det = 2 * np.log(np.linalg.cholesky(theta).diagonal(axis1=1, axis2=2)).sum()
    except np.linalg.LinAlgError:
        return np.inf
    off_diagonal = 1 - np.eye(theta.shape[1])
    change = np.diff(theta, axis=0) * (1 if fuse_diagonal else off_diagonal)
    if penalty == "l2":
        temporal = np.linalg.norm(change, axis=1).sum()
    else:
        temporal = (np.abs(change) ** {"l1": 1, "laplacian": 2}[penalty]).sum()
    sparsity = np.abs(theta * off_diagonal).sum()
    return float((case.S * theta).sum() - log_det + case.lam * sparsity + case.beta * temporal)


def simulated(signals: int, slices: int = 10, lam: float = 0.1, beta: float = 0.6) -> Case:
    """The paper's global shift, with its ten rows a slice."""
    rows = global_shift(0, signals, slices, rows=10).table.to_numpy()
    S = _covariances(rows, np.arange(len(rows)) // 10)
    return Case(f"simulated, p={signals}, T={slices}", S, lam, beta)


def small() -> list[Case]:
    cases = [simulated(10, 100, lam=0.12, beta=3.0), simulated(100)]
    if outside_data.FOLDER.is_dir():
        returns = _stock_returns("2018_2021").loc["2019-10":].iloc[:240, :30]
        S = _covariances(returns.to_numpy(), np.arange(240) // 5)
        cases.insert(1, Case("stocks, p=30, T=48", S, 0.15, 2.0))
    return cases


def drive() -> Case:
    rows = pd.read_csv(
        outside_data.FOLDER / "car" / "openxc_drive_10hz.csv", index_col=0
    ).to_numpy()
    S = _covariances(rows, np.arange(len(rows)))
    return Case(f"drive, p={S.shape[1]}, T={len(S)}", S, 0.1, 1.0)


def market() -> Case:
    returns = _stock_returns("2007_2011")
    S = _covariances(returns.to_numpy(), pd.factorize(returns.index.to_period("M"))[0])
    return Case(f"stocks, p={S.shape[1]}, T={len(S)}", S, 0.15, 2.0)


def market_rest() -> Case:
    """What the market model leaves of 489 stocks, by month."""
    prices = tvgl.read(outside_data.FOLDER / "stocks" / "sp500_2018_2021.csv.gz")
    S = slice_table(prices, Settings(window="M", model="markets")).covariances
    return Case(f"stocks' rest, p={S.shape[1]}, T={len(S)}", S, 0.2, 1.0)


def market_less_components() -> Case:
    """Each return over its 31-day mean size, and less 95% of three principal components."""
    returns = _stock_returns("2018_2021")
    rows = (returns / returns.abs().rolling(31, 1, center=True).mean()).to_numpy()
    left, sizes, right = np.linalg.svd((rows - rows.mean(0)) / rows.std(0), full_matrices=False)
    sizes[:3] *= 0.05
    S = _covariances(left * sizes @ right, returns.index.month.to_numpy())
    return Case(f"stocks less components, p={S.shape[1]}, T={len(S)}", S, 0.2, 1.0)


def sensors(rows: int = 50_000, signals: int = 40) -> pd.DataFrame:
    """Simulated at 100 Hz: smooth signals tied in pairs, and one tie that forms halfway."""
    shocks = np.random.default_rng(0).standard_normal((rows, signals))
    shocks[:, 1::2] += 0.6 * shocks[:, ::2]
    shocks[rows // 2 :, 2] += 0.8 * shocks[rows // 2 :, 7]
    values = lfilter([1.0], [1.0, -0.9], shocks, axis=0)
    return pd.DataFrame(values, np.arange(rows) / 100).add_prefix("s")


def _stock_returns(years: str) -> pd.DataFrame:
    prices = pd.read_csv(
        outside_data.FOLDER / "stocks" / f"sp500_{years}.csv.gz", index_col=0, parse_dates=True
    )
    return np.log(prices).diff().dropna()


def _covariances(rows: Array, slice_of_row: Array) -> Array:
    rows = (rows - rows.mean(axis=0)) / rows.std(axis=0)
    parts = np.split(rows, np.flatnonzero(np.diff(slice_of_row)) + 1)
    return np.array([part.T @ part / len(part) for part in parts])
