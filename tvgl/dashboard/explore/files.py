"""Answers that save, open and export."""

from typing import Any

from dash import dcc

from tvgl.analysis.option_types import require_choice
from tvgl.api.result import Result
from tvgl.dashboard import url
from tvgl.dashboard.data_page import uploads
from tvgl.dashboard.explore.answers import slice_number
from tvgl.dashboard.explore.background import shown_result, tested_shifts
from tvgl.dashboard.explore.evidence import decomposed, with_edge_tests, with_events
from tvgl.dashboard.questions import Question
from tvgl.dashboard.services import services
from tvgl.io.downloads import DOWNLOADS
from tvgl.io.export import file_name, to_csv
from tvgl.io.python_script import python_lines


def download(tab: str, question: Question) -> dict[str, Any]:
    result, kind = shown_result(tab, question), question["kind"]
    require_choice("export", kind, tuple(DOWNLOADS))
    if kind in ("report", "events") or question.get("hasEvents"):
        result = with_events(tab, question, result)
    elif kind == "shocks":
        result = decomposed(tab, question, result)
    if DOWNLOADS[kind].has_tests or (kind == "report" and result.settings.refine):
        result = with_edge_tests(tab, question, result)
    result = Result.of(result, table=result.table.copy(deep=False))
    result.table.attrs["view"] = str(question.get("view", ""))
    t, is_tested = slice_number(result, question), kind == "shifts"
    content = (
        to_csv(tested_shifts(tab, question)) if is_tested else DOWNLOADS[kind].content(result, t)
    )
    return dcc.send_bytes(content, file_name(result, DOWNLOADS[kind].ending.format(t=t)))


def python(tab: str, question: Question) -> dict[str, Any]:
    result = shown_result(tab, question)
    return {"lines": python_lines(result, slice_number(result, question))}


def open_saved(tab: str, question: Question) -> dict[str, Any]:
    """The address of the analysis that was uploaded under `token`."""
    content = uploads.find(str(question["token"])).read_bytes()
    key = services().datasets.add_saved(content, str(question["name"]))
    return {"address": url.as_saved(key, services())}
