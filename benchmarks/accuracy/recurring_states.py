"""Simulated data whose states come back, with each row's true state."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from scipy.signal import lfilter

Labelled = tuple[pd.DataFrame, np.ndarray]


def recurring(
    seed: int,
    lengths: tuple[int, int] = (200, 400),
    visits: int = 3,
    *,
    states: int = 3,
    signals: int = 8,
    levels: float = 0.0,
    networks: bool = True,
    memory: float = 0.0,
    freedom: float = np.inf,
    holes: float = 0.0,
) -> Labelled:
    """Each state is visited `visits` times, in random order, for `lengths` rows.

    Shocks have unit variance in every state. `levels` is the deviation of the states' means, in
    units of the noise's; `memory` is an AR(1) coefficient; `freedom` is that of Student's t.
    """
    random = np.random.default_rng(seed)
    order: list[int] = []
    while len(order) < states * visits:
        turn = random.permutation(states).tolist()
        order += turn if not order or turn[0] != order[-1] else []
    truth = np.repeat(order, random.integers(*lengths, len(order), endpoint=True))
    rows = random.standard_normal((len(truth), signals))
    for state in range(states if networks else 0):
        rows[truth == state] @= np.linalg.cholesky(_correlation(random, signals)).T
    if np.isfinite(freedom):
        rows /= np.sqrt(random.chisquare(freedom, (len(rows), 1)) / freedom)
    rows = lfilter([1.0], [1.0, -memory], rows, axis=0)
    rows = rows / rows.std() + levels * random.standard_normal((states, signals))[truth]
    rows[random.random(rows.shape) < holes] = np.nan
    return pd.DataFrame(rows).add_prefix("x"), truth


def _correlation(random: np.random.Generator, signals: int) -> np.ndarray:
    """Of a sparse network with as many edges as signals."""
    precision, pairs = np.zeros((signals, signals)), np.transpose(np.triu_indices(signals, 1))
    first, second = random.permutation(pairs)[:signals].T
    precision[first, second] = random.choice([-1, 1], len(first)) * random.uniform(
        0.6, 1, len(first)
    )
    precision += precision.T
    covariance = np.linalg.inv(
        precision + (0.3 - np.linalg.eigvalsh(precision)[0]) * np.eye(signals)
    )
    return covariance / np.sqrt(np.outer(np.diag(covariance), np.diag(covariance)))


def _with_a_wanderer(seed: int) -> Labelled:
    table, truth = recurring(seed)
    steps = np.random.default_rng([seed, 1]).standard_normal((len(table), 2))
    return table.join(pd.DataFrame(steps.cumsum(axis=0)).add_prefix("drift")), truth


def _with_a_switch(seed: int) -> Labelled:
    table, truth = recurring(seed)
    return table.assign(switch=(truth == 0).astype(float)), truth


def _on_a_timetable(seed: int) -> Labelled:
    random, truth = np.random.default_rng(seed), np.arange(2_400) // 40 % 3
    rows = random.standard_normal((3, 6))[truth] + 0.7 * random.standard_normal((len(truth), 6))
    return pd.DataFrame(rows).add_prefix("x"), truth


_SHORT = partial(recurring, lengths=(30, 60), visits=20)
# Each kind, and the margin in rows within which a boundary counts as found.
RECURRING: dict[str, tuple[Callable[[int], Labelled], int]] = {
    "Networks alone": (recurring, 20),
    "30–60 rows, levels and networks": (partial(_SHORT, levels=0.7), 5),
    "30–60 rows, levels alone": (partial(_SHORT, levels=1.0, networks=False), 5),
    "30–60 rows, networks alone": (_SHORT, 10),
    "30–60 rows, levels, AR(1) at 0.7": (partial(_SHORT, levels=1.5, memory=0.7), 5),
    "30–60 rows, 200 times over": (partial(_SHORT, visits=200), 10),
    "10–20 rows, levels": (partial(recurring, lengths=(10, 20), visits=60, levels=1.5), 3),
    "3,000–6,000 rows, networks": (partial(recurring, lengths=(3_000, 6_000), visits=2), 50),
    "Networks, AR(1) at 0.9": (partial(recurring, memory=0.9), 20),
    "Networks of random walks": (partial(recurring, memory=1.0), 20),
    "Levels, AR(1) at 0.9": (partial(recurring, levels=1.5, networks=False, memory=0.9), 20),
    "Networks, t(4)": (partial(recurring, freedom=4), 20),
    "Networks, 10% holes": (partial(recurring, holes=0.1), 20),
    "Networks, two signals that drift": (_with_a_wanderer, 20),
    "Networks and a switch": (_with_a_switch, 20),
    "Plateaus, with little noise": (partial(recurring, levels=20, networks=False), 5),
    "A timetable of 40 rows each": (_on_a_timetable, 5),
    "Eight states": (partial(recurring, states=8, visits=2, levels=0.7), 20),
    "Three signals": (partial(recurring, signals=3, levels=1.0), 20),
    "Networks, 30 signals": (partial(recurring, signals=30), 20),
    "Levels, 500 signals": (partial(recurring, signals=500, levels=0.3), 20),
}
