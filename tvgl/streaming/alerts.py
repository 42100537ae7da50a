"""Alerts: do the latest rows differ from those before them by more than chance allows?

The test reads the rows, not the fitted networks, so no choice of λ or β makes or hides an alert.
Each row is stripped of what its signals' own past predicts, ranked and whitened. Its direction
then speaks of the ties between the signals, and its length of their overall volatility.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtr, ndtri

from tvgl.data.prepare.missing import complete

STRUCTURE, LOUDER, CALMER = "structure", "volatility up", "volatility down"

# For each place that a shift could have begun. benchmarks/streaming.py measures the outcome.
_LEVEL = 1e-5
_ROWS_KEPT, _ROWS_A_SLICE = 400, 40
_FEWEST_BEFORE, _FEWEST_SINCE = 30, 8
_STANDS_OUT = 2.0  # times the median signal's part in a change
_ORDER = 2  # of each signal's autoregression
_LATER = np.triu(np.ones((_ROWS_KEPT, _ROWS_KEPT), np.float32), 1)


@dataclass(frozen=True)
class Alert:
    slice: int  # in which the shift most likely began
    time: Any  # of that slice
    kind: str
    node: str | None  # the signal most involved in a change of structure, if one stands out


class ShiftDetector:
    """Keeps a bounded stretch of rows, which starts again at each shift it finds."""

    def __init__(self, names: list[str], lags: int = 0) -> None:
        """With `lags`, the columns are `names` repeated once more for each lag."""
        self._names, self._copies = names, lags + 1
        columns = len(names) * self._copies
        self._latest = np.empty((0, columns))
        self._rows = np.empty((0, _ORDER + 1, columns))  # each with the rows just before it
        self._slices = np.empty(0, dtype=int)
        self._times: dict[int, Any] = {}

    def observe(self, rows: np.ndarray, number: int, time: Any) -> Alert | None:
        """Take the rows of slice `number`, in any fixed units, with NaN where missing."""
        self._remember(rows, number, time)
        usable, columns = _without_holes(np.isnan(self._rows[:, 0]))
        starts = np.flatnonzero(np.diff(self._slices[usable])) + 1
        starts = starts[(starts >= _FEWEST_BEFORE) & (starts <= len(usable) - _FEWEST_SINCE)]
        if not len(starts) or len(columns) < 2:
            return None
        white = _whitened(_normal_scores(_innovations(self._rows[usable][:, :, columns])))
        lengths = np.linalg.norm(white, axis=1, keepdims=True)
        directions = white / np.maximum(lengths, 1e-9)
        # Lagged copies repeat each row, so the same evidence is counted several times.
        structure = _structure_p_values(directions, starts, self._copies)
        loudness = _volatility_scores(lengths, starts) / np.sqrt(self._copies)
        volatility = 2 * ndtr(-np.abs(loudness))
        if min(structure.min(), volatility.min()) > _LEVEL:
            return None
        if structure.min() <= volatility.min():
            start = starts[structure.argmin()]
            node = self._most_involved(directions[:start], directions[start:], columns)
            return self._raised(usable[start], STRUCTURE, node)
        best = np.abs(loudness).argmax()
        return self._raised(usable[starts[best]], LOUDER if loudness[best] > 0 else CALMER, None)

    def _remember(self, rows: np.ndarray, number: int, time: Any) -> None:
        recent = np.vstack([self._latest, rows])
        held = pd.DataFrame(recent).ffill().to_numpy() if np.isnan(recent).any() else recent
        self._latest = held[-_ORDER:].copy()
        kept = np.arange(_ORDER, len(recent), -(-len(rows) // _ROWS_A_SLICE))
        earlier = [held[kept - lag] for lag in range(1, _ORDER + 1)]
        new = np.stack([recent[kept], *earlier], axis=1)
        self._rows = np.concatenate([self._rows, new])[-_ROWS_KEPT:]
        self._slices = np.append(self._slices, np.full(len(kept), number))[-_ROWS_KEPT:]
        self._times[number] = time
        self._times.pop(number - _ROWS_KEPT, None)

    def _most_involved(
        self, before: np.ndarray, since: np.ndarray, columns: np.ndarray
    ) -> str | None:
        change = since.T @ since / len(since) - before.T @ before / len(before)
        parts = (change**2).sum(axis=0)
        stands_out = parts.max() >= _STANDS_OUT * np.median(parts)
        return self._names[columns[parts.argmax()] % len(self._names)] if stands_out else None

    def _raised(self, start: int, kind: str, node: str | None) -> Alert:
        number = int(self._slices[start])
        self._rows, self._slices = self._rows[start:], self._slices[start:]
        return Alert(number, self._times[number], kind, node)


def _without_holes(missing: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows and columns to test. Whatever filled a run of holes would look like a shift.

    Holes that are many but scattered stay: they are spread evenly over time.
    """
    rows = np.arange(len(missing))
    seen_so_far = np.cumsum(~missing, axis=0)
    has_run = (seen_so_far[_FEWEST_SINCE:] == seen_so_far[:-_FEWEST_SINCE]).any(axis=0)
    columns = np.flatnonzero(~has_run)
    whole = ~missing[:, columns].any(axis=1)
    return rows[whole] if 2 * whole.sum() >= len(rows) else rows, columns


