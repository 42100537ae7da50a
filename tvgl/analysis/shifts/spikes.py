"""From a deviation curve to a ranked list of shifts, each with its kind and cause."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from tvgl.engine.attribution import node_change
from tvgl.engine.sparse.stack import Stack

ONE_NODE, FEW_EDGES, GLOBAL = "one node", "a few edges", "global"

_REACH = 2  # slices either side over which a norm penalty smears one change
_SHOULDER = 0.5  # a wider hill belongs to its peak down to this share of the peak's height
_OPPOSED = -0.3  # cosine below which a neighbouring change undoes the peak's, and so stands apart
_NEGLIGIBLE = 0.05  # share of the largest peak below which a peak is not listed
_ALIKE = 0.2  # but for this share of it, when both are measured against their own signals
_PRECISION = 1e-3  # changes below this share of a matrix's diagonal are the solver's tolerance
_MOST = 0.75  # share of the squared change that a node or a few edges must carry to explain it


class Spike(NamedTuple):
    """The changes into slices `first` to `last`, of which the one into `peak` is the largest."""

    peak: int
    first: int
    last: int


def find_spikes(
    precision: Stack, deviation: np.ndarray, steps: Collection[int] = ()
) -> list[Spike]:
    """Merge the deviation into spikes, the tallest first. No slice belongs to two.

    The change into each of the slices `steps` is a spike of its own, however small or close.
    """
    typical = np.median(precision.diagonal(axis1=1, axis2=2))
    low = deviation <= _NEGLIGIBLE * deviation.max()
    tallest = _relative_change(precision, int(deviation.argmax()))
    taken = np.zeros(len(deviation), dtype=bool)
    spikes = [Spike(t, t, t) for t in steps if deviation[t] > 0]
    taken[[spike.peak for spike in spikes]] = True
    for peak in np.argsort(-deviation, kind="stable").tolist():
        if deviation[peak] <= _PRECISION * typical:
            break
        # A signal that sticks has a huge precision, beside which any real change would look small.
        if taken[peak] or (low[peak] and _relative_change(precision, peak) < _ALIKE * tallest):
            continue
        (first, start), (last, end) = (
            _side(precision, deviation, taken, peak, step) for step in (-1, 1)
        )
        taken[start : end + 1] = True
        spikes.append(Spike(peak, first, last))
    return sorted(spikes, key=lambda spike: -deviation[spike.peak])


def _relative_change(precision: Stack, t: int) -> float:
    """The size of the change into slice `t`, with each signal's larger precision as its unit."""
    before, after = precision[max(t - 1, 0)], precision[t]
    units = np.sqrt(np.maximum(np.diag(before), np.diag(after)))
    return float(np.linalg.norm((after - before) / np.outer(units, units)))


def _side(
    precision: Stack, deviation: np.ndarray, taken: np.ndarray, peak: int, step: int
) -> tuple[int, int]:
    """The furthest slice on one side whose change is part of the peak's, and its tail's foot."""

    def opposed(s: int, t: int) -> bool:
        alignment = np.vdot(precision[s] - precision[s - 1], precision[t] - precision[t - 1])
        return bool(alignment < _OPPOSED * deviation[s] * deviation[t])

    end = peak
    for t in range(peak + step, len(deviation) if step > 0 else 0, step):
        downhill = _SHOULDER * deviation[peak] <= deviation[t] < deviation[t - step]
        if taken[t] or not (abs(t - peak) <= _REACH or downhill):
            break
        if deviation[t] > _NEGLIGIBLE * deviation[peak]:
            if opposed(peak, t):
                break
            end = t
    foot = end  # The tail is not to be listed as a shift of its own.
    while 0 < (t := foot + step) < len(deviation) and not taken[t]:
        if not 0 < deviation[t] < deviation[foot] or opposed(foot, t):
            break
        foot = t
    return end, foot


def describe_shifts(
    precision: Stack, spikes: list[Spike], times: pd.Index, signals: list[str]
) -> pd.DataFrame:
    """One row a spike, the largest first. Columns past the `signals` are their lagged copies."""
    signal_of_column = np.arange(precision.shape[1]) % len(signals)
    peaks, firsts, lasts = np.array(spikes, dtype=int).reshape(-1, 3).T
    rows = []
    for before, after in ((precision[spike.first - 1], precision[spike.last]) for spike in spikes):
        change = after - before
        node = np.bincount(signal_of_column, node_change(change[None])[0]).argmax()
        kind = classify(change, signal_of_column == node)
        rows.append((np.linalg.norm(change), signals[node], kind, volatility_share(before, after)))
    types = [("size", float), ("node", object), ("kind", object), ("volatility", float)]
    shifts = pd.DataFrame({"slice": peaks, "time": times[peaks]})
    shifts = shifts.join(pd.DataFrame(np.array(rows, types))).assign(before=firsts - 1, after=lasts)
    return shifts.sort_values("size", ascending=False, kind="stable", ignore_index=True)


def classify(change: np.ndarray, is_node: np.ndarray) -> str:
    """Whether a change is one node's (the columns `is_node`), a few edges' or everyone's."""
    squares = change**2
    enough = _MOST * squares.sum()
    edges = _edges_carrying(squares, enough)
    node_carries = squares[is_node].sum() + squares[np.ix_(~is_node, is_node)].sum()
    if node_carries >= enough and edges != 1:
        return ONE_NODE
    return FEW_EDGES if edges else GLOBAL


def _edges_carrying(squares: np.ndarray, enough: float) -> int:
    """How many edges, with the diagonal at their ends, carry `enough`; 0 if a few do not."""
    signals = len(squares)
    few = min(max(1, signals // 5), 3 + signals // 20)
    changed = np.flatnonzero(squares > 0)
    changed = changed[changed // signals < changed % signals]
    largest = changed[np.argsort(-squares.flat[changed], kind="stable")[:few]]
    on_edges, ends = 0.0, set[int]()
    for count, place in enumerate(largest.tolist(), 1):
        on_edges += 2 * squares.flat[place]
        ends.update(divmod(place, signals))
        on_ends = sum(squares[end, end] for end in ends)
        # Without the second test, any edge at a node whose variance jumped would take the credit.
        if on_edges + on_ends >= enough and on_edges >= on_ends / 2:
            return count
    return 0


def volatility_share(before: np.ndarray, after: np.ndarray) -> float:
    """The share of a change that is due to the signals' scales, not their partial correlations.

    A precision matrix is scales times partial correlations, entry by entry, so its change is the
    sum of two parts: one factor's change times the mean of the other.
    """
    rows, columns = np.divmod(np.flatnonzero((before != 0) | (after != 0)), len(before))
    scales = [np.sqrt(np.diag(each)[rows] * np.diag(each)[columns]) for each in (before, after)]
    shapes = [before[rows, columns] / scales[0], after[rows, columns] / scales[1]]
    by_scale = np.sum(((scales[1] - scales[0]) * (shapes[0] + shapes[1])) ** 2)
    by_shape = np.sum(((shapes[1] - shapes[0]) * (scales[0] + scales[1])) ** 2)
    return float(by_scale / (by_scale + by_shape)) if by_scale else 0.0
