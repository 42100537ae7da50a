"""Each row's regime, and how many regimes there are."""

from functools import partial

import numpy as np
import pandas as pd

from tvgl.analysis.regimes.evidence import description_length, levels_matter
from tvgl.analysis.regimes.features import Features, Signals
from tvgl.analysis.regimes.merging import Labeller, Partition, start
from tvgl.data.runs import run_numbers
from tvgl.errors import InputError
from tvgl.models.decomposition import FullDecomposition
from tvgl.parallel.long_work import LongWork

SHARE = 0.04  # of the most that can be saved, which each further regime must save
# Merging is greedy, so it is begun from several numbers of seeds, and the lowest cost is kept.
SEEDS = (32, 24, 40)
_FULL_LENGTH = 640  # rows, under which there are fewer seeds in proportion
_BRIEFEST = 3  # rows a visit, on average
_HALVINGS = 12


def label_rows(
    parts: FullDecomposition, work: LongWork, count: int | None = None, gaps: bool = False
) -> np.ndarray:
    """(n,) numbered by first appearance. A switch is free between runs, and at `gaps` if asked."""
    readings = parts.readings
    if count == 1 or not parts.residuals.names:
        return np.zeros(len(readings.index), dtype=np.int64)
    signals = Signals.of(parts)
    seams = np.diff(run_numbers(readings.index, readings.runs), prepend=-1) != 0
    prices, by_level = 1.0 - (readings.breaks if gaps else seams), signals.has_memory
    if by_level.any():
        _, path = _path(signals.features(by_level), prices, SEEDS[:1], 1, work.part(0.0, 0.25))
        by_level = levels_matter(signals, _worthwhile(path))
    features, work = signals.features(by_level), work.part(0.25, 1.0)
    if count is None:
        labeller, path = _path(features, prices, SEEDS, 1, work)
        labels = min(_worthwhile(path), key=partial(description_length, signals, by_level))
    else:
        labeller, labels = _exactly(count, features, prices, work)
    settled = labeller.relabel(labels, rounds=2)
    return pd.factorize(settled if settled.max() == labels.max() else labels)[0]


def starts_of(labels: np.ndarray, index: pd.Index) -> pd.Series:
    """The regime that is entered at each switch, by its time."""
    return pd.Series(labels, index)[np.diff(labels, prepend=-1) != 0]


def _path(
    features: Features, prices: np.ndarray, seeds: tuple[int, ...], fewest: int, work: LongWork
) -> tuple[Labeller, list[Partition]]:
    """The best partition found for each number of states, the fewest first."""
    length, best, judge = len(prices), dict[int, Partition](), None
    for turn, wanted in enumerate(seeds):
        count = max(wanted * min(length, _FULL_LENGTH) // _FULL_LENGTH, 2 * fewest)
        labeller, labels = start(features, prices, count)
        judge = judge or labeller  # Costs compare only under one penalty.
        for found in judge.merges(labels, fewest):
            work.report((turn + 1 - found.states / count) / len(seeds), "Looking for regimes")
            if found.states not in best or found.cost < best[found.states].cost:
                best[found.states] = found
    assert judge is not None
    return judge, [best[states] for states in sorted(best)]


def _worthwhile(path: list[Partition]) -> list[np.ndarray]:
    """As far as the last state that saves its share, or more than all further ones together."""
    path = [each for each in path if _dwells(each.labels)]
    left = np.array([each.cost for each in path])
    left -= left.min()
    last = int(np.argmin(left + SHARE * left[0] * np.array([each.states for each in path])))
    while last + 1 < len(path) and left[last] > 2 * left[last + 1]:
        last += 1
    return [each.labels for each in path[: last + 1]]


def _dwells(labels: np.ndarray) -> bool:
    """False if a state holds only the jumps between others."""
    visits = np.bincount(labels[np.diff(labels, prepend=-1) != 0])
    return bool(np.all(np.bincount(labels) >= _BRIEFEST * visits))


def _exactly(
    count: int, features: Features, prices: np.ndarray, work: LongWork
) -> tuple[Labeller, np.ndarray]:
    """Switches are made cheaper until that many states hold rows."""
    for halving in range(_HALVINGS):
        part = work.part(1 - 0.5**halving, 1 - 0.5 ** (halving + 1))
        labeller, path = _path(features, prices / 2**halving, SEEDS, count, part)
        if found := [each for each in path if each.states == count]:
            return labeller, found[0].labels
    raise InputError(
        f'The rows do not fall into {count} regimes that differ. Ask for fewer, or for "auto".'
    )
