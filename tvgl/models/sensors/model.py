"""The model for sensors: the network of what each signal's own past does not predict.

Scale is left as it is: that a signal wakes up is the news.
"""

from dataclasses import replace

import numpy as np

from tvgl.data.prepare.rows import Prepared
from tvgl.data.subset import format_time
from tvgl.data.wording import counted, listed, shortened
from tvgl.models.autoregression import innovations
from tvgl.models.base import Choices, Model, Strengths
from tvgl.models.cycles import Clock, cyclic_scale, find_cycles
from tvgl.models.decomposition import FullDecomposition
from tvgl.models.markets.volatility import own_scale
from tvgl.models.sensors.cleaning import resolution, sampled_rows, without_glitches
from tvgl.models.sensors.levels import as_levels
from tvgl.models.sensors.rest import largest_move, still_rows

_LARGEST_RESIDUAL = 5.0  # in standard deviations of the run
# Of a signal's usual variance. Without a floor, one that rests or sticks has infinite precision.
_LEAST_VARIANCE = 0.1
_HOLDS_NAMED = 8


def _split(prepared: Prepared, choices: Choices) -> FullDecomposition:
    levels, kept, dials = as_levels(prepared, choices.kinds)
    clock, cycles = Clock.of(levels.index), dict[str, list[str]]()
    found = []
    adjusted, moves = np.empty((2, *levels.values.shape))
    rhythm = np.ones_like(moves) if clock.periods else np.broadcast_to(1.0, moves.shape)
    for column, name in enumerate(levels.names):
        values = levels.values[:, column].copy()
        cycle, periods = find_cycles(values, clock) if kept[column] else (0.0, [])
        adjusted[:, column], moves[:, column] = _filtered(values, cycle, levels.breaks)
        if clock.periods:
            rhythm[:, column] = cyclic_scale(moves[:, column], clock)
        found.append(periods)
        for period in periods:
            cycles.setdefault(clock.describe(period), []).append(name)

    network, places = levels.only(kept), np.flatnonzero(kept)
    residuals, even = np.empty(network.values.shape), np.empty(network.values.shape)
    sizes, floor = np.empty((2, len(network.names)))
    resting, holds = np.empty(residuals.shape, dtype=bool), []
    for column, place in enumerate(places):
        values = network.values[:, column].copy()
        resting[:, column] = still = still_rows(values)
        stale, own = np.isnan(adjusted[:, place]), np.where(still, 0.0, moves[:, place])
        reach, step = largest_move(own), resolution(values)
        sizes[column] = size = np.sqrt(np.nanmean(np.clip(own, -reach, reach) ** 2)) or 1.0
        residuals[:, column] = np.clip(own / size, -_LARGEST_RESIDUAL, _LARGEST_RESIDUAL)
        # A coarse signal that does not step may still have moved by its rounding error.
        floor[column] = np.clip((step / size) ** 2 / 6, _LEAST_VARIANCE, 1.0)
        own += _dither(values, step, column)
        even[:, column] = np.where(still | stale, np.nan, own) / size / rhythm[:, place]
        if still.any():
            holds.append(_hold(network, column, still))
    even /= own_scale(even)
    notes, scale = [*levels.notes, *_notes(cycles, holds)], network.scale * sizes
    return FullDecomposition(
        levels,
        replace(network, values=residuals, centre=np.zeros_like(sizes), scale=scale, notes=notes),
        floor=floor,
        resting=resting,
        dials=dials,
        adjusted=adjusted,
        moves=moves,
        rhythm=rhythm,
        periods=found,
        even=even,
    )


def _filtered(
    values: np.ndarray, cycle: np.ndarray | float, breaks: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """One signal's adjusted readings and its moves. A glitch is one move, and has no echo."""
    adjusted, moves = np.full((2, len(values)), np.nan)
    seen = np.flatnonzero(np.isfinite(values))
    left = (values - cycle)[seen]
    clean = without_glitches(left)
    restarts = breaks[seen] | (np.diff(seen, prepend=-2) > 1)
    moves[seen] = innovations(clean, restarts) + left - clean
    sampled = sampled_rows(values[seen])
    adjusted[seen[sampled]] = np.where(left == clean, clean, np.nan)[sampled]
    return adjusted, moves - np.nanmedian(moves)


def _dither(values: np.ndarray, step: float, seed: int) -> np.ndarray | float:
    """Rounding error for a coarse signal. Ranks would magnify what lies between its steps."""
    if np.mean(np.diff(values) == 0) < _LEAST_VARIANCE:
        return 0.0
    return step * (np.random.default_rng(seed).random(len(values)) - 0.5)


def _notes(cycles: dict[str, list[str]], holds: list[str]) -> list[str]:
    notes = ["Took out what each signal's own past predicts, and kept its scale."]
    if cycles:
        named = (
            f"{period} in {listed(dict.fromkeys(names), 6)}" for period, names in cycles.items()
        )
        notes.append(f"Took out cycles: {_first_few(list(named))}.")
    if holds:
        notes.append(f"At rest or stuck for a while, and then without edges: {_first_few(holds)}.")
    return notes


def _first_few(parts: list[str]) -> str:
    more = f"; and {len(parts) - _HOLDS_NAMED:,} more" if len(parts) > _HOLDS_NAMED else ""
    return "; ".join(parts[:_HOLDS_NAMED]) + more


def _hold(levels: Prepared, column: int, still: np.ndarray) -> str:
    edges = np.flatnonzero(np.diff(still, prepend=False, append=False)).reshape(-1, 2)
    start, stop = edges[np.argmax(edges[:, 1] - edges[:, 0])]
    first, last = (format_time(levels.index[row]) for row in (max(start - 1, 0), stop - 1))
    others = f" and {counted(len(edges) - 1, 'shorter time')}" if len(edges) > 1 else ""
    return f"{shortened(levels.names[column])} from {first} to {last}{others}"


SENSORS = Model(
    "Sensors",
    "Takes out each signal’s own level.",
    _split,
    takes_out="levels that drift",
    choices=("kinds",),
    transform="none",
    strengths=Strengths(None, beta=1.0),
)
