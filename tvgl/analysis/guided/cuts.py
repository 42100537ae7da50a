"""Where the fit may change, and in which signals: at the events first, then at what comes next."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from tvgl.changes.change import STRUCTURAL, Change, Rank
from tvgl.changes.correlations import cuts_of, fisher_contrasts
from tvgl.changes.episodes import changes_of
from tvgl.changes.scores.base import seeded_windows
from tvgl.changes.scores.network import excess
from tvgl.changes.scores.tie import SHORTEST, TieScore, tie_bar
from tvgl.data.prepare.missing import seen_mean
from tvgl.data.prepare.ranks import normal_scores
from tvgl.data.slices import Slices
from tvgl.models.autoregression import column_innovations
from tvgl.models.decomposition import FullDecomposition

LEVEL = 0.05
_SEARCH = 10.0  # about what a search costs in evidence, so that strengths are in proportion to z²
_ROWS_A_SIGNAL = 3
_WIDTHS = (2, 6, 18)  # parts of the run, on each side of a further cut


class Cut(NamedTuple):
    slice: int  # the first that may differ
    columns: np.ndarray  # whose rows of the precision matrix may change
    strength: float  # 1 or more is confirmed
    is_structural: bool  # whether edges may come and go, and not only scales change
    pair: tuple[int, ...]  # the columns whose correlation its sentence quotes, if any
    partners: np.ndarray  # all that it names, whose diagonal entries may change too
    row: int | None = None  # the first that differs, where that is known


def event_cuts(events: Sequence[Change], parts: FullDecomposition, slices: Slices) -> list[Cut]:
    """A market's model has taken out levels and volatility, and a sensor's the levels."""
    shown = {"markets": (), "sensors": ("volatility",)}.get(slices.model, ("volatility", "level"))
    cuts = []
    for event in events:
        # The ties of a signal that rewires are all in its own row.
        others = (part for part in event.parts if event.node not in part.signals)
        for change in (event,) if event.type == "tie" else (event, *others):
            if change.type in STRUCTURAL or change.type in shown:
                cuts += _cuts_for(change, event, parts, slices)
    return [cut for cut in cuts if cut.slice < len(slices.counts) and len(cut.columns)]


def _cuts_for(change: Change, event: Change, parts: FullDecomposition, slices: Slices) -> list[Cut]:
    signals = len(slices.backdrop.floor) if slices.backdrop else len(slices.names)
    own = np.resize(np.array(slices.names[:signals], dtype=object), len(slices.names))

    def columns(some: Sequence[int]) -> np.ndarray:
        """With their lagged copies."""
        return np.flatnonzero(np.isin(own, [parts.readings.names[k] for k in some]))

    is_structural, named = change.type in STRUCTURAL, columns(change.signals)
    # Few rows cannot tell a whole network, so then only the signals that stand out change.
    shorter = min(change.row - change.since, change.until - change.row)
    is_whole = change.rank == Rank.NETWORK and shorter >= _ROWS_A_SIGNAL * signals
    if change.rank == Rank.SHARED or (is_whole and change.node is None):
        named = np.arange(len(own))
    moving = named if (lead := _lead(change, parts)) is None else columns([lead])
    pair = tuple(column for column in columns(change.pair or ()).tolist() if column < signals)
    strength = _strength(min(change.evidence, event.evidence))
    # A part happened at the event's start or at its end, whichever is the nearer.
    rows = [min(filter(None, (event.row, event.end)), key=lambda at: abs(at - change.row))]
    rows += [event.end] if change.end and event.end and rows[0] == event.row else []
    cuts, t = [], 0
    for row in rows:
        t = max(_nearest_slice(slices, parts.readings.index[row]), t + 1)
        # The paper's model may have been given levels where the search had returns.
        exact = row if len(slices.rows) == len(parts.readings.index) else None
        cuts.append(Cut(t, moving, strength, is_structural, pair, named, exact))
    return cuts


def lagged_cuts(slices: Slices) -> Iterator[Cut]:
    """Where a lead starts or ends. Events know nothing of lags, so the same search runs here."""
    size = len(slices.names)
    signals = len(slices.backdrop.floor) if slices.backdrop else size
    if signals == size or not (windows := seeded_windows(len(slices.rows), SHORTEST)).size:
        return
    rows = slices.rows if slices.missing is None else np.where(slices.missing, np.nan, slices.rows)
    rows = normal_scores(column_innovations(rows)).astype(np.float32)
    searches = math.log(signals * (size - signals))
    middles = (slices.bounds[1:] + slices.bounds[:-1]) / 2
    for now in range(signals):
        largest = fisher_contrasts(rows, now, signals, windows).max(axis=0)
        for past in (signals + np.flatnonzero(largest > tie_bar(len(rows), searches))).tolist():
            pair = now, past
            for change in changes_of(TieScore(rows[:, pair], pair, searches)):
                for row in filter(None, (change.row, change.end)):
                    if 0 < (t := int(np.searchsorted(middles, row))) < len(middles):
                        strength = _strength(change.evidence)
                        yield Cut(t, np.array([now]), strength, True, pair, np.array(pair), row)


def _strength(evidence: float) -> float:
    return (evidence + _SEARCH) / (_SEARCH - math.log(LEVEL))


def exact_bounds(slices: Slices, cuts: Sequence[Cut]) -> np.ndarray:
    """The slices' bounds, each moved to the row of the strongest cut that is shown there."""
    bounds = slices.bounds.copy()
    for cut in sorted(cuts, key=lambda cut: (cut.is_structural, cut.strength)):
        if cut.row and bounds[cut.slice - 1] < cut.row < bounds[cut.slice + 1]:
            bounds[cut.slice] = cut.row
    return bounds


