"""The evidence that a report holds for its findings, thinned so that the file stays small."""

from typing import Any

from tvgl.analysis.estimate import Estimate
from tvgl.figures.charts import time_axis
from tvgl.figures.findings import Row
from tvgl.figures.lanes import lanes_figure, most_changed

MOST_POINTS = 28_000  # in all, at up to 50 bytes each


def thinned_lanes(result: Estimate, events: list[Row]) -> tuple[dict[str, Any], list[str]]:
    """The `lanes` of no event and then of each, the `lines` that they share, and what was left out.

    A figure's trace gives the number of its `shared` line, and its own axis.
    """
    time, figures, notes = time_axis(result), [], []
    lines: dict[tuple[str, bytes, str], dict[str, Any]] = {}
    shocks = [row | {"number": n} for n, row in enumerate(events) if row["type"] == "shock"]
    for number, event in enumerate([{"signals": most_changed(result), "link": None}, *events]):
        if sum(len(line["x"]) for line in lines.values()) > MOST_POINTS:
            notes.append(f"only the first {number - 1} findings have their signals plotted")
            break
        figure = lanes_figure(time, result, event["signals"], event["link"], shocks=shocks)
        for place, trace in enumerate(figure["data"]):
            key = trace["name"], trace["y"].tobytes(), str(trace.get("meta"))
            lines.setdefault(key, trace)
            figure["data"][place] = {"shared": list(lines).index(key), "yaxis": trace["yaxis"]}
        figures.append(figure)
    return {"lanes": figures, "lines": list(lines.values())}, notes
