"""The report of a check: the page of a whole analysis, with incidents for its findings."""

from tvgl.analysis.estimate import Estimate
from tvgl.figures import checks, findings, tables
from tvgl.figures.charts import time_axis
from tvgl.io.report.page import LISTED_EVENTS, Page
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
    page = Page(result, listed, first, events, int(result.deviation.argmax()))
    data, time, verdict = page.data, time_axis(result), checks.verdict(check, reference)
    data["charts"]["heatmap"] = checks.outside_figure(time, check)
    data["checked"] = checks.checked_signals(check)
    if result.reference is None:
        data["bands"] = [(view.spans("normal")[0], "Normal")]
    wanted = {"usual": ()} | ({f"event {data['first']}": first["signals"]} if first else {})
    wanted |= {f"event {n}": row["signals"] for n, row in enumerate(listed)}
    lanes = ((key, checks.band_figure(time, result, check, own)) for key, own in wanted.items())
    cells = [(row["when"], row["kind"], row["text"], row["weight"]) for row in listed]
    incidents = section(
        "findings",
        "Incidents",
        tables.paragraph(verdict),
        tables.table(cells, ("When", "Kind", "What happened", "Worst")),
        tables.paragraph(tables.more(len(check.incidents) - len(listed))),
        remark(_SCORES),
        tables.text_list(note for note in check.notes if note not in result.notes),
    )
    return page.written("check", first["text"] if first else verdict, [incidents], lanes)
