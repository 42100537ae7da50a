"""Simulated data in which nothing changes, of many kinds."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import tvgl
from benchmarks.accuracy.simulated_market import simulated_market

ROWS, SIGNALS = 1_000, 8


def sensors(seed: int, *memory: float, signals: int = SIGNALS, rows: int = ROWS) -> pd.DataFrame:
    """Independent autoregressions with the coefficients `memory`, and a standard deviation of 1."""
    shocks = np.random.default_rng(seed).standard_normal((rows + 300, signals))
    values = lfilter([1.0], [1.0, *(-np.array(memory))], shocks, axis=0)[300:]
    return pd.DataFrame(values / values.std()).add_prefix("x")


def _heavy_tailed(seed: int) -> pd.DataFrame:
    return sensors(seed) / np.sqrt(np.random.default_rng([seed, 1]).chisquare(4, (ROWS, SIGNALS)))


def _cycling(seed: int) -> pd.DataFrame:
    periods = np.random.default_rng([seed, 1]).uniform(20, 300, SIGNALS)
    return 0.3 * sensors(seed) + np.sin(2 * np.pi * np.arange(ROWS)[:, None] / periods)


def _switching(seed: int) -> pd.DataFrame:
    periods = np.random.default_rng([seed, 1]).integers(24, 150, SIGNALS)
    return 0.2 * sensors(seed, 0.5) + (np.arange(ROWS)[:, None] % periods < 0.4 * periods)


def _clustered(seed: int) -> pd.DataFrame:
    shocks = simulated_market(seed, SIGNALS, factors=0, crisis=1, garch="each").table
    return pd.DataFrame(lfilter([1.0], [1.0, -0.8], shocks, axis=0))


def _dated(seed: int, days: int, step: str, signals: int = 3) -> tuple[pd.DataFrame, np.ndarray]:
    """Noise with memory, and (n, 1) the time in days. It starts on a Monday."""
    times = pd.date_range(
        "2021-01-04", periods=pd.Timedelta(days=days) // pd.Timedelta(step), freq=step
    )
    table = sensors(seed, 0.6, signals=signals, rows=len(times)).set_axis(times)
    return table, ((times - times[0]) / pd.Timedelta(days=1)).to_numpy()[:, None]


def seasons(seed: int, step: str = "3h") -> pd.DataFrame:
    table, days = _dated(seed, 3 * 365, step)
    sizes, phases = np.random.default_rng([seed, 1]).uniform([[[2]], [[0]]], 8, (2, 2, 3))
    waves = (
        size * np.sin(2 * np.pi * days / period + phase)
        for size, phase, period in zip(sizes, phases, (1, 365.25), strict=True)
    )
    return table + sum(waves)


def working_weeks(seed: int) -> pd.DataFrame:
    """Higher and louder from eight to six, on weekdays."""
    table, days = _dated(seed, 56, "30min", signals=4)
    busy = (days % 7 < 5) & (days % 1 >= 8 / 24) & (days % 1 < 18 / 24)
    height, louder = np.random.default_rng([seed, 1]).uniform([[3], [0]], [[12], [2]], (2, 4))
    return table * (1 + louder * busy) + height * busy


def pegged(seed: int) -> pd.DataFrame:
    """Prices, of which one is fixed but for two days, and one is fixed to another."""
    returns = simulated_market(seed, 10, crisis=1).table
    prices, random = np.exp(returns.cumsum()), np.random.default_rng([seed, 1])
    fixed = np.full(ROWS, 1.9558)
    fixed[random.integers(ROWS, size=2)] += 1e-4
    return prices.assign(fixed=fixed, follower=(7.8 * prices["x0"]).round(4))


def twins(seed: int) -> pd.DataFrame:
    """Each of four signals twice, with the same late start and the same holes."""
    table, random = sensors(seed, 0.6, signals=4).round(1), np.random.default_rng([seed, 1])
    late = np.arange(ROWS)[:, None] < random.integers(0, ROWS // 2, 4)
    table = table.mask(late | (random.random(table.shape) < 0.02))
    return table.join(table.add_suffix(" again"))


def random_garch(seed: int) -> pd.DataFrame:
    """Student's t returns under a factor. Each factor and residual has a GARCH of its own."""
    random = np.random.default_rng(seed)
    count = int(random.integers(5, 16))
    reaction, persistence = random.uniform([[0.03], [0.9]], [[0.15], [0.995]], (2, count + 1))
    freedom = random.uniform(4, 8)
    shocks = random.standard_t(freedom, (ROWS + 300, count + 1)) * np.sqrt(1 - 2 / freedom)
    variance, shared = np.ones(count + 1), random.random() < 0.5
    for row in shocks:
        row *= np.sqrt(variance[0] if shared else variance)
        variance = 1 - persistence + (persistence - reaction) * variance + reaction * row**2
    returns = shocks[300:, 1:] + shocks[300:, :1] * random.uniform(0.3, 1.3, count)
    return pd.DataFrame(0.01 * returns, pd.bdate_range("2015-01-01", periods=ROWS)).add_prefix("x")


def shuffled_days(seed: int, prices: pd.DataFrame | None = None) -> pd.DataFrame:
    """Real prices, the example's unless others are given, with their days' returns shuffled."""
    prices = tvgl.example("stocks") if prices is None else prices
    returns = np.random.default_rng(seed).permutation(np.diff(np.log(prices), axis=0))
    return pd.DataFrame(100 * np.exp(returns.cumsum(axis=0)), prices.index[1:], prices.columns)


UNCHANGING: dict[str, Callable[[int], pd.DataFrame]] = {
    "Gaussian": sensors,
    "t(4)": _heavy_tailed,
    "AR(1) at 0.95": lambda seed: sensors(seed, 0.95),
    "AR(2) at 1.5, −0.7": lambda seed: sensors(seed, 1.5, -0.7),
    "AR(1) at 0.9, rounded to its standard deviation": lambda seed: sensors(seed, 0.9).round(),
    "AR(1) at 0.95, 300 rows": lambda seed: sensors(seed, 0.95, rows=300),
    "Random walks": lambda seed: sensors(seed).cumsum(),
    "AR(1) at 0.8 with a GARCH for each": _clustered,
    "Log-normal AR(1)": lambda seed: np.exp(0.7 * sensors(seed, 0.8)),
    "Cycles of 20–300 rows in noise": _cycling,
    "On and off by a timer, every 24–150 rows": _switching,
    "A market with GARCH": lambda seed: simulated_market(seed, 12, crisis=1).table,
    "A market with a GARCH for each factor and rest": lambda seed: (
        simulated_market(seed, 12, crisis=1, garch="apart").table
    ),
    "A market with GARCH and t(5)": lambda seed: (
        simulated_market(seed, 12, crisis=1, freedom=5).table
    ),
    "A market with heavy-tailed GARCH, drawn at random": random_garch,
    "Real returns, their days shuffled": shuffled_days,
    "Skewed noise, exp(1.5·N)": lambda seed: np.exp(1.5 * sensors(seed, signals=6)),
    "Eight working weeks": working_weeks,
    "Three years with a day and a year": seasons,
    "A peg": pegged,
    "Twins with holes": twins,
    "Random walks with t(4) steps": lambda seed: _heavy_tailed(seed).cumsum(),
    "A random walk in noise": lambda seed: 0.1 * sensors(seed + 10**6).cumsum() + sensors(seed),
    "Counts, Poisson with a mean of 0.3": lambda seed: pd.DataFrame(
        np.random.default_rng(seed).poisson(0.3, (ROWS, SIGNALS))
    ),
}
