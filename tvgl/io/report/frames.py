"""The networks that a report holds, thinned so that the file stays small enough to send."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from tvgl.analysis.estimate import Estimate
from tvgl.figures import elements

MOST_EDGES = 100_000  # in all, at about 13 bytes each
MOST_SLICES = 500
_TESTED_COST = 2  # An edge's interval and q-value take about as much room again.


def thinned_frames(result: Estimate, wanted: Iterable[int]) -> tuple[dict[str, Any], list[str]]:
    """The `slices` that are kept, `wanted` among them, their `frames`, and what was left out."""
    count, notes = len(result.times), []
    spread = np.linspace(0, count - 1, min(count, MOST_SLICES)).round()
    slices = np.union1d(spread, list(wanted)).astype(int)
    if len(slices) < count:
        notes.append(f"the slider stops at {len(slices):,} of the {count:,} slices")
    different = sum(is_new for _, is_new in elements.novelty(result, slices))
    room = MOST_EDGES // (_TESTED_COST if elements.shown_evidence(result) else 1)
    limit = min(room // different, 2 * elements.MOVING_EDGES)
    if (most := int(result.edge_counts[slices].max())) > limit:
        notes.append(f"each network shows its {limit:,} strongest edges, of up to {most:,}")
    return {"slices": slices, "frames": elements.frames_at(result, slices, limit)}, notes
