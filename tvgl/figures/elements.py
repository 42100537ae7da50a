"""Networks as the browser gets them: a list of nodes once, then a short frame for each slice."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tvgl.analysis.shifts.edge_changes import edge_weights
from tvgl.engine.sparse.stack import Stack

Frame = dict[str, Any]

# While time moves, a frame holds only its strongest edges; the rest follow when it stops.
MOVING_EDGES = 1_000
RESTING_EDGES = 30_000
_EDGES_A_BLOCK = 60_000
_ENTRIES_A_BLOCK = 4_000_000


def nodes(names: Sequence[str], positions: np.ndarray) -> list[dict[str, Any]]:
    """What the network view takes; `positions` are from `placement.place`."""
    rounded = np.round(positions, 4).tolist()
    return [{"name": name, "x": x, "y": y} for name, (x, y) in zip(names, rounded, strict=True)]


def frame(precision: np.ndarray, signals: int | None = None, limit: int = MOVING_EDGES) -> Frame:
    """The `limit` strongest edges of one precision matrix, for `sliceOf` in the browser.

    A pair is `(lag × signals + source) × signals + target`; `total` counts all the edges.
    """
    weights = edge_weights(precision, signals or len(precision)).ravel()
    pairs = np.flatnonzero(weights)
    strongest = pairs[np.argsort(-np.abs(weights[pairs]), kind="stable")[:limit]]
    return {"pairs": strongest, "weights": shortened(weights[strongest]), "total": len(pairs)}


def shortened(weights: np.ndarray) -> np.ndarray:
    """To four decimals, but never to zero: a faint edge is still an edge."""
    return np.sign(weights) * np.maximum(np.round(np.abs(weights), 4), 1e-4)


def block_length(precision: Stack, most_edges: int) -> int:
    """How many slices' frames are sent at a time, whatever the size of the problem."""
    by_size = _EDGES_A_BLOCK // max(1, min(most_edges, MOVING_EDGES))
    return max(1, min(by_size, _ENTRIES_A_BLOCK // precision.shape[1] ** 2, 1_000))


def block(precision: Stack, signals: int, t: int, length: int) -> dict[str, Any]:
    """The frames of the block that holds slice `t`. `None` repeats the frame before it."""
    first = t - t % length
    matrices = precision[first : first + length]
    frames = [
        None if number and np.array_equal(matrix, matrices[number - 1]) else frame(matrix, signals)
        for number, matrix in enumerate(matrices)
    ]
    return {"first": first, "frames": frames}
