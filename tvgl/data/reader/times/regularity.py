"""The test that each candidate reading of the time is held to: the right one is regular."""

import numpy as np
import pandas as pd


def regular_step(times: np.ndarray) -> float:
    """The step that nearly all rows take, give or take a fifth; 0 if there is none."""
    steps = np.diff(times)
    usual = float(np.sort(steps)[len(steps) // 2]) if len(steps) > 1 else 0.0
    return usual if usual and np.mean(np.abs(steps - usual) <= abs(usual) / 5) > 0.85 else 0.0


def regularity(times: np.ndarray) -> tuple[bool, float]:
    """Whether the days run one way, and the logarithm of how much of their grid the times fill."""
    times = pd.unique(times[~np.isnat(times)])
    if len(times) < 3:
        return True, 0.0
    days = np.sign(np.diff(pd.unique(times.astype("M8[D]"))).astype(float))
    steps = np.abs(np.diff(times) / np.timedelta64(1, "D"))
    filled = -abs(np.log(np.median(steps) / steps.mean()))
    # 01/02/03, 02/02/03… run evenly as days and as years; days are the likelier.
    return abs(days.sum()) == len(days), round(filled, 1) - 0.3 * (np.median(steps) > 360)
