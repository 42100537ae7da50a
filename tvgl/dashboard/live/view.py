"""A stream as the browser gets it."""

from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from tvgl.dashboard.live.session import Session
from tvgl.dashboard.messages import reworded
from tvgl.data.wording import counted
from tvgl.figures import time_labels
from tvgl.figures.base import Figure
from tvgl.figures.time_axis import TimeAxis
from tvgl.figures.timeline import deviation_figure, gutter_for, heatmap_figure
from tvgl.streaming.alerts import Alert
from tvgl.streaming.followed import Followed
from tvgl.streaming.replay import Replay

# The axis runs ahead of the newest slice and grows in steps, so that the plots hold still.
_AXIS_STEP = 50
_WHOLE_REPLAY = 400
_ALERT_LINE = {"color": "#e8306e", "width": 1.2, "dash": "dot"}
_HEADINGS = {"shock": "Shock", "incident": "Incident", "silence": "Feed"}


def view(session: Session, have: int) -> dict[str, Any]:
    """The state of the stream and, if there are more than `have` slices, all that has changed."""
    history = session.history
    ended = {alert.onset for *_, alert in session.alerts if alert.is_over}
    spanned = [each.time for *_, each in session.alerts if each.time is not None]
    times = session.worded(pd.Index(sorted(spanned) or [0]))
    answer: dict[str, Any] = {
        "session": session.id,
        "settings": session.request.query(),
        "alerts": [_alert(*each, ended, times) for each in session.alerts],
        "trouble": session.source.silence.trouble if isinstance(session.source, Followed) else "",
        "ended": session.ended,
        "behind": session.behind,
        "notes": [
            reworded(note) + f" ({times:,} times)" * (times > 1)
            for note, times in reversed(session.notes.items())
        ],
    }
    if history.count > have:
        answer["slices"] = _slices(session, have)
    return answer


def _alert(
    number: int, raised: int, alert: Alert, ended: set[Any], times: pd.Index
) -> dict[str, Any]:
    delay = f"{counted(late, 'slice')} later" if (late := raised - alert.slice) else "at once"
    kind = alert.type if alert.shape in ("step", "episode") else alert.shape
    is_exact = alert.shape in ("shock", "incident") and not alert.is_over
    time = alert.onset if is_exact else alert.time
    return {
        "number": number,
        "slice": alert.slice,
        "heading": _HEADINGS.get(alert.shape, "Shift"),
        "when": "No rows yet" if time is None else time_labels.exact_label(time, times),
        "how": "the latest row" if alert.shape == "silence" else f"{kind}, noticed {delay}",
        "words": time_labels.with_clock_times(alert.text, times),
        "over": alert.is_over,
        "open": alert.shape == "incident" and alert.onset not in ended,
    }


def _slices(session: Session, have: int) -> dict[str, Any]:
    history, outline, latest = session.history, session.source.outline, session.latest
    assert outline is not None and latest is not None
    settings, solution, first = latest.fit.settings, latest.fit.window.solution, history.first
    assert solution is not None
    times = pd.Index(history.times)
    ahead = session.worded(_times_ahead(session, times))
    times = times.rename(ahead.name)
    labels = time_labels.labels(ahead, settings.window)
    now = time_labels.positions(times)[-1]
    passed = [(*mark["span"], mark["label"]) for mark in session.marks if mark["span"][0] <= now]
    axis = TimeAxis(times, labels, gutter_for(outline.names), outline.rows_a_slice, marks=passed)
    revised_from = max(first, have - session.request.memory)
    return {
        "first": first,
        "count": history.count,
        "horizon": first + len(ahead),
        "revisedFrom": revised_from,
        "frames": [record.frame for record in islice(history.records, revised_from - first, None)],
        "labels": labels[: len(times)],
        "positions": axis.positions.tolist(),
        "nodes": None if have else session.nodes,
        "gutter": axis.gutter,
        "charts": _charts(session, axis, TimeAxis(ahead, labels)),
        "lam": settings.lam,
        "beta": settings.beta,
        "gap": solution.gap,
        "converged": solution.converged,
        "seconds": latest.seconds_a_slice,
        "sliceSeconds": outline.row_seconds and outline.row_seconds * outline.rows_a_slice,
    }


def _times_ahead(session: Session, times: pd.Index) -> pd.Index:
    """The times of the kept slices, followed by those expected up to the end of the axis."""
    history, source = session.history, session.source
    horizon = (history.count // _AXIS_STEP + 1) * _AXIS_STEP
    if isinstance(source, Replay):
        return source.times[history.first : max(horizon, _WHOLE_REPLAY)]
    step = (times[-1] - times[0]) / (len(times) - 1) if len(times) > 1 else None
    if not step:
        return times
    coming = pd.Index([times[-1] + step * k for k in range(1, horizon - history.count + 1)])
    return times.append(coming.astype(times.dtype) if times.dtype.kind != "M" else coming)


def _charts(session: Session, axis: TimeAxis, ahead: TimeAxis) -> dict[str, Figure]:
    history = session.history
    _, deviation, shares = zip(*history.records, strict=True)
    names = [node["name"] for node in session.nodes]
    charts = {
        "deviation": deviation_figure(axis, np.array(deviation)),
        "heatmap": heatmap_figure(axis, names, np.array(shares)),
    }
    kept = [a.slice - history.first for *_, a in session.alerts if a.slice >= history.first]
    alerts = [axis.shape("alert", place, line=_ALERT_LINE) for place in axis.positions[kept]]
    extent = {name: ahead.layout()[name] for name in ("range", "minallowed", "maxallowed")}
    for chart in charts.values():
        chart["layout"]["xaxis"] |= extent | {"fixedrange": True}
        chart["layout"]["shapes"] += alerts
    return charts
