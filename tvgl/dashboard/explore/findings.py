"""Answers about what happened: events and shocks, and the work that they need."""

from typing import Any

import pandas as pd

from tvgl.analysis.guided.switches import MANY, leading_labels
from tvgl.analysis.settings import Settings
from tvgl.analysis.slicing import full_decomposition
from tvgl.api.result import Result
from tvgl.changes.events import at_level
from tvgl.dashboard import url
from tvgl.dashboard.explore.background import in_background, shown_result
from tvgl.dashboard.messages import reworded
from tvgl.dashboard.questions import Question
from tvgl.dashboard.services import services
from tvgl.dashboard.store.datasets import base
from tvgl.dashboard.store.searches import Search, edge_tests, search, search_key, subject_key
from tvgl.figures.findings import MOST_EVENTS, event_rows, for_browser, opening, shock_rows
from tvgl.figures.summary import richest_slice
from tvgl.io.view import View, with_view
from tvgl.models.decomposition import FullDecomposition
from tvgl.parallel.long_work import LongWork

_LEVEL = 0.05
_KNOWN = (_LEVEL, 0)  # the level and the seed


def subject(question: Question) -> str:
    return subject_key(*url.read(question["query"], services()))


def view_in(question: Question) -> View:
    return url.view_of(url.query_of(str(question.get("view", ""))))


def as_shown(tab: str, question: Question) -> Result:
    """The result with all that the page's address says of it: its view, and its reference."""
    view = view_in(question)
    # A key means nothing on another machine, so the data itself goes along.
    reference = services().datasets.entry(view.pop("reference")) if "reference" in view else None
    return Result.of(with_view(shown_result(tab, question), view), reference=reference)


def decomposed(tab: str, question: Question, result: Result) -> Result:
    """With the fit's own decomposition, or else with one that is made once for every λ and β."""
    parts = result.slices.decomposition
    if not isinstance(parts, FullDecomposition) or result.settings.transform == "rank-gaussian":
        parts = in_background(
            tab, "decomposition", subject(question), _decompose, result.table, result.settings
        )
    return Result.of(result, decomposition=parts)


def _decompose(table: pd.DataFrame, settings: Settings, **_: Any) -> FullDecomposition:
    return full_decomposition(table, settings)


def with_events(tab: str, question: Question, result: Result) -> Result:
    result = decomposed(tab, question, result)
    if _KNOWN in result.known_events:  # as in a saved analysis
        return result
    found = result.evidence if "evidence" in vars(result) else _search(tab, question, result)
    return Result.of(result, known_events={_KNOWN: at_level(found.events, _LEVEL)})


def with_edge_tests(tab: str, question: Question, result: Result) -> Result:
    """Left to itself, a plain result would search again, and in the server's own thread."""
    if "evidence" in vars(result):
        return result
    key, settings = url.read(question["query"], services())
    if (evidence := services().analyses.evidence(key, settings)) is None:
        result, name = decomposed(tab, question, result), repr((base(key), settings.slicing))
        needs = _search(tab, question, result), result.decomposition, result.slices.lightened()
        evidence = in_background(tab, "download", name, edge_tests, *needs)
    return Result.of(result, evidence=evidence)


def _search(tab: str, question: Question, result: Result) -> Search:
    purpose, name = search_key(*url.read(question["query"], services()))
    return in_background(tab, purpose, name, search, result.decomposition)


def found_events(result: Result) -> pd.DataFrame:
    """Of a result `with_events`."""
    return result.known_events[_KNOWN]


def _regimes_lead(tab: str, question: Question, result: Result) -> bool:
    """Whether the page opens on them. A saved plain fit is not searched again to find out."""
    if "evidence" in vars(result):
        return result.evidence.regimes is not None
    found = services().jobs.results.get(search_key(*url.read(question["query"], services())))
    if found is None or len(found_events(result)) < MANY:
        return False
    return in_background(tab, "lead", subject(question), _leads, found, result.decomposition)


def _leads(found: Search, parts: FullDecomposition, **hooks: Any) -> bool:
    return leading_labels(found.changes, parts, LongWork(**hooks)) is not None


def events(tab: str, question: Question) -> dict[str, Any]:
    """The events and then the shocks, and the number of the one to open at."""
    result = with_events(tab, question, shown_result(tab, question))
    found = services().jobs.results.get_or_make(("shocks", subject(question)), result.shocks)
    changes = event_rows(result, found_events(result).head(MOST_EVENTS))
    shocks = shock_rows(result, found)
    rows, first = changes + shocks, opening(result, changes, shocks)
    leads = _regimes_lead(tab, question, result)
    return {
        "rows": [row | {"text": reworded(row["text"])} for row in for_browser(rows)],
        "opening": first and rows.index(first),
        "regimesLead": leads,
        "richest": richest_slice(result) if leads else 0,
    }
