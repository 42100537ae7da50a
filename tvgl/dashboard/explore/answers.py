"""Answers about the fit: its networks, its charts, and what changed."""

import hashlib
from dataclasses import replace
from typing import Any

import pandas as pd

from tvgl.analysis.baselines import baseline_deviations
from tvgl.analysis.interpolation import moment_at
from tvgl.analysis.shifts.edge_changes import explain
from tvgl.analysis.tuning.choose import select
from tvgl.api.result import Result
from tvgl.dashboard import url
from tvgl.dashboard.components import options
from tvgl.dashboard.explore.asked import Asked
from tvgl.dashboard.explore.form import shown_form
from tvgl.dashboard.messages import by_weight
from tvgl.dashboard.questions import WAIT_SECONDS, Question, outcome
from tvgl.dashboard.services import services
from tvgl.dashboard.store.datasets import base
from tvgl.dashboard.store.searches import subject_key
from tvgl.errors import InputError
from tvgl.figures import elements, scene, summary, time_labels
from tvgl.figures.charts import charts, mark_rows


def analysis(tab: str, question: Question) -> dict[str, Any]:
    """Solve, and send the network at the cursor. The page names the cast and clock that it has."""
    owner, analyses = f"{tab}:analysis", services().analyses
    try:
        key, settings = url.read(question["query"], services())
    except InputError:
        services().jobs.cancel(owner)  # The page no longer waits for its older solve.
        raise
    job = analyses.request(owner, key, settings, wait=WAIT_SECONDS)
    clock, sketch = _digest(base(key), settings.slicing), None
    # A page that shows other slices has no place for it.
    if (preview := job.preview) and question.get("sketchOn") in ("any", clock):
        rough = Result(
            services().datasets.get(key), analyses.slices(key, settings), settings, preview
        )
        sketch = _first_picture(key, rough, question)
    result = outcome(job, sketch=sketch)
    notes = by_weight(result.notes)
    answer = {
        "query": url.parameters(key, settings),
        "title": scene.title_of(result.table),
        "caption": summary.caption(result),
        "simulated": bool(result.table.attrs.get("simulated")),
        "seconds": result.seconds,
        "gap": result.solution.gap,
        "advice": summary.advice(result),
        "tested": elements.shown_evidence(result) is not None,
        "weighty": notes["doubts"] + notes["changes"],
        "routine": notes["routine"],
        "marks": mark_rows(result),
        "shifts": summary.shift_list(result),
        "form": shown_form(key, settings, result.slices),
        "subject": _digest(subject_key(key, settings)),
        "blockLength": _block_length(result),
    }
    if question.get("clock") != clock:
        answer["clock"] = scene.clock(result) | {"key": clock}
    return answer | _first_picture(key, result, question)


def _first_picture(key: str, result: Result, question: Question) -> dict[str, Any]:
    t, cast = slice_number(result, question.get("t")), cast_of(key, result)
    picture = {"t": t, "frame": elements.frame_at(result, t)}
    return picture if question.get("cast") == cast["key"] else picture | {"cast": cast}


def cast_of(key: str, result: Result, whole: bool = False) -> dict[str, Any]:
    """Made once for each data set and model, so that no other setting moves a node."""

    def make() -> dict[str, Any]:
        cast = scene.cast(result, whole)
        titles = [" · ".join(filter(None, (node["name"], node["title"]))) for node in cast["nodes"]]
        ordered = sorted(enumerate(titles), key=lambda item: item[1].lower())
        return cast | {"choices": options(dict(ordered)), "key": name}

    given = map(result.table.attrs.get, ("groups", "labels"))
    name = _digest(base(key), result.signals, result.slices.model, *given)
    return services().jobs.results.get_or_make(("cast", name, whole), make)


def _block_length(result: Result) -> int:
    return elements.block_length(result.matrices, int(result.edge_counts.max()))


def frames(asked: Asked) -> dict[str, Any]:
    result = asked.result
    return elements.block(result, slice_number(result, asked["t"]), _block_length(result))


def whole_frames(asked: Asked) -> dict[int, Any]:
    """Every edge of the few slices on show: the current one, and those beside it."""
    result = asked.result
    slices = [slice_number(result, t) for t in asked["slices"][:4]]
    return {t: elements.frame_at(result, t, elements.RESTING_EDGES) for t in slices}


def time_charts(asked: Asked) -> dict[str, Any]:
    curves = baselines(asked) if asked.get("overlaid") else None
    return charts(asked.result, asked | {"groups": grouping(asked)}, curves)


def grouping(asked: Asked) -> dict[str, Any]:
    """The one that `colour` names, if the data has it, and else the usual one."""
    cast = cast_of(asked.key, asked.result, whole=bool(asked.get("colour")))
    return cast["groupings"].get(asked.get("colour"), cast["groupings"][cast["usual"]])


def baselines(asked: Asked) -> dict[str, Any]:
    # They have no use for β, the penalty or the guidance.
    plain = replace(asked.settings, beta=0.0, penalty="l1", refine=False)
    name = "baselines", base(asked.key), plain
    return asked.in_background(name, baseline_deviations, asked.result)


def auto(asked: Asked) -> dict[str, Any]:
    """λ and β as `fit` chooses them."""
    table, settings = services().datasets.get(asked.key), asked.settings
    search = replace(settings, lam="auto", beta="auto")
    chosen = asked.in_background(("auto", base(asked.key), search), select, table, search)
    words = " ".join(["Back to the confirmed picture."] * settings.refine + chosen.notes)
    remark = {"words": words, "kind": "warning" if any(chosen.on_edge) else ""}
    return {"query": {"lam": str(chosen.lam), "beta": str(chosen.beta)}, "remark": remark}


def change(asked: Asked) -> dict[str, Any]:
    result = asked.result
    t = slice_number(result, asked["t"])
    found = explain(result, t)
    edges = found.edges.head(elements.MOVING_EDGES).copy()
    for side in ("before", "after"):
        edges[side] = elements.shortened(edges[side].to_numpy())
    return {
        "before": found.before,
        "after": found.after,
        "frames": [elements.frame_at(result, s) for s in (found.before, found.after)],
        "sentence": found.sentence(asked.time.labels[t]),
        "edges": edges.to_dict("records"),
        "total": len(found.edges),
    }


def moment(asked: Asked) -> dict[str, Any]:
    """The network at the typed time, and how it was arrived at."""
    result, labels = asked.result, asked.time.labels
    found = moment_at(result, str(asked["at"]))
    exact = time_labels.exact_label(found.time, time_labels.worded(result))
    tests, signals = elements.tests_at(result, found.nearest), len(result.signals)
    between = f"Inferred between the slices {labels[found.before]} and {labels[found.after]}."
    nearest = f"Inferred: with this penalty it is the nearest slice, {labels[found.nearest]}."
    return {
        "t": found.nearest,
        "label": exact if found.inferred else labels[found.nearest],
        "position": time_labels.positions(pd.Index([found.time]))[0],
        "inferred": found.inferred,
        "how": between if 0 < found.share < 1 else nearest,
        "frame": elements.frame(found.precision, signals, elements.RESTING_EDGES, tests),
    }


def slice_number(result: Result, t: Any) -> int:
    return min(max(int(t or 0), 0), len(result.times) - 1)


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
