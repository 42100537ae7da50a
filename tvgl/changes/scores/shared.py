"""What the signals share: how loud they all are, and the common factors' part in that."""

import math
from collections.abc import Sequence

import numpy as np

from tvgl.changes.change import Change, Rank
from tvgl.changes.null_model import fading_means
from tvgl.changes.run import Run
from tvgl.changes.scores.series import SMALLEST_RATIO, SeriesScore
from tvgl.models.markets.factors import leading_directions
from tvgl.models.markets.returns import Market
from tvgl.models.markets.volatility import row_means

_SMALLEST_SHARE = 0.05  # the least change in the factors' share that is listed
_REACTIONS, _FADINGS = np.array([[2.0], [8.0], [4.0], [4.0]]), [1, 1, 2, 3]  # of the null's GARCH
_QUIETEST = 0.1  # of a usual move, so that a logarithm stays finite


class _LogSizeScore(SeriesScore):
    def __init__(self, run: Run, sizes: np.ndarray, searches: float) -> None:
        super().__init__(sizes, np.zeros(run.count, dtype=bool), np.ones(run.count), 1e-6, searches)
        self.run = run

    def evidence(self, bounds: Sequence[int], k: int) -> float:
        return self.bayes_factor(bounds[k - 1], bounds[k], bounds[k + 1], "level")

    def states(self, measure: str, bounds: Sequence[int]) -> list[float]:
        return [stretch.mean for stretch in self.stretches(bounds)]


class SharedVolatilityScore(_LogSizeScore):
    """The log of a row's typical move. In a market, past moves may explain it, as under GARCH."""

    def __init__(self, run: Run, searches: float) -> None:
        rows = (run.moves / run.rhythm).astype(np.float32).take(run.columns, axis=1)
        rows /= row_means(np.abs(rows).T) + 1e-30
        rows[holes := np.isnan(rows)] = 0.0
        signals, squares = rows.shape[1], np.einsum("ij,ij->i", rows, rows) / rows.shape[1]
        # A common factor is one noisy vote, however many signals follow it.
        even = rows / np.sqrt(squares + _QUIETEST)[:, None]
        strengths, directions = leading_directions(even, min(8, signals // 2 or 1))
        whole = signals * np.mean(squares / (squares + _QUIETEST))
        rest = (whole - strengths.sum()) / max(signals - len(strengths), 1)
        along = rows @ directions
        rows -= along * (1 - np.sqrt(np.clip(rest / strengths, 0.01, 1))) @ directions.T
        rows[holes] = np.nan
        roots = row_means(np.sqrt(np.abs(rows)))
        super().__init__(run, np.log(roots**2 + _QUIETEST**2), searches)
        self._squares = np.stack([along[:, 0] ** 2, squares], dtype=float)[:, self.rows]

    def drivers(self, part: slice, cut: int, shift: float) -> np.ndarray:
        if not self.run.is_market:
            return super().drivers(part, cut, shift)
        squares = self._squares[:, part].copy()
        squares[:, cut:] *= math.exp(-2 * shift)
        usual = np.mean(np.sqrt(squares), axis=1)[:, None, None] ** 2 + 1e-12
        recent = np.array([fading_means(each)[_FADINGS] for each in squares])
        return np.vstack(np.log1p(_REACTIONS / usual * recent))

    def describe(self, measure: str, since: int, row: int, until: int) -> Change | None:
        run, columns = self.run, self.run.columns
        sizes = [
            row_means(np.abs(side[:, columns]).T) + 1e-300
            for side in _sides(run.moves, since, row, until)
        ]
        growth = np.log(sizes[1] / sizes[0])
        typical = float(np.median(np.nan_to_num(growth)))
        if abs(typical) < math.log(SMALLEST_RATIO):
            return None
        # A sensor's swings are mostly where it wandered, and can shrink while it grows restless.
        sides = _sides(run.readings[:, columns], since, row, until)
        was, now = (_spread(side if run.is_market else np.diff(side, axis=0)) for side in sides)
        visible = np.log((now + 1e-300) / (was + 1e-300)) / typical > 0.25
        if len(order := _most_first(growth / typical * visible)) < 2:
            return None
        size = math.expm1(abs(typical)) if typical > 0 else -math.expm1(typical)
        measure, signals = "swing" if run.is_market else "steps", tuple(columns[order].tolist())
        return Change("volatility", measure, since, row, until, signals, size, Rank.SHARED)


class ComovementScore(_LogSizeScore):
    """The log of the size of the factors' part of a row, against that of the rest."""

    def __init__(self, run: Run, market: Market, searches: float) -> None:
        even, scores = market.even[run.rows], market.scores[run.rows]
        seen, even = np.isfinite(even), np.nan_to_num(even)
        fitted = seen * (scores @ np.linalg.lstsq(scores, even)[0])
        self._shared, self._own = fitted**2, (even - fitted) ** 2 + 1e-12
        ratio = np.sqrt(self._shared.sum(axis=1) / self._own.sum(axis=1))
        super().__init__(run, np.log(ratio / ratio.mean() + 0.5), searches)

    def describe(self, measure: str, since: int, row: int, until: int) -> Change | None:
        shared, own = (_sides(part, since, row, until) for part in (self._shared, self._own))
        was, now = (a.sum(axis=0) / (a + b).sum(axis=0) for a, b in zip(shared, own, strict=True))
        if abs(change := now.mean() - was.mean()) < _SMALLEST_SHARE:
            return None
        signals = tuple(self.run.columns[_most_first((now - was) / change)].tolist())
        size = abs(np.arctanh(now.mean()) - np.arctanh(was.mean()))
        return Change("comovement", "mean correlation", since, row, until, signals, size, Rank.LOUD)


def _sides(rows: np.ndarray, since: int, row: int, until: int) -> tuple[np.ndarray, np.ndarray]:
    return rows[since:row], rows[row:until]


def _most_first(parts: np.ndarray) -> np.ndarray:
    """The signals that changed at least half as much as the typical one, which is 1."""
    parts = np.nan_to_num(parts)
    return np.argsort(-parts, kind="stable")[: np.count_nonzero(parts >= 0.5)]


def _spread(values: np.ndarray) -> np.ndarray:
    return np.sqrt(row_means((values - row_means(values.T)).T ** 2))
