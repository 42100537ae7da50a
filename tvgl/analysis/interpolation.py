"""The network at any time s, from the slices at a ≤ s ≤ b on either side of it.

It minimises ψ(Θ − Θₐ)/(s − a) + ψ(Θ_b − Θ)/(b − s). For the Laplacian that is the straight line
from Θₐ to Θ_b. For a norm, the triangle inequality puts the whole change on the lighter term,
which leaves the nearer slice.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tvgl.analysis.estimate import Estimate
from tvgl.data.subset import format_time, parse_time
from tvgl.engine.penalties import PENALTIES
from tvgl.errors import InputError


@dataclass(frozen=True)
class Moment:
    """A time among the slices, each of which stands at its entry in `result.times`."""

    time: Any
    precision: np.ndarray
    before: int
    after: int
    nearest: int  # the earlier slice wins a tie
    share: float  # of slice `after` in `precision`: 0 or 1, except for the Laplacian
    inferred: bool  # False at a slice's own time


def moment_at(result: Estimate, time: Any) -> Moment:
    times = result.times
    time = parse_time(time, times)
    first, last = min(result.table.index[0], times[0]), max(result.table.index[-1], times[-1])
    if not first <= time <= last:
        raise InputError(
            f"The time {format_time(time)} lies outside the data. "
            f"Give a time from {format_time(first)} to {format_time(last)}."
        )
    passed = int((times <= time).sum())
    before, after = max(passed - 1, 0), min(passed, len(times) - 1)
    way = 0.0 if before == after else (time - times[before]) / (times[after] - times[before])
    nearest = after if way > 0.5 else before
    share = float(nearest > before if PENALTIES[result.settings.penalty].is_norm else way)
    earlier, later = result.matrices[before], result.matrices[after]
    # In this form an entry that does not change keeps its exact value.
    precision = later.copy() if share == 1 else earlier + share * (later - earlier)
    return Moment(time, precision, before, after, nearest, share, bool(time != times[before]))
