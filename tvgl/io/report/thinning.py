"""The networks and the evidence that a report holds, thinned so that it can be sent."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from tvgl.analysis.estimate import Estimate
from tvgl.figures import elements
from tvgl.figures.base import Figure

MOST_EDGES = 100_000  # in all, at about 13 bytes each
MOST_SLICES = 500
MOST_POINTS = 28_000  # in all, at up to 50 bytes each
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


def thinned_lanes(figures: Iterable[tuple[str, Figure]]) -> tuple[dict[str, Any], list[str]]:
    """The `lanes` that there is room for, by name; the `lines` that they share; what was left out.

    A figure's trace gives the number of its `shared` line, and its own axis.
    """
    kept, notes = dict[str, Figure](), []
    lines: dict[tuple[str, bytes, str], dict[str, Any]] = {}
    for name, figure in figures:
        if sum(len(line["x"]) for line in lines.values()) > MOST_POINTS:
            notes.append(f"only the first {len(kept) - 1} findings have their signals plotted")
            break
        for place, trace in enumerate(figure["data"]):
            key = trace["name"], trace["y"].tobytes(), str(trace.get("meta"))
            lines.setdefault(key, trace)
            figure["data"][place] = {"shared": list(lines).index(key), "yaxis": trace["yaxis"]}
        kept[name] = figure
    return {"lanes": kept, "lines": list(lines.values())}, notes
