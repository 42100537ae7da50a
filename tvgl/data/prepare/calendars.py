"""Markets that close on different days."""

import numpy as np
import pandas as pd

from tvgl.data.local_dates import DAY, HOUR, wall_seconds
from tvgl.data.prepare.breaks import stretches
from tvgl.data.table import is_daily
from tvgl.data.wording import counted, listed

# A market is closed for at least a few hours and at most for its longest holiday, and repeatedly.
_SHORTEST_CLOSURE, _LONGEST_CLOSURE, _FEWEST_CLOSURES = 3 * HOUR, 14 * DAY, 3
_FILLED = 2 / 3


def without_filled_days(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Prices that were carried over days on which their market was closed count as missing."""
    if not is_daily(frame.index):
        return frame
    steps = frame.diff()
    same, known = steps == 0, steps.notna()
    share = (same.sum(axis=1) / known.sum(axis=1)).to_numpy()
    # Several prices that all stand still, where that is rare on other days, did not trade.
    filled = (share >= _FILLED) & (same.sum(axis=1).to_numpy() > 1)
    if not np.nansum(share[~filled]) < 0.1 * np.sum(~filled):
        return frame
    if not (filled := _closed(~filled, wall_seconds(frame.index))).any():
        return frame
    carried = same & filled[:, None] & (same[filled].sum() >= _FILLED * known[filled].sum())
    notes.append(
        f"On {counted(filled.sum(), 'day')}, such as weekends, most prices only repeat the last: "
        "those count as closed, and not as days without a move."
    )
    return frame.mask(carried)


def on_main_calendar(
    frame: pd.DataFrame, steps: dict[str, str], notes: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """The rows on which most signals are open, and which of their cells only hold a last price.

    Differences of those rows are then each signal's changes on its own calendar, added up from
    one such row to the next. A held cell gives no change of its own.
    """
    index, present = frame.index, frame.notna().to_numpy()
    if present.all() or not isinstance(index, pd.DatetimeIndex) or not index.is_unique:
        return frame, None
    seconds = wall_seconds(index)
    changing = np.array([steps[name] != "none" for name in frame.columns])
    if np.median(np.diff(seconds)) < 0.9 * DAY and "log-return" not in steps.values():
        return frame, None  # sensors have outages, not calendars
    closed = np.column_stack([_closed(column, seconds) for column in present.T])
    # On a tie, changes lose nothing by waiting for the next row; readings would be lost.
    kept = present.sum(axis=1) + (not changing.all()) > closed.sum(axis=1)
    if kept.mean() < 0.1:  # the markets are hardly ever open together
        return frame, None
    fresh = np.diff(present.cumsum(axis=0)[kept], axis=0, prepend=0) > 0
    elsewhen = present[~kept].any(axis=0)
    held = changing & (closed[kept] | (elsewhen & fresh))
    if kept.all() and not held.any():
        return frame, None
    aligned = frame[kept].mask(held, frame.ffill()[kept])
    if elsewhen.any():
        added = " Changes on those rows are added to the next row's."
        notes.append(
            f"Left out {counted((~kept).sum(), 'row')} on which most signals are closed, but not "
            f"{listed(frame.columns[elsewhen])}.{added if changing[elsewhen].any() else ''}"
        )
    if (shut := (held & ~present[kept]).any(axis=0)).any():
        notes.append(
            f"Closed on some days when most are open: {listed(frame.columns[shut])}. Changes are "
            "taken on each one's own calendar, and count on the row where they end, or the next."
        )
    return aligned, pd.DataFrame(held & ~fresh, aligned.index, aligned.columns)


def _closed(present: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """The rows that a signal lacks because its market is closed. Other holes are just holes."""
    closed, holes = np.zeros(len(present), dtype=bool), stretches(~present)
    lengths = seconds.take(holes[:, 1], mode="clip") - seconds.take(holes[:, 0] - 1, mode="clip")
    holes = holes[(lengths >= _SHORTEST_CLOSURE) & (lengths <= _LONGEST_CLOSURE)]
    is_slower = len(holes) > present.sum() / 2  # weekly among daily, say
    if len(holes) >= _FEWEST_CLOSURES and not is_slower:
        for start, stop in holes:
            closed[start:stop] = True
    return closed
