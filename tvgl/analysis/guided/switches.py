"""Where changes are many and regimes explain them, the fit is cut where the regime switches."""

from collections.abc import Sequence

import numpy as np

from tvgl.analysis.guided.cuts import LEVEL, Cut
from tvgl.analysis.regimes.labelling import label_rows
from tvgl.analysis.regimes.pair_tests import (
    PairTests,
    pooled_where_alike,
    regime_tests,
    settled_rows,
    without_echoes,
)
from tvgl.changes.change import Change
from tvgl.data.slices import Slices
from tvgl.models.decomposition import FullDecomposition
from tvgl.parallel.long_work import LongWork

MANY = 10  # events: more than a list shows at a glance


def leading_labels(
    events: Sequence[Change], parts: FullDecomposition, work: LongWork
) -> np.ndarray | None:
    """Each row's regime, if a regime comes back and most of the leading events part two regimes.

    A market's regimes are those of its volatility and factors, which its model takes out.
    """
    sure = [event for event in events if event.p_value <= LEVEL]
    if len(sure) < MANY or parts.market or len(parts.residuals.names) < 2:
        return None
    labels = label_rows(parts, work)
    comes_back = np.count_nonzero(np.diff(labels)) > labels.max()
    explained = sum(_parts_regimes(event, labels) for event in sure[:MANY])
    return labels if comes_back and explained > MANY / 2 else None


def _parts_regimes(event: Change, labels: np.ndarray) -> bool:
    """Whether the regimes of its two sides overlap by less than half."""
    before, after = (
        np.bincount(side, minlength=labels.max() + 1) / len(side)
        for side in (labels[event.since : event.row], labels[event.row : event.until])
    )
    return bool(np.minimum(before, after).sum() <= 0.5)


def on_slices(
    labels: np.ndarray, parts: FullDecomposition, slices: Slices
) -> tuple[np.ndarray, np.ndarray]:
    """The regime of each of the slices' rows, and the one that holds the most of each slice."""
    if len(labels) != len(slices.rows):  # Lags cost rows, and so may the paper's own transform.
        firsts = parts.readings.index.searchsorted(slices.times) - slices.bounds[:-1]
        rows = np.repeat(firsts, slices.counts) + np.arange(len(slices.rows))
        labels = labels[rows.clip(0, len(labels) - 1)]
    held = np.zeros((len(slices.counts), labels.max() + 1), dtype=int)
    np.add.at(held, (np.repeat(np.arange(len(held)), slices.counts), labels), 1)
    return labels, held.argmax(axis=1)


def with_switches(
    cuts: Sequence[Cut], by_row: np.ndarray, by_slice: np.ndarray, slices: Slices
) -> tuple[list[Cut], list[Cut]]:
    """A cut of every signal at each switch; and those of `cuts` that are not beside one."""
    every, rows = np.arange(len(slices.names)), np.flatnonzero(np.diff(by_row)) + 1
    switches = []
    for t in (np.flatnonzero(np.diff(by_slice)) + 1).tolist():
        strength = max([1.0, *(cut.strength for cut in cuts if abs(cut.slice - t) <= 1)])
        row = int(rows[np.abs(rows - slices.bounds[t]).argmin()])
        switches.append(Cut(t, every, strength, True, (), every, row))
    beside = {switch.slice + step for switch in switches for step in (-1, 0, 1)}
    return switches, [cut for cut in cuts if cut.slice not in beside]


def follows_its_regime(
    starts: np.ndarray, switches: list[Cut], rewirings: list[Cut], size: int
) -> np.ndarray:
    """(K, p) where a signal's ties are its regime's, as it does not rewire during that visit."""
    entered = [cut.slice for cut in switches]
    visits = np.searchsorted(entered, starts, "right")
    follows = np.ones((len(starts), size), dtype=bool)
    for cut in rewirings:
        follows[np.ix_(visits == np.searchsorted(entered, cut.slice, "right"), cut.columns)] = False
    return follows


def pooled_tests(
    parts: FullDecomposition,
    slices: Slices,
    by_row: np.ndarray,
    regimes: np.ndarray,
    seen: np.ndarray,
    barred: np.ndarray,
) -> PairTests:
    """Of the slices' columns, over all visits of each of `regimes`."""
    are_residuals = slices.model == "sensors" and slices.rows.shape == parts.residuals.values.shape
    rows = without_echoes(parts, by_row) if are_residuals else slices.rows
    masks = [settled_rows(by_row, regime) for regime in regimes]
    return pooled_where_alike(regime_tests(rows, seen, masks, barred))
