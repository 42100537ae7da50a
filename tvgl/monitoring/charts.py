"""Control charts: moving averages (EWMA) of each signal's residuals, and their limits.

A limit has two parts. Noise is judged from held-out residuals, by their deviation or their extreme.
Drift is judged from the spread between the held-out parts, which are whole runs where there are
several. It is widened as it comes to dominate, so a signal that wanders is judged by its steps.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from tvgl.data.prepare.missing import seen_mean
from tvgl.engine.jit import kernel
from tvgl.monitoring.regressions import CONDITIONAL, INNOVATION, MARGINAL, STEP

SURPRISE, ROUGHNESS = 4, 5  # the sizes of the innovations, and of the steps
# Each chart's series and its span in rows.
CHARTS = (
    *((kind, 1) for kind in (MARGINAL, CONDITIONAL, INNOVATION, STEP)),
    (MARGINAL, 16),
    (CONDITIONAL, 4),
    (CONDITIONAL, 16),
    (INNOVATION, 4),
    (SURPRISE, 16),
    (ROUGHNESS, 16),
    (CONDITIONAL, 64),
    (ROUGHNESS, 64),
)
STUCK = len(CHARTS)
SIGMAS = 4.5
RARER = 200  # times rarer than the reference's extreme, which a reading must be
DRIFTS = 3.25  # times the spread between held-out parts
WANDERS = 0.7  # the share of a residual's variance that lies between those parts
_CLIP = 5.0  # deviations that one row may add to a moving average
_TAIL_ROWS = 12  # the fewest that a tail is judged by
_LIGHTEST, _HEAVIEST = 0.12, 0.4  # of its index: a normal sample shows about the first
_SIZE_DEVIATION = 0.33  # of log(1 + |z|), for a standard normal z
_HOLD_MARGIN, _SHORTEST_HOLD = 3, 8
_AT_REST = 0.2  # the share of rows at one value, from which a signal may rest there for ever
_WINDUP = 1.3  # limits beyond which a chart forgets how far out it was
_RECENT, _SLOW = 0.4, 2 / 9  # the weights of the newest row in two trailing means
_RECOVERED = 2.0  # deviations by which recent rows must undercut a chart, to restart it


class Limits(NamedTuple):
    charts: np.ndarray  # (charts, p) in deviations
    bounds: np.ndarray  # (6, p) on what one row adds to a moving average
    sizes: np.ndarray  # (2, p) the usual surprise and roughness
    holds: np.ndarray  # (p, 3) how long each may repeat a value, or its commonest; and that one
    wandering: np.ndarray  # (p,) whether the conditional residual never settled


def learn_limits(scores: np.ndarray, readings: np.ndarray, parts: np.ndarray) -> Limits:
    """From (n, 4, p) standardised held-out residuals, in numbered `parts`; and all `readings`."""
    innovations = scores[:, INNOVATION]
    sizes = [np.abs(innovations - _ewma(innovations, _SLOW)), np.abs(scores[:, STEP])]
    usual = np.stack([seen_mean(np.log1p(size)) for size in sizes])
    series = [*scores.swapaxes(0, 1), *(np.log1p(sizes) - usual[:, None])]
    means = [pd.DataFrame(each).groupby(parts).transform("mean").to_numpy() for each in series]
    drifts = np.array([seen_mean(each**2) for each in means])
    shares = np.minimum(drifts / [seen_mean(each**2) + 1e-12 for each in series], 0.95)
    allowances = DRIFTS * np.sqrt(drifts) / (1 - shares) ** 2
    bounds, limits = _CLIP + allowances, np.empty((len(CHARTS), scores.shape[2]))
    sigmas = max(SIGMAS, np.sqrt(2 * np.log(readings.size)))  # Long references serve long runs.
    for chart, (kind, span) in enumerate(CHARTS):
        smooth = series[kind]
        if span > 1:
            smooth = _ewma(np.clip(smooth, -bounds[kind], bounds[kind]), 2 / (span + 1))
        least = (_SIZE_DEVIATION if kind >= SURPRISE else 1.0) / np.sqrt(span)
        gaussian = sigmas * np.maximum(np.sqrt(seen_mean(smooth**2)), least)
        limits[chart] = np.maximum(gaussian, _extreme(smooth, span)) + allowances[kind]
    holds = np.array([_holds(column) for column in readings.T])
    return Limits(limits, bounds, usual, holds, shares[CONDITIONAL] > WANDERS)


def _extreme(rows: np.ndarray, span: int) -> np.ndarray:
    """(p,) beyond the largest seen, by as much as Hill's estimate of the tail makes likely."""
    top = np.sort(np.abs(np.nan_to_num(rows)), axis=0)[-max(len(rows) // 50, _TAIL_ROWS) :]
    top = np.maximum(top, 1 / np.sqrt(span))
    tail = np.log(top[1:] / top[0]).mean(axis=0)
    if span == 1:  # So few rows may understate a tail, or tie in a coarse signal.
        tail = np.maximum(tail, max(np.median(tail), _LIGHTEST))
    return top[-1] * RARER ** np.minimum(tail, _HEAVIEST)


def _ewma(rows: np.ndarray, weight: float) -> np.ndarray:
    frame = pd.DataFrame(np.vstack([np.zeros(rows.shape[1]), rows]))
    return frame.ewm(alpha=weight, adjust=False, ignore_na=True).mean().to_numpy()[1:]


def _holds(values: np.ndarray) -> tuple[float, float, float]:
    values = values[np.isfinite(values)]
    if not (repeats := values[1:] == values[:-1]).any():
        return _SHORTEST_HOLD, _SHORTEST_HOLD, np.nan
    starts = np.flatnonzero(np.append(True, ~repeats))
    lengths, held = np.diff(starts, append=len(values)), values[starts]
    resting = held[lengths.argmax()]
    usual, longest = lengths[held != resting].max(initial=0), lengths.max()
    limit = np.inf if np.mean(values == resting) > _AT_REST else _HOLD_MARGIN * longest
    return max(_HOLD_MARGIN * usual, _SHORTEST_HOLD), max(limit, _SHORTEST_HOLD), resting


def fresh_state(signals: int) -> np.ndarray:
    """Each chart's mean, bounded mean and recent mean; then the hold, its value and a slow mean."""
    return np.zeros((len(CHARTS) + 1, 3, signals))


@kernel
def chart_scores(
    scores: np.ndarray,
    readings: np.ndarray,
    breaks: np.ndarray,
    slack: np.ndarray,
    limits: Limits,
    state: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """(n, p) each signal's largest chart over its limit, and which chart that is.

    `slack` (n or 1, 4, p) widens the limits, in deviations. `state` is carried on in place.
    """
    count, size = readings.shape
    worst, which = np.zeros((count, size)), np.zeros((count, size), np.int8)
    series, held, last, slow = np.empty((6, size)), state[-1, 0], state[-1, 1], state[-1, 2]
    for row in range(count):
        if breaks[row]:
            state[:] = 0.0
        now, loose = scores[row], slack[min(row, len(slack) - 1)]
        out, named = worst[row], which[row]
        for j in range(size):
            for kind in range(4):
                score = abs(now[kind, j]) / (limits.charts[kind, j] + loose[kind, j])
                if score > out[j]:
                    out[j], named[j] = score, kind
                reach = limits.bounds[kind, j] + loose[kind, j]
                series[kind, j] = np.minimum(np.maximum(now[kind, j], -reach), reach)
            if not np.isnan(series[INNOVATION, j]):
                slow[j] += _SLOW * (series[INNOVATION, j] - slow[j])
            for k, moved in enumerate((series[INNOVATION, j] - slow[j], series[STEP, j])):
                beyond = max(abs(moved) - loose[INNOVATION + k, j], 0.0)
                excess = np.log(np.float32(1 + beyond)) - limits.sizes[k, j]
                series[SURPRISE + k, j] = np.nan if np.isnan(moved) else excess
        for chart in range(4, len(CHARTS)):
            kind, weight = CHARTS[chart][0], 2 / (CHARTS[chart][1] + 1)
            mean, bounded, recent = state[chart, 0], state[chart, 1], state[chart, 2]
            for j in range(size):
                value = series[kind, j]
                if np.isnan(value):
                    continue
                limit = limits.charts[chart, j] + (loose[kind, j] if kind < SURPRISE else 0.0)
                mean[j] += weight * (value - mean[j])
                recent[j] += _RECENT * (value - recent[j])
                bounded[j] += weight * (value - bounded[j])
                bounded[j] = min(max(bounded[j], -_WINDUP * limit), _WINDUP * limit)
                # Either way, a chart comes back soon after its signal does.
                if kind < SURPRISE and abs(recent[j]) < min(limit, abs(mean[j]) - _RECOVERED):
                    bounded[j] = recent[j]
                if abs(bounded[j]) <= limit:
                    mean[j] = bounded[j]
                score = (abs(mean[j]) if kind < SURPRISE else mean[j]) / limit
                if score > out[j]:
                    out[j], named[j] = score, chart
        for j in range(size):
            if not np.isnan(readings[row, j]):
                held[j] = held[j] + 1 if readings[row, j] == last[j] else 0.0
                last[j] = readings[row, j]
            score = held[j] / limits.holds[j, int(readings[row, j] == limits.holds[j, 2])]
            if score > 1 and abs(now[CONDITIONAL, j]) >= loose[CONDITIONAL, j]:
                out[j], named[j] = max(out[j], np.sqrt(score)), STUCK
            if np.isnan(now[MARGINAL, j]):
                out[j] = np.nan
    return worst, which
