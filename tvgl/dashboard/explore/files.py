"""Answers that save, open and export."""

from typing import Any

from dash import dcc

from tvgl.analysis.option_types import require_choice
from tvgl.dashboard import url
from tvgl.dashboard.explore.background import tested_shifts
from tvgl.dashboard.explore.checks import shown_check
from tvgl.dashboard.explore.findings import as_shown, decomposed, with_edge_tests, with_events
from tvgl.dashboard.explore.regimes import with_regimes
from tvgl.dashboard.questions import Question
from tvgl.dashboard.services import services
from tvgl.io.checks import good_data, with_check
from tvgl.io.downloads import DOWNLOADS
from tvgl.io.export import file_name, to_csv
from tvgl.io.python_script import python_lines
from tvgl.io.view import View


def download(tab: str, question: Question) -> dict[str, Any]:
    result, kind = as_shown(tab, question), question["kind"]
    require_choice("export", kind, tuple(DOWNLOADS))
    wanted, view = DOWNLOADS[kind], View.of(result)
    if kind in ("report", "events") or question.get("hasEvents"):
        result = with_events(tab, question, result)
    elif kind == "shocks" or wanted.when:
        result = decomposed(tab, question, result)
    if wanted.has_tests or (kind == "report" and result.settings.refine):
        result = with_edge_tests(tab, question, result)
    if wanted.has_regimes or question.get("hasRegimes"):
        result = with_regimes(tab, question, result)
    if kind in ("report", "incidents") and good_data(result):
        result = with_check(result, shown_check(tab, question, result, "download")[0])
    is_tested = kind == "shifts"
    content = to_csv(tested_shifts(tab, question)) if is_tested else wanted.content(result, view)
    return dcc.send_bytes(content, file_name(result, wanted.ending.format(t=view.cursor(result))))


def python(tab: str, question: Question) -> dict[str, Any]:
    return {"lines": python_lines(as_shown(tab, question))}


def open_saved(tab: str, question: Question) -> dict[str, Any]:
    """The address of the analysis that was uploaded under `token`."""
    content = services().uploads.read(str(question["token"]))
    key = services().datasets.add_saved(content, str(question["name"]))
    return {"address": url.as_saved(key, services())}
