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
from tvgl.figures import charts, findings, scene, summary
from tvgl.io.python_script import command_line, python_lines
from tvgl.io.report.frames import thinned_frames
from tvgl.io.report.lanes import thinned_lanes
from tvgl.io.report.scripts import scripts, styles

LISTED_EVENTS, LISTED_SHOCKS = 30, 10
_PAGE = Path(__file__).with_name("page.html")


def to_report(result: Estimate, events: pd.DataFrame) -> bytes:
    if result.settings.refine:  # One that was loaded from a file may have its tests still to make.
        result = Estimate.of(result, evidence=result.evidence)
    changes, shocks = (
        findings.event_rows(result, events),
        findings.shock_rows(result, result.shocks()),
    )
    largest = shocks[:LISTED_SHOCKS]
    first = findings.opening(result, changes, largest)
    # What the report opens at comes early, so that there is room for its lanes.
    ahead = largest.index(first) + 1 if first in largest else 0
    listed = largest[:ahead] + changes[:LISTED_EVENTS] + largest[ahead:]
    opening = findings.opening_slice(first) if first else int(result.deviation.argmax())
    shifts = result.shifts()
    peaks = shifts["slice"].head(LISTED_EVENTS)
    stops = map(findings.opening_slice, listed)
    networks, thinned = thinned_frames(result, [opening, *peaks, *stops])
    sent = findings.for_browser(listed)
    lanes, left_out = thinned_lanes(result, sent)
    thinned += left_out
    clock, cast = scene.clock(result), scene.cast(result)
    ends = [row[end] for row in changes for end in ("t", "last")]
    backed = [s.slice for s in shifts.itertuples() if set(ends) & set(range(s.before, s.after + 1))]
    options = {"backed": backed, "groups": cast["groupings"][cast["usual"]]}
    data = networks | lanes
    data |= {
        "cast": cast,
        "labels": [clock["labels"][t] for t in networks["slices"]],
        "positions": [clock["positions"][t] for t in networks["slices"]],
        "charts": charts.charts(result, options),
        "events": sent,
        "first": max(ahead - 1, 0),
        "opening": opening,
    }
    rows = len(charts.result_rows(result))
    sizes = f"{counted(len(result.signals), 'signal')}, {counted(rows, 'row')}"
    words = {
        "title": scene.title_of(result.table),
        "subject": f"{sizes}, {clock['labels'][0]} to {clock['labels'][-1]}",
        "headline": first["text"] if first else "No change in this data passes the test.",
        "fit": "guided" if result.settings.refine else "plain",
        "advice": summary.advice(result),
        "thinned": f"To keep this file small, {'; '.join(thinned)}." if thinned else "",
        "command": command_line(result),
        "python": python_lines(result, folders=False),
        "version": __version__,
    }
    elements, policy = scripts()
    page = Template(_PAGE.read_text(encoding="utf-8")).substitute(
        {name: escape(text) for name, text in words.items()},
        findings=findings.findings_table(changes, LISTED_EVENTS),
        shocks=findings.shocks_table(shocks, LISTED_SHOCKS),
        settings=findings.settings_table(result),
        notes=findings.text_list(result.notes),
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
