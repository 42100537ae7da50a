"""Numbers that stand for "no value", such as −99.99 and −200."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from tvgl.data.reader.overrides import Reading
from tvgl.data.wording import noted

INTEGER_LIMITS = {32767, 32768, 65535, 2**31 - 1, 2**31, 2**32 - 1}
MOST_CODES = 3


def without_codes(
    frame: pd.DataFrame, given: Sequence[float] | None, reading: Reading
) -> pd.DataFrame:
    """Blank the given codes or, if none are given, those that the values give away."""
    columns = frame.to_numpy().T
    codes: list[float] = []
    for _ in range(MOST_CODES):  # −999 hides −99.99 until it is gone
        found = _detect(columns) if given is None else [c for c in given if c not in codes]
        if not found:
            break
        columns = columns if codes else columns.copy(order="K")
        for code in found:
            counts = {}
            for name, values in zip(frame.columns, columns, strict=True):
                hits = np.flatnonzero(values == code)
                # In a signal that passes through the code on its way, it is a real value.
                if len(hits) and (given is not None or _is_extreme(code, values, found)):
                    values[hits], counts[name] = np.nan, len(hits)
            why = ", far outside the other values," if given is None else ""
            reading.notes += noted(f"The code {code:g}{why} counts as missing: {{}}.", counts)
        codes += found
    reading.found["missing"] = codes
    return pd.DataFrame(columns.T, frame.index, frame.columns, copy=False) if codes else frame


def _is_extreme(code: float, values: np.ndarray, codes: Sequence[float]) -> bool:
    beyond = values[values < code] if code < 0 else values[values > code]
    return all(value in codes or _least_distance(value, 2) <= 0.5 for value in np.unique(beyond))


def _detect(columns: np.ndarray) -> list[float]:
    codes: set[float] = set()
    for values in columns:
        lowest, highest = np.fmin.reduce(values), np.fmax.reduce(values)
        for extreme in {min(float(lowest), 0.0), max(float(highest), 0.0)} - codes:
            if abs(extreme) > 0 and _stands_apart(extreme, values):
                codes.add(extreme)
    return sorted(codes)


def _stands_apart(extreme: float, values: np.ndarray) -> bool:
    hits = values == extreme
    needed = _least_distance(extreme, int(hits.sum()))
    if needed == np.inf:
        return False
    rest = values[~hits & ~np.isnan(values)]
    sample = rest[:: len(rest) // 20_000 + 1]
    if len(np.unique(sample)) < 5:  # a switch or a gear has only a few values, far apart
        return False
    low, high = np.quantile(sample, [0.02, 0.98], method="nearest").tolist()
    distance = float(rest.min()) - extreme if extreme < 0 else extreme - float(rest.max())
    return high > low and distance > needed * (high - low)


def _least_distance(value: float, repeats: int) -> float:
    """How far from the rest, in widths of their range, this value must be to count as a code.

    A pedal rests at 0 and stops at 100, so round numbers count only when negative.
    """
    digits = re.sub(r"\D", "", f"{abs(value):.10g}").strip("0")
    nines = set(digits) == {"9"} and abs(value) >= (9 if value < 0 else 99.9)
    if nines or abs(value) in INTEGER_LIMITS or abs(value) >= 1e30:
        return 0.5 if repeats > 1 else 10
    if repeats < 2:
        return np.inf
    if value < 0:
        return 1 if len(set(digits)) == 1 and value <= -1 else 10
    return 10 if value == 99 or (len(set(digits)) == 1 and value >= 777) else np.inf
