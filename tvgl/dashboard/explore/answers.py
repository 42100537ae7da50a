"""Answers about the analysis that a question's `query` names."""

import hashlib
from typing import Any

from tvgl.analysis.changes import explain, signal_names
from tvgl.analysis.result import Result
from tvgl.dashboard import elements, url
from tvgl.dashboard.explore import scene, summary
from tvgl.dashboard.explore.charts import charts, time_axis
from tvgl.dashboard.figures.series import edge_figure, node_figure
from tvgl.dashboard.questions import WAIT_SECONDS, Question, outcome
from tvgl.dashboard.services import services

_CHANGED_EDGES = 2_000


def analysis(tab: str, question: Question) -> dict[str, Any]:
    """Solve, and send the first picture. The page names the cast and clock that it already has."""
    key, settings = url.read(question["query"], services())
    result = outcome(services().analyses.request(tab, key, settings, wait=WAIT_SECONDS))
    query, names = url.parameters(key, settings), signal_names(result)
    cast_key = _digest(key, names)
    clock_key = _digest(key, settings.window, settings.transform, settings.detrend, settings.lags)
    length = elements.block_length(result.precision, int(result.edge_counts.max()))
    answer = {
        "query": query,
        "title": scene.title_of(result.table),
        "datasets": scene.dataset_choices(key, result.table),
        "caption": summary.caption(result),
        "preparation": summary.preparation(settings),
        "seconds": result.seconds,
        "gap": result.solution.gap,
        "advice": summary.advice(result),
        "notes": result.notes,
        "shifts": summary.shift_list(result),
        "sliders": summary.sliders(result),
        "charts": charts(result, question["options"]),
        "blockLength": length,
        "block": elements.block(result.precision, len(names), _slice(result, question), length),
    }
    if question.get("cast") != cast_key:
        answer["cast"] = scene.cast(result) | {"key": cast_key}
    if question.get("clock") != clock_key:
        answer["clock"] = scene.clock(result, settings.window) | {"key": clock_key}
    return answer


def frames(tab: str, question: Question) -> dict[str, Any]:
    result = shown_result(tab, question)
    length = elements.block_length(result.precision, int(result.edge_counts.max()))
    signals = len(signal_names(result))
    return elements.block(result.precision, signals, _slice(result, question), length)


def whole_frames(tab: str, question: Question) -> dict[str, Any]:
    """Every edge of the few slices on show: the current one, and those beside it."""
    result = shown_result(tab, question)
    signals = len(signal_names(result))
    slices = [_slice(result, {"t": t}) for t in question["slices"][:4]]
    return {
        str(t): elements.frame(result.precision[t], signals, elements.RESTING_EDGES) for t in slices
    }


def redrawn_charts(tab: str, question: Question) -> dict[str, Any]:
    return charts(shown_result(tab, question), question["options"])


def change(tab: str, question: Question) -> dict[str, Any]:
    result = shown_result(tab, question)
    t = _slice(result, question)
    found, signals = explain(result, t), len(signal_names(result))
    edges = found.edges.head(_CHANGED_EDGES).copy()
    for side in ("before", "after"):
        edges[side] = elements.shortened(edges[side].to_numpy())
    return {
        "t": t,
        "before": found.before,
        "after": found.after,
        "frames": [
            elements.frame(result.precision[s], signals) for s in (found.before, found.after)
        ],
        "sentence": found.sentence(time_axis(result).labels[t]),
        "edges": edges.to_dict("records"),
        "total": len(found.edges),
    }


def series(tab: str, question: Question) -> dict[str, Any]:
    result = shown_result(tab, question)
    if edge := question.get("edge"):
        return edge_figure(time_axis(result), result, edge["source"], edge["target"], edge["lag"])
    return node_figure(time_axis(result), result, question["node"])


def shown_result(tab: str, question: Question) -> Result:
    """The result on the screen. Asking for it must not cancel a newer one being solved."""
    key, settings = url.read(question["query"], services())
    return outcome(services().analyses.request(f"{tab}:shown", key, settings, wait=WAIT_SECONDS))


def _slice(result: Result, question: Question) -> int:
    return min(max(int(question.get("t") or 0), 0), len(result.times) - 1)


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
