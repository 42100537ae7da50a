"""The report of a whole analysis. assets/pages/report.mjs draws in it."""

from dataclasses import replace
from typing import Any

import msgspec
import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.data.wording import counted
from tvgl.figures import charts, elements, findings, scene, summary, time_labels
from tvgl.figures.findings import Row
from tvgl.figures.lanes import lanes_figure, most_changed
from tvgl.figures.regimes.cards import regimes_html
from tvgl.figures.regimes.shown import ShownRegimes
from tvgl.io.python_script import command_line, python_lines
from tvgl.io.report.comparison import comparison_of, comparison_section
from tvgl.io.report.frames import thinned_frames
from tvgl.io.report.lanes import thinned_lanes
from tvgl.io.report.scripts import scripts, styles
from tvgl.io.report.template import cast_as_shown, filled, remark, section
from tvgl.io.view import View

LISTED_EVENTS, LISTED_SHOCKS = 30, 10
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
    changes, shocks = (
        findings.event_rows(result, events),
        findings.shock_rows(result, result.shocks()),
    )
    leads = bool(regimes and "evidence" in vars(result) and result.evidence.regimes is not None)
    first = _first(result, view, changes, shocks, leads)
    largest = shocks[:LISTED_SHOCKS]
    ahead = largest.index(first) + 1 if first in largest else 0  # The events come next.
    listed = largest[:ahead] + changes[:LISTED_EVENTS] + largest[ahead:]
    listed += [first] if first and first not in listed else []
    data, thinned = drawn_data(result, view, listed, first, changes, leads)
    cast, compared = data["cast"], comparison_of(result, view, regimes)
    if regimes:
        data["regimes"] = regimes.rows(result.signals)
        data["regime"] = regimes.sides[0][0] if len(regimes.sides) == 1 else None
    lanes, left_out = _lanes(result, data["events"], data["first"], regimes)
    sections = [
        section(
            "findings", "Events", findings.findings_table(changes, LISTED_EVENTS), remark(_EVENTS)
        ),
        section("shocks", "Shocks", findings.shocks_table(shocks, LISTED_SHOCKS), remark(_SHOCKS)),
    ]
    if regimes:
        html = section("regimes", "Regimes", regimes_html(regimes, cast["nodes"]), remark(_REGIMES))
        sections.insert(0 if leads or regimes.sides else len(sections), html)
    if compared:
        sections.insert(0, comparison_section(compared, cast["nodes"], view.get("of") == "signals"))
    headline = _headline(first, compared, len(data["regimes"]) * leads, len(changes))
    return page_of(result, data | lanes, headline, sections, thinned + left_out)


def page_of(
    result: Estimate,
    data: dict[str, Any],
    headline: str,
    sections: list[str],
    thinned: list[str],
    kind: str = "analysis",
) -> bytes:
    script_elements, policy = scripts()
    words = {
        "headline": headline,
        "fit": "guided" if result.settings.refine else "plain",
        "kind": kind,
        "advice": summary.advice(result) if kind == "analysis" else "",
        "thinned": f"To keep this file small, {'; '.join(thinned)}." if thinned else "",
        "command": command_line(result),
        "python": python_lines(result, folders=False),
    }
    markup = {
        "sections": "\n".join(sections),
        "settings": findings.settings_table(result),
        "notes": findings.text_list(result.notes),
        "styles": styles(),
        "policy": policy,
        "data": _script_safe(data),
        "scripts": script_elements,
    }
    return filled("full.html", result, words, markup)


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
    return (
        f"{counted(events, 'event')} found."
        if events
        else "No change in this data passes the test."
    )


def drawn_data(
    result: Estimate,
    view: View,
    listed: list[Row],
    first: Row | None,
    events: list[Row],
    regimes_lead: bool = False,
) -> tuple[dict[str, Any], list[str]]:
    """What the page draws but for lanes and regimes, and what was left out."""
    if "t" in view:
        opening = view.cursor(result)
    elif first:
        opening = findings.opening_slice(first)
    else:
        opening = summary.richest_slice(result) if regimes_lead else int(result.deviation.argmax())
    peaks, clock = result.shifts()["slice"].head(LISTED_EVENTS), scene.clock(result)
    data, thinned = thinned_frames(result, [opening, *peaks, *map(findings.opening_slice, listed)])
    data |= {name: [clock[name][t] for t in data["slices"]] for name in ("labels", "positions")}
    if moment := view.moment(result):
        tests = elements.tests_at(result, moment.nearest)
        label = time_labels.exact_label(moment.time, time_labels.worded(result))
        data["moment"] = {
            "label": f"{label} (inferred)",
            "position": time_labels.positions(pd.Index([moment.time]))[0],
            "frame": elements.frame(moment.precision, len(result.signals), tests=tests),
        }
    ends = {row[end] for row in events for end in ("t", "last")} | summary.switch_slices(result)
    spikes, cast = result.shifts().itertuples(), cast_as_shown(result, view)
    backed = [each.slice for each in spikes if ends & set(range(each.before, each.after + 1))]
    options = {"backed": backed, "groups": cast["groupings"][cast["usual"]]}
    data |= {"cast": cast, "events": findings.for_browser(listed), "opening": opening}
    data |= {"first": first and listed.index(first), "regimes": [], "regime": None}
    data["bands"] = list(zip(view.periods, ("First", "Second"), strict=False))
    data["charts"] = charts.charts(result, options | {"measure": view.get("measure")})
    return data, thinned


def _lanes(
    result: Estimate, events: list[Row], first: int | None, regimes: ShownRegimes | None
) -> tuple[dict[str, Any], list[str]]:
    """What the report opens at comes early, so that there is room for it."""
    time, usual = charts.time_axis(result), most_changed(result)
    shocks = [row | {"number": n} for n, row in enumerate(events) if row["type"] == "shock"]
    unchosen = regimes and replace(regimes, asked=())
    wanted = {"usual": (usual, None, regimes)}
    of_events = {f"event {n}": (e["signals"], e["link"], unchosen) for n, e in enumerate(events)}
    wanted |= {key: each for key, each in of_events.items() if key == f"event {first}"}
    for k in range(len(regimes.titles)) if regimes else ():
        assert regimes is not None
        alone = replace(regimes, asked=[k], asked_runs=())
        wanted[f"regime {k}"] = regimes.found.signals_of(k) or usual, None, alone
    return thinned_lanes(
        (key, lanes_figure(time, result, signals, link, shocks=shocks, regimes=shown))
        for key, (signals, link, shown) in (wanted | of_events).items()
    )


def _script_safe(data: dict[str, Any]) -> str:
    """JSON in which no name can close the element that holds it."""

    def plain(value: np.ndarray | np.generic) -> Any:
        is_short = value.dtype == np.float32  # It would otherwise be written with 17 digits.
        return (value.astype(str).astype(float) if is_short else value).tolist()

    return msgspec.json.encode(data, enc_hook=plain).decode().replace("<", "\\u003c")
