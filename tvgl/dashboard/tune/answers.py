"""What the Tune page opens with, and the map that it asks for."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.settings import OPTIONS, Settings
from tvgl.analysis.tuning.choose import Selection, grid_axes, select
from tvgl.dashboard import url
from tvgl.dashboard.questions import WAIT_SECONDS, Question, outcome
from tvgl.dashboard.services import services
from tvgl.dashboard.store.datasets import base
from tvgl.engine.penalties import PENALTIES
from tvgl.io.json_values import jsonable

_NEGLIGIBLE_EXCESS = 10.0
_WORDS = {"lam": "λ", "beta": "β", "low": "smaller", "high": "larger"}


@dataclass(frozen=True)
class Opening:
    """The analysis that the main page last showed, as a plain one: a guided fit needs no search."""

    key: str
    table: pd.DataFrame
    settings: Settings
    is_guided: bool

    def for_browser(self) -> dict[str, Any]:
        query = url.parameters(self.key, self.settings) | {"criterion": self.settings.criterion}
        query["refine"] = OPTIONS["refine"].type.text(self.is_guided)
        return {"query": query, "penalties": {name: each.title for name, each in PENALTIES.items()}}


def opening(query: Mapping[str, Any]) -> Opening:
    key, settings = url.read(query, services())
    settings = replace(settings, criterion=query.get("criterion") or Settings.criterion)
    plain = replace(settings, refine=False)
    return Opening(key, services().datasets.get(key), plain, settings.refine)


def criterion_map(tab: str, question: Question) -> dict[str, Any]:
    """With `whole`, every cell is scored; without, only those that the automatic search visits."""
    asked, whole = opening(question["query"]), bool(question.get("whole"))
    search = replace(asked.settings, lam="auto", beta="auto")
    selection = chosen = _scored(tab, asked, search, False)
    if whole:
        selection = _with_choice(_scored(tab, asked, search, True), chosen)
    slices = services().analyses.slices(asked.key, search)
    axes = grid_axes(slices, search, search.penalty, fine=True)
    # A model's own search takes finer steps than the map's, and its choice needs a cell.
    lams, betas = sorted({*axes.lams, chosen.lam}), sorted({*axes.betas, chosen.beta})
    shown = url.query_of(str(question.get("shown")))
    cells = _cells(selection, asked, url.carried_view(shown, asked.key, search, services()))
    cells[chosen.lam, chosen.beta]["auto"] = True
    return {
        "whole": whole,
        "score": float(selection.grid["score"].min()),
        "rows": [
            [cells.get((lam, beta), {"lam": lam, "beta": beta}) for lam in lams]
            for beta in reversed(betas)
        ],
        "counted": _how_counted(selection, asked, whole),
        "warning": " ".join(filter(None, [_emptiness(cells), _edge_warning(selection)])),
        "notes": [note for note in selection.notes if "edge of the grid" not in note],
    }


def _scored(tab: str, asked: Opening, search: Settings, whole: bool) -> Selection:
    jobs, name = services().jobs, ("criterion map", base(asked.key), repr(search), whole)
    # Submitting the quick search again would cancel the whole map, which has the same owner.
    if known := jobs.results.get(name):
        return known
    work = select, asked.table, search, whole
    return outcome(jobs.submit(f"{tab}:tune-map", *work, cache_key=name, wait=WAIT_SECONDS))


def _with_choice(whole: Selection, chosen: Selection) -> Selection:
    """The whole map and the point that `fit` would choose, so that its best is never worse."""
    own = chosen.grid.nsmallest(1, "score")
    grid = pd.concat([whole.grid, own]).drop_duplicates(["lam", "beta"], ignore_index=True)
    is_better = grid["score"].min() < whole.grid["score"].min()
    return replace(chosen if is_better else whole, grid=grid)


def _cells(
    selection: Selection, asked: Opening, view: Mapping[str, str]
) -> dict[tuple[float, float], dict[str, Any]]:
    """The scored cells, by λ and β. A cell's `heat` runs from 0 (worst) to 1 (best)."""
    grid, cells = selection.grid, {}
    excess = (grid["score"] - grid["score"].min()).to_numpy()
    grid = grid.assign(excess=excess, heat=_heats(excess).round(3))
    for cell in jsonable(grid.drop(columns=["penalty", "score"])):
        lam, beta = point = cell["lam"], cell["beta"]
        address = url.address(asked.key, replace(asked.settings, lam=lam, beta=beta), **view)
        cells[point] = cell | {"best": point == (selection.lam, selection.beta), "address": address}
    return cells


def _how_counted(selection: Selection, asked: Opening, whole: bool) -> str:
    """Why the map's counts are not those that the main page gives for the same point."""
    reasons = {
        "on a smaller likeness of the data": any("smaller problem" in n for n in selection.notes),
        "without the held-out rows": not whole and selection.criterion == "heldout",
        "with the edges among lagged copies": asked.settings.lags,
    }
    how = " and ".join(words for words, applies in reasons.items() if applies)
    if not how:
        return "Explore counts one slice’s edges."
    return f"Counted {how}, so Explore’s will differ."


def _heats(excess: np.ndarray) -> np.ndarray:
    """On a log scale: a few hopeless corners would otherwise give all the rest one colour."""
    finite = excess[np.isfinite(excess)]
    unit = max(float(np.quantile(finite, 0.15)), _NEGLIGIBLE_EXCESS)
    worst = math.log1p(max(finite.max() / unit, 1.0))
    return np.where(np.isfinite(excess), 1 - np.log1p(excess / unit) / worst, 0.0)


def _emptiness(cells: Mapping[tuple[float, float], dict[str, Any]]) -> str:
    """A score rewards prediction and thrift, so the best may show nothing at all."""
    best = next(cell for cell in cells.values() if cell["best"])
    if best["edges"] and best["shifts"]:
        return ""
    count, lack = ("shifts", "has no shift") if best["edges"] else ("edges", "has no edge")
    others = [cell for cell in cells.values() if cell[count] and cell["excess"] is not None]
    if not others:
        return f"The best cell’s network {lack}, and nor has any other that was scored."
    rival = min(others, key=lambda cell: cell["excess"])
    return (
        f"The best cell’s network {lack}. The best with {count} is λ = {rival['lam']:g}, "
        f"β = {rival['beta']:g}, which is {rival['excess']:,.1f} behind."
    )


def _edge_warning(selection: Selection) -> str:
    if not selection.on_edge:
        return ""
    sides = map(str.split, selection.on_edge)
    beyond = " or a ".join(f"{_WORDS[end]} {_WORDS[name]}" for name, end in sides)
    return (
        f"The best cell is on the edge of the map, so a {beyond} may be better still. "
        "You can type one on the Explore page."
    )
