"""Answers about a check against good data."""

from functools import partial
from typing import Any

from tvgl.api.result import Result
from tvgl.dashboard.data_page.reading import read_upload
from tvgl.dashboard.explore.background import in_background
from tvgl.dashboard.explore.findings import as_shown, subject, view_in
from tvgl.dashboard.questions import Question
from tvgl.dashboard.services import services
from tvgl.errors import InputError
from tvgl.figures import checks
from tvgl.figures.charts import result_rows, time_axis
from tvgl.figures.findings import for_browser
from tvgl.figures.timeline import NAMED_ROWS
from tvgl.io.checks import checked, good_data
from tvgl.monitoring.check import Check


def shown_check(tab: str, question: Question, result: Result, asker: str) -> tuple[Check, str]:
    """Of a result `as_shown`, with the name of what it is checked against."""
    if (good := good_data(result)) is None:
        raise InputError("Nothing is being checked. Press Check, and choose good data.")
    view = view_in(question)
    name = f"{subject(question)} {view.get('reference') or view['normal']} {view.tolerance}"
    needs = good, result_rows(result), view.tolerance
    found = in_background(tab, "check", name, checked, *needs, asker=asker)
    if not checks.checked_signals(found):
        raise InputError(f"No signal could be checked. {' '.join(found.notes)}")
    return found, good.title


def check(tab: str, question: Question) -> dict[str, Any]:
    result = as_shown(tab, question)
    found, title = shown_check(tab, question, result, "check")
    return {
        "rows": for_browser(checks.incident_rows(result, found)),
        "reference": title,
        "verdict": checks.verdict(found, title),
        "notes": [note for note in found.notes if note not in result.notes],
        "signals": checks.checked_signals(found),
    }


def outside(tab: str, question: Question) -> dict[str, Any]:
    result, room = as_shown(tab, question), min(max(int(question["room"]), 2), NAMED_ROWS)
    found, _ = shown_check(tab, question, result, "outside")
    every_row = view_in(question).get("rows") == "all"
    return checks.outside_figure(time_axis(result, question.get("span")), found, every_row, room)


def add_reference(tab: str, question: Question) -> dict[str, Any]:
    """The key of the file that was uploaded under `token`, read as it would be unasked."""
    token, name, datasets = str(question["token"]), str(question["name"]), services().datasets
    if name.lower().endswith(".tvgl"):
        return {"key": datasets.add_saved(services().uploads.read(token), name)}
    read = partial(read_upload, [(services().uploads.find(token), name)])
    table = in_background(tab, "reference", token, read, {})
    if table.attrs.keys() & {"offer", "refusal", "untied"}:
        raise InputError(
            f"{name} cannot be read without some choices. Open it from the Data page first, "
            "and it will be offered here."
        )
    return {"key": datasets.add(table)}
