"""One row a moment: repeated time stamps, and signals that tick on clocks of their own."""

from statistics import median_low

import numpy as np
import pandas as pd

from tvgl.data.prepare.angles import dial_of
from tvgl.data.table import seconds_of, shifted, typical_step
from tvgl.data.wording import counted, noted

# Neighbouring samples are joined only if they are at most this many of the signal's own
# steps apart, and at most this many steps of the common clock.
OWN_STEPS_BRIDGED = 3
COMMON_STEPS_BRIDGED = 30


def merge_repeated_times(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Average stray repeats of a time; keep them where repeats are the rule."""
    if frame.index.is_unique:
        return frame
    repeated = frame.index.duplicated(keep=False)
    groups = frame[repeated].groupby(level=0)
    conflicting = int((groups.max() > groups.min()).any(axis=1).sum())
    if conflicting > frame.index.nunique() / 2:
        notes.append("Most times have several rows; each row is kept as an observation.")
        return frame
    extra = int(repeated.sum()) - groups.ngroups
    how = f"values differed at {counted(conflicting, 'time')} and were averaged"
    notes.append(
        f"Merged {counted(extra, 'row')} with a duplicate time stamp; "
        f"{how if conflicting else 'no values differed'}."
    )
    return pd.concat([frame[~repeated], groups.mean()]).sort_index()


def on_common_clock(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Resample if the signals seldom share a row. Long gaps stay missing."""
    present = frame.notna().to_numpy()
    if present.all() or not frame.index.is_unique:
        return frame
    rows = [np.flatnonzero(column) for column in present.T]
    sampled = [own for own in rows if len(own) > 2]
    apart = sum(np.median(np.diff(own)) > 1 for own in sampled)
    interleaved = present.mean(axis=0).max() < 0.9 and np.mean(present.sum(axis=1) > 1) < 0.5
    if not (apart > len(sampled) / 2 or (apart and interleaved)):
        return frame

    seconds = seconds_of(frame.index)
    step = _round_step(median_low(typical_step(seconds[own]) for own in sampled))
    if frame.index.dtype.kind == "i":
        step = max(1, round(step))
    seconds = seconds - seconds[0]
    ticks = np.unique(np.round(seconds / step)) * step
    values = frame.to_numpy()
    columns = [_resample(seconds[own], values[own, j], ticks, step) for j, own in enumerate(rows)]
    index = shifted(frame.index[:1].repeat(len(ticks)), ticks).rename(None)
    unit = "rows" if frame.index.dtype.kind == "i" else "s"
    notes.append(
        f"The signals are on different clocks: resampled {counted(len(frame), 'row')} to "
        f"{len(ticks):,}, one every {step:g} {unit}. Long gaps stay empty."
    )
    return pd.DataFrame(np.column_stack(columns), index, frame.columns)


def bridge_slow_signals(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Interpolate sensors that report regularly, but more slowly than the rows come."""
    sparse = frame.columns[frame.count().between(3, 0.6 * len(frame))]
    if sparse.empty or not frame.index.is_unique:
        return frame
    seconds = seconds_of(frame.index)
    frame, added = frame.copy(), {}
    for name in sparse:
        values = frame[name].to_numpy()
        own = np.flatnonzero(~np.isnan(values))
        strides = np.diff(own)
        stride = np.median(strides)
        if stride > 1 and np.mean(np.abs(strides - stride) <= 0.25 * stride) > 0.8:
            frame[name] = _resample(seconds[own], values[own], seconds, typical_step(seconds))
            added[name] = frame[name].count() - len(own)
    notes += noted("Interpolated between the samples of slower signals: {}.", added)
    return frame


def _resample(times: np.ndarray, values: np.ndarray, ticks: np.ndarray, step: float) -> np.ndarray:
    if len(times) < 2:
        return np.full(len(ticks), np.nan)
    before = np.clip(np.searchsorted(times, ticks + step * 1e-6) - 1, 0, len(times) - 1)
    after = np.minimum(before + 1, len(times) - 1)
    if np.isin(values, (0, 1)).all():
        # A switch is logged when it flips, and holds its state until the next entry.
        return np.where(ticks >= times[0] - step / 2, values[before], np.nan)
    reach = min(OWN_STEPS_BRIDGED * max(typical_step(times), step), COMMON_STEPS_BRIDGED * step)
    inside = (ticks >= times[0]) & (ticks <= times[-1])
    bridged = inside & (times[after] - times[before] <= reach)
    nearest = np.where(ticks - times[before] <= times[after] - ticks, before, after)
    close = np.abs(times[nearest] - ticks) <= step / 2
    if dial := dial_of(values):  # From 359° to 1° is not by way of 180°.
        lowest, turn = dial
        between = (np.interp(ticks, times, np.unwrap(values, period=turn)) - lowest) % turn + lowest
    else:
        between = np.interp(ticks, times, values)
    return np.where(bridged, between, np.where(close, values[nearest], np.nan))


def _round_step(step: float) -> float:
    """Two significant figures below a minute; whole minutes, hours or days above."""
    for unit in (86_400, 3_600, 60):
        if step >= 0.95 * unit:
            return float(round(step / unit) * unit)
    rough = float(f"{step:.1g}")
    return rough if abs(rough - step) < 0.1 * step else float(f"{step:.2g}")
