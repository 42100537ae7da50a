"""Run every test, correct each for all the others, and list what is left."""

import math
from collections.abc import Mapping
from dataclasses import replace
from numbers import Real

import numpy as np
import pandas as pd

from tvgl.analysis.events import scan
from tvgl.analysis.events.event import Event, event_table
from tvgl.analysis.events.happenings import happenings
from tvgl.analysis.events.network_changes import network_changes
from tvgl.analysis.events.sentences import sentence
from tvgl.analysis.events.series.common_changes import comovement_changes, volatility_changes
from tvgl.analysis.events.series.own_changes import Search, own_changes
from tvgl.analysis.events.subject import Run, subject_of
from tvgl.analysis.events.ties import tie_changes
from tvgl.analysis.option_types import require_whole
from tvgl.analysis.settings import Settings
from tvgl.errors import InputError
from tvgl.parallel.long_work import LongWork

SMALLEST_P = 0.005  # No null is known well enough to go lower.
# How the chance of a false alarm is shared among the tests.
_SHARES = {"own": 0.3, "volatility": 0.35, "comovement": 0.05, "network": 0.15, "tie": 0.15}
_FEWEST_ROWS_FOR_PAIRS = 50
_VALUES_A_TASK = 20_000
_MESSAGE = "Looking for events"


def find_events(
    table: pd.DataFrame, settings: Settings, alpha: float, seed: int, work: LongWork
) -> pd.DataFrame:
    """The table that `Result.events` returns."""
    work.report(0.0, _MESSAGE)
    subject = subject_of(table, settings)
    index, events = subject.index, []
    for run in subject.runs:
        start, stop = run.first / len(index), (run.first + len(run.values)) / len(index)
        searches = -math.log(stop - start)  # The runs share one chance too.
        for event in events_in_run(run, searches, -math.log(alpha), seed, work.part(start, stop)):
            dial = subject.signals[event.signals[0]].dial
            if dial and event.type == "level" and abs(event.after - event.before) > 0.75 * dial[1]:
                continue  # An angle that has come full circle is where it was.
            end = event.end and run.first + event.end
            events.append(replace(event, row=run.first + event.row, end=end))
    certain = -math.log(SMALLEST_P)
    events.sort(key=lambda event: (-min(event.evidence, certain), -event.weight))
    work.report(1.0, _MESSAGE)
    rows = []
    for event in events:
        names = tuple(subject.signals[column].name for column in event.signals)
        p_value = min(alpha, max(math.exp(-event.evidence), SMALLEST_P))
        text = sentence(event, subject.signals, index)
        rows.append((event.row, event.end, event.type, names, p_value, text))
    return event_table(index, rows)


def checked(alpha: object, seed: object) -> tuple[float, int]:
    if isinstance(alpha, bool) or not isinstance(alpha, Real) or not 0 < float(alpha) <= 1:
        raise InputError(f"alpha must be a number above 0 and at most 1, not {alpha!r}.")
    return float(alpha), require_whole("seed", seed, 0)


def events_in_run(
    run: Run,
    searches: float,
    needed: float,
    seed: int,
    work: LongWork,
    shares: Mapping[str, float] = _SHARES,
) -> list[Event]:
    """`searches` is the log of how many runs are searched, and `needed` is −log alpha.

    The tests of pairs, which cost the most, are left out if they have no `shares`.
    """
    count, signals = run.values.shape
    paid = {test: searches - math.log(share) for test, share in shares.items()}
    market, returns = run.market, run.market is not None
    searched = run.values if market is None else run.moves / market.common[:, None]
    each, step = paid["own"] + math.log(signals), _VALUES_A_TASK // count + 1
    tasks = []
    for first in range(0, signals, step):
        some = slice(first, first + step)
        columns = searched[:, some], run.values[:, some], run.gaps[some]
        tasks.append(Search(first, *columns, each, needed, returns))
    events = [e for found in work.part(0.0, 0.4).run(own_changes, tasks, _MESSAGE) for e in found]
    events += volatility_changes(run.moves, run.values, paid["volatility"], seed, returns)
    if market and market.scores.shape[1]:
        events += comovement_changes(market.even, market.scores, paid["comovement"], seed)
    rows = np.empty((count, 0))
    usable = np.isfinite(run.steady).sum(axis=0) >= _FEWEST_ROWS_FOR_PAIRS
    if usable.sum() >= 2 and "tie" in shares:
        rng = np.random.default_rng(seed)
        steady = run.steady.copy()
        steady[:, ~usable] = rng.standard_normal((count, np.count_nonzero(~usable)))
        rows, white = scan.scores_and_white_rows(steady, rng)
        units = min(count // 5, int(np.clip(count // 20, 100, 256)))
        bounds = np.linspace(0, count, units + 1).round().astype(int)
        block = scan.block_units(white, units)
        plain = rows if market else np.where(np.isfinite(run.steady), run.moves, rows)
        events += network_changes(
            rows, plain, white, bounds, block, paid["network"], needed, seed, work.part(0.4, 0.7)
        )
        events += tie_changes(rows, bounds, block, paid["tie"], needed, seed, work.part(0.7, 1.0))
    events = [event for event in events if event.evidence >= needed]
    found = happenings(events, run.values, rows, apart=returns)
    tied = "moves" if market is None else "rest" if market.scores.shape[1] else ""
    return [replace(event, measure=tied) if event.pair else event for event in found]
