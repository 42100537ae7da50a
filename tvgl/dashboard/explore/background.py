"""Answers that take a while, and that the picture never waits for."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from tvgl.analysis.baselines import baseline_deviations
from tvgl.analysis.tuning.choose import select
from tvgl.api.result import Result
from tvgl.dashboard import url
from tvgl.dashboard.questions import WAIT_SECONDS, Question, outcome
from tvgl.dashboard.services import services
from tvgl.dashboard.store.datasets import base

_PURPOSES = ("auto", "baselines")
_CONFIRMED = "Back to the confirmed picture."


def shown_result(tab: str, question: Question) -> Result:
    """The result on the screen. Asking for it must not cancel a newer one being solved."""
    key, settings = url.read(question["query"], services())
    return outcome(services().analyses.request(f"{tab}:shown", key, settings, wait=WAIT_SECONDS))


def cancel_all(tab: str) -> None:
    """New settings make this tab's search and baselines pointless."""
    for purpose in _PURPOSES:
        services().jobs.cancel(f"{tab}:{purpose}")


def auto(tab: str, question: Question) -> dict[str, Any]:
    """λ and β as `fit` chooses them."""
    key, settings = url.read(question["query"], services())
    settings = replace(settings, lam="auto", beta="auto")
    name = url.address(base(key), settings)
    chosen = in_background(tab, "auto", name, select, services().datasets.get(key), settings)
    remark = " ".join([_CONFIRMED] * settings.refine + chosen.notes)
    query = {"lam": str(chosen.lam), "beta": str(chosen.beta)}
    return {"query": query, "remark": remark, "doubt": any(chosen.on_edge)}


def tested_shifts(tab: str, question: Question) -> pd.DataFrame:
    return in_background(
        tab, "download", _name(question), Result.shifts, shown_result(tab, question), True
    )


def baselines(tab: str, question: Question) -> dict[str, Any]:
    """Answers, with nothing, once `baseline_curves` can answer at once."""
    baseline_curves(tab, question)
    return {}


def baseline_curves(tab: str, question: Question) -> dict[str, Any]:
    result = shown_result(tab, question)
    # The baselines have no use for β, the penalty or the guidance.
    ignored = {"beta": "0", "penalty": "l1", "refine": "false"}
    name = _name({"query": question["query"] | ignored})
    return in_background(tab, "baselines", name, baseline_deviations, result)


def _name(question: Question) -> str:
    key, settings = url.read(question["query"], services())
    return url.address(base(key), settings)


def in_background(
    tab: str,
    purpose: str,
    name: str,
    function: Callable[..., Any],
    *arguments: Any,
    asker: str = "",
) -> Any:
    """Where several questions need one job, each is its `asker`, so that none cancels another."""
    owner, cache_key = f"{tab}:{asker or purpose}", (purpose, name)
    jobs = services().jobs
    return outcome(jobs.submit(owner, function, *arguments, cache_key=cache_key, wait=WAIT_SECONDS))
