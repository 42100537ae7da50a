"""Answers about the signals behind a finding, and about two periods."""

from typing import Any

from tvgl.dashboard.explore.background import in_background, shown_result
from tvgl.dashboard.explore.checks import shown_check
from tvgl.dashboard.explore.findings import as_shown, decomposed, subject
from tvgl.dashboard.explore.regimes import shown_regimes
from tvgl.dashboard.questions import Question
from tvgl.figures.charts import time_axis
from tvgl.figures.checks import band_figure
from tvgl.figures.lanes import lanes_figure, most_changed
from tvgl.figures.periods import networks_of, period_differences, period_ends


def series(tab: str, question: Question) -> dict[str, Any]:
    if question.get("checked"):
        result = as_shown(tab, question)
        time, (check, _) = (
            time_axis(result, question.get("span")),
            shown_check(tab, question, result, "series"),
        )
        return band_figure(time, result, check, question.get("signals") or ())
    result, edge, regimes = shown_result(tab, question), question.get("edge"), None
    if edge or question.get("ribbon"):
        result = decomposed(tab, question, result)
    if question.get("ribbon"):
        regimes = shown_regimes(tab, question, result, "series")
    return lanes_figure(
        time_axis(result, question.get("span")),
        result,
        question.get("signals") or most_changed(result, question.get("spike")),
        edge,
        bool(question.get("inspected")),
        question.get("shocks") or (),
        regimes,
    )


def periods(tab: str, question: Question) -> dict[str, Any]:
    """Each period's mean network, and the pairs and the signals that differ between the two."""
    result = decomposed(tab, question, shown_result(tab, question))
    ends = period_ends(result, question["periods"])
    name, needs = subject(question) + repr(ends), (result.decomposition, ends, result.signals)
    found = in_background(tab, "periods", name, period_differences, *needs)
    return found | networks_of(result, ends)
