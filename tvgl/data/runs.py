"""Several runs or subjects in one table.

They are laid end to end, so that time never runs back. `attrs["runs"]` then lists each one's
`name`, its `start` on that axis, and the `shift` in seconds or rows that took it there.
"""

import re
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from tvgl.data.local_dates import DAY
from tvgl.data.table import clock_seconds, shifted
from tvgl.data.wording import counted, listed, shortened
from tvgl.errors import InputError

Run = dict[str, Any]

_RUN = "run|subject|subj|trial|session|experiment|participant|patient|person|user|animal|batch"
_RUN += "|episode|trip|flight|recording|replicate|simulationrun|unit(?=n|id)|engine(?=n|id)"
_RUN_NAME = re.compile(f"(?:{_RUN})(?:id|no|nr|num|number|index|name|code)?")
_PRICE_NAME = re.compile("(?:adj|adjusted)?close|price|value|val")
_FEWEST_ROWS = 5
_HOLDS = "The table holds"  # so begins the note on the runs


def by_id_column(frame: pd.DataFrame, notes: list[str]) -> tuple[pd.DataFrame, list[Run]]:
    """Runs that a column names, in any order of rows. Without one, the frame is unchanged."""
    keys = {name: re.sub("[^a-z]", "", str(name).lower()) for name in frame.columns}
    numeric = [name for name, kind in frame.dtypes.items() if kind.kind in "fiub"]
    for name, key in keys.items():
        signals = len(numeric) - (name in numeric)
        # A bare id may as well name the signals of a long table, and then has few fields.
        wide = signals > 1 + (frame.index.dtype.kind == "M")
        bare = key == "id" and wide and not any(map(_PRICE_NAME.fullmatch, keys.values()))
        if not (bare or (_RUN_NAME.fullmatch(key) and signals > 1)):
            continue
        codes, labels = pd.factorize(frame[name], use_na_sentinel=False)
        if len(labels) < 2 or np.median(np.bincount(codes)) < _FEWEST_ROWS:
            continue
        in_blocks = np.count_nonzero(np.diff(codes)) == len(labels) - 1
        if in_blocks or name not in numeric or frame.index.nunique() < 0.9 * len(frame):
            why = f"named in the column {shortened(name)}"
            return _end_to_end(frame.drop(columns=name), codes, list(labels), why, notes)
    return frame, []


def by_restarts(frame: pd.DataFrame, notes: list[str]) -> tuple[pd.DataFrame, list[Run]]:
    """Runs whose time starts again. Rows that are merely out of order are left as they are."""
    if frame.index.is_monotonic_increasing or frame.index.is_monotonic_decreasing:
        return frame, []
    times = clock_seconds(frame.index)
    steps = np.diff(times)
    if np.count_nonzero(steps < 0) > np.count_nonzero(steps > 0):  # newest first
        times, steps = -times, -steps
    starts = np.flatnonzero(-steps > (times[:-1] - times.min()) / 2) + 1
    bounds = [0, *starts, len(frame)]
    if not len(starts) or np.median(np.diff(bounds)) < _FEWEST_ROWS or np.mean(steps < 0) > 0.25:
        return frame, []
    parts = [frame.iloc[start:stop] for start, stop in pairwise(bounds)]
    if min(map(len, parts)) < 2 or not all(_is_another_run(*pair) for pair in pairwise(parts[:20])):
        return frame, []
    codes = np.repeat(np.arange(len(parts)), np.diff(bounds))
    labels, why = list(range(1, len(parts) + 1)), "as time starts again"
    for name, column in frame.items():
        if column.nunique() == len(parts) and (pd.factorize(column)[0] == codes).all():
            labels, why = list(column.iloc[bounds[:-1]]), f"named in the column {shortened(name)}"
            frame = frame.drop(columns=name)
            break
    return _end_to_end(frame, codes, labels, why, notes)


