"""The present in a few sentences: the regime, its precedents, and what is new since a time."""

from typing import Any

import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.analysis.regimes.find import Regimes
from tvgl.analysis.regimes.precedents import precedents
from tvgl.changes.sentences import few
from tvgl.data.subset import format_time, parse_time
from tvgl.figures.findings import Row, event_rows, shock_rows
from tvgl.figures.time_labels import exact_label, exact_span, position, positions, worded
from tvgl.models.decomposition import FullDecomposition
from tvgl.monitoring.shocks import find_shocks, shocks_table

_RECENT_SHARE = 0.02  # of the rows, where no time is given: a month of four years
_MOST_SHOCKS = 10_000  # They are counted, so in effect all.
_LISTED = 5  # events, and as many shocks


def start_of_now(parts: FullDecomposition, since: Any) -> Any:
    index = parts.readings.index
    if since in (None, ""):
        return index[-1 - int(_RECENT_SHARE * len(index))]
    start = parse_time(since, index, "start")
    return start if isinstance(start, pd.Timestamp) else parse_time(since, index)


def news(result: Estimate, start: Any, events: pd.DataFrame, regimes: Regimes | None) -> Row:
    """A `verdict`, and the leading `findings` that began or ended since `start`, the latest first.

    A change takes rows to confirm, and may be found only after its date has passed. So the
    `latest` event before `start` is given too, in a list of at most one.
    """
    parts, cut = result.decomposition, position(start)
    index, changes = parts.readings.index, event_rows(result, events)
    found = find_shocks(parts, _MOST_SHOCKS, int((index < start).sum()))
    shocks = shock_rows(result, shocks_table(found[:_LISTED], index))
    fresh = [row for row in changes if _last_moment(row) >= cut]
    older = [row for row in changes if _last_moment(row) < cut]
    switches = int((regimes.starts().index[1:] >= start).sum()) if regimes else 0
    counts = {"change{} of regime": switches, "event{}": len(fresh), "shock{}": len(found)}
    told = [f"{n:,} {noun.format('s' * (n > 1))}" for noun, n in counts.items() if n]
    since, end = (exact_label(time, worded(result)) for time in (start, index[-1]))
    verdict = f"New since {since}: {few(told)}." if told else f"Nothing is new since {since}."
    if start > index[-1]:
        verdict = f"Nothing is new since {since}: the data ends earlier, at {end}."
    listed = sorted(fresh[:_LISTED] + shocks, key=_last_moment, reverse=True)
    return {
        "verdict": verdict,
        "end": end,
        "since": format_time(start),
        "span": [cut, position(index[-1])],
        "findings": listed,
        "unlisted": len(fresh) + len(found) - len(listed),
        "latest": sorted(older, key=_last_moment)[-1:],
    }


def _last_moment(row: Row) -> float:
    return row["position"] if row["until"] is None else row["until"]


def standing(regimes: Regimes, times: pd.Index, **_: Any) -> Row:
    """The present `regime`, for how long it has `held`, and the earlier stretches most `alike`."""
    visits, index = regimes.visits, regimes.parts.readings.index
    regime = int(visits["regime"].iloc[-1])
    ends = visits["end"][visits["regime"] == regime]
    held = f"since {exact_label(visits['start'].iloc[-1], times)}"
    if len(regimes.summary) == 1:
        held = "throughout"
    elif len(ends) == 1:
        held += ", for the first time"
    else:
        held += f", and before that until {exact_label(ends.iloc[-2], times)}"
    alike = [
        {
            "when": exact_span(index[each.first], index[each.last], times),
            "span": positions(index[[each.first, each.last]]).tolist(),
            "regime": each.regime,
        }
        for each in precedents(regimes.parts, *visits[["regime", "rows"]].to_numpy().T)
    ]
    return {"regime": regime, "held": held, "alike": alike}