def _lead(change: Change, parts: FullDecomposition) -> int | None:
    """The signal in whose row a change lies. Of one pair, it is the one that changed otherwise."""
    if change.node is not None or not change.pair or change.rank == Rank.NETWORK:
        return change.node
    if len(change.signals) > 2:
        return change.pair[0]
    since, row, until, pair = change.since, change.row, change.until, list(change.pair)
    places, window = np.searchsorted(parts.columns, pair).tolist(), cuts_of(since, row, until)
    squares = np.vstack([fisher_contrasts(parts.scores, k, 0, window) for k in places])
    ties = excess(np.delete(squares, places, axis=1)).sum(axis=1)
    was, now = (np.log(seen_mean(abs(side)) + 1e-12) for side in change.sides(parts.moves, pair))
    swings = (now - was) ** 2 / (1 / (row - since) + 1 / (until - row))
    return pair[int(np.argmax(ties + swings))]


def _nearest_slice(slices: Slices, time: Any) -> int:
    """The first that lies mostly after `time`."""
    t = max(int(slices.times.searchsorted(time, "right")) - 1, 0)
    return t + bool(time - slices.times[t] > slices.ends[t] - time)


def further_cuts(slices: Slices) -> Iterator[Cut]:
    """Every boundary with the pair whose product changes most there, the peaks of that first."""
    count, (first, second) = len(slices.counts), np.triu_indices(len(slices.names), 1)
    products = slices.covariances[:, first, second].astype(np.float32)
    products -= products.mean(axis=0)
    products *= slices.counts[:, None] / (products.std(axis=0) + 1e-6)
    sums, rows = np.cumsum(np.pad(products, ((1, 0), (0, 0))), axis=0), slices.bounds[:, None]
    places, sizes, pairs = np.arange(1, count), np.zeros(count + 1), np.zeros(count + 1, dtype=int)
    for width in {max(count // parts, 1) for parts in _WIDTHS}:
        start, stop = np.maximum(places - width, 0), np.minimum(places + width, count)
        before, after = rows[places] - rows[start], rows[stop] - rows[places]
        change = (sums[stop] - sums[places]) / after - (sums[places] - sums[start]) / before
        change = change**2 / (1 / before + 1 / after)
        larger = np.flatnonzero(change.max(axis=1) > sizes[places])
        sizes[larger + 1] = change[larger].max(axis=1)
        pairs[larger + 1] = change[larger].argmax(axis=1)
    is_peak = (sizes[places] >= sizes[places - 1]) & (sizes[places] > sizes[places + 1])
    for t in places[np.lexsort((-sizes[places], ~is_peak))].tolist():
        pair = np.array([first[pairs[t]], second[pairs[t]]])
        yield Cut(t, pair[:1], 0.0, True, tuple(pair.tolist()), pair)
