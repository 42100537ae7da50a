"""Faults in prices: each is named in a note, with its date and likely cause, and can be mended."""

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tvgl.data.prepare.breaks import LONG_GAP_STEPS, stretches
from tvgl.data.prepare.price_jumps import SMALLEST_JUMP, Jump, faulty_jumps
from tvgl.data.subset import format_time
from tvgl.data.wording import counted, listed, shortened

_MOST_NOTES, _MOST_NOTES_A_SIGNAL = 30, 3
_FEWEST_FLAT = 5  # moves of exactly nothing
_FLAT_BY_CHANCE = 1e-7  # at any one row
_PEGGED = 0.9  # the share of rows without a move, in a price that is fixed and not stale
_FEWEST_FOR_A_MARKET = 5
_LARGEST_MARKET_MOVE = 0.25


class Fault(NamedTuple):
    signal: int
    rows: np.ndarray
    factor: float  # that mends those rows; NaN where their true prices are lost
    words: str


class MendedMove(NamedTuple):
    """A leap that was taken for a split or a bad quote, and scaled away."""

    time: Any
    signal: str
    size: float  # in logs
    words: str


def check_prices(
    frame: pd.DataFrame, breaks: np.ndarray, mend: bool, trusted: Collection[str], notes: list[str]
) -> tuple[pd.DataFrame, list[MendedMove]]:
    """Notes the faults of all prices but the `trusted`. Returns them mended, for use if `mend`."""
    values, faults = frame.to_numpy(copy=True), list[Fault]()

    def take(found: Iterator[Fault]) -> None:
        for fault in [each for each in found if frame.columns[each.signal] not in trusted]:
            values[fault.rows, fault.signal] *= fault.factor
            faults.append(fault)

    take(_not_positive(values, frame.index))
    is_price = ~(values <= 0).any(axis=0)
    take(_flat(values, is_price, frame.index))
    take(_jumps(values, is_price, breaks, frame.index))
    notes += _notes(faults, list(frame.columns), mend)
    moves = [
        MendedMove(frame.index[rows[0]], frame.columns[signal], -np.log(factor), words)
        for signal, rows, factor, words in faults
        if not np.isnan(factor)
    ]
    return pd.DataFrame(values, frame.index, frame.columns) if faults else frame, moves


def _not_positive(values: np.ndarray, index: pd.Index) -> Iterator[Fault]:
    """A rate or a spread comes down to zero by ordinary steps. A bad quote leaps there."""
    for signal in np.flatnonzero((values <= 0).any(axis=0)).tolist():
        rows = np.flatnonzero(~np.isnan(values[:, signal]))
        prices = values[rows, signal]
        good = prices > 0
        if good.sum() < max(8, 0.1 * len(good)):
            continue
        beside = good & np.convolve(~good, [1, 1, 1], "same").astype(bool)
        if prices[beside].min() <= 5 * np.median(np.abs(np.diff(prices[good]))):
            continue
        if np.median(np.abs(np.diff(np.log(prices[good])))) in (0, np.inf):
            continue  # a switch
        for start, stop in stretches(~good):
            when, lowest = _during(index, rows[start:stop]), prices[start:stop].min()
            cause = "a stand-in for no quote" if lowest == 0 else "a bad quote, as it is negative"
            words = f"has a price of {lowest:.6g} {when}: likely {cause}"
            yield Fault(signal, rows[start:stop], np.nan, words)


def _flat(values: np.ndarray, is_price: np.ndarray, index: pd.Index) -> Iterator[Fault]:
    for signal in np.flatnonzero(is_price).tolist():
        rows = np.flatnonzero(~np.isnan(values[:, signal]))
        still = np.diff(values[rows, signal]) == 0
        found = [(start, stop) for start, stop in stretches(still) if stop - start >= _FEWEST_FLAT]
        for start, stop in found:
            # A cheap or quiet stock often stands still, so judge by its habit around that time.
            others = np.r_[still[max(start - 250, 0) : start], still[stop : stop + 250]]
            habit = (others.sum() + 1) / (len(others) + 2)
            if habit > _PEGGED or habit ** (stop - start) > _FLAT_BY_CHANCE:
                continue
            filled, cause = rows[start + 1 : stop + 1], "a halt or a gap, filled with a stale price"
            if start == 0:
                filled, cause = rows[:stop], "a late listing, filled backwards with its first price"
            elif stop == len(still):
                cause = "a delisting, filled forwards with its last price"
            words = f"does not move {_during(index, rows[start : stop + 1])}: likely {cause}"
            yield Fault(signal, filled, np.nan, words)


