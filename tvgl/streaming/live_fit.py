"""Slices of rows to a network and any alerts for each, from the past alone."""

import math
from copy import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tvgl.analysis import networks
from tvgl.analysis.tuning.rule_of_thumb import rounded, strengths_for
from tvgl.data.prepare.lags import lagged_names
from tvgl.engine.attribution import node_change
from tvgl.engine.memory import require_memory
from tvgl.engine.penalties import PENALTIES
from tvgl.engine.solution import Solution
from tvgl.parallel.long_work import Cancel
from tvgl.streaming.alerts import Alert, AlertWatch
from tvgl.streaming.incident_alerts import IncidentWatch
from tvgl.streaming.past_rows import PastRows
from tvgl.streaming.replay import Outline, SliceRows
from tvgl.streaming.sliding_window import SlidingWindow, require_memory_length

DEFAULT_MEMORY = 10


class Step(NamedTuple):
    """What one slice brought. `networks` ends with its own, after those revised with it."""

    number: int
    networks: np.ndarray  # (k, p, p); the first is held fixed, unless the stream is still young
    solution: Solution
    alerts: list[Alert]


class LiveFit:
    """What the Live page, `tvgl stream` and `tvgl.Stream` all run.

    `settings` holds numbers for λ and β, where the outline's said "auto". With `incidents`, the
    alerts are those alone.
    """

    def __init__(
        self,
        outline: Outline,
        memory: int,
        notes: list[str],
        standardise: bool = True,
        alerts: bool = True,
        tol: float = 1e-4,
        incidents: IncidentWatch | None = None,
    ) -> None:
        require_memory_length(memory)
        settings, self.names = outline.settings, outline.names
        columns = lagged_names(self.names, settings.lags) if settings.lags else self.names
        require_memory(memory, len(columns))
        usual = usual_strengths(len(columns), outline.rows_a_slice, memory, settings.penalty)
        lam = usual[0] if isinstance(settings.lam, str) else settings.lam
        beta = usual[1] if isinstance(settings.beta, str) else settings.beta
        self.settings = replace(settings, lam=lam, beta=beta)
        self.window = SlidingWindow(self.settings, columns, int(memory), float(tol))
        self.past = PastRows(outline, standardise, notes)
        self._incidents = incidents
        self._watch = AlertWatch(outline) if alerts and not incidents else None

    def observe(self, rows: SliceRows, notes: list[str], cancel: Cancel | None = None) -> Step:
        """After an error, all is as it was."""
        if self._incidents:
            self._incidents.match(rows, notes)
        past, before = copy(self.past), self.window
        window = before.extended(*past.take(rows, notes), rows, cancel)
        self.past, self.window, number = past, window, before.slices_seen
        notes += [note for note in window.assumed if note not in before.assumed]
        alerts = self._incidents.observe(rows, number) if self._incidents else []
        if self._watch and (alert := self._watch.observe(past.model, rows, number, cancel)):
            alerts.append(alert)
        assert window.solution is not None
        return Step(number, window.networks(), window.solution, alerts)

    def covariance(self) -> np.ndarray:
        """(p, p) of the signals over the recent past."""
        return self.past.covariance[: len(self.names), : len(self.names)]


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
