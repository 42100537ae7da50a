"""What a signal's own past does not predict."""

import numpy as np
import pandas as pd

_MEMORIES = (3, 12, 50, 200)  # rows, of the local level
_WILD = 0.99  # the quantile of a signal's moves past twice which one is a glitch
_STILL = 0.1  # of a usual change: moves so small could not earn an edge at any usual λ
_FEWEST_STILL_ROWS, _CHANCE_OF_STILLNESS = 10, 1e-3


def surprises(values: np.ndarray, breaks: np.ndarray) -> np.ndarray:
    """(n,) each reading less its forecast: a blend of the last reading and the local level.

    For a smooth signal that is its change, and for a noisy one its distance from its level. A
    signal that holds still surprises by nothing, at whatever level. The first reading after a
    break or a hole has no past, and is NaN.
    """
    last = np.where(breaks, np.nan, np.append(np.nan, values[:-1]))
    change = values - last
    known = np.isfinite(change)
    if known.sum() < 2:  # Every other row is a hole.
        return values - np.nanmean(values)
    # One glitch would otherwise pass for the signal's noise.
    reach = largest_move(change)
    tame = np.clip(change, -reach, reach)
    best, least = change, np.mean(tame[known] ** 2)
    runs = pd.Series(values).groupby(np.cumsum(breaks))
    for memory in _MEMORIES:
        level = np.append(np.nan, runs.ewm(alpha=1 / memory).mean().to_numpy()[:-1])
        pull = np.clip(level - last, -2 * reach, 2 * reach)
        share = tame[known] @ pull[known] / max(pull[known] @ pull[known], 1e-300)
        forecast = np.clip(share, 0, 1) * pull
        if (error := np.mean((tame - forecast)[known] ** 2)) < least:
            best, least = change - forecast, error
    return best


def largest_move(moves: np.ndarray) -> float:
    """The size past which a move is a glitch. Rows without a move have no say."""
    sizes = np.abs(moves[np.abs(moves) > 1e-9])
    return 2 * float(np.quantile(sizes, _WILD, method="lower")) if len(sizes) else 1.0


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
    usual = np.median(lengths) / np.log(2)
    longest = max(_FEWEST_STILL_ROWS, usual * np.log(len(lengths) / _CHANCE_OF_STILLNESS))
    still = ~moved & (lengths > longest)[holds]
    # A long hole is not known to be still, but the odd missing row does not end a hold.
    return still & pd.Series(np.isfinite(values)).rolling(5, 1, center=True).max().to_numpy(bool)
