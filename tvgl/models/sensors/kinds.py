"""What kind of thing a signal is, judged by how it behaves and by its unit."""

import numpy as np

from tvgl.data.prepare.angles import dial_of
from tvgl.data.units import is_intensive

KINDS = {
    "level": "A plain reading",
    "angle": "An angle that wraps",
    "counter": "A running total, used as a rate",
    "switch": "On or off",
    "clock": "A clock, set aside",
    "gauge": "A gauge or set point that seldom steps, kept out of the network",
    "ignore": "Set aside",
    "unmended": "A price that is right as recorded",
}

_FEWEST_ROWS = 20  # fewer may run one way by chance
_FEWEST_STEPS = 6  # separate movements, below which nothing can be learnt of a stepping signal
_FEW_SIZES = 5
_SELDOM, _NOW_AND_THEN = 0.02, 0.25  # shares of the rows in which a signal moves


def recognise(values: np.ndarray, seconds: np.ndarray, unit: str = "") -> str:
    """One of `KINDS`, for a signal's readings in their own units and without holes."""
    moving = _moves(values)
    if len(values) < _FEWEST_ROWS or not moving.any():
        return "level"
    if np.all((values == values.min()) | (values == values.max())):
        return "switch" if moving.sum() >= _FEWEST_STEPS else "gauge"
    gains = None if is_intensive(unit) else counted_gains(values)
    if gains is not None and _keeps_time(gains, seconds):
        return "clock"
    movements = np.count_nonzero(moving[1:] & ~moving[:-1]) + moving[0]
    rare = gains is not None or movements < _FEWEST_STEPS
    if moving.mean() < (_NOW_AND_THEN if rare else _SELDOM):
        sizes = np.unique(np.round(np.log(np.abs(np.diff(values)[moving])), 2))
        # Resampling turns a step into a straight ramp: steps of one size, and its two ends.
        if len(sizes) <= _FEW_SIZES + 2 * min(movements, 3) or moving.sum() <= 2 * movements:
            return "gauge"
    if dial_of(values):
        return "angle"
    return "level" if gains is None else "counter"


def counted_gains(values: np.ndarray) -> np.ndarray | None:
    """A running total's steps, NaN where it starts again; None if this is no running total."""
    steps = np.where(_moves(values), np.diff(values), 0.0)
    direction = 1.0 if np.sum(steps > 0) >= np.sum(steps < 0) else -1.0
    forward, back = direction * steps > 0, direction * steps < 0
    if not back.any():
        return steps
    if forward.sum() < 3 * back.sum():
        return None
    height = direction * values - np.min(direction * values)
    landings = height[1:][back & ~np.append(back[1:], False)]
    usual = np.median(np.abs(steps[forward]))
    sudden = np.median(np.abs(steps[back])) > 2 * usual
    starts_again = sudden and np.all(landings <= 0.1 * height.max() + usual)
    return np.where(back, np.nan, steps) if starts_again else None


def _moves(values: np.ndarray) -> np.ndarray:
    """(n − 1,) whether each step is more than rounding error."""
    return np.abs(np.diff(values)) > 1e-9 * np.ptp(values)


def _keeps_time(gains: np.ndarray, seconds: np.ndarray) -> bool:
    """Whether the total keeps in step with the rows or with the time, to within its own ticks."""
    known = np.isfinite(gains)
    gains = gains[known]
    tick = np.median(np.abs(gains[gains != 0]))
    for paces in (np.ones(len(gains)), np.diff(seconds)[known]):
        if not paces.any():
            continue
        rate = np.median(gains[paces > 0] / paces[paces > 0])
        steady = np.mean(np.abs(gains - rate * paces) <= 0.02 * tick) > 0.95 and rate != 0
        lead = np.cumsum(gains - paces * gains.sum() / paces.sum())
        if steady or (np.ptp(lead) <= 2 * tick and abs(gains.sum()) >= 10 * tick):
            return True
    return False
