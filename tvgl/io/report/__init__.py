"""An analysis as one HTML file that needs no server. assets/pages/report.mjs draws in it."""

from html import escape
from pathlib import Path
from string import Template
from typing import Any

import msgspec
import numpy as np
import pandas as pd

from tvgl import __version__
from tvgl.analysis.estimate import Estimate
from tvgl.data.wording import counted
from tvgl.figures import charts, scene, summary
from tvgl.figures.findings import event_rows, findings_table, for_browser, settings_table, text_list
from tvgl.io.python_script import command_line, python_lines
from tvgl.io.report.frames import thinned_frames
from tvgl.io.report.lanes import thinned_lanes
from tvgl.io.report.scripts import scripts, styles

LISTED_EVENTS = 30
_PAGE = Path(__file__).with_name("page.html")


def to_report(result: Estimate, events: pd.DataFrame) -> bytes:
    listed = event_rows(result, events.head(LISTED_EVENTS))
    opening = listed[0]["t"] if listed else int(result.deviation.argmax())
    shifts = result.shifts()
    peaks = shifts["slice"].head(LISTED_EVENTS)
    networks, thinned = thinned_frames(result, [opening, *peaks, *(row["t"] for row in listed)])
    lanes, left_out = thinned_lanes(result, listed)
    thinned += left_out
    clock, cast = scene.clock(result), scene.cast(result)
    ends = [row[end] for row in event_rows(result, events) for end in ("t", "last")]
    backed = [s.slice for s in shifts.itertuples() if set(ends) & set(range(s.before, s.after + 1))]
    options = {"backed": backed, "groups": cast["groupings"][cast["usual"]]}
    data = networks | lanes
    data |= {
        "cast": cast,
        "labels": [clock["labels"][t] for t in networks["slices"]],
        "positions": [clock["positions"][t] for t in networks["slices"]],
        "charts": charts.charts(result, options),
        "events": for_browser(listed),
        "total": len(events),
        "opening": opening,
    }
    rows = len(charts.result_rows(result))
    sizes = f"{counted(len(result.signals), 'signal')}, {counted(rows, 'row')}"
    words = {
        "title": scene.title_of(result.table),
        "subject": f"{sizes}, {clock['labels'][0]} to {clock['labels'][-1]}",
        "headline": listed[0]["text"] if listed else "No change in this data passes the test.",
        "advice": summary.advice(result),
        "thinned": f"To keep this file small, {'; '.join(thinned)}." if thinned else "",
        "command": command_line(result),
        "python": python_lines(result, folders=False),
        "version": __version__,
    }
    elements, policy = scripts()
    page = Template(_PAGE.read_text(encoding="utf-8")).substitute(
        {name: escape(text) for name, text in words.items()},
        findings=findings_table(listed, len(events)),
        settings=settings_table(result),
        notes=text_list(result.notes),
        styles=styles(),
        policy=policy,
        data=_script_safe(data),
        scripts=elements,
    )
    return page.encode(errors="replace")


def _script_safe(data: dict[str, Any]) -> str:
    """JSON in which no name can close the element that holds it."""

    def plain(value: np.ndarray | np.generic) -> Any:
        is_short = value.dtype == np.float32  # It would otherwise be written with 17 digits.
        return (value.astype(str).astype(float) if is_short else value).tolist()

    return msgspec.json.encode(data, enc_hook=plain).decode().replace("<", "\\u003c")
