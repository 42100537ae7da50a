"""Angles that wrap, told by their behaviour."""

import numpy as np

_CIRCLES = ((0, 360.0), (-180, 360.0), (0, 2 * np.pi), (-np.pi, 2 * np.pi))


def dial_of(values: np.ndarray) -> tuple[float, float] | None:
    """Its lowest value and a turn, if jumps between the ends outnumber those of half a turn."""
    for start, turn in _CIRCLES:
        shares = (values - start) / turn
        if shares.min() < -1e-3 or shares.max() > 1 + 1e-3:
            continue
        steps, upper = np.abs(np.diff(shares)), shares > 0.5
        # A reading that drops out falls to one value; an angle lands anywhere.
        varied = min(len(np.unique(shares[side])) for side in (upper, ~upper)) > 1
        if varied and np.sum(steps > 0.8) > np.sum(np.abs(steps - 0.5) < 0.1):
            return start, turn
    return None
