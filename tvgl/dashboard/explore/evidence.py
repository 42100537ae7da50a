"""Answers about what happened: the events, the signals behind them, and two periods compared."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.settings import Settings
from tvgl.analysis.slicing import full_decomposition
from tvgl.api.result import Result
from tvgl.changes.compare import compare_periods
from tvgl.changes.events import find_events
from tvgl.dashboard import url
from tvgl.dashboard.explore.background import in_background, shown_result
from tvgl.dashboard.questions import Question
from tvgl.dashboard.services import services
from tvgl.dashboard.store.datasets import base
from tvgl.figures import elements, time_labels
from tvgl.figures.charts import result_rows, time_axis
from tvgl.figures.findings import event_rows, for_browser
from tvgl.figures.lanes import lanes_figure, most_changed
from tvgl.parallel.long_work import LongWork

_LEVEL = 0.05
_KNOWN = (_LEVEL, 0)  # the level and the seed
_LISTED_EVENTS, _LISTED_PAIRS, _FEWEST_PAIRS = 500, 500, 10


def subject_key(key: str, settings: Settings) -> str:
    """Equal for analyses that have the same events."""
    same = replace(settings, window="auto").slicing
    return repr((base(key), same))


def found_events(tab: str, question: Question, result: Result) -> pd.DataFrame:
    if _KNOWN in result.known_events:  # as in a saved analysis
        return result.known_events[_KNOWN]
    name = subject_key(*url.read(question["query"], services()))
    return in_background(tab, "events", name, _find, result.table, result.settings)


def with_events(tab: str, question: Question, result: Result) -> Result:
    return Result.of(result, known_events={_KNOWN: found_events(tab, question, result)})


def _find(table: pd.DataFrame, settings: Settings, client: Any = None, **hooks: Any) -> Any:
    found = find_events(full_decomposition(table, settings), LongWork(client=client, **hooks))
    return found[found["p_value"] <= _LEVEL]


def events(tab: str, question: Question) -> dict[str, Any]:
    result = shown_result(tab, question)
    found = found_events(tab, question, result)
    return {"rows": for_browser(event_rows(result, found.head(_LISTED_EVENTS)))}


def series(tab: str, question: Question) -> dict[str, Any]:
    result = shown_result(tab, question)
    nodes = question["nodes"] or most_changed(result, question.get("spike"))
    time = time_axis(result, question.get("span"))
    return lanes_figure(time, result, nodes, question.get("edge"), bool(question.get("inspected")))


def periods(tab: str, question: Question) -> dict[str, Any]:
    """Each period's mean network, and the pairs whose correlation differs between the two."""
    result = shown_result(tab, question)
    index = result_rows(result).index
    ends = [_rows_at(index, span) for span in sorted(question["periods"])[:2]]
    name = subject_key(*url.read(question["query"], services())) + repr(ends)
    pairs, total = in_background(
        tab, "periods", name, _compare, result.table, result.settings, ends
    )
    numbers = {signal: number for number, signal in enumerate(result.signals)}
    pairs = pairs.assign(source=pairs["source"].map(numbers), target=pairs["target"].map(numbers))
    pairs = pairs.dropna().astype({"source": int, "target": int}).assign(lag=0)
    return {
        "labels": [time_labels.exact_span(*period, result.times) for period in ends],
        "frames": [elements.frame(_mean_network(result, *period), len(numbers)) for period in ends],
        "edges": pairs.to_dict("records"),
        "total": total,
    }


def _rows_at(index: pd.Index, span: list[float]) -> tuple[Any, Any]:
    first, stop = np.searchsorted(time_labels.positions(index), span)
    return index[min(first, len(index) - 1)], index[np.clip(stop - 1, first, len(index) - 1)]


def _compare(table: pd.DataFrame, settings: Settings, ends: list, **_: Any) -> tuple[Any, int]:
    """The pairs that differ, and their number. A few more show how near the others came."""
    pairs = compare_periods(full_decomposition(table, settings), *ends)
    total = int((pairs["p_value"] <= _LEVEL).sum())
    return pairs.head(np.clip(total, _FEWEST_PAIRS, _LISTED_PAIRS)), total


def _mean_network(result: Result, start: Any, end: Any) -> np.ndarray:
    slices = result.slices
    first = max(int((slices.times <= start).sum()) - 1, 0)
    within = slice(first, max(int((slices.times <= end).sum()), first + 1))
    weights = slices.counts[within] / slices.counts[within].sum()
    return np.tensordot(weights, result.matrices[within], 1)