def run_names(table: pd.DataFrame) -> list[str]:
    return [run["name"] for run in table.attrs.get("runs", [])]


def run_numbers(index: pd.Index, runs: list[Run]) -> np.ndarray:
    """For each time, the place in `runs` of the run that it lies in."""
    starts = [run["start"] for run in runs[1:]]
    return np.searchsorted(starts, clock_seconds(index), side="right")


def one_run(table: pd.DataFrame, name: str | None) -> pd.DataFrame:
    """The rows of that run, at their own times again; without a name, the table."""
    if name is None:
        return table
    if name not in (names := run_names(table)):
        choice = f"Choose from: {listed(names)}" if names else "The data is one run: leave run out"
        raise InputError(f"There is no run {shortened(name)!r}. {choice}.")
    if len(names) == 1:
        return table
    runs, place = table.attrs["runs"], names.index(name)
    part = table[run_numbers(table.index, runs) == place]
    part.index = shifted(part.index, np.full(len(part), -runs[place]["shift"]))
    notes = [note for note in table.attrs.get("notes", []) if not note.startswith(_HOLDS)]
    note = f"Kept run {shortened(name)}, one of {len(runs):,}, as asked."
    part.attrs = table.attrs | {"runs": [runs[place] | {"shift": 0}], "notes": [*notes, note]}
    return part


def _is_another_run(earlier: pd.DataFrame, later: pd.DataFrame) -> bool:
    """Not if it covers other times or other signals, or repeats the same values."""
    first, second = clock_seconds(earlier.index), clock_seconds(later.index)
    overlap = min(first.max(), second.max()) - max(first.min(), second.min())
    if overlap <= min(np.ptp(first), np.ptp(second)) / 2:
        return False
    a, b = (part.select_dtypes("number").astype(float) for part in (earlier, later))
    shared = (a.count() > 0) & (b.count() > 0) & (a.std() > 0)
    if shared.sum() < 2:
        return False
    a, b = (part.loc[~part.index.duplicated(), shared] for part in (a, b))
    return not ((a - b).abs().mean() / a.std()).median() < 0.02


def _end_to_end(
    frame: pd.DataFrame, codes: np.ndarray, labels: list[Any], why: str, notes: list[str]
) -> tuple[pd.DataFrame, list[Run]]:
    times = clock_seconds(frame.index)
    order = np.lexsort((times, codes))
    frame, times, codes = frame.iloc[order], times[order], codes[order]
    steps = np.diff(times)[(np.diff(codes) == 0) & (np.diff(times) > 0)]
    step = float(np.median(steps)) if len(steps) else 1.0
    # Whole weeks keep daily rows on their weekdays.
    stride = 7 * DAY if frame.index.dtype.kind == "M" and step > 0.9 * DAY else step
    stride = np.ceil(stride) if frame.index.dtype.kind == "i" else stride
    runs, end = list[Run](), -np.inf
    for label, own in zip(labels, np.split(times, np.flatnonzero(np.diff(codes)) + 1), strict=True):
        shift = max(np.ceil((end + step / 2 - own[0]) / stride), 0) * stride if own[0] <= end else 0
        name = str(label).removesuffix(".0") if isinstance(label, float) else str(label)
        # A little early, so that rounding cannot put the first row in the run before.
        start = own[0] + shift - min(step, own[0] + shift - end) / 4
        runs.append({"name": name, "start": float(start), "shift": float(shift)})
        end = own[-1] + shift
    shifts = np.array([run["shift"] for run in runs])
    frame.index = shifted(frame.index, shifts[codes])
    names = listed(run["name"] for run in runs)
    moved = ", which moves the later ones' times" if shifts.any() else ""
    notes.append(
        f"{_HOLDS} {counted(len(runs), 'run')}, {why}: {names}. "
        f"They are laid end to end{moved}, and nothing is differenced across a seam. "
        "Give run to pick one."
    )
    return frame, runs
