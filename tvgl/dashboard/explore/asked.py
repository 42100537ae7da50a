"""A question of the main page, and all that is known of the analysis which it is about.

What takes a while is worked out once, in a worker. Until then, reading it ends the request with
that job's progress, and the page asks again.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from tvgl.analysis.guided.evidence import Evidence
from tvgl.analysis.regimes.find import Regimes, regime_starts, regimes_from
from tvgl.analysis.settings import Settings
from tvgl.analysis.slicing import full_decomposition
from tvgl.api.result import Result
from tvgl.changes.events import at_level
from tvgl.dashboard import url
from tvgl.dashboard.questions import WAIT_SECONDS, Question, outcome
from tvgl.dashboard.services import services
from tvgl.dashboard.store.datasets import base
from tvgl.dashboard.store.searches import Search, edge_tests, search, search_key, subject_key
from tvgl.errors import InputError
from tvgl.figures.charts import result_rows, time_axis
from tvgl.figures.checks import checked_signals
from tvgl.figures.regimes.shown import ShownRegimes
from tvgl.figures.time_axis import TimeAxis
from tvgl.io.checks import checked, good_data
from tvgl.io.view import View, with_view
from tvgl.models.decomposition import FullDecomposition
from tvgl.monitoring.check import Check
from tvgl.parallel.long_work import LongWork

LISTED = (0.05, 0)  # the level and the seed of the events that the page lists


class Asked(dict[str, Any]):
    """Its `query` names the data and the settings, and its `view` the rest of the address."""

    def __init__(self, name: str, tab: str, question: Question) -> None:
        super().__init__(question)
        self.tab, self.owner = tab, f"{tab}:{name}"
        self.key, self.settings = url.read(question["query"], services())
        self.view = url.view_of(url.query_of(str(question.get("view", ""))))
        self.subject = subject_key(self.key, self.settings)

    def in_background(self, name: tuple, function: Callable[..., Any], *arguments: Any) -> Any:
        """What the call returns. Every question and tab that gives this `name` shares it."""
        jobs = services().jobs
        # Submitting it again would cancel the next job that this question needs.
        if (known := jobs.results.get(name)) is not None:
            return known
        job = jobs.submit(self.owner, function, *arguments, cache_key=name, wait=WAIT_SECONDS)
        return outcome(job)

    @property
    def result(self) -> Result:
        """The one on the screen. Asking for it must not cancel a newer one being solved."""
        analyses, owner = services().analyses, f"{self.tab}:shown"
        return outcome(analyses.request(owner, self.key, self.settings, WAIT_SECONDS))

    @property
    def as_shown(self) -> Result:
        """With all that the address says of it: its view, and its reference."""
        view = View(self.view)
        # A key means nothing on another machine, so the data itself goes along.
        good = services().datasets.entry(view.pop("reference")) if "reference" in view else None
        return Result.of(with_view(self.result, view), reference=good)

    @property
    def time(self) -> TimeAxis:
        return time_axis(self.result, self.get("span"))

    @property
    def decomposed(self) -> Result:
        """With the fit's own decomposition, or else with one that serves every λ and β."""
        result = self.result
        parts = result.slices.decomposition
        if not isinstance(parts, FullDecomposition) or self.settings.transform == "rank-gaussian":
            name = "decomposition", self.subject
            parts = self.in_background(name, _decompose, result.table, result.settings)
        return Result.of(result, decomposition=parts)

    @property
    def search(self) -> Search:
        name = search_key(self.key, self.settings)
        return self.in_background(name, search, self.decomposed.decomposition)

    @property
    def events(self) -> pd.DataFrame:
        result = self.result
        if LISTED in result.known_events:  # as in a saved analysis
            return result.known_events[LISTED]
        found = result.evidence if "evidence" in vars(result) else self.search
        return at_level(found.events, LISTED[0])

    @property
    def evidence(self) -> Evidence:
        """Left to itself, a plain result would search again, and in the server's own thread."""
        known = vars(self.result).get("evidence")
        if known := known or services().analyses.evidence(self.key, self.settings):
            return known
        result, name = self.decomposed, ("tests", base(self.key), self.settings.slicing)
        needs = self.search, result.decomposition, result.slices.lightened()
        return self.in_background(name, edge_tests, *needs)

    @property
    def regimes(self) -> ShownRegimes:
        result, count = self.decomposed, self.view.count
        needs = result.decomposition, count, result.regime_starts(count)
        found = self.in_background(("regimes", self.subject, count), _find_regimes, *needs)
        return self.view.regimes(result, replace(found, parts=result.decomposition))

    @property
    def check(self) -> tuple[Check, str]:
        """With the name of what it is checked against."""
        result, view = self.as_shown, self.view
        if (good := good_data(result)) is None:
            raise InputError("Nothing is being checked. Press Check, and choose good data.")
        name = "check", self.subject, view.get("reference") or view["normal"], str(view.tolerance)
        found = self.in_background(name, checked, good, result_rows(result), view.tolerance)
        if not checked_signals(found):
            raise InputError(f"No signal could be checked. {' '.join(found.notes)}")
        return found, good.title


def _decompose(table: pd.DataFrame, settings: Settings, **_: Any) -> FullDecomposition:
    return full_decomposition(table, settings)


def _find_regimes(
    parts: FullDecomposition, count: int | str, starts: pd.Series | None, **hooks: Any
) -> Regimes:
    """With their networks, and without `parts`, which the server has."""
    starts = regime_starts(parts, count, LongWork(**hooks)) if starts is None else starts
    found = regimes_from(starts, parts, None)
    found.edges(0)
    return replace(found, parts=None)  # type: ignore[arg-type]
