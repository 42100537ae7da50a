"""The evidence that a report holds for its findings, thinned so that the file stays small."""

from collections.abc import Iterable
from typing import Any

from tvgl.figures.base import Figure

MOST_POINTS = 28_000  # in all, at up to 50 bytes each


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
