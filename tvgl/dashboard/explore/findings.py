"""Answers about what was found: events, regimes, the present and incidents, and their evidence."""

from contextlib import suppress
from functools import partial
from typing import Any

from tvgl.analysis.guided.switches import MANY, leading_labels
from tvgl.analysis.regimes.find import MOST_REGIMES
from tvgl.dashboard.explore.asked import Asked
from tvgl.dashboard.messages import reworded
from tvgl.dashboard.services import services
from tvgl.dashboard.store.searches import Search, search_key
from tvgl.errors import InputError
from tvgl.figures import checks
from tvgl.figures.findings import MOST_EVENTS, event_rows, for_browser, opening, shock_rows
from tvgl.figures.lanes import lanes_figure, most_changed
from tvgl.figures.periods import networks_of, period_differences, period_ends
from tvgl.figures.regimes import now as present
from tvgl.figures.regimes.shown import pooled
from tvgl.figures.summary import richest_slice
from tvgl.figures.time_labels import holding, positions, worded
from tvgl.figures.timeline import NAMED_ROWS
from tvgl.models.decomposition import FullDecomposition
from tvgl.parallel.long_work import LongWork


def events(asked: Asked) -> dict[str, Any]:
    """The events and then the shocks, and the number of the one to open at."""
    result = asked.decomposed
    changes = event_rows(result, asked.events.head(MOST_EVENTS))
    found = services().jobs.results.get_or_make(("shocks", asked.subject), result.shocks)
    shocks, leads = shock_rows(result, found), _regimes_lead(asked)
    rows, first = changes + shocks, opening(result, changes, shocks)
    return {
        "rows": [row | {"text": reworded(row["text"])} for row in for_browser(rows)],
        "opening": first and rows.index(first),
        "regimesLead": leads,
        "richest": richest_slice(result) if leads else 0,
    }


def _regimes_lead(asked: Asked) -> bool:
    """Whether the page opens on them. A saved plain fit is not searched again to find out."""
    result = asked.decomposed
    if "evidence" in vars(result):
        return result.evidence.regimes is not None
    found = services().jobs.results.get(search_key(asked.key, asked.settings))
    if found is None or len(asked.events) < MANY:
        return False
    return asked.in_background(("lead", asked.subject), _leads, found, result.decomposition)


def _leads(found: Search, parts: FullDecomposition, **hooks: Any) -> bool:
    return leading_labels(found.changes, parts, LongWork(**hooks)) is not None


def series(asked: Asked) -> dict[str, Any]:
    """The lanes of the signals behind a finding, a node or an edge."""
    signals, edge = asked.get("signals") or (), asked.get("edge")
    if asked.get("checked"):
        return checks.band_figure(asked.time, asked.as_shown, asked.check[0], signals)
    ribbon = asked.regimes if asked.get("ribbon") else None
    result = asked.decomposed if edge or ribbon else asked.result
    signals = signals or most_changed(result, asked.get("spike"))
    inspected, shocks = bool(asked.get("inspected")), asked.get("shocks") or ()
    return lanes_figure(asked.time, result, signals, edge, inspected, shocks, ribbon)


def periods(asked: Asked) -> dict[str, Any]:
    """Each period's mean network, and the pairs and the signals that differ between the two."""
    result = asked.decomposed
    ends = period_ends(result, asked["periods"])
    name, needs = (
        ("periods", asked.subject, repr(ends)),
        (result.decomposition, ends, result.signals),
    )
    return asked.in_background(name, period_differences, *needs) | networks_of(result, ends)


def regimes(asked: Asked) -> dict[str, Any]:
    result, shown = asked.result, asked.regimes
    starts, runs = positions(result.times), shown.found.runs
    rows = [row | {"t": holding(starts, row["position"])} for row in shown.rows(result.signals)]
    return {
        "rows": rows,
        "bySlice": shown.at((starts + positions(result.slices.ends)) / 2),
        "runs": [{"name": str(name), "shares": own.tolist()} for name, own in runs.iterrows()],
        "most": MOST_REGIMES,
        "count": None if asked.view.count == "auto" else asked.view.count,
    }


def chosen(asked: Asked) -> dict[str, Any]:
    """The networks of the chosen regimes or runs, and of two, what differs between them."""
    shown = asked.regimes
    needs = shown.found, shown.sides, asked.result.signals
    name = "pooled", asked.subject, asked.view.count, repr(shown.sides)
    is_known = len(shown.sides) < 2 and not any(run for _, run in shown.sides)
    found = pooled(*needs) if is_known else asked.in_background(name, pooled, *needs)
    return found | {"labels": shown.labels}


def now(asked: Asked) -> dict[str, Any]:
    result, events, subject = asked.decomposed, asked.events, (asked.subject, asked.view.count)
    start = present.start_of_now(result.decomposition, asked.view.get("since"))
    found = None
    with suppress(InputError):  # Too few rows for regimes: the rest can still be told.
        found = asked.regimes.found
    name = "standing", subject
    standing = found and asked.in_background(name, present.standing, found, worded(result))
    news = partial(present.news, result, start, events, found)
    told = services().jobs.results.get_or_make(("news", subject, result.slices.window, start), news)
    sent = {name: for_browser(told[name]) for name in ("findings", "latest")}
    return told | sent | {"standing": standing}


def check(asked: Asked) -> dict[str, Any]:
    result, (found, title) = asked.as_shown, asked.check
    return {
        "rows": for_browser(checks.incident_rows(result, found)),
        "reference": title,
        "verdict": checks.verdict(found, title),
        "notes": [note for note in found.notes if note not in result.notes],
        "signals": checks.checked_signals(found),
    }


def outside(asked: Asked) -> dict[str, Any]:
    """The heatmap of a check."""
    every_row, room = asked["rows"] == "all", min(max(int(asked["room"]), 2), NAMED_ROWS)
    return checks.outside_figure(asked.time, asked.check[0], every_row, room)
