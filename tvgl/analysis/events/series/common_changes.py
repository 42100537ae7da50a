"""Changes that the signals share: in how loud they all are, and in the common factors' part."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from tvgl.analysis.events.event import Event, episodes, settles
from tvgl.analysis.events.series.own_changes import SMALLEST_RATIO
from tvgl.analysis.events.series.shared_steps import steps_in

_SMALLEST_SHARE = 0.05  # the least change in the factors' share that is listed
_DAMPING = 0.4  # 0.5 would leave a factor no more say than any other direction
_WILD = 4.0  # times the row's typical move: one signal's jump is not everyone's


def volatility_changes(
    moves: np.ndarray, shown: np.ndarray, searches: float, seed: int, market: bool
) -> list[Event]:
    """`moves` are (n, p) returns or surprises, and `shown` the signals in their own units."""
    cuts = steps_in(_loudness(moves), searches, seed, market)
    rows = [cut.row for cut in cuts]
    sizes = [_row_means(np.abs(stretch).T) + 1e-300 for stretch in np.split(moves, rows)]
    # A sensor's swings are mostly where it wandered, and can shrink while it grows restless.
    told = shown if market else np.diff(shown, axis=0, prepend=np.nan)
    spreads = [_spread(stretch) for stretch in np.split(told, rows)]
    states = [_middle(np.log(size)) for size in sizes]
    events = []
    for k, end, evidence in episodes(cuts, lambda _: states):
        growth = np.log(sizes[k + 1] / sizes[k])
        if abs(typical := _middle(growth)) <= math.log(SMALLEST_RATIO) or settles(states, k):
            continue
        calm, loud = spreads[k : k + 2] if typical > 0 else (spreads[k + 1], spreads[k])
        visible = loud > math.sqrt(SMALLEST_RATIO) * calm
        if order := _most_first(growth / typical * visible):
            before, after = (spread[order[0]] for spread in spreads[k : k + 2])
            event = Event("volatility", rows[k], order, evidence, before, after, end, cuts[k].doubt)
            events.append(replace(event, measure="swing" if market else "steps", shared=True))
    return events


def comovement_changes(
    even: np.ndarray, scores: np.ndarray, searches: float, seed: int
) -> list[Event]:
    """`even` are (n, p) returns without their volatility, and `scores` the factors behind them."""
    seen = np.isfinite(even)
    even = np.where(seen, even, 0.0)
    fitted = seen * (scores @ np.linalg.lstsq(scores, even)[0])
    shared, own = fitted**2, (even - fitted) ** 2 + 1e-12
    ratio = np.sqrt(shared.sum(axis=1) / own.sum(axis=1))
    cuts = steps_in(np.minimum(ratio / ratio.mean(), _WILD), searches, seed, market=False)
    bounds = pairwise([0, *(cut.row for cut in cuts), len(even)])
    shares = [shared[a:b].sum(axis=0) / (shared[a:b] + own[a:b]).sum(axis=0) for a, b in bounds]
    states = [float(share.mean()) for share in shares]
    events = []
    for k, end, evidence in episodes(cuts, lambda _: states):
        if abs(change := states[k + 1] - states[k]) > _SMALLEST_SHARE:
            order, (row, _, doubt) = _most_first((shares[k + 1] - shares[k]) / change), cuts[k]
            events.append(
                Event("comovement", row, order, evidence, states[k], states[k + 1], end, doubt)
            )
    return events


def _loudness(moves: np.ndarray) -> np.ndarray:
    """(n,) the log of a row's typical move. Common factors are damped: each is one noisy vote."""
    seen = np.isfinite(moves)
    rows = np.nan_to_num(moves / (_row_means(np.abs(moves).T) + 1e-300))
    even = rows / np.sqrt(np.mean(rows**2, axis=1, keepdims=True) + 0.1)
    strengths, directions = np.linalg.eigh(even.T @ even)
    damping = np.maximum(strengths / (np.median(strengths) + 1e-9), 1.0) ** -_DAMPING
    sizes = np.where(seen, np.abs(rows @ (directions * damping) @ directions.T), np.nan)
    typical = np.exp(_row_means(np.log(sizes + 0.1)))
    return np.log(_row_means(np.minimum(sizes, _WILD * typical[:, None])) + 0.02)


def _most_first(parts: np.ndarray) -> tuple[int, ...]:
    """The signals that changed at least half as much as the typical one, which is 1."""
    parts = np.nan_to_num(parts)
    return tuple(np.argsort(-parts, kind="stable")[: np.count_nonzero(parts >= 0.5)].tolist())


def _row_means(values: np.ndarray) -> np.ndarray:
    counts = np.isfinite(values).sum(axis=1)
    return np.nansum(values, axis=1) / np.where(counts > 0, counts, np.nan)


def _spread(values: np.ndarray) -> np.ndarray:
    return np.sqrt(_row_means((values - _row_means(values.T)).T ** 2))


def _middle(values: np.ndarray) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if len(known) else 0.0
