"""Answers about the analysis that a question's `query` names."""

import hashlib
from typing import Any

import pandas as pd

from tvgl.analysis.interpolation import moment_at
from tvgl.analysis.shifts.edge_changes import explain
from tvgl.api.result import Result
from tvgl.dashboard import url
from tvgl.dashboard.components import options
from tvgl.dashboard.explore import background
from tvgl.dashboard.explore.background import shown_result
from tvgl.dashboard.explore.form import form
from tvgl.dashboard.messages import by_weight
from tvgl.dashboard.questions import WAIT_SECONDS, Question, outcome
from tvgl.dashboard.services import services
from tvgl.dashboard.store.datasets import base
from tvgl.dashboard.store.searches import subject_key
from tvgl.errors import InputError
from tvgl.figures import elements, scene, summary, time_labels
from tvgl.figures.charts import charts, mark_rows, time_axis

_CHANGED_EDGES = elements.MOVING_EDGES


def analysis(tab: str, question: Question) -> dict[str, Any]:
    """Solve, and send the first picture. The page names the cast and clock that it already has."""
    background.cancel_all(tab)
    owner = f"{tab}:analysis"
    try:
        key, settings = url.read(question["query"], services())
    except InputError:
        services().jobs.cancel(owner)  # The page no longer waits for its older solve.
        raise
    job = services().analyses.request(owner, key, settings, wait=WAIT_SECONDS)
    clock_key = _digest(base(key), settings.slicing)
    sketch = None
    # A page that shows other slices has no place for it.
    if (preview := job.preview) and question.get("form") in (None, clock_key):
        table, slices = services().datasets.get(key), services().analyses.slices(key, settings)
        sketch = _sketch(key, Result(table, slices, settings, preview), question)
    result = outcome(job, sketch=sketch)
    query = url.parameters(key, settings)
    length = elements.block_length(result.matrices, int(result.edge_counts.max()))
    cast = _cast(key, result)
    notes = by_weight(result.notes)
    weighty = notes["doubts"] + notes["changes"]
    answer = {
        "query": query,
        "title": scene.title_of(result.table),
        "caption": summary.caption(result),
        "simulated": bool(result.table.attrs.get("simulated")),
        "seconds": result.seconds,
        "gap": result.solution.gap,
        "advice": summary.advice(result),
        "tested": elements.shown_evidence(result) is not None,
        "notes": [*weighty, *notes["routine"]],
        "weighty": len(weighty),
        "marks": mark_rows(result),
        "shifts": summary.shift_list(result),
        "form": form(key, settings, result.table, result.slices, question.get("form") != clock_key),
        "slicing": clock_key,
        "subject": _digest(subject_key(key, settings)),
        "charts": _charts(result, cast, question["options"]),
        "blockLength": length,
        "block": elements.block(result, slice_number(result, question), length),
    }
    if question.get("cast") != cast["key"]:
        answer["cast"] = cast
    if question.get("clock") != clock_key:
        answer["clock"] = scene.clock(result) | {"key": clock_key}
    return answer


def _sketch(key: str, rough: Result, question: Question) -> dict[str, Any] | None:
    if question.get("sketched"):
        return None
    t, cast = slice_number(rough, question), _cast(key, rough)
    sketch = {"t": t, "frame": elements.frame(rough.matrices[t], len(rough.signals))}
    return sketch if question.get("cast") == cast["key"] else sketch | {"cast": cast}


def _cast(key: str, result: Result) -> dict[str, Any]:
    """Made once for each data set and model, so that no other setting moves a node."""

    def make() -> dict[str, Any]:
        cast = scene.cast(result)
        titles = [" · ".join(filter(None, (node["name"], node["title"]))) for node in cast["nodes"]]
        ordered = sorted(enumerate(titles), key=lambda item: item[1].lower())
        return cast | {"choices": options(dict(ordered)), "key": name}

    given = map(result.table.attrs.get, ("groups", "labels"))
    name = _digest(base(key), result.signals, result.slices.model, *given)
    return services().jobs.results.get_or_make(("cast", name), make)


def _charts(result: Result, cast: dict[str, Any], wanted: Question, curves: Any = None) -> Any:
    groups = cast["groupings"].get(wanted.get("colour"), cast["groupings"][cast["usual"]])
    return charts(result, {**wanted, "groups": groups}, curves)


def frames(tab: str, question: Question) -> dict[str, Any]:
    result = shown_result(tab, question)
    length = elements.block_length(result.matrices, int(result.edge_counts.max()))
    return elements.block(result, slice_number(result, question), length)


def whole_frames(tab: str, question: Question) -> dict[str, Any]:
    """Every edge of the few slices on show: the current one, and those beside it."""
    result = shown_result(tab, question)
    slices = [slice_number(result, {"t": t}) for t in question["slices"][:4]]
    return {str(t): elements.frame_at(result, t, elements.RESTING_EDGES) for t in slices}


def redrawn_charts(tab: str, question: Question) -> dict[str, Any]:
    asked = question["options"]
    curves = background.baseline_curves(tab, question) if asked.get("overlaid") else None
    result = shown_result(tab, question)
    return _charts(result, _cast(question["query"]["data"], result), asked, curves)


def change(tab: str, question: Question) -> dict[str, Any]:
    result = shown_result(tab, question)
    t = slice_number(result, question)
    found = explain(result, t)
    edges = found.edges.head(_CHANGED_EDGES).copy()
    for side in ("before", "after"):
        edges[side] = elements.shortened(edges[side].to_numpy())
    return {
        "t": t,
        "before": found.before,
        "after": found.after,
        "frames": [elements.frame_at(result, s) for s in (found.before, found.after)],
        "sentence": found.sentence(time_axis(result).labels[t]),
        "edges": edges.to_dict("records"),
        "total": len(found.edges),
    }


def moment(tab: str, question: Question) -> dict[str, Any]:
    """The network at the typed time, and how it was arrived at."""
    result = shown_result(tab, question)
    found, labels = moment_at(result, str(question["at"])), time_axis(result).labels
    exact = time_labels.exact_label(found.time, time_labels.worded(result))
    tests = elements.tests_at(result, found.nearest)
    between = f"Inferred between the slices {labels[found.before]} and {labels[found.after]}."
    nearest = f"Inferred: with this penalty it is the nearest slice, {labels[found.nearest]}."
    return {
        "t": found.nearest,
        "label": exact if found.inferred else labels[found.nearest],
        "position": time_labels.positions(pd.Index([found.time]))[0],
        "inferred": found.inferred,
        "how": between if 0 < found.share < 1 else nearest,
        "frame": elements.frame(
            found.precision, len(result.signals), elements.RESTING_EDGES, tests
        ),
    }


def slice_number(result: Result, question: Question) -> int:
    return min(max(int(question.get("t") or 0), 0), len(result.times) - 1)


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
