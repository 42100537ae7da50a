"""Answers about the regimes, and about the present."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.regimes.find import MOST_REGIMES, Regimes, regime_starts, regimes_from
from tvgl.api.result import Result
from tvgl.dashboard.explore.background import in_background, shown_result
from tvgl.dashboard.explore.findings import decomposed, found_events, subject, view_in, with_events
from tvgl.dashboard.questions import Question
from tvgl.dashboard.services import services
from tvgl.errors import InputError
from tvgl.figures import time_labels
from tvgl.figures.findings import for_browser
from tvgl.figures.regimes import now as present
from tvgl.figures.regimes.shown import ShownRegimes, pooled
from tvgl.models.decomposition import FullDecomposition
from tvgl.parallel.long_work import LongWork


def shown_regimes(tab: str, question: Question, result: Result, asker: str) -> ShownRegimes:
    """`result` must be `decomposed`. Every question that asks shares the one job."""
    view, parts = view_in(question), result.decomposition
    needs = parts, view.count, result.regime_starts(view.count)
    name = f"{subject(question)} {view.count}"
    found = in_background(tab, "regimes", name, _find, *needs, asker=asker)
    return view.regimes(result, replace(found, parts=parts))


def _find(
    parts: FullDecomposition, count: int | str, starts: pd.Series | None, **hooks: Any
) -> Regimes:
    """With their networks, and without `parts`, which the server has."""
    starts = regime_starts(parts, count, LongWork(**hooks)) if starts is None else starts
    found = regimes_from(starts, parts, None)
    found.edges(0)
    return replace(found, parts=None)  # type: ignore[arg-type]


def with_regimes(tab: str, question: Question, result: Result) -> Result:
    """So that an export searches nothing. Data too short for regimes comes back as it is."""
    result = decomposed(tab, question, result)
    with suppress(InputError):
        starts = shown_regimes(tab, question, result, "download").found.starts()
        known = result.known_regimes | {view_in(question).count: starts}
        return Result.of(result, known_regimes=known)
    return result


def regimes(tab: str, question: Question) -> dict[str, Any]:
    result = decomposed(tab, question, shown_result(tab, question))
    shown, slices = shown_regimes(tab, question, result, "regimes"), result.slices
    starts = time_labels.positions(slices.times)
    rows = [
        row | {"t": max(int(np.searchsorted(starts, row["position"], "right")) - 1, 0)}
        for row in shown.rows(result.signals)
    ]
    runs = shown.found.runs
    return {
        "rows": rows,
        "bySlice": shown.at((starts + time_labels.positions(slices.ends)) / 2),
        "runs": [{"name": str(name), "shares": own.tolist()} for name, own in runs.iterrows()],
        "most": MOST_REGIMES,
    }


def chosen(tab: str, question: Question) -> dict[str, Any]:
    """The networks of the chosen regimes or runs, and of two, what differs between them."""
    result = decomposed(tab, question, shown_result(tab, question))
    shown = shown_regimes(tab, question, result, "chosen")
    needs = shown.found, shown.sides, result.signals
    if len(shown.sides) < 2 and not any(run for _, run in shown.sides):
        return pooled(*needs) | {"labels": shown.labels}
    name = f"{subject(question)} {view_in(question).count} {shown.sides}"
    return in_background(tab, "pooling", name, pooled, *needs) | {"labels": shown.labels}


def now(tab: str, question: Question) -> dict[str, Any]:
    result, view = with_events(tab, question, shown_result(tab, question)), view_in(question)
    start, found, standing = (
        present.start_of_now(result.decomposition, view.get("since")),
        None,
        None,
    )
    with suppress(InputError):  # Too few rows for regimes: the rest can still be told.
        found = shown_regimes(tab, question, result, "now").found
    if found:
        name = f"{subject(question)} {view.count}"
        standing = in_background(
            tab, "standing", name, present.standing, found, time_labels.worded(result)
        )
    key = "news", subject(question), result.slices.window, view.count, start
    news = partial(present.news, result, start, found_events(result), found)
    told = services().jobs.results.get_or_make(key, news)
    sent = {name: for_browser(told[name]) for name in ("findings", "latest")}
    return told | sent | {"standing": standing}
