"""Where a signal is at rest or stuck."""

import numpy as np

from tvgl.data.prepare.ranks import quantile

_WILD = 0.99  # the quantile of a signal's moves past twice which one is a glitch
_STILL = 0.1  # of a usual change: moves so small could not earn an edge at any usual λ
_FEWEST_STILL_ROWS, _CHANCE_OF_STILLNESS = 10, 1e-3


def largest_move(moves: np.ndarray) -> float:
    """The size past which a move is a glitch. Rows without a move have no say."""
    sizes = np.abs(moves[np.abs(moves) > 1e-9])
    return 2 * quantile(sizes, _WILD, lower=True) if len(sizes) else 1.0


def still_rows(values: np.ndarray) -> np.ndarray:
    """(n,) where a standardised signal holds still for longer than its coarseness explains."""
    changes = np.abs(np.diff(values, prepend=np.nan))
    if np.isnan(changes).all():
        return np.zeros(len(values), dtype=bool)
    usual_change = np.sqrt(np.nanmean(np.minimum(changes, largest_move(changes)) ** 2))
    moved = changes > _STILL * usual_change
    holds = np.cumsum(moved)
    lengths = np.bincount(holds, weights=np.isfinite(changes))
    # Holds that end at random have a median of log 2 times their mean.
    usual = quantile(lengths, 0.5) / np.log(2)
    longest = max(_FEWEST_STILL_ROWS, usual * np.log(len(lengths) / _CHANCE_OF_STILLNESS))
    still = ~moved & (lengths > longest)[holds]
    # A long hole is not known to be still, but the odd missing row does not end a hold.
    return still & (np.convolve(np.isfinite(values), np.ones(5))[2:-2] > 0)
