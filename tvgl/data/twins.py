"""Signals that say the same thing twice, as a price in cents or a second class of shares does."""

import numpy as np

from tvgl.data.prepare.missing import seen_mean
from tvgl.data.wording import listed

TWIN, COPY = 0.98, 0.9999  # correlations
_FEWEST_ROWS, _MOST_ROWS = 30, 2_000


def originals(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each column, the first that it is a twin of, or itself; and their correlation's size."""
    rows = rows[:: len(rows) // _MOST_ROWS + 1]
    seen = np.isfinite(rows)
    rows = np.where(seen, rows - seen_mean(rows), 0.0)
    # Signs too must agree, or one wild row or one shared step would make twins of any two.
    weights, signs = seen.astype(np.float32), np.sign(rows).astype(np.float32)
    counts = weights.T @ weights
    agree = np.tril((np.abs(signs.T @ signs) > 0.8 * counts) & (counts >= _FEWEST_ROWS), -1)
    found, likeness = np.arange(len(agree)), np.ones(len(agree))
    for column in np.flatnonzero(agree.any(axis=1)):
        earlier = np.flatnonzero(agree[column] & (found == np.arange(len(found))))
        own, others = rows[:, column], rows[:, earlier]
        squares = (own**2 @ weights[:, earlier]) * (weights[:, column] @ others**2)
        sizes = np.abs(own @ others) / np.sqrt(squares + 1e-300)
        if len(twins := np.flatnonzero(sizes > TWIN)):
            found[column], likeness[column] = earlier[twins[0]], sizes[twins[0]]
    return found, likeness


def twins_note(names: list[str], rows: np.ndarray) -> list[str]:
    found, likeness = originals(rows)
    pairs = [
        f"{names[k]} {'copies' if likeness[k] >= COPY else 'nearly repeats'} {names[found[k]]}"
        for k in np.flatnonzero(found != np.arange(len(found)))
    ]
    told = "A guided fit gives a near twin an edge to its original alone, and a copy none."
    return [f"Twins: {listed(pairs, 8)}. {told}"] if pairs else []
