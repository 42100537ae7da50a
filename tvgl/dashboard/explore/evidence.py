"""Answers about what happened: events and shocks, the signals behind them, and two periods."""

from typing import Any

import pandas as pd

from tvgl.analysis.settings import Settings
from tvgl.analysis.slicing import full_decomposition
from tvgl.api.result import Result
from tvgl.changes.events import at_level
from tvgl.dashboard import url
from tvgl.dashboard.explore.background import in_background, shown_result
from tvgl.dashboard.questions import Question
from tvgl.dashboard.services import services
from tvgl.dashboard.store.datasets import base
from tvgl.dashboard.store.searches import Search, edge_tests, search, search_key, subject_key
from tvgl.figures.charts import time_axis
from tvgl.figures.findings import event_rows, for_browser, opening, shock_rows
from tvgl.figures.lanes import lanes_figure, most_changed
from tvgl.figures.periods import differences, networks_of, period_ends
from tvgl.models.decomposition import FullDecomposition

_LEVEL = 0.05
_KNOWN = (_LEVEL, 0)  # the level and the seed
_LISTED_EVENTS = 500


def _subject(question: Question) -> str:
    return subject_key(*url.read(question["query"], services()))


def decomposed(tab: str, question: Question, result: Result) -> Result:
    """With the fit's own decomposition, or else with one that is made once for every λ and β."""
    parts = result.slices.decomposition
    if not isinstance(parts, FullDecomposition) or result.settings.transform == "rank-gaussian":
        parts = in_background(
            tab, "decomposition", _subject(question), _decompose, result.table, result.settings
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


def events(tab: str, question: Question) -> dict[str, Any]:
    """The events and then the shocks, and the number of the one to open at."""
    result = with_events(tab, question, shown_result(tab, question))
    found = services().jobs.results.get_or_make(("shocks", _subject(question)), result.shocks)
    changes = event_rows(result, result.known_events[_KNOWN].head(_LISTED_EVENTS))
    shocks = shock_rows(result, found)
    rows, first = changes + shocks, opening(result, changes, shocks)
    return {"rows": for_browser(rows), "opening": first and rows.index(first)}


def series(tab: str, question: Question) -> dict[str, Any]:
    result, edge = shown_result(tab, question), question.get("edge")
    return lanes_figure(
        time_axis(result, question.get("span")),
        decomposed(tab, question, result) if edge else result,
        question.get("signals") or most_changed(result, question.get("spike")),
        edge,
        bool(question.get("inspected")),
        question.get("shocks") or (),
    )


def periods(tab: str, question: Question) -> dict[str, Any]:
    """Each period's mean network, and the pairs and the signals that differ between the two."""
    result = decomposed(tab, question, shown_result(tab, question))
    ends = period_ends(result, question["periods"])
    name, needs = _subject(question) + repr(ends), (result.decomposition, ends, result.signals)
    return in_background(tab, "periods", name, differences, *needs) | networks_of(result, ends)
