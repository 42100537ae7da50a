"""Simulated problems with a known answer, beyond the paper's two."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from tvgl.data.examples.synthetic import (
    Truth,
    global_shift,
    local_shift,
    random_network,
    sample_regimes,
)

ROWS = 10


def no_shift(seed: int, signals: int = 10, slices: int = 100) -> Truth:
    random = np.random.default_rng(seed)
    return sample_regimes(random, [random_network(random, signals)], [], slices, ROWS)


def three_shifts(seed: int, signals: int = 10, slices: int = 100) -> Truth:
    """Four independent networks, each lasting at least a tenth of the run, at random places."""
    random = np.random.default_rng(seed)
    shortest = slices // 10
    places = np.sort(random.integers(0, slices - 4 * shortest + 1, 3)) + shortest * np.arange(1, 4)
    regimes = [random_network(random, signals) for _ in range(4)]
    return sample_regimes(random, regimes, places.tolist(), slices, ROWS)


def smooth_drift(seed: int, signals: int = 10, slices: int = 100) -> Truth:
    """One network fades into another over the whole run, so there is no shift to find."""
    random = np.random.default_rng(seed)
    first, last = (random_network(random, signals) for _ in range(2))
    regimes = [first + share * (last - first) for share in np.linspace(0, 1, slices)]
    truth = sample_regimes(random, regimes, list(range(1, slices)), slices, ROWS)
    return replace(truth, shift_slices=[])


def weak_edges(seed: int, signals: int = 10, slices: int = 100) -> Truth:
    """A global shift with a third of the paper's partial correlations: about 0.2."""
    random = np.random.default_rng(seed)
    networks = (random_network(random, signals) for _ in range(2))
    regimes = [network + 2 * np.diag(np.diag(network)) for network in networks]
    return sample_regimes(random, regimes, [slices // 2], slices, ROWS)


def heavy_tailed(make: Callable[[int], Truth], seed: int) -> Truth:
    """Multivariate t with 4 degrees of freedom: a wild row is wild in every signal."""
    truth = make(seed)
    scale = np.sqrt(2 / np.random.default_rng([seed, 1]).chisquare(4, len(truth.table)))
    return replace(truth, table=truth.table.mul(scale, axis=0))


def autocorrelated(make: Callable[[int], Truth], seed: int, coefficient: float = 0.8) -> Truth:
    """AR(1) in every signal, which leaves the covariance within a regime as it was."""
    truth = make(seed)
    shocks = truth.table.to_numpy().copy()
    shocks[1:] *= np.sqrt(1 - coefficient**2)
    values = lfilter([1.0], [1.0, -coefficient], shocks, axis=0)
    return replace(truth, table=pd.DataFrame(values, columns=truth.table.columns))


PROBLEMS: dict[str, Callable[[int], Truth]] = {
    "global": global_shift,
    "local": local_shift,
    "weak": weak_edges,
    "none": no_shift,
    "three shifts": three_shifts,
    "p = 30": partial(global_shift, signals=30),
    "drift": smooth_drift,
    "t(4)": partial(heavy_tailed, global_shift),
    "AR(1)": partial(autocorrelated, global_shift),
    "none, t(4)": partial(heavy_tailed, no_shift),
    "none, AR(1)": partial(autocorrelated, no_shift),
}
