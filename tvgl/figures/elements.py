"""Networks as the browser gets them: a list of nodes once, then a short frame for each slice."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.analysis.guided.evidence import Evidence
from tvgl.analysis.interpolation import Moment
from tvgl.analysis.shifts.edge_changes import edge_weights
from tvgl.engine.sparse.stack import Stack
from tvgl.figures.time_labels import exact_label, position, worded

Frame = dict[str, Any]
Tests = Callable[[np.ndarray, np.ndarray], dict[str, np.ndarray]]  # of pairs of columns

# While time moves, a frame holds only its strongest edges; the rest follow when it stops.
MOVING_EDGES = 1_000
RESTING_EDGES = 30_000
_EDGES_A_BLOCK = 60_000
_ENTRIES_A_BLOCK = 4_000_000


def frame(
    precision: np.ndarray,
    signals: int | None = None,
    limit: int = MOVING_EDGES,
    tests: Tests | None = None,
) -> Frame:
    """The `limit` strongest edges of one precision matrix, for `sliceOf` in the browser.

    A pair is `(lag × signals + source) × signals + target`; `total` counts all the edges.
    """
    signals = signals or len(precision)
    weights = edge_weights(precision, signals).ravel()
    pairs = np.flatnonzero(weights)
    strongest = pairs[np.argsort(-np.abs(weights[pairs]), kind="stable")[:limit]]
    found = tests(*np.sort(np.divmod(strongest, signals), axis=0)) if tests else None
    return _packed(strongest, weights[strongest], len(pairs), found)


def table_frame(edges: pd.DataFrame, signals: list[str], limit: int = RESTING_EDGES) -> Frame:
    """Of the first edges of a table without lags, as far as their ends are among `signals`."""
    ends = np.sort([pd.Index(signals).get_indexer(edges[end]) for end in ("source", "target")], 0)
    known = np.flatnonzero(ends[0] >= 0)
    kept, pairs = edges.iloc[known[:limit]], ends[0] * len(signals) + ends[1]
    columns = {name: kept[name].to_numpy() for name in kept}
    return _packed(pairs[known[:limit]], columns["partial_correlation"], len(known), columns)


def _packed(
    pairs: np.ndarray, weights: np.ndarray, total: int, found: dict[str, np.ndarray] | None
) -> Frame:
    packed: Frame = {"pairs": pairs, "weights": shortened(weights), "total": total}
    if found and "q_value" in found:
        # Rounded up, so that no edge passes by rounding.
        packed["tests"] = {"q": np.ceil(found["q_value"] * 1e4) / 1e4}
        packed["tests"] |= {end: np.round(found[end], 3) for end in ("low", "high")}
    return packed


def shown_evidence(result: Estimate) -> Evidence | None:
    """A guided fit's. No picture waits for another result to work out its own."""
    return vars(result).get("evidence") if result.settings.refine else None


def tests_at(result: Estimate, t: int) -> Tests | None:
    evidence = shown_evidence(result)
    return partial(evidence.of_pairs, t) if evidence else None


def frame_at(result: Estimate, t: int, limit: int = MOVING_EDGES) -> Frame:
    return frame(result.matrices[t], len(result.signals), limit, tests_at(result, t))


def moment_frame(result: Estimate, moment: Moment, limit: int = MOVING_EDGES) -> dict[str, Any]:
    """The network at any time, with that time in words and as a position."""
    label = exact_label(moment.time, worded(result)) + " (inferred)" * moment.inferred
    shown = frame(moment.precision, len(result.signals), limit, tests_at(result, moment.nearest))
    return {"label": label, "position": position(moment.time), "frame": shown}


def frames_at(
    result: Estimate, slices: Iterable[int], limit: int = MOVING_EDGES
) -> list[Frame | None]:
    """`None` repeats the frame before it."""
    return [frame_at(result, t, limit) if is_new else None for t, is_new in novelty(result, slices)]


def novelty(result: Estimate, slices: Iterable[int]) -> Iterator[tuple[int, bool]]:
    """Each slice, and whether its network or its tests differ from those of the one before it."""
    evidence, last = shown_evidence(result), None
    for t in slices:
        stretch = np.searchsorted(evidence.starts, t, "right") if evidence else 0
        matrix = result.matrices[t]
        yield t, last is None or stretch != last[0] or not np.array_equal(matrix, last[1])
        last = stretch, matrix


def shortened(weights: np.ndarray) -> np.ndarray:
    """To four decimals, but never to zero: a faint edge is still an edge."""
    return np.sign(weights) * np.maximum(np.round(np.abs(weights), 4), 1e-4)


def block_length(precision: Stack, most_edges: int) -> int:
    """How many slices' frames are sent at a time, whatever the size of the problem."""
    by_size = _EDGES_A_BLOCK // max(1, min(most_edges, MOVING_EDGES))
    return max(1, min(by_size, _ENTRIES_A_BLOCK // precision.shape[1] ** 2, 1_000))


def block(result: Estimate, t: int, length: int) -> dict[str, Any]:
    """The frames of the block that holds slice `t`."""
    first = t - t % length
    slices = range(first, min(first + length, len(result.times)))
    return {"first": first, "frames": frames_at(result, slices)}
