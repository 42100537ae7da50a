"""Signals that say the same thing twice, as a price in cents or a second class of shares does."""

import numpy as np

from tvgl.data.wording import listed

TWIN, COPY = 0.98, 0.9999  # correlations
_FEWEST_ROWS, _MOST_ROWS = 30, 2_000


def originals(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each column, the first that it is a twin of, or itself; and their correlation's size."""
    rows = rows[:: len(rows) // _MOST_ROWS + 1]
    seen = np.isfinite(rows)
    rows = np.where(seen, rows - np.nansum(rows, axis=0) / np.maximum(seen.sum(axis=0), 1), 0.0)
    # Signs too must agree, or one wild row or one shared step would make twins of any two.
    weights, signs = seen.astype(np.float32), np.sign(rows).astype(np.float32)
    squares, counts = (rows**2).T @ weights, weights.T @ weights
    likeness = np.abs(rows.T @ rows) / np.sqrt(squares * squares.T + 1e-300)
    alike = (likeness > TWIN) & (np.abs(signs.T @ signs) > 0.8 * counts) & (counts >= _FEWEST_ROWS)
    found = np.arange(len(alike))
    for column in np.flatnonzero(np.tril(alike, -1).any(axis=1)):
        earlier = np.flatnonzero(alike[column, :column] & (found[:column] == np.arange(column)))
        found[column] = earlier[0] if len(earlier) else column
    return found, likeness[np.arange(len(found)), found]


def twins_note(names: list[str], rows: np.ndarray) -> list[str]:
    found, likeness = originals(rows)
    pairs = [
        f"{names[k]} {'copies' if likeness[k] >= COPY else 'nearly repeats'} {names[found[k]]}"
        for k in np.flatnonzero(found != np.arange(len(found)))
    ]
    told = "A guided fit gives a near twin an edge to its original alone, and a copy none."
    return [f"Twins: {listed(pairs, 8)}. {told}"] if pairs else []
