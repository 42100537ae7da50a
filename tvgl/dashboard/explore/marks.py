"""The marks and groups that a user adds to a data set."""

from typing import Any

from dash import dcc, html

from tvgl.api.result import Result
from tvgl.dashboard.components import box, field
from tvgl.dashboard.explore.answers import slice_number
from tvgl.dashboard.explore.background import shown_result
from tvgl.dashboard.questions import Question
from tvgl.dashboard.services import services
from tvgl.dashboard.widgets import action
from tvgl.data.reader.annotations import annotated, time_and_label
from tvgl.data.subset import parse_time
from tvgl.errors import InputError
from tvgl.figures.time_labels import exact_label, worded


def fields() -> list[Any]:
    typed = dcc.Input("", id="new-mark", type="text", debounce=True, maxLength=200)
    files = [
        action("read-marks", "Marks from a file", "A CSV of times and labels", "small"),
        action("read-groups", "Groups from a file", "A CSV of signals and groups", "small"),
        action("clear-marks", "Remove all marks", "Back brings them back", "small", hidden=True),
        action("clear-groups", "Remove groups", "Back brings them back", "small", hidden=True),
    ]
    hint = "A time and a label, or just a label for the cursor’s time."
    listed = html.Ul(id="mark-list", className="removable")
    return [field("Add a mark", typed, hint), listed, box(files, id="mark-files")]


def annotate(tab: str, question: Question) -> dict[str, Any]:
    """The data set's new key, after one change: `typed`, `remove`, `ungroup`, or a file's token."""
    result = shown_result(tab, question)
    table, removed = result.table.copy(deep=False), question.get("remove", ())
    marks = [mark for n, mark in enumerate(table.attrs.get("marks", [])) if n not in removed]
    table.attrs["notes"] = []
    files = {
        k: services().uploads.find(str(question[k])) for k in ("groups", "marks") if k in question
    }
    added = annotated(table, **{"marks": _typed(result, question)} | files).attrs
    if "typed" in question and not added["marks"]:
        raise InputError(" ".join([*added["notes"], "Type a time within the data, and a label."]))
    if "typed" in question:
        index, (mark,) = table.index, added["marks"]
        when = exact_label(parse_time(mark["time"], index), worded(result))
        added["notes"].insert(0, f"Marked “{mark['label']}” at {when}.")
    marks += [mark for mark in added["marks"] if mark not in marks]
    known = added | {"marks": annotated(table, marks=marks).attrs["marks"]}
    if question.get("ungroup"):
        known["groups"] = {}
    key = services().datasets.annotate(str(question["query"]["data"]), known)
    return {"data": key, "remark": " ".join(added["notes"])}


def _typed(result: Result, question: Question) -> Any:
    text = str(question.get("typed", "")).strip()
    if not text:
        return []
    time, label = time_and_label(text, result.table.index)
    return [{"time": time or result.times[slice_number(result, question)], "label": label or time}]
