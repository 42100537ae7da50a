"""The report of a check: the page of a whole analysis, with incidents for its findings."""

from html import escape

from tvgl.analysis.estimate import Estimate
from tvgl.figures import checks, findings
from tvgl.figures.charts import time_axis
from tvgl.io.report.full import LISTED_EVENTS, drawn_data, page_of
from tvgl.io.report.lanes import thinned_lanes
from tvgl.io.report.template import remark, section
from tvgl.io.view import View
from tvgl.monitoring.check import Check

_SCORES = (
    "Each signal is held against what the others, and its own past, predict of it. The limit comes "
    "from good data that the model did not see. The signal named first is the likely source."
)


def check_report(result: Estimate, view: View, check: Check, reference: str) -> bytes:
    chosen = view.numbers("event")[:1] if "t" in view else [0]
    rows = checks.incident_rows(result, check, max([LISTED_EVENTS, *(n + 1 for n in chosen)]))
    first = next((rows[n] for n in chosen if n < len(rows)), None)
    listed = rows[:LISTED_EVENTS] + ([first] if first and chosen[0] >= LISTED_EVENTS else [])
    known = result.events() if result.known_events or "evidence" in vars(result) else None
    events = [] if known is None else findings.event_rows(result, known)  # No search is begun.
    data, thinned = drawn_data(result, view, listed, first, events)
    time, verdict = time_axis(result), checks.verdict(check, reference)
    data["charts"]["heatmap"] = checks.outside_figure(time, check)
    data["checked"] = checks.checked_signals(check)
    if result.reference is None:
        data["bands"] = [(view.spans("normal")[0], "Normal")]
    wanted = {"usual": ()} | ({f"event {data['first']}": first["signals"]} if first else {})
    wanted |= {f"event {n}": row["signals"] for n, row in enumerate(listed)}
    lanes, left_out = thinned_lanes(
        (key, checks.band_figure(time, result, check, signals)) for key, signals in wanted.items()
    )
    incidents = section(
        "findings",
        "Incidents",
        f"<p>{escape(verdict)}</p>",
        checks.incidents_table(listed, len(check.incidents)),
        remark(_SCORES),
        findings.text_list(note for note in check.notes if note not in result.notes),
    )
    headline = first["text"] if first else verdict
    return page_of(result, data | lanes, headline, [incidents], thinned + left_out, "check")
