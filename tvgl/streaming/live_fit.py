"""A raw feed to a network and perhaps an alert for each slice, from the past alone."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tvgl.analysis import networks
from tvgl.analysis.tuning.rule_of_thumb import rounded, strengths_for
from tvgl.data.prepare.lags import lagged_names
from tvgl.data.prepare.moving_mean import FEWEST_ROWS, parse_span
from tvgl.data.windows import period_seconds
from tvgl.engine.attribution import node_change
from tvgl.engine.memory import require_memory
from tvgl.engine.penalties import PENALTIES
from tvgl.engine.solution import Cancel
from tvgl.errors import InputError
from tvgl.streaming.alerts import Alert, ShiftDetector
from tvgl.streaming.past_rows import Background, Lagger, TrailingMean
from tvgl.streaming.past_scale import PastScale
from tvgl.streaming.replay import Outline, Piece
from tvgl.streaming.stream import empty_window, require_memory_length

DEFAULT_MEMORY = 10
# Rows still to come cannot choose the span of the moving mean, as they do in `tvgl.fit`.
_DEFAULT_SPAN = 100


@dataclass(frozen=True)
class Step:
    """What one slice brought. `chain` ends with its network, after the slices revised with it."""

    number: int
    time: Any
    end: Any
    rows: int
    chain: np.ndarray  # (k, p, p); the first is held fixed, unless the stream is still young
    gap: float
    converged: bool
    alert: Alert | None


class LiveFit:
    """`settings` holds numbers for λ and β, where the outline's said "auto"."""

    def __init__(self, outline: Outline, memory: int, notes: list[str]) -> None:
        require_memory_length(memory)
        settings, self.names = outline.settings, outline.names
        self._columns = lagged_names(self.names, settings.lags)
        require_memory(memory, len(self._columns))
        lam, beta = usual_strengths(
            len(self._columns), outline.rows_a_slice, memory, settings.penalty
        )
        self.settings = settings = replace(
            settings,
            lam=lam if settings.lam == "auto" else settings.lam,
            beta=beta if settings.beta == "auto" else settings.beta,
        )
        self._window = empty_window(settings.lam, settings.beta, settings.penalty, memory)
        self._mean = _trailing_mean(outline, notes)
        self._lagger = Lagger(len(self.names), settings.lags)
        self._levels = PastScale.empty(len(self.names))
        self._scale = PastScale.empty(len(self._columns))
        self._background = Background(len(self._columns))
        self._detector = ShiftDetector(self.names, settings.lags)
        self._position = 0.0
        self._assumed: list[str] = []

    def observe(self, piece: Piece, notes: list[str], cancel: Cancel | None = None) -> Step:
        values = self._levels.tamed(piece.values, self.names, notes)
        self._levels = self._levels.including(values)
        if self._mean:
            values = self._mean.removed(values, piece.after_gap)
        values = self._lagger.stacked(values, piece.after_gap)
        self._scale = self._scale.including(values)
        covariance = self._background.second_moments(self._scale.standardised(values))
        number, step = self._window.slices_seen, piece.position - self._position
        assumed: list[str] = []
        self._window = self._window.extended(
            covariance, len(values), step, self._columns, assumed, cancel
        )
        notes += [note for note in assumed if note not in self._assumed]
        self._assumed = assumed
        self._position = piece.position
        alert = self._detector.observe(values, number, piece.time)
        solution, chain = self._window.solution, self._window.chain()
        assert solution is not None
        return Step(
            number,
            piece.time,
            piece.end,
            len(values),
            chain,
            solution.gap,
            solution.converged,
            alert,
        )

    def covariance(self) -> np.ndarray:
        """(p, p) of the signals over the recent past."""
        signals = len(self.names)
        return self._background.covariance[:signals, :signals]


def changes_into(precision: np.ndarray, signals: int) -> tuple[np.ndarray, np.ndarray]:
    """The deviation (k − 1,) and each signal's share of it (k − 1, p), along k matrices."""
    deviation = networks.deviation(precision)[1:]
    shares = np.zeros((len(deviation), precision.shape[1]))
    if deviation.any():
        shares[deviation > 0] = node_change(np.diff(precision, axis=0)[deviation > 0])
    # A signal's lagged copies count towards its own share.
    return deviation, shares.reshape(len(shares), precision.shape[1] // signals, signals).sum(1)


def usual_strengths(signals: int, rows: float, memory: int, penalty: str) -> tuple[float, float]:
    """A λ and β at the scale of the noise in `memory` slices.

    Unlike those of `tvgl.fit`, they do not depend on the length of the table. A norm's β is just
    over the pull of the window's noise, so that little but a shift moves the network.
    """
    lam = min(0.5, max(0.1, 1.8 * math.sqrt(math.log(signals + 1) / (rows * memory))))
    if not PENALTIES[penalty].is_norm:  # It smooths over about 2√β slices.
        return rounded(lam), rounded(memory**2 / 4)
    # λ absorbs the noise of absent edges. A β that grew with their number would freeze the stream.
    return rounded(lam), strengths_for(24 * memory, min(signals, 10), rows, penalty)[1]


def _trailing_mean(outline: Outline, notes: list[str]) -> TrailingMean | None:
    if not outline.settings.detrend:
        return None
    span = parse_span(outline.settings.detrend)
    if span == "auto":
        span = _DEFAULT_SPAN
    elif isinstance(span, str):
        if outline.row_seconds is None:
            raise InputError(
                f"A moving mean over {span} needs time stamps, and this data has none. "
                "Give detrend as a number of rows."
            )
        span = max(FEWEST_ROWS, round(period_seconds(span) / outline.row_seconds))
    notes.append(f"Removed a moving mean over about the last {span:,} rows.")
    return TrailingMean(len(outline.names), span)
