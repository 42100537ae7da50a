"""Every score of a run through the one search, each paying for all the others."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import chain, combinations, product

import numpy as np

from tvgl.changes.change import Change
from tvgl.changes.correlations import correlations, fisher_contrasts
from tvgl.changes.episodes import changes_of
from tvgl.changes.run import Run, runs_of
from tvgl.changes.scores.base import Score, seeded_windows
from tvgl.changes.scores.network import NetworkScore, NodeScore, excess
from tvgl.changes.scores.shared import ComovementScore, SharedVolatilityScore
from tvgl.changes.scores.signal import SignalScore
from tvgl.changes.scores.tie import SHORTEST, FactorTieScore, TieScore, tie_bar
from tvgl.data.prepare.ranks import normal_scores
from tvgl.models.decomposition import FullDecomposition
from tvgl.parallel.long_work import LongWork

# How the chance of a false alarm is shared among the kinds of score.
SHARES = {
    "signal": 0.3,
    "volatility": 0.2,
    "comovement": 0.05,
    "factors": 0.1,
    "network": 0.1,
    "node": 0.1,
    "tie": 0.15,
}
_FEWEST_VALUES = 20
_OUTSIDER = 0.1  # the share of its variance below which the factors do not speak for a signal
_HEAVIEST = 2
_TWINS = 0.99
_VALUES_A_TASK = 20_000
_MESSAGE = "Looking for events"


def find_changes(
    parts: FullDecomposition, work: LongWork, shares: Mapping[str, float] = SHARES
) -> list[Change]:
    """Unmerged, at the search's lenient level. Kinds that have no share are left out."""
    count, changes = len(parts.readings.index), []
    for run in runs_of(parts):
        first, part = run.rows.start, work.part(run.rows.start / count, run.rows.stop / count)
        # The runs share one chance too.
        paid = {kind: math.log(count / run.count / share) for kind, share in shares.items()}
        scores = [
            *_series_scores(parts, run, paid),
            *_pair_scores(parts, run, paid, part.part(0.0, 0.2)),
            *_factor_scores(parts, run, paid),
        ]
        step = _VALUES_A_TASK // run.count + 1
        tasks = [scores[start : start + step] for start in range(0, len(scores), step)]
        found = chain.from_iterable(part.part(0.2, 1.0).run(_search_all, tasks, _MESSAGE))
        for source, some in enumerate(found):
            changes += [_placed(change, first, source) for change in some]
    work.report(1.0, _MESSAGE)
    return changes


def _search_all(scores: list[Score | Callable[[], Score]]) -> list[list[Change]]:
    """A signal's score is made only now, as all together would fill the memory."""
    return [changes_of(score if isinstance(score, Score) else score()) for score in scores]


def _placed(change: Change, first: int, source: int) -> Change:
    since, row, until = change.since + first, change.row + first, change.until + first
    end = change.end and change.end + first
    return replace(change, since=since, row=row, until=until, end=end, source=source)


def _series_scores(
    parts: FullDecomposition, run: Run, paid: Mapping[str, float]
) -> Iterator[Score | Callable[[], Score]]:
    searches = paid["signal"] + math.log(len(parts.periods) or 1)
    for column, (values, periods) in enumerate(zip(run.adjusted.T, parts.periods, strict=True)):
        values = values[np.isfinite(values)]
        if len(values) >= _FEWEST_VALUES and np.ptp(values) > 1e-9:
            yield partial(SignalScore, run.only(column), column, periods, searches)
    if np.sum(np.isfinite(run.moves[:, run.columns]).sum(axis=1) > 1) >= _FEWEST_VALUES:
        yield SharedVolatilityScore(run, paid["volatility"])
    if parts.market and parts.market.scores.shape[1]:
        yield ComovementScore(run, parts.market, paid["comovement"])


def _pair_scores(
    parts: FullDecomposition, run: Run, paid: Mapping[str, float], work: LongWork
) -> Iterator[Score]:
    """One pass over all pairs and windows tells which ties and nodes are worth a search."""
    columns = run.columns
    windows, signals = seeded_windows(run.count, SHORTEST), len(columns)
    if "tie" not in paid or signals < 2 or not windows.size:
        return
    rows = parts.scores[run.rows]
    searches = paid["tie"] + math.log(math.comb(signals, 2))
    bar = 0.8 * tie_bar(run.count, searches)  # A change may lie between two splits.
    by_node, largest = np.zeros((2, windows.shape[1], signals), np.float32)
    for first in range(signals - 1):
        work.report(first / signals, _MESSAGE)
        squares = fisher_contrasts(rows, first, first + 1, windows)
        for second in (first + 1 + np.flatnonzero(squares.max(axis=0) > bar)).tolist():
            pair = int(columns[first]), int(columns[second])
            # The residuals of twins differ by the model's own errors alone.
            if abs(correlations(run.moves[:, pair])[0, 1]) < _TWINS:
                yield TieScore(rows.take([first, second], axis=1), pair, searches)
        gains = excess(squares)
        by_node[:, first] += gains.sum(axis=1)
        by_node[:, first + 1 :] += gains
        np.maximum(largest[:, first], gains.max(axis=1), out=largest[:, first])
        np.maximum(largest[:, first + 1 :], gains, out=largest[:, first + 1 :])
    if signals > 2:
        whole, unevened = by_node.sum(axis=1) / 2, None if run.is_market else run.moves
        yield NetworkScore(rows, columns, whole, paid["network"], unevened)
        # A window speaks for the signal that stands out from the others, by more than one tie.
        by_node -= largest
        middle, high, top = np.quantile(by_node, [0.5, 0.9, 1.0], axis=1, method="lower")
        chance = middle + (high - middle) * max(math.log(signals) - 3, 0)  # for the top of many
        leaders, lead = by_node.argmax(axis=1), top - chance
        searches = paid["node"] + math.log(signals)
        for node in np.unique(leaders).tolist():
            yield NodeScore(rows, columns, lead * (leaders == node), searches, node=node)


def _factor_scores(
    parts: FullDecomposition, run: Run, paid: Mapping[str, float]
) -> Iterator[Score]:
    """A factor is the mean of its own signals. One that follows no factor stands for itself."""
    if "factors" not in paid or not (market := parts.market) or not market.scores.shape[1]:
        return
    even = np.nan_to_num(market.even)
    loadings = even.T @ market.scores / len(even)
    outsiders = np.flatnonzero(np.sum(loadings**2, axis=1) < _OUTSIDER)[:, None]
    apart = ((own, other) for own in market.leaders for other in outsiders if other[0] not in own)
    pairs = [*combinations(market.leaders, 2), *apart]

    def series(group: np.ndarray) -> np.ndarray:
        total = even[run.rows, group] @ np.sign(loadings[group] @ loadings[group[0]])
        return np.where(np.isnan(market.even[run.rows, group[0]]), np.nan, total)

    # The members of a factor need not turn at one time, so its heaviest are searched singly too.
    tests = [(pair, pair) for pair in pairs]
    for own in combinations(market.leaders, 2):
        tests += [(own, some) for some in product(*(group[:_HEAVIEST, None] for group in own))]
    for named, searched in tests:
        rows = normal_scores(np.column_stack([series(group) for group in searched]))
        first, second = (run.columns[group[:_HEAVIEST]].tolist() for group in searched)
        returns = {pair: run.moves[:, pair] for pair in product(first, second)}
        sides = [run.columns[group].tolist() for group in named]
        searches = paid["factors"] + math.log(len(tests))
        yield FactorTieScore(rows, (first[0], second[0]), searches, sides, returns)
