"""The paper's two synthetic experiments, each with its ground truth."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tvgl.errors import InputError

HUBS = 3
SMALLEST_EIGENVALUE = 0.1


@dataclass(frozen=True)
class Truth:
    """Simulated rows and the networks they were drawn from."""

    table: pd.DataFrame  # not standardised
    precision: np.ndarray  # (T, p, p)
    shift_slices: list[int]  # the first slice of each new regime
    node: int | None  # the column that rewires in a local shift


def global_shift(seed: int = 0, signals: int = 10, slices: int = 100, rows: int = 10) -> Truth:
    """Halfway through, one sparse network gives way to another, drawn independently."""
    random = np.random.default_rng(seed)
    regimes = [random_network(random, signals) for _ in range(2)]
    return sample_regimes(random, regimes, [slices // 2], slices, rows)


def local_shift(seed: int = 0, signals: int = 10, slices: int = 100, rows: int = 10) -> Truth:
    """Three hubs are tied to the other nodes; halfway through, hub 0's ties are drawn again."""
    if signals <= HUBS:
        raise InputError(f"A local shift needs more than {HUBS} signals.")
    random = np.random.default_rng(seed)

    def ties(hubs: int) -> np.ndarray:
        shape = (hubs, signals - HUBS)
        return _edge_weights(random, shape) * (random.random(shape) < 0.5)

    before = np.zeros((signals, signals))
    before[:HUBS, HUBS:] = ties(HUBS)
    after = before.copy()
    while np.array_equal(after, before):
        after[:1, HUBS:] = ties(1)
    regimes = _with_common_diagonal([before + before.T, after + after.T])
    return sample_regimes(random, regimes, [slices // 2], slices, rows, node=0)


def random_network(random: np.random.Generator, signals: int) -> np.ndarray:
    """A precision matrix with four edges for every ten signals."""
    first, second = np.triu_indices(signals, 1)
    chosen = random.choice(len(first), max(1, round(0.4 * signals)), replace=False)
    edges = np.zeros((signals, signals))
    edges[first[chosen], second[chosen]] = _edge_weights(random, chosen.shape)
    return _with_common_diagonal([edges + edges.T])[0]


def sample_regimes(
    random: np.random.Generator,
    regimes: list[np.ndarray],
    shift_slices: list[int],
    slices: int,
    rows: int,
    node: int | None = None,
) -> Truth:
    """Gaussian rows from precision matrices that take over from each other at the shifts."""
    precision = np.stack(regimes)[np.searchsorted(shift_slices, np.arange(slices), side="right")]
    signals = precision.shape[1]
    lengths = np.diff([0, *shift_slices, slices]) * rows
    values = [
        random.standard_normal((length, signals)) @ np.linalg.cholesky(np.linalg.inv(regime)).T
        for regime, length in zip(regimes, lengths, strict=True)
    ]
    table = pd.DataFrame(np.vstack(values), columns=[f"x{j}" for j in range(signals)])
    table.attrs = {"simulated": True, "defaults": {"window": rows, "transform": "none"}}
    return Truth(table, precision, shift_slices, node)


def _edge_weights(random: np.random.Generator, shape: tuple[int, ...]) -> np.ndarray:
    return random.uniform(0.3, 0.6, shape) * random.choice([-1.0, 1.0], shape)


def _with_common_diagonal(networks: list[np.ndarray]) -> list[np.ndarray]:
    lowest = min(np.linalg.eigvalsh(edges)[0] for edges in networks)
    return [edges + (SMALLEST_EIGENVALUE - lowest) * np.eye(len(edges)) for edges in networks]
