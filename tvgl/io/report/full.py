"""The report of a whole analysis."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.data.wording import counted
from tvgl.figures import charts, findings, summary
from tvgl.figures.base import Figure
from tvgl.figures.findings import Row
from tvgl.figures.lanes import lanes_figure, most_changed
from tvgl.figures.regimes.cards import regimes_html
from tvgl.figures.regimes.shown import ShownRegimes
from tvgl.figures.tables import findings_table, shocks_table
from tvgl.io.report.comparison import comparison_of, comparison_section
from tvgl.io.report.page import LISTED_EVENTS, Page
from tvgl.io.report.template import remark, section
from tvgl.io.view import View

LISTED_SHOCKS = 10
_EVENTS = (
    "Each p-value is corrected for searching all times, signals and pairs. An edge is the part of "
    "a correlation that the other signals do not explain. Neither an edge nor an event shows a "
    "cause."
)
_SHOCKS = (
    "A shock is a sudden move, and its size is in standard deviations (σ) of the rows before it. "
    "It is a fact and not a test, so it has no p-value. Red dots mark shocks in the plots."
)
_REGIMES = (
    "A regime is a state that the data may come back to, told by its levels, swings and network. "
    "Its network has the tested edges of all its visits, and “elsewhere” is all other rows."
)


def full_report(
    result: Estimate, view: View, events: pd.DataFrame, regimes: ShownRegimes | None
) -> bytes:
    if result.settings.refine:  # One that was loaded from a file may have its tests still to make.
        result = Estimate.of(result, evidence=result.evidence)
    regimes = regimes if regimes and len(regimes.titles) > 1 else None
    changes = findings.event_rows(result, events)
    shocks = findings.shock_rows(result, result.shocks())
    leads = bool(regimes and "evidence" in vars(result) and result.evidence.regimes is not None)
    first, largest = _first(result, view, changes, shocks, leads), shocks[:LISTED_SHOCKS]
    ahead = largest.index(first) + 1 if first in largest else 0  # The events come next.
    listed = largest[:ahead] + changes[:LISTED_EVENTS] + largest[ahead:]
    listed += [first] if first and first not in listed else []
    usual = summary.richest_slice(result) if leads else int(result.deviation.argmax())
    page = Page(result, listed, first, changes, usual)
    data, nodes = page.data, page.data["cast"]["nodes"]
    sections = [
        section("findings", "Events", findings_table(changes, LISTED_EVENTS), remark(_EVENTS)),
        section("shocks", "Shocks", shocks_table(shocks, LISTED_SHOCKS), remark(_SHOCKS)),
    ]
    if regimes:
        data["regimes"] = regimes.rows(result.signals)
        data["regime"] = regimes.sides[0][0] if len(regimes.sides) == 1 else None
        html = section("regimes", "Regimes", regimes_html(regimes, nodes), remark(_REGIMES))
        sections.insert(0 if leads or regimes.sides else len(sections), html)
    if compared := comparison_of(result, view, regimes):
        sections.insert(0, comparison_section(compared, nodes, view.get("of") == "signals"))
    headline = _headline(first, compared, len(data["regimes"]) * leads, len(changes))
    lanes = _lanes(result, data["events"], data["first"], regimes)
    return page.written("analysis", headline, sections, lanes)


def _first(
    result: Estimate, view: View, changes: list[Row], shocks: list[Row], regimes_lead: bool
) -> Row | None:
    """The finding to open at. A view with a time has its own, or none."""
    if "t" in view:
        rows = changes[: findings.MOST_EVENTS] + shocks
        return next((rows[n] for n in view.numbers("event") if n < len(rows)), None)
    return None if regimes_lead else findings.opening(result, changes, shocks[:LISTED_SHOCKS])


def _headline(first: Row | None, compared: Row | None, regimes: int, events: int) -> str:
    if first:
        return first["text"]
    if compared:
        return f"{' against '.join(compared['labels'])}. {compared.get('sentence', '')}"
    if regimes:
        return f"The data moves among {regimes} regimes, which explain its largest changes."
    if events:
        return f"{counted(events, 'event')} found."
    return "No change in this data passes the test."


def _lanes(
    result: Estimate, events: list[Row], first: int | None, regimes: ShownRegimes | None
) -> Iterator[tuple[str, Figure]]:
    """What the report opens at comes early, so that there is room for it."""
    time, usual = charts.time_axis(result), most_changed(result)
    shocks = [row | {"number": n} for n, row in enumerate(events) if row["type"] == "shock"]
    unchosen = regimes and replace(regimes, asked=())
    wanted = {"usual": (usual, None, regimes)}
    of_events = {f"event {n}": (e["signals"], e["link"], unchosen) for n, e in enumerate(events)}
    wanted |= {key: each for key, each in of_events.items() if key == f"event {first}"}
    if regimes:
        for k in range(len(regimes.titles)):
            alone = replace(regimes, asked=[k], asked_runs=())
            wanted[f"regime {k}"] = regimes.found.signals_of(k) or usual, None, alone
    for key, (signals, link, shown) in (wanted | of_events).items():
        yield key, lanes_figure(time, result, signals, link, shocks=shocks, regimes=shown)
