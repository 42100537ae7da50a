"""The model, scale, moving mean, lags and holes of `tvgl.fit`, worked out from past rows alone."""

from copy import copy
from itertools import compress
from typing import NamedTuple

import numpy as np

from tvgl.data.backdrop import raise_to_floor
from tvgl.data.prepare.lags import beside_their_past
from tvgl.data.prepare.missing import fill_holes, seen_mean
from tvgl.data.prepare.moving_mean import FEWEST_ROWS, parse_span, span_seconds
from tvgl.data.wording import noted
from tvgl.streaming.past_model import PastModel
from tvgl.streaming.replay import Outline, SliceRows

# Rows still to come cannot choose the span of the moving mean, as they do in `tvgl.fit`.
_DEFAULT_SPAN = 100
_RECENT_ROWS = 200
_RIDGE = 1e-3
# One wild reading would otherwise inflate a signal's scale, and flatten it, for ever.
_WILD_DEVIATIONS, _ROWS_TO_JUDGE = 30, 30


class _Scale(NamedTuple):
    """Each signal's count, mean and summed squared deviations. NaN is left out of all three."""

    counts: np.ndarray
    means: np.ndarray
    squares: np.ndarray

    def deviations(self) -> np.ndarray:
        """Infinite where a signal has moved by no more than rounding error."""
        deviations = np.sqrt(self.squares / np.maximum(self.counts, 1))
        return np.where(deviations > 1e-12 * np.abs(self.means), deviations, np.inf)

    def including(self, rows: np.ndarray) -> "_Scale":
        added, means = np.isfinite(rows).sum(axis=0), seen_mean(rows)
        share, apart = added / np.maximum(self.counts + added, 1), means - self.means
        squares = np.nansum((rows - means) ** 2, axis=0) + apart**2 * self.counts * share
        return _Scale(self.counts + added, self.means + share * apart, self.squares + squares)


class PastRows:
    """No array of it is changed in place, so a shallow copy keeps its state."""

    def __init__(self, outline: Outline, standardise: bool, notes: list[str]) -> None:
        self._names, self._lags = outline.names, outline.settings.lags
        signals, columns = len(self._names), len(self._names) * (self._lags + 1)
        self._standardise, self._span = standardise, _span_rows(outline, notes)
        self._levels, self._scale = (_Scale(*np.zeros((3, p))) for p in (signals, columns))
        self.model = PastModel(outline)
        self._line = tuple(np.zeros((3, signals)))
        self._latest = np.empty((0, signals)), np.empty(0, dtype=bool)
        self.covariance, self._rows = np.eye(columns), columns  # of the recent past

    def take(self, new: SliceRows, notes: list[str]) -> tuple[np.ndarray, np.ndarray]:
        """A slice's second moments, and which of its columns are at rest."""
        self.model = copy(self.model)
        rest = self.model.take(new, notes)
        values, breaks, none = new.values, new.breaks, np.zeros(len(self.covariance), dtype=bool)
        if rest:
            values = rest.values
        elif not self._standardise:
            return values.T @ values / len(values), none
        else:
            values = self._tamed(values, notes)
            self._levels = self._levels.including(values)
        if self._span:
            values = self._off_the_line(values, breaks)
        if lags := self._lags:
            rows, breaks = np.vstack([self._latest[0], values]), np.append(self._latest[1], breaks)
            self._latest = rows[-lags:], breaks[-lags:]
            values = beside_their_past(rows, breaks, lags)[-len(values) :]
        if rest:  # The model has set the scale.
            moments = raise_to_floor(self._second_moments(values)[None], rest.floor)[0]
            return moments, np.resize(rest.resting, len(moments))
        self._scale = self._scale.including(values)
        return self._second_moments((values - self._scale.means) / self._scale.deviations()), none

    def _tamed(self, rows: np.ndarray, notes: list[str]) -> np.ndarray:
        counts, means, _ = self._levels
        reach = _WILD_DEVIATIONS * self._levels.deviations()
        reach[counts < _ROWS_TO_JUDGE] = np.inf
        words = f"Capped at {_WILD_DEVIATIONS} standard deviations from the mean so far: {{}}."
        notes += noted(words, compress(self._names, (np.abs(rows - means) > reach).any(axis=0)))
        return np.clip(rows, means - reach, means + reach)

    def _off_the_line(self, rows: np.ndarray, breaks: np.ndarray) -> np.ndarray:
        """Less a line that each row updates, and that forgets at the pace of the span.

        Up to the span this is the least-squares line through all rows (an α–β filter). It begins
        again after a break. Any two values fit a line, so they count as missing.
        """
        residuals, (level, slope, seen_rows) = np.empty_like(rows), self._line
        for row, broken, residual in zip(rows, breaks, residuals, strict=True):
            seen, slope = np.isfinite(row), slope * (not broken)
            seen_rows = np.minimum(seen_rows * (not broken) + seen, self._span)
            count = np.maximum(seen_rows, 1)
            gain = 2 * (2 * count - 1) / (count * (count + 1))
            error = np.where(seen, row - level - slope, 0.0)
            level = level + slope + gain * error
            slope = slope + 6 / (count * (count + 1)) * error * (count > 1)
            residual[:] = np.where(seen & (count > 2), error * np.sqrt(1 - gain), np.nan)
        self._line = level, slope, seen_rows
        return residuals

    def _second_moments(self, rows: np.ndarray) -> np.ndarray:
        missing, columns = np.isnan(rows), rows.shape[1]
        expected, unexplained = np.where(missing, 0.0, rows), np.zeros((columns, columns))
        if missing.any():
            precision = np.linalg.inv(self.covariance + _RIDGE * np.eye(columns))
            for alike, hole, spread in fill_holes(expected, missing, precision):
                unexplained[np.ix_(hole, hole)] += len(alike) * spread
            unexplained -= _RIDGE * np.diag(missing.sum(axis=0))
        moments = (unexplained + expected.T @ expected) / len(rows)
        self._rows = min(self._rows, max(_RECENT_ROWS, 10 * columns)) + len(rows)
        self.covariance = self.covariance + len(rows) / self._rows * (moments - self.covariance)
        return moments


def _span_rows(outline: Outline, notes: list[str]) -> int:
    if not outline.settings.detrend:
        return 0
    span = parse_span(outline.settings.detrend)
    if span == "auto":
        span = _DEFAULT_SPAN
    elif isinstance(span, str):
        step = outline.row_seconds
        span = max(FEWEST_ROWS, round(span_seconds(span, timed=bool(step)) / (step or 1)))
    notes.append(f"Removed a moving mean over about the last {span:,} rows.")
    return span
