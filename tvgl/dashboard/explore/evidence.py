"""Answers about what happened: events and shocks, the signals behind them, and two periods."""

from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.settings import Settings
from tvgl.analysis.slicing import full_decomposition
from tvgl.api.result import Result
from tvgl.changes.compare import compare_periods
from tvgl.changes.events import at_level
from tvgl.changes.sentences import amounts
from tvgl.dashboard import url
from tvgl.dashboard.explore.background import in_background, shown_result
from tvgl.dashboard.questions import Question
from tvgl.dashboard.services import services
from tvgl.dashboard.store.datasets import base
from tvgl.dashboard.store.searches import Search, edge_tests, search, search_key, subject_key
from tvgl.figures import elements, time_labels
from tvgl.figures.charts import result_rows, time_axis
from tvgl.figures.findings import event_rows, for_browser, opening, shock_rows
from tvgl.figures.lanes import lanes_figure, most_changed
from tvgl.models.decomposition import FullDecomposition

_LEVEL = 0.05
_KNOWN = (_LEVEL, 0)  # the level and the seed
_LISTED_EVENTS, _LISTED_ROWS, _FEWEST_ROWS = 500, 500, 10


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
    index = result_rows(result).index
    ends = [_rows_at(index, span) for span in sorted(question["periods"])[:2]]
    name, numbers = _subject(question) + repr(ends), {s: n for n, s in enumerate(result.signals)}
    found = in_background(tab, "periods", name, _compare, result.decomposition, ends, numbers)
    return found | {
        "labels": [time_labels.exact_span(*period, result.times) for period in ends],
        "frames": [elements.frame(_mean_network(result, *period), len(numbers)) for period in ends],
    }


def _rows_at(index: pd.Index, span: list[float]) -> tuple[Any, Any]:
    first, stop = np.searchsorted(time_labels.positions(index), span)
    return index[min(first, len(index) - 1)], index[np.clip(stop - 1, first, len(index) - 1)]


def _compare(
    parts: FullDecomposition, ends: list, numbers: dict[str, int], **_: Any
) -> dict[str, Any]:
    """The pairs that differ net come first, and then those whose plain correlation alone does."""
    pairs = compare_periods(parts, ends[0], ends[1])
    pairs = pairs.assign(source=pairs["source"].map(numbers), target=pairs["target"].map(numbers))
    pairs = pairs.dropna().astype({"source": int, "target": int}).assign(lag=0)
    net, plain = pairs["p_value"] <= _LEVEL, pairs["raw_p_value"] <= _LEVEL
    alone = pairs[plain & ~net].sort_values("raw_p_value", kind="stable")
    pairs = pd.concat([pairs[net], alone, pairs[~(net | plain)]])
    signals = compare_periods(parts, ends[0], ends[1], "signals").dropna()
    differing = signals["p_value"] <= _LEVEL
    return {
        "edges": _leading(pairs, net | plain),
        "total": int(net.sum()),
        "plainTotal": int(plain.sum()),
        "signals": [
            row | {"node": numbers.get(row["signal"]), "amounts": _amounts(parts, row)}
            for row in _leading(signals, differing)
        ],
        "signalTotal": signals["signal"][differing].nunique(),
    }


def _leading(table: pd.DataFrame, differing: pd.Series) -> list[dict[str, Any]]:
    """The rows that differ. A few more show how near the others came."""
    return table.head(np.clip(differing.sum(), _FEWEST_ROWS, _LISTED_ROWS)).to_dict("records")


def _amounts(parts: FullDecomposition, row: dict[str, Any]) -> list[str]:
    column, sign = parts.readings.names.index(row["signal"]), "±" * (row["measure"] != "level")
    was, now = row["before"], row["after"]
    # Rounding alone may part two equal means, and is not worth its digits.
    now = (
        was if np.isclose(was, now, rtol=1e-12, atol=1e-12 * parts.readings.scale[column]) else now
    )
    return [sign + text for text in amounts(parts, column, was, now, row["measure"])]


def _mean_network(result: Result, start: Any, end: Any) -> np.ndarray:
    slices = result.slices
    first = max(int((slices.times <= start).sum()) - 1, 0)
    within = slice(first, max(int((slices.times <= end).sum()), first + 1))
    weights = slices.counts[within] / slices.counts[within].sum()
    return np.tensordot(weights, result.matrices[within], 1)
