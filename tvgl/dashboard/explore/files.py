"""Answers that save, open and export."""

from typing import Any

from tvgl.dashboard import downloads, url
from tvgl.dashboard.data_page import uploads
from tvgl.dashboard.explore.answers import slice_number
from tvgl.dashboard.explore.background import shown_result, tested_shifts
from tvgl.dashboard.questions import Question
from tvgl.dashboard.services import services
from tvgl.io.python_script import python_lines


def download(tab: str, question: Question) -> dict[str, Any]:
    """The shifts include their p-values if the page has them."""
    result, kind = shown_result(tab, question), question["kind"]
    shifts = tested_shifts(tab, question) if kind == "shifts" and question.get("tested") else None
    return downloads.download(result, kind, slice_number(result, question), shifts)


def python(tab: str, question: Question) -> dict[str, Any]:
    result = shown_result(tab, question)
    return {"lines": python_lines(result, slice_number(result, question))}


def open_saved(tab: str, question: Question) -> dict[str, Any]:
    """The address of the analysis that was uploaded under `token`."""
    content = uploads.find(str(question["token"])).read_bytes()
    return {"address": url.address(services().datasets.add_saved(content, str(question["name"])))}
