"""The moving mean, lags and holes of `tvgl.fit`, worked out from past rows alone."""

import numpy as np

_BACKGROUND_ROWS = 200
_RIDGE = 1e-3


class TrailingMean:
    """Removes a line that is updated at each row, and forgets at the pace of `span` rows.

    Up to `span` rows this is the least-squares line through them all (an α–β filter).
    """

    def __init__(self, signals: int, span: float) -> None:
        self._span = span
        self._level, self._slope, self._count = np.zeros((3, signals))

    def removed(self, rows: np.ndarray, after_gap: np.ndarray) -> np.ndarray:
        """The line begins again after a gap. Any two values fit one, so they count as missing."""
        residuals = np.empty_like(rows)
        for row, broken, residual in zip(rows, after_gap, residuals, strict=True):
            if broken:
                self._slope[:] = self._count[:] = 0
            seen = np.isfinite(row)
            self._count = np.minimum(self._count + seen, self._span)
            count = np.maximum(self._count, 1)
            gain = 2 * (2 * count - 1) / (count * (count + 1))
            error = np.where(seen, row - self._level - self._slope, 0.0)
            self._level += self._slope + gain * error
            self._slope += 6 / (count * (count + 1)) * error * (count > 1)
            residual[:] = np.where(seen & (count > 2), error * np.sqrt(1 - gain), np.nan)
        return residuals


class Lagger:
    """Sets each row beside the `lags` rows before it, as `tvgl.data.prepare.lags.add_lags` does."""

    def __init__(self, signals: int, lags: int) -> None:
        self._signals = signals
        self._last = np.full(signals * (lags + 1), np.nan)

    def stacked(self, rows: np.ndarray, after_gap: np.ndarray) -> np.ndarray:
        signals = self._signals
        if len(self._last) == signals:
            return rows
        stacked = np.empty((len(rows), len(self._last)))
        for row, broken, out in zip(rows, after_gap, stacked, strict=True):
            out[:signals], out[signals:] = row, np.nan if broken else self._last[:-signals]
            self._last = out
        self._last = self._last.copy()
        return stacked


class Background:
    """The covariance of the recent past, which says what a missing value would have added.

    A zero in a hole would collapse the signal's variance and fake a shift.
    """

    def __init__(self, signals: int) -> None:
        self.covariance = np.eye(signals)
        self._rows = float(signals)

    def second_moments(self, rows: np.ndarray) -> np.ndarray:
        """(p, p) of one slice's standardised rows, which also join the background."""
        missing = np.isnan(rows)
        expected = np.where(missing, 0.0, rows)
        sums = np.zeros_like(self.covariance)
        for hole in np.unique(missing[missing.any(axis=1)], axis=0):
            alike = np.flatnonzero((missing == hole).all(axis=1))
            known = self.covariance[np.ix_(~hole, ~hole)]
            weights = np.linalg.solve(
                known + _RIDGE * np.eye(len(known)), self.covariance[np.ix_(~hole, hole)]
            )
            expected[np.ix_(alike, hole)] = expected[np.ix_(alike, ~hole)] @ weights
            unexplained = self.covariance[np.ix_(hole, hole)] - weights.T @ known @ weights
            sums[np.ix_(hole, hole)] += len(alike) * (unexplained + unexplained.T) / 2
        moments = (sums + expected.T @ expected) / len(rows)
        self._rows = min(self._rows, max(_BACKGROUND_ROWS, 10 * len(moments))) + len(rows)
        self.covariance += len(rows) / self._rows * (moments - self.covariance)
        return moments
