"""Breaks: where a row does not follow on from the one before, so nothing may reach across."""

import numpy as np
import pandas as pd

from tvgl.data.runs import Run, run_numbers
from tvgl.data.table import seconds_of

# A change across more than this many usual steps would be one huge value, posing as a shift.
LONG_GAP_STEPS = 10


def breaks_in(index: pd.Index, runs: list[Run]) -> np.ndarray:
    """Whether a long gap, or a seam between runs, comes before each row."""
    numbers = run_numbers(index, runs)
    return after_long_gap(seconds_of(index)) | (np.diff(numbers, prepend=numbers[:1]) > 0)


def after_long_gap(seconds: np.ndarray, usual_steps: np.ndarray | None = None) -> np.ndarray:
    """Whether a long gap comes before each time, judged by their own steps unless given others."""
    steps = np.diff(seconds, prepend=seconds[:1])
    usual = steps[1:] if usual_steps is None else usual_steps
    longest = LONG_GAP_STEPS * np.median(usual[usual > 0]) if (usual > 0).any() else np.inf
    irregular = np.count_nonzero(usual > longest) > len(usual) / 4  # it has no usual step
    return (steps > longest) & (not irregular)


def stretches(marked: np.ndarray) -> np.ndarray:
    """(k, 2): where each unbroken stretch of True starts, and stops short of."""
    return np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2)
