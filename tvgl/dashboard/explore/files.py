"""Answers that save, open and export."""

from contextlib import suppress
from functools import partial
from typing import Any

from dash import dcc

from tvgl.analysis.option_types import require_choice
from tvgl.api.result import Result
from tvgl.dashboard import url
from tvgl.dashboard.data_page.reading import read_upload
from tvgl.dashboard.explore.asked import LISTED, Asked
from tvgl.dashboard.questions import Question
from tvgl.dashboard.services import services
from tvgl.dashboard.store.datasets import base
from tvgl.errors import InputError
from tvgl.io.checks import good_data, with_check
from tvgl.io.downloads import DOWNLOADS
from tvgl.io.export import file_name, to_csv
from tvgl.io.python_script import python_lines
from tvgl.io.view import View


def download(asked: Asked) -> dict[str, Any]:
    require_choice("export", asked["kind"], tuple(DOWNLOADS))
    result, wanted = _ready_to_export(asked, asked["kind"]), DOWNLOADS[asked["kind"]]
    view = View.of(result)
    if asked["kind"] == "shifts":
        name = "shifts", base(asked.key), asked.settings
        content = to_csv(asked.in_background(name, Result.shifts, asked.result, True))
    else:
        content = wanted.content(result, view)
    return dcc.send_bytes(content, file_name(result, wanted.ending.format(t=view.cursor(result))))


def _ready_to_export(asked: Asked, kind: str) -> Result:
    """With all that the file needs or the page shows, so that writing it searches nothing."""
    result, wanted = asked.as_shown, DOWNLOADS[kind]
    known: dict[str, Any] = {}
    if kind in ("report", "events") or asked.get("hasEvents"):
        known["known_events"] = result.known_events | {LISTED: asked.events}
    if wanted.has_regimes or asked.get("hasRegimes"):
        with suppress(InputError):  # The data is too short for any.
            starts = asked.regimes.found.starts()
            known["known_regimes"] = result.known_regimes | {asked.view.count: starts}
    if known or wanted.when or wanted.has_regimes or kind == "shocks":
        known["decomposition"] = asked.decomposed.decomposition
    if wanted.has_tests or (kind == "report" and result.settings.refine):
        known["evidence"] = asked.evidence
    result = Result.of(result, **known)
    is_checked = kind in ("report", "incidents") and good_data(result)
    return with_check(result, asked.check[0]) if is_checked else result


def python(asked: Asked) -> str:
    return python_lines(asked.as_shown)


def open_saved(tab: str, question: Question) -> str:
    """The address of the analysis that was uploaded under `token`."""
    return url.as_saved(_add_saved(question), services())


def add_reference(asked: Asked) -> str:
    """The key of the file that was uploaded under `token`, read as it would be unasked."""
    token, name = str(asked["token"]), str(asked["name"])
    if name.lower().endswith(".tvgl"):
        return _add_saved(asked)
    read = partial(read_upload, [(services().uploads.find(token), name)])
    table = asked.in_background(("reference", token), read, {})
    if table.attrs.keys() & {"offer", "refusal", "untied"}:
        raise InputError(
            f"{name} cannot be read without some choices. Open it from the Data page first, "
            "and it will be offered here."
        )
    return services().datasets.add(table)


def _add_saved(upload: Question) -> str:
    content = services().uploads.read(str(upload["token"]))
    return services().datasets.add_saved(content, str(upload["name"]))
