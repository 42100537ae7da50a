"""Ties: pairs of signals whose correlation changes.

The statistic is the difference in Fisher's z between the two sides of a boundary, at the boundary
and the width at which it is largest. Its null comes from shuffling the units of rows.
"""

import math
from dataclasses import dataclass
from itertools import combinations_with_replacement, pairwise

import numpy as np

from tvgl.analysis.events import scan
from tvgl.analysis.events.event import Cut, Event, episodes
from tvgl.parallel.long_work import LongWork

SMALLEST_CHANGE = 0.1  # of a correlation
_FEWEST_ROWS = 25  # on each side of a change
_TILE = 64  # signals a side of one task
_SHUFFLED_SIGNALS, _SHUFFLES, _TASKS = 16, 50, 4
_STRONGEST = 0.999
_MESSAGE = "Looking for ties"


@dataclass(frozen=True)
class _Tile:
    """One task: the pairs of one of `left`'s columns and one of `right`'s."""

    left: np.ndarray
    right: np.ndarray
    bounds: np.ndarray
    block: int = 0  # units that stay together in a shuffle
    seed: tuple[int, ...] = ()


def tie_changes(
    rows: np.ndarray,
    bounds: np.ndarray,
    block: int,
    searches: float,
    needed: float,
    seed: int,
    work: LongWork,
) -> list[Event]:
    """`rows` are (n, p), finite and of steady scale. `bounds` cut them into units."""
    signals, rng = rows.shape[1], np.random.default_rng(seed)
    if not (windows := _windows(bounds).shape[1]):
        return []
    corners = list(combinations_with_replacement(range(0, signals, _TILE), 2))
    tiles = [_Tile(rows[:, i : i + _TILE], rows[:, j : j + _TILE], bounds) for i, j in corners]
    largest = work.part(0.0, 0.6).run(_largest, tiles, _MESSAGE)
    searches += math.log(math.comb(signals, 2))
    on_itself = [
        np.triu(top, 1) if i == j else top for (i, j), top in zip(corners, largest, strict=True)
    ]
    # Even Gaussian rows give more than this by chance, and no shuffling is needed to see that.
    if max(top.max() for top in on_itself) < 2 * (needed + searches + math.log(windows / 50)):
        return []
    samples = [rows[:, rng.permutation(signals)[:_SHUFFLED_SIGNALS]] for _ in range(_TASKS)]
    tasks = [_Tile(some, some, bounds, block, (seed, k)) for k, some in enumerate(samples)]
    null = np.sort(np.concatenate(work.part(0.6, 0.9).run(_shuffled, tasks, _MESSAGE)))
    # The far tail is exponential, with a scale of 2 if the statistic is the square of a normal.
    tail = null[-max(20, len(null) // 100) :]
    scale = max(2.0, float(np.mean(tail - tail[0])))
    searches += math.log(len(tail) / len(null))
    bar = tail[0] + scale * (needed + searches)

    events = []
    for corner, top in zip(corners, on_itself, strict=True):
        for first, second in (np.argwhere(top > bar) + corner).tolist():
            if first < second:
                work.report(0.9, _MESSAGE)
                cuts = _cuts(rows[:, [first, second]], bounds, bar)
                evidence = {row: needed + (size - bar) / scale for row, size in cuts.items()}
                events += _described(rows, (first, second), evidence)
    return events


def fisher(correlation: np.ndarray) -> np.ndarray:
    return np.arctanh(np.clip(correlation, -_STRONGEST, _STRONGEST))


def correlations(rows: np.ndarray) -> np.ndarray:
    """(p, p) of rows whose mean is known to be zero."""
    products = rows.T @ rows
    sizes = np.sqrt(np.diag(products)) + 1e-12
    return products / np.outer(sizes, sizes)


def _windows(bounds: np.ndarray) -> np.ndarray:
    """(3, windows) the units at which each starts, is split and stops."""
    count = len(bounds) - 1
    found = [
        (max(middle - width, 0), middle, min(middle + width, count))
        for width in (2**power for power in range(2, max(count - 1, 4).bit_length() + 1))
        for middle in range(1, count, min(width // 4, 4))
    ]
    windows = np.array(found, dtype=int).reshape(-1, 3).T
    return windows[:, np.diff(bounds[windows], axis=0).min(axis=0) >= _FEWEST_ROWS]


def _unit_sums(tile: _Tile) -> list[np.ndarray]:
    """For each unit: the pairs' products, the squares on the left and on the right, its rows."""
    left, right, starts = tile.left, tile.right, tile.bounds[:-1]
    return [
        np.stack([left[a:b].T @ right[a:b] for a, b in pairwise(tile.bounds)]),
        np.add.reduceat(left**2, starts)[:, :, None],
        np.add.reduceat(right**2, starts)[:, None, :],
        np.diff(tile.bounds)[:, None, None],
    ]


def _contrasts(units: list[np.ndarray], windows: np.ndarray) -> np.ndarray:
    """(windows, left, right) the squared difference in z over its variance."""
    sums = [np.cumsum(np.insert(part, 0, 0, axis=0), axis=0, dtype=np.float32) for part in units]
    sides, variance = [], 0.0
    for start, stop in pairwise(windows):
        products, left, right, count = (part[stop] - part[start] for part in sums)
        products *= 1 / np.sqrt(left + 1e-6)
        products *= 1 / np.sqrt(right + 1e-6)
        sides.append(fisher(products))
        variance = variance + 1 / (count - 2)
    return (sides[1] - sides[0]) ** 2 / variance


def _largest(tile: _Tile) -> np.ndarray:
    return _contrasts(_unit_sums(tile), _windows(tile.bounds)).max(axis=0)


def _shuffled(tile: _Tile) -> np.ndarray:
    """The largest contrast of each pair, in each shuffle."""
    units, windows, rng = _unit_sums(tile), _windows(tile.bounds), np.random.default_rng(tile.seed)
    first, second = np.triu_indices(tile.left.shape[1], 1)
    products, squares, _, counts = units
    pairs = [products[:, first, second], squares[:, first, 0], squares[:, second, 0], counts[:, 0]]
    orders = (scan.block_order(len(counts), tile.block, rng) for _ in range(_SHUFFLES))
    return np.concatenate(
        [_contrasts([part[order] for part in pairs], windows).max(axis=0) for order in orders]
    )


def _cuts(pair: np.ndarray, bounds: np.ndarray, bar: float) -> dict[int, float]:
    """The rows at which one pair's contrast passes the bar, in order: by binary segmentation."""
    if not (windows := _windows(bounds)).size:
        return {}
    rows = pair[: bounds[-1]]
    contrasts = _contrasts(_unit_sums(_Tile(rows[:, :1], rows[:, 1:], bounds)), windows).ravel()
    if contrasts.max() <= bar:
        return {}
    start, middle, stop = bounds[windows[:, contrasts.argmax()]]
    row = start + scan.changing_row(pair[start:stop], middle - start)
    earlier, later = np.append(bounds[bounds < row], row), np.append(row, bounds[bounds > row])
    return _cuts(pair, earlier, bar) | {int(row): float(contrasts.max())} | _cuts(pair, later, bar)


def _described(rows: np.ndarray, pair: tuple[int, int], cuts: dict[int, float]) -> list[Event]:
    bounds = [0, *cuts, len(rows)]
    states = [float(correlations(rows[a:b, pair])[0, 1]) for a, b in pairwise(bounds)]
    sizes = fisher(np.array(states)).tolist()
    return [
        Event(
            "tie",
            bounds[k + 1],
            pair,
            evidence,
            states[k],
            states[k + 1],
            end=end,
            doubt=int(10 / max((sizes[k + 1] - sizes[k]) ** 2, 0.01)),
            pair=pair,
        )
        for k, end, evidence in episodes([Cut(*cut, 0) for cut in cuts.items()], lambda _: sizes)
        if abs(states[k + 1] - states[k]) >= SMALLEST_CHANGE
    ]
