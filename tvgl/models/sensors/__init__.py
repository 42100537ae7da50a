"""The model for sensors: the network of what each signal's own past does not predict.

Scale is left as it is: that a signal wakes up is the news.
"""

from dataclasses import replace

import numpy as np

from tvgl.data.prepare.rows import Prepared
from tvgl.data.subset import format_time
from tvgl.data.wording import counted, shortened
from tvgl.models.base import Choices, Model, Parts, Strengths
from tvgl.models.sensors.levels import as_levels
from tvgl.models.sensors.own_past import largest_move, still_rows, surprises

_LARGEST_SURPRISE = 5.0  # in standard deviations of the run
# Of a signal's usual variance. Without a floor, one that rests or sticks has infinite precision.
_LEAST_VARIANCE = 0.1
_HOLDS_NAMED = 8


def _split(prepared: Prepared, choices: Choices) -> Parts:
    levels, _ = as_levels(prepared, choices.kinds)
    rest = np.empty_like(levels.values)
    sizes, floor = np.empty((2, len(levels.names)))
    resting, holds = np.empty(rest.shape, dtype=bool), []
    for column, values in enumerate(levels.values.T):
        moves, still = surprises(values, levels.breaks), still_rows(values)
        moves -= np.nanmedian(moves)  # A steady drift is no surprise.
        moves[still], resting[:, column] = 0.0, still
        reach = largest_move(moves)
        sizes[column] = size = np.sqrt(np.nanmean(np.clip(moves, -reach, reach) ** 2)) or 1.0
        rest[:, column] = np.clip(moves / size, -_LARGEST_SURPRISE, _LARGEST_SURPRISE)
        # A coarse signal that does not step may still have moved by its rounding error.
        floor[column] = np.clip((_resolution(values) / size) ** 2 / 6, _LEAST_VARIANCE, 1.0)
        if still.any():
            holds.append(_hold(levels, column, still))
    notes = [*levels.notes, "Took out what each signal's own past predicts, and kept its scale."]
    if holds:
        more = f"; and {len(holds) - _HOLDS_NAMED:,} more" if len(holds) > _HOLDS_NAMED else ""
        named = "; ".join(holds[:_HOLDS_NAMED])
        notes.append(f"At rest or stuck for a while, and then tied to nothing: {named}{more}.")
    rows = replace(levels, values=rest, scale=levels.scale * sizes, notes=notes)
    return Parts(replace(rows, centre=np.zeros_like(sizes)), floor=floor, resting=resting)


def _resolution(values: np.ndarray) -> float:
    steps = np.abs(np.diff(values))
    steps = steps[steps > 1e-9]
    return float(np.quantile(steps, 0.1)) if len(steps) else 0.0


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