def _innovations(rows: np.ndarray) -> np.ndarray:
    """(n, 1 + order, p) rows with their past, to (n, p) what that past does not predict."""
    # From one of the signal's own values first, so that a constant signal is exactly zero.
    rows = rows - np.nanmax(rows[:, 0], axis=0)
    rows = (rows - np.nanmean(rows[:, 0], axis=0)).transpose(2, 0, 1)
    known = np.where(np.isnan(rows).any(axis=2, keepdims=True), 0.0, rows)
    moments = known.swapaxes(1, 2) @ known
    moments /= np.maximum(np.trace(moments, axis1=1, axis2=2), 1e-300)[:, None, None]
    weights = np.linalg.solve(moments[:, 1:, 1:] + 1e-12 * np.eye(_ORDER), moments[:, 1:, :1])
    return (rows[:, :, 0] - (np.nan_to_num(rows[:, :, 1:]) @ weights)[:, :, 0]).T


def _normal_scores(values: np.ndarray) -> np.ndarray:
    ranks = pd.DataFrame(values).rank().to_numpy()
    scores = ndtri(ranks / (np.isfinite(values).sum(axis=0) + 1))
    if np.isnan(scores).any():  # any constant in a hole would look like a shift
        return complete(scores, np.array([0, len(scores)]))[1]
    return scores


def _whitened(scores: np.ndarray) -> np.ndarray:
    count, signals = scores.shape
    values, vectors = np.linalg.eigh(scores.T @ scores / count)
    # Shrinking keeps directions that the rows barely span from being blown up.
    return scores @ (vectors / np.sqrt(np.maximum(values, 0) + signals / count)) @ vectors.T


def _structure_p_values(directions: np.ndarray, starts: np.ndarray, copies: int) -> np.ndarray:
    """For each start, how seldom rows picked at random line up as well as those from there on.

    The statistic sums (uᵢ·uⱼ)², centred, over pairs of distinct rows. Its distribution over all
    reorderings is taken to be the χ² with the same variance and skew.
    """
    count = len(directions)
    directions = directions.astype(np.float32)
    alike = directions @ directions.T.copy()
    alike *= alike
    own = np.trace(alike) / count
    np.fill_diagonal(alike, 0)
    means = alike.sum(axis=0) / (count - 2)
    alike -= means
    alike -= means[:, None] - means.sum() / (count - 1)
    np.fill_diagonal(alike, 0)
    with_later = np.einsum("ij,ij->i", alike, _LATER[:count, :count]).astype(float)
    sums = np.cumsum(with_later[::-1])[::-1][starts]
    own -= means.mean()
    second = float(np.vdot(alike, alike)) / alike.size
    if second < 1e-10:  # All rows lie on one line, and what is left is rounding error.
        return np.ones(len(starts))
    third = float(np.einsum("ij,ij,ij->i", alike, alike, alike).sum()) / alike.size

    since = count - starts
    pairs = since * (since - 1) / 2
    neighbours, others = (np.diagonal(alike, apart).mean() for apart in (1, _FEWEST_SINCE))
    dispersion = _dispersion((neighbours - others) / max(own, 1e-9))
    sums = (sums / (starts / count) + own * since / 2) / dispersion - own * since / 2
    scores = sums / np.sqrt(pairs * second * copies)
    rank = 1 / max(np.sum((directions.T @ directions / count) ** 2), 1 / count)
    skew = np.sqrt(8 * copies / max(rank * (rank + 1) / 2 - 1, 1))
    skew += max(third, 0) / second / np.sqrt(second * pairs)
    freedom = 8 / skew**2
    return chdtrc(freedom, np.maximum(freedom + scores * np.sqrt(2 * freedom), 0))


def _volatility_scores(lengths: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """For each start, a standard normal score that is high if the rows from there are longer."""
    scores, count = _normal_scores(lengths)[:, 0], len(lengths)
    sums = np.cumsum((scores - scores.mean())[::-1])[::-1][starts]
    variance = max(scores.var(), 1e-9)
    near, far = (np.mean((scores[k:] - scores[:-k]) ** 2) / 2 for k in (1, _FEWEST_SINCE))
    variance *= _dispersion((far - near) / variance)
    return sums / np.sqrt(variance * starts * (count - starts) / count)


def _dispersion(correlation: float) -> float:
    """How much more a sum varies if neighbouring rows are alike, as they are in a burst.

    `correlation` is that of neighbours less that of rows a little apart, which a shift raises too.
    """
    correlation = min(max(correlation, 0.0), 0.9)
    return (1 + correlation) / (1 - correlation)