def _jumps(
    values: np.ndarray, is_price: np.ndarray, breaks: np.ndarray, index: pd.Index
) -> Iterator[Fault]:
    logs = pd.DataFrame(np.log(values[:, is_price]))
    moves = (logs - logs.ffill(limit=LONG_GAP_STEPS).shift()).to_numpy(copy=True)
    moves[breaks] = np.nan
    if not (wild := np.abs(moves) >= SMALLEST_JUMP).any():
        return
    # On a day when most prices leap, the market did, unless it is by a change of unit.
    quoted = np.isfinite(moves).sum(axis=1)
    market = np.nan_to_num(pd.DataFrame(moves).median(axis=1).to_numpy())
    moves[(quoted > 2) & (np.abs(market) > _LARGEST_MARKET_MOVE) & (np.abs(market) < 2)] = np.nan
    moves -= (market * (quoted >= _FEWEST_FOR_A_MARKET) * (np.abs(market) < 2))[:, None]
    for column in np.flatnonzero(wild.any(axis=0) & np.isfinite(moves).any(axis=0)):
        rows = np.flatnonzero(~np.isnan(moves[:, column]))
        for jump in faulty_jumps(moves[rows, column]):
            stop = len(index) if jump.undone is None else rows[jump.undone]
            wrong = np.arange(rows[jump.first], stop)
            signal = np.flatnonzero(is_price)[column]
            wrong = wrong[~np.isnan(values[wrong, signal])]
            yield Fault(signal, wrong, np.exp(-jump.size), _jump_words(jump, wrong, index))


def _jump_words(jump: Jump, wrong: np.ndarray, index: pd.Index) -> str:
    ratio = np.exp(abs(jump.size))
    times = f"{ratio:,.0f}" if ratio > 99 else f"{ratio:.3g}"
    if jump.undone is not None:
        cause = "a bad quote or another unit" if len(wrong) == 1 else "another unit or currency"
        how = f"is {times} times too {'high' if jump.size > 0 else 'low'}"
        return f"{how} {_during(index, wrong)}: likely {cause}"
    cause = f"{'a reverse split' if jump.size > 0 else 'a split or spin-off'} left unadjusted"
    if ratio > 60:
        cause = "a change of unit"
    how = f"{'rises' if jump.size > 0 else 'falls'} by a factor of {times}"
    return f"{how} {_during(index, wrong[:1])}, among ordinary moves: likely {cause}"


def _during(index: pd.Index, rows: np.ndarray) -> str:
    first, last = format_time(index[rows[0]]), format_time(index[rows[-1]])
    if len(rows) > 1:
        return f"from {first} to {last}"
    return f"{'on' if isinstance(index, pd.DatetimeIndex) else 'at'} {first}"


def _notes(faults: list[Fault], names: list[str], mend: bool) -> list[str]:
    notes, untold, told = list[str](), list[str](), np.zeros(len(names))
    for fault in faults:
        told[fault.signal] += 1
        if told[fault.signal] > _MOST_NOTES_A_SIGNAL or len(notes) == _MOST_NOTES:
            untold.append(names[fault.signal])
            continue
        done = "It counts as missing." if np.isnan(fault.factor) else "It is scaled back."
        if not mend:
            done = 'It is left as it is: correct it, or fit with model="markets", which mends it.'
        notes.append(f"{shortened(names[fault.signal])} {fault.words}. {done}")
    if faults and mend:
        notes.append("If such a price is right, say so in the setting kinds, as in XYZ=unmended.")
    if untold:
        notes.append(f"{counted(len(untold), 'more such fault')}: {listed(dict.fromkeys(untold))}.")
    return notes
