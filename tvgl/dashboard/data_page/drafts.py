"""From a request to a draft: a table as it would be analysed, and why.

The analysis that the page opened on goes on with it: its settings, marks, groups and view.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from tvgl.analysis.pair_weights import weights_note
from tvgl.analysis.settings import OPTIONS
from tvgl.analysis.slicing import slice_table
from tvgl.dashboard import url
from tvgl.dashboard.data_page.requests import Request, name_of, origin_of
from tvgl.dashboard.services import Services
from tvgl.data.prepare.rows import prepare
from tvgl.data.reader.annotations import annotated
from tvgl.data.slices import Slices
from tvgl.data.subset import select
from tvgl.errors import InputError

# The settings that name something in the data: a period, a signal, a run, a number of rows.
_FITTED = ("window", "kinds", "pair_weights", "run", "detrend", "factors", "lags")


@dataclass
class Draft:
    whole: pd.DataFrame  # before signals and a range are chosen
    table: pd.DataFrame
    used: list[str]  # the signals that would reach the network
    transform: str
    notes: list[str]
    problem: str  # why it cannot be analysed as it is, if it cannot
    key: str | None = None  # of its data set, if that is kept already
    settings: dict[str, str] = field(default_factory=dict)  # as an address gives them
    annotations: dict[str, Any] = field(default_factory=dict)


def make_draft(whole: pd.DataFrame, request: Request, services: Services) -> Draft:
    source, choices = request["source"], request["choices"]
    transform = choices.get("transform") or whole.attrs.get("defaults", {}).get("transform", "auto")
    notes, refusal = whole.attrs.get("notes", []), whole.attrs.get("refusal", "")
    draft = Draft(whole, whole, list(whole.columns), transform, notes, refusal)
    try:
        draft.table = _chosen_part(whole, choices)
        draft.used = list(draft.table.columns)
        prepared = prepare(draft.table, transform)
    except InputError as error:
        draft.problem = refusal or str(error)
        return draft
    draft.used, draft.transform, draft.notes = prepared.names, prepared.transform, prepared.notes
    if refusal:
        return draft
    read_as = origin_of(request)["choices"]
    if read_as == source.get("read_as"):
        draft.key = source["query"]["data"]
    elif not read_as and "query" not in source:  # It has just been chosen.
        draft.key = source.get("key") or services.datasets.add(whole)
    draft.settings = _asked_settings(draft, request, services)
    _apply_model(draft, services)
    if not draft.key and "query" in source:
        _carry_annotations(draft, services.datasets.annotations(source["query"]["data"]))
    return draft


def keep(draft: Draft, request: Request, services: Services) -> dict[str, str]:
    """The query that opens its network."""
    shown, origin = request["source"].get("query", {}), origin_of(request)
    datasets = services.datasets
    key = draft.key or datasets.add(draft.table)
    if origin["source"] not in ({}, {"key": key}) and key != shown.get("data"):
        datasets.set_origin(key, origin)
    if draft.annotations:
        key = datasets.annotate(key, draft.annotations)
    query, view = {"data": key} | draft.settings, url.view_of(shown)
    if view and query | view != shown:
        settings = url.parse_settings(query, draft.table.attrs.get("defaults", {}))
        view = url.carried_view(shown, key, settings, services)
    return query | view


def _asked_settings(draft: Draft, request: Request, services: Services) -> dict[str, str]:
    shown = request["source"].get("query", {})
    # The address of a saved analysis leaves out the settings that the file holds.
    saved = shown and not draft.key and services.datasets.saved_result(shown["data"])
    query = (url.parameters("", saved.settings) if saved else {}) | shown
    if (transform := request["choices"].get("transform", "auto")) != shown.get("transform", "auto"):
        query = query | {"transform": transform}
    return {name: text for name, text in query.items() if name in url.ADDRESSED}


def _apply_model(draft: Draft, services: Services) -> None:
    """Shows what the network would be made of. A setting that suits only the old reading goes."""
    failure = ""
    for unsuited in _suspects(draft):
        settings = {name: text for name, text in draft.settings.items() if name not in unsuited}
        try:
            slices = _slices(draft, settings, services)
        except InputError as error:
            failure = failure or str(error)
            continue
        reset = [
            f"{OPTIONS[name].label} ({draft.settings[name]}) does not suit the data as it is read "
            "here, and goes back to its default."
            for name in unsuited
        ]
        draft.used = [name for name in slices.names if name in draft.table.columns]
        draft.settings, draft.transform = settings, slices.transform
        draft.notes = [*reset, *slices.notes]
        return
    # The controls that may mend this are on the main page, so the way there stays open.
    draft.notes = [f"The model does not suit this data as it is set. {failure}", *draft.notes]


def _suspects(draft: Draft) -> Iterator[list[str]]:
    yield []
    if not draft.key and (given := [name for name in _FITTED if draft.settings.get(name)]):
        yield from ([name] for name in given)
        yield given


def _slices(draft: Draft, query: dict[str, str], services: Services) -> Slices:
    settings = url.parse_settings(query, draft.table.attrs.get("defaults", {}))
    if draft.key:
        return services.analyses.slices(draft.key, settings)
    weights_note(draft.table, settings.pair_weights or ())  # It refuses a signal that has gone.
    return slice_table(draft.table, settings)


def _carry_annotations(draft: Draft, own: dict[str, Any]) -> None:
    draft.annotations = dict(own)
    if not own.get("marks"):
        return
    bare = draft.table.copy(deep=False)
    bare.attrs, found = {}, {"marks": [], "notes": ["Left out the marks: their times do not fit."]}
    with suppress(InputError):
        found = annotated(bare, marks=own["marks"]).attrs
    draft.annotations["marks"] = found["marks"]
    draft.notes = [*found["notes"], *draft.notes]


def _chosen_part(whole: pd.DataFrame, choices: dict[str, Any]) -> pd.DataFrame:
    asked = {name: choices[name] for name in ("signals", "start", "end") if name in choices}
    if "signals" in asked:
        asked["signals"] = list(map(name_of, asked["signals"]))
    table = select(whole, **asked)
    if table.shape == whole.shape:
        return whole
    attrs = table.attrs
    attrs["title"] = f"{attrs.get('title', 'Data').removesuffix(', in part')}, in part"
    # A saved analysis's λ and β, and a window that suits years, do not carry over to a part.
    carried = ("transform", "penalty")
    attrs["defaults"] = {k: v for k, v in attrs.get("defaults", {}).items() if k in carried}
    source = attrs.pop("source", {})
    if source.get("function") == "read":
        kept: dict[str, Any] = {"signals": list(table.columns)} if "signals" in asked else {}
        if len(table) < len(whole):
            kept |= {"start": str(table.index[0]), "end": str(table.index[-1])}
        attrs["source"] = source | {"keywords": source["keywords"] | kept}
    return table
