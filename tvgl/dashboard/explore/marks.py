"""The marks and groups that a user adds to a data set."""

from typing import Any

from tvgl.api.result import Result
from tvgl.dashboard.explore.answers import slice_number
from tvgl.dashboard.explore.asked import Asked
from tvgl.dashboard.services import services
from tvgl.data.reader.annotations import annotated, time_and_label
from tvgl.data.subset import parse_time
from tvgl.errors import InputError
from tvgl.figures.time_labels import exact_label, worded


def annotate(asked: Asked) -> dict[str, Any]:
    """The data set's new key, after one change: `typed`, `remove`, `ungroup`, or a file's token."""
    result = asked.result
    table, removed = result.table.copy(deep=False), asked.get("remove", ())
    marks = [mark for n, mark in enumerate(table.attrs.get("marks", [])) if n not in removed]
    table.attrs["notes"] = []
    files = {k: services().uploads.find(str(asked[k])) for k in ("groups", "marks") if k in asked}
    added = annotated(table, **{"marks": _typed(result, asked)} | files).attrs
    if "typed" in asked and not added["marks"]:
        raise InputError(" ".join([*added["notes"], "Type a time within the data, and a label."]))
    if "typed" in asked:
        index, (mark,) = table.index, added["marks"]
        when = exact_label(parse_time(mark["time"], index), worded(result))
        added["notes"].insert(0, f"Marked “{mark['label']}” at {when}.")
    marks += [mark for mark in added["marks"] if mark not in marks]
    known = added | {"marks": annotated(table, marks=marks).attrs["marks"]}
    if asked.get("ungroup"):
        known["groups"] = {}
    key = services().datasets.annotate(asked.key, known)
    return {"data": key, "remark": {"words": " ".join(added["notes"])}}


def _typed(result: Result, asked: Asked) -> Any:
    text = str(asked.get("typed", "")).strip()
    if not text:
        return []
    time, label = time_and_label(text, result.table.index)
    return [
        {"time": time or result.times[slice_number(result, asked.get("t"))], "label": label or time}
    ]
